import { derive, FIRST_DAY, givenOf, LAST_DAY, type Literal, type ValueType } from '@lib/core';
import type { RenderContext } from '../dialect.js';

export const integer = (sql: string): string => `CAST(${sql} AS INTEGER)`;
export const numeric = (sql: string): string => `CAST(${sql} AS NUMERIC)`;

/**
 * Instants are microseconds like times and durations, dates are `YYYY-MM-DD`, and JSON and arrays
 * are JSON text.
 */
function fromText(text: string, { kind }: ValueType): string {
  if (kind === 'decimal') return numeric(`cf_number(${text}, 'decimal')`);
  if (kind === 'float') return `cf_number(${text}, 'float')`;
  return ['integer', 'instant', 'time', 'duration'].includes(kind) ? integer(text) : text;
}

export function literal(of: Literal, context: RenderContext): string {
  const { type } = of;
  const value = givenOf<unknown>(of);
  if (value === null) return 'NULL';
  if (typeof value === 'boolean') return value ? '1' : '0';
  const bound = context.bind(derive(value, bindable));
  // A list is one value, so that it cannot use up the statement's variables.
  return type.element
    ? `(SELECT ${fromText('cf_list.value', type.element)} FROM JSON_EACH(${bound}) cf_list)`
    : fromText(bound, type);
}

function bindable(value: unknown): unknown {
  if (typeof value !== 'object' || value instanceof Uint8Array) return value;
  return value instanceof Date ? value.toISOString() : JSON.stringify(value);
}

/** SQLite drops the fraction towards zero, so times before 1970 are lifted above it first. */
export const floorDivide = (value: string, by: number, lift: number): string =>
  `((${value} + ${BigInt(lift) * BigInt(by)}) / ${by} - ${lift})`;

export const secondsOf = (micros: string): string => floorDivide(micros, 1e6, 1e12);

export const inCalendar = (seconds: string): string =>
  `MIN(MAX(${seconds}, ${FIRST_DAY * 86_400}), ${(LAST_DAY + 1) * 86_400 - 1})`;

export function wallSeconds(micros: string, zone: string, context: RenderContext): string {
  return zone === 'UTC'
    ? secondsOf(micros)
    : integer(`cf_wall_seconds(${secondsOf(micros)}, ${context.bind(zone)})`);
}
