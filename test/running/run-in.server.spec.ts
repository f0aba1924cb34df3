import { setTimeout as sleep } from 'node:timers/promises';
import { ForbiddenException } from '@nestjs/common';
import type { DataSource, EntityManager } from 'typeorm';
import { copies, EXPORT, type LinesApp, startLines } from '../rows/lines.js';
import { databaseKind } from '../support/index.js';
import { QUICK } from './slow.js';

type Run = (manager: EntityManager) => Promise<unknown>;

let app: LinesApp;
let db: DataSource;
let runIn: (run: Run) => Promise<unknown>;

beforeAll(async () => {
  const options = { runIn: (_: unknown, run: Run) => runIn(run) };
  app = await startLines(copies(2, 'x'), { options, nest: { logger: false } });
  db = app.dataSource;
});
afterAll(() => app.close());

async function outcome() {
  const { status, body } = await app.post('/aggregation/line', QUICK);
  return [status, body.code];
}

/** Has the server end the manager's connection, and lets the news arrive. */
async function cut(manager: EntityManager): Promise<void> {
  const isPostgres = databaseKind === 'postgres';
  const [{ id }] = await manager.query(
    `SELECT ${isPostgres ? 'pg_backend_pid()' : 'CONNECTION_ID()'} AS id`,
  );
  await db.query(isPostgres ? `SELECT pg_terminate_backend(${id})` : `KILL ${id}`);
  await sleep(100);
}

it.each<[string, (run: Run) => Promise<unknown>]>([
  ['before our statement', (run) => db.transaction((tx) => cut(tx).then(() => run(tx)))],
  ['before the commit', (run) => db.transaction((tx) => run(tx).then(() => cut(tx)))],
])('a connection that is lost %s is a 503', async (_, use) => {
  runIn = use;
  expect(await outcome()).toEqual([503, 'unavailable']);
});

it.each(['START TRANSACTION', 'COMMIT'])('a connection that is lost at %s is a 503', async (at) => {
  runIn = (run) => db.transaction(run);
  db.subscribers.push({
    beforeQuery: ({ query, manager }) => (query === at ? cut(manager) : void 0),
  });
  expect(await outcome().finally(() => db.subscribers.pop())).toEqual([503, 'unavailable']);
});

it("the application's own errors stay its own", async () => {
  runIn = () => Promise.reject(new ForbiddenException());
  expect(await outcome()).toEqual([403, undefined]);
  runIn = (run) => db.transaction((tx) => tx.query('SELECT * FROM missing').then(() => run(tx)));
  expect(await outcome()).toEqual([500, undefined]);
  const released = db.createQueryRunner();
  await released.release();
  runIn = (run) => run(released.manager);
  expect(await outcome()).toEqual([500, undefined]);
});

it('an export is not written twice by a runIn that tries again', async () => {
  runIn = (run) => db.transaction(run).then(() => db.transaction(run));
  await expect(app.post(EXPORT, { select: 'id' })).rejects.toThrow();
});
