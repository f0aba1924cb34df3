import type { Answer, AnswerRow } from '@lib/core';
import type { CsvFormat } from './format.js';
import { PIECE } from './json.js';

export const CSV_TYPE = 'text/csv; charset=utf-8; header=present';

/** Spreadsheets skip leading blanks, and some read the full-width signs as the plain ones. */
const STARTS_FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** A number with too many digits for JSON, or a duration in seconds. */
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?$/;
/** Also the separators of other locales, and empty text, which then differs from null. */
const NEEDS_QUOTES = /[",\r\n;\t]|^$/;

export type CsvTable = Pick<Answer, 'columns' | 'rows'>;

/** The header and then the rows, in pieces that are each made when asked for. */
export function* csvPieces({ columns, rows }: CsvTable, format: CsvFormat): Generator<string> {
  yield csvHeader(columns, format);
  yield* csvRecords(columns, rows);
}

const csvHeader = (columns: CsvTable['columns'], { bom }: CsvFormat): string =>
  `${bom ? '\uFEFF' : ''}${columns.map(cellOf).join()}\r\n`;

/** An export spends much of its time here, and a general CSV library took over twice as long. */
export function* csvRecords(
  columns: CsvTable['columns'],
  rows: Iterable<AnswerRow>,
): Generator<string> {
  let text = '';
  for (const row of rows) {
    const cells = columns.map((name) => (Object.hasOwn(row, name) ? cellOf(row[name]) : ''));
    text += `${cells.join()}\r\n`;
    if (text.length < PIECE) continue;
    yield text;
    text = '';
  }
  if (text) yield text;
}

/** One field, as RFC 4180 writes it. */
function cellOf(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') {
    return String(value);
  }
  const plain: unknown =
    (value as { toJSON?: unknown }).toJSON instanceof Function ? (value as Date).toJSON() : value;
  const text = typeof plain === 'string' ? plain : JSON.stringify(plain);
  const inert = STARTS_FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
