import { randomUUID } from 'node:crypto';
import { once, type Table } from '@lib/core';
import type { CompiledQuery } from '@lib/sql';
import { type CacheStore, STORE_TIMEOUT, within } from './cache-store.js';

/** Changes with every table, for the statements of which we cannot tell what they read. */
const ANY_TABLE = 'complex-filter:version';

/** By its place, since several entities can share a table. */
const keyOf = ({ location }: Table): string => `${ANY_TABLE}:${location.join('.')}`;

/**
 * Gives each table a random version, in the store, where all instances see it. A result counts only
 * while its tables have the versions that they had before its statement was sent. So clearing needs
 * no list of results and no clock, and it also reaches a statement that is still running.
 */
export class TableVersions {
  private readonly firstOnes = new Map<string, Promise<string>>();

  constructor(private readonly store: CacheStore) {}

  /** One text for all that a statement reads. A view or a fragment can read any table. */
  async of({ tables, isPortable }: CompiledQuery): Promise<string> {
    const isKnown = isPortable && !tables.some(({ isView }) => isView);
    const keys = isKnown ? tables.map(keyOf) : [ANY_TABLE];
    return (await Promise.all(keys.map((key) => this.read(key)))).join();
  }

  async change(tables: readonly Table[]): Promise<void> {
    const keys = new Set([...tables.map(keyOf), ANY_TABLE]);
    await Promise.all([...keys].map((key) => this.renew(key)));
  }

  /** A store can lose a version. Were "none" one too, cleared results would then count again. */
  private async read(key: string): Promise<string> {
    const version = await this.store.get(key);
    if (typeof version === 'string') return version;
    // Requests that come together share the new one, or each would void the others' results.
    const renew = () =>
      within(STORE_TIMEOUT, this.renew(key)).finally(() => this.firstOnes.delete(key));
    return once(this.firstOnes, key, renew);
  }

  private async renew(key: string): Promise<string> {
    const version = randomUUID();
    // Keyv does not reject by default.
    if ((await this.store.set(key, version)) !== false) return version;
    throw new Error("The cache's store has failed to write.");
  }
}
