import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { connectionOptions, embeddedOptions } from '../../sample/database/connection.js';
import { kindOf } from '../../sample/database/kind.js';
import { formCluster, workersOf } from './citus.js';

export { databaseKind } from '../../sample/database/kind.js';

export interface TestDatabase {
  url: string;
  options: DataSourceOptions;
  drop: () => Promise<void>;
}

/**
 * An empty database that nobody else uses: of the kind under test, or on the server at `serverUrl`.
 */
export async function createDatabase(
  serverUrl = process.env.TEST_DATABASE_URL,
): Promise<TestDatabase> {
  if (!serverUrl) return borrowPglite();
  return kindOf(serverUrl) === 'sqlite' ? inMemory(serverUrl) : createOnServer(serverUrl);
}

async function borrowPglite(): Promise<TestDatabase> {
  const loan = connect(Number(process.env.PGLITE_HOST_PORT), '127.0.0.1');
  const url = String(await once(loan, 'data'));
  // A polite end would keep this process alive until the host, which may be busy, has answered.
  return { url, options: embeddedOptions(url), drop: async () => void loan.destroy() };
}

function inMemory(sqliteUrl: string): TestDatabase {
  const url = `${sqliteUrl.split(':')[0]}::memory:`;
  return { url, options: connectionOptions(url), drop: async () => {} };
}

async function createOnServer(serverUrl: string): Promise<TestDatabase> {
  const name = `test_${randomBytes(8).toString('hex')}`;
  const isPostgres = kindOf(serverUrl) === 'postgres';
  const servers = [serverUrl, ...(isPostgres ? await workersOf(serverUrl) : [])];
  const urls = servers.map((server) => Object.assign(new URL(server), { pathname: name }).href);
  const [create, drop] = isPostgres
    ? [
        `CREATE DATABASE ${name} TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C.UTF-8'`,
        `DROP DATABASE ${name} (FORCE)`,
      ]
    : [
        `CREATE DATABASE ${name} CHARACTER SET utf8mb4 COLLATE utf8mb4_bin`,
        `DROP DATABASE ${name}`,
      ];
  async function onEach(sql: string): Promise<void> {
    for (const server of servers) await runOnce(server, sql);
  }
  await onEach(create);
  if (urls.length > 1) await formCluster(urls);
  return { url: urls[0], options: connectionOptions(urls[0]), drop: () => onEach(drop) };
}

async function runOnce(url: string, sql: string): Promise<void> {
  const dataSource = await new DataSource(connectionOptions(url)).initialize();
  await dataSource.query(sql).finally(() => dataSource.destroy());
}
