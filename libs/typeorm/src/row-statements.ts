import type { ResultRow, RowsQuery } from '@lib/core';
import { type Backend, compileRows, type Statement } from '@lib/sql';
import { withParametersOf } from './builders/roots.js';
import type { Database, RunOptions } from './database.js';
import { driverOf } from './drivers/index.js';
import { type Consumer, streamRows } from './run/stream.js';
import type { RootSource } from './source.js';

/** A request for rows that may be run again. The first run leaves its statement here. */
export interface PreparedRows {
  readonly query: RowsQuery;
  statement?: Statement;
}

const LONGEST_KEPT = 20_000;

/** Puts resolved requests for rows to a database. */
export class RowStatements {
  /** Absent where the driver has no pool. */
  readonly poolSize?: number;

  constructor(private readonly database: Database) {
    this.poolSize = driverOf(database.dataSource).poolSize;
  }

  read(rows: PreparedRows, source: RootSource, options: RunOptions): Promise<readonly ResultRow[]> {
    return this.database.run((backend) => this.write(rows, source, backend), source, options);
  }

  /** It takes no turn in the queue, since a stream holds its connection for long. */
  stream(rows: PreparedRows, source: RootSource, options: RunOptions, consume: Consumer) {
    return this.database.hold(source, { ...options, skipQueue: true }, (connection, backend) =>
      streamRows(connection, this.write(rows, source, backend), consume),
    );
  }

  private write(prepared: PreparedRows, { roots }: RootSource, backend: Backend): Statement {
    const { dataSource, dialect, target } = this.database;
    const isPlain = !roots && backend === target;
    if (isPlain && prepared.statement) return prepared.statement;
    const { sql } = compileRows(prepared.query, backend, roots?.text);
    const statement = roots ? withParametersOf(roots, sql, dataSource) : dialect.statement(sql);
    if (isPlain && statement.text.length <= LONGEST_KEPT) prepared.statement = statement;
    return statement;
  }
}
