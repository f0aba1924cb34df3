import type { Table } from '@lib/core';
import type { Backend } from '@lib/sql';
import type { DataSource } from 'typeorm';
import type { Driver } from './drivers/driver.js';
import { driverOf } from './drivers/index.js';
import { locationOf } from './schema/metadata.js';
import type { Schema } from './schema/schema.js';

/** A data source on which statements can run. */
export interface Site {
  readonly dataSource: DataSource;
  readonly driver: Driver;
  /** The module's own backend, unless this data source keeps its tables under other names. */
  readonly backend: Backend;
}

/**
 * The module's data source, and the others that callers bring, such as one for each tenant. They
 * have the same entities, but perhaps another `schema` or `entityPrefix`.
 */
export class Sites {
  private readonly known = new WeakMap<DataSource, Site>();

  constructor(
    readonly own: Site,
    private readonly schema: Schema,
  ) {
    this.known.set(own.dataSource, own);
  }

  of(dataSource: DataSource): Site {
    let site = this.known.get(dataSource);
    if (!site) this.known.set(dataSource, (site = this.visit(dataSource)));
    return site;
  }

  private visit(dataSource: DataSource): Site {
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
    if (!isMoved) return { dataSource, driver, backend: own.backend };
    const relocate = (table: Table): Table['location'] => {
      const location = locations.get(table);
      if (location) return location;
      throw new Error(`The data source that this runs on lacks the entity ${table.name}.`);
    };
    return { dataSource, driver, backend: { ...own.backend, locationOf: relocate } };
  }
}
