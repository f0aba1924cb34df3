import type { ResultRow } from '@lib/core';
import { BATCH_ROWS, type OpenStream, streamName } from '../row-stream.js';

/**
 * Reads through a cursor, which lives in a transaction. In the caller's own transaction, a
 * savepoint keeps a statement that cannot start from ending it.
 */
export const postgresStream: OpenStream = ({ text, values }, queryRunner) => {
  const name = streamName();
  const isInTransaction = queryRunner.isTransactionActive;
  let started: Promise<unknown> | undefined;
  let isSaved = false;

  /** The caller may write between two batches, and a failure of ours must not undo that. */
  async function send(sql: string, parameters?: unknown[]): Promise<ResultRow[]> {
    if (!isInTransaction) return queryRunner.query(sql, parameters) as Promise<ResultRow[]>;
    isSaved = true;
    const [, rows] = await Promise.all([
      queryRunner.query(`SAVEPOINT ${name}`),
      queryRunner.query(sql, parameters) as Promise<ResultRow[]>,
      queryRunner.query(`RELEASE SAVEPOINT ${name}`),
    ]);
    isSaved = false;
    return rows;
  }

  async function start(): Promise<void> {
    // A cursor is otherwise planned as if only a tenth of its rows would be read.
    if (!isInTransaction) await send('BEGIN READ ONLY; SET LOCAL cursor_tuple_fraction = 1');
    await send(`DECLARE ${name} NO SCROLL CURSOR FOR ${text}`, values);
  }

  return {
    async next() {
      await (started ??= start());
      return send(`FETCH ${BATCH_ROWS} FROM ${name}`);
    },
    async close() {
      if (!isInTransaction) return void (await queryRunner.query('ROLLBACK'));
      if (isSaved) await queryRunner.query(`ROLLBACK TO ${name}; RELEASE SAVEPOINT ${name}`);
      await started?.then(
        () => queryRunner.query(`CLOSE ${name}`),
        () => {},
      );
    },
  };
};
