import { type AnswerRow, type AnswerTable, QueryError, type TableColumn } from '@lib/core';
import {
  closingParts,
  MOST_ROWS,
  OPENING_PARTS,
  SHEET_END,
  sheetPath,
  sheetStart,
} from '../../../libs/xlsx/src/parts.js';
import { type Cell, rowXml, TooWide } from '../../../libs/xlsx/src/rows.js';
import { sheetName } from '../../../libs/xlsx/src/sheet-name.js';
import { PIECE } from '../json.js';
import { numberIn, valueIn } from '../table-values.js';
import type { Emit, TableWriter } from '../writer.js';
import { Zip } from '../zip.js';
import { cellFor } from './cells.js';

/**
 * When a sheet is full. Its header is one of the rows. The bytes keep it far below 4 GB, which in a
 * zip takes a form that must be announced at the sheet's start, and that many programs cannot read.
 */
const SHEET = { rows: MOST_ROWS, bytes: 2_000_000_000 };

/** Writes each table on a sheet of its name, and on further ones when that is full. */
export class Workbook implements TableWriter {
  private readonly zip: Zip;
  private readonly names: string[] = [];
  private sheet?: { readonly table: string; rows: number; bytes: number };
  private unwritten = '';

  constructor(
    emit: Emit,
    private readonly full = SHEET,
  ) {
    this.zip = new Zip(emit);
  }

  async add(batch: AnswerTable, table: string): Promise<void> {
    let sheet = this.sheet?.table === table ? this.sheet : await this.beginSheet(batch, table);
    for (const row of batch.rows) {
      if (sheet.rows >= this.full.rows || sheet.bytes >= this.full.bytes) {
        sheet = await this.beginSheet(batch, table);
      }
      const cells = batch.columns.map(({ name, kind }) => cellFor(valueIn(row, name), kind));
      this.unwritten += rowOrRefusal(cells, ++sheet.rows);
      if (this.unwritten.length >= PIECE) sheet.bytes += await this.flush();
    }
  }

  async end(): Promise<void> {
    await this.endSheet();
    for (const part of closingParts(this.names)) this.zip.add(...part);
    await this.zip.end();
  }

  close(): void {
    this.zip.close();
  }

  private async beginSheet({ columns, rows }: AnswerTable, table: string) {
    // Nothing is emitted before the first rows have come, so that a failure can have its status.
    if (this.sheet) await this.endSheet();
    else for (const part of OPENING_PARTS) this.zip.add(...part);
    this.names.push(sheetName(table, this.names));
    this.zip.begin(`xl/${sheetPath(this.names.length)}`);
    const headers = columns.map(({ header }) => header);
    const widths = columns.map((column) => widthOf(column, rows.slice(0, SAMPLE)));
    this.unwritten = sheetStart(widths) + rowOrRefusal(headers, 1);
    return (this.sheet = { table, rows: 1, bytes: 0 });
  }

  private async endSheet(): Promise<void> {
    this.unwritten += SHEET_END;
    await this.flush();
  }

  /** Gives the number of bytes. */
  private async flush(): Promise<number> {
    const bytes = Buffer.from(this.unwritten);
    this.unwritten = '';
    await this.zip.write(bytes);
    return bytes.length;
  }
}

function rowOrRefusal(cells: readonly Cell[], row: number): string {
  try {
    return rowXml(cells, row);
  } catch (error) {
    throw error instanceof TooWide ? new QueryError('limit_exceeded', error.message) : error;
  }
}

/** The rows from which a column's width is guessed. */
const SAMPLE = 100;
const WIDTH = { least: 12, most: 50, margin: 2 };

/** A date or a number that is wider than its column is shown as `###`. */
function widthOf({ name, header, kind }: TableColumn, rows: readonly AnswerRow[]): number {
  const lengths = rows.map((row) => {
    const value = valueIn(row, name);
    const shown = numberIn(value, kind) ?? cellFor(value, kind);
    return typeof shown === 'string' ? shown.length : 0;
  });
  const least = kind === 'instant' ? 'yyyy-mm-dd hh:mm:ss'.length : WIDTH.least;
  return Math.min(Math.max(least, header.length, ...lengths), WIDTH.most) + WIDTH.margin;
}
