import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type { DataSourceOptions } from 'typeorm';
import { kindOf } from './kind.js';

export function connectionOptions(url: string): DataSourceOptions {
  const type = kindOf(url);
  if (type === 'postgres') return { type, url };
  if (type === 'sqlite') return sqliteOptions(url);
  // Without the last two, the driver reads instants and dates in the zone of this process.
  return { type, url, charset: 'utf8mb4_bin', timezone: 'Z', dateStrings: ['DATE'] };
}

/** PGlite is a single session, so connections must take turns. */
export function embeddedOptions(url: string): DataSourceOptions {
  return { type: 'postgres', url, poolSize: 1 };
}

/** `sqlite:` prefers better-sqlite3 where it is installed. `sqljs:` is always sql.js. */
function sqliteOptions(url: string): DataSourceOptions {
  const file = url.slice(url.indexOf(':') + 1);
  const driver = url.startsWith('sqlite:') && betterSqlite3();
  if (driver) return { type: 'better-sqlite3', database: file, driver };
  return { type: 'sqljs', location: file === ':memory:' ? undefined : file };
}

function betterSqlite3(): unknown {
  try {
    return createRequire(resolve('sample/database/better-sqlite3/package.json'))('better-sqlite3');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
}
