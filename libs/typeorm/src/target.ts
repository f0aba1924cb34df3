import { once } from '@lib/core';
import type { Deadline, Executable, Router, Routing, Target } from '@lib/run';
import { Queue } from '@lib/run';
import type { Backend, Sql, Statement } from '@lib/sql';
import type { DataSource, EntityManager, QueryRunner } from 'typeorm';
import type { BrokenSql } from './broken-sql.js';
import { withParametersOf } from './builders/roots.js';
import { Connection } from './connection.js';
import { type RunIn, runWith } from './run-in.js';
import type { RootSource } from './source.js';
import type { Tenant, Tenants, Work } from './tenants.js';

/** What a call says about where its statements run. */
export interface TargetOptions {
  /** The caller's own manager, which may belong to a transaction or to another data source. */
  readonly manager?: EntityManager;
  /** Gives the manager if the caller has none. It is asked once the request has its turn. */
  readonly runIn?: RunIn;
  /** Reads from the primary where the data source has replicas. */
  readonly primary?: boolean;
  /** Names whose rows a connection shows. With `false`, nothing is merged or cached. */
  partition?(): string | false;
  readonly rollups: Routing;
}

/** What a builder or a repository says about it. */
export interface Origin extends Pick<RootSource, 'queryRunner' | 'dataSource' | 'roots'> {
  /** Set if the whole statement is the builder's. Like `roots`, it names that one's tables. */
  readonly isBuilt?: boolean;
}

/** A cancel request must find the right statement, so requests take turns on a connection. */
const turnsOnBorrowed = new WeakMap<QueryRunner, Queue>();

/** Finds one call its connection: the caller's own, the one that `runIn` gives, or the pool's. */
export class TypeOrmTarget implements Target<Connection> {
  private readonly manager?: EntityManager;
  /** Whose tables the statement is expected to read. `runIn` may choose another. */
  private readonly tenant: Tenant;

  constructor(
    private readonly tenants: Tenants,
    private readonly brokenSql: BrokenSql,
    private readonly origin: Origin,
    private readonly options: TargetOptions,
  ) {
    this.manager = managerOf(origin, options, tenants.own.dataSource);
    this.tenant = this.manager ? tenants.of(this.manager.connection) : tenants.own;
  }

  get backend(): Backend {
    return this.options.rollups.offeredTo(this.tenant.backend);
  }

  get needsTurn(): boolean {
    return !this.manager?.queryRunner;
  }

  statementOf(sql: Sql): Statement {
    const { dataSource, driver } = this.tenants.own;
    const { roots } = this.origin;
    return roots ? withParametersOf(roots, sql, dataSource) : driver.dialect.statement(sql);
  }

  hold<T>(deadline: Deadline, work: Work<T>): Promise<T> {
    const { manager, options, tenants } = this;
    const on = (each: EntityManager) => tenants.track(this.holdOn(each, deadline, work));
    if (manager || !options.runIn) return on(manager ?? tenants.own.dataSource.manager);
    return runWith(options.runIn, tenants.own, deadline, on);
  }

  routerOn(connection: Connection, refresh: boolean): Router {
    return this.options.rollups.routerOn(connection, refresh);
  }

  /** A statement holds its caller's scopes, but its rows also depend on the connection. */
  identity(): unknown[] | undefined {
    const { manager, tenant, tenants, options } = this;
    if (manager?.queryRunner || tenants.isInAmbientTransaction()) return undefined;
    const isElsewhere = manager ? tenant !== tenants.own : !!options.runIn;
    const partition = options.partition?.();
    if (partition === false || (isElsewhere && !partition)) return undefined;
    return [tenant.dataSource.driver.database, isElsewhere, partition, !!options.primary];
  }

  /** Row security is asked about each time, since a migration can add a policy at any moment. */
  async isPrivate(statement: Executable, connection: Connection): Promise<boolean> {
    if (this.tenants.isInAmbientTransaction()) return true;
    return !this.options.partition && connection.meetsRowSecurity(statement);
  }

  noteFailure({ sql }: Executable, error: unknown): void {
    this.brokenSql.report(error, () => sql.origins);
  }

  private async holdOn<T>(manager: EntityManager, deadline: Deadline, work: Work<T>): Promise<T> {
    deadline.check();
    const tenant = this.tenants.of(manager.connection);
    this.refuseOtherTables(tenant);
    const { queryRunner: borrowed } = manager;
    if (borrowed) {
      const turns = once(turnsOnBorrowed, borrowed, () => new Queue(1, Infinity));
      return turns.run({ deadline }, async () =>
        work(await Connection.open(borrowed, tenant, deadline, true)),
      );
    }
    return (this.options.primary ? tenant : tenant.forReading).hold(deadline, work);
  }

  private refuseOtherTables({ backend }: Tenant): void {
    const { roots, isBuilt, dataSource } = this.origin;
    if (!(roots ?? isBuilt) || this.tenants.of(dataSource!).backend === backend) return;
    throw new Error(
      "This query builder names another data source's tables. Make it from the manager " +
        'that the request runs on.',
    );
  }
}

/** A source's own connection goes before the call's manager, and that before the source's pool. */
function managerOf(
  { queryRunner, dataSource }: Origin,
  { manager, runIn }: TargetOptions,
  own: DataSource,
): EntityManager | undefined {
  if (queryRunner) return queryRunner.manager;
  if (dataSource && dataSource !== own) {
    if (!manager || manager.connection === dataSource) return manager ?? dataSource.manager;
    throw new Error('The source and the manager belong to different data sources.');
  }
  // With typeorm-transactional, this is the manager of the transaction that the caller is in.
  const ambient = own.manager;
  return manager ?? (ambient.queryRunner && !runIn ? ambient : undefined);
}
