import type { ResultRow } from '@lib/core';
import { BATCH_ROWS, type MakeStream, streamName } from '../row-stream.js';

/** Reads through a cursor. That needs a transaction: the caller's, or else one of its own. */
export const postgresStream: MakeStream = ({ text, values }, queryRunner) => {
  const name = streamName();
  const hasOwnTransaction = !queryRunner.isTransactionActive;
  let isDeclared = false;
  return {
    async open() {
      // A cursor is otherwise planned as if only a tenth of its rows would be read.
      const begin = 'BEGIN READ ONLY; SET LOCAL cursor_tuple_fraction = 1';
      if (hasOwnTransaction) await queryRunner.query(begin);
      await queryRunner.query(`DECLARE ${name} NO SCROLL CURSOR FOR ${text}`, values);
      isDeclared = true;
    },
    next: () => queryRunner.query(`FETCH ${BATCH_ROWS} FROM ${name}`) as Promise<ResultRow[]>,
    async close() {
      if (hasOwnTransaction) await queryRunner.query('ROLLBACK');
      else if (isDeclared) await queryRunner.query(`CLOSE ${name}`);
    },
  };
};
