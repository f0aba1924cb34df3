import type { Limits } from '@lib/core';
import type { DataSource, EntityManager, QueryRunner } from 'typeorm';
import type { Driver } from '../drivers/driver.js';
import { Connection } from './connection.js';
import type { Deadline } from './deadline.js';
import { type Lender, lenderError, watchConnecting } from './lender.js';
import { type Claim, Queue } from './queue.js';

/** Where a request's statements run, and for whom. */
export interface Sending extends Claim {
  /** Reads from the primary where the data source has replicas. */
  readonly primary?: boolean;
  /** The caller's own manager, which may belong to a transaction or to another data source. */
  readonly manager?: EntityManager;
  /** Gives the manager if the caller has none. It is asked once the request has its turn. */
  readonly lender?: Lender;
  /** For work that has a limit of its own on how many run at a time, such as an export. */
  readonly skipQueue?: boolean;
  /** The turn lasts until this settles, though the connection has been given back. */
  keepTurn?(result: unknown, deadline: Deadline): Promise<unknown> | undefined;
}

export type Work<T> = (connection: Connection) => Promise<T>;

/** Hands out connections: a few at a time from the pool, and a caller's own one at a time. */
export class Runner {
  private readonly queue: Queue;
  /** A cancel request must find the right statement, so requests take turns on a connection. */
  private readonly borrowed = new WeakMap<QueryRunner, Queue>();
  private readonly held = new Set<Promise<unknown>>();

  constructor(
    private readonly dataSource: DataSource,
    private readonly driverOf: (dataSource: DataSource) => Driver,
    limits: Limits,
  ) {
    const spare = Math.max(1, (driverOf(dataSource).poolSize || Infinity) - 1);
    this.queue = new Queue(Math.min(limits.concurrency, spare), limits.queue);
  }

  /** Waits for a turn and a connection, and holds both until `work` has ended. */
  hold<T>(sending: Sending, work: Work<T>): Promise<T> {
    const { manager, lender, deadline } = sending;
    // The caller's connection takes nothing from the pool, so it needs no turn.
    if (manager?.queryRunner) return this.on(manager, sending, deadline, work);
    const task = async (until: Deadline): Promise<T> => {
      const result = await (lender && !manager
        ? this.onLent(lender, sending, until, work)
        : this.on(manager ?? this.dataSource.manager, sending, until, work));
      await sending.keepTurn?.(result, until);
      return result;
    };
    return sending.skipQueue ? task(deadline) : this.queue.run(sending, task);
  }

  /** Settles when every connection that is held now has been given back. */
  async drained(): Promise<void> {
    await Promise.allSettled(this.held);
  }

  /** The application may be slow to give a manager. Once it has, it is left to clean up. */
  private async onLent<T>(lender: Lender, sending: Sending, deadline: Deadline, work: Work<T>) {
    let result: Promise<T> | undefined;
    let wasConnected = false;
    watchConnecting(this.dataSource);
    const lent = lender((manager) => {
      const { isReleased = true, isTransactionActive = false } = manager.queryRunner ?? {};
      wasConnected = !isReleased || isTransactionActive;
      return (result = this.on(manager, sending, deadline, work));
    });
    try {
      await deadline.race(lent);
    } catch (error) {
      if (result) await Promise.allSettled([lent]);
      throw lenderError(error, this.driverOf(this.dataSource), wasConnected);
    }
    if (!result) throw new Error('runIn must call run(manager), and wait for it.');
    return result;
  }

  private async on<T>(manager: EntityManager, sending: Sending, deadline: Deadline, work: Work<T>) {
    deadline.check();
    const holding = manager.queryRunner
      ? this.onBorrowed(manager.queryRunner, deadline, work)
      : this.onPool(manager.connection, sending, deadline, work);
    this.held.add(holding);
    try {
      return await holding;
    } finally {
      this.held.delete(holding);
    }
  }

  private onBorrowed<T>(queryRunner: QueryRunner, deadline: Deadline, work: Work<T>): Promise<T> {
    const driver = this.driverOf(queryRunner.connection);
    const queue = this.borrowed.get(queryRunner) ?? new Queue(1, Infinity);
    this.borrowed.set(queryRunner, queue);
    return queue.run({ deadline }, async () =>
      work(await Connection.open(queryRunner, driver, deadline, true)),
    );
  }

  private async onPool<T>(pool: DataSource, sending: Sending, deadline: Deadline, work: Work<T>) {
    const driver = this.driverOf(pool);
    const queryRunner = pool.createQueryRunner(
      sending.primary ? 'master' : pool.defaultReplicationModeForReads(),
    );
    const connection = await Connection.open(queryRunner, driver, deadline, false);
    try {
      return await work(connection);
    } finally {
      await queryRunner.release();
    }
  }
}
