import type { AggregationQuery, Expr, Limits, ListQuery, ResultRow, Table } from '@lib/core';
import { compileAggregation, type Dialect, type Statement, type Target } from '@lib/sql';
import type {
  DataSource,
  EntityManager,
  EntityTarget,
  FindOptionsWhere,
  ObjectLiteral,
  UpdateQueryBuilder,
} from 'typeorm';
import { applyTo, type FilterableBuilder } from './builders/apply.js';
import { assign } from './builders/assign.js';
import { whereOf } from './builders/find-where.js';
import { withParametersOf } from './builders/roots.js';
import { driverOf } from './drivers/index.js';
import type { Driver } from './drivers/driver.js';
import { translate } from './run/failures.js';
import { Runner } from './run/runner.js';
import { ContentReader } from './schema/content.js';
import { declarationsOf } from './schema/declarations.js';
import type { SchemaOptions } from './schema/options.js';
import { Schema } from './schema/schema.js';
import { watchSizes } from './schema/sizes.js';
import { type RootSource, type SourceInput, sourceOf } from './source.js';

export interface DatabaseOptions extends SchemaOptions {
  readonly limits: Limits;
}

export interface RunOptions {
  readonly signal?: AbortSignal;
  /** Reads from the primary where the data source has replicas. */
  readonly primary?: boolean;
  /** The caller's transaction, unless the source has one. */
  readonly manager?: EntityManager;
  readonly skipRewrites?: readonly string[];
}

export interface Explanation {
  readonly sql: string;
  readonly values: unknown[];
  /** The database's own description of how it would run the statement. */
  readonly plan: string;
  /** The passes that changed the statement. */
  readonly rewrites: string[];
}

/** A query that may be run again. The first run leaves its statement here. */
export interface Prepared {
  readonly query: AggregationQuery;
  statement?: Statement;
}

const LONGEST_KEPT = 20_000;

/** One initialized data source: its entities as tables, and the ways to put a resolved request to it. */
export class Database {
  readonly dialect: Dialect;
  private readonly runner: Runner;

  /** Rejects if the driver has no dialect, or if a table's options do not fit its entity. */
  static async open(dataSource: DataSource, options: DatabaseOptions): Promise<Database> {
    const driver = driverOf(dataSource);
    driver.prepare?.();
    const declarations = await declarationsOf(dataSource, driver);
    const contents = new ContentReader(dataSource, declarations, driver, options.storedTimezone);
    const schema = new Schema(dataSource, contents, options);
    const sizes = await watchSizes(schema.tables, dataSource, driver);
    const target: Target = {
      dialect: driver.dialect,
      limits: options.limits,
      rowsIn: (table) => sizes.get(table),
    };
    return new Database(dataSource, driver, schema, target);
  }

  private constructor(
    readonly dataSource: DataSource,
    private readonly driver: Driver,
    private readonly schema: Schema,
    private readonly target: Target,
  ) {
    this.dialect = driver.dialect;
    this.runner = new Runner(dataSource, driver, target.limits);
  }

  /** Throws if the data source has no such entity. */
  tableOf(entity: EntityTarget<ObjectLiteral>): Table {
    return this.schema.tableOf(entity);
  }

  tableOfBuilder(builder: FilterableBuilder): Table {
    return this.schema.tableOfBuilder(builder);
  }

  sourceOf(input: SourceInput): RootSource {
    return sourceOf(input, this.schema);
  }

  async aggregate(
    prepared: Prepared,
    source: RootSource,
    options: RunOptions = {},
  ): Promise<ResultRow[]> {
    const isPlain = !source.roots && !options.skipRewrites;
    const statement =
      (isPlain && prepared.statement) || this.compile(prepared.query, source, options).statement;
    if (isPlain && statement.text.length <= LONGEST_KEPT) prepared.statement = statement;
    return this.run(statement, source, options);
  }

  async explain(
    query: AggregationQuery,
    source: RootSource,
    options: RunOptions = {},
  ): Promise<Explanation> {
    const { statement, rewrites } = this.compile(query, source, options);
    const { text, values } = statement;
    const rows = await this.run({ text: this.dialect.explain(text), values }, source, options);
    return { sql: text, values, plan: planOf(rows), rewrites };
  }

  /** Adds the filter and the scope to a builder of the list's entity, and the ordering if it selects. */
  applyTo<Builder extends FilterableBuilder>(builder: Builder, list: ListQuery): Builder {
    this.driver.prepare?.();
    applyTo(builder, list, this.schema, this.target);
    return builder;
  }

  /** For `find`, `count`, `update` and `delete`: the rows that pass the filter, the scope and `own`. */
  whereOf<Entity extends ObjectLiteral>(
    list: ListQuery,
    own?: FindOptionsWhere<Entity> | FindOptionsWhere<Entity>[],
  ): FindOptionsWhere<Entity>[] {
    this.driver.prepare?.();
    return whereOf(
      list,
      own,
      this.schema.metadataOf(list.table),
      this.target,
    ) as FindOptionsWhere<Entity>[];
  }

  /** Adds `property = value` to what the builder sets. Call it after the builder's own `set`. */
  assign(builder: UpdateQueryBuilder<ObjectLiteral>, property: string, value: Expr): void {
    this.driver.prepare?.();
    assign(builder, property, value, this.schema, this.target);
  }

  /** A QueryError for a failure of the database's that a client may be told about. Any other comes back as it is. */
  translate(error: unknown): unknown {
    return translate(error, this.driver);
  }

  private compile(query: AggregationQuery, { roots }: RootSource, { skipRewrites }: RunOptions) {
    const target = skipRewrites ? { ...this.target, skipRewrites } : this.target;
    const { sql, rewrites } = compileAggregation(query, target, roots?.text);
    const statement = roots
      ? withParametersOf(roots, sql, this.dataSource)
      : this.dialect.statement(sql);
    return { statement, rewrites };
  }

  private run(
    statement: Statement,
    source: RootSource,
    { signal, primary, manager }: RunOptions,
  ): Promise<ResultRow[]> {
    this.driver.prepare?.();
    return this.runner.run(statement, {
      signal,
      primary,
      queryRunner: source.queryRunner ?? manager?.queryRunner,
    });
  }
}

/** A line for each row, as the database's own client would show it. */
const planOf = (rows: readonly ResultRow[]): string =>
  rows.map((row) => Object.values(row).join(' | ')).join('\n');
