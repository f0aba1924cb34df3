import type { ResultRow } from '@lib/core';
import { DIALECTS, type Statement } from '@lib/sql';
import type { DataSource } from 'typeorm';
import type { Driver, Failure } from '../driver.js';
import { SQLITE_TYPES } from './column-types.js';
import { installOnBetterSqlite3, installOnSqlJs, refusalOf } from './functions.js';
import { scanBetterSqlite3, scanSqlJs } from './stream.js';

/** By message, since sql.js has no error codes. */
const FAILURES = Object.entries({
  invalid_value: /^(integer overflow|malformed JSON|bad JSON path|JSON path error)/,
  limit_exceeded: new RegExp(
    '^(too many |at most \\d+ tables|string or blob too big|out of memory|Recursion limit|' +
      'Expression tree is too large|parser stack overflow|LIKE or GLOB pattern too|' +
      '.*nested too deep)',
  ),
  unavailable: /^(database( table)? is locked|The database connection is not open|Database closed)/,
}) as [Failure, RegExp][];

/** SQLite names a type with its size, and gives a computed column none, or BLOB. */
const VIEW_COLUMNS = `
  SELECT name, NULLIF(lower(substr(type, 1, instr(type || '(', '(') - 1)), 'blob') AS type
  FROM pragma_table_info(?)`;

export const betterSqlite3 = (dataSource: DataSource): Driver =>
  sqlite(dataSource, installOnBetterSqlite3, scanBetterSqlite3);

export const sqlJs = (dataSource: DataSource): Driver =>
  sqlite(dataSource, installOnSqlJs, scanSqlJs);

const prepared = new WeakSet<object>();

function sqlite<Installing extends object, Scanning>(
  dataSource: DataSource,
  install: (connection: Installing) => void,
  scan: (connection: Scanning, statement: Statement) => Iterable<ResultRow>,
): Driver {
  // Loading a file into sql.js replaces the connection.
  const holder = dataSource.driver as unknown as { databaseConnection: Installing & Scanning };
  return {
    dialect: DIALECTS.sqlite,
    columnTypes: SQLITE_TYPES,
    scan: (statement) => scan(holder.databaseConnection, statement),
    prepare() {
      const { databaseConnection } = holder;
      if (!prepared.has(databaseConnection)) install(databaseConnection);
      prepared.add(databaseConnection);
    },
    describe: (location) => dataSource.query(VIEW_COLUMNS, [location.at(-1)]),
    failureOf: (error) =>
      refusalOf(error) ?? FAILURES.find(([, message]) => message.test(error.message))?.[0],
  };
}
