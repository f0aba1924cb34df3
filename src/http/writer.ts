import type { AnswerTable } from '@lib/core';

/** Takes the next piece of a file, and settles when there is room for another. */
export type Emit = (piece: string | Buffer) => Promise<void> | void;

/** Makes a file of a table that comes in batches, no faster than its pieces are taken. */
export interface TableWriter {
  /** `name` is the table's, and the same for all its batches. The first batch may be empty. */
  add(batch: AnswerTable, name: string): Promise<void>;
  /** Settles when the last piece has been taken. */
  end?(): Promise<void>;
  /** Leaves the file unfinished, unless it has ended. No more pieces come. */
  close?(): void;
}
