import type { ResultRow } from '@lib/core';
import type { Statement } from '@lib/sql';
import type { QueryRunner } from 'typeorm';

/** Rows in one batch of a stream: enough to make round trips cheap, and few enough to hold. */
export const BATCH_ROWS = 1_000;
/** A batch of wide rows ends with the row that takes it past this size. */
export const BATCH_BYTES = 2_000_000;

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

export interface StreamedStatement extends Statement {
  /** The names of its columns, which are all texts. */
  readonly cells: readonly string[];
}

export type MakeStream = (statement: StreamedStatement, queryRunner: QueryRunner) => RowStream;

/**
 * Runs a statement on a database inside this process, and makes each row when it is asked for. The
 * application shares that connection, so the rows must all be taken in one tick.
 */
export type Scan = (statement: Statement) => Iterable<ResultRow>;

/** The characters in a row's cells, which stand for its bytes. */
export function sizeOf(row: ResultRow): number {
  let size = 0;
  for (const name in row) size += row[name]?.length ?? 0;
  return size;
}

/** Gathers rows that arrive one by one. */
export class Batch {
  size = 0;
  private rows: ResultRow[] = [];

  get isFull(): boolean {
    return this.rows.length >= BATCH_ROWS || this.size >= BATCH_BYTES;
  }

  add(row: ResultRow): void {
    this.rows.push(row);
    this.size += sizeOf(row);
  }

  /** Gives the rows, and starts anew. */
  take(): ResultRow[] {
    const { rows } = this;
    this.rows = [];
    this.size = 0;
    return rows;
  }
}
