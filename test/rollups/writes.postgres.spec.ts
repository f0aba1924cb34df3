import { EXTREMES, INSERT, Sale, sales, type ShopApp, startShop, SUMS } from './shop.js';

let shop: ShopApp;
beforeAll(async () => (shop = await startShop()));
afterAll(() => shop.close());
beforeEach(async () => {
  await shop.reset();
  await shop.rollups.install();
});

const SOUND = [{ resource: 'sale', name: 'daily', ok: true }];
const logged = async () => (await shop.sql('SELECT FROM rollup_sale_daily_log')).length;

async function expectExactAroundFold() {
  await shop.expectServed();
  expect(await shop.rollups.verify()).toEqual(SOUND);
  await shop.rollups.fold();
  expect(await logged()).toBe(0);
  await shop.expectServed();
  expect(await shop.rollups.verify()).toEqual(SOUND);
}

describe('a rollup follows', () => {
  it.each([
    ['inserts, also into new months', sales(1100, 1400)],
    [
      'updates that move rows between groups and days',
      `UPDATE sale SET state = 'moved', at = at + interval '20 days 5 hours' WHERE id % 3 = 0;
       UPDATE sale SET "shopId" = NULL, at = NULL, amount = NULL WHERE id % 50 = 1`,
    ],
    ['deletes of whole groups', `DELETE FROM sale WHERE state = 'void' OR at < '2024-02-01Z'`],
    [
      'the loss of extremes',
      `${INSERT} VALUES ('2024-03-03Z', 1, 'new', -5, 900, 0, NULL), (NULL, 1, 'new', -6, 901, 0, NULL);
       DELETE FROM sale WHERE items > 55; UPDATE sale SET amount = 9 WHERE amount < 2`,
    ],
    [
      'the loss of extremes, without an index',
      'DROP INDEX sale_at; DELETE FROM sale WHERE items > 55 OR amount < 2',
    ],
    ['a cascade', 'DELETE FROM shop WHERE id = 3'],
    [
      'an upsert, and several writes in one statement',
      `INSERT INTO sale (id, amount) SELECT n, 1 FROM generate_series(1190, 1210) n
       ON CONFLICT (id) DO UPDATE SET amount = 77;
       WITH gone AS (DELETE FROM sale WHERE id < 9), put AS (UPDATE sale SET items = 0 WHERE id = 9)
       UPDATE sale SET state = 'late' WHERE id = 10`,
    ],
    ['TRUNCATE', `${sales(1, 50)}; TRUNCATE shop CASCADE; INSERT INTO sale (amount) VALUES (3)`],
    [
      'a session in the role of a replica',
      `SET session_replication_role = replica; TRUNCATE sale; ${sales(1, 200)};
       UPDATE sale SET items = items + 1 WHERE id % 2 = 0; DELETE FROM sale WHERE id % 7 = 0;
       RESET session_replication_role`,
    ],
    ['VACUUM FULL', 'VACUUM FULL sale'],
    ['a new column', `ALTER TABLE sale ADD extra float8 DEFAULT random(); ${sales(1, 9)}`],
  ])('%s', async (_, writes) => {
    await shop.sql(writes);
    await expectExactAroundFold();
  });

  it("TypeORM's soft delete and restore", async () => {
    const repository = shop.dataSource.getRepository(Sale);
    await repository.softDelete({ state: 'paid' });
    await repository.restore({ state: 'new' });
    await expectExactAroundFold();
    const [{ n }] = await shop.sql('SELECT count(*)::int AS n FROM sale');
    const builder = repository.createQueryBuilder().withDeleted();
    expect(await shop.service.aggregate(builder, { aggregations: { n: SUMS.n } })).toEqual({ n });
  });

  it("a transaction's own writes, and forgets them when it rolls back", async () => {
    const before = await shop.service.aggregate(Sale, { aggregations: SUMS });
    const work = shop.dataSource.transaction(async (manager) => {
      await manager.query(`DELETE FROM sale WHERE id > 2; UPDATE sale SET amount = 10, items = id`);
      const answer = await shop.service.aggregate(Sale, { aggregations: SUMS }, { manager });
      expect(answer).toEqual({ n: 2, total: 20, mean: 1.5 });
      await shop.expectServed(manager);
      throw new Error('undone');
    });
    await expect(work).rejects.toThrow('undone');
    expect(await shop.service.aggregate(Sale, { aggregations: SUMS })).toEqual(before);
  });

  it('rows at an infinite time', async () => {
    await shop.sql(`INSERT INTO sale (at, amount) VALUES ('infinity', -1), ('-infinity', -2),
      ('infinity', -3), ('infinity', -4)`);
    await shop.rollups.fold();
    await shop.sql('DELETE FROM sale WHERE amount = -4');
    const filters = {
      type: 'operator',
      data: { attribute: 'at', operator: '>', value: '2024-05-05' },
    };
    for (const aggregations of [SUMS, EXTREMES]) {
      expect(await shop.compare({ aggregations, filters })).toBe(true);
    }
    await shop.rollups.fold();
    expect(await shop.rollups.verify()).toEqual(SOUND);
  });
});

it('logs nothing for an update of other columns', async () => {
  await shop.sql(`UPDATE sale SET note = 'seen', amount = amount`);
  expect(await logged()).toBe(0);
});

it('answers no rows, and a count of zero, for an empty table', async () => {
  await shop.sql('DELETE FROM sale');
  const request = { aggregations: { ...SUMS, ...EXTREMES } };
  const nothing = { n: 0, total: null, mean: null, least: null, most: null };
  expect(await shop.service.aggregate(Sale, request)).toEqual(nothing);
  await expectExactAroundFold();
  expect(await shop.sql('SELECT FROM rollup_sale_daily_cells')).toEqual([]);
});

it.each(['NaN', 'Infinity'])('is not used while an amount is %s, and is after', async (odd) => {
  await shop.sql(`INSERT INTO sale (id, amount) VALUES (0, '${odd}')`);
  await shop.expectScanned(/NaN/);
  await shop.rollups.fold();
  await shop.sql('DELETE FROM sale WHERE id = 0');
  await expectExactAroundFold();
});

it('leaves sums of floats to the scan, since 1e20 + 1 - 1e20 is not 1', async () => {
  await shop.sql('TRUNCATE sale; INSERT INTO sale (weight) VALUES (1), (1e20)');
  await shop.rollups.fold();
  await shop.sql('DELETE FROM sale WHERE weight > 1');
  const of = (type: string) => ({ aggregations: { value: { type, field: 'weight' } } });
  expect(await shop.service.aggregate(Sale, of('sum'))).toEqual({ value: 1 });
  expect(await shop.compare(of('sum'))).toBe(false);
  expect(await shop.compare(of('max'))).toBe(true);
});
