// Writers keep transactions open side by side, and commit them in another order than they began.
// Only the commits take turns, so that the database's own answer after each can be noted. Every
// answer must then be one of those, and none from before its request.
import { setTimeout as sleep } from 'node:timers/promises';
import type { QueryRunner } from 'typeorm';
import type { Dice } from '../language/properties/generators/dice.js';
import { diceFor, SCALE } from '../rollups/generators.js';
import { Sale, sales } from '../rollups/shop.js';
import { until } from '../running/slow.js';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { recordSources, shareOfCopy } from './forced.js';
import { HORIZON, LOG, startStore, type StoreApp, trim } from './shop.js';

const WRITERS = [0, 1, 2, 3];

/** Each write shows in it, and a sale that has lost its shop would be a row of its own. */
const REQUEST = {
  aggregations: {
    n: { type: 'count' },
    ids: { type: 'sum', field: 'id' },
    items: { type: 'sum', field: 'items' },
  },
  group_by: 'shop.region',
} as const;
const BY_HAND = `SELECT region AS "shop.region", count(*)::int AS n, sum(sale.id)::float8 AS ids,
    sum(items)::float8 AS items
  FROM sale LEFT JOIN shop ON shop.id = "shopId" GROUP BY 1 ORDER BY 1`;

const calls = recordSources();
let database: TestDatabase;
let instances: StoreApp[];
let shop: StoreApp;

beforeAll(async () => {
  database = await createDatabase();
  instances = [await startStore({ database }), await startStore({ database })];
  [shop] = instances;
});
afterAll(async () => {
  for (const instance of instances) await instance.close();
  await database.drop();
});
beforeEach(async () => {
  await shop.reset();
  for (const instance of instances) await instance.install();
  shop.loads();
});

async function begin(first: string): Promise<QueryRunner> {
  const runner = shop.dataSource.createQueryRunner();
  await runner.startTransaction();
  await runner.query(first);
  return runner;
}
const commit = (runner: QueryRunner) => runner.commitTransaction().then(() => runner.release());
const logged = async () => (await shop.sql(`SELECT count(*)::int AS n FROM ${LOG}`))[0].n;

/** A writer has the shops and the sales whose ids leave its number when divided by four. */
function write(dice: Dice, writer: number, fresh: () => number): string {
  const own = `id % 4 = ${writer}`;
  const someShop = `(SELECT id FROM shop WHERE ${own} ORDER BY id * ${dice.int(1, 99)} % 101 LIMIT 1)`;
  const someSales = `${own} AND id / 4 % 5 = ${dice.int(0, 4)}`;
  const newSales = (shopId: string | number) =>
    `INSERT INTO sale (id, "shopId", items) VALUES ${dice.list(1, 6, () => `(${fresh()}, ${shopId}, ${dice.int(1, 999)})`)}`;
  return dice.either(
    () => newSales(someShop),
    () => {
      const id = fresh();
      return `INSERT INTO shop VALUES (${id}, 'r${dice.int(1, 5)}'); ${newSales(id)}`;
    },
    () => `UPDATE sale SET items = items + ${dice.int(1, 99)} WHERE ${someSales}`,
    () => `UPDATE sale SET "shopId" = ${someShop} WHERE ${someSales}`,
    () => `UPDATE sale SET id = ${fresh()} WHERE id = (SELECT min(id) FROM sale WHERE ${own})`,
    () => `UPDATE shop SET id = ${fresh()}, region = 'r${dice.int(1, 5)}' WHERE id = ${someShop}`,
    () =>
      `DELETE FROM ${dice.chance(40) ? `shop WHERE id = ${someShop}` : `sale WHERE ${someSales} AND items % 3 = 0`}`,
  );
}

it(
  'no answer is wrong, older than its request, or a mix of two states',
  async () => {
    await shop.sql(`DELETE FROM shop; DELETE FROM sale;
      DO $$ BEGIN EXECUTE (SELECT format('ALTER TABLE sale DROP CONSTRAINT %I', conname)
        FROM pg_constraint WHERE conrelid = 'sale'::regclass AND contype = 'f'); END $$;
      ALTER TABLE sale ADD FOREIGN KEY ("shopId") REFERENCES shop ON DELETE CASCADE ON UPDATE CASCADE`);
    const states = [await shop.sql(BY_HAND)];
    let commits = Promise.resolve();
    let isWriting = true;

    async function writeAs(writer: number): Promise<void> {
      const dice = diceFor(200 + writer);
      let last = writer;
      const next = () => write(dice, writer, () => (last += 4));
      for (let count = 0; count < 120 * SCALE; count++) {
        const runner = await begin(next());
        for (let more = dice.int(0, 3); more > 0; more--) {
          const end = dice.pick(['RELEASE', 'ROLLBACK TO']);
          await runner.query(dice.chance(50) ? next() : `SAVEPOINT s; ${next()}; ${end} s`);
          await sleep(dice.chance(5) ? 300 : dice.int(0, 10));
        }
        if (dice.chance(20)) await runner.rollbackTransaction().then(() => runner.release());
        else await (commits = commits.then(() => commitAndNote(runner)));
      }
    }
    async function commitAndNote(runner: QueryRunner): Promise<void> {
      await commit(runner);
      states.push(await shop.sql(BY_HAND));
    }

    const answers: { since: number; until: number; rows: unknown }[] = [];
    async function read({ service }: StoreApp, dice: Dice, longestPause: number): Promise<void> {
      while (isWriting) {
        const since = states.length - 1;
        const rows = await service.aggregate(Sale, REQUEST);
        // A commit may have happened that is not noted yet.
        answers.push({ since, until: states.length, rows });
        await sleep(dice.int(0, longestPause));
      }
    }

    let trimmed = 0;
    async function keepTrimming(): Promise<void> {
      while (isWriting) {
        trimmed += (await trim(shop)) + (await trim(shop, 'shop'));
        await sleep(400);
      }
    }

    calls.length = 0;
    await Promise.all([
      Promise.all(WRITERS.map(writeAs)).finally(() => (isWriting = false)),
      ...[1, 2, 3].map((reader) => read(shop, diceFor(210 + reader), 10)),
      // This instance asks so seldom that the horizon sometimes passes it.
      read(instances[1], diceFor(220), 600),
      keepTrimming(),
    ]);

    const wrong = answers.filter(
      ({ since, until, rows }) =>
        !states
          .slice(since, until + 1)
          .some((state) => JSON.stringify(state) === JSON.stringify(rows)),
    );
    expect(wrong.slice(0, 1).map((each) => [each, states[each.since]])).toEqual([]);
    expect(shareOfCopy('requests among writers', calls)).toBeGreaterThan(0.5);
    expect(new Set(answers.map(({ rows }) => JSON.stringify(rows))).size).toBeGreaterThan(20);
    expect(trimmed).toBeGreaterThan(0);
    for (const { store } of instances) {
      expect(await store.verify()).toMatchObject([{ ok: true }, { ok: true }]);
    }
  },
  120_000 * Math.max(1, SCALE),
);

it('a transaction that began before a load and commits after it is not missed', async () => {
  const slow = await begin('UPDATE sale SET amount = 1000 WHERE id < 50');
  await shop.sql(sales(1, 20));
  const late = await startStore({ database, connection: { synchronize: false } });
  try {
    await late.store.ready();
    expect(await late.compare()).toBe('used');
    await commit(slow);
    expect(await late.compare()).toBe('used');
  } finally {
    await late.close();
  }
});

it('a copy that the horizon has passed loads again, and one that has kept up does not', async () => {
  await shop.sql('UPDATE sale SET amount = 5 WHERE id < 50');
  await shop.sql(sales(1, 20));
  expect(await shop.compare()).toBe('used');
  // An open transaction in any database of the server holds the horizon back, another spec's too.
  let trimmed = await trim(shop);
  await until(async () => (trimmed += await trim(shop)) > 50);
  expect(await shop.compare()).toBe('used');
  await instances[1].compare();
  await instances[1].store.ready();
  expect([await instances[1].compare(), shop.loads()]).toEqual(['used', ['sale']]);
});

describe('the log', () => {
  const KEPT = 100_000;
  /** Ten seconds of notice are over. */
  const letTimePass = () =>
    shop.sql(`SET LOCAL search_path = pg_catalog, pg_temp, pg_capture;
      UPDATE public.${HORIZON} SET at = at - interval '1 minute'`);
  const TOUCH_ALL = 'UPDATE sale SET items = 1';

  it('stays bounded where no instance looks after it', async () => {
    for (let count = 0; count < 200; count++) {
      await shop.sql(TOUCH_ALL);
      if (count % 10 === 0) await letTimePass();
    }
    // They wrote 240,000 rows. Two notices let in 24,000 more than are kept.
    expect(await logged()).toBeLessThan(KEPT + 30_000);
  });

  it('stays bounded under transactions of many small statements too', async () => {
    for (let count = 0; count < 84; count++) await shop.sql(TOUCH_ALL);
    for (let count = 0; count < 20; count++) {
      await shop.sql(`DO $$ BEGIN FOR n IN 1..1000 LOOP
        UPDATE sale SET items = 2 WHERE id = n; END LOOP; END $$`);
      await letTimePass();
    }
    expect(await logged()).toBeLessThan(KEPT + 5_000);
  });

  it('is trimmed by an instance in the background', async () => {
    for (let count = 0; count < 100; count++) await shop.sql(TOUCH_ALL);
    const options = { foldInterval: 20 };
    const keeper = await startStore({ database, options, connection: { synchronize: false } });
    try {
      await until(async () => (await letTimePass(), (await logged()) <= KEPT + 1));
      expect(await keeper.compare()).toBe('used');
    } finally {
      await keeper.close();
    }
  });
});
