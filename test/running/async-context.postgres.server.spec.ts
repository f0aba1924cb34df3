// Tenants and transactions that the application chooses by async context, and not through `runIn`.
import { AsyncLocalStorage } from 'node:async_hooks';
import { AggregationService, defineResource, RowService, sql } from 'nestjs-complex-filter';
import { Column, DataSource, Entity, PrimaryColumn, ViewColumn, ViewEntity } from 'typeorm';
import {
  addTransactionalDataSource,
  deleteDataSourceByName,
  initializeTransactionalContext,
  runInTransaction,
  StorageDriver,
} from 'typeorm-transactional';
import type { FilterOptions } from '../support/app.js';
import { startApp, type TestApp } from '../support/index.js';

@Entity('sale')
class Sale {
  @PrimaryColumn() id!: number;
  @Column() tenant!: number;
}

@ViewEntity('sale_view', { expression: 'SELECT id FROM sale' })
class SaleView {
  @PrimaryColumn() @ViewColumn() id!: number;
}

@Entity('plan')
class Plan {
  @PrimaryColumn() id!: number;
}

const COUNT = { aggregations: { n: { type: 'count' } } };
/** Tenant n has n rows. */
const TENANTS = Array.from({ length: 40 }, (_, i) => 1 + (i % 2));
const ROLE = `reader_${process.pid}`;
const tenants = new AsyncLocalStorage<number>();
initializeTransactionalContext({ storageDriver: StorageDriver.ASYNC_LOCAL_STORAGE });

let app: TestApp;
async function start(options: FilterOptions) {
  app = await startApp({
    entities: [Sale, SaleView, Plan],
    options: { resources: [Sale, SaleView, Plan], limits: { concurrency: 1 }, ...options },
    async seed(db) {
      await db.query(`
        INSERT INTO sale VALUES (1, 1), (2, 2), (3, 2);
        CREATE SCHEMA t1; CREATE TABLE t1.sale AS SELECT * FROM sale WHERE tenant = 1;
        CREATE SCHEMA t2; CREATE TABLE t2.sale AS SELECT * FROM sale WHERE tenant = 2`);
      addTransactionalDataSource(db);
    },
  });
}
afterEach(async () => {
  deleteDataSourceByName('default');
  await app.close();
});

const count = async (entity: any = Sale) =>
  (await app.app.get(AggregationService).aggregate(entity, COUNT)).n;
const countsOfAll = (entity?: any) =>
  Promise.all(TENANTS.map((tenant) => tenants.run(tenant, () => count(entity))));
const selects = () => app.statements.filter((sql) => /COUNT/.test(sql));

/** Sets up the connection before each statement, as a subscriber of the application's does. */
function beforeEachQuery(sql: (tenant: number) => string) {
  app.dataSource.subscribers.push({
    async beforeQuery({ queryRunner }) {
      const tenant = tenants.getStore();
      if (tenant) await (await queryRunner.connect()).query(sql(tenant));
    },
  });
}

it('without the option cache, each request has its own statement, in its own context', async () => {
  await start({});
  beforeEachQuery((tenant) => `SET search_path = t${tenant}`);
  expect(await countsOfAll()).toEqual(TENANTS);
  expect(selects()).toHaveLength(TENANTS.length);
});

it('with it, requests merge within their partition', async () => {
  await start({ cache: { ttl: 0, partition: () => tenants.getStore() } });
  beforeEachQuery((tenant) => `SET search_path = t${tenant}`);
  expect(await countsOfAll()).toEqual(TENANTS);
  expect(selects()).toHaveLength(3);
});

it.each([0, 60_000])('under a ttl of %i, row security keeps a table unshared', async (ttl) => {
  const computed = { sales: sql`count_sales()`.as('integer') };
  await start({ cache: { ttl }, resources: [Sale, SaleView, defineResource(Plan, { computed })] });
  await app.dataSource.query(`
    DROP ROLE IF EXISTS ${ROLE}; CREATE ROLE ${ROLE}; GRANT SELECT ON sale, sale_view, plan TO ${ROLE};
    INSERT INTO plan VALUES (1);
    CREATE FUNCTION count_sales() RETURNS int LANGUAGE sql AS 'SELECT count(*) FROM sale';
    ALTER VIEW sale_view SET (security_invoker);
    ALTER TABLE sale ENABLE ROW LEVEL SECURITY;
    CREATE POLICY own ON sale USING (tenant = current_setting('app.tenant')::int)`);
  beforeEachQuery((tenant) => `SET ROLE ${ROLE}; SET app.tenant = ${tenant}`);
  try {
    expect(await countsOfAll(Sale)).toEqual(TENANTS);
    expect(await countsOfAll(SaleView)).toEqual(TENANTS);
    // No word of this statement names the table.
    const request = { aggregations: { n: { type: 'max', field: 'sales' } } };
    const ask = async () => (await app.app.get(AggregationService).aggregate(Plan, request)).n;
    expect(await Promise.all(TENANTS.map((tenant) => tenants.run(tenant, ask)))).toEqual(TENANTS);
    app.clearStatements();
    await countsOfAll(Plan);
    expect(selects()).toHaveLength(2);
  } finally {
    await app.dataSource.query(`RESET ROLE; DROP OWNED BY ${ROLE}; DROP ROLE ${ROLE}`);
  }
});

describe('with typeorm-transactional', () => {
  const rolledBack = (db: DataSource, work: () => Promise<unknown>) => {
    const undo = new Error('undo');
    const transaction = runInTransaction(async () => {
      await db.manager.insert(Sale, { id: 4, tenant: 1 });
      await work();
      throw undo;
    });
    return expect(transaction).rejects.toBe(undo);
  };

  it.each<FilterOptions>([{}, { cache: { ttl: 0 } }, { cache: { ttl: 60_000 } }])(
    "each transaction reads its own tenant's rows, with %j",
    async (options) => {
      await start(options);
      const inSchemaOf = (tenant: number) =>
        runInTransaction(async () => {
          await app.dataSource.query(`SET LOCAL search_path = t${tenant}`);
          const ids: unknown[] = [];
          for await (const { id } of app.app.get(RowService).stream(Sale, {})) ids.push(id);
          return [await count(), ids.length];
        });
      expect(await Promise.all(TENANTS.map(inSchemaOf))).toEqual(TENANTS.map((n) => [n, n]));
    },
  );

  it.each<[string, FilterOptions['runIn']]>([
    ['on its own', undefined],
    ['under runIn', (_, run) => run(app.dataSource.manager)],
  ])('the cache is neither filled nor read in a transaction, %s', async (_, runIn) => {
    await start({ runIn, cache: { ttl: 60_000, partition: () => 'all' } });
    await rolledBack(app.dataSource, async () => expect(await count()).toBe(4));
    expect(await count()).toBe(3);
    await rolledBack(app.dataSource, async () => expect(await count()).toBe(4));
    app.clearStatements();
    expect([await count(), selects()]).toEqual([3, []]);
  });
});
