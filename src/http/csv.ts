import type { AnswerTable, TypeKind } from '@lib/core';
import { cellOf } from '../../libs/client/src/csv.js';
import { PIECE } from './json.js';
import { numberIn, valueIn } from './table-values.js';
import type { Emit, TableWriter } from './writer.js';

export const CSV_TYPE = 'text/csv; charset=utf-8; header=present';

export interface CsvOptions {
  readonly bom: boolean;
  readonly delimiter: ',' | ';' | '\t';
}

/** The header and then the rows, in pieces that are each made when asked for. */
export function* csvPieces(table: AnswerTable, options: CsvOptions): Generator<string> {
  const headers = table.columns.map(({ header }) => cellOf(header));
  yield `${options.bom ? '\uFEFF' : ''}${headers.join(options.delimiter)}\r\n`;
  yield* csvRecords(table, options);
}

export class CsvWriter implements TableWriter {
  private batches = 0;

  constructor(
    private readonly emit: Emit,
    private readonly options: CsvOptions,
  ) {}

  async add(batch: AnswerTable): Promise<void> {
    const piecesOf = this.batches++ ? csvRecords : csvPieces;
    for (const piece of piecesOf(batch, this.options)) await this.emit(piece);
  }
}

/** An export spends much of its time here, and a general CSV library took over twice as long. */
function* csvRecords({ columns, rows }: AnswerTable, { delimiter }: CsvOptions): Generator<string> {
  let text = '';
  for (const row of rows) {
    let separator = '';
    for (const { name, kind } of columns) {
      text += separator + fieldOf(valueIn(row, name), kind, delimiter);
      separator = delimiter;
    }
    text += '\r\n';
    if (text.length < PIECE) continue;
    yield text;
    text = '';
  }
  if (text) yield text;
}

/** Spreadsheets expect semicolons where a comma stands before the decimals. */
function fieldOf(value: unknown, kind: TypeKind | undefined, delimiter: string): string {
  const number = numberIn(value, kind);
  if (number === undefined) return cellOf(value);
  return delimiter === ';' ? number.replace('.', ',') : number;
}
