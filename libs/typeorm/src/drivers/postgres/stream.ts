import { randomBytes } from 'node:crypto';
import { blankRow, type ResultRow } from '@lib/core';
import { BATCH_BYTES, BATCH_ROWS, type MakeStream } from '../row-stream.js';

let cursors = 0;

/** Reads through a cursor. That needs a transaction: the caller's, or else one of its own. */
export const postgresStream: MakeStream = (statement, queryRunner) => {
  const name = `cf_stream_${++cursors}`;
  const hasOwnTransaction = !queryRunner.isTransactionActive;
  const lines = new Lines(statement.cells);
  let isDeclared = false;
  return {
    async open() {
      // A cursor is otherwise planned as if only a tenth of its rows would be read.
      const begin = 'BEGIN READ ONLY; SET LOCAL cursor_tuple_fraction = 1';
      if (hasOwnTransaction) await queryRunner.query(begin);
      const text = withFillers(lines.of(statement.text));
      await queryRunner.query(`DECLARE ${name} NO SCROLL CURSOR FOR ${text}`, statement.values);
      isDeclared = true;
    },
    async next() {
      for (;;) {
        const all = (await queryRunner.query(`FETCH ${BATCH_ROWS} FROM ${name}`)) as ResultRow[];
        const rows: ResultRow[] = [];
        for (const { line } of all) if (typeof line === 'string') rows.push(lines.split(line));
        if (rows.length || !all.length) return rows;
      }
    },
    async close() {
      if (hasOwnTransaction) await queryRunner.query('ROLLBACK');
      else if (isDeclared) await queryRunner.query(`CLOSE ${name}`);
    },
  };
};

/** No data can hold a text that is made up for one statement, and no two of these overlap. */
const newMark = (): string => `|${randomBytes(9).toString('base64url')}`;

/** A function takes a hundred arguments at most. */
const MOST_JOINED = 99;

/**
 * A row travels as one text, with marks between its cells and for null. The driver's cost is for
 * each cell, and it takes three times as long over eight short ones as over one that joins them.
 */
class Lines {
  private readonly between = newMark();
  private readonly none = newMark();
  private readonly blank: object;

  constructor(private readonly cells: readonly string[]) {
    this.blank = blankRow(cells);
  }

  /** The statement that gives each row of another as its `line`. */
  of(statement: string): string {
    const line = this.joined(this.cells.map((cell) => `COALESCE(${cell}, '${this.none}')`));
    return `SELECT ${line} AS line FROM (${statement}) cf_rows`;
  }

  split(line: string): ResultRow {
    const { cells, between, none } = this;
    const row: Record<string, string | null> = { ...this.blank };
    for (let i = 0, start = 0; i < cells.length; i++) {
      const end = i + 1 < cells.length ? line.indexOf(between, start) : line.length;
      const text = line.slice(start, end);
      if (text !== none) row[cells[i]] = text;
      start = end + between.length;
    }
    return row;
  }

  private joined(texts: readonly string[]): string {
    const first = `CONCAT_WS('${this.between}', ${texts.slice(0, MOST_JOINED).join(', ')})`;
    return texts.length > MOST_JOINED ? this.joined([first, ...texts.slice(MOST_JOINED)]) : first;
  }
}

/**
 * FETCH counts rows, and nobody knows how wide the next ones are. So a long line is followed by
 * nulls, in proportion to its bytes, and a batch of a fixed number of rows has a bounded size. The
 * OFFSET keeps the planner from computing a line once more for its length.
 */
function withFillers(lines: string): string {
  const fillers = `GENERATE_SERIES(0, OCTET_LENGTH(line) / ${BATCH_BYTES / BATCH_ROWS})`;
  return `SELECT CASE filler WHEN 0 THEN line END AS line
    FROM (SELECT line, ${fillers} AS filler FROM (${lines} OFFSET 0) cf_lines) cf_all`;
}
