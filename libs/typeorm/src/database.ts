import type { AggregationQuery, Limits, ResultRow, Table } from '@lib/core';
import {
  compileAggregation,
  type CompiledQuery,
  type Dialect,
  type Statement,
  type Backend,
} from '@lib/sql';
import type {
  DataSource,
  EntityManager,
  EntityMetadata,
  EntityTarget,
  ObjectLiteral,
} from 'typeorm';
import { Filtering } from './builders/filtering.js';
import { proveMembers } from './builders/proofs.js';
import { queryRunnerOf, withParametersOf } from './builders/roots.js';
import type { FilterableBuilder } from './builders/watch.js';
import { driverOf } from './drivers/index.js';
import type { Driver } from './drivers/driver.js';
import { type RollupChoice, choicesOf } from './rollups/choices.js';
import type { RollupSet } from './rollups/rollup-set.js';
import { RollupRouter } from './rollups/router.js';
import type { Connection } from './run/connection.js';
import { translate } from './run/failures.js';
import { Reader, type Reading } from './run/reader.js';
import type { ResultCache } from './run/result-cache.js';
import { Runner } from './run/runner.js';
import { ContentReader } from './schema/content.js';
import { declarationsOf } from './schema/declarations.js';
import type { SchemaOptions } from './schema/options.js';
import { Schema } from './schema/schema.js';
import { watchSizes } from './schema/sizes.js';
import { zoneConflicts, zoneOfDriver } from './schema/stored-zone.js';
import { type Site, Sites } from './sites.js';
import { type RootSource, type SourceInput, sourceOf } from './source.js';

export interface DatabaseOptions extends SchemaOptions {
  readonly limits: Limits;
  /** Without it, no request is given another's result. */
  readonly cache?: ResultCache;
  warn(message: string): void;
}

export interface RunOptions extends Reading {
  readonly skipRewrites?: readonly string[];
}

/** Where the caller's builder or repository says that a statement is to run. */
export type Origin = Pick<RootSource, 'queryRunner' | 'dataSource'> & {
  /** Set if the statement holds SQL of a builder's, which names the tables of `dataSource`. */
  readonly roots?: unknown;
};

/**
 * How a request would be answered.
 *
 * @example
 * const { sql, rewrites } = await aggregations.explain(Ticket, request);
 */
export interface Explanation {
  readonly sql: string;
  readonly values: unknown[];
  /** The database's own description of how it would run the statement. */
  readonly plan: string;
  /** The passes that changed the statement. */
  readonly rewrites: string[];
  /** The library's own plan after those passes, one node on each line. */
  readonly logicalPlan: string;
  /** The rollups of the tables that are aggregated: which one answers, or why none can. */
  readonly rollups: RollupChoice[];
}

/** A resolved aggregation, ready to be run. */
export interface Prepared {
  readonly query: AggregationQuery;
  /** Set if fewer rows than `limits.rows` fit in an answer. */
  readonly mostRows?: number;
}

interface Compiled extends Omit<CompiledQuery, 'sql'> {
  readonly statement: Statement;
}

/**
 * One initialized data source: its entities as tables, and the ways to put a resolved request to
 * it.
 */
export class Database {
  readonly dialect: Dialect;
  readonly filtering: Filtering;
  private readonly sites: Sites;
  private readonly runner: Runner;
  private readonly reader: Reader;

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
      rowsIn: (table) => sizes.get(table),
    };
    return new Database(dataSource, driver, schema, backend, options.cache);
  }

  private constructor(
    readonly dataSource: DataSource,
    private readonly driver: Driver,
    private readonly schema: Schema,
    /** What statements are written for on the module's own data source. */
    readonly backend: Backend,
    cache?: ResultCache,
  ) {
    this.dialect = driver.dialect;
    this.sites = new Sites({ dataSource, driver, backend }, schema);
    this.filtering = new Filtering(schema, this.sites);
    this.runner = new Runner(dataSource, (other) => this.sites.of(other).driver, backend.limits);
    this.reader = new Reader(this.sites, this.runner, backend.limits, cache);
  }

  /** Lets the statements of `run` read these rollups. */
  useRollups(rollups: RollupSet): void {
    if (rollups.all.length) this.reader.rollups = new RollupRouter(rollups);
  }

  /** Throws if the data source has no such entity. */
  tableOf(entity: EntityTarget<ObjectLiteral>): Table {
    return this.schema.tableOf(entity);
  }

  /** The table of one of this data source's entities, or of another's copy of it. */
  tableOfEntity(entity: EntityMetadata): Table {
    return this.schema.tableOfEntity(entity);
  }

  tableOfBuilder(builder: FilterableBuilder): Table {
    return this.schema.tableOfBuilder(builder);
  }

  sourceOf(input: SourceInput): RootSource {
    return sourceOf(input, this.schema);
  }

  aggregate(
    prepared: Prepared,
    source: RootSource,
    options: RunOptions,
  ): Promise<readonly ResultRow[]> {
    const { query, mostRows } = prepared;
    const write = (backend: Backend): Statement => {
      const fewerRows = mostRows !== undefined && { limits: { ...backend.limits, rows: mostRows } };
      const compiled = this.compile(query, source, { ...backend, ...fewerRows });
      if (options.stats) options.stats.rewrites = compiled.rewrites;
      return compiled.statement;
    };
    return this.run(write, source, options);
  }

  async explain(
    query: AggregationQuery,
    source: RootSource,
    options: RunOptions,
  ): Promise<Explanation> {
    let compiled!: Compiled;
    const write = (backend: Backend): Statement => {
      compiled = this.compile(query, source, backend);
      return { ...compiled.statement, text: this.dialect.explain(compiled.statement.text) };
    };
    const rows = await this.run(write, source, {
      ...options,
      partition: () => false,
      looksAnew: true,
    });
    const { statement, rewrites, describe } = compiled;
    const { text: sql, values } = statement;
    const rollups = choicesOf(compiled.rollups);
    return { sql, values, plan: planOf(rows), rewrites, logicalPlan: describe(), rollups };
  }

  /**
   * Gets the rows of one SELECT, through the cache and the queue. `write` is called a second time
   * if the manager that `runIn` hands over has its tables under other names.
   */
  run(
    write: (backend: Backend) => Statement,
    origin: Origin,
    options: RunOptions,
  ): Promise<readonly ResultRow[]> {
    return this.reader.read(
      (site, rollups) => {
        const backend = this.backendOn(site, origin, options);
        // A data source that keeps its tables under other names has none of these rollups.
        return write(rollups && site.backend === this.backend ? { ...backend, rollups } : backend);
      },
      this.placed(origin, options),
    );
  }

  /** Holds a connection for `work`, which may send several statements or read a stream. */
  hold<T>(
    origin: Origin,
    options: RunOptions,
    work: (connection: Connection, backend: Backend) => Promise<T>,
  ): Promise<T> {
    return this.runner.hold(this.placed(origin, options), (connection) => {
      const site = this.sites.of(connection.queryRunner.connection);
      return work(connection, this.backendOn(site, origin, options));
    });
  }

  /** Lends the application a manager, whose statements are queued and stopped as ours are. */
  withManager<T>(options: RunOptions, work: (manager: EntityManager) => Promise<T>): Promise<T> {
    return this.hold({}, options, (connection) =>
      connection.attempt(async () => work(connection.queryRunner.manager)),
    );
  }

  /** The same for a builder of the application's, which `execute` sends. */
  execute<Builder extends FilterableBuilder, T>(
    builder: Builder,
    options: RunOptions,
    execute: (builder: Builder) => Promise<T>,
  ): Promise<T> {
    const { connection: dataSource, expressionMap } = builder;
    const queryRunner = queryRunnerOf(builder);
    const primary = options.primary || expressionMap.queryType !== 'select';
    // To TypeORM's cache, the same SQL means the same rows, whichever tenant it runs for.
    if (options.lender) expressionMap.cache = false;
    const origin = { queryRunner, dataSource, roots: true };
    return this.hold(origin, { ...options, primary }, (connection) => {
      builder.setQueryRunner(connection.queryRunner);
      return connection
        .attempt(async () => execute(builder))
        .finally(() => builder.setQueryRunner(queryRunner!));
    });
  }

  /** Settles when every connection that is held now has been given back. */
  drained(): Promise<void> {
    return this.runner.drained();
  }

  /**
   * A QueryError for a failure of the database's that a client may be told about. Any other comes
   * back as it is.
   */
  translate(error: unknown): unknown {
    return translate(error, this.driver);
  }

  private compile(query: AggregationQuery, { roots }: RootSource, backend: Backend): Compiled {
    const { sql, ...notes } = compileAggregation(query, backend, roots?.text);
    const statement = roots
      ? withParametersOf(roots, sql, this.dataSource)
      : this.dialect.statement(sql);
    return { statement, ...notes };
  }

  /**
   * A source's own connection goes before the call's manager, and that before the source's pool.
   */
  private placed({ queryRunner, dataSource }: Origin, options: RunOptions): RunOptions {
    if (queryRunner) return { ...options, manager: queryRunner.manager };
    if (!dataSource || dataSource === this.dataSource) {
      // With typeorm-transactional, this is the manager of the transaction that the caller is in.
      const { manager } = this.dataSource;
      const isAmbient = manager.queryRunner && !options.manager && !options.lender;
      return isAmbient ? { ...options, manager } : options;
    }
    const { manager = dataSource.manager } = options;
    if (manager.connection === dataSource) return { ...options, manager };
    throw new Error('The source and the manager belong to different data sources.');
  }

  private backendOn(
    site: Site,
    { roots, dataSource }: Origin,
    { skipRewrites }: RunOptions,
  ): Backend {
    if (roots && dataSource && this.sites.of(dataSource).backend !== site.backend) {
      throw new Error(
        "This query builder names another data source's tables. Make it from the manager " +
          'that the request runs on.',
      );
    }
    return skipRewrites ? { ...site.backend, skipRewrites } : site.backend;
  }
}

/** A line for each row, as the database's own client would show it. */
const planOf = (rows: readonly ResultRow[]): string =>
  rows.map((row) => Object.values(row).join(' | ')).join('\n');
