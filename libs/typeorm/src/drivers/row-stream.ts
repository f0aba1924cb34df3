import type { ResultRow } from '@lib/core';
import type { Statement } from '@lib/sql';
import type { QueryRunner } from 'typeorm';

/** Rows in one batch of a stream: enough to make round trips cheap, and few enough to hold. */
export const BATCH_ROWS = 1_000;

/** The result of one statement, which stays in the database until it is asked for. */
export interface RowStream {
  /** Sends the statement. Only one call of a stream is under way at a time. */
  open(): Promise<unknown>;
  /** The next rows, and none at the end. */
  next(): Promise<ResultRow[]>;
  /** Set if the statement goes on between calls of `next`. It settles when that has ended. */
  drain?(): Promise<unknown>;
  /** Frees what the database holds for the stream, whether or not it was opened and read. */
  close?(): Promise<unknown>;
}

export type MakeStream = (statement: Statement, queryRunner: QueryRunner) => RowStream;

let streams = 0;

/** A name for a cursor or a table that no other stream of this process has. */
export const streamName = (): string => `cf_stream_${++streams}`;
