import type { ResultRow, RowsQuery } from '@lib/core';
import { type Backend, compileRows, type Statement } from '@lib/sql';
import { withParametersOf } from './builders/roots.js';
import type { Database, RunOptions } from './database.js';
import { driverOf } from './drivers/index.js';
import { type Consumer, streamRows } from './run/stream.js';
import type { RootSource } from './source.js';

/** Puts resolved requests for rows to a database. */
export class RowStatements {
  /** Absent where the driver has no pool. */
  readonly poolSize?: number;

  constructor(private readonly database: Database) {
    this.poolSize = driverOf(database.dataSource).poolSize;
  }

  read(query: RowsQuery, source: RootSource, options: RunOptions): Promise<readonly ResultRow[]> {
    return this.database.run(
      (backend) => this.write(query, source, backend, options),
      source,
      options,
    );
  }

  /** It takes no turn in the queue, since a stream holds its connection for long. */
  stream(query: RowsQuery, source: RootSource, options: RunOptions, consume: Consumer) {
    return this.database.hold(source, { ...options, skipQueue: true }, (connection, backend) =>
      streamRows(connection, this.write(query, source, backend, options), consume),
    );
  }

  private write(
    query: RowsQuery,
    { roots }: RootSource,
    backend: Backend,
    options: RunOptions,
  ): Statement {
    const { dataSource, dialect } = this.database;
    const { sql, rewrites } = compileRows(query, backend, roots?.text);
    if (options.stats) options.stats.rewrites = rewrites;
    return roots ? withParametersOf(roots, sql, dataSource) : dialect.statement(sql);
  }
}
