import { DIALECTS } from '@lib/sql';
import type { DataSource } from 'typeorm';
import { DEFAULT_POOL_SIZE, type Driver } from '../driver.js';
import { type ConnectionClass, mysqlCanceller } from './cancel.js';
import { mysqlCatalog } from './catalog.js';
import { MARIADB_TYPES, MYSQL_TYPES } from './column-types.js';
import { failureOf } from './failures.js';

interface MysqlDriver {
  readonly mysql: { readonly Connection?: ConnectionClass };
  readonly version?: string;
  readonly options: {
    readonly poolSize?: number;
    readonly extra?: { readonly connectionLimit?: number };
  };
}

export function mysql(dataSource: DataSource): Driver {
  const { mysql: library, version = '', options } = dataSource.driver as unknown as MysqlDriver;
  if (!library.Connection)
    throw new Error("The package mysql is not supported. Set connectorPackage: 'mysql2'.");
  // TypeORM lets either type connect to either server.
  const isMariaDb = /mariadb|^1\d\./i.test(version);
  return {
    failureOf,
    dialect: isMariaDb ? DIALECTS.mariadb : DIALECTS.mysql,
    columnTypes: isMariaDb ? MARIADB_TYPES : MYSQL_TYPES,
    poolSize: options.extra?.connectionLimit ?? options.poolSize ?? DEFAULT_POOL_SIZE,
    canceller: mysqlCanceller(library.Connection),
    ...mysqlCatalog(dataSource),
  };
}
