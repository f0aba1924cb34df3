import { where } from '../schemas/queries.js';
import { diceFor, insertion, isServable, request, SCALE, write } from './generators.js';
import { DAILY, EXTREMES, Sale, Shop, type ShopApp, startShop, SUMS } from './shop.js';

let shop: ShopApp;
beforeAll(async () => {
  const scope = ({ userId }: any) => (userId ? where('shop.region', '=', userId) : true);
  shop = await startShop({ sale: { scope } });
});
afterAll(() => shop.close());

it.each([
  ['with', 'SELECT'],
  ['without', 'DROP INDEX sale_at'],
])(
  'random requests have the answers of the scan, %s an index on the time',
  async (_, change) => {
    const dice = diceFor(change.length);
    await shop.reset();
    await shop.sql(`${change}; ${insertion(dice, 1500, 1500)}`);
    await shop.rollups.install();
    for (let round = 0; round < 60 * SCALE; round++) {
      await shop.sql(write(dice));
      if (dice.chance(10)) await shop.rollups.fold();
      const asked = request(dice);
      await (isServable(asked) ? shop.expectServed(undefined, [asked]) : shop.compare(asked));
    }
    expect(await shop.rollups.verify()).toMatchObject([{ ok: true }]);
  },
  60_000 * Math.max(1, SCALE),
);

it('serves a shift, and each resource that has a rollup', async () => {
  await shop.reset();
  await shop.rollups.install();
  const timeline = { from: '2024-02-01', to: '2025-03-31', at: 'at' };
  const shifted = ['day', 'month'].flatMap((unit) =>
    [{ years: 1 }, { months: 1 }, { weeks: 2 }].map((shift) => ({
      timeline: { ...timeline, unit },
      aggregations: { ...SUMS, before: { ...SUMS.total, shift } },
      timezone: 'Europe/Berlin',
    })),
  );
  await shop.expectServed(undefined, shifted);

  const sales = { ...SUMS.total, resource: 'sale', paths: { region: 'shop.region' } };
  const request = { aggregations: { shops: SUMS.n, sales }, group_by: 'region' } as any;
  expect((await shop.service.explain(Shop, request)).rollups).toEqual([
    { name: 'daily', used: true },
  ]);
  expect(await shop.service.aggregate(Shop, request)).toEqual(
    await shop.service.aggregate(Shop, request, { skipRewrites: ['rollup'] }),
  );
});

it('serves money whose currency is one of its keys', async () => {
  const money = { items: { currency: 'state', minorUnits: true }, amount: { currency: 'state' } };
  const paid = await startShop({ sale: { money } });
  try {
    await paid.reset();
    await paid.sql(
      `UPDATE sale SET state = CASE state WHEN 'new' THEN 'jpy' WHEN 'paid' THEN 'EUR' END`,
    );
    await paid.rollups.install();
    // What is left in the rollup of the rows in euros must not count as a second currency.
    await paid.sql(`UPDATE sale SET state = 'JPY' WHERE "shopId" = 1`);
    const requests = [SUMS, EXTREMES].flatMap((aggregations) =>
      ['state', 'shop'].map((group_by) => ({ aggregations, group_by, totals: true })),
    );
    await paid.expectServed(undefined, requests);
    const byShop: any = await paid.service.aggregate(Sale, requests[1] as any);
    expect(byShop.map(({ total }) => total !== null)).toEqual([true, ...Array(5).fill(false)]);
  } finally {
    await paid.close();
  }
});

it('answers inside runIn, and gives the count and the facets of rows', async () => {
  const lent: ShopApp = await startShop({
    options: { runIn: (_, run) => lent.dataSource.transaction('REPEATABLE READ', run) },
  });
  try {
    await lent.reset();
    const ask = async () =>
      (
        await lent.post('/aggregation/sale/rows', {
          count: true,
          facets: ['state', 'shop.region'],
          select: 'id',
        })
      ).body;
    const scanned = await ask();
    await lent.rollups.install();
    await lent.expectServed();
    lent.clearStatements();
    expect(await ask()).toEqual(scanned);
    expect(lent.statements.join()).toContain('rollup_sale_daily_cells');
  } finally {
    await lent.close();
  }
});

describe('a request', () => {
  beforeAll(async () => {
    await shop.reset();
    await shop.rollups.install();
    await shop.sql('DELETE FROM sale WHERE id % 10 = 0');
  });

  const MONTHS = { group_by: 'at__trunc__month', timezone: 'Europe/Berlin' };
  const ratio = { call: 'divide', args: [{ field: 'total' }, { field: 'n' }] };

  it.each<[string, object]>([
    ['a formula', { aggregations: { ...SUMS, each: { type: 'formula', expression: ratio } } }],
    ['a count of the primary key', { aggregations: { n: { type: 'count', field: 'id' } } }],
    ['fill', { ...MONTHS, fill: true, filters: where('shop', '=', 2) }],
    ['having', { group_by: 'state', having: where('n', '>', 10) }],
    ['subtotals', { group_by: ['shop.region', 'state'], totals: 'rollup' }],
    ['a later stage', { ...MONTHS, then: { aggregations: { top: { type: 'max', field: 'n' } } } }],
    [
      'a timeline',
      {
        timeline: { unit: 'month', from: '2024-02-01', to: '2024-09-30', at: 'at' },
        timezone: 'Europe/Berlin',
      },
    ],
    ['a relative range', { filters: where('at', '>=', { func: 'ago', kwargs: { days: 30 } }) }],
  ])('is served with %s', async (_, settings) => {
    expect(await shop.compare({ aggregations: SUMS, ...settings })).toBe(true);
  });

  it.each<[RegExp, object]>([
    [/'note' is not one of the rollup's keys, and a group needs it. Add/, { group_by: 'note' }],
    [
      /'amount' is not one of the rollup's keys, and the filter needs it/,
      { filters: where('amount', '>', 3) },
    ],
    [/more of 'at'/, { group_by: 'at__trunc__hour' }],
    [/more of 'at'/, { group_by: 'at__hour' }],
    [/only counts/, { aggregations: { m: { type: 'median', field: 'items' } } }],
    [/distinct/, { aggregations: { m: { type: 'distinct', field: 'items' } } }],
    [/'id', which is not/, { aggregations: { m: { type: 'max', field: 'id' } } }],
    [/only for UTC/, { ...MONTHS, aggregations: EXTREMES, group_by: 'at__trunc__day' }],
  ])('is scanned, and explain says %s', async (reason, settings) => {
    const asked: any = { aggregations: SUMS, ...settings };
    expect(await shop.compare(asked)).toBe(false);
    expect((await shop.service.explain(Sale, asked)).rollups).toEqual([
      { name: 'daily', used: false, reason: expect.stringMatching(reason) },
    ]);
  });

  it('finds the rollup and its cost in the description, unless it has a hidden field', async () => {
    const { rollups } = (await shop.get('/aggregation/sale/meta')).body;
    expect(rollups).toEqual([
      { name: 'daily', ...DAILY, cost: expect.stringContaining('inserts') },
    ]);
    const other = await startShop({ sale: { exclude: ['weight'] } });
    const { text } = await other.get('/aggregation/sale/meta').finally(other.close);
    expect(text).not.toMatch(/rollups|weight/);
  });

  it('keeps to its scope, in one statement', async () => {
    const [expected] = await shop.sql(`SELECT count(*)::int AS n FROM sale
      JOIN shop ON shop.id = "shopId" WHERE region = 'south' AND "deletedAt" IS NULL`);
    const context = { user: { id: 'south' } };
    shop.clearStatements();
    const answer = await shop.service.aggregate(Sale, { aggregations: { n: SUMS.n } }, context);
    expect(answer).toEqual(expected);
    expect(shop.statements).toEqual([expect.stringContaining('rollup_sale_daily_cells')]);
  });

  it("on a query builder's own rows is scanned", async () => {
    const builder = shop.dataSource.createQueryBuilder(Sale, 's').where('s.items = 3');
    const { rewrites } = await shop.service.explain(builder, { aggregations: SUMS });
    expect(rewrites).not.toContain('rollup');
  });

  it('does not fail on the key of a row that is gone', async () => {
    await shop.sql(`UPDATE sale SET state = '1'`);
    const number = { call: 'cast', args: [{ field: 'state' }, 'integer'] };
    const asked = { aggregations: SUMS, annotations: { number }, group_by: 'number' };
    expect(await shop.compare(asked)).toBe(true);
  });
});
