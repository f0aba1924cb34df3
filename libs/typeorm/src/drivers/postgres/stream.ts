import { randomUUID } from 'node:crypto';
import type { ResultRow } from '@lib/core';
import { BATCH_BYTES, BATCH_ROWS, type MakeStream, type StreamedStatement } from '../row-stream.js';

let cursors = 0;

/** Reads through a cursor. That needs a transaction: the caller's, or else one of its own. */
export const postgresStream: MakeStream = (statement, queryRunner) => {
  const name = `cf_stream_${++cursors}`;
  const hasOwnTransaction = !queryRunner.isTransactionActive;
  // A column of its own to tell fillers by would slow every row down. No data can hold this.
  const mark = randomUUID();
  const [first] = statement.cells;
  let isDeclared = false;
  return {
    async open() {
      // A cursor is otherwise planned as if only a tenth of its rows would be read.
      const begin = 'BEGIN READ ONLY; SET LOCAL cursor_tuple_fraction = 1';
      if (hasOwnTransaction) await queryRunner.query(begin);
      const declare = `DECLARE ${name} NO SCROLL CURSOR FOR ${withFillers(statement, mark)}`;
      await queryRunner.query(declare, statement.values);
      isDeclared = true;
    },
    async next() {
      for (;;) {
        const all = (await queryRunner.query(`FETCH ${BATCH_ROWS} FROM ${name}`)) as ResultRow[];
        const rows = all.filter((row) => row[first] !== mark);
        if (rows.length || !all.length) return rows;
      }
    },
    async close() {
      if (hasOwnTransaction) await queryRunner.query('ROLLBACK');
      else if (isDeclared) await queryRunner.query(`CLOSE ${name}`);
    },
  };
};

/**
 * FETCH counts rows, and nobody knows how wide the next ones are. So a wide row is followed by
 * fillers, in proportion to its bytes, and a batch of a fixed number of rows has a bounded size. A
 * filler has only `mark`, in its first cell. The OFFSET keeps the planner from computing a cell
 * once more for its length.
 */
function withFillers({ text, cells }: StreamedStatement, mark: string): string {
  const bytes = cells.map((cell) => `COALESCE(OCTET_LENGTH(${cell}), 0)`).join(' + ');
  const fillers = `(CAST(0 AS BIGINT) + ${bytes}) / ${BATCH_BYTES / BATCH_ROWS}`;
  const shown = cells.map(
    (cell, i) => `CASE filler WHEN 0 THEN ${cell} ELSE ${i ? 'NULL' : `'${mark}'`} END AS ${cell}`,
  );
  const rows = `(${text} OFFSET 0) cf_rows`;
  return `SELECT ${shown.join(', ')}
    FROM (SELECT *, GENERATE_SERIES(0, ${fillers}) AS filler FROM ${rows}) cf_all`;
}
