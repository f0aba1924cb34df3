import type { DataSource } from 'typeorm';
import type { Driver } from './driver.js';
import { mysql } from './mysql/index.js';
import { postgres } from './postgres/index.js';
import { betterSqlite3, sqlJs } from './sqlite/index.js';

/** By the data source's `type`. */
const DRIVERS: Readonly<Record<string, ((dataSource: DataSource) => Driver) | undefined>> = {
  postgres,
  mysql,
  mariadb: mysql,
  'better-sqlite3': betterSqlite3,
  sqljs: sqlJs,
};

export function driverOf(dataSource: DataSource): Driver {
  const { type } = dataSource.options;
  const driver = DRIVERS[type];
  if (driver) return driver(dataSource);
  throw new Error(
    `The TypeORM driver '${type}' is not supported. ` +
      `Use one of: ${Object.keys(DRIVERS).join(', ')}.`,
  );
}
