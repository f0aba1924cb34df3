import type { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';
import type { ResultRow } from '@lib/core';
import { QueryFailedError } from 'typeorm';
import { BATCH_ROWS, type MakeStream } from '../row-stream.js';

/** The server sends rows as fast as the socket takes them, and waits while nobody reads it. */
export const mysqlStream: MakeStream = ({ text, values }, queryRunner) => {
  async function* batches(): AsyncGenerator<ResultRow[], void> {
    const connection = (await queryRunner.connect()) as EventEmitter;
    const rows = (await queryRunner.stream(text, values)) as Readable;
    // A connection that is lost tells its own listeners, and would leave the stream waiting.
    const fail = (error: Error): void => void rows.destroy(error);
    connection.on('error', fail);
    try {
      let batch: ResultRow[] = [];
      for await (const row of rows) {
        if (batch.push(row as ResultRow) < BATCH_ROWS) continue;
        yield batch;
        batch = [];
      }
      yield batch;
    } catch (error) {
      throw new QueryFailedError(text, values, error as Error);
    } finally {
      connection.off('error', fail);
    }
  }
  const reader = batches();
  return {
    // The first call of `next` sends the statement.
    open: () => Promise.resolve(),
    next: async () => (await reader.next()).value ?? [],
    async drain() {
      while (!(await reader.next()).done);
    },
  };
};
