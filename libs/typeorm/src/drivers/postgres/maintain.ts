import type { ResultRow } from '@lib/core';
import { QueryFailedError } from 'typeorm';

interface Client {
  query(config: { text: string; query_timeout: number }): Promise<{ rows: ResultRow[] }[]>;
}

/** A build or a comparison takes as long as the table is large, whatever requests are allowed. */
const SETTINGS =
  'SET TRANSACTION ISOLATION LEVEL READ COMMITTED; ' +
  "SET LOCAL statement_timeout = 0; SET LOCAL lock_timeout = '5s'";

/** For pg's own time-out, 0 would mean that of the pool. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** It goes past TypeORM's query log, which the folds would fill. */
export async function maintain(client: Client, statement: string): Promise<ResultRow[]> {
  try {
    const text = `${SETTINGS}; ${statement}`;
    const results = await client.query({ text, query_timeout: LONGEST_TIMER });
    return results[results.length - 1].rows;
  } catch (error) {
    throw new QueryFailedError(statement, undefined, error as Error);
  }
}
