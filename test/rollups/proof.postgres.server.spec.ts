// Writers, folds and readers all at once. In any one snapshot the rollup must equal the scan.
// The seed fixes what each of them does. How they interleave is up to the server.
import { setTimeout as sleep } from 'node:timers/promises';
import type { EntityManager } from 'typeorm';
import { diceFor, insertion, isServable, request, SCALE, write } from './generators.js';
import { type ShopApp, startShop } from './shop.js';

const WRITERS = 4;

type Check = (asked: object, manager: EntityManager) => Promise<unknown>;

let shop: ShopApp;
beforeAll(async () => {
  shop = await startShop({ connection: { poolSize: 12 } });
  await shop.reset();
  await shop.sql(insertion(diceFor(0), 1000, 1000));
});
afterAll(() => shop.close());

async function keepWriting(writer: number, isOver: () => boolean): Promise<number> {
  const dice = diceFor(10 + writer);
  const runner = shop.dataSource.createQueryRunner();
  let commits = 0;
  try {
    while (!isOver()) {
      await runner.startTransaction(dice.pick(['READ COMMITTED', 'REPEATABLE READ'] as const));
      for (let left = dice.int(1, 3); left > 0; left--) {
        await runner.query(write(dice, `id % ${WRITERS} = ${writer}`));
      }
      // A long transaction outlasts several folds.
      if (dice.chance(10)) await sleep(dice.int(100, 400));
      if (dice.chance(20)) await runner.rollbackTransaction();
      else await runner.commitTransaction().then(() => commits++);
      await sleep(dice.int(20, 80));
    }
    return commits;
  } finally {
    await runner.release();
  }
}

async function keepFolding(folder: number, isOver: () => boolean): Promise<number> {
  const dice = diceFor(20 + folder);
  let folded = 0;
  while (!isOver()) {
    folded += await shop.rollups.fold();
    await sleep(dice.int(20, 300));
  }
  return folded;
}

async function read(reader: number, snapshots: number, check: Check): Promise<void> {
  const dice = diceFor(30 + reader);
  for (let snapshot = 0; snapshot < snapshots; snapshot++) {
    await shop.dataSource.transaction('REPEATABLE READ', async (manager) => {
      if (dice.chance(30)) await manager.query(insertion(dice, 5));
      for (let i = 0; i < 2; i++) await check(request(dice), manager);
    });
  }
}

/**
 * The writers' transactions can overlap for longer than an install waits for its lock. It would
 * then try again in the background, which is off here.
 */
async function install(attempts = 5): Promise<unknown> {
  const reports = await shop.rollups.install();
  const isBusy = /holds a lock/.test(reports[0].problem ?? '');
  return isBusy && attempts > 1 ? install(attempts - 1) : reports;
}

it(
  'the answer with the rollup is the answer without, whatever goes on meanwhile',
  async () => {
    let isOver = false;
    const snapshots = Math.ceil(15 * SCALE);
    const writers = Array.from({ length: WRITERS }, (_, i) => keepWriting(i, () => isOver));
    const folders = [0, 1].map((i) => keepFolding(i, () => isOver));
    try {
      // It is installed under the writers' hands too.
      const [installed] = await Promise.all([install(), read(0, 2, shop.compare)]);
      expect(installed).toEqual([{ resource: 'sale', name: 'daily', ok: true }]);
      const isServed: Check = (asked, manager) =>
        isServable(asked) ? shop.expectServed(manager, [asked]) : shop.compare(asked, manager);
      await Promise.all([1, 2].map((reader) => read(reader, snapshots, isServed)));
    } finally {
      isOver = true;
      await Promise.allSettled([...writers, ...folders]);
    }
    for (const work of [...writers, ...folders]) expect(await work).toBeGreaterThan(0);
    expect(await shop.rollups.verify()).toMatchObject([{ ok: true }]);
  },
  120_000 * Math.max(1, SCALE),
);
