import { once, QueryError } from '@lib/core';
import { type Connection, type ConnectionSource, Deadline, type Pool } from '@lib/run';
import { postgresText } from '@lib/sql';
import { causeOf, fold, isLockTimeout, listInstalled, type Place, type Send } from './commands.js';
import { BUSY } from './problems.js';
import type { Installed } from './remove.js';

/** However slow folding is, it takes at most this share of one connection's time. */
const BUSY_SHARE = 0.1;
/** A schema with nothing to fold is left alone for up to this many rounds, so its pool can idle. */
const LONGEST_REST = 32;
/** Milliseconds for which one unreachable database may hold up the others. */
const LOOK_TIMEOUT = 10_000;

/** Each attempt at an install holds up writers for moments, so they grow rare. In milliseconds. */
const LONGEST_RETRY = 300_000;

const SHUTTING_DOWN = 'The application is shutting down';

/** What one kind of capture adds to the rounds. */
export interface Chores {
  /** What its prefixes begin with. */
  readonly stem: string;
  beforeRound(): Promise<void>;
  found(capture: Installed, pool: Pool): void;
  failed(where: string, error: unknown): void;
}

/** The tables of one schema on one pool that may have captures. */
interface Watch {
  readonly place: Place;
  readonly tables: Set<string>;
  /** The rounds that it was last left alone for, and those that are still to go. */
  rest: number;
  restLeft: number;
}

/**
 * Runs the work on captures so that a shutdown can cancel it, and folds their logs in the
 * background wherever one was seen. Every instance of an application does so. One that finds
 * another's fold under way passes.
 */
export class Upkeep {
  private readonly watches = new Map<Pool, Map<string, Watch>>();
  private readonly running = new Map<Deadline, Promise<unknown>>();
  private readonly timers = new Set<NodeJS.Timeout>();
  /** What is to be installed again, on each pool. */
  private readonly retries = new WeakMap<Pool, Map<object, symbol>>();
  isStopped = false;

  constructor(
    private readonly chores: Chores,
    /** Milliseconds between two rounds. Absent if nothing is to be done in the background. */
    readonly interval?: number,
  ) {}

  get isWatching(): boolean {
    return this.watches.size > 0;
  }

  private get worksInBackground(): boolean {
    return this.interval !== undefined && !this.isStopped;
  }

  start(): void {
    this.later(this.interval ?? 0, () => this.round());
  }

  /** Cancels what is running, and settles once it has stopped. */
  async stop(): Promise<void> {
    this.isStopped = true;
    this.timers.forEach(clearTimeout);
    const reason = new QueryError('cancelled', `${SHUTTING_DOWN}.`);
    for (const deadline of this.running.keys()) deadline.pass(reason);
    await Promise.allSettled(this.running.values());
  }

  /** Has `work`, which must not fail, done in the background. Not if that has been stopped. */
  later(milliseconds: number, work: () => Promise<void>): void {
    if (!this.worksInBackground) return;
    const timer = setTimeout(() => (this.timers.delete(timer), void work()), milliseconds);
    this.timers.add(timer.unref());
  }

  /** Holds a connection for `work`. On a pool's, each statement is a transaction of its own. */
  async on<T>(
    source: ConnectionSource,
    work: (send: Send, connection: Connection) => Promise<T>,
    timeout = Infinity,
  ): Promise<T> {
    const deadline = new Deadline(timeout);
    const done = source.hold(deadline, (connection) =>
      work((text) => connection.maintain(text), connection),
    );
    this.running.set(deadline, done);
    try {
      return await done;
    } finally {
      deadline.clear();
      this.running.delete(deadline);
    }
  }

  /**
   * Runs an install, which gives what is wrong afterwards. This never fails: it gives why, and
   * tells `failed`. A backup or a long report must not cost a release its capture until the next
   * start, so where a lock was in the way, it is tried again in the background.
   */
  async insist(
    subject: object,
    source: ConnectionSource,
    install: (send: Send, connection: Connection) => Promise<string | undefined>,
    failed: (problem: string) => void,
    pause = this.interval,
  ): Promise<string | undefined> {
    // Nothing would cancel a build that began now, and the shutdown would wait for it.
    if (this.isStopped) return SHUTTING_DOWN;
    let held: Connection | undefined;
    try {
      return await this.on(source, (send, connection) => install(send, (held = connection)));
    } catch (error) {
      const isBusy = isLockTimeout(error);
      if (isBusy && pause && held && !held.isBorrowed) {
        const [{ pool }, attempt] = [held, Symbol()];
        const waiting = once(this.retries, pool, () => new Map<object, symbol>());
        waiting.set(subject, attempt);
        this.later(pause, async () => {
          if (waiting.get(subject) !== attempt || !pool.isOpen) return;
          await this.insist(subject, pool, install, failed, Math.min(pause * 2, LONGEST_RETRY));
        });
      }
      const problem = isBusy ? BUSY : causeOf(error).message.replace(/\.$/, '');
      failed(problem);
      return problem;
    }
  }

  /** Gives up the attempts that `insist` has planned. */
  desist(subject: object, pool: Pool): void {
    this.retries.get(pool)?.delete(subject);
  }

  /** Has the next round fold the captures of this table. */
  watch(pool: Pool, place: Place, table: string): void {
    if (!this.worksInBackground) return;
    const schemas = once(this.watches, pool, () => new Map<string, Watch>());
    const tables = schemas.get(place.schema)?.tables ?? new Set();
    schemas.set(place.schema, { place, tables: tables.add(table), rest: 0, restLeft: 0 });
  }

  private async round(): Promise<void> {
    const started = performance.now();
    await this.chores.beforeRound();
    for (const [pool, schemas] of this.watches) {
      for (const [schema, watch] of [...schemas]) {
        if (this.isStopped) return;
        if (!pool.isOpen || watch.restLeft-- > 0) continue;
        const folded = await this.foldAll(pool, watch);
        // A request may have asked for this schema anew in the meantime.
        if (folded === undefined && schemas.get(schema) === watch) schemas.delete(schema);
        watch.restLeft = watch.rest = folded ? 0 : Math.min(watch.rest * 2 || 1, LONGEST_REST);
      }
      if (!pool.isOpen || !schemas.size) this.watches.delete(pool);
    }
    const pause = Math.max(this.interval ?? 0, (performance.now() - started) / BUSY_SHARE);
    this.later(pause, () => this.round());
  }

  /** Gives the number of rows that were folded, or nothing if the tables have no captures. */
  private async foldAll(pool: Pool, { place, tables }: Watch): Promise<number | undefined> {
    const { chores } = this;
    const role = place.role ? `SET LOCAL ROLE ${postgresText.quote(place.role)}; ` : '';
    const attempt = async <T>(what: string, work: (send: Send) => Promise<T>, timeout?: number) => {
      if (this.isStopped) return undefined;
      try {
        return await this.on(pool, (send) => work((text) => send(role + text)), timeout);
      } catch (error) {
        if (!this.isStopped) chores.failed(what, error);
        return undefined;
      }
    };
    const locations = [...tables].map((table) => [place.schema, table]);
    const list = (send: Send) => listInstalled(locations, chores.stem, send);
    const captures = await attempt(place.schema, list, LOOK_TIMEOUT);
    if (captures?.length === 0) return undefined;
    let folded = 0;
    for (const capture of captures ?? []) {
      chores.found(capture, pool);
      const name = capture.fold;
      if (name) folded += (await attempt(name, (send) => fold(name, send, false))) ?? 0;
    }
    return folded;
  }
}
