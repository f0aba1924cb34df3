import type { Answer, AnswerRow } from '@lib/core';
import { stringify } from 'csv-stringify/sync';
import type { CsvFormat } from './format.js';
import { PIECE } from './json.js';

export const CSV_TYPE = 'text/csv; charset=utf-8; header=present';

/** Spreadsheets skip leading blanks, and some read the full-width signs as the plain ones. */
const STARTS_FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** A number with too many digits for JSON, or a duration in seconds. */
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?$/;
/** Any line break, the separators of other locales, and empty text, which then differs from null. */
const NEEDS_QUOTES = /[\r\n;\t]|^$/;

export type CsvTable = Pick<Answer, 'columns' | 'rows'>;

/** The header and then the rows, in pieces that are each made when asked for. */
export function* csvPieces({ columns, rows }: CsvTable, format: CsvFormat): Generator<string> {
  yield csvHeader(columns, format);
  yield* csvRecords(columns, rows);
}

export const csvHeader = (columns: CsvTable['columns'], { bom }: CsvFormat): string =>
  lines([columns.map(cellOf)], bom);

export function* csvRecords(
  columns: CsvTable['columns'],
  rows: Iterable<AnswerRow>,
): Generator<string> {
  let records: (string | null)[][] = [];
  let length = 0;
  for (const row of rows) {
    const record = columns.map((name) => (Object.hasOwn(row, name) ? cellOf(row[name]) : null));
    records.push(record);
    for (const cell of record) length += (cell?.length ?? 0) + 8;
    if (length < PIECE) continue;
    yield lines(records);
    [records, length] = [[], 0];
  }
  if (records.length) yield lines(records);
}

const lines = (records: (string | null)[][], bom = false): string =>
  stringify(records, { bom, record_delimiter: 'windows', quoted_match: NEEDS_QUOTES });

function cellOf(value: unknown): string | null {
  if (value === null || value === undefined) return null;
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean')
    return String(value);
  const plain: unknown =
    (value as { toJSON?: unknown }).toJSON instanceof Function ? (value as Date).toJSON() : value;
  const text = typeof plain === 'string' ? plain : JSON.stringify(plain);
  return STARTS_FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
}
