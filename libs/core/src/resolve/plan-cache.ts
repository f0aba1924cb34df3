import { cacheKey } from '../parse/cache-key.js';
import type { Dependency, Resolution } from './resolution.js';

const MOST_ENTRIES = 1_000;

/** Each entry's key is the request, followed by what the dependencies before it gave. */
type Entry<T> = { readonly next: Dependency } | { readonly resolved: T } | 'seen';

/**
 * Remembers resolved requests, since a dashboard asks the same things again and again. One is used
 * again only after the same guards have let the new caller in, and the same scopes have given the
 * same trees. It never holds an answer.
 */
export class PlanCache<T> {
  private readonly entries = new Map<string, Entry<T>>();

  async recall(request: unknown, resolution: Resolution, resolve: () => Promise<T>): Promise<T> {
    const start = cacheKey([resolution.root.id, resolution.environment.timezone, request]);
    if (!start) return resolve();

    let key: string | undefined = start;
    let entry = this.entries.get(key);
    while (typeof entry === 'object' && 'next' in entry) {
      key = await extend(key, entry.next, resolution);
      if (!key) return resolve();
      entry = this.entries.get(key);
    }
    if (typeof entry === 'object') return entry.resolved;

    const resolved = await resolve();
    // Most requests that come once never come again.
    if (!entry) this.set(key, 'seen');
    else if (resolution.isRepeatable) await this.keep(start, resolved, resolution);
    return resolved;
  }

  private async keep(start: string, resolved: T, resolution: Resolution): Promise<void> {
    let key: string | undefined = start;
    for (const next of resolution.dependencies.values()) {
      this.set(key, { next });
      key = await extend(key, next, resolution);
      if (!key) return;
    }
    this.set(key, { resolved });
  }

  private set(key: string, entry: Entry<T>): void {
    this.entries.set(key, entry);
    if (this.entries.size <= MOST_ENTRIES) return;
    // The older half goes at once, since finding the oldest after each deletion is slow.
    for (const oldest of [...this.entries.keys()].slice(0, MOST_ENTRIES / 2))
      this.entries.delete(oldest);
  }
}

async function extend(
  key: string,
  dependency: Dependency,
  resolution: Resolution,
): Promise<string | undefined> {
  const outcome = cacheKey(await dependency(resolution));
  return outcome && key + outcome;
}
