import {
  AggregationService,
  type ColumnStoreOptions,
  ColumnStoreService,
} from 'nestjs-complex-filter';
import { Sale, sales, Shop } from '../rollups/shop.js';
import { type AppSetup, startApp } from '../support/index.js';

export const [LOG, HORIZON] = ['log', 'horizon'].map((part) => `columnstore_sale_keys_${part}`);

export const BY_REGION = {
  aggregations: {
    n: { type: 'count' },
    total: { type: 'sum', field: 'amount' },
    kinds: { type: 'distinct', field: 'items' },
    latest: { type: 'max', field: 'at' },
  },
  group_by: ['shop.region', 'state'],
};

export interface StoreSetup extends AppSetup {
  store?: ColumnStoreOptions;
}

export type StoreApp = Awaited<ReturnType<typeof startStore>>;

/** Nest has one logger for a process, so each running application hears what all of them say. */
const listeners = new Set<string[]>();
const note = (text: string) => listeners.forEach((each) => each.push(text));
const logger = { log: note, warn: note, error: console.error };

/** An application whose column store answers all that it can. It is not installed. */
export async function startStore({ store: own, options, ...setup }: StoreSetup = {}) {
  const messages: string[] = [];
  listeners.add(messages);
  const { entities = [Shop, Sale] } = setup;
  const columnStore = { minRows: 0, ...own };
  const app = await startApp({
    options: { resources: entities as any[], foldInterval: false, columnStore, ...options },
    nest: { logger },
    ...setup,
    entities,
  });
  const service = app.app.get(AggregationService);
  const store = app.app.get(ColumnStoreService);
  const sql = (text: string): Promise<any[]> => app.dataSource.query(text);

  /**
   * Checks that a request ends as it does in the database, with an answer or with an error. Gives
   * why the copy leaves it to the database, or else 'used'.
   */
  async function compare(request: any = BY_REGION, context: any = {}): Promise<string> {
    const { resource = 'sale', ...rest } = context;
    const ask = (skipRewrites?: any) =>
      service
        .aggregate(resource, request, { ...rest, skipRewrites })
        .catch(({ code }) => ({ code }));
    const [answer, expected] = [await ask(), await ask(['column-store'])];
    expect([request, answer]).toEqual([request, expected]);
    if ('code' in expected) return `error ${expected.code}`;
    const { columnStore } = await service.explain(resource, request, rest);
    return columnStore!.used ? 'used' : columnStore!.reason!;
  }

  const problems = (reports: { ok: boolean }[]) => reports.filter(({ ok }) => !ok);

  return {
    ...app,
    service,
    store,
    messages,
    sql,
    compare,
    close: () => app.close().finally(() => listeners.delete(messages)),
    /** The tables that have been read whole, by any application, since this was last called. */
    loads: () =>
      messages.splice(0).flatMap((text) => /loaded (\S+): \d+ rows/.exec(text)?.[1] ?? []),

    async install() {
      expect(problems(await store.install())).toEqual([]);
      expect(problems(await store.ready())).toEqual([]);
    },

    /** Four shops and a year of sales, without the triggers. */
    async reset() {
      await store.drop();
      await app.dataSource.synchronize(true);
      await sql(`INSERT INTO shop (region) VALUES ('north'), ('north'), ('south'), ('west')`);
      await sql(sales(1, 1200));
    },
  };
}

/**
 * Has the module trim up to the horizon that was announced, as if its notice were over. Then it
 * announces the furthest that there can be, as if the log were far longer than it keeps.
 */
export async function trim({ sql }: StoreApp, table = 'sale'): Promise<number> {
  const prefix = `public.columnstore_${table}_keys`;
  const edit = (change: string) =>
    sql(`SET LOCAL search_path = pg_catalog, pg_temp, pg_capture;
      UPDATE ${prefix}_horizon SET ${change}`);
  await edit(`at = now() - interval '1 hour'`);
  const [{ trimmed }] = await sql(`SELECT ${prefix}_fold(TRUE)::int AS trimmed`);
  await edit(`announced = GREATEST(announced, (SELECT xid FROM ${prefix}_log
    WHERE xid < pg_snapshot_xmin(pg_current_snapshot()) ORDER BY xid DESC LIMIT 1))`);
  return trimmed;
}
