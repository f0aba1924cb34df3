import type { ResultRow } from '@lib/core';
import type { Statement } from '@lib/sql';
import type { Connection } from './connection.js';
import { translate } from './failures.js';

/** Is given a batch of rows, and settles when it wants the next. */
export type Consumer = (rows: readonly ResultRow[]) => Promise<unknown>;

/**
 * Reads one statement's rows as fast as `consume` takes them. If that fails, or the connection's
 * deadline passes, the statement is stopped in the database.
 */
export async function streamRows(
  connection: Connection,
  statement: Statement,
  consume: Consumer,
): Promise<void> {
  const { driver, deadline, queryRunner, isBorrowed } = connection;
  const stream = driver.stream(statement, queryRunner);
  const fetch = (): Promise<ResultRow[]> => connection.attempt(() => stream.next());
  let ahead: Promise<ResultRow[]> | undefined;
  let hasEnded = false;
  try {
    await connection.attempt(() => stream.open());
    for (let rows = await fetch(); rows.length; rows = await (ahead ?? fetch())) {
      // The database makes the next batch while this one is written. The caller's own connection
      // is left alone meanwhile, since the caller may use it.
      ahead = isBorrowed ? undefined : fetch();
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
