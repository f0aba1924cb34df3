/**
 * Where cached results are kept. Any Keyv instance is one.
 *
 * @example
 * const store: CacheStore = new Keyv(new KeyvValkey('redis://localhost:6379'));
 */
export interface CacheStore {
  get(key: string): unknown;
  /** `ttl` is in milliseconds. To tell of a failure, reject or give `false`. */
  set(key: string, value: string, ttl?: number): unknown;
}

/** Milliseconds after which a store that has not answered counts as a miss. */
export const STORE_TIMEOUT = 250;

/** Rejects if the store has not answered after so many milliseconds. */
export async function within<T>(milliseconds: number, asking: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error("The cache's store does not answer.")), milliseconds);
  });
  try {
    return await Promise.race([asking, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** Characters in all the results of the default store. */
const MEMORY = 32_000_000;

/** Drops the results that were used longest ago, once it is full. */
export class MemoryStore implements CacheStore {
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
