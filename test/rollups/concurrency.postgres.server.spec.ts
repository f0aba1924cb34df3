import { setTimeout as sleep } from 'node:timers/promises';
import type { QueryRunner } from 'typeorm';
import { until } from '../running/slow.js';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { Sale, sales, type ShopApp, startShop, SUMS } from './shop.js';

let database: TestDatabase;
let shop: ShopApp;
let open: QueryRunner[] = [];

beforeAll(async () => {
  database = await createDatabase();
  shop = await startShop({ database });
});
afterAll(async () => {
  await shop.close();
  await database.drop();
});
beforeEach(() => shop.reset());
afterEach(async () => {
  for (const runner of open) {
    if (runner.isTransactionActive) await runner.rollbackTransaction();
    await runner.release();
  }
  open = [];
});

async function begin(
  first: string,
  level: 'READ COMMITTED' | 'REPEATABLE READ' = 'READ COMMITTED',
) {
  const runner = shop.dataSource.createQueryRunner();
  open.push(runner);
  await runner.startTransaction(level);
  await runner.query(first);
  return runner;
}

/** Fails at once if it has to wait for any lock. */
const withoutWaiting = (write: string) => shop.sql(`SET LOCAL lock_timeout = '1ms'; ${write}`);

const sessions = async (condition: string) =>
  (
    await shop.sql(`SELECT FROM pg_stat_activity
      WHERE datname = current_database() AND pid <> pg_backend_pid() AND ${condition}`)
  ).length;
const logged = async () => (await shop.sql('SELECT FROM rollup_sale_daily_log')).length;

describe('with a rollup installed', () => {
  beforeEach(() => shop.rollups.install());

  it('writers to the same cells wait neither for each other nor for a fold', async () => {
    await shop.sql(sales(1, 20));
    const writer = await begin(sales(1, 20));
    const folder = await begin('SELECT');
    expect(await shop.rollups.fold({ manager: folder.manager })).toBe(20);
    await withoutWaiting(`${sales(1, 20)}; DELETE FROM sale WHERE id <= 20`);
    await shop.expectServed();
    await Promise.all([writer.commitTransaction(), folder.commitTransaction()]);
    await shop.expectServed();
  });

  it('a fold keeps the changes of a transaction that began before it and commits after', async () => {
    const slow = await begin(sales(1, 20));
    await shop.sql(sales(21, 40));
    expect(await shop.rollups.fold()).toBe(20);
    await slow.commitTransaction();
    await shop.expectServed();
    expect(await shop.rollups.fold()).toBe(20);
    await shop.expectServed();
  });

  it('an old snapshot keeps its answer through writes and folds', async () => {
    const { manager } = await begin('SELECT', 'REPEATABLE READ');
    const ask = () => shop.service.aggregate(Sale, { aggregations: SUMS }, { manager });
    const before = await ask();
    await shop.sql('DELETE FROM sale WHERE id % 2 = 0');
    await shop.rollups.fold();
    expect(await ask()).toEqual(before);
    await shop.expectServed(manager);
  });

  it('a snapshot older than a rebuild scans', async () => {
    const { manager } = await begin('SELECT', 'REPEATABLE READ');
    await shop.rollups.drop();
    await shop.sql('DELETE FROM sale WHERE id % 2 = 0');
    await shop.rollups.install();
    await shop.expectScanned(/built|installed/, manager);
  });

  it('a snapshot older than a TRUNCATE of the cells scans', async () => {
    const { manager } = await begin('SELECT', 'REPEATABLE READ');
    await shop.sql('TRUNCATE rollup_sale_daily_cells');
    await shop.expectScanned(/snapshot/, manager);
  });

  it.each([
    `TRUNCATE sale; ${sales(1, 9)}`,
    'ALTER TABLE sale ALTER amount TYPE numeric USING amount * 2',
  ])('a snapshot older than a rewrite scans: %#', async (rewrite) => {
    const { manager } = await begin('SELECT', 'REPEATABLE READ');
    await shop.sql(rewrite);
    await shop.expectScanned(/snapshot/, manager);
  });

  it('a reader and TRUNCATE do not deadlock', async () => {
    const truncating = await begin('LOCK TABLE sale');
    const answer = shop.service.aggregate(Sale, { aggregations: { n: SUMS.n } });
    const folding = shop.rollups.fold();
    await until(async () => (await sessions(`wait_event_type = 'Lock'`)) === 2);
    await truncating.query(`SET LOCAL lock_timeout = '1ms'; TRUNCATE sale; ${sales(1, 5)}`);
    await truncating.commitTransaction();
    expect(await answer).toEqual({ n: 5 });
    await folding;
  });

  it('a fold that is cut off loses nothing', async () => {
    await shop.sql(`${sales(1, 50)}; DELETE FROM sale WHERE items > 50`);
    const before = await logged();
    await begin("SELECT FROM rollup_sale_daily_cells WHERE level = 'all' FOR UPDATE");
    const folding = shop.rollups.fold().catch(() => 'failed');
    await until(() => sessions(`wait_event_type = 'Lock'`));
    await sessions(`CASE WHEN wait_event_type = 'Lock' AND datname = current_database()
      THEN pg_terminate_backend(pid) END`);
    expect(await folding).toBe('failed');
    expect(await logged()).toBe(before);
    await shop.expectServed();
  });

  it('several instances fold in the background, and stop with their application', async () => {
    const setup = { database, options: { foldInterval: 20 } };
    const instances = [await startShop(setup), await startShop(setup)];
    for (let round = 0; round < 5; round++) {
      await shop.sql(sales(1, 100));
      await until(async () => !(await logged()));
    }
    for (const instance of instances) await instance.close();
    await shop.sql(sales(1, 10));
    await sleep(200);
    expect(await logged()).toBe(10);
    expect(instances.flatMap(({ warnings }) => warnings)).toEqual([]);
    expect(await shop.rollups.verify()).toMatchObject([{ ok: true }]);
  });
});

describe('installing', () => {
  it('lets writers through while it waits for a long transaction', async () => {
    const long = await begin(sales(1, 20));
    const installing = shop.rollups.install();
    await until(() => sessions(`wait_event IN ('relation', 'PgSleep')`));
    await shop.sql(sales(21, 40));
    await long.commitTransaction();
    expect(await installing).toMatchObject([{ ok: true }]);
    await shop.expectServed();
  });

  it('lets writers write during the build, and counts each of them once', async () => {
    const [create, build] = shop.rollups.statements();
    await shop.sql(create);
    await shop.sql(sales(1, 20));
    const straddling = await begin('DELETE FROM sale WHERE id < 50');
    const building = await begin(build);
    await withoutWaiting(`${sales(21, 40)}; UPDATE sale SET items = 1 WHERE id > 1000`);
    await straddling.commitTransaction();
    await building.commitTransaction();
    await shop.expectServed();
  });

  it('can be done by several instances at once', async () => {
    const reports = await Promise.all([1, 2, 3].map(() => shop.rollups.install()));
    expect(reports.flat().map(({ ok }) => ok)).toEqual([true, true, true]);
    expect(await shop.rollups.verify()).toMatchObject([{ ok: true }]);
  });
});
