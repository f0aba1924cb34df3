import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { AggregationService, type Limits } from 'nestjs-complex-filter';
import { Column, Entity, PrimaryColumn } from 'typeorm';
import { columnTypes, createDatabase, databaseKind, startApp } from '../support/index.js';
import type { TestApp, TestDatabase } from '../support/index.js';
import { stalled } from './lines.js';

const ROWS = 40_000;

/** Forty megabytes as CSV, which is far more than the sockets on the way can hold. */
@Entity()
class Line {
  @PrimaryColumn('integer') id!: number;
  @Column({ ...columnTypes.label }) body!: string;
}

const isPostgres = databaseKind === 'postgres';
const NUMBERS = Array.from({ length: 200 }, (_, n) => `SELECT ${n} AS n`).join(' UNION ALL ');

let database: TestDatabase;
let app: TestApp;
let ended: { rows: number; error?: any }[];

async function start(limits: Partial<Limits> = {}): Promise<void> {
  const options = { resources: [Line], limits };
  app = await startApp({ entities: [Line], options, database });
  ended = [];
  app.app.get(AggregationService).events.subscribe((event) => ended.push(event));
}

beforeAll(async () => {
  database = await createDatabase();
  await start();
  await app.dataSource.query(`
    INSERT INTO line SELECT a.n * 200 + b.n, REPEAT('x', 1000) FROM (${NUMBERS}) a, (${NUMBERS}) b`);
  await app.close();
});
afterEach(() => app.close());
afterAll(() => database.drop());

/** The ids of the other connections that are in a statement or a transaction. */
async function busy(): Promise<number[]> {
  const rows = await app.dataSource.query(
    isPostgres
      ? `SELECT pid AS id FROM pg_stat_activity WHERE datname = current_database()
         AND state <> 'idle' AND backend_type = 'client backend' AND pid <> pg_backend_pid()`
      : `SELECT id FROM information_schema.processlist
         WHERE db = DATABASE() AND command = 'Query' AND id <> CONNECTION_ID()`,
  );
  return rows.map((row) => Number(row.id ?? row.ID));
}

async function until(holds: () => unknown): Promise<void> {
  while (!(await holds())) await sleep(20);
}

async function linesIn(response: IncomingMessage): Promise<number> {
  let lines = 0;
  for await (const chunk of response) lines += String(chunk).split('\n').length - 1;
  return lines;
}

it('waits for a slow reader, longer than a request may take, and shows one state', async () => {
  await start({ timeout: 300 });
  const response = await stalled(app.url);
  await sleep(1_000);
  expect(ended).toEqual([]);
  await app.dataSource.query("INSERT INTO line VALUES (99999, 'late')");
  expect(await linesIn(response)).toBe(1 + ROWS);
  await app.dataSource.query('DELETE FROM line WHERE id = 99999');
});

it('stops in the database when the client leaves', async () => {
  await start();
  const response = await stalled(app.url);
  expect(await busy()).toHaveLength(1);
  response.destroy();
  await until(async () => ended.length && !(await busy()).length);
  expect(ended[0].error.code).toBe('cancelled');
});

it('breaks the response when the connection to the database is lost', async () => {
  await start();
  const response = await stalled(app.url);
  const [id] = await busy();
  await app.dataSource.query(isPostgres ? `SELECT pg_terminate_backend(${id})` : `KILL ${id}`);
  await expect(linesIn(response)).rejects.toThrow('aborted');
  expect(ended[0].error.code).toBe('unavailable');
});

it('breaks off an export whose time is up, though its reader has stalled', async () => {
  await start({ exportTimeout: 2_000 });
  const response = await stalled(app.url);
  await until(async () => ended.length && !(await busy()).length);
  expect(ended[0].error.message).toContain('limits.exportTimeout');
  await expect(linesIn(response)).rejects.toThrow('aborted');
});

it('drops a reader that takes nothing, and leaves nothing open in the database', async () => {
  await start({ readerTimeout: 500 });
  const response = await stalled(app.url);
  await until(async () => ended.length && !(await busy()).length);
  expect(ended[0].error.message).toContain('limits.readerTimeout');
  await expect(linesIn(response)).rejects.toThrow('aborted');
});

it('refuses an export past the limit, and answers other requests meanwhile', async () => {
  await start({ exports: 1 });
  const reader = await stalled(app.url);
  const refused = await app.get('/aggregation/line/rows', { format: 'csv' });
  expect(refused.body).toMatchObject({
    code: 'overloaded',
    message: expect.stringMatching(/limits\.exports/),
  });
  expect(refused.headers.get('retry-after')).toBe('1');
  expect((await app.get('/aggregation/line/rows', { page_size: 1 })).body.count).toBe(ROWS);
  reader.destroy();
  await until(async () => !(await busy()).length);
  expect(
    (await app.get('/aggregation/line/rows', { format: 'csv', id: 1, select: 'id' })).text,
  ).toBe('id\r\n1\r\n');
});
