import { createHash } from 'node:crypto';
import { isLarge, type ResultRow, type Table } from '@lib/core';
import type { CompiledQuery } from '@lib/sql';
import { type CacheStore, MemoryStore, STORE_TIMEOUT, within } from './cache-store.js';
import { TableVersions } from './table-versions.js';

/** What a client asks of the cache. */
export interface CacheDemands {
  /** Milliseconds that a kept result must be younger than. One that is not is replaced. */
  readonly maxAge?: number;
  /** Set if this call's result must not be kept. */
  readonly noStore?: boolean;
}

export interface Reading {
  /** When the statement was sent, in milliseconds since 1970. */
  readonly at: number;
  /** Absent if they may not be kept. Such a reading still outdates an earlier one. */
  readonly rows?: readonly ResultRow[];
}

interface Entry extends Reading {
  /** Those of its tables, before the statement was sent. */
  readonly versions: string;
}

/** One statement's place in the cache. */
export interface Slot {
  readonly hit?: { readonly rows: readonly ResultRow[]; readonly age: number };
  /** Takes a reading that began after the slot was opened. Never rejects. */
  keep(reading: Reading): Promise<void>;
}

/** Clearing cannot make do with a miss, so it waits longer. */
const CLEARING_TIMEOUT = 5_000;

/**
 * Keeps the results of statements for a while. It holds the cells as the database wrote them, so
 * every value stays exact, and each caller's answer is presented from them afresh.
 */
export class ResultCache {
  private readonly versions: TableVersions;

  constructor(
    private readonly ttl: number,
    private readonly store: CacheStore = new MemoryStore(),
  ) {
    this.versions = new TableVersions(store);
  }

  /** With a `ttl` of 0, requests only merge. */
  get keepsResults(): boolean {
    return this.ttl > 0;
  }

  /** `identity` is the statement's key. Gives nothing if the store fails or is slow. */
  async open(
    identity: string,
    statement: CompiledQuery,
    { maxAge, noStore }: CacheDemands = {},
  ): Promise<Slot | undefined> {
    const key = keyOf(identity);
    const found = await tolerated(Promise.all([this.read(key), this.versions.of(statement)]));
    if (!found) return undefined;
    const [entry, versions] = found;
    const keep = async ({ at, rows }: Reading): Promise<void> => {
      // Reading a large result back would hold up the event loop.
      const kept = rows && !noStore && !isLarge(rows) ? rows : undefined;
      if (kept || maxAge !== undefined)
        await tolerated(this.write(key, { at, versions, rows: kept }));
    };
    if (entry?.versions !== versions || !Array.isArray(entry.rows)) return { keep };
    const age = Math.max(0, Date.now() - entry.at);
    const isFresh = age < Math.min(this.ttl, maxAge ?? Infinity);
    return isFresh ? { keep, hit: { rows: entry.rows, age } } : { keep };
  }

  /** Rejects if the store fails, since the results may then still be given. */
  async clear(tables: readonly Table[]): Promise<void> {
    if (this.keepsResults) await within(CLEARING_TIMEOUT, this.versions.change(tables));
  }

  /** Gives nothing if the store holds something else. */
  private async read(key: string): Promise<Entry | undefined> {
    const text = await this.store.get(key);
    try {
      return JSON.parse(text as string) as Entry;
    } catch {
      return undefined;
    }
  }

  /** Statements do not end in the order in which they began, and the later reading must stay. */
  private async write(key: string, entry: Entry): Promise<void> {
    const other = await this.read(key);
    if (other?.versions === entry.versions && other.at > entry.at) return;
    const timeLeft = entry.at + this.ttl - Date.now();
    if (timeLeft > 0) await this.store.set(key, JSON.stringify(entry), timeLeft);
  }
}

/** A miss is all that a failing store may cost. */
const tolerated = <T>(asking: Promise<T>): Promise<T | undefined> =>
  within(STORE_TIMEOUT, asking).catch(() => undefined);

/** A statement holds clients' values, which a list of the store's keys should not show. */
const keyOf = (statement: string): string =>
  `complex-filter:${createHash('sha256').update(statement).digest('base64url')}`;
