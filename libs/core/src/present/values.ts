import Big from 'big.js';
import { QueryError } from '../errors.js';
import type { TypeKind, ValueType } from '../model/types.js';
import { parseJson } from '../parse/json.js';
import { formatDuration, formatSeconds } from '../values/duration.js';
import { survivesDouble } from '../values/numbers.js';
import { formatClock, formatDate, formatInstant, formatSplitInstant } from '../values/time.js';
import type { Zone } from '../values/zone.js';

export interface Style {
  readonly zone: Zone;
  /** Whether 64-bit integers and decimals are strings even where a double could hold them. */
  readonly exactAsStrings: boolean;
  readonly durations: 'iso' | 'seconds';
}

type Decoder = (text: string, type: ValueType, style: Style) => unknown;

/** NaN and the infinities, which JSON has no numbers for, stay as the database names them. */
function float(text: string): number | string {
  const number = Number(text);
  return Number.isFinite(number) ? number + 0 : text;
}

/** Whether numbers of this type are strings in every answer. */
export const isGivenAsDigits = (type: ValueType, style: Pick<Style, 'exactAsStrings'>): boolean =>
  style.exactAsStrings && (type.kind === 'decimal' || type.bits === 64);

function exact(text: string, type: ValueType, style: Style): unknown {
  if (!/\d/.test(text)) return text;
  const asString = isGivenAsDigits(type, style);
  return !asString && survivesDouble(text) ? Number(text) + 0 : new Big(text).toFixed();
}

/** An infinite date or instant, as PostgreSQL spells it. */
const infinite = (text: string): string | undefined =>
  text.endsWith('Infinity') ? text.toLowerCase() : undefined;

const whole = (text: string): bigint =>
  BigInt(/^-?\d+$/.test(text) ? text : new Big(text).toFixed(0));

function instant(text: string, _: ValueType, { zone }: Style): string {
  const micros = text ? Number(text) : NaN;
  if (!Number.isSafeInteger(micros)) return infinite(text) ?? formatInstant(whole(text), zone);
  const fraction = ((micros % 1e6) + 1e6) % 1e6;
  return formatSplitInstant((micros - fraction) / 1e6, fraction, zone);
}

const itemsOf = (text: unknown): unknown[] =>
  (typeof text === 'string' ? JSON.parse(text) : text) as unknown[];

/** Each reads what the primitive `export` gives for its type. */
const DECODERS: Record<TypeKind, Decoder> = {
  integer: exact,
  decimal: exact,
  float,
  text: (text) => text,
  uuid: (text) => text.toLowerCase(),
  enum: (text, type) => type.members?.find((member) => String(member) === text) ?? text,
  boolean: (text) => text !== '0' && text !== 'false',
  date: (text) => infinite(text) ?? formatDate(Number(text)),
  instant,
  time: (text) => formatClock(whole(text)),
  duration: (text, _, style) =>
    (style.durations === 'iso' ? formatDuration : formatSeconds)(whole(text)),
  json: (text) => parseJson(text, 'answer'),
  array: decodeItems,
  list: decodeItems,
  tuple(text, { items = [], single }, style) {
    const values = itemsOf(text).map((item, i) => decode(item, items[i], style));
    return single ? values[0] : values;
  },
  opaque: (text) => text,
  null: () => null,
};

function decodeItems(text: string, type: ValueType, style: Style): unknown[] {
  return itemsOf(text).map((item) => decode(item, type.element as ValueType, style));
}

/** What the driver would have given the transformer. */
function asDriverValue(text: string, type: ValueType, plain: unknown): unknown {
  if (type.kind === 'instant') return new Date(plain as string);
  return type.kind === 'decimal' || type.bits === 64 ? text : plain;
}

function transformed(text: string, type: ValueType, plain: unknown, style: Style): unknown {
  const shown = type.codec?.fromStored(asDriverValue(text, type, plain)) ?? null;
  if (typeof shown === 'bigint') return exact(String(shown), type, style);
  const isDate = Object.prototype.toString.call(shown) === '[object Date]';
  return isDate ? formatInstant(BigInt((shown as Date).getTime()) * 1000n, style.zone) : shown;
}

/** Turns a cell of the statement's result into the value that the answer shows. */
export function decode(cell: unknown, type: ValueType, style: Style): unknown {
  if (cell === null || cell === undefined) return null;
  const text = cell as string;
  let plain: unknown;
  try {
    plain = DECODERS[type.kind](text, type, style);
  } catch (cause) {
    const message = `A value of type ${type.kind} is out of range.`;
    throw new QueryError('invalid_value', message, undefined, { cause });
  }
  return type.codec && !infinite(text) ? transformed(text, type, plain, style) : plain;
}
