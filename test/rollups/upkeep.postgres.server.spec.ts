// Owners, publications, locks, time-outs and tenants.
import { randomBytes } from 'node:crypto';
import { DataSource, type QueryRunner } from 'typeorm';
import { until } from '../running/slow.js';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { OBJECTS, onEveryTable } from './life.js';
import { DAILY, Sale, sales, Shop, type ShopApp, type ShopSetup, startShop, SUMS } from './shop.js';

const [FIRST, SECOND] = ['first', 'second'].map((it) => `${it}_${randomBytes(4).toString('hex')}`);
const OK = [{ ok: true }];

let database: TestDatabase;
/** Connects as a superuser. */
let admin: ShopApp;
let cleanups: (() => unknown)[];

beforeEach(async () => {
  database = await createDatabase();
  admin = await startShop({ database });
  cleanups = [database.drop, admin.close];
  await admin.reset();
});
afterEach(async () => {
  for (const cleanup of cleanups.reverse()) await cleanup();
});

const urlAs = (username: string) => Object.assign(new URL(database.url), { username }).href;

async function another({ connection, ...setup }: ShopSetup = {}): Promise<ShopApp> {
  const shop = await startShop({
    database,
    connection: { synchronize: false, ...connection },
    ...setup,
  });
  cleanups.push(shop.close);
  return shop;
}

async function createRoles(): Promise<void> {
  await admin.sql(`CREATE ROLE ${FIRST} LOGIN NOINHERIT; CREATE ROLE ${SECOND} LOGIN;
    GRANT CREATE ON SCHEMA public TO ${FIRST}, ${SECOND}`);
  cleanups.push(() =>
    admin.sql(`DROP OWNED BY ${FIRST}, ${SECOND} CASCADE; DROP ROLE ${FIRST}, ${SECOND}`),
  );
}

async function begin(first: string): Promise<QueryRunner> {
  const runner = admin.dataSource.createQueryRunner();
  await runner.startTransaction();
  await runner.query(first);
  cleanups.push(async () => {
    if (runner.isTransactionActive) await runner.rollbackTransaction();
    await runner.release();
  });
  return runner;
}

const logged = async (schema = 'public') =>
  (await admin.sql(`SELECT FROM ${schema}.rollup_sale_daily_log`)).length;

const waiting = async () =>
  (
    await admin.sql(`SELECT FROM pg_stat_activity
      WHERE datname = current_database() AND wait_event IN ('relation', 'PgSleep')`)
  ).length;

describe('when the tables change hands', () => {
  let first: ShopApp;
  let second: ShopApp;
  const handTo = (role: string) => admin.sql(onEveryTable(`ALTER TABLE %s OWNER TO ${role}`));

  beforeEach(async () => {
    await createRoles();
    await handTo(FIRST);
    first = await another({ connection: { url: urlAs(FIRST) } });
    second = await another({ connection: { url: urlAs(SECOND) } });
    expect(await first.rollups.install()).toMatchObject(OK);
  });

  it.each([
    ['every table', () => handTo(SECOND)],
    [
      "only the application's",
      () => admin.sql(`ALTER TABLE sale OWNER TO ${SECOND}; ALTER TABLE shop OWNER TO ${SECOND}`),
    ],
  ])('the new owner of %s can write, fold, install and drop', async (_, change) => {
    await change();
    await second.sql(sales(1, 20));
    await second.expectScanned(/lost its rights/);
    expect(await second.rollups.fold()).toBe(0);
    expect(await second.rollups.install()).toMatchObject(OK);
    await second.sql(sales(1, 20));
    await second.expectServed();

    await handTo(FIRST);
    await first.sql(sales(1, 20));
    await first.rollups.drop();
    expect(await admin.sql(OBJECTS)).toEqual([]);
  });

  it.each([
    ['a change of owner', () => handTo(SECOND), () => handTo(FIRST)],
    [
      "the owner's own rights being revoked",
      () => admin.sql(`REVOKE ALL ON ALL TABLES IN SCHEMA public FROM ${FIRST}`),
      () => admin.sql(`GRANT ALL ON ALL TABLES IN SCHEMA public TO ${FIRST}`),
    ],
    [
      'the schema being closed',
      () => admin.sql('REVOKE USAGE ON SCHEMA public FROM PUBLIC'),
      () => admin.sql('GRANT USAGE ON SCHEMA public TO PUBLIC'),
    ],
  ])('a write during %s is noticed after that is undone', async (_, change, undo) => {
    await change();
    // One writer that rolls back, and one that must not wait for it.
    const write = 'INSERT INTO sale (amount) VALUES (5)';
    await begin(write);
    await admin.sql(`SET LOCAL lock_timeout = '1ms'; ${write}`);
    await cleanups.pop()!();
    await undo();
    await first.expectScanned(/could not be logged/);
    expect(await first.rollups.install()).toMatchObject(OK);
    await first.expectServed();
  });

  it('a write works and is noticed also where large objects are forbidden', async () => {
    await admin.sql('REVOKE EXECUTE ON FUNCTION lo_create FROM PUBLIC');
    await first.rollups.install();
    await handTo(SECOND);
    await second.sql(sales(1, 20));
    await handTo(FIRST);
    await first.expectScanned(/changed/);
  });

  it('in one transaction, a writer in between does not deadlock with that', async () => {
    const migration = await begin(`ALTER TABLE rollup_sale_daily_log OWNER TO ${SECOND};
      ALTER TABLE rollup_sale_daily_state OWNER TO ${SECOND}`);
    const writing = first.sql(sales(1, 20));
    await until(waiting);
    await migration.query(`ALTER TABLE sale OWNER TO ${SECOND}`);
    await migration.rollbackTransaction();
    await writing;
    await first.expectScanned(/could not be logged/);
  });

  it('the first owner can still switch it off, and is told what is left', async () => {
    await handTo(SECOND);
    await admin.sql(`GRANT ALL ON sale, shop, sale_id_seq TO ${FIRST}`);
    await first.sql(sales(1, 20));
    const problem = expect.stringMatching(/only the table's owner/);
    expect(await first.rollups.install()).toMatchObject([{ ok: false, problem }]);
    await first.rollups.drop();
    expect(first.warnings.at(-1)).toMatch(/is off, but this role may not drop .*_cells/);
    expect(await admin.sql(`SELECT FROM pg_trigger WHERE tgname ~ '^rollup'`)).toEqual([]);
  });

  it('a stranger cannot remove it through its own function', async () => {
    await second.sql(`SELECT rollup_sale_daily_remove('public')`);
    await first.expectServed();
  });
});

it('a transaction of many writes stays under the 64 subtransactions that a server caches', async () => {
  await admin.rollups.install();
  const writer = await begin(Array(100).fill(sales(1, 1)).join(';'));
  const [{ ids }] = await writer.query(
    'SELECT count(DISTINCT xmin::text)::int AS ids FROM rollup_sale_daily_log',
  );
  expect(ids).toBeLessThan(32);
  await admin.expectServed(writer.manager);
});

it('TRUNCATE does not wait for ever for someone who reads the cells', async () => {
  await admin.rollups.install();
  await begin('SELECT FROM rollup_sale_daily_cells');
  await admin.sql('TRUNCATE sale');
  await admin.expectScanned(/could not be logged/);
});

describe('with a publication of all tables', () => {
  const published = async () =>
    (await admin.sql(`SELECT FROM pg_publication_tables WHERE tablename ~ '^rollup'`)).length;

  async function expectKeptUp() {
    await admin.sql(`${sales(1, 20)}; DELETE FROM sale WHERE items > 50`);
    expect(await admin.rollups.fold()).toBeGreaterThan(0);
    await admin.expectServed();
  }

  it('a rollup stays out of it, until its tables are set LOGGED', async () => {
    await admin.sql('CREATE PUBLICATION everything FOR ALL TABLES');
    expect(await admin.rollups.install()).toMatchObject(OK);
    await expectKeptUp();
    expect(await published()).toBe(0);

    for (const part of ['cells', 'log', 'state']) {
      await admin.sql(`ALTER TABLE rollup_sale_daily_${part} SET LOGGED`);
      await expectKeptUp();
    }
    expect(await published()).toBe(3);
  });

  it('one that was there before goes on', async () => {
    await admin.rollups.install();
    await admin.sql('CREATE PUBLICATION everything FOR ALL TABLES');
    await expectKeptUp();
  });
});

it('while a migration locks the table, closing stops the folds and an install', async () => {
  await admin.rollups.install();
  const sale = { rollups: { daily: DAILY, second: {} } };
  const shop = await another({ sale, options: { foldInterval: 10 } });
  await begin('LOCK TABLE sale');
  const installing = shop.rollups.install();
  await until(async () => (await waiting()) === 2);
  await shop.close();
  const stopped = { ok: false, problem: expect.stringMatching(/shutting down/) };
  expect(await installing).toMatchObject([stopped, stopped]);
  expect(await waiting()).toBe(0);
  expect(shop.warnings.filter((text) => /failed/.test(text))).toEqual([]);
});

describe('a changed definition', () => {
  const sale = { rollups: { daily: { ...DAILY, keys: [...DAILY.keys, 'note'] } } };
  beforeEach(() => admin.rollups.install());

  it('is installed beside an open reader of the table', async () => {
    await begin('SELECT FROM sale');
    const shop = await another({ sale });
    expect(await shop.rollups.install()).toMatchObject(OK);
    await shop.expectServed();
  });

  it('is reported beside an open reader of the rollup, and installed when that is gone', async () => {
    const reader = await begin('SELECT');
    await admin.expectServed(reader.manager);
    const shop = await another({ sale, options: { foldInterval: 200 } });
    const problem = expect.stringMatching(/holds a lock/);
    expect(await shop.rollups.install()).toMatchObject([{ ok: false, problem }]);
    expect(shop.warnings).toContainEqual(problem);
    await admin.sql(sales(1, 20));
    await admin.expectServed();

    await reader.commitTransaction();
    await until(() => shop.compare({ aggregations: SUMS, group_by: 'note' }));
  });

  it('that two releases install at once is whole for one of them', async () => {
    const roles = [
      { time: 'at', keys: ['shop'], values: ['items'] },
      { time: 'at', keys: ['items'], values: ['id'] },
      { keys: ['state', 'items'], values: ['amount'] },
    ];
    const releases: ShopApp[] = [];
    for (const daily of roles) releases.push(await another({ sale: { rollups: { daily } } }));
    for (let round = 0; round < 4; round++) {
      await admin.rollups.drop();
      await Promise.all([
        ...releases.map(({ rollups }) => rollups.install()),
        admin.sql(sales(1, 9)),
      ]);
      const reports = await Promise.all(releases.map(({ rollups }) => rollups.verify()));
      expect(
        reports
          .flat()
          .map(({ problem }) => problem ?? 'ok')
          .sort(),
      ).toEqual([
        expect.stringMatching(/another definition/),
        expect.stringMatching(/another definition/),
        'ok',
      ]);
    }
  });
});

describe("under pg's query_timeout", () => {
  const connection = { poolSize: 2, extra: { query_timeout: 300 } };

  it('an install takes as long as it needs', async () => {
    const shop = await another({ connection });
    const writer = await begin(sales(1, 5));
    const installing = shop.rollups.install();
    await admin.sql('SELECT pg_sleep(0.7)');
    await writer.commitTransaction();
    expect(await installing).toMatchObject(OK);
  });

  it("one on the caller's connection is stopped, and leaves that usable", async () => {
    const shop = await another({ connection });
    await begin(sales(1, 5));
    await shop.dataSource.transaction(async (manager) => {
      const problem = expect.stringMatching(/timeout/);
      expect(await shop.rollups.install({ manager })).toMatchObject([{ ok: false, problem }]);
      expect(await waiting()).toBe(0);
      expect(await manager.query('SELECT 1 AS one')).toEqual([{ one: 1 }]);
    });
  });
});

describe('a tenant', () => {
  async function tenant(options: { schema: string; entityPrefix?: string }): Promise<DataSource> {
    const [schema, prefix] = [`"${options.schema}"`, options.entityPrefix ?? ''];
    await admin.sql(`CREATE SCHEMA ${schema}; CREATE TABLE ${schema}.${prefix}shop (LIKE shop);
      CREATE TABLE ${schema}.${prefix}sale (LIKE sale INCLUDING ALL)`);
    const source = new DataSource({
      ...database.options,
      entities: [Shop, Sale],
      ...options,
    } as any);
    cleanups.push(() => source.isInitialized && source.destroy());
    return source.initialize();
  }
  const sell = (table: string) =>
    admin.sql(`INSERT INTO ${table} (at, amount) VALUES (now(), 5), (now(), 6)`);

  it.each([
    [{ schema: 'b' }, 'sale'],
    [{ schema: "O'Neil @base@", entityPrefix: 'my_' }, 'my_sale'],
  ])('with %j has a rollup of its own', async (options, table) => {
    const { manager } = await tenant(options);
    await sell(`"${options.schema}".${table}`);
    expect(await admin.rollups.install({ manager })).toMatchObject(OK);
    expect(await admin.sql(OBJECTS)).toEqual([]);
    await sell(`"${options.schema}".${table}`);
    await admin.expectServed(manager);
    const answer = await admin.service.aggregate(Sale, { aggregations: SUMS }, { manager });
    expect(answer).toMatchObject({ n: 4, total: 22 });

    await admin.rollups.install();
    expect(await admin.rollups.fold({ manager })).toBe(2);
    expect(await admin.rollups.verify({ manager })).toMatchObject(OK);
    await admin.rollups.drop({ manager });
    await admin.expectScanned(/not installed/, manager);
    await admin.expectServed();
  });

  it('with a data source is folded once a request has found its rollup', async () => {
    const source = await tenant({ schema: 'b' });
    await admin.rollups.install({ manager: source.manager });
    const runIn = (_: unknown, run: any) => run(source.manager);
    const shop = await another({ options: { foldInterval: 20, runIn } });
    await sell('b.sale');
    await shop.service.aggregate(Sale, { aggregations: SUMS });
    await until(async () => !(await logged('b')));
    await sell('b.sale');
    await until(async () => !(await logged('b')));

    await source.destroy();
    await admin.sql('SELECT pg_sleep(0.1)');
    expect(shop.warnings.filter((text) => /failed/.test(text))).toEqual([]);
  });

  it('with a search path and a role is folded too', async () => {
    await createRoles();
    await admin.rollups.install({ manager: (await tenant({ schema: 'b' })).manager });
    await admin.sql(`GRANT ${SECOND} TO ${FIRST}; GRANT USAGE ON SCHEMA b TO ${SECOND};
      GRANT SELECT ON ALL TABLES IN SCHEMA b TO ${SECOND}`);
    const runIn = (_: unknown, run: any) =>
      shop.dataSource.transaction(async (manager) => {
        await manager.query(`SET LOCAL ROLE ${SECOND}; SET LOCAL search_path = b`);
        return run(manager);
      });
    const shop: ShopApp = await another({
      connection: { url: urlAs(FIRST) },
      options: { foldInterval: 20, runIn },
    });
    await sell('b.sale');
    expect(await shop.compare({ aggregations: SUMS })).toBe(true);
    await until(async () => !(await logged('b')));
  });
});

it('an application that declares no rollup any more reports the one that is left, and folds it', async () => {
  await admin.rollups.install();
  await admin.sql(sales(1, 20));
  const shop = await another({ sale: { rollups: {} }, options: { foldInterval: 20 } });
  await until(async () => !(await logged()));
  expect(shop.warnings).toEqual([expect.stringMatching(/rollup_sale_daily, which no resource/)]);
});
