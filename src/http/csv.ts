import type { Answer } from '@lib/core';
import { stringify } from 'csv-stringify/sync';
import type { CsvFormat } from './format.js';

export const CSV_TYPE = 'text/csv; charset=utf-8; header=present';

/** Spreadsheets skip leading blanks, and some read the full-width signs as the plain ones. */
const STARTS_FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** A number with too many digits for JSON, or a duration in seconds. */
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?$/;
/** Any line break, the separators of other locales, and empty text, which then differs from null. */
const NEEDS_QUOTES = /[\r\n;\t]|^$/;

export function toCsv(
  { columns, rows }: Pick<Answer, 'columns' | 'rows'>,
  { bom }: CsvFormat,
): string {
  const records = rows.map((row) =>
    columns.map((name) => (Object.hasOwn(row, name) ? cellOf(row[name]) : null)),
  );
  return stringify([columns.map(cellOf), ...records], {
    bom,
    record_delimiter: 'windows',
    quoted_match: NEEDS_QUOTES,
  });
}

function cellOf(value: unknown): string | null {
  if (value === null || value === undefined) return null;
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean')
    return String(value);
  const plain: unknown =
    (value as { toJSON?: unknown }).toJSON instanceof Function ? (value as Date).toJSON() : value;
  const text = typeof plain === 'string' ? plain : JSON.stringify(plain);
  return STARTS_FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
}
