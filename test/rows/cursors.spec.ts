import fc from 'fast-check';
import { defineResource } from 'nestjs-complex-filter';
import { Column, type ColumnOptions, Entity, Index, ManyToOne, PrimaryColumn } from 'typeorm';
import { ViewColumn, ViewEntity } from 'typeorm';
import {
  columnTypes,
  createDatabase,
  type TestDatabase,
  databaseKind,
  startApp,
} from '../support/index.js';
import type { AppSetup, TestApp } from '../support/index.js';

const isSqlite = databaseKind === 'sqlite';
const isPostgres = databaseKind === 'postgres';
const optional = (options: ColumnOptions) => Column({ ...options, nullable: true });
const CASE_BLIND: ColumnOptions = isPostgres
  ? { type: 'text' }
  : { type: 'varchar', length: 20, collation: isSqlite ? 'NOCASE' : 'utf8mb4_general_ci' };

@Entity()
class Shelf {
  @PrimaryColumn('integer') id!: number;
  @optional(columnTypes.label) name!: string;
}

@Entity()
class Item {
  @PrimaryColumn('integer') lot!: number;
  @PrimaryColumn('varchar', { length: 20 }) code!: string;
  @Index() @optional(columnTypes.instant) seen!: Date;
  @optional({ type: isPostgres ? 'timestamp' : 'datetime' }) wall!: Date;
  @optional({ type: 'bigint' }) serial!: string;
  @Index() @optional({ type: 'decimal', precision: 30, scale: 10 }) price!: string;
  @optional({ type: 'double precision' }) ratio!: number;
  @optional({ type: isPostgres || isSqlite ? 'real' : 'float' }) single!: number;
  @optional(CASE_BLIND) word!: string;
  @optional({ type: 'date' }) day!: string;
  @optional({ type: 'time' }) clock!: string;
  @optional({ type: 'boolean' }) flag!: boolean;
  @optional({ type: 'simple-enum', enum: ['small', 'large', 'huge'] }) size!: string;
  @optional(columnTypes.json) doc!: object;
  @optional({ type: 'simple-array' }) labels!: string[];
  @Column('integer') salary!: number;
  @ManyToOne(() => Shelf) shelf!: Shelf;
}

@ViewEntity({ expression: 'SELECT lot, flag FROM item' })
class Keyless {
  @ViewColumn() lot!: number;
}

/** SQL for each column's values. Neighbours differ only where a careless cursor would lose it. */
const VALUES: Record<string, string[]> = {
  seen: ['000001', '000002', '001'].map((fraction) => `'2024-03-01 12:00:00.${fraction}'`),
  wall: ["'1969-12-31 23:59:59'", "'2024-03-31 02:30:00'"],
  serial: ['9007199254740992', '9007199254740993', '-9223372036854775807'],
  price: isSqlite ? ['0.1', '0.3', '-5'] : ['1e19', '10000000000000000000.0000000001', '-0.1'],
  ratio: ['0.3', '0.30000000000000004', '-1e-300', ...(isPostgres ? ["'NaN'", "'Infinity'"] : [])],
  single: ['0.1', '0.2'],
  word: ["'a'", "'A'", "'b'", "'B'", "''", "'é🍵'"],
  day: ["'2024-02-29'", "'1900-01-01'", ...(isPostgres ? ["'infinity'"] : [])],
  clock: ["'09:30:00'", "'23:59:59'"],
  flag: ['TRUE', 'FALSE'],
  size: ["'small'", "'large'", "'huge'"],
  doc: ['{"v": 2}', '{"v": 10}', '{"v": "a"}', '{"v": true}', '{}'].map((json) => `'${json}'`),
  labels: ["'a,b'", "'a'", "'b'"],
  shelfId: ['1', '2', '3'],
};
const PATHS = [
  ...Object.keys(VALUES).filter((name) => !['doc', 'shelfId'].includes(name)),
  ...['doc.v', 'shelf', 'shelf.name', 'lot', 'code', 'salary', 'third', 'seen__trunc__day'],
];

const setup: AppSetup = {
  entities: [Item, Shelf, Keyless],
  options: {
    resources: [
      Shelf,
      Keyless,
      defineResource(Item, {
        uses: { salary: ['filter'] },
        computed: { third: { call: 'divide', args: [{ field: 'lot' }, 3] } },
      }),
    ],
  },
};

let app: TestApp;
beforeAll(async () => {
  app = await startApp({
    ...setup,
    async seed(dataSource) {
      await dataSource.manager.insert(Shelf, [
        { id: 1, name: 'top' },
        { id: 2, name: 'top' },
        { id: 3 },
      ]);
      // The embedded PostgreSQL is built without a collation that ignores case.
      if (!isPostgres || !process.env.TEST_DATABASE_URL) return;
      await dataSource.query('CREATE EXTENSION citext; ALTER TABLE item ALTER word TYPE citext');
    },
  });
});
afterAll(() => app?.close());

type Row = { lot: number; cells: string[] };
const row = fc.record({
  lot: fc.integer({ min: 1, max: 3 }),
  cells: fc.tuple(...Object.values(VALUES).map((values) => fc.constantFrom(...values, 'NULL'))),
});

let codes = 0;
async function insert(rows: Row[], on = app): Promise<void> {
  const names = ['lot', 'code', 'salary', ...Object.keys(VALUES)];
  const tuples = rows.map(
    ({ lot, cells }) => `(${lot}, 'c${codes++}', ${777_000 + lot}, ${cells})`,
  );
  const columns = names.map((name) => on.dataSource.driver.escape(name));
  if (rows.length) await on.dataSource.query(`INSERT INTO item (${columns}) VALUES ${tuples}`);
}
const remove = (code: string) => app.dataSource.query(`DELETE FROM item WHERE code = '${code}'`);

async function ask(order_by: string[], page: object, on = app) {
  const { status, body } = await on.post('/aggregation/item/rows', {
    select: 'code',
    order_by,
    page,
  });
  expect({ status, ...body }).toMatchObject({ status: 200 });
  return { ...body, codes: body.results.map(({ code }) => code) as string[] };
}

async function refill(count: number): Promise<void> {
  await app.dataSource.query('DELETE FROM item');
  await insert(fc.sample(row, { numRuns: count, seed: 1 }));
}

const term = fc.tuple(fc.constantFrom('', '-'), fc.constantFrom(...PATHS)).map((t) => t.join(''));

it.each(PATHS)('pages by %s in both directions as one long page is sorted', async (path) => {
  await refill(14);
  for (const order of [[path], [`-${path}`]]) {
    const pages = [await ask(order, { size: 4 })];
    while (pages.at(-1).next) pages.push(await ask(order, { size: 4, after: pages.at(-1).next }));
    expect(pages.flatMap((page) => page.codes)).toEqual((await ask(order, {})).codes);
    for (const [index, page] of pages.slice(1).entries()) {
      expect(await ask(order, { size: 4, before: page.previous })).toEqual(pages[index]);
    }
  }
});

it('sees each surviving row once, in order, while rows are inserted and deleted', async () => {
  const change = fc.record({
    added: fc.array(row, { maxLength: 2 }),
    gone: fc.nat(),
    own: fc.boolean(),
  });
  const walk = fc.asyncProperty(
    fc.array(row, { minLength: 6, maxLength: 16 }),
    fc.array(term, { maxLength: 3 }),
    fc.integer({ min: 1, max: 4 }),
    fc.boolean(),
    fc.array(change, { minLength: 2, maxLength: 5 }),
    async (rows, order, size, forwards, changes) => {
      await app.dataSource.query('DELETE FROM item');
      await insert(rows);
      const before = (await ask(order, {})).codes;
      let page = await ask(order, { size, number: forwards ? 1 : Math.ceil(before.length / size) });
      const seen: string[] = [...page.codes];
      for (let cursor; (cursor = forwards ? page.next : page.previous);) {
        const { added = [], gone, own } = changes.pop() ?? {};
        await insert(added);
        if (gone !== undefined) await remove(before[gone % before.length]);
        if (own) await remove(page.codes.at(forwards ? -1 : 0));
        page = await ask(order, { size, [forwards ? 'after' : 'before']: cursor });
        seen.splice(forwards ? seen.length : 0, 0, ...page.codes);
      }
      const after = (await ask(order, {})).codes;
      const survives = (code: string) => before.includes(code) && after.includes(code);
      expect(seen.filter(survives)).toEqual(before.filter(survives));
      expect(new Set(seen).size).toBe(seen.length);
    },
  );
  await fc.assert(walk, { numRuns: 30 });
}, 120_000);

it('turns back from an empty page to the rows that it passed over', async () => {
  await refill(3);
  const first = await ask([], { size: 2 });
  await remove((await ask([], { after: first.next })).codes[0]);
  const empty = await ask([], { after: first.next });
  expect(empty).toMatchObject({ results: [], next: null });
  expect((await ask([], { before: empty.previous })).codes).toEqual(first.codes);
});

it('pages a view without a key by counting rows, the same ones too', async () => {
  await refill(7);
  const page = async (position: object) =>
    (await app.post('/aggregation/keyless/rows', { page: { size: 3, ...position } })).body;
  const first = await page({});
  const second = await page({ after: first.next });
  const third = await page({ after: second.next });
  const lots = await app.dataSource.query('SELECT lot FROM item ORDER BY lot');
  expect([first, second, third].flatMap(({ results }) => results)).toEqual(lots);
  expect(third.next).toBeNull();
  expect(await page({ before: second.previous })).toEqual(first);
});

it('shows no value that the user may only sort by', async () => {
  await refill(4);
  const opened = async (path: string) =>
    Buffer.from((await ask([path], { size: 1 })).next, 'base64url').toString('latin1');
  expect(await opened('lot')).toMatch(/"c\d+"/);
  expect(await opened('salary')).not.toMatch(/777|"c\d/);
});

it('refuses a cursor that is damaged, or was made for another resource or order', async () => {
  await refill(4);
  const codeOf = async (resource: string, request: object, after: string) =>
    (await app.post(`/aggregation/${resource}/rows`, { ...request, page: { after } })).body.code;
  for (const path of ['lot', 'salary']) {
    const { next } = await ask([path], { size: 1 });
    const flipped = [...next].map(
      (sign, i) => next.slice(0, i) + (sign === 'A' ? 'B' : 'A') + next.slice(i + 1),
    );
    for (const cursor of [
      ...flipped.filter((_, i) => i % 5 === 0),
      next.slice(0, -1),
      `${next}=`,
    ]) {
      expect(await codeOf('item', { order_by: path }, cursor)).toBe('invalid_value');
    }
    expect(await codeOf('item', { order_by: `-${path}` }, next)).toBe('invalid_value');
    expect(await codeOf('shelf', {}, next)).toBe('invalid_value');
  }
  const byDay = { order_by: 'seen__trunc__day' };
  const { next } = await ask([byDay.order_by], { size: 1 });
  expect(await codeOf('item', { ...byDay, timezone: 'Asia/Tokyo' }, next)).toBe('invalid_value');
});

describe('a cursor that hides its values, in another instance on the same database', () => {
  let database: TestDatabase;
  beforeAll(async () => (database = await createDatabase()));
  afterAll(() => database.drop());

  async function inNewInstance(own: object, page: object) {
    const options = { ...setup.options, ...own };
    const connection = { dropSchema: true };
    const instance = await startApp({ ...setup, options, database, connection });
    try {
      codes = 0;
      await insert(
        [2, 3, 1].map((lot) => ({ lot, cells: Object.keys(VALUES).map(() => 'NULL') })),
        instance,
      );
      const request = { select: 'code', order_by: 'salary', page };
      return (await instance.post('/aggregation/item/rows', request)).body;
    } finally {
      await instance.close();
    }
  }

  it('works if they share cursorSecret', async () => {
    const own = { cursorSecret: 'a secret' };
    const { next } = await inNewInstance(own, { size: 1 });
    const { results } = await inNewInstance(own, { after: next });
    expect(results).toEqual([{ code: 'c0' }, { code: 'c1' }]);
  });

  it("is refused without it, since the key does not come from the database's login", async () => {
    const { next } = await inNewInstance({}, { size: 1 });
    expect(await inNewInstance({}, { after: next })).toMatchObject({
      code: 'invalid_value',
      message: expect.stringContaining('cursorSecret'),
    });
  });
});
