import { DIALECTS } from '@lib/sql';
import type { DataSource, QueryRunner } from 'typeorm';
import type { Driver, Failure } from '../driver.js';
import { SQLITE_TYPES } from './column-types.js';
import { installOnBetterSqlite3, installOnSqlJs, refusalOf } from './functions.js';
import { sqliteStream } from './stream.js';

/** By message, since sql.js has no error codes. */
const FAILURES: readonly (readonly [RegExp, Failure])[] = [
  [/^(integer overflow|malformed JSON|bad JSON path|JSON path error)/, 'invalid_value'],
  [
    /^(too many |at most \d+ tables|string or blob too big|out of memory|LIKE or GLOB pattern too)/,
    'limit_exceeded',
  ],
  [
    /^(Expression tree is too large|parser stack overflow|Recursion limit|.*nested too deep)/,
    'limit_exceeded',
  ],
  [
    /^(database( table)? is locked|The database connection is not open|Database closed)/,
    'unavailable',
  ],
];

/** SQLite names a type with its size, and gives a computed column none, or BLOB. */
const VIEW_COLUMNS = `
  SELECT name, NULLIF(lower(substr(type, 1, instr(type || '(', '(') - 1)), 'blob') AS type
  FROM pragma_table_info(?)`;

export const betterSqlite3 = (dataSource: DataSource): Driver =>
  sqlite(dataSource, installOnBetterSqlite3);

export const sqlJs = (dataSource: DataSource): Driver => ({
  ...sqlite(dataSource, installOnSqlJs),
  // After any statement that does not start with SELECT, such as a WITH, TypeORM marks its runner
  // as dirty, and `autoSave` then writes the whole database. On an heir of it, the mark is lost.
  forReading: (queryRunner) => Object.create(queryRunner) as QueryRunner,
});

const prepared = new WeakSet<object>();

function sqlite<Connection extends object>(
  dataSource: DataSource,
  install: (connection: Connection) => void,
): Driver {
  return {
    dialect: DIALECTS.sqlite,
    columnTypes: SQLITE_TYPES,
    stream: sqliteStream,
    // Loading a file into sql.js replaces the connection.
    prepare() {
      const { databaseConnection } = dataSource.driver as unknown as {
        databaseConnection: Connection;
      };
      if (!prepared.has(databaseConnection)) install(databaseConnection);
      prepared.add(databaseConnection);
    },
    describe: (location) => dataSource.query(VIEW_COLUMNS, [location.at(-1)]),
    failureOf: (error) =>
      refusalOf(error) ?? FAILURES.find(([message]) => message.test(error.message))?.[1],
  };
}
