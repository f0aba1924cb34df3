import { AggregationService, defineResource } from 'nestjs-complex-filter';
import { Column, DataSource, Entity, ManyToOne, PrimaryColumn } from 'typeorm';
import { where } from '../schemas/queries.js';
import { startApp, type TestApp } from '../support/index.js';
import { throwAwayServers } from '../support/cluster.js';

@Entity('product')
class Product {
  @PrimaryColumn() id!: number;
  @Column('text') name!: string;
}

@Entity('sale')
class Sale {
  @PrimaryColumn() id!: number;
  @Column() tenant!: number;
  @Column('text') state!: string;
  @Column() amount!: number;
  @Column('timestamptz') at!: Date;
  @ManyToOne(() => Product) product!: Product;
}

/** The same rows in one ordinary table. */
@Entity('whole')
class Whole extends Sale {}

const COLUMNS = 'id int, tenant int, state text, amount int, at timestamptz, "productId" int';
const ROWS = `
  SELECT n, n % 8, (ARRAY['new', 'paid', 'void'])[n % 3 + 1], n % 101,
    timestamptz '2024-01-01 00:00Z' + n * interval '13 minutes', n % 7 + 1
  FROM generate_series(1, 40000) n`;

const start = throwAwayServers();
let app: TestApp;

async function startShard(remainder: number) {
  const { url, port } = await start('postgres-15');
  const shard = await new DataSource({ type: 'postgres', url }).initialize();
  await shard.query(
    `CREATE TABLE sale (${COLUMNS}); INSERT INTO sale ${ROWS} WHERE n % 2 = ${remainder}; ANALYZE`,
  );
  await shard.destroy();
  const tenants = [0, 2, 4, 6].map((tenant) => tenant + remainder);
  return `
    CREATE SERVER shard${remainder} FOREIGN DATA WRAPPER postgres_fdw
      OPTIONS (host '127.0.0.1', port '${port}', dbname 'postgres', async_capable 'true');
    CREATE USER MAPPING FOR CURRENT_USER SERVER shard${remainder} OPTIONS (user 'postgres');
    CREATE FOREIGN TABLE sale${remainder} PARTITION OF sale FOR VALUES IN (${tenants})
      SERVER shard${remainder} OPTIONS (table_name 'sale');`;
}

beforeAll(async () => {
  const shards = [await startShard(0), await startShard(1)];
  const { url } = await start('postgres-15', {
    settings: { enable_partitionwise_aggregate: 'on' },
  });
  app = await startApp({
    entities: [Product, Sale, Whole],
    database: { options: { type: 'postgres', url } },
    connection: { synchronize: false },
    options: { resources: [Product, Whole, defineResource(Sale, { shardKey: 'tenant' })] },
    seed: (dataSource) =>
      dataSource.query(`
        CREATE EXTENSION postgres_fdw;
        CREATE TABLE product AS SELECT id, 'product ' || id AS name FROM generate_series(1, 7) id;
        CREATE TABLE whole (${COLUMNS});
        INSERT INTO whole ${ROWS};
        CREATE TABLE sale (${COLUMNS}) PARTITION BY LIST (tenant);
        ${shards.join('')}
        ANALYZE product, sale, sale0, sale1`),
  });
});

describe('a table partitioned over two servers', () => {
  afterAll(() => app.close());

  const aggregations = {
    n: { type: 'count' },
    total: { type: 'sum', field: 'amount' },
    mean: { type: 'average', field: 'amount' },
    last: { type: 'max', field: 'at' },
  };

  it.each<[string, object]>([
    ['no key', {}],
    ['the shard key', { group_by: 'tenant' }],
    ['another key, under a filter', { group_by: 'state', filters: where('amount', '>', 10) }],
    ['a key in a local table', { group_by: 'product.name' }],
    ['a top N and Other', { group_by: 'product.name', limit: { limit: 3, show_other: true } }],
    ['months in a zone', { group_by: 'at__trunc__month', timezone: 'Europe/Berlin' }],
  ])('is aggregated by the shards, with %s', async (_, settings) => {
    const service = app.app.get(AggregationService);
    const request: any = { aggregations, ...settings };
    expect(await service.aggregate(Sale, request)).toEqual(await service.aggregate(Whole, request));
    const { plan } = await service.explain(Sale, request);
    expect(plan).toMatch(/Relations: Aggregate on \(\S*sale0/);
    expect(plan).toMatch(/Relations: Aggregate on \(\S*sale1/);
  });

  const year = { unit: 'week', from: '2024-02-01', to: '2024-11-30', at: 'at' };
  const then = { aggregations: { median: { type: 'median', field: 'total' } } };
  const states = { type: 'distinct', field: 'amount', window: 2 };

  it.each<[string, object]>([
    ['a later stage', { aggregations, group_by: 'state,product', then }],
    [
      'a timeline',
      { aggregations: { ...aggregations, states }, timeline: year, group_by: 'state' },
    ],
    ['a window', { aggregations: { n: { type: 'count', window: 4 } }, timeline: year }],
  ])('answers %s as one table does', async (_, request) => {
    const { status, body } = await app.post('/aggregation/sale', request);
    expect([status, body]).toEqual([200, (await app.post('/aggregation/whole', request)).body]);
  });

  it('gives rows with includes and facets, and walks them by cursor', async () => {
    const request = {
      filters: where('id', '<=', 250),
      include: { product: { select: 'name' } },
      order_by: '-amount,at',
      facets: ['state'],
      count: true,
    };
    async function walk(resource: string) {
      const pages: any[] = [];
      for (let after; after !== null;) {
        const { body } = await app.post(`/aggregation/${resource}/rows`, {
          ...request,
          page: { after },
        });
        pages.push([body.results, body.count, body.facets]);
        after = body.next ?? null;
      }
      return pages;
    }
    const pages = await walk('sale');
    expect(pages.map(([rows, count]) => [rows.length, count])).toEqual([
      [100, 250],
      [100, 250],
      [50, 250],
    ]);
    expect(pages).toEqual(await walk('whole'));
  });

  it('has the right median, which no shard can compute alone', async () => {
    const request = { aggregations: { median: { type: 'median', field: 'id' } } };
    expect((await app.post('/aggregation/sale', request)).body).toEqual({ median: 20000.5 });
  });
});
