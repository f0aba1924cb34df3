// Memory, time and cancelling.
import { defineResource } from 'nestjs-complex-filter';
import { Sale, sales, Shop } from '../rollups/shop.js';
import { until } from '../running/slow.js';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { BY_REGION, LOG, startStore, type StoreApp, type StoreSetup } from './shop.js';

const COUNT = { aggregations: { n: { type: 'count' } } } as const;

/** The notes take most of the room, and are loaded only for a request that reads `size`. */
const size = { call: 'length', args: [{ field: 'note' }] };
const NARROW = [Shop, defineResource(Sale, { exclude: ['note'], computed: { size } })];

let database: TestDatabase;
let shop: StoreApp;

beforeAll(async () => {
  database = await createDatabase();
  const admin = await startStore({ database });
  await admin.reset();
  await admin.sql(`${sales(1, 200_000)}; UPDATE sale SET note = repeat(md5(id::text), 12)`);
  for (const statement of admin.store.statements()) await admin.sql(statement);
  await admin.close();
});
afterAll(() => database.drop());
afterEach(() => shop.close());

async function start(setup: StoreSetup) {
  shop = await startStore({ database, connection: { synchronize: false }, ...setup });
  return shop.store.ready();
}

it('a table that does not fit in memory is reported, and the database answers', async () => {
  const reports = await start({ store: { memoryLimit: '12MB' } });
  expect(reports).toContainEqual(expect.objectContaining({ name: 'sale', ok: false }));
  expect(await shop.compare()).toMatch(/does not fit in columnStore.memoryLimit/);
  expect(shop.messages).toContainEqual(expect.stringMatching(/cannot use sale: it does not fit/));
});

it('a median that does not fit is left to the database, and the copy goes on', async () => {
  await start({ store: { memoryLimit: '60MB', threads: 1 }, options: { resources: NARROW } });
  const medians = Array.from({ length: 50 }, (_, i) => [
    `m${i}`,
    {
      type: 'percentile',
      field: 'weight',
      percentile: 0.5,
      filter: { type: 'operator', data: { attribute: 'id', operator: '>', value: i } },
    },
  ]);
  const request = { aggregations: Object.fromEntries(medians) };
  expect(await shop.compare(request)).toBe('the statement does not fit in columnStore.memoryLimit');
  expect(await shop.compare(COUNT)).toBe('used');
});

it('the database answers while the copy loads', async () => {
  shop = await startStore({ database, connection: { synchronize: false } });
  const { columnStore } = await shop.service.explain('sale', BY_REGION as any);
  expect(columnStore?.reason).toMatch(/being loaded/);
  await shop.store.ready();
  expect(await shop.compare()).toBe('used');
  expect(shop.messages).toContainEqual(expect.stringMatching(/loaded sale: 201200 rows in/));
});

it('a request that waits for a lock can be cancelled, and holds up no later one', async () => {
  await start({});
  const migration = shop.dataSource.createQueryRunner();
  await migration.startTransaction();
  await migration.query('LOCK TABLE sale');
  const signal = AbortSignal.timeout(200);
  await expect(shop.service.aggregate('sale', BY_REGION as any, { signal })).rejects.toMatchObject({
    code: 'cancelled',
  });
  await migration.rollbackTransaction().then(() => migration.release());
  expect(await shop.compare()).toBe('used');
});

it('a lock on one table holds up no request for another, and one on a log fails none', async () => {
  await start({ options: { foldInterval: 20 } });
  const migration = shop.dataSource.createQueryRunner();
  await migration.startTransaction();
  await migration.query(`LOCK TABLE ${LOG}`);
  const waiting = `SELECT FROM pg_stat_activity
    WHERE datname = current_database() AND wait_event_type = 'Lock'`;
  await until(async () => (await shop.sql(waiting)).length);
  expect(await shop.compare(COUNT, { resource: 'shop' })).toBe('used');
  const [expected] = await shop.sql(
    'SELECT count(*)::int AS n FROM sale WHERE "deletedAt" IS NULL',
  );
  expect(await shop.service.aggregate('sale', COUNT)).toEqual(expected);
  await migration.rollbackTransaction().then(() => migration.release());
});

it('a copy stays in use if a wider one does not fit', async () => {
  await start({ store: { memoryLimit: '60MB', threads: 1 }, options: { resources: NARROW } });
  const longest = { aggregations: { most: { type: 'max', field: 'size' } } };
  await shop.compare(longest);
  await shop.store.ready();
  expect(shop.messages).toContainEqual(expect.stringMatching(/does not fit/));
  expect(await shop.compare(longest)).toMatch(/note is being added/);
  expect(await shop.compare(COUNT)).toBe('used');
});

it('a shutdown stops a load', async () => {
  shop = await startStore({ database, connection: { synchronize: false } });
  await shop.app.close();
  expect(shop.loads()).not.toContain('sale');
});
