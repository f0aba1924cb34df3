// Which requests the copy answers, and why it leaves the others to the database.
import { defineResource, RollupService, RowService, sql } from 'nestjs-complex-filter';
import { Column, Entity, PrimaryColumn, ViewColumn, ViewEntity, VirtualColumn } from 'typeorm';
import { DAILY, Sale, sales, Shop, SUMS } from '../rollups/shop.js';
import { where } from '../schemas/queries.js';
import { BY_REGION, LOG, startStore, type StoreApp, type StoreSetup } from './shop.js';

const COUNT = { aggregations: { n: { type: 'count' } } };
const sumOf = (field: string) => ({ aggregations: { total: { type: 'sum', field } } });

let shop: StoreApp;
afterEach(() => shop.close());

async function start(setup: StoreSetup = {}, sale?: object): Promise<void> {
  const resources = [Shop, defineResource(Sale, { ...sale })];
  shop = await startStore({ ...setup, options: { resources, ...setup.options } });
  await shop.reset();
  await shop.install();
}

it('it answers once it is installed, and no longer once it is dropped', async () => {
  shop = await startStore();
  await shop.reset();
  await shop.store.ready();
  expect(await shop.compare()).toMatch(/not installed. ColumnStoreService.install/);
  await shop.install();
  expect(await shop.compare()).toBe('used');
  const { rewrites, plan } = await shop.service.explain(Sale, BY_REGION as any);
  expect(rewrites).toContain('column-store');
  expect(plan).toMatch(/Hash Group By|HASH_GROUP_BY/i);

  await shop.store.drop();
  await shop.sql(sales(1, 10));
  expect(await shop.compare()).not.toBe('used');
  const left = `SELECT relname FROM pg_class WHERE relname ~ '^columnstore'
    UNION ALL SELECT proname FROM pg_proc WHERE proname ~ '^columnstore'`;
  expect(await shop.sql(left)).toEqual([]);
});

it('it answers for a small resource beside a large one', async () => {
  await start({ store: { minRows: 1000 } });
  await shop.sql('ANALYZE');
  const sales = { type: 'count', resource: 'sale', paths: { region: 'shop.region' } };
  const shops = { ...COUNT, group_by: 'region' };
  expect(await shop.compare(shops, { resource: 'shop' })).toMatch(/Shop has fewer rows/);
  const both = { ...shops, aggregations: { ...shops.aggregations, sales } };
  expect(await shop.compare(both, { resource: 'shop' })).toBe('used');
});

it('a migration can install it', async () => {
  shop = await startStore();
  await shop.reset();
  for (const statement of shop.store.statements()) await shop.sql(statement);
  await shop.store.ready();
  expect(await shop.compare()).toBe('used');
});

it('an answer has each write that came before it', async () => {
  await start();
  shop.loads();
  for (const write of [
    sales(1, 30),
    'UPDATE sale SET amount = amount + 1 WHERE id % 7 = 0',
    'UPDATE sale SET id = id + 100000 WHERE id % 9 = 0',
    'DELETE FROM sale WHERE id % 5 = 0',
    `UPDATE shop SET region = 'east' WHERE id = 1`,
    'DELETE FROM shop WHERE id = 2',
    `INSERT INTO sale (id, amount) VALUES (1, 5), (5, 6) ON CONFLICT (id) DO UPDATE SET amount = 8`,
    'MERGE INTO sale USING shop ON sale.id = shop.id WHEN MATCHED THEN DELETE',
    'SET LOCAL session_replication_role = replica; UPDATE sale SET items = 1 WHERE id < 90',
  ]) {
    await shop.sql(write);
    expect([write, await shop.compare()]).toEqual([write, 'used']);
  }
  expect(shop.loads()).toEqual([]);
  expect(await shop.store.verify()).toMatchObject([{ ok: true }, { ok: true }]);
});

it('after a large write the database answers, until the copy has caught up', async () => {
  await start();
  shop.loads();
  await shop.sql(`${sales(1, 12_000)}; DELETE FROM sale WHERE id % 3 = 0`);
  const { columnStore } = await shop.service.explain(Sale, BY_REGION as any);
  expect(columnStore?.reason).toMatch(/far behind/);
  await shop.compare();
  await shop.store.ready();
  expect([await shop.compare(), shop.loads()]).toEqual(['used', []]);
});

it('it counts rows and facets, and leaves a plain page to the database', async () => {
  await start();
  const rows = shop.app.get(RowService);
  const page = { select: 'id,state,amount,shop.region', order_by: '-amount', page: { size: 5 } };
  const counted: any = { ...page, count: true, facets: ['state', 'shop.region'] };
  expect((await rows.explain(Sale, counted)).columnStore).toEqual({ used: true });
  // A cursor may be spelt otherwise, and leads to the same rows.
  const inDatabase = { skipRewrites: ['column-store'] } as const;
  const { next, ...first } = await rows.list(Sale, counted);
  const { next: expected, ...same } = await rows.list(Sale, counted, inDatabase);
  expect(first).toEqual(same);
  const after = (cursor: unknown) => ({ ...counted, page: { size: 5, after: cursor } });
  const { results: second } = await rows.list(Sale, after(expected), inDatabase);
  expect((await rows.list(Sale, after(next), inDatabase)).results).toEqual(second);
  expect((await rows.list(Sale, after(expected))).results).toEqual(second);
  const { columnStore } = await rows.explain(Sale, { ...page, count: false } as any);
  expect(columnStore?.reason).toMatch(/rows alone/);
});

it('a rollup goes first', async () => {
  await start({}, { rollups: { daily: DAILY } });
  await shop.app.get(RollupService).install();
  expect(await shop.compare({ aggregations: SUMS, group_by: 'state' })).toMatch(/a rollup answers/);
  expect(await shop.compare()).toBe('used');
});

it('a small table and a request that an index answers stay in the database', async () => {
  await start({ store: { minRows: 5_000 } });
  expect(await shop.compare()).toMatch(/fewer rows than columnStore.minRows/);
  await shop.sql(`${sales(1, 8_000)}; ANALYZE sale`);
  await shop.store.ready();
  expect(await shop.compare()).toBe('used');
  expect(await shop.compare({ ...COUNT, filters: where('id', '=', 7) })).toMatch(/an index/);
});

it('only the resources that are named are answered', async () => {
  await start({ store: { resources: [Sale] } });
  expect(await shop.compare()).toBe('used');
  expect(await shop.compare(COUNT, { resource: 'shop' })).toMatch(/not in columnStore.resources/);
});

describe('who reads', () => {
  it("the caller's transaction sees its own writes", async () => {
    await start();
    await shop.dataSource.transaction(async (manager) => {
      await manager.query('DELETE FROM sale WHERE id > 10');
      expect(await shop.compare(BY_REGION, { manager })).toMatch(/caller's own connection/);
    });
  });

  it('a scope holds, also on a hidden column', async () => {
    const scope = ({ user }: any) => where('note', '=', user.note);
    await start({}, { scope, exclude: ['note'] });
    await shop.sql(`UPDATE sale SET note = 'own' WHERE id % 10 = 0`);
    const user = { id: 1, note: 'own' };
    const { columnStore } = await shop.service.explain(Sale, COUNT as any, { user });
    expect(columnStore?.reason).toBe('the column note is being added to the copy');
    await shop.store.ready();
    expect(await shop.compare(BY_REGION, { user })).toBe('used');
    // Each 17th sale is deleted.
    expect(await shop.service.aggregate(Sale, COUNT as any, { user })).toEqual({ n: 120 - 7 });
  });
});

describe('what no trigger sees', () => {
  it.each([
    ['a rewrite', 'ALTER TABLE sale ALTER amount TYPE numeric USING amount * 2'],
    ['a truncation', `TRUNCATE sale; ${sales(1, 40)}`],
    [
      'a column that gives its name to another',
      'ALTER TABLE sale DROP items; ALTER TABLE sale ADD items int DEFAULT 3',
    ],
    [
      'two columns that swap their names',
      `ALTER TABLE sale RENAME state TO x; ALTER TABLE sale RENAME note TO state;
       ALTER TABLE sale RENAME x TO note`,
    ],
  ])('%s has the table loaded again', async (_, change) => {
    await start();
    shop.loads();
    await shop.sql(change);
    await shop.compare();
    await shop.store.ready();
    expect([await shop.compare(), shop.loads()]).toEqual(['used', ['sale']]);
  });

  it('a write that is taken out of the log is found by verify', async () => {
    await start();
    await shop.sql(`UPDATE public.sale SET items = 999 WHERE id = 3;
      SET LOCAL search_path = pg_catalog, pg_temp, pg_capture;
      DELETE FROM public.${LOG} WHERE key_1 = 3`);
    expect(await shop.store.verify('sale')).toContainEqual(
      expect.objectContaining({ name: 'sale', problem: expect.stringMatching(/differ/) }),
    );
    expect(await shop.compare()).toMatch(/differ/);
    await shop.install();
    expect(await shop.compare()).toBe('used');
  });

  it('a partitioned table has no copy, since a write can go straight into a partition', async () => {
    shop = await startStore();
    await shop.reset();
    await shop.sql(`ALTER TABLE sale RENAME TO part;
      CREATE TABLE sale (LIKE part, PRIMARY KEY (id)) PARTITION BY RANGE (id);
      ALTER TABLE sale ATTACH PARTITION part DEFAULT`);
    expect(await shop.store.install()).toContainEqual(
      expect.objectContaining({ name: 'sale', problem: expect.stringMatching(/partitions/) }),
    );
    await shop.store.ready();
    await shop.sql('DELETE FROM part WHERE id % 2 = 0');
    expect(await shop.compare()).not.toBe('used');
  });
});

describe("the application's own SQL", () => {
  @Entity('item')
  class Item {
    @PrimaryColumn() id!: number;
    @Column('int') size!: number;
    @VirtualColumn({ type: 'int', query: (alias) => `SELECT ${alias}.size * 2` }) twice!: number;
  }

  @ViewEntity('large', { expression: 'SELECT id, size FROM item WHERE size > 1' })
  class Large {
    @PrimaryColumn() id!: number;
    @ViewColumn() size!: number;
  }

  beforeEach(async () => {
    // PostgreSQL divides integers without a rest, and DuckDB does not.
    const computed = { half: sql`${sql.field('size')} / 2`.as('integer') };
    const resources = [defineResource(Item, { computed }), Large];
    shop = await startStore({ entities: [Item, Large], options: { resources } });
    await shop.sql('INSERT INTO item VALUES (1, 1), (2, 3), (3, 5)');
    await shop.store.install();
    await shop.store.ready();
    expect(await shop.compare(sumOf('size'), { resource: 'item' })).toBe('used');
  });

  it.each([
    ['a fragment', sumOf('half'), 'item', /own SQL/],
    ['a virtual column', sumOf('twice'), 'item', /own SQL/],
    ['a view', sumOf('size'), 'large', /copy of large is not used/],
  ])('%s runs in the database', async (_, request, resource, reason) => {
    expect(await shop.compare(request, { resource })).toMatch(reason);
  });

  it("a query builder's rows are found by the database", async () => {
    const resource = shop.dataSource.createQueryBuilder(Item, 'item').where('item.size / 2 = 1');
    expect(await shop.compare(sumOf('size'), { resource })).toMatch(/own SQL/);
  });
});
