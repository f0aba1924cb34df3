import type { Readable } from 'node:stream';
import { DIALECTS } from '@lib/sql';
import type { DataSource } from 'typeorm';
import { DEFAULT_POOL_SIZE, type Driver } from '../driver.js';
import { type ConnectionClass, mysqlCanceller } from './cancel.js';
import { mysqlCatalog } from './catalog.js';
import { mysqlClock } from './clock.js';
import { MYSQL_TYPES } from './column-types.js';
import { collationsClash } from './collations.js';
import { failureOf, isAboutEncoding } from './failures.js';
import { mysqlStream } from './stream.js';

interface Pooled {
  readonly poolSize?: number;
}

interface MysqlDriver {
  readonly mysql: {
    readonly Connection?: ConnectionClass;
    format(sql: string, values: unknown[]): string;
  };
  readonly version?: string;
  readonly options: Pooled & {
    readonly replication?: { readonly master: Pooled; readonly slaves: readonly Pooled[] };
    readonly extra?: { readonly connectionLimit?: number };
  };
}

export function mysql(dataSource: DataSource): Driver {
  const { mysql: library, version = '', options } = dataSource.driver as unknown as MysqlDriver;
  if (!library.Connection)
    throw new Error("The package mysql is not supported. Set connectorPackage: 'mysql2'.");
  if (library.format("'?'", [1]) !== "'?'") {
    throw new Error(
      "This mysql2 would paste a client's value into a '?' in the text of your own SQL. " +
        'Install mysql2 3.17 or later.',
    );
  }
  // With replication each node has a pool, and the smallest must keep a connection to spare.
  const { replication, poolSize = DEFAULT_POOL_SIZE } = options;
  const nodes = replication ? [replication.master, ...replication.slaves] : [options];
  const smallestPool = Math.min(...nodes.map((node) => node.poolSize ?? poolSize));
  // TypeORM lets either type connect to either server.
  const isMariaDb = /mariadb|^1\d\./i.test(version);
  return {
    failureOf,
    dialect: isMariaDb ? DIALECTS.mariadb : DIALECTS.mysql,
    columnTypes: MYSQL_TYPES,
    stream: mysqlStream,
    clock: mysqlClock(dataSource),
    poolSize: options.extra?.connectionLimit ?? smallestPool,
    socketOf: (connection: { stream?: Readable }) => connection.stream,
    hasGivenUp: (error) => error.code === 'PROTOCOL_SEQUENCE_TIMEOUT',
    isAboutEncoding,
    collationsClash,
    canceller: mysqlCanceller(library.Connection),
    ...mysqlCatalog(dataSource),
  };
}
