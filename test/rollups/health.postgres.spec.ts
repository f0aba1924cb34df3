import { readFileSync } from 'node:fs';
import { randomBytes } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { DAILY, Sale, sales, type ShopApp, startShop, SUMS } from './shop.js';

let database: TestDatabase;
let shop: ShopApp;
const role = `reader_${randomBytes(4).toString('hex')}`;

beforeAll(async () => {
  database = await createDatabase();
  shop = await startShop({ database });
  await shop.sql(`CREATE ROLE ${role}`);
});
afterAll(async () => {
  await shop.sql(`DROP OWNED BY ${role}; DROP ROLE ${role}`);
  await shop.close();
  await database.drop();
});
beforeEach(() => shop.reset());

const leftovers = () =>
  shop.sql(`SELECT relname FROM pg_class WHERE relname LIKE 'rollup%'
    UNION SELECT proname FROM pg_proc WHERE proname LIKE 'rollup%'
    UNION SELECT tgname FROM pg_trigger WHERE tgname LIKE 'rollup%'`);

const asReader = (work: (manager: EntityManager) => Promise<unknown>) =>
  shop.dataSource.transaction(async (manager) => {
    await manager.query(`SET LOCAL ROLE ${role}`);
    await work(manager);
  });

describe('a rollup that cannot be trusted', () => {
  it('is not installed, which the log says once', async () => {
    await shop.expectScanned(/not installed/);
    expect(shop.warnings).toEqual([expect.stringMatching(/'daily' of 'sale'.*not installed/)]);
  });

  it('is half built, until the second statement has run', async () => {
    const [create, build] = shop.rollups.statements();
    await shop.sql(create);
    await shop.sql(sales(1, 30));
    await shop.expectScanned(/half built/);
    await shop.rollups.fold();
    await shop.sql(sales(31, 60));
    await shop.sql(build);
    await shop.expectServed();
  });

  const MISSED = 'DELETE FROM sale WHERE id < 99';
  it.each([
    ['lost a trigger', /trigger/, `DROP TRIGGER rollup_sale_daily_delete ON sale; ${MISSED}`],
    [
      'had its triggers off for a while',
      /trigger/,
      `ALTER TABLE sale DISABLE TRIGGER rollup_sale_daily_delete; ${MISSED};
       ALTER TABLE sale ENABLE TRIGGER rollup_sale_daily_delete`,
    ],
    ['had a column rewritten', /column/, 'ALTER TABLE sale ALTER amount TYPE numeric USING items'],
    [
      'had a column renamed for a while',
      /column/,
      `ALTER TABLE sale RENAME items TO x; ${MISSED}; ALTER TABLE sale RENAME x TO items`,
    ],
    [
      'had a column of another type for a while',
      /column/,
      `ALTER TABLE sale ALTER items TYPE text; ${MISSED};
       ALTER TABLE sale ALTER items TYPE int USING items::int`,
    ],
    ['lost its log', /not installed/, `DROP TABLE rollup_sale_daily_log; ${MISSED}`],
    [
      'was emptied with all other tables',
      /half built/,
      'TRUNCATE rollup_sale_daily_cells, rollup_sale_daily_state',
    ],
    [
      'counted the rows of a child table that is gone',
      /inheritance/,
      `CREATE TABLE child () INHERITS (sale); INSERT INTO child (id, amount) VALUES (0, 5);
       ${MISSED}; DROP TABLE child`,
    ],
    [
      'was a partition for a while',
      /column/,
      `CREATE TABLE parent (LIKE sale) PARTITION BY RANGE (id);
       ALTER TABLE parent ATTACH PARTITION sale DEFAULT; DELETE FROM parent WHERE id < 99;
       ALTER TABLE parent DETACH PARTITION sale; DROP TABLE parent`,
    ],
  ])('%s, until it is installed again', async (_, reason, damage) => {
    await shop.rollups.install();
    // The statements are now remembered, and the application believes that the rollup is sound.
    await shop.expectServed();
    await shop.sql(damage);
    await shop.expectScanned(reason);
    expect(shop.warnings).toEqual([expect.stringMatching(reason)]);
    await shop.rollups.fold();
    await shop.rollups.install();
    await shop.expectServed();
  });

  it('had a column rewritten in the transaction that installed it', async () => {
    await shop.dataSource.transaction(async (manager) => {
      await manager.query('ALTER TABLE sale ALTER amount TYPE numeric USING amount + 1');
      await shop.rollups.install({ manager });
      await shop.expectServed(manager);
      await manager.query('ALTER TABLE sale ALTER amount TYPE numeric USING amount + 1');
    });
    await shop.expectScanned(/column/);
  });

  it('has another definition', async () => {
    const sale = { rollups: { daily: { ...DAILY, keys: ['shop', 'note'] } } };
    const other = await startShop({ database, sale });
    await other.rollups.install().finally(other.close);
    await shop.expectScanned(/another definition/);
    await shop.rollups.install();
    await shop.expectServed();
  });

  it('differs from the table, which verify finds', async () => {
    await shop.rollups.install();
    await shop.sql(`UPDATE rollup_sale_daily_cells SET max_2 = 1 WHERE level = 'month'`);
    const problem = expect.stringMatching(/differ/);
    expect(await shop.rollups.verify('sale')).toMatchObject([{ ok: false, problem }]);
    await shop.expectScanned(/differ/);
  });

  it("belongs to another schema's table", async () => {
    await shop.rollups.install();
    await shop.dataSource.transaction(async (manager) => {
      await manager.query(`CREATE SCHEMA tenant; SET LOCAL search_path = tenant, public;
        CREATE TABLE tenant.sale AS SELECT * FROM public.sale WHERE id < 100`);
      await shop.expectScanned(/not installed/, manager);
      await shop.rollups.install({ manager });
      await manager.query('DELETE FROM sale WHERE id > 50');
      await shop.expectServed(manager);
      await manager.query('DROP SCHEMA tenant CASCADE');
    });
    await shop.expectServed();
  });
});

describe('a table that cannot have one', () => {
  it('has partitions, which can be written to directly', async () => {
    await shop.sql(`ALTER TABLE sale RENAME TO part;
      CREATE TABLE sale (LIKE part) PARTITION BY RANGE (id);
      ALTER TABLE sale ATTACH PARTITION part DEFAULT`);
    const problem = expect.stringMatching(/partitions/);
    expect(await shop.rollups.install()).toMatchObject([{ ok: false, problem }]);
    await shop.sql('DELETE FROM part WHERE id < 99');
    await shop.expectScanned(/partitions/);
    expect(await leftovers()).toEqual([]);
  });

  it('holds floats where the entity says decimals', async () => {
    await shop.sql('ALTER TABLE sale ALTER amount TYPE float8');
    const problem = expect.stringMatching(/type/);
    expect(await shop.rollups.install()).toMatchObject([{ ok: false, problem }]);
    await expect(shop.sql(shop.rollups.statements()[0])).rejects.toThrow(/cannot have/);
  });
});

describe('another role', () => {
  const GRANT = `GRANT ALL ON sale, shop, sale_id_seq TO ${role}`;
  const SECURE = `ALTER TABLE sale ENABLE ROW LEVEL SECURITY;
    CREATE POLICY own ON sale USING ("shopId" = 1)`;

  it('reads it if it could read the table, and can write without touching it', async () => {
    await shop.sql(GRANT);
    await shop.rollups.install();
    await asReader(async (manager) => {
      await manager.query(sales(1, 20));
      await shop.expectServed(manager);
    });
    const tampering = asReader((manager) => manager.query('DELETE FROM rollup_sale_daily_log'));
    await expect(tampering).rejects.toThrow(/permission denied/);
  });

  it('scans if it was given the table later', async () => {
    await shop.rollups.install();
    await shop.sql(GRANT);
    await asReader((manager) => shop.expectScanned(/may not read/, manager));
  });

  it('scans under row security, and sees nothing in the rollup', async () => {
    await shop.sql(`${GRANT}; ${SECURE}`);
    await shop.rollups.install();
    await asReader(async (manager) => {
      await shop.expectScanned(/row security/, manager);
      expect(await manager.query('SELECT FROM rollup_sale_daily_cells')).toEqual([]);
    });
    await shop.expectServed();
  });

  it('is held to row security that began after the rollup was last looked at', async () => {
    await shop.sql(GRANT);
    await shop.rollups.install();
    const [{ n }] = await shop.sql(
      'SELECT count(*)::int AS n FROM sale WHERE "shopId" = 1 AND "deletedAt" IS NULL',
    );
    const request = { aggregations: { n: SUMS.n } };
    const { sql, values } = await shop.service.explain(Sale, request);
    await shop.sql(SECURE);
    await expect(asReader((manager) => manager.query(sql, values))).rejects.toThrow(/row_security/);
    await asReader(async (manager) => {
      expect(await shop.service.aggregate(Sale, request, { manager })).toEqual({ n });
    });
  });
});

describe('installing', () => {
  it('is refused under REPEATABLE READ', async () => {
    const work = shop.dataSource.transaction('REPEATABLE READ', (manager) =>
      shop.rollups.install('sale', { manager }),
    );
    await expect(work).rejects.toThrow(/READ COMMITTED/);
  });

  it('again changes nothing', async () => {
    await shop.rollups.install();
    const identity = () => shop.sql(`SELECT 'rollup_sale_daily_cells'::regclass::oid`);
    const before = await identity();
    await shop.rollups.install();
    for (const statement of shop.rollups.statements()) await shop.sql(statement);
    expect(await identity()).toEqual(before);
  });

  it("is invisible to TypeORM's synchronize and migrations", async () => {
    await shop.rollups.install();
    expect((await shop.dataSource.driver.createSchemaBuilder().log()).upQueries).toEqual([]);
    await shop.dataSource.synchronize();
    await shop.expectServed();
  });

  it('is undone by drop, also for a rollup that is no longer declared', async () => {
    const other = await startShop({ database, sale: { rollups: { 'Old one': {} } } });
    await other.rollups.install().finally(other.close);
    await shop.rollups.install();
    await shop.rollups.drop('sale');
    expect(await leftovers()).toEqual([]);
    await shop.expectScanned(/not installed/);
  });

  // Never regenerate this file. It is what applications have in their migrations and databases.
  it('by the statements of format 1 gives a rollup that is used as it is', async () => {
    await shop.sql(readFileSync('test/rollups/format-1.sql', 'utf8'));
    await shop.sql(`${sales(1, 40)}; DELETE FROM sale WHERE items > 50`);
    await shop.expectServed();
    expect(await shop.rollups.fold()).toBeGreaterThan(0);
    expect(await shop.rollups.verify()).toMatchObject([{ ok: true }]);
  });
});
