import { call, int, retype, test, when } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { DECIMAL, DURATION, FLOAT, INTEGER, isOneOf, MOMENTS } from '../model/types.js';
import { readLiteral } from '../values/read.js';
import * as time from './calendar.js';
import { asAmount, asNumber, mismatch, toExact, toFloat, toWhole } from './conversions.js';
import type { LocalTime } from './context.js';
import { unify, widest } from './unify.js';

type Binary = (a: Expr, b: Expr, context: LocalTime, at: string) => Expr;

const isMoment = (value: Expr): boolean => isOneOf(value.type, MOMENTS);
const isDuration = (value: Expr): boolean => value.type.kind === 'duration';
const microsIn = (duration: Expr): Expr => retype(duration, INTEGER);

export function calculate(name: 'add' | 'subtract' | 'multiply', a: Expr, b: Expr): Expr {
  const type = widest([a, b]);
  return type === FLOAT ? call(name, type, toFloat(a), toFloat(b)) : call(name, type, a, b);
}

export const atMost = (value: Expr, most: number): Expr =>
  when(test('>', value, int(most)), int(most), value);

/** Unlike `greatest`, this keeps a null. */
export const atLeast = (value: Expr, least: number): Expr =>
  when(test('<', value, int(least)), int(least), value);

function nonZero(divisor: Expr): Expr {
  if (divisor.kind === 'literal' && Number(divisor.value)) return divisor;
  return call('nullif', divisor.type, divisor, int(0));
}

/** A duration over a number is a duration. Any other ratio is a float. By zero it is null. */
export function ratio(a: Expr, b: Expr): Expr {
  const [dividend, divisor] = [a, b].map((value) => (isDuration(value) ? microsIn(value) : value));
  const quotient = call('divide', FLOAT, dividend, nonZero(divisor));
  return isDuration(a) && !isDuration(b) ? toWhole(quotient, DURATION) : quotient;
}

/** Numbers with numbers, or durations with durations, which are then calculated as microseconds. */
function ofAmounts(operate: (a: Expr, b: Expr) => Expr): Binary {
  return (left, right, context, at) => {
    if (!isDuration(left) && !isDuration(right))
      return operate(asNumber(left, at), asNumber(right, at));
    const [a, b] = unify([left, right], context, at);
    return retype(operate(microsIn(a), microsIn(b)), DURATION);
  };
}

function shift(
  name: 'add' | 'subtract',
  moment: Expr,
  by: Expr,
  context: LocalTime,
  at: string,
): Expr {
  const duration =
    by.kind === 'literal' && !isDuration(by)
      ? readLiteral(by.value, DURATION, context.zone, at)
      : by;
  if (!isDuration(duration)) throw mismatch(by, 'a duration', at);
  return time.fromMicros(
    calculate(name, time.microsOf(time.instantOf(moment, context.calendar)), microsIn(duration)),
  );
}

export const add: Binary = (a, b, context, at) => {
  if (isMoment(a) || isMoment(b))
    return isMoment(a) ? shift('add', a, b, context, at) : shift('add', b, a, context, at);
  return ofAmounts((x, y) => calculate('add', x, y))(a, b, context, at);
};

export const subtract: Binary = (a, b, context, at) => {
  if (!isMoment(a) && !isMoment(b))
    return ofAmounts((x, y) => calculate('subtract', x, y))(a, b, context, at);
  const spellsMoment = b.kind === 'literal' && /^\d{4}-/.test(String(b.value));
  if (!isMoment(b) && !spellsMoment) return shift('subtract', a, b, context, at);
  const [end, start] = unify([a, b], context, at);
  const elapsed =
    end.type.kind === 'date'
      ? time.times(time.minus(time.daysOf(end), time.daysOf(start)), 86_400e6)
      : time.minus(time.microsOf(end), time.microsOf(start));
  return retype(elapsed, DURATION);
};

export const multiply: Binary = (a, b, _, at) => {
  if (!isDuration(a) && !isDuration(b))
    return calculate('multiply', asNumber(a, at), asNumber(b, at));
  const [duration, factor] = isDuration(a) ? [a, b] : [b, a];
  return toWhole(calculate('multiply', microsIn(duration), asNumber(factor, at)), DURATION);
};

export const divide: Binary = (a, b, _, at) =>
  ratio(asAmount(a, at), isDuration(a) ? asAmount(b, at) : asNumber(b, at));

/** Has the dividend's sign. Floats go through decimals, where every database has a remainder. */
function modulo(a: Expr, b: Expr): Expr {
  const [dividend, divisor] = [toExact(a), toExact(b)];
  const rest = call('mod', widest([dividend, divisor]), dividend, nonZero(divisor));
  return widest([a, b]) === FLOAT ? toFloat(rest) : rest;
}

export const mod = ofAmounts(modulo);

export const bin = ofAmounts((value, width) => {
  const type = widest([value, width]);
  if (value.type.kind === 'float') return call('bin', FLOAT, value, nonZero(width));
  if (type.kind !== 'integer') {
    const start = call('bin', DECIMAL, value, nonZero(toExact(width)));
    return type === FLOAT ? toFloat(start) : start;
  }
  // By the remainder, since a quotient of integers would be rounded before it is floored.
  // A remainder has the sign of the value, and the second one gives it that of the width.
  const rest = modulo(calculate('add', modulo(value, width), width), width);
  return calculate('subtract', value, rest);
});

export function round(number: Expr, digits: Expr): Expr {
  const exact = number.type.kind === 'float' ? DECIMAL : widest([number]);
  const rounded = call('round', exact, toExact(number), digits);
  return number.type.kind === 'float' ? toFloat(rounded) : rounded;
}
