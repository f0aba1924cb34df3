import type { Answer, AnswerRow } from '@lib/core';
import { cellOf } from '../../libs/client/src/csv.js';
import { PIECE } from './json.js';

export const CSV_TYPE = 'text/csv; charset=utf-8; header=present';

export interface CsvFormat {
  readonly bom: boolean;
}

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
    let separator = '';
    for (const name of columns) {
      text += separator + (Object.hasOwn(row, name) ? cellOf(row[name]) : '');
      separator = ',';
    }
    text += '\r\n';
    if (text.length < PIECE) continue;
    yield text;
    text = '';
  }
  if (text) yield text;
}
