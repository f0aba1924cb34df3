import { FilterService } from 'nestjs-complex-filter';
import { CursorCodec } from '../../libs/core/src/values/cursor.js';
import { databaseKind } from '../support/index.js';
import { walk } from './pages.js';
import { COUNT } from './queries.js';
import { type ColumnOptions, entityOf, useTable } from './table.js';

/** A column's values in their order: each as SQL, and as an answer shows it. */
type Values = [sql: string, shown: unknown][];
type Case = [name: string, column: ColumnOptions, values: Values];

const numbers = (...values: number[]): Values => values.map((n) => [n.toExponential(), n]);
const texts = (...values: string[]): Values => values.map((text) => [`'${text}'`, text]);
const HUGE = '1'.padEnd(501, '0');

const DOUBLES: Case = [
  'doubles',
  'double precision',
  numbers(
    ...[-Number.MAX_VALUE, -1.2345678901234567e-14, -1.2345678901234567e-100],
    ...[-2.2250738585072014e-308, 0, Number.MIN_VALUE, 1e-320, 1.797e308, Number.MAX_VALUE],
  ),
];
const INTEGERS: Case = [
  'integers',
  'bigint',
  texts('-9223372036854775808', '-9223372036854775807', '9223372036854775807'),
];

const FAR_INSTANTS: Values = [
  ["'4713-01-01 00:00:00 BC'", '-004712-01-01T00:00:00Z'],
  ["'0044-03-15 12:00:00.000001 BC'", '-000043-03-15T12:00:00.000001Z'],
  ["'0001-12-31 23:59:59 BC'", '0000-12-31T23:59:59Z'],
  ["'2024-03-01 00:00:00'", '2024-03-01T00:00:00Z'],
  ["'20245-03-01 00:00:00'", '+020245-03-01T00:00:00Z'],
  ["'294000-12-31 23:59:59.999999'", '+294000-12-31T23:59:59.999999Z'],
  ["'294276-12-31 23:59:59'", '+294276-12-31T23:59:59Z'],
];

const POSTGRES: Case[] = [
  [
    'dates',
    'date',
    [
      ["'4713-01-01 BC'", '-004712-01-01'],
      ["'0044-03-15 BC'", '-000043-03-15'],
      ["'0001-02-29 BC'", '0000-02-29'],
      ["'2024-03-01'", '2024-03-01'],
      ["'20245-03-01'", '+020245-03-01'],
      ["'5874897-12-31'", '+5874897-12-31'],
    ],
  ],
  ['wall clocks', 'timestamp', FAR_INSTANTS],
  ['instants', 'timestamptz', FAR_INSTANTS.map(([sql, at]) => [sql.replace(/:\S*\d/, '$&Z'), at])],
  [
    'decimals',
    'numeric',
    texts(`-${HUGE}`, `0.${'1'.padStart(500, '0')}`, `0.${'3'.repeat(500)}`, HUGE, `${HUGE}.5`),
  ],
];

const MYSQL: Case[] = [
  ['dates', 'date', texts('0000-03-01', '0000-12-31', '0001-01-01', '9999-12-31')],
  [
    'instants',
    'datetime',
    [
      ["'0000-12-31 23:59:59'", '0000-12-31T23:59:59Z'],
      ["'9999-12-31 23:59:59'", '9999-12-31T23:59:59Z'],
    ],
  ],
];

const SQLITE: Case[] = [
  ['dates', 'date', texts('0000-01-01', '0000-02-29', '0001-01-01', '9999-12-31')],
  [
    'instants',
    'datetime',
    [
      ['-99000000000', '-001168-10-24T16:00:00Z'],
      ["'0000-12-31 23:59:59.000'", '0000-12-31T23:59:59Z'],
      ["'2024-03-01 00:00:00.000'", '2024-03-01T00:00:00Z'],
      ['253402300800000', '+010000-01-01T00:00:00Z'],
    ],
  ],
];

const OWN = { postgres: POSTGRES, mysql: MYSQL, mariadb: MYSQL, sqlite: SQLITE }[databaseKind];

const tableOf = (value: ColumnOptions, sqls: string[]) =>
  useTable({
    columns: { value },
    statements: [`INSERT INTO item VALUES ${sqls.map((sql, i) => `(${i + 1}, ${sql})`)}`],
  });

describe.each([DOUBLES, INTEGERS, ...OWN])('the furthest %s', (_, column, values) => {
  const ids = values.map((_, i) => i + 1);
  const table = tableOf(
    column,
    values.map(([sql]) => sql),
  );

  it('survive a cursor', async () => {
    expect(await walk(table.app(), 'value')).toEqual(ids);
  });

  it('are keys that lead to their rows', async () => {
    expect(await table.groups('value')).toEqual(values.map(([, shown], i) => [shown, [i + 1]]));
  });

  it('lead to their rows from any zone', async () => {
    for (const timezone of ['Asia/Tokyo', 'America/New_York']) {
      const groups = await table.groups('value', { timezone });
      expect(groups.map(([, found]) => found)).toEqual(ids.map((id) => [id]));
    }
  });

  it('are compared with what a client sends back', async () => {
    for (const [i, [, shown]] of values.entries()) {
      expect(await table.matching('value', '>', shown)).toEqual(ids.slice(i + 1));
    }
  });
});

describe('dates early in the year 0, which has no leap day on MySQL', () => {
  const era = (date: string) => (databaseKind === 'postgres' ? `0001-${date} BC` : `0000-${date}`);
  const table = tableOf(
    'date',
    ['01-01', '01-02', '02-28', '03-01'].map((date) => `'${era(date)}'`),
  );

  it('survive a cursor', async () => {
    expect(await walk(table.app(), 'value')).toEqual([1, 2, 3, 4]);
  });
});

describe('a value that the database cannot hold', () => {
  const table = useTable({
    columns: { day: 'date', double: 'double precision', exact: 'decimal', word: 'text' },
    statements: [
      "INSERT INTO item VALUES (1, '2024-03-01', 1, 1, 'a'), (2, '2024-03-02', 2, 2, 'b')",
    ],
  });

  it.each([
    ['day', '+9999999-01-01'],
    ['day', '-009999-01-01'],
    ['day', '+020245-02-30'],
    ['double', '1.8e308'],
    ['double', '1e-330'],
    ['exact', '1e999999'],
  ])('is refused in a filter on %s: %s', async (attribute, value) => {
    const filters = { type: 'operator', data: { attribute, operator: '<', value } };
    const { status, body } = await table.app().post('/aggregation/item', { ...COUNT, filters });
    expect([status, body.code]).toEqual([400, 'invalid_value']);
  });

  it.each([
    ['day', ['9999999999', '-9999999', '99999999999', 'NaN', '1.5', '', '\0']],
    ['double', ['1e309', '1e-330', HUGE, 'x', '\0']],
    ['exact', ['1e999999', '1..', '\0']],
    ...(databaseKind === 'postgres' ? [['word', ['a\0']] as [string, string[]]] : []),
  ])('is refused in a forged cursor over %s', async (order_by, forgeries) => {
    const ask = (page: object) => table.app().post('/aggregation/item/rows', { order_by, page });
    const { write } = CursorCodec.prototype;
    for (const forged of forgeries) {
      // Anyone can compute an open cursor's checksum, so here the server does.
      CursorCodec.prototype.write = function (position) {
        return write.call(this, { ...position, values: position.values.with(0, forged) });
      };
      const first = await ask({ size: 1 }).finally(() => (CursorCodec.prototype.write = write));
      const { status, body } = await ask({ after: first.body.next });
      expect([forged, status, body.code]).toEqual([forged, 400, 'invalid_value']);
    }
  });
});

describe('a document that holds NUL, or half of a surrogate pair', () => {
  // PostgreSQL's `json` keeps a document's text, and `simple-json` does so on every database.
  const TYPES = databaseKind === 'postgres' ? ['json', 'simple-json'] : ['simple-json'];
  const notes = ['\\u0000', '😀', 'a\0b', '\0', '\\\0\\u0000'];
  notes.push('cut \ud83d', '\ude00\ud83d', '\ud83d😀\\ud83d\ude00');
  const docs = notes.map((note, n) => ({ n, note, list: [note, 'x'], [note]: true }));
  const columns = Object.fromEntries(TYPES.map((type, i) => [`doc${i}`, type]));
  const item = { type: 'many-to-one', target: 'Item', joinColumn: { name: 'item_id' } };
  const table = useTable({
    columns: { ...columns, copy: 'simple-json' },
    others: [entityOf('Part', {}, { relations: { item } })],
    statements: [],
  });
  beforeAll(async () => {
    const { manager } = table.app().dataSource;
    const rows = docs.map((doc, id) => ({ id, doc0: doc, doc1: doc }));
    await manager.insert(table.Item, rows);
    await manager.query('INSERT INTO part VALUES (1, 2)');
  });
  const rows = async (request: object, resource = 'item') =>
    (await table.app().post(`/aggregation/${resource}/rows`, request)).body;

  describe.each(Object.keys(columns))('in %s', (doc) => {
    it('is shown as it was stored', async () => {
      expect(await rows({ select: doc })).toMatchObject({
        results: docs.map((whole) => ({ [doc]: whole })),
      });
      expect((await rows({ include: { item: { select: doc } } }, 'part')).results).toEqual([
        { id: 1, item: { [doc]: docs[2] } },
      ]);
      const { text } = await table.app().get(`/aggregation/item/rows?format=csv&select=${doc}`);
      const cells = text.trim().split('\r\n').slice(1);
      const parsed = cells.map((cell: string) =>
        JSON.parse(cell.slice(1, -1).replaceAll('""', '"')),
      );
      expect(parsed).toEqual(docs);
    });

    it('is copied as it was stored', async () => {
      const { app, dataSource } = table.app();
      const update = dataSource.createQueryBuilder().update(table.Item).where('id >= 0');
      await (await app.get(FilterService).set(update, { copy: { field: doc } })).execute();
      const items = await dataSource.manager.find(table.Item, { order: { id: 'ASC' } });
      expect(items.map(({ copy }) => copy)).toEqual(docs);
    });

    it('is read by its other keys', async () => {
      expect(await table.matching(`${doc}.n`, '<', 2)).toEqual([0, 1]);
      expect(await table.measure('sum', `${doc}.n`)).toBe(28);
      expect(await table.matching(`${doc}.list`, 'has', 'x')).toEqual(notes.map((_, id) => id));
    });

    it('is read by that key', async () => {
      const note = `${doc}.note`;
      const { results } = await rows({ select: note });
      expect(results.map((row: any) => row[note])).toEqual(notes);
      const groups = await table.aggregate({ ...COUNT, group_by: note });
      expect(groups.map((group: any) => group[note]).sort()).toEqual(notes.toSorted());
      expect(await table.matching(note, '=', '\\u0000')).toEqual([0]);
      expect(await table.matching(note, '=', '😀')).toEqual([1]);
      expect(await table.matching(note, '=', 'a')).toEqual([]);
      expect(await table.matching(note, '*', 'd83')).toEqual([7]);
      expect((await walk(table.app(), note)).sort()).toEqual(notes.map((_, id) => id));
    });
  });
});
