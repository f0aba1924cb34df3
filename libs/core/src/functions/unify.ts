import { typeMismatch } from '../errors.js';
import { isNullLiteral, nullOf, retype } from '../model/build.js';
import type { Expr, Literal } from '../model/expr.js';
import {
  DECIMAL,
  FLOAT,
  INSTANT,
  INTEGER,
  isOneOf,
  MOMENTS,
  NUMBERS,
  ORDERED,
  TEXT,
  TEXTS,
  type ValueType,
} from '../model/types.js';
import { readFieldValue } from '../values/read.js';
import { dateOf, instantOf } from './calendar.js';
import type { LocalTime } from './context.js';
import { asBoolean, asNumber, mismatch, textForm, toFloat, withoutCodec } from './conversions.js';

export function widest(numbers: readonly Expr[]): ValueType {
  if (numbers.some((number) => number.type.kind === 'float')) return FLOAT;
  if (numbers.some((number) => number.type.kind === 'decimal')) return DECIMAL;
  return numbers.find((number) => number.type.bits === 64)?.type ?? INTEGER;
}

const isBare = (value: Expr): value is Literal =>
  value.kind === 'literal' && isOneOf(value.type, [...NUMBERS, 'text', 'boolean']);
const sameType = (a: ValueType, b: ValueType): boolean =>
  a.kind === b.kind && a.codec === b.codec && a.members === b.members;

/** Gives values that stand in for each other, such as the branches of an `if`, one type. */
export function unify(values: readonly Expr[], context: LocalTime, at: string): Expr[] {
  const known = values.filter((value) => !isNullLiteral(value));
  const converted = known.length ? convertAll(known, context, at) : [];
  const type = converted[0]?.type ?? TEXT;
  return values.map((value) =>
    isNullLiteral(value) ? nullOf(type) : converted[known.indexOf(value)],
  );
}

/** Gives two values one type to be compared in. Beside a date, an instant stands for its date. */
export function comparable(
  subject: Expr,
  other: Expr,
  context: LocalTime,
  at: string,
): [Expr, Expr] {
  const unordered = [subject, other].find((value) => !isOneOf(value.type, ORDERED));
  if (unordered) throw mismatch(unordered, 'a value that can be compared', at);
  if (subject.type.kind === 'date' && other.type.kind === 'instant') {
    return [subject, dateOf(other, context.calendar)];
  }
  const [field, value] = unify([subject, other], context, at);
  return [field, value];
}

function convertAll(given: readonly Expr[], context: LocalTime, at: string): Expr[] {
  const values = readLiteralsAsTheirPeers(given, context, at);
  const all = (...kinds: ValueType['kind'][]): boolean =>
    values.every((value) => isOneOf(value.type, kinds));
  if (!all(...NUMBERS) && values.every((value) => sameType(value.type, values[0].type)))
    return values;
  if (all(...NUMBERS, 'json')) return convertNumbers(values, at);
  if (all(...TEXTS, 'json')) return values.map((value) => textForm(value, context.calendar, at));
  if (all('boolean', 'json')) return values.map((value) => withoutCodec(asBoolean(value, at)));
  if (all(...MOMENTS))
    return values.map((value) => retype(instantOf(value, context.calendar), INSTANT));
  const kinds = [...new Set(values.map((value) => value.type.kind))].join(' and ');
  throw typeMismatch(`Values of type ${kinds} do not go together here.`, at);
}

function convertNumbers(values: readonly Expr[], at: string): Expr[] {
  const [{ type: first }] = values;
  if (first.codec && values.every((value) => value.type.codec === first.codec)) return [...values];
  const numbers = values.map((value) => asNumber(value, at));
  const type = widest(numbers);
  return numbers.map((number) => (type === FLOAT ? toFloat(number) : retype(number, type)));
}

/** JSON has no dates or durations: beside one, a literal is read as one. */
function readLiteralsAsTheirPeers(values: readonly Expr[], context: LocalTime, at: string): Expr[] {
  const type = values.find((value) => !isBare(value))?.type;
  const needsReading = type && (type.codec || isOneOf(type, [...MOMENTS, 'time', 'duration']));
  return values.map((value) => {
    if (!type || !isBare(value)) return value;
    const isMember = type.members?.some((member) => String(member) === value.value);
    return needsReading || isMember ? readFieldValue(value.value, type, context.zone, at) : value;
  });
}
