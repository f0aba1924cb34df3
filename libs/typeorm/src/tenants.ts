import type { Table } from '@lib/core';
import type { Deadline, Pool } from '@lib/run';
import type { Backend } from '@lib/sql';
import type { DataSource, ReplicationMode } from 'typeorm';
import { Connection } from './connection.js';
import type { Driver } from './drivers/driver.js';
import { driverOf } from './drivers/index.js';
import { locationOf } from './schema/metadata.js';
import type { Schema } from './schema/schema.js';

export type Work<T> = (connection: Connection) => Promise<T>;

/** A data source on which statements can run. The module's own is one too. */
export class Tenant implements Pool {
  readonly forReading = {
    hold: <T>(deadline: Deadline, work: Work<T>): Promise<T> =>
      this.hold(deadline, work, this.dataSource.defaultReplicationModeForReads()),
  };

  constructor(
    readonly dataSource: DataSource,
    readonly driver: Driver,
    /** The module's own backend, unless this data source keeps its tables under other names. */
    readonly backend: Backend,
  ) {}

  get isOpen(): boolean {
    return this.dataSource.isInitialized;
  }

  async hold<T>(deadline: Deadline, work: Work<T>, server: ReplicationMode = 'master'): Promise<T> {
    const queryRunner = this.dataSource.createQueryRunner(server);
    const connection = await Connection.open(queryRunner, this, deadline, false);
    try {
      return await work(connection);
    } finally {
      await queryRunner.release();
    }
  }
}

const isAmbient = (dataSource: DataSource): boolean =>
  !!Object.getOwnPropertyDescriptor(dataSource, 'manager')?.get;

/**
 * The module's data source, and the others that callers bring, such as one for each tenant. They
 * have the same entities, but perhaps another `schema` or `entityPrefix`.
 */
export class Tenants {
  private readonly known = new WeakMap<DataSource, Tenant>();
  /** The data sources whose `manager` goes by the async context, as in typeorm-transactional. */
  private readonly ambient = new Set<DataSource>();
  private readonly held = new Set<Promise<unknown>>();

  constructor(
    readonly own: Tenant,
    private readonly schema: Schema,
  ) {
    this.known.set(own.dataSource, own);
  }

  of(dataSource: DataSource): Tenant {
    let tenant = this.known.get(dataSource);
    if (!tenant) this.known.set(dataSource, (tenant = this.visit(dataSource)));
    if (isAmbient(dataSource)) this.ambient.add(dataSource);
    return tenant;
  }

  /** Under `runIn` it is not known beforehand which data source a request gets, so any counts. */
  isInAmbientTransaction(): boolean {
    for (const each of this.ambient) if (!each.isInitialized) this.ambient.delete(each);
    return [this.own.dataSource, ...this.ambient].some(({ manager }) => !!manager.queryRunner);
  }

  /** Notes work that holds a connection, for `drained`. */
  track<T>(holding: Promise<T>): Promise<T> {
    this.held.add(holding);
    return holding.finally(() => this.held.delete(holding));
  }

  /** Settles when every connection that is held now has been given back. */
  async drained(): Promise<void> {
    await Promise.allSettled(this.held);
  }

  private visit(dataSource: DataSource): Tenant {
    const { own, schema } = this;
    if (!dataSource.isInitialized) throw new Error('The data source must be initialized.');
    const driver = driverOf(dataSource);
    if (driver.dialect !== own.driver.dialect) {
      throw new Error(
        `The module reads ${own.driver.dialect.name}, so it cannot run on another data source ` +
          `that is ${driver.dialect.name}.`,
      );
    }
    const locations = new Map<Table, Table['location']>();
    for (const entity of dataSource.entityMetadatas) {
      const table = schema.counterpartOf(entity);
      if (table) locations.set(table, locationOf(entity));
    }
    const isMoved = [...locations].some(([table, at]) => at.join() !== table.location.join());
    if (!isMoved) return new Tenant(dataSource, driver, own.backend);
    const relocate = (table: Table): Table['location'] => {
      const location = locations.get(table);
      if (location) return location;
      throw new Error(`The data source that this runs on lacks the entity ${table.name}.`);
    };
    return new Tenant(dataSource, driver, { ...own.backend, locationOf: relocate });
  }
}
