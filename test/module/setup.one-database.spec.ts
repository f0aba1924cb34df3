import { Controller, Get, Injectable, Module, Scope, SetMetadata } from '@nestjs/common';
import { LazyModuleLoader } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import {
  AggregationController,
  AggregationRoute,
  AggregationService,
  ComplexFilterModule,
  defineResource,
  Filter,
  Filterable,
  type RequestFilter,
} from 'nestjs-complex-filter';
import { Column, DataSource, Entity, PrimaryColumn } from 'typeorm';
import {
  createDatabase,
  startApp,
  type AppSetup,
  type TestApp,
  type TestDatabase,
} from '../support/index.js';
import { COUNT, where } from '../support/kit.js';

@Entity()
class StockItem {
  @PrimaryColumn('integer') id!: number;
  @Column('text') shelfName!: string;
  @Column('bigint') units!: string;
  @Column('timestamp') countedAt!: Date;
}

@Entity()
class Stranger {
  @PrimaryColumn('integer') id!: number;
}

@Controller('stock')
class StockController {
  constructor(private readonly db: DataSource) {}

  @Get()
  @Filterable(StockItem)
  async list(@Filter() filter: RequestFilter) {
    return (
      await this.db.manager.find(StockItem, { where: filter.where, order: { id: 'ASC' } })
    ).map(({ id }) => id);
  }
}

let database: TestDatabase;
let app: TestApp | undefined;
beforeAll(async () => (database = await createDatabase()));
afterEach(() => app?.close());
afterAll(() => database.drop());

const seed = (db: DataSource) =>
  db.query(`INSERT INTO stock_item VALUES (1, 'north', 5, '2024-03-03 00:30'), (2, 'north', 7, '2024-03-04 12:00'),
    (3, 'south', 9, '2024-03-04 12:00') ON CONFLICT DO NOTHING`);
const start = async (setup: AppSetup) =>
  (app = await startApp({ database, entities: [StockItem], seed, ...setup }));
const featureModule = (metadata: object) => {
  @Module(metadata)
  class FeatureModule {}
  return FeatureModule;
};

describe('registering', () => {
  it('needs no options: code can use any entity, and no client can aggregate one', async () => {
    const { get, post, app } = await start({ controllers: [StockController] });
    expect((await get('/stock', { filters: where('shelfName', '=', 'north') })).body).toEqual([
      1, 2,
    ]);
    expect(await app.get(AggregationService).aggregate(StockItem, COUNT)).toEqual({ n: 3 });
    expect((await get('/aggregation')).body).toEqual({ resources: [] });
    expect((await post('/aggregation/stock-item', COUNT)).body).toMatchObject({
      code: 'unknown_resource',
    });
  });

  it('takes options from a factory', async () => {
    const config = featureModule({
      providers: [{ provide: 'NAME', useValue: 'goods' }],
      exports: ['NAME'],
    });
    const root = ComplexFilterModule.forRootAsync({
      imports: [config],
      inject: ['NAME'],
      prefix: 'stats',
      useFactory: async (name: string) => ({
        guards: [],
        resources: [defineResource(StockItem, { name })],
      }),
    });
    const { post } = await start({ options: false, imports: [root] });
    expect((await post('/stats/goods', COUNT)).body).toEqual({ n: 3 });
  });

  it("adds a feature's resources and providers, made from the feature's own imports", async () => {
    @Injectable()
    class Shelves {
      nearest = 'north';
    }
    @Injectable()
    class Nearest {
      name = 'nearest';
      constructor(private readonly shelves: Shelves) {}
      compute = () => this.shelves.nearest;
    }
    const feature = ComplexFilterModule.forFeature({
      imports: [featureModule({ providers: [Shelves], exports: [Shelves] })],
      resources: [defineResource(StockItem, { scope: () => where('id', '>', 1) })],
      functions: [Nearest],
    });
    const { post } = await start({ imports: [featureModule({ imports: [feature] })] });
    const filters = where('shelfName', '=', { func: 'nearest' });
    expect((await post('/aggregation/stock-item', { ...COUNT, filters })).body).toEqual({ n: 1 });
  });

  it('refuses a feature that is loaded after the start, when its scope could not hold', async () => {
    const { app } = await start({});
    const late = featureModule({
      imports: [ComplexFilterModule.forFeature({ resources: [StockItem] })],
    });
    await expect(app.get(LazyModuleLoader).load(() => late, { logger: false })).rejects.toThrow(
      'lazily',
    );
  });

  it('reads from a named data source', async () => {
    const second = await createDatabase();
    try {
      const options = {
        ...second.options,
        name: 'second',
        entities: [Stranger],
        synchronize: true,
      };
      const { post, close } = await start({
        imports: [TypeOrmModule.forRoot(options)],
        options: { dataSource: 'second', resources: [Stranger] },
      });
      expect((await post('/aggregation/stranger', COUNT).finally(close)).body).toEqual({ n: 0 });
    } finally {
      await second.drop();
    }
  });

  it("serves the application's subclass of the controller, with its decorators", async () => {
    @Controller('mine')
    @SetMetadata('audience', 'staff')
    class Mine extends AggregationController {}
    const guard = {
      canActivate: (context) => Reflect.getMetadata('audience', context.getClass()) === 'staff',
    };
    const { post } = await start({
      controllers: [Mine],
      options: { prefix: false, resources: [StockItem], guards: [guard] },
    });
    expect((await post('/mine/stock-item', COUNT)).body).toEqual({ n: 3 });
    expect((await post('/aggregation/stock-item', COUNT)).status).toBe(404);
  });
});

describe('options', () => {
  let stock: TestApp;
  const ask = async (body: object, sending = {}) =>
    (await stock.post('/aggregation/stock-item', body, sending)).body;
  beforeAll(async () => {
    stock = await startApp({
      entities: [StockItem],
      seed,
      controllers: [StockController],
      options: {
        resources: [StockItem],
        filterParameter: 'q',
        naming: (property) => property.toUpperCase(),
        userId: (_, request: any) => request.headers['x-shelf'],
        otherLabel: 'Rest',
        timezone: 'America/New_York',
        storedTimezone: 'Asia/Tokyo',
        weekStart: 'sunday',
        exactNumbersAsStrings: true,
        limits: { keys: 1 },
        queryString: { valueName: 'total', ignoreParameters: ['key'] },
      },
    });
  });
  afterAll(() => stock.close());

  it('names the filter parameter, on every kind of route', async () => {
    const q = where('SHELFNAME', '=', 'south');
    expect((await stock.get('/stock', { q })).body).toEqual([3]);
    expect(await ask(COUNT, { query: { q } })).toEqual({ n: 1 });
    expect(
      (await stock.get('/aggregation/stock-item', { q, aggregation: 'count', key: 'k' })).body,
    ).toEqual({
      total: 1,
    });
    expect(await ask(COUNT, { query: { filters: q } })).toMatchObject({ code: 'unknown_field' });
  });

  it("reads the user's id", async () => {
    const filters = where('SHELFNAME', 'me');
    expect(await ask({ ...COUNT, filters }, { headers: { 'x-shelf': 'north' } })).toEqual({ n: 2 });
  });

  it('labels Other, and gives exact numbers as strings', async () => {
    const aggregations = { most: { type: 'maximum', field: 'UNITS' } };
    expect(
      await ask({ aggregations, group_by: 'SHELFNAME', limit: { limit: 1, show_other: true } }),
    ).toEqual([
      { SHELFNAME: 'south', most: '9' },
      { SHELFNAME: 'Rest', most: '7' },
    ]);
  });

  it('sets the zones and the first day of the week', async () => {
    // In New York, the rows were counted on Saturday the 2nd and on Sunday the 3rd.
    expect(await ask({ ...COUNT, group_by: 'COUNTEDAT__trunc__week' })).toEqual([
      { COUNTEDAT__trunc__week: '2024-02-25T00:00:00-05:00', n: 1 },
      { COUNTEDAT__trunc__week: '2024-03-03T00:00:00-05:00', n: 2 },
    ]);
    const aggregations = { first: { type: 'minimum', field: 'COUNTEDAT' } };
    expect(await ask({ aggregations })).toEqual({ first: '2024-03-02T10:30:00-05:00' });
  });

  it('sets limits', async () => {
    expect((await ask({ ...COUNT, group_by: 'ID,UNITS' })).message).toContain('limits.keys');
  });
});

describe('a wrong set-up fails at start', () => {
  const stock = (options: object) => ({ resources: [defineResource(StockItem, options)] });
  @Injectable({ scope: Scope.REQUEST })
  class PerRequest {}
  @Injectable()
  class Needy {
    constructor(readonly stranger: Stranger) {}
  }

  it.each<[any, RegExp]>([
    [stock({ fields: ['shelfNam'] }), /'stock-item'.*'shelfNam'.*Did you mean 'shelfName'/],
    [stock({ exclude: ['nothing'] }), /'stock-item'.*'nothing'/],
    [stock({ lookup: 'nothing' }), /'stock-item'.*lookup.*'nothing'/],
    [stock({ computed: { twice: { field: 'nothing' } } }), /'stock-item'.*'twice'.*'nothing'/],
    [stock({ durations: { shelfName: 'seconds' } }), /StockItem.*shelfName|stock-item.*shelfName/],
    [stock({ shardKey: 'nothing' }), /StockItem.*nothing|stock-item.*nothing/],
    [stock({ scopes: () => false }), /'StockItem'.*'scopes'.*Did you mean 'scope'/],
    [stock({ measures: () => ({}) }), /'StockItem'.*measures must be an object, not a function/],
    [stock({ computed: () => ({}) }), /computed must be an object/],
    [stock({ scope: where('id', '=', 1) }), /scope must be a function/],
    [stock({ scope: null }), /scope must be a function, not null/],
    [stock({ exclude: 'units' }), /exclude must be a list or a function/],
    [stock({ endpoint: 'false' }), /endpoint must be true or false, not 'false'/],
    [stock({ guards: Needy }), /guards must be a list/],
    [{ guards: null }, /guards must be a list/],
    [{ primary: 'no' }, /primary must be true or false/],
    [{ cache: true }, /cache must be an object/],
    [stock({ guards: [undefined] }), /guard of the resource 'StockItem'/],
    [{ resources: [StockItem, StockItem] }, /'stock-item'.*twice/],
    [{ resources: [Stranger] }, /Stranger, which is not among/],
    [{ resources: [undefined] }, /undefined/],
    [{ guard: [] }, /'guard'.*Did you mean 'guards'/],
    [{ guards: [Needy] }, /Needy/],
    [{ timezone: 'Mars/Olympus' }, /timezone.*'Mars\/Olympus'/],
    [{ weekStart: 'payday' }, /weekStart/],
    [{ fiscalYearStart: 13 }, /fiscalYearStart/],
    [{ naming: 'kebab' }, /naming/],
    [{ limits: { row: 5 } }, /limits.*'row'/],
    [{ limits: { rows: NaN } }, /limits\.rows/],
    [{ comparisons: [{ name: 'near' }] }, /near needs .*compare/],
    [{ functions: [PerRequest] }, /PerRequest cannot be request-scoped/],
    [{ prefix: false, explorer: true }, /explorer/],
  ])('in the options, case %#', async (options, message) => {
    await expect(start({ options, nest: { logger: false } })).rejects.toThrow(message);
  });

  it('in the modules and controllers', async () => {
    const fails = (setup: AppSetup, message: string | RegExp) =>
      expect(start({ nest: { logger: false }, ...setup })).rejects.toThrow(message);
    @Controller('strangers')
    @AggregationRoute(Stranger)
    class Strangers {}
    const prefixed = ComplexFilterModule.forRootAsync({
      useFactory: () => ({ prefix: 'late' }) as object,
    });

    await fails({ controllers: [Strangers] }, /Strangers\..* names Stranger/);
    await fails({ imports: [ComplexFilterModule.forRoot()] }, 'twice');
    await fails({ options: false, imports: [ComplexFilterModule.forFeature({})] }, 'needs forRoot');
    await fails({ options: false, imports: [prefixed] }, 'beside useFactory');
    expect(() => AggregationRoute(StockItem, { querry: 1 } as object)(Strangers)).toThrow(
      "Did you mean 'query'",
    );
  });
});
