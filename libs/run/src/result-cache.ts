import { createHash } from 'node:crypto';
import { isLarge, type ResultRow } from '@lib/core';

/**
 * Where cached results are kept. Any Keyv instance is one.
 *
 * @example
 * const store: CacheStore = new Keyv(new KeyvValkey('redis://localhost:6379'));
 */
export interface CacheStore {
  get(key: string): unknown;
  /** `ttl` is in milliseconds. */
  set(key: string, value: string, ttl?: number): unknown;
}

export interface CachedResult {
  /** When the statement was sent, in milliseconds since 1970. */
  readonly at: number;
  readonly rows: readonly ResultRow[];
}

/** Milliseconds after which a store that has not answered counts as a miss. */
const STORE_TIMEOUT = 250;
/** Characters in all the results of the default store. */
const MEMORY = 32_000_000;

/**
 * Keeps the results of statements for a while. It holds the cells as the database wrote them, so
 * every value stays exact, and each caller's answer is presented from them afresh.
 */
export class ResultCache {
  constructor(
    private readonly ttl: number,
    private readonly store: CacheStore = new MemoryStore(),
  ) {}

  /** With a `ttl` of 0, requests only merge. */
  get keepsResults(): boolean {
    return this.ttl > 0;
  }

  /** A store that fails, is slow or holds something else gives a miss. */
  async get(statement: string): Promise<CachedResult | undefined> {
    let timer: NodeJS.Timeout | undefined;
    try {
      const late = new Promise((resolve) => (timer = setTimeout(resolve, STORE_TIMEOUT)));
      const text = await Promise.race([this.store.get(keyOf(statement)), late]);
      const entry = typeof text === 'string' ? (JSON.parse(text) as CachedResult) : undefined;
      return entry && Array.isArray(entry.rows) && this.timeLeft(entry) > 0 ? entry : undefined;
    } catch {
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Never rejects. A large result is left out: reading it back would hold up the event loop. */
  async set(statement: string, result: CachedResult): Promise<void> {
    const timeLeft = this.timeLeft(result);
    if (timeLeft <= 0 || isLarge(result.rows)) return;
    try {
      await this.store.set(keyOf(statement), JSON.stringify(result), timeLeft);
    } catch {
      // The next request has a miss, which is all that a failing store may cost.
    }
  }

  private timeLeft({ at }: CachedResult): number {
    return at + this.ttl - Date.now();
  }
}

/** A statement holds clients' values, which a list of the store's keys should not show. */
const keyOf = (statement: string): string =>
  `complex-filter:${createHash('sha256').update(statement).digest('base64url')}`;

/** Drops the results that were used longest ago, once it is full. */
class MemoryStore implements CacheStore {
  private readonly entries = new Map<string, string>();
  private size = 0;

  get(key: string): string | undefined {
    const value = this.entries.get(key);
    if (value !== undefined) this.set(key, value);
    return value;
  }

  set(key: string, value: string): void {
    this.delete(key);
    this.entries.set(key, value);
    this.size += key.length + value.length;
    for (const oldest of this.entries.keys()) {
      if (this.size <= MEMORY) break;
      this.delete(oldest);
    }
  }

  private delete(key: string): void {
    const value = this.entries.get(key);
    if (value !== undefined) this.size -= key.length + value.length;
    this.entries.delete(key);
  }
}
