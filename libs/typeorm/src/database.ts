import type { Limits } from '@lib/core';
import type { Pool } from '@lib/run';
import type { Backend, Dialect } from '@lib/sql';
import type { DataSource } from 'typeorm';
import { BrokenSql } from './broken-sql.js';
import { Filtering } from './builders/filtering.js';
import { proveMembers } from './builders/proofs.js';
import { driverOf } from './drivers/index.js';
import type { Driver } from './drivers/driver.js';
import { ContentReader } from './schema/content.js';
import { declarationsOf } from './schema/declarations.js';
import type { SchemaOptions } from './schema/options.js';
import { Schema } from './schema/schema.js';
import { watchSizes } from './schema/sizes.js';
import { zoneConflicts, zoneOfDriver } from './schema/stored-zone.js';
import { type RootSource, type SourceInput, sourceOf } from './source.js';
import { type Origin, type TargetOptions, TypeOrmTarget } from './target.js';
import { Tenant, Tenants } from './tenants.js';

export interface DatabaseOptions extends SchemaOptions {
  readonly limits: Limits;
  readonly warn: (message: string) => void;
}

/** One initialized data source: its entities as tables, and the targets on which statements run. */
export class Database {
  readonly dialect: Dialect;
  /** Absent where the driver has no pool. */
  readonly poolSize?: number;
  readonly filtering: Filtering;
  private readonly tenants: Tenants;
  private readonly brokenSql: BrokenSql;

  /** Rejects if the driver has no dialect, or if a table's options do not fit its entity. */
  static async open(dataSource: DataSource, options: DatabaseOptions): Promise<Database> {
    const driver = driverOf(dataSource);
    driver.prepare?.();
    await proveMembers(dataSource);
    const declarations = await declarationsOf(dataSource, driver);
    const { storedTimezone } = options;
    const contents = new ContentReader(dataSource, declarations, driver, {
      columns: storedTimezone ?? (await zoneOfDriver(driver)),
      texts: storedTimezone ?? 'UTC',
    });
    const conflicts = await zoneConflicts(dataSource, driver, contents, !storedTimezone);
    for (const conflict of conflicts) options.warn(conflict);
    const schema = new Schema(dataSource, contents, options);
    const sizes = await watchSizes(schema.tables, dataSource, driver);
    const backend: Backend = {
      dialect: driver.dialect,
      limits: options.limits,
      isDistributed: schema.tables.some((table) => table.distribution),
      encoding: await driver.encoding?.(),
      rowsIn: (table) => sizes.get(table),
    };
    return new Database(dataSource, driver, schema, backend, options.warn);
  }

  private constructor(
    readonly dataSource: DataSource,
    driver: Driver,
    readonly schema: Schema,
    backend: Backend,
    warn: DatabaseOptions['warn'],
  ) {
    this.dialect = driver.dialect;
    this.poolSize = driver.poolSize;
    this.tenants = new Tenants(new Tenant(dataSource, driver, backend), schema);
    this.brokenSql = new BrokenSql(driver, warn);
    this.filtering = new Filtering(schema, this.tenants, this.brokenSql);
  }

  get pool(): Pool {
    return this.tenants.own;
  }

  sourceOf(input: SourceInput): RootSource {
    return sourceOf(input, this.schema);
  }

  targetOf(origin: Origin, options: TargetOptions): TypeOrmTarget {
    return new TypeOrmTarget(this.tenants, this.brokenSql, origin, options);
  }

  /** Settles when every connection that is held now has been given back. */
  drained(): Promise<void> {
    return this.tenants.drained();
  }
}
