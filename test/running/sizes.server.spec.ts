import { AggregationService } from 'nestjs-complex-filter';
import { Column, type DataSource, Entity, ManyToOne, PrimaryColumn } from 'typeorm';
import { COUNT } from '../schemas/queries.js';
import { databaseKind, startApp, type TestApp } from '../support/index.js';

@Entity('region')
class Region {
  @PrimaryColumn() id!: number;
  @Column() size!: number;
}

@Entity('customer')
class Customer {
  @PrimaryColumn() id!: number;
  @Column() size!: number;
}

@Entity('purchase')
class Purchase {
  @PrimaryColumn() id!: number;
  @ManyToOne(() => Region) region!: Region;
  @ManyToOne(() => Customer) customer!: Customer;
}

async function seed(dataSource: DataSource) {
  await dataSource.manager.insert(
    Region,
    Array.from({ length: 300 }, (_, id) => ({ id, size: 1 })),
  );
  await dataSource.query(
    'INSERT INTO customer (id, size) SELECT a.id * 300 + b.id, 1 FROM region a, region b',
  );
  await dataSource.query(
    `${databaseKind === 'postgres' ? 'ANALYZE' : 'ANALYZE TABLE'} region, customer`,
  );
}

let app: TestApp;
beforeAll(async () => {
  const entities = [Region, Customer, Purchase];
  app = await startApp({ entities, seed, options: { resources: entities } });
});
afterAll(() => app.close());

it('joins a small table after grouping, and a large one before', async () => {
  const rewritesFor = async (key: string) =>
    (await app.app.get(AggregationService).explain(Purchase, { ...COUNT, group_by: key })).rewrites;
  expect(await rewritesFor('region.size')).toContain('eager-aggregation');
  expect(await rewritesFor('customer.size')).not.toContain('eager-aggregation');
});
