// A small shop with several currencies, a budget and exchange rates. Each answer is worked out by
// hand from the rows below.
import { AbilityBuilder, createMongoAbility } from '@casl/ability';
import {
  defineResource,
  FilterService,
  type ResourceOptions,
  RowService,
} from 'nestjs-complex-filter';
import { caslScope } from 'nestjs-complex-filter/casl';
import { Column, Entity, ManyToOne, OneToMany, PrimaryColumn, type Relation } from 'typeorm';
import { all, COUNT, queries, where } from '../schemas/queries.js';
import { columnTypes, databaseKind, startApp, type TestApp } from '../support/index.js';

const { instant } = columnTypes;
const isMysql = ['mysql', 'mariadb'].includes(databaseKind);
const code = {
  type: 'varchar',
  length: 3,
  collation: isMysql ? 'utf8mb4_general_ci' : undefined,
} as const;
const enumOf = (...members: string[]) => ({ type: 'simple-enum' as const, enum: members });

@Entity()
class Buyer {
  @PrimaryColumn('integer') id!: number;
  @OneToMany(() => Sale, (sale) => sale.buyer) sales!: Sale[];
}

@Entity()
class Sale {
  @PrimaryColumn('integer') id!: number;
  @Column('integer', { nullable: true }) cents!: number | null;
  @Column({ ...code, nullable: true }) currency!: string | null;
  @Column(enumOf('web', 'store')) channel!: string;
  @Column({ ...instant }) at!: Date;
  @Column('date') until!: string;
  @ManyToOne(() => Buyer, (buyer) => buyer.sales) buyer!: Relation<Buyer>;
  @ManyToOne(() => Buyer) payer!: Relation<Buyer>;
}

@Entity()
class Budget {
  @PrimaryColumn('integer') id!: number;
  @Column('date') month!: string;
  @Column(enumOf('phone', 'web')) channel!: string;
  @Column('integer') planned!: number;
}

@Entity()
class Rate {
  @PrimaryColumn('integer') id!: number;
  @Column(code) currency!: string;
  @Column({ ...instant }) since!: Date;
  @Column('decimal', { precision: 12, scale: 4 }) euros!: string;
}

const FOR_EVER = '9999-12-31';
const SALES = [
  [1, 1050, 'EUR', 'web', '2024-02-28T10:00Z', FOR_EVER, 1],
  [2, 1999, 'eur', 'web', '2024-02-29T10:30Z', '2024-03-01', 1],
  [3, 1050, 'JPY', 'store', '2024-03-01T10:00Z', FOR_EVER, 2],
  [4, 3000, 'JPY', 'web', '2024-03-30T01:30Z', FOR_EVER, 2],
  [5, 1050, 'KWD', 'store', '2025-03-01T10:00Z', FOR_EVER, 2],
  [6, null, 'USD', 'web', '2025-03-01T11:00Z', FOR_EVER, 1],
  [7, 500, null, 'web', '2025-03-02T10:00Z', FOR_EVER, 3],
] as const;

const entities = [Buyer, Sale, Budget, Rate];
const money = { cents: { currency: 'currency', minorUnits: true } };
const byAbility = caslScope('read', Sale, ({ user }: any) => user.ability);
const sale: ResourceOptions<any> = {
  uses: { doubled: ['measure'] },
  money: { ...money, doubled: { currency: 'currency' } },
  computed: {
    doubled: { call: 'multiply', args: [{ field: 'cents' }, 2] },
    typical: {
      query: {
        resource: 'sale',
        aggregations: { median: { type: 'median', field: 'id' } },
        filters: where('buyer', '=', { outer: 'buyer' }),
      },
    },
  },
  measures: { online: { type: 'count', filter: where('channel', '=', 'web') } },
  scope: (context, entity) => !context.user || byAbility(context, entity),
};

const buyers = defineResource(Buyer, {
  measures: { spent: { type: 'sum', field: 'sales.cents' } },
});

let shop: TestApp;
beforeAll(async () => {
  shop = await startApp({
    entities,
    options: { resources: [buyers, defineResource(Sale, sale), Budget, Rate] },
    async seed({ manager }) {
      await manager.insert(Buyer, [{ id: 1 }, { id: 2 }, { id: 3 }]);
      const sales = SALES.map(([id, cents, currency, channel, at, until, buyer]) => {
        return {
          id,
          cents,
          currency,
          channel,
          at: new Date(at),
          until,
          buyer: { id: buyer },
          payer: { id: 1 },
        };
      });
      await manager.insert(Sale, sales);
      await manager.insert(Budget, [
        { id: 1, month: '2024-02-01', channel: 'web', planned: 5 },
        { id: 2, month: '2024-04-01', channel: 'phone', planned: 7 },
      ]);
      await manager.insert(Rate, [
        { id: 1, currency: 'JPY', since: new Date('2024-01-01Z'), euros: '0.0060' },
        { id: 2, currency: 'JPY', since: new Date('2024-03-15Z'), euros: '0.0050' },
        { id: 3, currency: 'KWD', since: new Date('2025-06-01Z'), euros: '3' },
      ]);
    },
  });
});
afterAll(() => shop?.close());

/** Each row's values, in their order. */
async function ask(request: object, resource = 'sale') {
  shop.clearStatements();
  const { status, body } = await shop.post(`/aggregation/${resource}`, request);
  if (status !== 200) throw new Error(JSON.stringify(body));
  expect(shop.statements).toHaveLength(1);
  return [body].flat().map((row) => Object.values(row));
}

async function idsOf(filters: unknown, resource = 'sale') {
  const { body } = await shop.post(`/aggregation/${resource}/rows`, { select: 'id', filters });
  return body.results?.map(({ id }) => id) ?? body;
}

const n = { type: 'count' };
const total = { type: 'sum', field: 'cents' };

describe('money', () => {
  it('is read and compared in the decimals of its own currency', async () => {
    const { body } = await shop.post('/aggregation/sale/rows', { select: 'cents' });
    expect(body.results.map(({ cents }) => cents)).toEqual([
      10.5,
      19.99,
      1050,
      3000,
      1.05,
      null,
      null,
    ]);
    expect(await idsOf(where('cents', '=', 19.99))).toEqual([2]);
    expect(await queries(shop, Sale).matching('cents', '<', 11)).toEqual([1, 5]);
  });

  it('has a sum only in one currency, whatever its default, and a count in any', async () => {
    const aggregations = {
      total: { ...total, default: 0 },
      most: { type: 'max', field: 'doubled' },
      amounts: { type: 'count', field: 'cents' },
    };
    const filters = where('id', '<', 7);
    expect(await ask({ aggregations, filters, group_by: 'buyer', totals: true })).toEqual([
      // The sale in dollars has no amount, and `eur` is `EUR`.
      [1, 30.49, 39.98, 2],
      [2, null, null, 3],
      [null, null, null, 5, ['buyer']],
    ]);
    expect(await ask({ aggregations, filters: where('id', '=', 6) })).toEqual([[0, null, 0]]);
  });

  it('does not drop an amount without a currency from a sum', async () => {
    const request = { aggregations: { total }, filters: where('id', 'in', [1, 7]) };
    expect(await ask(request)).toEqual([[null]]);
  });

  it('is checked behind a relation, in a related value and under a filter', async () => {
    const inYen = {
      type: 'sum',
      field: 'sales.cents',
      filter: where('sales.currency', '=', 'JPY'),
    };
    const request = {
      annotations: { spent: { from: 'sales', field: 'cents', aggregate: 'sum' } },
      aggregations: { all: { type: 'sum', field: 'sales.cents' }, inYen },
      group_by: 'id,spent',
    };
    expect(await ask(request, 'buyer')).toEqual([
      [1, 30.49, 30.49, null],
      [2, null, null, 4050],
      [3, null, null, null],
    ]);
  });

  it('has the path of its currency in meta, also as a named measure behind a relation', async () => {
    const { body: ofSales } = await shop.get('/aggregation/sale/meta');
    const { body: ofBuyers } = await shop.get('/aggregation/buyer/meta');
    expect(ofSales.fields).toContainEqual(
      expect.objectContaining({ name: 'cents', currency: 'currency' }),
    );
    expect(ofSales.measures[0]).not.toHaveProperty('currency');
    expect(ofBuyers.measures).toMatchObject([
      { name: 'spent', money: true, currency: 'sales.currency' },
    ]);
  });

  it("is compared by CASL's rules as the entity holds it", async () => {
    const { can, build } = new AbilityBuilder(createMongoAbility);
    can('read', Sale, { cents: { $gt: 1050 } });
    const user = { ability: build() };
    const { results } = await shop.app.get(RowService).list(Sale, { select: 'id' }, { user });
    expect(results).toEqual([{ id: 2 }, { id: 4 }]);
  });

  it('is read and written as it is stored by an update', async () => {
    const undone = new Error('undone');
    const update = shop.dataSource.transaction(async (manager) => {
      const builder = manager.createQueryBuilder().update(Sale).where('id <= 5');
      const cents = { call: 'add', args: [{ field: 'cents' }, 1] };
      await (await shop.app.get(FilterService).set(builder, { cents })).execute();
      const stored = await manager.find(Sale, { order: { id: 'ASC' }, take: 5 });
      expect(stored.map((row) => row.cents)).toEqual([1051, 2000, 1051, 3001, 1051]);
      throw undone;
    });
    await expect(update).rejects.toBe(undone);
  });
});

describe('another resource', () => {
  const planned = { type: 'sum', field: 'planned', resource: 'budget' };

  it('meets the root in a month that only one of them has', async () => {
    const aggregations = { n, planned: { ...planned, paths: { at__date: 'month' } } };
    const filters = where('at__date', '<', '2025-01-01');
    expect(await ask({ aggregations, filters, group_by: 'at__date__trunc__month' })).toEqual([
      ['2024-02-01', 2, 5],
      ['2024-03-01', 2, null],
      ['2024-04-01', 0, 7],
    ]);
  });

  it('meets it in the members of two enums', async () => {
    expect(await ask({ aggregations: { n, planned }, group_by: 'channel' })).toEqual([
      ['web', 5, 5],
      ['store', 2, null],
      ['phone', 0, 7],
    ]);
  });

  it.each([
    ['buyer', where('buyerId', '=', 1)],
    ['buyer', where('buyer_id', '=', 1)],
    ['buyerId', where('buyer', '=', 1)],
    ['buyer', { type: 'measure', data: { ...n, filter: where('buyer', '=', 1) } }],
  ])('has %s mapped in %j', async (from, filters) => {
    const paid = { ...n, resource: 'sale', paths: { [from]: 'payer' } };
    expect(await ask({ aggregations: { n, paid }, filters })).toEqual([[3, 7]]);
  });

  it.each([
    ['buyer.idd', where('buyer.id', '=', 1)],
    ['buyer.id', { type: 'some', data: { attribute: 'buyer', filter: where('id', '=', 1) } }],
    ['buyer', { type: 'measure', data: 'online' }],
  ])('refuses to leave %s unmapped in %j', async (from, filters) => {
    const paid = { ...n, resource: 'sale', paths: { [from]: 'payer' } };
    const { body } = await shop.post('/aggregation/sale', { aggregations: { paid }, filters });
    expect(body.code).toBe('unknown_field');
  });

  it("reads an annotation there, and a field of that name in the measure's settings", async () => {
    const annotations = { planned: { call: 'multiply', args: [{ field: 'id' }, 5] } };
    const request = { annotations, filters: where('planned', '=', 10) };
    expect(await ask({ ...request, aggregations: { n, planned } })).toEqual([[1, 7]]);
    const mapped = { ...planned, paths: { planned: 'planned' } };
    expect(await ask({ ...request, aggregations: { n, mapped } })).toEqual([[1, null]]);
  });

  it('has drill-downs also for the members that one enum lacks', async () => {
    const request = { aggregations: { n, planned }, group_by: 'channel', drill_down: true };
    const [, store, phone] = (await shop.post('/aggregation/sale', request)).body;
    expect(await idsOf(phone._filter)).toEqual([]);
    expect(await idsOf(phone._filters.planned, 'budget')).toEqual([2]);
    expect(await idsOf(store._filters.planned, 'budget')).toEqual([]);
  });

  it('is named in the error about a filter that it cannot read', async () => {
    const request = { aggregations: { n, planned }, filters: where('buyer', '=', 1) };
    expect((await shop.post('/aggregation/sale', request)).body).toMatchObject({
      code: 'unknown_field',
      message: expect.stringMatching(/no field 'buyer'.*'planned', whose paths/),
    });
  });
});

describe('a shift', () => {
  const before = { ...n, shift: { years: 1 } };
  const numbers = async (timeline: object, measure: object, timezone = 'UTC') =>
    (await ask({ timeline: { at: 'at', ...timeline }, aggregations: { measure }, timezone })).map(
      ([, value]) => value,
    );

  it('keeps 1 March on 1 March, and counts 29 February once', async () => {
    const timeline = { unit: 'day', from: '2025-02-27', to: '2025-03-02' };
    expect(await numbers(timeline, before)).toEqual([0, 2, 1, 0]);
  });

  it('keeps the time on the clock, also where two days meet or an hour is skipped or repeated', async () => {
    const leap = { unit: '30_minutes', from: '2025-02-28T10:00Z', to: '2025-02-28T11:00Z' };
    expect(await numbers(leap, before)).toEqual([1, 1, 0]);
    // 02:30 did not exist in Berlin on 30 March 2025.
    const spring = { unit: 'hour', from: '2025-03-30T01:00', to: '2025-03-30T04:00' };
    expect(await numbers(spring, before, 'Europe/Berlin')).toEqual([0, 1, 0]);
    // And on 27 October 2024 it came twice.
    const autumn = { unit: 'hour', from: '2024-10-27T00:00Z', to: '2024-10-27T01:00Z' };
    const moved = { ...n, shift: { months: 7, days: -3 } };
    expect(await numbers(autumn, moved, 'Europe/Berlin')).toEqual([1, 0]);
  });

  it.each(['count', 'median'])('leaves a row of a %s active that ends in 9999', async (type) => {
    const timeline = { unit: 'day', from: '2025-02-27', to: '2025-03-01' };
    const active = { ...before, type, field: 'id', active: ['at', 'until'] };
    expect(await numbers(timeline, active)).toEqual(type === 'count' ? [0, 2, 2] : [null, 1.5, 2]);
  });

  it('lets a series that has ended into a top N', async () => {
    const request = {
      timeline: { unit: 'year', from: '2026-01-01', to: '2026-01-01', at: 'at' },
      aggregations: { n, before: { type: 'previous', of: 'n' } },
      group_by: 'channel',
      limit: 5,
    };
    expect((await ask(request)).map((row) => row.slice(1))).toEqual([
      ['web', 0, 2],
      ['store', 0, 1],
    ]);
  });
});

describe('a query about each row', () => {
  const outer = (path: string) => ({ outer: path });
  const ofBuyer = (request: object) => ({
    query: { resource: 'sale', filters: where('buyer', '=', outer('buyer')), ...request },
  });
  const forEachSale = async (value: object) => {
    const request = { annotations: { value }, select: 'value' };
    const { body } = await shop.post('/aggregation/sale/rows', request);
    return body.results?.map((row) => row.value) ?? body;
  };

  it('finds the rate that held at its time, or the default', async () => {
    const last = { type: 'last', field: 'euros', ordering: 'since', default: -1 };
    const filters = all(
      where('currency', '=', outer('currency')),
      where('since', '<=', outer('at')),
    );
    const rate = { query: { resource: 'rate', aggregations: { last }, filters } };
    expect(await forEachSale(rate)).toEqual([-1, -1, 0.006, 0.005, -1, -1, -1]);
  });

  it('gives a median, which MariaDB cannot compute for each row', async () => {
    const median = ofBuyer({ aggregations: { median: { type: 'median', field: 'id' } } });
    expect(await forEachSale(median)).toEqual([2, 2, 4, 4, 4, 2, 7]);
    expect(await queries(shop, Sale).matching('id', '>', median)).toEqual([5, 6]);
  });

  it('gives what no rows give, through stages and a top N', async () => {
    const busiest = ofBuyer({
      filters: all(where('buyer', '=', outer('buyer')), where('id', '<', outer('id'))),
      aggregations: { n },
      group_by: 'channel',
      limit: 1,
      then: { aggregations: { n: { type: 'sum', field: 'n', default: 0 } } },
    });
    expect(await forEachSale(busiest)).toEqual([0, 1, 0, 1, 1, 2, 0]);
  });

  it('is answered for each spelling of a text that its collation takes for one', async () => {
    const spelt = where('currency', 'contains_case', outer('currency'));
    const same = { query: { resource: 'sale', ...COUNT, filters: spelt } };
    expect(await forEachSale(same)).toEqual([1, 1, 2, 2, 1, 1, 0]);
  });

  it('works inside a quantifier', async () => {
    const value = ofBuyer({ aggregations: { median: { type: 'median', field: 'id' } } });
    const above = { type: 'some', data: { attribute: 'sales', filter: where('id', '>', value) } };
    expect(await idsOf(above, 'buyer')).toEqual([1, 2]);
    expect(await queries(shop, Buyer).rows(above as any)).toEqual([1, 2]);
  });

  it("fills and spreads each row's own series", async () => {
    const months = { aggregations: { n }, group_by: 'at__trunc__month', fill: true, then: COUNT };
    expect(await forEachSale(ofBuyer(months))).toEqual([14, 14, 13, 13, 13, 14, 1]);
    const years = {
      timeline: { unit: 'year', from: '2024-01-01', to: '2025-01-01', at: 'at' },
      aggregations: { median: { type: 'median', field: 'id', window: 2 } },
      then: { aggregations: { sum: { type: 'sum', field: 'median' } } },
    };
    expect(await forEachSale(ofBuyer(years))).toEqual([3.5, 3.5, 7.5, 7.5, 7.5, 3.5, 7]);
  });

  it('is kept by a condition from the rows on which it would fail', async () => {
    const annotations = { number: { call: 'cast', args: [outer('currency'), 'integer'] } };
    const filters = {
      type: 'with',
      data: { annotations, filter: where('id', '=', { field: 'number' }) },
    };
    const failing = ofBuyer({ ...COUNT, filters });
    const guarded = { call: 'if', args: [where('id', '=', 7), failing, -1] };
    expect(await forEachSale(guarded)).toEqual([-1, -1, -1, -1, -1, -1, 0]);
  });

  it("runs for each row in a related value's field, or says that it cannot", async () => {
    const value = { from: 'sales', aggregate: 'maximum', field: 'typical' };
    const { body } = await shop.post('/aggregation/buyer/rows', {
      annotations: { value },
      select: 'value',
    });
    expect(body).toMatchObject(
      isMysql ? { code: 'unsupported' } : { results: [{ value: 2 }, { value: 4 }, { value: 7 }] },
    );
  });

  it("leaves a facet's numbers and the count right", async () => {
    const mean = ofBuyer({ aggregations: { mean: { type: 'average', field: 'id' } } });
    const filters = all(where('id', '>=', mean), where('channel', '=', 'web'));
    const request = { select: 'id', filters, count: true, facets: ['channel', 'buyer'] };
    const { body } = await shop.post('/aggregation/sale/rows', request);
    expect([body.results, body.count]).toEqual([[{ id: 4 }, { id: 6 }, { id: 7 }], 3]);
    expect(body.facets.channel).toEqual([
      { value: 'web', count: 3 },
      { value: 'store', count: 1 },
    ]);
  });
});

it('a drill-down selects the rows of each measure, and keeps a named filter back', async () => {
  const aggregations = {
    n,
    inYen: { ...n, filter: where('currency', '=', 'JPY') },
    online: { type: 'online' },
    plans: { ...n, resource: 'budget', paths: { at__year: 'month__year' } },
  };
  const request = { aggregations, group_by: 'at__year', drill_down: true };
  const [{ _filter, _filters }] = (await shop.post('/aggregation/sale', request)).body;
  expect(Object.keys(_filters)).toEqual(['inYen', 'online', 'plans']);
  expect(JSON.stringify(_filters.online)).not.toMatch(/channel|web/);
  expect(await idsOf(_filter)).toEqual([1, 2, 3, 4]);
  expect(await idsOf(_filters.inYen)).toEqual([3, 4]);
  expect(await idsOf(_filters.online)).toEqual([1, 2, 4]);
  expect(await ask({ ...COUNT, filters: _filters.plans }, 'budget')).toEqual([[2]]);
});

it('a measure in a tree takes no unknown setting, and tests no field that is closed', async () => {
  const rowsOf = (data: object) => idsOf({ type: 'measure', data });
  expect(await rowsOf({ ...n, field: 'cents' })).toEqual([1, 2, 3, 4, 5]);
  expect(await rowsOf({ ...n, filtr: where('id', '=', 1) })).toMatchObject({
    code: 'invalid_request',
  });
  expect(await rowsOf({ ...n, field: 'doubled' })).toMatchObject({ code: 'unknown_field' });
});

it('the share of a single row is the whole', async () => {
  const aggregations = { n, share: { type: 'share', of: 'n' } };
  expect(await ask({ aggregations })).toEqual([[7, 1]]);
  expect(await ask({ aggregations, group_by: 'id', filters: where('id', '=', 3) })).toEqual([
    [3, 1, 1],
  ]);
});

it('a fraction equals no integer, also where an index has those', async () => {
  const mean = { type: 'average', field: 'id' };
  const half = {
    query: { resource: 'buyer', aggregations: { mean }, filters: where('id', '>', 1) },
  };
  for (const filter of [
    where('buyer', '=', 2.5),
    where('buyer', 'in', [2.5]),
    where('buyer', '=', half),
  ]) {
    expect(await idsOf(filter)).toEqual([]);
  }
  expect(await idsOf(where('buyer', 'in', [2.5, 3]))).toEqual([7]);
});
