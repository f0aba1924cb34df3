import { deserialize, serialize } from 'node:v8';
import { isLarge, limitExceeded, type Limits, type ResultRow, Slices } from '@lib/core';
import { Batch, BATCH_BYTES, type StreamedStatement } from '../drivers/row-stream.js';
import type { Connection } from './connection.js';
import type { Deadline } from './deadline.js';
import { translate } from './failures.js';
import type { Spool } from './spool.js';

/** Is given a batch of rows, and settles when it wants the next. */
export type Consumer = (rows: readonly ResultRow[]) => Promise<unknown>;

/** Only a row that is too long for any answer takes a batch past this, at four bytes a letter. */
const longestBatch = ({ answerBytes }: Limits): number => answerBytes + 4 * BATCH_BYTES;

/**
 * Reads one statement's rows as fast as `consume` takes them. If that fails, or the connection's
 * deadline passes, the statement is stopped in the database.
 */
export async function streamRows(
  connection: Connection,
  statement: StreamedStatement,
  limits: Limits,
  consume: Consumer,
): Promise<void> {
  const { driver, deadline, queryRunner, isBorrowed } = connection;
  const stream = driver.stream!(statement, queryRunner);
  const longest = longestBatch(limits);
  const fetch = (): Promise<ResultRow[]> =>
    connection.metered(() => stream.next(), longest, limits);
  let ahead: Promise<ResultRow[]> | undefined;
  let hasEnded = false;
  try {
    await connection.attempt(() => stream.open());
    for (let rows = await fetch(); rows.length; rows = await (ahead ?? fetch())) {
      // The database makes the next batch while this one is written, unless one is much to hold.
      // The caller's own connection is left alone meanwhile, since the caller may use it.
      ahead = isBorrowed || isLarge(rows) ? undefined : fetch();
      ahead?.catch(() => {});
      await deadline.race(consume(rows));
    }
    hasEnded = true;
  } catch (error) {
    throw translate(error, driver);
  } finally {
    await ahead?.catch(() => {});
    if (!hasEnded && stream.drain) await connection.stop(stream.drain());
    // A connection that may still be in our transaction must not go back to the pool.
    await stream.close?.().catch(() => isBorrowed || connection.discard());
  }
}

/** Reads all of a statement's rows into `spool`, after which the connection is free. */
export async function spoolRows(
  connection: Connection,
  statement: StreamedStatement,
  limits: Limits,
  spool: Spool,
): Promise<void> {
  const keep = (rows: readonly ResultRow[]): void => {
    connection.deadline.check();
    if (rows.length) spool.write(serialize(rows));
  };
  if (connection.driver.stream) {
    return streamRows(connection, statement, limits, (rows) => Promise.resolve(keep(rows)));
  }
  await connection.scan(statement, (rows) => {
    const batch = new Batch();
    for (const row of rows) {
      batch.add(row);
      if (batch.size > longestBatch(limits)) throw limitExceeded(limits, 'answerBytes');
      if (batch.isFull) keep(batch.take());
    }
    keep(batch.take());
  });
}

/** Hands over what `spoolRows` has kept. */
export async function replayRows(spool: Spool, deadline: Deadline, consume: Consumer) {
  const slices = new Slices(deadline);
  for (const piece of spool) {
    await deadline.race(consume(deserialize(piece) as ResultRow[]));
    if (slices.isDue) await slices.pause();
  }
}
