import { isLarge, limitExceeded, type Limits, QueryError, type ResultRow } from '@lib/core';
import type * as run from '@lib/run';
import { type Backend, locationIn, type Sql, type Statement } from '@lib/sql';
import { type QueryRunner, QueryRunnerAlreadyReleasedError } from 'typeorm';
import type { Driver } from './drivers/driver.js';
import { driverErrorOf, failure, translate } from './drivers/failures.js';
import { observed } from './drivers/observed.js';
import { Batch, BATCH_BYTES, sizeOf } from './drivers/row-stream.js';
import { stop } from './drivers/stop.js';
import type { Tenant } from './tenants.js';

const SAVEPOINT = 'SAVEPOINT complex_filter';

/** A result is framed otherwise than its answer, so it may be somewhat longer. */
const longestResult = ({ answerBytes }: Limits): number => answerBytes * 1.5 + 1_000_000;

/** Only a row that is too long for any answer takes a batch past this, at four bytes a letter. */
const longestBatch = ({ answerBytes }: Limits): number => answerBytes + 4 * BATCH_BYTES;

/** 2,000 characters compile in a few hundredths of a second. Subqueries inflate the estimates. */
export const isSlowToJit = (sql?: Sql): boolean =>
  !!sql && (sql.hasSubqueries || sql.length > 2000);

/**
 * Node would read two megabytes from a socket at once, which a driver parses for a tenth of a
 * second.
 */
const BYTES_IN_A_TURN = 200_000;

/**
 * A result that is refused goes on arriving until the server has stopped, and some never do. After
 * this many more bytes the connection is closed, even though the caller's transaction ends with it.
 */
const OVERRUN = 100_000_000;

/** A connection that one request holds. What it sends stops when the request's deadline passes. */
export class Connection implements run.Connection {
  readonly backend: Backend;
  private readonly driver: Driver;

  private constructor(
    readonly queryRunner: QueryRunner,
    readonly pool: Tenant,
    private readonly deadline: run.Deadline,
    /** The driver's own object. */
    private readonly native: unknown,
    readonly isBorrowed: boolean,
  ) {
    this.backend = pool.backend;
    this.driver = pool.driver;
  }

  static async open(
    queryRunner: QueryRunner,
    tenant: Tenant,
    deadline: run.Deadline,
    isBorrowed: boolean,
  ): Promise<Connection> {
    // It would take a connection from the pool, and never give it back.
    if (queryRunner.isReleased) throw new QueryRunnerAlreadyReleasedError();
    const hasQueuedLong = deadline.isHalfSpent;
    const connecting: Promise<unknown> = queryRunner.connect();
    try {
      tenant.driver.prepare?.();
      const native = await deadline.race(connecting);
      return new Connection(queryRunner, tenant, deadline, native, isBorrowed);
    } catch (error) {
      if (!isBorrowed) connecting.then(() => queryRunner.release()).catch(() => {});
      // Running out of time here means that there is no connection to be had, unless the time
      // went on something else.
      const stands = error instanceof QueryError && (error.code !== 'timeout' || hasQueuedLong);
      throw stands ? error : failure('unavailable', error);
    }
  }

  /** Sends one of our statements, and stops it if its result is too long for any answer. */
  async query(statement: Statement & { sql?: Sql }): Promise<ResultRow[]> {
    const { limits } = this.backend;
    if (this.driver.scan) return this.scan(statement, (rows) => gather(rows, limits));
    const socket = this.driver.socketOf?.(this.native);
    let inThisTurn = 0;
    const pace = ({ length }: Buffer): void => {
      if ((inThisTurn += length) <= BYTES_IN_A_TURN) return;
      inThisTurn = 0;
      socket?.pause();
      setImmediate(() => socket?.resume());
    };
    socket?.on('data', pace);
    try {
      const send = () => this.queryRunner.query(statement.text, statement.values);
      const avoidsJit = isSlowToJit(statement.sql);
      return await this.metered<ResultRow[]>(send, longestResult(limits), avoidsJit);
    } finally {
      socket?.off('data', pace);
    }
  }

  /** The caller's own connection keeps its settings, and may be in a transaction. */
  maintain(text: string): Promise<ResultRow[]> {
    const { driver, queryRunner, native, isBorrowed } = this;
    return this.attempt<ResultRow[]>(() =>
      isBorrowed || !driver.maintain ? queryRunner.query(text) : driver.maintain(native, text),
    );
  }

  /** Where the application needs this very connection meanwhile, the stream must end first. */
  canWait(consumerMayQuery: boolean): boolean {
    const { stream, poolSize } = this.driver;
    return !!stream && !(consumerMayQuery && (this.isBorrowed || poolSize === 1));
  }

  /** If `consume` fails or the deadline passes, the statement is stopped in the database. */
  async stream(statement: run.Executable, consume: run.Consumer): Promise<void> {
    const { driver, deadline, isBorrowed } = this;
    if (!driver.stream) return this.scan(statement, (rows) => this.inBatches(rows, consume));
    const cells = statement.output.map(({ name }) => name);
    const stream = driver.stream({ ...statement, cells }, this.queryRunner);
    const fetch = (avoidsJit?: boolean) =>
      this.metered(() => stream.next(), longestBatch(this.backend.limits), avoidsJit);
    let ahead: Promise<ResultRow[]> | undefined;
    let hasEnded = false;
    try {
      // The way in which a driver bounds its batches can make any statement look costly.
      await this.attempt(() => stream.open(), true);
      // Citus runs the statement at the first fetch.
      const first = await fetch(this.backend.isDistributed);
      for (let rows = first; rows.length; rows = await (ahead ?? fetch())) {
        // The database makes the next batch while this one is written, unless one is much to hold.
        // The caller's own connection is left alone meanwhile, since the caller may use it.
        ahead = isBorrowed || isLarge(rows) ? undefined : fetch();
        ahead?.catch(() => {});
        await deadline.race(consume(rows));
      }
      hasEnded = true;
    } catch (error) {
      throw translate(error, driver);
    } finally {
      await ahead?.catch(() => {});
      if (!hasEnded && stream.drain) await this.stop(stream.drain());
      // A connection that may still be in our transaction must not go back to the pool.
      await stream.close?.().catch(() => isBorrowed || this.discard());
    }
  }

  /** Whether policies may have chosen a statement's rows. Foreign SQL can read any table. */
  async meetsRowSecurity({ tables, isPortable }: run.Executable): Promise<boolean> {
    const { driver, backend, native } = this;
    const named = isPortable ? tables.map((table) => locationIn(backend, table)) : undefined;
    return !!driver.hasRowSecurity && this.attempt(() => driver.hasRowSecurity!(native, named));
  }

  private inBatches(rows: Iterable<ResultRow>, consume: run.Consumer): void {
    const { limits } = this.backend;
    const batch = new Batch();
    const give = (taken: ResultRow[]): void => {
      this.deadline.check();
      if (taken.length) void consume(taken);
    };
    for (const row of rows) {
      batch.add(row);
      if (batch.size > longestBatch(limits)) throw limitExceeded(limits, 'answerBytes');
      if (batch.isFull) give(batch.take());
    }
    give(batch.take());
  }

  /** Runs one of our statements on a database inside this process. `take` must not wait. */
  private async scan<T>(statement: Statement, take: (rows: Iterable<ResultRow>) => T): Promise<T> {
    const { queryRunner, driver } = this;
    try {
      const send = (): T => take(driver.scan!(statement));
      return await this.attempt(() => observed(queryRunner, statement, send));
    } catch (error) {
      throw translate(error, driver);
    }
  }

  /** Like `attempt`, and stops what `send` sends once more than `longest` bytes have come back. */
  private async metered<T>(send: () => Promise<T>, longest: number, avoidsJit = false): Promise<T> {
    const { limits } = this.backend;
    const socket = this.driver.socketOf?.(this.native);
    const unbearable = longest + (this.isBorrowed ? OVERRUN : longest / 2);
    let bytes = 0;
    let count!: (chunk: Buffer) => void;
    const tooLong = new Promise<never>((_, reject) => {
      count = ({ length }) => {
        if ((bytes += length) > longest) reject(limitExceeded(limits, 'answerBytes'));
        if (bytes > unbearable) socket?.destroy();
      };
    });
    socket?.on('data', count);
    try {
      return await this.attempt(send, avoidsJit, tooLong);
    } catch (error) {
      throw translate(error, this.driver);
    } finally {
      socket?.off('data', count);
    }
  }

  /** Like `watch`, and the caller's transaction outlives a failure of what `send` sends. */
  async attempt<T>(
    send: () => Promise<T>,
    avoidsJit = false,
    interruption?: Promise<never>,
  ): Promise<T> {
    const { queryRunner, driver, native } = this;
    const { isDistributed } = this.backend;
    this.deadline.check();
    const restore = driver.applySettings?.(native, { avoidsJit, isDistributed });
    const stopWatching = isDistributed ? driver.watchForLostRows?.(native) : undefined;
    // Both go out in one tick, or going back to the savepoint could undo a write between them.
    const savepoint =
      driver.needsSavepoint && queryRunner.isTransactionActive
        ? Promise.allSettled([queryRunner.query(SAVEPOINT)])
        : undefined;
    try {
      const result = await this.watch(send(), interruption);
      const loss = stopWatching?.();
      if (loss) throw loss;
      if (savepoint) await queryRunner.query(`RELEASE ${SAVEPOINT}`);
      return result;
    } catch (error) {
      if (savepoint && (await savepoint)[0].status === 'fulfilled') {
        await queryRunner.query(`ROLLBACK TO ${SAVEPOINT}; RELEASE ${SAVEPOINT}`).catch(() => {});
      }
      throw error;
    } finally {
      stopWatching?.();
      restore?.();
    }
  }

  /**
   * Waits for statements that were sent on this connection, and stops them in the database when
   * the deadline passes. A lost connection and a time-out get their codes; other errors stay.
   */
  private async watch<T>(sent: Promise<T>, interruption?: Promise<never>): Promise<T> {
    let isRunning = true;
    const end = (): boolean => (isRunning = false);
    sent.then(end, end);
    try {
      return await this.deadline.race(interruption ? Promise.race([sent, interruption]) : sent);
    } catch (error) {
      if (isRunning) {
        await this.stop(sent);
        throw error;
      }
      if (this.isAbandoned(error)) {
        await this.stop(this.untilIdle());
        throw failure('timeout', driverErrorOf(error));
      }
      // TypeORM releases a connection that is lost between two statements, and tells no more.
      const isLost = !this.isBorrowed && this.queryRunner.isReleased;
      const known = isLost ? failure('unavailable', error) : translate(error, this.driver);
      if (!(known instanceof QueryError)) throw error;
      if (known.code === 'unavailable' && !this.isBorrowed) this.discard();
      throw known.code === 'unavailable' || known.code === 'timeout' ? known : error;
    }
  }

  /** Cancels what is running. `ended` settles when it has stopped. */
  private async stop(ended: Promise<unknown>): Promise<void> {
    const { canceller } = this.driver;
    const hasStopped = canceller && (await stop(ended, this.native, canceller));
    // Whatever is still on its way to this connection must not meet the pool's next user.
    if (!hasStopped || !this.isBorrowed) this.discard();
  }

  /** Closes the connection, so that the pool does not hand it out again. */
  private discard(): void {
    this.driver.canceller?.discard(this.native);
  }

  /** Whether the driver's own time-out ended the waiting, and left the statement running. */
  private isAbandoned(error: unknown): boolean {
    const cause = driverErrorOf(error);
    return !!cause && !!this.driver.hasGivenUp?.(cause);
  }

  /** A connection answers in order, so any reply to this shows that the statement has ended. */
  private async untilIdle(): Promise<void> {
    await this.queryRunner.query('SELECT 1').catch((error: unknown) => {
      return this.isAbandoned(error) ? this.untilIdle() : undefined;
    });
  }
}

function gather(rows: Iterable<ResultRow>, limits: Limits): ResultRow[] {
  let allowance = longestResult(limits);
  return Array.from(rows, (row) => {
    if ((allowance -= sizeOf(row)) < 0) throw limitExceeded(limits, 'answerBytes');
    return row;
  });
}
