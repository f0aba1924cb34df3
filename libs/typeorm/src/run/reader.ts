import type { Limits, ResultRow } from '@lib/core';
import type { Statement } from '@lib/sql';
import type { Offers, RollupRouter } from '../rollups/router.js';
import type { Site, Sites } from '../sites.js';
import type { ResultCache } from './result-cache.js';
import type { Runner, Sending } from './runner.js';
import { statementKey } from './statement-key.js';

/** What became of one request, for events and telemetry. Times are in milliseconds. */
export interface RunStats {
  /** By `performance.now()`. */
  readonly started: number;
  rows: number;
  compiling?: number;
  /** For a turn, a manager and a connection. */
  waiting?: number;
  running?: number;
  /** `merged` means that another request's statement gave the rows. */
  source?: 'database' | 'merged' | 'cache';
  /** Of a result from the cache. */
  age?: number;
  rewrites?: readonly string[];
}

export interface Reading extends Sending {
  /** Whose rows a manager shows. With `false`, nothing is merged or cached. */
  readonly partition?: string | false;
  readonly skipCache?: boolean;
  /** Told how old the result is, if it is one that the cache may hold. */
  readonly noteAge?: (age: number) => void;
  readonly stats?: RunStats;
  /** Checks the rollups first, also where they are known to be sound. */
  readonly looksAnew?: boolean;
}

/** Gets a statement's rows: from the cache, from an identical statement, or from the database. */
export class Reader {
  rollups?: RollupRouter;

  constructor(
    private readonly sites: Sites,
    private readonly runner: Runner,
    private readonly limits: Limits,
    private readonly cache?: ResultCache,
  ) {}

  /** The rows may be shared with other requests, so nobody may change them. */
  async read(
    write: (site: Site, rollups?: Offers) => Statement,
    reading: Reading,
  ): Promise<readonly ResultRow[]> {
    const { manager, deadline, stats = { started: 0, rows: 0 } } = reading;
    const expected = manager ? this.sites.of(manager.connection) : this.sites.own;
    const statement = write(expected, this.rollups?.hoped);
    const asked = performance.now();
    stats.compiling = asked - stats.started;

    const mergeKey = (): string | undefined => this.keyOf(statement, expected, reading);
    const cacheKey = this.cache && !reading.skipCache ? mergeKey() : undefined;
    const cached = cacheKey && (await deadline.race(this.cache!.get(cacheKey)));
    const age = cached ? Math.max(0, Date.now() - cached.at) : 0;
    if (cacheKey) reading.noteAge?.(age);
    if (cached) {
      Object.assign(stats, { source: 'cache', age, rows: cached.rows.length });
      return cached.rows;
    }

    let sent: number | undefined;
    try {
      const rows = await this.runner.hold({ ...reading, mergeKey }, async (connection) => {
        const site = this.sites.of(connection.queryRunner.connection);
        const here =
          site.backend === expected.backend ? statement : write(site, this.rollups?.hoped);
        const at = Date.now();
        sent = performance.now();
        const send = (each: Statement): Promise<ResultRow[]> => connection.query(each, this.limits);
        const result = await (this.rollups?.run(here, {
          connection,
          send,
          looksAnew: reading.looksAnew,
          write: (offers) => write(site, offers),
        }) ?? send(here));
        if (cacheKey) void this.cache?.set(cacheKey, { at, rows: result });
        return result;
      });
      stats.source = sent === undefined ? 'merged' : 'database';
      stats.rows = rows.length;
      return rows;
    } finally {
      stats.waiting = (sent ?? performance.now()) - asked;
      stats.running = sent && performance.now() - sent;
    }
  }

  /**
   * The statement holds the caller's scopes, so on the module's own pool it says which rows it
   * means. On another manager only the partition can say. A caller's own connection is never
   * shared: its transaction may see rows that nobody else does.
   */
  private keyOf(statement: Statement, { dataSource }: Site, reading: Reading): string | undefined {
    const { manager, lender, partition, primary } = reading;
    const isElsewhere = manager ? dataSource !== this.sites.own.dataSource : !!lender;
    if (manager?.queryRunner || partition === false || (isElsewhere && !partition))
      return undefined;
    const place = [dataSource.driver.database, isElsewhere, partition, !!primary];
    return statementKey(statement, place);
  }
}
