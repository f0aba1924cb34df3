import { DataSource } from 'typeorm';
import { sales, Sale, type ShopApp, startShop, SUMS } from './shop.js';
import { until } from '../running/slow.js';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { throwAwayServers } from '../support/cluster.js';

const start = throwAwayServers();
let primary: Awaited<ReturnType<typeof start>>;
let database: TestDatabase;
let shop: ShopApp;

beforeAll(async () => {
  primary = await start('postgres-15');
  database = await createDatabase(primary.url);
});

describe('when the server crashes', () => {
  beforeEach(async () => {
    shop = await startShop({ database });
    await shop.reset();
  });
  afterEach(() => shop.close());

  /**
   * Lets `work` run until it waits for the lock that `hold` takes, and then stops the server dead.
   */
  async function crashDuring(hold: string, work: () => Promise<unknown>) {
    const holder = shop.dataSource.createQueryRunner();
    await holder.startTransaction();
    await holder.query(hold);
    const outcome = work().then(
      () => 'done',
      () => 'cut off',
    );
    const waiting = `SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock'`;
    await until(async () => (await shop.sql(waiting)).length);
    await primary.halt('SIGQUIT');
    expect(await outcome).toBe('cut off');
    await primary.resume();
  }

  it('in a fold, nothing is lost', async () => {
    await shop.rollups.install();
    await shop.sql(`${sales(1, 50)}; DELETE FROM sale WHERE items > 50`);
    // The fold has emptied the log and written the days by the time that it needs these.
    const hold = "SELECT FROM rollup_sale_daily_cells WHERE level = 'all' FOR UPDATE";
    await crashDuring(hold, () => shop.rollups.fold());
    await shop.expectServed();
    expect(await shop.rollups.fold()).toBeGreaterThan(0);
    expect(await shop.rollups.verify()).toMatchObject([{ ok: true }]);
  });

  it('in an install, the table answers until the next one', async () => {
    await shop.sql(shop.rollups.statements()[0]);
    await shop.sql(sales(1, 50));
    await crashDuring('SELECT FROM rollup_sale_daily_state FOR UPDATE', async () =>
      expect(await shop.rollups.install()).toMatchObject([{ ok: true }]),
    );
    await shop.expectScanned(/half built/);
    expect(await shop.rollups.install()).toMatchObject([{ ok: true }]);
    await shop.expectServed();
  });
});

it('a replica answers from its own copy of the rollup, and the primary is folded', async () => {
  const { port } = await start('postgres-15', { upstream: primary.url });
  const url = Object.assign(new URL(database.url), { port }).href;
  const replication = { master: { url: database.url }, slaves: [{ url }] };
  const replica = await new DataSource({ type: 'postgres', url }).initialize();
  const caughtUp = async () => {
    const [{ lsn }] = await shop.sql('SELECT pg_current_wal_lsn() AS lsn');
    await until(
      async () =>
        (await replica.query('SELECT WHERE pg_last_wal_replay_lsn() >= $1', [lsn])).length,
    );
  };
  shop = await startShop({ database, connection: { url: undefined, replication } });
  try {
    await shop.reset();
    await shop.rollups.install();
    await shop.sql(sales(1, 50));
    await caughtUp();
    await shop.expectServed();

    const count = async (primary: boolean) =>
      (await shop.service.aggregate(Sale, { aggregations: SUMS }, { primary })).n as number;
    const before = await count(true);
    await replica.query('SELECT pg_wal_replay_pause()');
    await until(
      async () =>
        (await replica.query(`SELECT WHERE pg_get_wal_replay_pause_state() = 'paused'`)).length,
    );
    await shop.sql(sales(1, 10));
    expect(await shop.rollups.fold()).toBeGreaterThan(0);
    expect([await count(false), await count(true)]).toEqual([before, before + 10]);
    await shop.expectServed();
  } finally {
    await Promise.all([shop.close(), replica.destroy()]);
  }
});
