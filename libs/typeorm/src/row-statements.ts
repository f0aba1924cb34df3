import { type ResultRow, ROW_CELLS, type RowsQuery } from '@lib/core';
import { type Backend, compileRows, type Statement } from '@lib/sql';
import { withParametersOf } from './builders/roots.js';
import type { Database, RunOptions } from './database.js';
import { driverOf } from './drivers/index.js';
import { failure } from './run/failures.js';
import { Spool } from './run/spool.js';
import { type Consumer, replayRows, spoolRows, streamRows } from './run/stream.js';
import type { RootSource } from './source.js';

export interface StreamOptions extends RunOptions {
  /** Set if the consumer is the application's code, which may send statements of its own. */
  readonly consumerMayQuery: boolean;
}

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

  /**
   * It takes no turn in the queue, since a stream holds its connection for long. Where others need
   * that connection meanwhile, all rows are set aside first, and it is free when they are given.
   */
  async stream(query: RowsQuery, source: RootSource, options: StreamOptions, consume: Consumer) {
    const cells = Array.from({ length: query.values.length || 1 }, (_, i) => ROW_CELLS.value(i));
    let spool = new Spool();
    let hasGivenRows = false;
    const give: Consumer = (rows) => ((hasGivenRows = true), consume(rows));
    try {
      await this.database.hold(source, { ...options, skipQueue: true }, (connection, backend) => {
        // A `runIn` that tries again after a failure must not make rows come twice.
        if (hasGivenRows) throw failure('unavailable', undefined);
        spool.close();
        spool = new Spool();
        const { driver, isBorrowed } = connection;
        const statement = { ...this.write(query, source, backend, options), cells };
        const isNeeded = options.consumerMayQuery && (isBorrowed || driver.poolSize === 1);
        return isNeeded || !driver.stream
          ? spoolRows(connection, statement, backend.limits, spool)
          : streamRows(connection, statement, backend.limits, give);
      });
      await replayRows(spool, options.deadline, consume);
    } finally {
      spool.close();
    }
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
