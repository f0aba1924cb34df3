import type { EventEmitter } from 'node:events';
import type { ResultRow } from '@lib/core';
import { observed } from '../observed.js';
import { Batch, type MakeStream } from '../row-stream.js';

/** The parts of mysql2's connection that a stream needs. */
interface Connection extends EventEmitter {
  query(sql: string, values: unknown[]): EventEmitter;
  pause(): void;
  resume(): void;
}

/** The server sends rows as fast as the socket takes them, and waits while nobody reads it. */
export const mysqlStream: MakeStream = (statement, queryRunner) => {
  const batch = new Batch();
  let connection: Connection | undefined;
  let ended: Promise<void> | undefined;
  let onFull = (): void => {};
  let isWanted = true;

  function receive(row: ResultRow): void {
    if (!isWanted) return;
    batch.add(row);
    if (!batch.isFull) return;
    connection?.pause();
    onFull();
  }

  function send(on: Connection): Promise<void> {
    let fail!: (error: Error) => void;
    return new Promise<void>((end, reject) => {
      // A connection that is lost tells its own listeners, and would leave the query waiting.
      on.on('error', (fail = reject));
      const query = on.query(statement.text, statement.values);
      query.on('result', receive).on('error', fail).on('end', end);
    }).finally(() => on.off('error', fail));
  }

  return {
    // The first call of `next` sends the statement.
    open: async () => (connection = (await queryRunner.connect()) as Connection),
    async next() {
      const full = new Promise<void>((resolve) => (onFull = resolve));
      ended ??= observed(queryRunner, statement, () => send(connection!));
      connection?.resume();
      await Promise.race([full, ended]);
      return batch.take();
    },
    async drain() {
      isWanted = false;
      connection?.resume();
      await ended;
    },
  };
};
