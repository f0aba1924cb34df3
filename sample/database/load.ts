import {
  Table,
  TableForeignKey,
  type DataSource,
  type EntityMetadata,
  type QueryRunner,
} from 'typeorm';
import { databaseKind } from './kind.js';
import { rowsOf, type HelpdeskData } from './rows.js';

const ROWS_PER_INSERT = 500;
const isMysql = databaseKind === 'mysql' || databaseKind === 'mariadb';

/**
 * Creates and fills the tables that are missing. Unlike `synchronize`, it leaves the others as they
 * are.
 */
export async function loadMissingTables(dataSource: DataSource, data: HelpdeskData): Promise<void> {
  const runner = dataSource.createQueryRunner();
  // The MySQL driver escapes values with backslashes, whatever the server's mode.
  if (isMysql) await runner.query(`SET @mode = @@sql_mode, sql_mode = 'STRICT_ALL_TABLES'`);
  await runner.beforeMigration();
  try {
    await runner.manager.transaction(() => load(runner, data));
  } finally {
    await runner.afterMigration();
    if (isMysql) await runner.query('SET sql_mode = @mode');
    await runner.release();
  }
  const { options } = dataSource;
  if (options.type === 'sqljs' && options.location) await dataSource.sqljsManager.saveDatabase();
}

async function load(runner: QueryRunner, data: HelpdeskData): Promise<void> {
  const { driver, entityMetadatas } = runner.connection;
  const missing: EntityMetadata[] = [];
  for (const entity of entityMetadatas) {
    if (!(await runner.hasTable(entity.tableName))) missing.push(entity);
  }
  for (const entity of missing) {
    await create(runner, entity);
    await insert(runner, entity, rowsOf(entity, data));
  }
  // Keys come last, so that a row may refer to a later one.
  for (const { tableName, foreignKeys } of missing) {
    const keys = foreignKeys.map((key) => TableForeignKey.create(key, driver));
    if (keys.length > 0) await runner.createForeignKeys(tableName, keys);
    await runner.query(`ANALYZE ${isMysql ? 'TABLE ' : ''}${driver.escape(tableName)}`);
  }
}

async function create(runner: QueryRunner, entity: EntityMetadata): Promise<void> {
  const table = Table.create(entity, runner.connection.driver);
  if (databaseKind === 'postgres') {
    const collation = await codePointCollation(runner);
    for (const column of table.columns) if (column.type === 'text') column.collation = collation;
  }
  await runner.createTable(table);
}

/**
 * PostgreSQL's name for C.UTF-8 varies by system. None is needed where it is the database's own.
 */
async function codePointCollation(runner: QueryRunner): Promise<string | undefined> {
  const found = (await runner.query(`
    SELECT collname FROM pg_collation, pg_database
    WHERE collname IN ('C.utf8', 'C.UTF-8', 'pg_c_utf8')
      AND datname = current_database() AND datcollate !~* '^C[.]utf'
    ORDER BY collname`)) as { collname: string }[];
  return found.at(0)?.collname;
}

async function insert(
  runner: QueryRunner,
  { tableName, columns }: EntityMetadata,
  rows: unknown[][],
): Promise<void> {
  const { driver } = runner.connection;
  const names = columns.map((column) => driver.escape(column.databaseName)).join(', ');
  for (let start = 0; start < rows.length; start += ROWS_PER_INSERT) {
    const chunk = rows.slice(start, start + ROWS_PER_INSERT);
    let index = 0;
    const tuples = chunk.map(
      (row) => `(${row.map(() => driver.createParameter('', index++)).join(', ')})`,
    );
    await runner.query(
      `INSERT INTO ${driver.escape(tableName)} (${names}) VALUES ${tuples.join(', ')}`,
      chunk.flat(),
    );
  }
}
