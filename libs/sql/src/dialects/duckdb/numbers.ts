import type { PrimitiveName } from '@lib/core';
import type { SqlCall, SqlExpr } from '../../ast/expr.js';
import type { Primitive } from '../dialect.js';
import { binInFloats, binStart } from '../standard/bins.js';
import { powerOfTen } from '../standard/columns.js';
import { fn, isOfDecimals, STANDARD_PRIMITIVES, valueOf } from '../standard/primitives.js';
import { cast, isOddFloat, refuse, unless } from './facts.js';
import { operandsOf, traced } from './origins.js';
import * as scales from './scales.js';

const { commonTo, decimalOf, OF_FLOAT, OF_TEXT } = scales;

/** A product with up to this many decimals is tried in 64 bits, which is several times faster. */
const NARROW_DIGITS = 6;

const isFloat = ({ type }: SqlExpr): boolean => type.kind === 'float';

const inRange = (float: string): string =>
  unless(isOddFloat(float), 'a float that is very large or very small', float);

/** DuckDB's casts take more spellings than PostgreSQL's, and round where that refuses. */
const parsed = (text: string, spelling: string, type: string): string =>
  unless(`NOT REGEXP_FULL_MATCH(${text}, '${spelling}')`, 'a cast of a text', cast(text, type));

export const decimalIn = (text: string): string =>
  parsed(text, `-?\\d+(\\.\\d{1,${OF_TEXT.digits}})?`, `DECIMAL(38, ${OF_TEXT.digits})`);

/** A float as its shortest decimal. */
export function exactly(float: string): string {
  const decimal = decimalOf(cast(float, 'VARCHAR'), OF_FLOAT.digits);
  const isCut = `${cast(cast(decimal, 'VARCHAR'), 'DOUBLE')} <> ${float}`;
  return unless(isCut, 'a very small float as a decimal', decimal);
}

/** A decimal's text, without the zeros that only its type has added. */
export const shortestText = (decimal: string): string =>
  `REGEXP_REPLACE(${cast(decimal, 'VARCHAR')}, '\\.0*$|(\\.\\d*[1-9])0+$', '\\1')`;

/** Whether a float's last digits can differ from PostgreSQL's, since it is computed otherwise. */
const isApproximate = traced<boolean>((expr, of) => {
  if (expr.kind === 'aggregate' && isFloat(expr)) {
    if (expr.name === 'sum' || expr.name === 'co_moment') return true;
    if (expr.name === 'percentile_cont' && Number(valueOf(expr.args[1])) !== 0.5) return true;
  }
  return operandsOf(expr).some(of);
});

/** Those last digits must not decide which way a number goes. It turns at `turn` of a step. */
function decided(value: string, number: string, operand: SqlExpr, digits = 0, turn = 0): string {
  if (!isApproximate(operand)) return value;
  const steps = `(${cast(number, 'DOUBLE')} * 1e${digits} - ${turn})`;
  const isClose = `ABS(${steps} - ROUND(${steps})) < ABS(${steps} + ${turn}) * 1e-14`;
  return unless(isClose, 'the rounding of a float', value);
}

function binOfFloat(float: string, [operand, width]: readonly SqlExpr[]): string {
  const { steps, start, largest } = binInFloats(float, width) ?? refuse('a bin of this width');
  const isFar = `ABS(${float}) > ${largest}`;
  return unless(isFar, 'the bin of a float this large', decided(start, steps, operand));
}

export function numbers(scaleOf: scales.ScaleOf) {
  const isDecimal = (expr: SqlExpr): boolean => !!scaleOf(expr)?.isDecimal;
  const digitsOf = (expr: SqlExpr): number => scaleOf(expr)?.digits ?? 0;

  /** Gives the values that a call picks from one scale, if they have several. */
  const picking =
    (primitive: Primitive): Primitive =>
    (args, call, context) => {
      const results = operandsOf(call);
      if (scales.fitTogether(results.map(scaleOf))) return primitive(args, call, context);
      const aligned = args.map((arg, i) =>
        results.includes(call.args[i]) ? decimalOf(arg, digitsOf(call)) : arg,
      );
      return primitive(aligned, call, context);
    };

  /** Widens a 32-bit integer, and leaves a sum, which has 128 bits, as it is. */
  const widened = (number: string, call: SqlCall): string =>
    isFloat(call) || isDecimal(call) ? number : `(${number} + ${cast('0', 'BIGINT')})`;

  const arithmetic =
    (symbol: string): Primitive =>
    ([a, b], call) =>
      `(${widened(a, call)} ${symbol} ${b})`;

  const toWhole =
    (name: string): Primitive =>
    ([number], call) => {
      const [operand] = call.args;
      const whole = isFloat(call)
        ? `${name}(${number})`
        : decimalOf(isDecimal(operand) ? `${name}(${number})` : number, 0);
      return decided(whole, number, operand);
    };

  return {
    if: picking(STANDARD_PRIMITIVES.if),
    switch: picking(STANDARD_PRIMITIVES.switch),
    coalesce: picking(fn('COALESCE')),
    greatest: picking(fn('GREATEST')),
    least: picking(fn('LEAST')),

    add: arithmetic('+'),
    subtract: arithmetic('-'),
    multiply([a, b], call) {
      if (isFloat(call)) return inRange(`(${a} * ${b})`);
      const isWide = digitsOf(call) > NARROW_DIGITS;
      return `(${isWide ? decimalOf(a, digitsOf(call.args[0])) : widened(a, call)} * ${b})`;
    },
    // Two decimals are divided as whole numbers, which floats hold exactly: 0.3 / 0.1 is 3 / 1.
    divide(operands, { args }) {
      const digits = isOfDecimals(args) ? (commonTo(args.map(scaleOf))?.digits ?? 0) : 0;
      const [a, b] = operands.map((number, i) =>
        digits ? wholeFloat(number, digitsOf(args[i]), digits) : cast(number, 'DOUBLE'),
      );
      return args.some(isFloat) ? inRange(`(${a} / ${b})`) : `(${a} / ${b})`;
    },
    mod(operands, call) {
      const [a, b] = operands.map((each) =>
        isDecimal(call) ? decimalOf(each, digitsOf(call)) : each,
      );
      return `(${a} % ${b})`;
    },
    bin(operands, call) {
      if (isFloat(call)) return binOfFloat(operands[0], call.args);
      const [number, width] = operands.map((each) =>
        isDecimal(call) ? decimalOf(each, digitsOf(call)) : each,
      );
      return binStart(number, width);
    },
    abs: ([number], call) => `ABS(${widened(number, call)})`,
    round([number], call) {
      const [digits, operand] = [scales.roundingOf(call), call.args[0]];
      const rounded = `ROUND(${decimalOf(number, digitsOf(operand))}, ${digits})`;
      return decided(decimalOf(rounded, digitsOf(call)), number, operand, digits, 0.5);
    },
    floor: toWhole('FLOOR'),
    ceil: toWhole('CEIL'),
    times: ([a, b]) => `(${cast(a, 'BIGINT')} * ${b})`,
    quotient: ([a, b]) => `(${cast(a, 'BIGINT')} // ${cast(b, 'BIGINT')})`,

    to_integer: ([value], { args: [{ type }] }) =>
      type.kind === 'text' ? parsed(value, '-?\\d+', 'BIGINT') : cast(value, 'BIGINT'),
    to_decimal: ([value], { args: [{ type }] }) =>
      type.kind === 'text' ? decimalIn(value) : type.kind === 'float' ? exactly(value) : value,
    to_float: ([value], { args: [operand] }) =>
      operand.type.kind === 'text'
        ? parsed(value, '-?\\d{1,50}(\\.\\d{1,50})?', 'DOUBLE')
        : nearestFloat(value, digitsOf(operand)),
    to_date: ([text]) => parsed(text, '[1-9]\\d{3}-\\d\\d-\\d\\d', 'DATE'),
  } satisfies Partial<Record<PrimitiveName, Primitive>>;
}

/** DuckDB's own cast rounds twice once the digits pass 53 bits. Its reading of a text does not. */
export const nearestFloat = (number: string, digits: number): string =>
  cast(digits > NARROW_DIGITS ? cast(number, 'VARCHAR') : number, 'DOUBLE');

/** The float of a decimal with `own` digits, times ten to the power of `shift`. */
function wholeFloat(number: string, own: number, shift: number): string {
  if (shift <= NARROW_DIGITS)
    return cast(`${decimalOf(number, own)} * ${powerOfTen(shift)}`, 'DOUBLE');
  return cast(`${cast(number, 'VARCHAR')} || 'e${shift}'`, 'DOUBLE');
}
