import { execFileSync } from 'node:child_process';
import { install } from '../../scripts/servers/index.mjs';
import type { TestDatabase } from '../support/index.js';
import { type ShopApp, type ShopSetup, startShop } from './shop.js';

const tool = (name: string, args: string[], input?: string): string =>
  execFileSync(`${install('postgres-15')}/${name}`, args, {
    input,
    encoding: 'utf8',
    stdio: 'pipe',
  });

export const dump = ({ url }: TestDatabase, ...options: string[]): string =>
  tool('pg_dump', [...options, url]);

/** Fails at the first error. */
export const psql = ({ url }: { url: string }, script: string): string =>
  tool('psql', ['--quiet', '--set=ON_ERROR_STOP=1', url], script);

/** As people clone a tenant: rename the schema, dump it, rename it back, and restore. */
export function clone(database: TestDatabase, from: string, to: string): void {
  psql(database, `DROP SCHEMA IF EXISTS ${to} CASCADE; ALTER SCHEMA ${from} RENAME TO ${to}`);
  const script = dump(database, `--schema=${to}`);
  psql(database, `ALTER SCHEMA ${to} RENAME TO ${from}; ${script}`);
}

/** An application whose search path is one schema. */
export function startTenant(
  database: TestDatabase,
  schema: string,
  { username = 'postgres', ...setup }: ShopSetup & { username?: string } = {},
): Promise<ShopApp> {
  const url = Object.assign(new URL(database.url), { username }).href;
  const extra = { options: `-c search_path=${schema}` };
  return startShop({ database, connection: { url, extra, synchronize: false }, ...setup });
}
