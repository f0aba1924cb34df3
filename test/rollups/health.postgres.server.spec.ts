import { readFileSync } from 'node:fs';
import { randomBytes } from 'node:crypto';
import { defineResource } from 'nestjs-complex-filter';
import type { EntityManager } from 'typeorm';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { DAMAGE, HARMLESS, HARMLESS_TO_ITS_TABLES, OBJECTS } from './life.js';
import { DAILY, Sale, sales, Shop, type ShopApp, startShop, SUMS } from './shop.js';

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

const leftovers = () => shop.sql(OBJECTS);
const logged = async (name = 'daily') =>
  (await shop.sql(`SELECT FROM rollup_sale_${name}_log`)).length;

const asReader = (work: (manager: EntityManager) => Promise<unknown>) =>
  shop.dataSource.transaction(async (manager) => {
    await manager.query(`SET LOCAL ROLE ${role}`);
    await work(manager);
  });

describe('a rollup is still used after', () => {
  const all = { ...HARMLESS, ...HARMLESS_TO_ITS_TABLES };
  const expectSound = async () => {
    await shop.expectServed();
    expect(await shop.rollups.verify()).toMatchObject([{ ok: true }]);
  };
  beforeEach(() => shop.rollups.install());

  it.each(Object.keys(all))('%s', async (title) => {
    await shop.sql(all[title]);
    await expectSound();
  });

  it('all of those, twice, with and without folds in between', async () => {
    for (const folds of [false, true, true]) {
      for (const statements of Object.values(all)) {
        await shop.sql(statements);
        if (folds) await shop.rollups.fold();
      }
      await expectSound();
    }
  });

  it('a new default and a TRUNCATE, also on a table too narrow for TOAST', async () => {
    await shop.sql(`ALTER TABLE sale DROP note, ALTER state TYPE varchar(9),
      ALTER amount TYPE numeric(9, 2)`);
    await shop.sql('VACUUM FULL sale');
    const toast = `SELECT FROM pg_class WHERE oid = 'sale'::regclass AND reltoastrelid <> 0`;
    expect(await shop.sql(toast)).toEqual([]);
    await shop.rollups.install();
    await shop.sql(`ALTER TABLE sale ALTER amount SET DEFAULT 1; TRUNCATE sale; ${sales(1, 50)}`);
    await expectSound();
    await shop.sql('ALTER TABLE sale ALTER items TYPE int USING items + 1');
    await shop.expectScanned(/column/);
  });

  it('a new default, and later a rewrite for another column', async () => {
    await shop.sql('ALTER TABLE sale ALTER amount SET DEFAULT 1');
    await shop.rollups.fold();
    await shop.sql('ALTER TABLE sale ADD extra float8 DEFAULT random()');
    await expectSound();
  });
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

  it.each(Object.keys(DAMAGE))('%s, until it is installed again', async (title) => {
    const [reason, damage] = DAMAGE[title];
    await shop.rollups.install();
    // The statements are now remembered, and the application believes that the rollup is sound.
    await shop.expectServed();
    await shop.sql(damage);
    await shop.expectScanned(reason);
    expect(shop.warnings).toEqual([expect.stringMatching(reason)]);
    await shop.rollups.fold();
    expect(await shop.rollups.install()).toMatchObject([{ ok: true }]);
    await shop.expectServed();
    expect(await leftovers()).not.toContainEqual({ name: 'a large object' });
  });

  it('stays so once a fold has seen it, though the cause is undone', async () => {
    await shop.rollups.install();
    await shop.sql('CREATE TABLE parent (); ALTER TABLE sale INHERIT parent');
    await shop.rollups.fold();
    await shop.sql('DELETE FROM parent; ALTER TABLE sale NO INHERIT parent');
    await shop.expectScanned(/inheritance/);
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
  it('is refused under REPEATABLE READ, in the report and the log', async () => {
    await shop.dataSource.transaction('REPEATABLE READ', async (manager) => {
      const problem = expect.stringMatching(/READ COMMITTED/);
      expect(await shop.rollups.install({ manager })).toMatchObject([{ ok: false, problem }]);
      expect(shop.warnings).toEqual([problem]);
      await shop.expectScanned(/not installed/, manager);
    });
  });

  it('on a table that is not there is reported too', async () => {
    await shop.sql('DROP TABLE sale');
    const problem = expect.stringMatching(/does not exist/);
    expect(await shop.rollups.install()).toMatchObject([{ ok: false, problem }]);
  });

  it("leaves the settings of the caller's transaction as they were", async () => {
    await shop.dataSource.transaction(async (manager) => {
      await manager.query(`SET LOCAL lock_timeout = '7s'; SET LOCAL search_path = other, public`);
      await shop.rollups.install({ manager });
      const settings = `SELECT current_setting('lock_timeout') AS wait,
        current_setting('search_path') AS path`;
      expect(await manager.query(settings)).toEqual([{ wait: '7s', path: 'other, public' }]);
    });
  });

  it("drops no table of the application's that has one of its names", async () => {
    await shop.sql('CREATE TABLE rollup_sale_daily_log AS SELECT 1 AS mine');
    const problem = expect.stringMatching(/already exists/);
    expect(await shop.rollups.install()).toMatchObject([{ ok: false, problem }]);
    await shop.rollups.drop();
    expect(await leftovers()).toEqual([{ name: 'rollup_sale_daily_log' }]);
  });

  it('builds nothing into the tables that another release has made in between', async () => {
    const sale = { rollups: { daily: { ...DAILY, keys: ['shop', 'items'], values: ['amount'] } } };
    const other = await startShop({ database, sale });
    const [create] = other.rollups.statements();
    await other.close();
    const [ours, build] = shop.rollups.statements();
    await shop.sql(`${ours}; ${create}`);
    await expect(shop.sql(build)).rejects.toThrow(/outdated/);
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
});

describe('a rollup that no resource declares', () => {
  const installAs = async (name: string, options: object) => {
    const other = await startShop({ database, sale: { rollups: { [name]: options } } });
    await other.rollups.install().finally(other.close);
  };

  it('is removed by install, if it has only been renamed', async () => {
    await shop.rollups.install();
    const objects = await leftovers();
    await shop.rollups.drop();
    await installAs('former', DAILY);
    await shop.rollups.install();
    expect(await leftovers()).toEqual(objects);
    expect(shop.warnings).toEqual([]);
  });

  it('is told from a declared one of the same name on another table', async () => {
    const resources = [defineResource(Shop, { rollups: { daily: {} } }), Sale];
    const other = await startShop({ database, options: { resources } });
    await other.rollups.install().finally(other.close);
    await shop.rollups.fold();
    expect(shop.warnings).toEqual([expect.stringMatching(/rollup_shop_daily, which no/)]);
  });

  it("may be another application's, so it is reported and folded until it is dropped", async () => {
    await installAs('theirs', { keys: ['state'] });
    await shop.rollups.install();
    expect(shop.warnings).toEqual([expect.stringMatching(/rollup_sale_theirs.*undeclared: true/)]);
    await shop.sql(sales(1, 9));
    expect(await logged('theirs')).toBeGreaterThan(0);
    await shop.rollups.fold();
    expect(await logged('theirs')).toBe(0);

    await shop.rollups.drop({ undeclared: true });
    expect(JSON.stringify(await leftovers())).not.toContain('theirs');
    await shop.expectServed();
  });
});

// Never regenerate this file. It is what applications have in their migrations and databases.
describe('a rollup of format 1, with changes in its log,', () => {
  beforeEach(async () => {
    await shop.sql(readFileSync('test/rollups/format-1.sql', 'utf8'));
    await shop.sql(`${sales(1, 40)}; DELETE FROM sale WHERE items > 50`);
  });

  it('leaves the answers to the table, and is still folded', async () => {
    await shop.expectScanned(/another format/);
    expect(await shop.rollups.fold()).toBeGreaterThan(0);
    expect(await logged()).toBe(0);
  });

  it('is replaced by install, which leaves nothing of it', async () => {
    const oids = async () =>
      (
        await shop.sql(`SELECT oid FROM pg_class WHERE relname ~ '^rollup'
          UNION ALL SELECT oid FROM pg_proc WHERE proname ~ '^rollup'`)
      ).map(({ oid }) => oid);
    const old = await oids();
    expect(await shop.rollups.install()).toMatchObject([{ ok: true }]);
    await shop.expectServed();
    expect((await oids()).filter((oid) => old.includes(oid))).toEqual([]);

    const upgraded = await leftovers();
    await shop.reset();
    await shop.rollups.install();
    expect(upgraded).toEqual(await leftovers());
  });

  it('is removed by drop', async () => {
    await shop.rollups.drop();
    expect(await leftovers()).toEqual([]);
  });
});
