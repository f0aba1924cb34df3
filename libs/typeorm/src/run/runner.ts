import { type Limits, QueryError, type ResultRow } from '@lib/core';
import type { Statement } from '@lib/sql';
import type { DataSource, QueryRunner } from 'typeorm';
import type { Driver } from '../drivers/driver.js';
import { Deadline } from './deadline.js';
import { failure, translate } from './failures.js';
import { Semaphore } from './semaphore.js';
import { stop } from './stop.js';

interface Sending {
  readonly signal?: AbortSignal;
  readonly primary?: boolean;
  /** The caller's own connection. */
  readonly queryRunner?: QueryRunner;
}

const SAVEPOINT = 'SAVEPOINT complex_filter';

/** Sends statements, a few at a time, and stops those that nobody waits for any more. */
export class Runner {
  private readonly semaphore: Semaphore;
  /** A caller's connection takes nothing from the pool, but a cancel request must find the right statement on it. */
  private readonly callersSemaphores = new WeakMap<QueryRunner, Semaphore>();

  constructor(
    private readonly dataSource: DataSource,
    private readonly driver: Driver,
    private readonly limits: Limits,
  ) {
    const spare = Math.max(1, (driver.poolSize || Infinity) - 1);
    this.semaphore = new Semaphore(Math.min(limits.concurrency, spare), limits.queue);
  }

  async run(statement: Statement, { signal, primary, queryRunner }: Sending): Promise<ResultRow[]> {
    const deadline = new Deadline(this.limits.timeout, signal);
    try {
      return await (queryRunner
        ? this.semaphoreOf(queryRunner).run(
            () => this.onCallers(queryRunner, statement, deadline),
            deadline,
          )
        : this.semaphore.run(() => this.onPool(primary, statement, deadline), deadline));
    } finally {
      deadline.clear();
    }
  }

  private semaphoreOf(queryRunner: QueryRunner): Semaphore {
    const semaphore = this.callersSemaphores.get(queryRunner) ?? new Semaphore(1, Infinity);
    this.callersSemaphores.set(queryRunner, semaphore);
    return semaphore;
  }

  private async onPool(
    primary: boolean | undefined,
    { text, values }: Statement,
    deadline: Deadline,
  ) {
    const { dataSource, driver } = this;
    const queryRunner = dataSource.createQueryRunner(
      primary ? 'master' : dataSource.defaultReplicationModeForReads(),
    );
    const connecting: Promise<unknown> = queryRunner.connect();
    const connection = await connected(connecting, deadline).catch((error: unknown) => {
      connecting.then(() => queryRunner.release()).catch(() => {});
      throw error;
    });
    const rows = queryRunner.query(text, values) as Promise<ResultRow[]>;
    try {
      return await deadline.race(rows);
    } catch (cause) {
      const error = translate(cause, driver);
      const isStopping = cause === deadline.reason;
      if (isStopping && driver.canceller) await stop(rows, connection, driver.canceller);
      // Whatever is still on its way to this connection must not meet the pool's next user.
      if (isStopping || (error as QueryError).code === 'unavailable')
        driver.canceller?.discard(connection);
      throw error;
    } finally {
      await queryRunner.release();
    }
  }

  private async onCallers(
    queryRunner: QueryRunner,
    { text, values }: Statement,
    deadline: Deadline,
  ) {
    const { canceller, needsSavepoint } = this.driver;
    const connection = await connected(queryRunner.connect(), deadline);
    // Both are sent in one tick. A write of the caller's between them would be undone by going back to the savepoint.
    const savepoint =
      needsSavepoint && queryRunner.isTransactionActive ? queryRunner.query(SAVEPOINT) : undefined;
    const rows = Promise.all([queryRunner.query(text, values) as Promise<ResultRow[]>, savepoint]);
    try {
      const [result] = await deadline.race(rows);
      if (savepoint) await queryRunner.query(`RELEASE ${SAVEPOINT}`);
      return result;
    } catch (cause) {
      const isSaved = await savepoint?.then(
        () => true,
        () => false,
      );
      if (cause === deadline.reason && canceller && !(await stop(rows, connection, canceller))) {
        canceller.discard(connection);
      } else if (isSaved) {
        await queryRunner.query(`ROLLBACK TO ${SAVEPOINT}; RELEASE ${SAVEPOINT}`).catch(() => {});
      }
      throw translate(cause, this.driver);
    }
  }
}

/** Running out of time here means that the pool or the server has no connection to give, unless the queue took the time. */
function connected(connecting: Promise<unknown>, deadline: Deadline): Promise<unknown> {
  const hasQueuedLong = deadline.isHalfSpent;
  return deadline.race(connecting).catch((error: unknown) => {
    const stands = error instanceof QueryError && (error.code === 'cancelled' || hasQueuedLong);
    throw stands ? error : failure('unavailable', error);
  });
}
