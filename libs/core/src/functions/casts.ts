import { entryOf, invalidValue } from '../errors.js';
import { call, isNullLiteral, nullOf, retype } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import {
  DATE,
  DECIMAL,
  FLOAT,
  INTEGER,
  isOneOf,
  MOMENTS,
  TEXT,
  TEXTS,
  type ValueType,
} from '../model/types.js';
import { readLiteral } from '../values/read.js';
import { dateOf } from './calendar.js';
import {
  asNumber,
  flagAsInteger,
  mismatch,
  textForm,
  toExact,
  toFloat,
  toWhole,
} from './conversions.js';
import type { LocalTime } from './context.js';
import { inSeconds } from './date-parts.js';

interface Cast {
  readonly type: ValueType;
  /** The primitive that reads it from text. */
  readonly parse?: 'to_integer' | 'to_decimal' | 'to_float' | 'to_date';
  convert(value: Expr, context: LocalTime, at: string): Expr;
}

function numberIn(value: Expr, at: string): Expr {
  if (value.type.kind === 'boolean') return flagAsInteger(value);
  return value.type.kind === 'duration' ? inSeconds(value) : asNumber(value, at);
}

const CASTS: Record<string, Cast> = {
  text: { type: TEXT, convert: (value, context, at) => textForm(value, context.calendar, at) },
  integer: {
    type: INTEGER,
    parse: 'to_integer',
    convert: (value, _, at) => toWhole(numberIn(value, at)),
  },
  float: {
    type: FLOAT,
    parse: 'to_float',
    convert: (value, _, at) => toFloat(numberIn(value, at)),
  },
  decimal: {
    type: DECIMAL,
    parse: 'to_decimal',
    convert: (value, _, at) => retype(toExact(numberIn(value, at)), DECIMAL),
  },
  date: {
    type: DATE,
    parse: 'to_date',
    convert(value, context, at) {
      if (!isOneOf(value.type, MOMENTS)) throw mismatch(value, 'text, a date or an instant', at);
      return dateOf(value, context.calendar);
    },
  },
};

export function cast(value: Expr, to: Expr, context: LocalTime, at: string): Expr {
  const target = to.kind === 'literal' ? entryOf(CASTS, String(to.value)) : undefined;
  if (!target)
    throw invalidValue(`A cast goes to one of ${Object.keys(CASTS).join(', ')}.`, `${at}.args[1]`);
  if (isNullLiteral(value)) return nullOf(target.type);
  if (!target.parse || !isOneOf(value.type, [...TEXTS, 'json']))
    return target.convert(value, context, at);
  if (value.kind === 'literal')
    return target.convert(readLiteral(value.value, target.type, context.zone, at), context, at);
  const spelled = textForm(value, context.calendar, at);
  // A JSON number may have a fraction, which is rounded like any other number's.
  if (value.type.kind === 'json' && target.type === INTEGER)
    return toWhole(call('to_decimal', DECIMAL, spelled));
  return call(target.parse, target.type, spelled);
}
