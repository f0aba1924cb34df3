import type { FieldType, WeekStart } from '../wire/index.js';

/**
 * `opaque` values can be tested for null, counted and handed to a `sql` fragment. `null` is the
 * bare literal's type.
 */
export type TypeKind = FieldType | 'list' | 'tuple' | 'opaque' | 'null';

/** A column's transformer: clients see the entity's values, the database holds others. */
export interface Codec {
  /** The type of the entity's values, where a trial of the transformer could tell. */
  readonly shown?: ValueType;
  /** Set if a trial showed that the stored values are in another order than the entity's. */
  readonly reorders?: boolean;
  /** How the entity spells a stored text, if a trial showed that it changes at most its case. */
  readonly spelling?: 'same' | 'lower' | 'upper';
  /** Set if one value is stored differently each time, as by encryption with a random start. */
  readonly varies?: boolean;
  /** Takes a number, a boolean, a `YYYY-MM-DD` or a `Date` where `shown` says so. */
  toStored(value: unknown): unknown;
  fromStored(value: unknown): unknown;
}

export interface ValueType {
  readonly kind: TypeKind;
  /** An enum's members, in their order. */
  readonly members?: readonly (string | number)[];
  /** What an array or a list holds. */
  readonly element?: ValueType;
  /** What a tuple holds. A `single` one stands for its only item. */
  readonly items?: readonly ValueType[];
  readonly single?: boolean;
  /** An integer column's width. */
  readonly bits?: 16 | 32 | 64;
  /** A decimal column's digits after the point. */
  readonly scale?: number;
  /** Set on a time that can be negative or longer than a day, as MySQL's can. */
  readonly elapsed?: boolean;
  readonly codec?: Codec;
  /** On a key or an earlier stage's column: how long the text that it stands for can be. */
  readonly growth?: Growth;
}

/** A text has at most `factor` times the characters of the longest stored value, plus `fixed`. */
export interface Growth {
  readonly factor: number;
  readonly fixed: number;
}

export const INTEGER: ValueType = { kind: 'integer' };
export const DECIMAL: ValueType = { kind: 'decimal' };
export const FLOAT: ValueType = { kind: 'float' };
export const TEXT: ValueType = { kind: 'text' };
export const BOOLEAN: ValueType = { kind: 'boolean' };
export const DATE: ValueType = { kind: 'date' };
export const INSTANT: ValueType = { kind: 'instant' };
export const TIME: ValueType = { kind: 'time' };
export const DURATION: ValueType = { kind: 'duration' };
export const JSON_VALUE: ValueType = { kind: 'json' };
export const OPAQUE: ValueType = { kind: 'opaque' };
export const UNTYPED: ValueType = { kind: 'null' };

export const NUMBERS: readonly FieldType[] = ['integer', 'decimal', 'float'];
export const TEXTS: readonly FieldType[] = ['text', 'enum', 'uuid'];
export const MOMENTS: readonly FieldType[] = ['date', 'instant'];
/** The types whose values can be compared with each other and sorted. */
export const ORDERED: readonly FieldType[] = [
  ...NUMBERS,
  ...TEXTS,
  ...MOMENTS,
  'time',
  'duration',
  'boolean',
  'json',
];

/** The types that can be listed, sorted by and grouped by. */
export const SHOWN: readonly TypeKind[] = [...ORDERED, 'array', 'null'];

export function isOneOf(type: ValueType, kinds: readonly TypeKind[]): boolean {
  return kinds.includes(type.kind);
}

export interface Calendar {
  readonly zone: string;
  readonly weekStart: WeekStart;
  /** A month from 1 to 12. Default: 1. */
  readonly fiscalYearStart?: number;
}

export interface Page {
  readonly number: number;
  readonly size: number;
}

/** A move on the local calendar: first by months, to the month's last day at most, then by days. */
export interface CalendarShift {
  readonly months: number;
  readonly days: number;
}
