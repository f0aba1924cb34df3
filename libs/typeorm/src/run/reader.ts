import type { Limits, ResultRow } from '@lib/core';
import type { Statement } from '@lib/sql';
import type { Offers, RollupRouter } from '../rollups/router.js';
import type { Site, Sites } from '../sites.js';
import type { Connection } from './connection.js';
import type { ResultCache } from './result-cache.js';
import type { Runner } from './runner.js';
import { type Shareable, Sharing } from './sharing.js';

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

export interface Reading extends Shareable {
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
  private readonly sharing: Sharing;
  private readonly privateResults = new WeakSet<object>();

  constructor(
    private readonly sites: Sites,
    private readonly runner: Runner,
    private readonly limits: Limits,
    private readonly cache?: ResultCache,
  ) {
    this.sharing = new Sharing(sites.own.dataSource);
  }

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

    // Set once another request may be given this one's result.
    let key: string | undefined;
    const mergeKey = (): string | undefined =>
      (key ??= this.cache && this.sharing.keyOf(statement, expected, reading));
    const cacheKey = this.cache?.keepsResults && !reading.skipCache ? mergeKey() : undefined;
    const cached = cacheKey && (await deadline.race(this.cache!.get(cacheKey)));
    const age = cached ? Math.max(0, Date.now() - cached.at) : 0;
    if (cacheKey) reading.noteAge?.(age);
    if (cached) {
      Object.assign(stats, { source: 'cache', age, rows: cached.rows.length });
      return cached.rows;
    }

    let sent: number | undefined;
    const work = async (connection: Connection) => {
      const site = this.sites.of(connection.queryRunner.connection);
      const here = site.backend === expected.backend ? statement : write(site, this.rollups?.hoped);
      const at = Date.now();
      sent = performance.now();
      const send = (each: Statement): Promise<ResultRow[]> => connection.query(each, this.limits);
      const rows = await (this.rollups?.run(here, {
        connection,
        send,
        looksAnew: reading.looksAnew,
        write: (offers) => write(site, offers),
      }) ?? send(here));
      const isPrivate = !!key && (await this.sharing.isPrivate(here, connection, reading));
      if (isPrivate) this.privateResults.add(rows);
      else if (cacheKey) void this.cache?.set(cacheKey, { at, rows });
      return rows;
    };
    try {
      let rows = await this.runner.hold({ ...reading, mergeKey }, work);
      // The statement that this one was merged with has turned out to be for its own caller.
      if (sent === undefined && this.privateResults.has(rows)) {
        rows = await this.runner.hold(reading, work);
      }
      stats.source = sent === undefined ? 'merged' : 'database';
      stats.rows = rows.length;
      return rows;
    } finally {
      stats.waiting = (sent ?? performance.now()) - asked;
      stats.running = sent && performance.now() - sent;
    }
  }
}
