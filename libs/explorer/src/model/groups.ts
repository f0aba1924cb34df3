// Telling the groups of an answer apart, and putting them in order.
import type { AnswerRow } from '@lib/core';
import type { KeyColumn } from './columns.js';

/** Tells Other from a real group of that name, and null from the text "null". */
export const identity = (row: AnswerRow, keys: KeyColumn[]) =>
  JSON.stringify(keys.map(({ name }) => [row[name], row._other === name]));

/** One row for each combination of these keys, by its identity, in the order of the rows. */
export const distinct = (rows: AnswerRow[], keys: KeyColumn[]) =>
  new Map(rows.map((row) => [identity(row, keys), row]));

/** Where a number or a time stands among its kind. */
export function placeOf(value: unknown): number {
  if (!Number.isNaN(Number(value))) return Number(value);
  const text = String(value);
  return Date.parse(/^\d\d:/.test(text) ? `1970-01-01T${text}Z` : text) || 0;
}

/**
 * The combinations of these keys, each with a row that has it. An answer sorts a later key only
 * within the earlier ones, so the values of an ordered key are sorted anew. Other comes last.
 */
export function valuesOf(rows: AnswerRow[], keys: KeyColumn[]): [string, AnswerRow][] {
  const values = [...distinct(rows, keys)];
  if (keys.length === 0) return values;
  const [{ name, ordered }] = keys;
  const rank = (row: AnswerRow): number => {
    if (row._other === name) return Infinity;
    if (!ordered) return 0;
    return row[name] === null ? Number.MAX_VALUE : placeOf(row[name]);
  };
  return values.sort(([, a], [, b]) => rank(a) - rank(b) || 0);
}

/** The server lists all of Other last. A reader looks for March's Other among March's rows. */
export function withOtherInPlace(rows: AnswerRow[], keys: KeyColumn[]): AnswerRow[] {
  const ranked = keys.findIndex(({ name }) => rows.some((row) => row._other === name));
  if (ranked < 1) return rows;
  const before = keys.slice(0, ranked);
  const places = new Map([...distinct(rows, before).keys()].map((id, place) => [id, place]));
  const rank = (row: AnswerRow) => places.get(identity(row, before)) as number;
  return rows.toSorted((a, b) => rank(a) - rank(b));
}
