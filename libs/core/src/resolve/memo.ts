import { spell } from '../parse/spelling.js';
import type { Dependency, Session } from './session.js';

const MOST_ENTRIES = 1_000;

/** Each entry's key is the request, followed by what the dependencies before it gave. */
type Entry<T> = { readonly next: Dependency } | { readonly resolved: T } | 'seen';

/**
 * Remembers resolved requests, since a dashboard asks the same things again and again. One is used again only after the
 * same guards have let the new caller in, and the same scopes have given the same trees. It never holds an answer.
 */
export class Memo<T> {
  private readonly entries = new Map<string, Entry<T>>();

  async recall(request: unknown, session: Session, resolve: () => Promise<T>): Promise<T> {
    const start = spell([session.root.id, request]);
    if (!start) return resolve();

    let key: string | undefined = start;
    let entry = this.entries.get(key);
    while (typeof entry === 'object' && 'next' in entry) {
      key = await extend(key, entry.next, session);
      if (!key) return resolve();
      entry = this.entries.get(key);
    }
    if (typeof entry === 'object') return entry.resolved;

    const resolved = await resolve();
    // Most requests that come once never come again.
    if (!entry) this.set(key, 'seen');
    else if (session.isRepeatable) await this.keep(start, resolved, session);
    return resolved;
  }

  private async keep(start: string, resolved: T, session: Session): Promise<void> {
    let key: string | undefined = start;
    for (const next of session.dependencies.values()) {
      this.set(key, { next });
      key = await extend(key, next, session);
      if (!key) return;
    }
    this.set(key, { resolved });
  }

  private set(key: string, entry: Entry<T>): void {
    this.entries.set(key, entry);
    if (this.entries.size <= MOST_ENTRIES) return;
    // The older half goes at once, since finding the oldest after each deletion is slow.
    for (const oldest of [...this.entries.keys()].slice(0, MOST_ENTRIES / 2)) this.entries.delete(oldest);
  }
}

async function extend(key: string, dependency: Dependency, session: Session): Promise<string | undefined> {
  const outcome = spell(await dependency(session));
  return outcome && key + outcome;
}
