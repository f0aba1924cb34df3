// Installs DuckDB for the tests, the benchmark and the sample, and links it where the library looks
// for its optional peer. With `--if-asked`, it does so only if COLUMN_STORE is 1.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

const FOLDER = 'sample/database/duckdb';
const LINK = 'node_modules/@duckdb/node-api';

const isWanted = !process.argv.includes('--if-asked') || process.env.COLUMN_STORE === '1';
if (isWanted && !existsSync(LINK)) {
  execSync(`npm ci --prefix ${FOLDER} --no-audit --no-fund --silent`, { stdio: 'inherit' });
  mkdirSync(dirname(LINK), { recursive: true });
  rmSync(LINK, { force: true });
  symlinkSync(resolve(FOLDER, LINK), LINK, 'junction');
}
