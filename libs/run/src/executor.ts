// Gets the rows of a prepared query:
//
//   cache → merge with an identical statement → wait for a turn → choose what to read → send
import { deserialize, serialize } from 'node:v8';
import { isLarge, type Limits, QueryError, type ResultRow, Slices, type Table } from '@lib/core';
import type { Backend, Prepared } from '@lib/sql';
import type { CacheStore } from './cache-store.js';
import type { Deadline } from './deadline.js';
import { ExportTurns } from './export-turns.js';
import { Queue, type Turn } from './queue.js';
import { type CacheDemands, ResultCache } from './result-cache.js';
import { Spool } from './spool.js';
import { statementKey } from './statement-key.js';
import type { Attempt, Connection, Consumer, Copy, Executable, Result, Target } from './target.js';

/** How a statement went, for events and telemetry. Times are in milliseconds. */
export interface RunStats {
  /** When it had been compiled, by `performance.now()`. */
  readonly compiledAt?: number;
  /** For a turn, a manager and a connection. */
  readonly waiting?: number;
  readonly running?: number;
  /** `merged` means that another request's statement gave the rows. */
  readonly source?: 'database' | 'column-store' | 'merged' | 'cache';
  readonly columnStore?: ColumnStoreChoice;
  /** Of a result that the cache may hold. A fresh one has 0. */
  readonly age?: number;
  readonly rewrites?: readonly string[];
  /** The statement that was sent last, or else the one that would be. It is not for spans. */
  readonly sql?: string;
}

export interface CallOptions extends Pick<Turn, 'deadline' | 'caller'> {
  readonly skipCache?: boolean;
  readonly cacheDemands?: CacheDemands;
  /** Asks for the database's plan in the place of the rows. That is never shared. */
  readonly explains?: boolean;
  /** Is told each figure once it is known, since a call that fails is reported too. */
  report(stats: RunStats): void;
}

/**
 * Whether the column store answered, and why not.
 *
 * @example
 * { used: false, reason: 'an index answers it quickly' }
 */
export interface ColumnStoreChoice {
  readonly used: boolean;
  readonly reason?: string;
}

export interface Outcome extends Result {
  /** Absent where the module has no column store. */
  readonly columnStore?: ColumnStoreChoice;
}

export class Executor {
  readonly exports: ExportTurns;
  private readonly queue: Queue;
  private readonly largeResults = new Queue(1, Infinity);
  /** Without it, no request is given another's result. */
  private readonly cache?: ResultCache;

  /** One connection of the pool is left to the application. */
  constructor(
    limits: Limits,
    poolSize = Infinity,
    cache?: { ttl: number; store?: CacheStore },
    private readonly copy?: Copy,
  ) {
    const spare = Math.max(1, (poolSize || Infinity) - 1);
    this.queue = new Queue(Math.min(limits.concurrency, spare), limits.queue);
    this.exports = new ExportTurns(limits, poolSize);
    this.cache = cache && new ResultCache(cache.ttl, cache.store);
  }

  async run(prepared: Prepared, target: Target, call: CallOptions): Promise<Outcome> {
    const { deadline, caller, cacheDemands, explains = false } = call;
    const cache = explains ? undefined : this.cache;
    const expected = this.compile(prepared, target, call);
    const compiledAt = performance.now();
    call.report({ compiledAt });

    // Worked out only if it is needed. Once it is set, others may be given this result.
    let key: string | undefined;
    const mergeKey = () => (key ??= cache && statementKey(expected, target.identity()));
    const cacheKey = cache?.keepsResults && !call.skipCache ? mergeKey() : undefined;
    const slot = cacheKey
      ? await deadline.race(cache!.open(cacheKey, expected, cacheDemands))
      : undefined;
    if (slot?.hit) {
      call.report({ source: 'cache', age: slot.hit.age });
      return { rows: slot.hit.rows, statement: expected };
    }

    let sentAt: number | undefined;
    const read = async (connection: Connection, until: Deadline) => {
      const at = Date.now();
      sentAt = performance.now();
      const attempt = { prepared, statement: expected, connection, deadline: until, explains };
      const outcome = await send(attempt, target, call, this.copy);
      const isPrivate = !!key && (await target.isPrivate(outcome.statement, connection));
      return { ...outcome, at, isPrivate };
    };
    const task = async (until: Deadline) => {
      const outcome = await target.hold(until, (connection) => read(connection, until));
      // A large result keeps its turn until those ahead of it are finished. So a crowd waits in
      // the queue, where it holds no rows.
      if (target.needsTurn) await this.finish(outcome, { caller, deadline: until }, () => {});
      return outcome;
    };
    let outcome;
    try {
      outcome = await this.inTurn(target, { deadline, caller, mergeKey }, task);
      // The statement that this one was merged with has turned out to be for its own caller.
      if (sentAt === undefined && outcome.isPrivate) {
        outcome = await this.inTurn(target, call, task);
      }
    } finally {
      const now = performance.now();
      call.report({ waiting: (sentAt ?? now) - compiledAt, running: sentAt && now - sentAt });
    }
    const { columnStore, statement, at, rows, isPrivate } = outcome;
    const sender = columnStore?.used ? 'column-store' : 'database';
    const source = sentAt === undefined ? 'merged' : sender;
    call.report({ source, columnStore, age: cacheKey ? 0 : undefined, ...statsOf(statement) });

    const keep = () => slot?.keep({ at, rows: isPrivate ? undefined : rows });
    // Whoever has asked for a fresh result must not be given an older one by the next request.
    if (cacheDemands?.maxAge !== undefined) await keep();
    else if (source !== 'merged') void keep();
    return outcome;
  }

  /** Tells the call its statement before anything is waited for, since the time may run out. */
  compile(prepared: Prepared, target: Target, call: CallOptions): Executable {
    const statement = compile(prepared, target, target.backend);
    call.report(statsOf(statement));
    return statement;
  }

  /** No result that has read one of these tables is given again, on any instance. */
  async clearCache(tables: readonly Table[]): Promise<void> {
    await this.cache?.clear(tables);
  }

  /**
   * Has `work` make an answer of a result. Large results are finished one at a time: several at
   * once would be no faster, and would take several times the memory.
   */
  async finish<T>({ rows }: Outcome, turn: Turn, work: () => T | Promise<T>): Promise<T> {
    return isLarge(rows) ? this.largeResults.run(turn, async () => work()) : work();
  }

  /** Holds a turn and a connection for `work`, which may send several statements. */
  hold<Held extends Connection, T>(
    target: Target<Held>,
    turn: Turn,
    work: (connection: Held) => Promise<T>,
  ): Promise<T> {
    return this.inTurn(target, turn, (until) => target.hold(until, work));
  }

  /**
   * Gives the rows in batches. A stream holds its connection for long, so its turn is one of
   * `exports`. Where the connection cannot wait for the consumer, all rows are set aside first.
   */
  async stream(
    prepared: Prepared,
    target: Target,
    call: CallOptions & { readonly consumerMayQuery: boolean },
    consume: Consumer,
  ): Promise<void> {
    const { deadline } = call;
    let spool = new Spool();
    let hasGivenRows = false;
    const give: Consumer = (rows) => ((hasGivenRows = true), consume(rows));
    const keep: Consumer = (rows) => Promise.resolve(spool.write(serialize(rows)));
    try {
      await target.hold(deadline, async (connection) => {
        // A `runIn` that tries again after a failure must not make rows come twice.
        if (hasGivenRows) throw new QueryError('unavailable', 'The export broke off. Try again.');
        spool.close();
        spool = new Spool();
        const statement = compile(prepared, target, connection.backend);
        call.report(statsOf(statement));
        try {
          await connection.stream(
            statement,
            connection.canWait(call.consumerMayQuery) ? give : keep,
          );
        } catch (error) {
          target.noteFailure(statement, error);
          throw error;
        }
      });
      call.report({ source: 'database' });
      const slices = new Slices(deadline);
      for (const piece of spool) {
        await deadline.race(consume(deserialize(piece) as ResultRow[]));
        if (slices.isDue) await slices.pause();
      }
    } finally {
      spool.close();
    }
  }

  private inTurn<T>(target: Target, turn: Turn, task: (until: Deadline) => Promise<T>): Promise<T> {
    return target.needsTurn ? this.queue.run(turn, task) : task(turn.deadline);
  }
}

const statsOf = ({ text, rewrites }: Executable): RunStats => ({ sql: text, rewrites });

function compile(prepared: Prepared, target: Target, backend: Backend): Executable {
  const compiled = prepared.compile(backend);
  return { ...compiled, ...target.statementOf(compiled.sql), backend };
}

/**
 * Sends the statement that suits this connection. That is another than was expected if a tenant's
 * tables have other names, or if a rollup turns out to be unusable. The copy is asked first.
 */
async function send(
  expected: Attempt,
  target: Target,
  call: CallOptions,
  copy?: Copy,
): Promise<Outcome> {
  const { prepared, connection, explains } = expected;
  const router = target.routerOn(connection, explains);
  for (let { statement } = expected; ;) {
    const backend = await router.backendFor(statement);
    if (backend !== statement.backend) {
      statement = compile(prepared, target, backend);
      call.report(statsOf(statement));
      continue;
    }
    const attempt = { ...expected, statement };
    const answer = copy && (await copy.answer(attempt));
    if (typeof answer === 'object') return { ...answer, columnStore: { used: true } };
    const sentAt = performance.now();
    try {
      const text = explains ? backend.dialect.explain(statement.text) : statement.text;
      const rows = await connection.query({ ...statement, text });
      return { rows, statement, columnStore: copy && { used: false, reason: answer } };
    } catch (error) {
      if (router.recover(statement, error)) continue;
      target.noteFailure(statement, error);
      throw error;
    } finally {
      copy?.noteDuration(attempt, performance.now() - sentAt);
    }
  }
}
