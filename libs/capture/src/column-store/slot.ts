import type { SourceTable } from './reach.js';
import type { TableCopy } from './table-copy.js';

export const LOADING = 'it is being loaded';

/** Milliseconds before a load that failed is tried again. */
const RETRY = { first: 5_000, longest: 3_600_000 };

/** A table that is to have a copy. */
export class Slot {
  /** Set once it is loaded. */
  copy?: TableCopy;
  /** Why it is not. */
  problem = LOADING;
  /** The columns that it is to hold. A statement that needs another adds it. */
  readonly wanted: Set<string>;
  isWanted: boolean;
  /** The work on it that has not begun yet. */
  queued?: Promise<void>;
  /** By `performance.now()`. */
  lookedAt = -Infinity;
  /** The odd decimals for which no wider type was found. */
  unfit: readonly string[] = [];
  /** Whether this instance trims its log. */
  isWatched = false;
  /** The last problem that the application's log was told of. */
  reported?: string;
  private retry = { at: 0, pause: RETRY.first };

  constructor(readonly source: SourceTable) {
    [this.wanted, this.isWanted] = [new Set(source.open), source.isEager];
  }

  get name(): string {
    return this.source.tables[0].location.join('.');
  }

  /** Whether its copy was loaded with all the columns that are wanted now. */
  get isWhole(): boolean {
    return [...this.wanted].every((name) => this.copy?.asked.includes(name));
  }

  get mayLoad(): boolean {
    return performance.now() >= this.retry.at;
  }

  retryAtOnce(): void {
    this.retry = { at: 0, pause: RETRY.first };
  }

  retryLater(): void {
    const { pause } = this.retry;
    this.retry = { at: performance.now() + pause, pause: Math.min(pause * 4, RETRY.longest) };
  }
}
