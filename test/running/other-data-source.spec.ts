import { Controller, Get } from '@nestjs/common';
import {
  AggregationService,
  Filter,
  Filterable,
  FilterService,
  type RequestFilter,
} from 'nestjs-complex-filter';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { COUNT } from '../schemas/queries.js';
import { createDatabase, startApp, type TestApp, type TestDatabase } from '../support/index.js';
import { Label, LABELLED, Sale, seed } from './tenants.js';

let captured: RequestFilter<Sale>;

@Controller('capture')
class CaptureController {
  @Get()
  @Filterable(Sale)
  capture(@Filter() filter: RequestFilter<Sale>) {
    captured = filter;
  }
}

// The module's own data source has 2 sales, 1 with a label. The other has 6, and 5 with one.
describe.each([
  ['the same names', {}],
  ['a prefix', { entityPrefix: 'other_' }],
])('on another data source, whose tables have %s', (_, naming) => {
  const entities = [Sale, Label];
  let app: TestApp;
  let database: TestDatabase;
  let other: DataSource;

  beforeAll(async () => {
    app = await startApp({
      entities,
      seed: ({ manager }) => seed(manager, 1),
      controllers: [CaptureController],
      options: { resources: entities, cache: { ttl: 60_000 } },
    });
    database = await createDatabase();
    const options = { ...database.options, ...naming, entities, synchronize: true };
    other = await new DataSource(options as DataSourceOptions).initialize();
    await seed(other.manager, 5);
    await app.get('/capture', { filters: LABELLED });
  });
  afterAll(async () => {
    await other.destroy();
    await database.drop();
    await app.close();
  });

  it('an aggregation reads its rows, by a manager, a repository or a builder', async () => {
    const count = async (source: any, context?: object) =>
      (
        await app.app
          .get(AggregationService)
          .aggregate(source, { ...COUNT, filters: LABELLED }, context)
      ).n;
    expect(await count(Sale)).toBe(1);
    expect(await count(Sale, { manager: other.manager })).toBe(5);
    expect(await other.transaction((manager) => count(Sale, { manager }))).toBe(5);
    expect(await count(other.getRepository(Sale))).toBe(5);
    expect(await count(other.createQueryBuilder(Sale, 's').where('s.id > 501'))).toBe(4);
    await expect(
      count(other.getRepository(Sale), { manager: app.dataSource.manager }),
    ).rejects.toThrow('different data sources');
  });

  it("a filter reads that data source's related tables", async () => {
    expect(await app.dataSource.manager.countBy(Sale, captured.where)).toBe(1);
    expect(await other.manager.countBy(Sale, captured.where)).toBe(5);
    expect(await captured.applyTo(other.createQueryBuilder(Sale, 's')).getCount()).toBe(5);
    const applied = await app.app
      .get(FilterService)
      .apply(other.createQueryBuilder(Sale, 's'), LABELLED);
    expect(await applied.getCount()).toBe(5);
    await other.manager.update(Sale, captured.where, { amount: 0 });
    expect(await other.manager.countBy(Sale, { amount: 0 })).toBe(5);
  });
});
