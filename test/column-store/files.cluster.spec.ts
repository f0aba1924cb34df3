// A copy in a directory: restarts, kills, damage and neighbours.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, open, readdir, rm, stat, truncate, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'esbuild';
import { defineResource } from 'nestjs-complex-filter';
import { diceFor, write } from '../rollups/generators.js';
import { Sale, sales, Shop } from '../rollups/shop.js';
import { until } from '../running/slow.js';
import { throwAwayServers } from '../support/cluster.js';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { startStore, type StoreApp, type StoreSetup } from './shop.js';

/** Beside the packages that it imports. */
const PROGRAM = 'node_modules/.cache/column-store-instance.mjs';
const SOUND = [{ ok: true }, { ok: true }];

const start = throwAwayServers();
let database: TestDatabase;
/** It has no directory, and is there to write. */
let writer: StoreApp;
let directory: string;
let file: string;
let children: ChildProcess[];

beforeAll(async () => {
  const server = await start('postgres-15', { settings: { track_activity_query_size: 32_768 } });
  database = await createDatabase(server.url);
  const entryPoints = ['test/column-store/instance.ts'];
  await build({
    entryPoints,
    outfile: PROGRAM,
    bundle: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
  });
});
beforeEach(async () => {
  [directory, children] = [await mkdtemp(join(tmpdir(), 'column-store-')), []];
  file = join(directory, 'column-store-1.duckdb');
  writer = await startStore({ database });
  await writer.reset();
  await writer.install();
});
afterEach(async () => {
  await Promise.all([...children.map(kill), writer.close()]);
  await rm(directory, { recursive: true });
});

/** Starts an instance on the directory. Gives the tables that it had to load. */
async function restart(setup: StoreSetup = {}): Promise<string[]> {
  const connection = { synchronize: false };
  const app = await startStore({ database, store: { directory }, connection, ...setup });
  try {
    await app.store.ready();
    await app.compare();
    await app.store.ready();
    expect(await app.compare()).toBe('used');
    const loads = app.loads();
    expect(await app.store.verify()).toMatchObject(SOUND);
    return loads.sort();
  } finally {
    await app.close();
  }
}

async function spawn(until: 'started' | 'ready'): Promise<ChildProcess> {
  const child = fork(PROGRAM, [database.url, directory], { execArgv: [] });
  children.push(child);
  await new Promise((resolve, reject) => {
    child.on('message', (message) => message === until && resolve(child)).on('exit', reject);
  });
  return child;
}

async function kill(child: ChildProcess): Promise<void> {
  if (child.kill('SIGKILL')) await once(child, 'exit');
}

it('a restart only catches up', async () => {
  expect(await restart()).toEqual(['sale', 'shop']);
  await writer.sql(`${sales(1, 30)}; UPDATE shop SET region = 'east' WHERE id = 1`);
  expect(await restart()).toEqual([]);
  await writer.sql(sales(1, 15_000));
  expect(await restart()).toEqual([]);
  await writer.sql(`TRUNCATE sale; ${sales(1, 30)}`);
  expect(await restart()).toEqual(['sale']);
});

it('a column that a release has hidden leaves the file', async () => {
  await restart();
  const resources = [Shop, defineResource(Sale, { exclude: ['note'] })];
  expect(await restart({ options: { resources } })).toEqual(['sale']);
  expect(await columnsIn(file)).not.toContain('note');
  expect(await restart()).toEqual(['sale']);
  expect(await columnsIn(file)).toContain('note');
});

async function columnsIn(path: string): Promise<unknown[]> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const instance = await DuckDBInstance.create(path, { access_mode: 'READ_ONLY' });
  const connection = await instance.connect();
  const found = await connection.runAndReadAll('SELECT column_name FROM duckdb_columns()');
  connection.closeSync();
  instance.closeSync();
  return found.getRows().flat();
}

async function overwriteFrom(position: number): Promise<void> {
  const handle = await open(file, 'r+');
  const noise = Buffer.alloc((await handle.stat()).size - position, 'noise');
  await handle.write(noise, 0, noise.length, position);
  await handle.close();
}

it.each([
  ['that is no database', () => writeFile(file, 'Hello')],
  ['that is cut short', async () => truncate(file, (await stat(file)).size / 2)],
  ['whose blocks are overwritten', () => overwriteFrom(12_288)],
  ['whose last block is overwritten', async () => overwriteFrom((await stat(file)).size - 2 ** 18)],
])('a file %s costs a reload', async (_, damage) => {
  await writer.sql(sales(1, 9_000));
  await restart();
  await damage();
  expect(await restart()).toContain('sale');
  expect(await restart()).toEqual([]);
});

it('a second process takes a file of its own', async () => {
  await spawn('ready');
  expect(await restart()).toEqual(['sale', 'shop']);
  expect(await readdir(directory)).toContain('column-store-2.duckdb');
});

it('a kill in a load loses nothing', async () => {
  await writer.sql(sales(1, 150_000));
  const child = await spawn('started');
  const isReading = `SELECT FROM pg_stat_activity WHERE query ~ 'ctid >= ''\\(\\d{3}' AND pid <> pg_backend_pid()`;
  await until(async () => (await writer.sql(isReading)).length);
  await kill(child);
  await writer.sql('DELETE FROM sale WHERE id % 100 = 0');
  expect(await restart()).toContain('sale');
});

it('kills in catch-ups lose nothing, and cost no load', async () => {
  const dice = diceFor(230);
  for (let round = 0; round < 6; round++) {
    const child = await spawn('ready');
    // A large write is taken in several steps.
    if (round % 2) await writer.sql(sales(1, 20_000));
    const killed = sleep(dice.int(20, 300)).then(() => kill(child));
    while (!child.killed) await writer.sql(write(dice));
    await killed;
  }
  expect(await restart()).toEqual([]);
});
