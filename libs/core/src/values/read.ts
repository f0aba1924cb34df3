import { didYouMean, entryOf, invalidValue, quote, typeMismatch } from '../errors.js';
import { literal, nullOf } from '../model/build.js';
import type { Literal } from '../model/expr.js';
import {
  BOOLEAN,
  DECIMAL,
  FLOAT,
  INTEGER,
  TEXT,
  type TypeKind,
  type ValueType,
} from '../model/types.js';
import { parseDuration } from './duration.js';
import {
  doubleDigits,
  ExactNumber,
  isInt64,
  isOutOfRange,
  mayBeRounded,
  plainDigits,
} from './numbers.js';
import {
  formatDate,
  isInCalendar,
  localDays,
  parseClock,
  parseDate,
  parseElapsed,
  parseInstant,
} from './time.js';
import type { Zone } from './zone.js';

interface Reader {
  readonly expects: string;
  read(value: unknown, type: ValueType, zone: Zone): string | boolean | bigint | undefined;
}

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** NUL and half a surrogate pair cannot be stored as text. */
const UNSTORABLE = /[\0\p{Surrogate}]/u;
const BOOLEANS: Record<string, boolean> = { true: true, false: false, 1: true, 0: false };

function readText(value: unknown): string | undefined {
  if (typeof value === 'string') return UNSTORABLE.test(value) ? undefined : value;
  if (value instanceof ExactNumber) return value.digits;
  if (mayBeRounded(value) || Number.isNaN(value)) return undefined;
  return typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean'
    ? String(value)
    : undefined;
}

function readInstant(value: unknown, zone: Zone): bigint | undefined {
  if (typeof value === 'string') return parseInstant(value, zone);
  if (!(value instanceof Date) || Number.isNaN(value.getTime())) return undefined;
  const instant = BigInt(value.getTime()) * 1000n;
  return isInCalendar(instant) ? instant : undefined;
}

function readDate(value: unknown, zone: Zone): string | undefined {
  if (typeof value === 'string' && value.length === 10)
    return parseDate(value) === undefined ? undefined : value;
  const instant = readInstant(value, zone);
  const date = instant === undefined ? '' : formatDate(localDays(instant, zone));
  return date.length === 10 && parseDate(date) !== undefined ? date : undefined;
}

function readTime(value: string, { elapsed }: ValueType): bigint | undefined {
  // PostgreSQL can hold the end of the day.
  return elapsed || /^24:00(:00)?$/.test(value) ? parseElapsed(value) : parseClock(value);
}

const exact = (digitsOf: typeof plainDigits): Reader => ({
  expects: 'a number (past 2^53, send it as a string)',
  read: (value) => (mayBeRounded(value) ? undefined : digitsOf(value)),
});

const READERS: Partial<Record<TypeKind, Reader>> = {
  integer: exact(plainDigits),
  decimal: exact(doubleDigits),
  float: { expects: 'a number', read: doubleDigits },
  text: { expects: 'text without NUL', read: readText },
  boolean: {
    expects: 'true or false',
    read: (value) => entryOf(BOOLEANS, readText(value)?.toLowerCase() ?? ''),
  },
  enum: {
    expects: 'a member of the enum',
    read: (value, type) => type.members?.map(String).find((member) => member === readText(value)),
  },
  uuid: {
    expects: 'a uuid',
    read: (value) =>
      typeof value === 'string' && UUID.test(value) ? value.toLowerCase() : undefined,
  },
  date: {
    expects: 'an ISO 8601 date, such as 2024-03-01',
    read: (value, _, zone) => readDate(value, zone),
  },
  instant: {
    expects: 'an ISO 8601 time, such as 2024-03-01T09:30:00Z',
    read: (value, _, zone) => readInstant(value, zone),
  },
  time: {
    expects: 'a time, such as 09:30',
    read: (value, type) => (typeof value === 'string' ? readTime(value, type) : undefined),
  },
  duration: {
    expects: 'seconds, or a duration in weeks, days and smaller units, such as P2DT12H',
    read: parseDuration,
  },
};

/** The type that a JSON value has by itself. */
export function ownTypeOf(value: unknown): ValueType {
  if (typeof value === 'boolean') return BOOLEAN;
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof ExactNumber) {
    return mayBeRounded(value) ? FLOAT : INTEGER;
  }
  return TEXT;
}

function hintFor(value: unknown, { kind, members }: ValueType): string {
  if (members) return typeof value === 'string' ? didYouMean(value, members.map(String)) : '';
  const isNumeric = ['integer', 'decimal', 'float', 'duration'].includes(kind);
  if (!isNumeric || !isOutOfRange(value, kind === 'duration' ? 9e12 : 1e308)) return '';
  if (kind === 'duration') return ' A duration is shorter than 9e12 seconds.';
  const range = kind === 'integer' ? '1e-307 to below 1e308' : '5e-324 to below 1.8e308';
  return ` The size of a number is 0, or from ${range}.`;
}

/** Reads a value as `type`. A number keeps its digits: against an integer, 2.5 is a decimal. */
export function readLiteral(value: unknown, type: ValueType, zone: Zone, at?: string): Literal {
  if (value === null) return nullOf(type);
  const reader = READERS[type.kind];
  if (!reader) throw typeMismatch(`A value of type ${type.kind} cannot be compared with this.`, at);
  const read = reader.read(value, type, zone);
  if (read === undefined) {
    const hint = hintFor(value, type);
    throw invalidValue(`Expected ${reader.expects}, not ${quote(value)}.${hint}`, at);
  }
  if (typeof read === 'bigint') return literal(type, String(read));
  return literal(type.kind === 'integer' && !isInt64(String(read)) ? DECIMAL : type, read);
}

/** JSON has no dates, and a query string only text, so a value is first made what `to` takes. */
function asEntityValue(value: unknown, type: ValueType, zone: Zone, at?: string): unknown {
  const shown = type.codec?.shown;
  const read = shown && readLiteral(value, shown, zone, at).value;
  if (shown?.kind === 'float') return Number(read);
  if (shown && shown.kind !== 'instant') return read;
  const instant = shown || type.kind === 'instant' ? readInstant(value, zone) : undefined;
  if (instant !== undefined) return new Date(Number(instant / 1000n));
  return value instanceof ExactNumber ? value.digits : value;
}

/** Reads a value that a client compares a field with. A column's transformer is applied first. */
export function readFieldValue(value: unknown, type: ValueType, zone: Zone, at?: string): Literal {
  if (!type.codec || value === null) return readLiteral(value, type, zone, at);
  if (type.codec.varies) {
    const message = 'This field stores a value differently each time, so it cannot be compared.';
    throw typeMismatch(message, at);
  }
  const given = asEntityValue(value, type, zone, at);
  let stored: unknown;
  try {
    stored = type.codec.toStored(given);
  } catch {
    stored = undefined;
  }
  if (stored === undefined || stored === null || Number.isNaN(stored)) {
    throw invalidValue(`This field cannot hold ${quote(value)}.`, at);
  }
  return readLiteral(stored, type, zone, at);
}
