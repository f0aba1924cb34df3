import {
  AggregationService,
  defineResource,
  type ResourceOptions,
  RollupService,
} from 'nestjs-complex-filter';
import type { EntityManager } from 'typeorm';
import { type AppSetup, startApp } from '../support/index.js';
import { Sale, Shop } from './entities.js';

export { Sale, Shop };

export const DAILY = { time: 'at', keys: ['shop', 'state'], values: ['amount', 'items', 'weight'] };

export const INSERT = 'INSERT INTO sale (at, "shopId", state, amount, items, weight, "deletedAt")';

/** Sales every 7 h 13 min from late 2023, with some nulls in each column. */
export const sales = (from: number, to: number): string => `${INSERT}
  SELECT CASE WHEN n % 97 > 0 THEN timestamptz '2023-11-20Z' + n * interval '433 minutes' END,
    NULLIF(n % 5, 0), (ARRAY['new', 'paid', 'void'])[n % 4], NULLIF(n * 37 % 101, 0) / 4.0,
    NULLIF(n * 13 % 59, 7), n % 11 / 10.0, CASE WHEN n % 17 = 0 THEN now() END
  FROM generate_series(${from}, ${to}) n`;

export const SUMS = {
  n: { type: 'count' },
  total: { type: 'sum', field: 'amount' },
  mean: { type: 'average', field: 'items' },
};
export const EXTREMES = {
  n: { type: 'count' },
  least: { type: 'min', field: 'amount' },
  most: { type: 'max', field: 'items' },
};

/** Between them they read each level of cells, the log and the edges. */
export const QUESTIONS: readonly object[] = [SUMS, EXTREMES].flatMap((aggregations) => [
  { aggregations, group_by: 'shop.region' },
  { aggregations, group_by: ['at__trunc__month', 'state'], timezone: 'Asia/Kathmandu' },
  { aggregations, group_by: 'at__trunc__day' },
]);

export interface ShopSetup extends AppSetup {
  sale?: ResourceOptions;
  /** Another entity for the table `sale`. */
  entity?: new () => object;
}

export type ShopApp = Awaited<ReturnType<typeof startShop>>;

/** Nest has one logger for a process, so each running shop hears the warnings of all. */
const listeners = new Set<string[]>();
const logger = {
  log() {},
  error: console.error,
  warn: (text: string) => /rollup/.test(text) && listeners.forEach((each) => each.push(text)),
};

/** An application whose sales declare a rollup. It is not installed, and nothing folds it. */
export async function startShop({ sale, entity = Sale, options, ...setup }: ShopSetup = {}) {
  const warnings: string[] = [];
  listeners.add(warnings);
  const resources = [
    Shop,
    defineResource(entity, { name: 'sale', rollups: { daily: DAILY }, ...sale }),
  ];
  const app = await startApp({
    entities: [Shop, entity],
    options: { resources, foldInterval: false, ...options },
    nest: { logger },
    ...setup,
  });
  const service = app.app.get(AggregationService);
  const rollups = app.app.get(RollupService);
  const sql = (text: string): Promise<any[]> => app.dataSource.query(text);

  /** Checks that a request is answered as by the scan, and says whether a rollup answers it. */
  async function compare(request: any, manager?: EntityManager): Promise<boolean> {
    const scanned = await service.aggregate(entity, request, { manager, skipRewrites: ['rollup'] });
    expect([request, await service.aggregate(entity, request, { manager })]).toEqual([
      request,
      scanned,
    ]);
    // A statement that fails is sent again without the rollup, which would hide a fault.
    const failures = warnings.filter((text) => text.includes('failed'));
    expect(failures).toEqual([]);
    return (await service.explain(entity, request, { manager })).rewrites.includes('rollup');
  }

  return {
    ...app,
    service,
    rollups,
    warnings,
    sql,
    compare,
    close: () => app.close().finally(() => listeners.delete(warnings)),

    /** Four shops and a year of sales, without the rollup. */
    async reset() {
      await rollups.drop();
      await app.dataSource.synchronize(true);
      await sql(`INSERT INTO shop (region) VALUES ('north'), ('north'), ('south'), ('west')`);
      await sql(sales(1, 1200));
      warnings.length = 0;
    },

    async expectServed(manager?: EntityManager, requests = QUESTIONS) {
      for (const request of requests) {
        if (await compare(request, manager)) continue;
        const { rollups } = await service.explain(entity, request as any, { manager });
        throw new Error(`Not served: ${JSON.stringify({ request, rollups })}`);
      }
    },

    async expectScanned(reason: RegExp, manager?: EntityManager) {
      for (const request of QUESTIONS) expect(await compare(request, manager)).toBe(false);
      const explained = await service.explain(entity, QUESTIONS[0] as any, { manager });
      expect(explained.rollups).toEqual([
        { name: 'daily', used: false, reason: expect.stringMatching(reason) },
      ]);
    },
  };
}
