import type { ResultRow } from '@lib/core';
import { BATCH_ROWS, type MakeStream, streamName } from '../row-stream.js';

/**
 * Copies the result to a temporary table, and reads that. The whole application shares one
 * connection, which could not write for as long as a slow reader kept a statement open.
 */
export const sqliteStream: MakeStream = ({ text, values }, queryRunner) => {
  const name = `temp.${streamName()}`;
  let read = 0;
  return {
    open: () => queryRunner.query(`CREATE TABLE ${name} AS ${text}`, values),
    next() {
      const batch = `SELECT * FROM ${name} WHERE rowid > ${read}
        ORDER BY rowid LIMIT ${BATCH_ROWS}`;
      read += BATCH_ROWS;
      return queryRunner.query(batch) as Promise<ResultRow[]>;
    },
    close: () => queryRunner.query(`DROP TABLE IF EXISTS ${name}`),
  };
};
