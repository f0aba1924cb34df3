import { type QueryError, typeMismatch } from '../errors.js';
import {
  call,
  givenOf,
  int,
  isNullLiteral,
  isPresent,
  literal,
  nullOf,
  retype,
  text,
  when,
} from '../model/build.js';
import type { Expr, Sort } from '../model/expr.js';
import type { Calendar } from '../model/types.js';
import * as types from '../model/types.js';
import { plainDigits } from '../values/numbers.js';
import { readLiteral } from '../values/read.js';
import { Zone } from '../values/zone.js';
import * as time from './calendar.js';
import { checkText, storedOtherwise } from './codecs.js';
import { datePartsOf, inSeconds } from './date-parts.js';

const { BOOLEAN, DECIMAL, FLOAT, INTEGER, TEXT, isOneOf } = types;

export function mismatch(value: Expr, expected: string, at: string): QueryError {
  return typeMismatch(`Expected ${expected}, not a value of type ${value.type.kind}.`, at);
}

export const withoutCodec = (value: Expr): Expr =>
  value.type.codec ? retype(value, { ...value.type, codec: undefined }) : value;

export function asNumber(value: Expr, at: string): Expr {
  if (isNullLiteral(value)) return nullOf(INTEGER);
  if (value.type.kind === 'json') return call('json_number', DECIMAL, value);
  if (
    value.kind === 'literal' &&
    value.type.kind === 'text' &&
    plainDigits(value.value) !== undefined
  ) {
    return readLiteral(value.value, INTEGER, Zone.named('UTC'), at);
  }
  if (!isOneOf(value.type, types.NUMBERS)) throw mismatch(value, 'a number', at);
  if (value.type.codec) throw storedOtherwise('it cannot be calculated with', at);
  return value;
}

/** What can be added up: a number or a duration. */
export const asAmount = (value: Expr, at: string): Expr =>
  value.type.kind === 'duration' ? withoutCodec(value) : asNumber(value, at);

export function asInteger(value: Expr, at: string): Expr {
  const number = asNumber(value, at);
  if (number.type.kind !== 'integer') throw mismatch(value, 'an integer', at);
  return number;
}

export function asBoolean(value: Expr, at: string): Expr {
  if (isNullLiteral(value)) return nullOf(BOOLEAN);
  if (value.type.kind === 'json') return call('json_boolean', BOOLEAN, value);
  if (value.type.kind !== 'boolean') throw mismatch(value, 'a condition', at);
  return value;
}

export function toFloat(number: Expr): Expr {
  if (number.type.kind === 'float') return number;
  return number.kind === 'literal'
    ? literal(FLOAT, givenOf(number))
    : call('to_float', FLOAT, number);
}

export const toExact = (number: Expr): Expr =>
  number.type.kind === 'float' ? call('to_decimal', DECIMAL, number) : number;

/** The nearest integer, half away from zero. */
export function toWhole(number: Expr, type = INTEGER): Expr {
  if (number.type.kind === 'integer') return retype(number, type);
  return retype(call('to_integer', INTEGER, call('round', DECIMAL, toExact(number), int(0))), type);
}

/** Unlike `when`, this keeps a null. */
const byFlag = (flag: Expr, yes: Expr, no: Expr): Expr =>
  call('switch', yes.type, flag, literal(BOOLEAN, true), yes, literal(BOOLEAN, false), no);

export const flagAsInteger = (flag: Expr): Expr => byFlag(flag, int(1), int(0));

const joined = (separator: string, ...parts: Expr[]): Expr =>
  call('concat_ws', TEXT, text(separator), ...parts);
const twoDigits = (number: Expr): Expr =>
  call('substr', TEXT, call('to_text', TEXT, time.plus(number, 100)), int(2), int(2));

function clockText(value: Expr, calendar: Calendar): Expr {
  const parts = datePartsOf(value.type.kind);
  return joined(
    ':',
    ...['hour', 'minute', 'second'].map((part) => twoDigits(parts[part](value, calendar))),
  );
}

const TEXT_FORMS: Partial<Record<types.TypeKind, (value: Expr, calendar: Calendar) => Expr>> = {
  null: () => nullOf(TEXT),
  text: (value) => value,
  json: (value) => call('json_text', TEXT, value),
  boolean: (value) => byFlag(value, text('true'), text('false')),
  duration: (value) => call('to_text', TEXT, inSeconds(value)),
  time: (value, calendar) => when(isPresent(value), clockText(value, calendar)),
  instant: (value, calendar) =>
    when(
      isPresent(value),
      joined(' ', call('to_text', TEXT, time.dateOf(value, calendar)), clockText(value, calendar)),
    ),
};

export function textForm(value: Expr, calendar: Calendar, at: string): Expr {
  checkText(value, at);
  const stored = storedText(withoutCodec(value), calendar, at);
  const spelling = value.type.codec?.spelling ?? 'same';
  return spelling === 'same' ? stored : call(spelling, TEXT, stored);
}

function storedText(value: Expr, calendar: Calendar, at: string): Expr {
  const special = TEXT_FORMS[value.type.kind];
  if (special) return special(value, calendar);
  if (!isOneOf(value.type, types.ORDERED)) throw mismatch(value, 'a value with a text form', at);
  return value.kind === 'literal' ? literal(TEXT, value.value) : call('to_text', TEXT, value);
}

export function asText(value: Expr, calendar: Calendar, at: string): Expr {
  if (!isOneOf(value.type, [...types.TEXTS, 'json', 'null'])) throw mismatch(value, 'text', at);
  return textForm(value, calendar, at);
}

const membersOf = (type: types.ValueType): Expr[] =>
  (type.members ?? []).map((member) => literal(type, String(member)));

/** An enum's place among its members, which is its order on every database. */
export const positionOf = (value: Expr): Expr =>
  call('switch', INTEGER, value, ...membersOf(value.type).flatMap((member, i) => [member, int(i)]));

export const memberAt = (position: Expr, type: types.ValueType): Expr =>
  call('switch', type, position, ...membersOf(type).flatMap((member, i) => [int(i), member]));

/**
 * What to sort by to put a value in order. JSON numbers come before JSON texts, and other JSON
 * values after them.
 */
export function sortsOf(value: Expr, descending: boolean, at: string): Sort[] {
  if (!isOneOf(value.type, [...types.ORDERED, 'array', 'null']))
    throw mismatch(value, 'a value that can be sorted', at);
  if (value.type.kind === 'enum') return [{ by: positionOf(value), descending }];
  if (value.type.kind === 'array')
    return [{ by: call('array_order', types.OPAQUE, value), descending }];
  if (value.type.kind !== 'json') return [{ by: value, descending }];
  const facets = [
    call('json_number', DECIMAL, value),
    call('json_string', TEXT, value),
    call('json_text', TEXT, value),
  ];
  return facets.map((by) => ({ by, descending }));
}
