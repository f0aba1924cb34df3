import { walk } from './pages.js';
import { COUNT, queries, where } from './queries.js';
import { entityOf, useTable, via } from './table.js';

describe('infinite dates and instants', () => {
  const table = useTable({
    columns: { day: 'date', at: 'timestamptz', wall: 'timestamp' },
    statements: [
      `INSERT INTO item VALUES (1, '-infinity', '-infinity', '-infinity'),
        (2, '2024-03-01', '2024-03-01 00:00Z', '2024-03-01'), (3, 'infinity', 'infinity', 'infinity'),
        (4, NULL, NULL, NULL)`,
    ],
  });

  it.each([
    ['day', '2024-03-01'],
    ['day__trunc__month', '2024-03-01'],
    ['day__trunc__week', '2024-02-26'],
    ['at', '2024-03-01T01:00:00+01:00'],
    ['at__date', '2024-03-01'],
    ['at__trunc__day', '2024-03-01T00:00:00+01:00'],
    ['at__trunc__hour', '2024-03-01T01:00:00+01:00'],
    ['wall__trunc__milliseconds', '2024-03-01T01:00:00+01:00'],
    ['wall__trunc__year', '2024-01-01T00:00:00+01:00'],
  ])('are the first and the last group of %s', async (key, finite) => {
    expect(await table.groups(key, { timezone: 'Europe/Berlin' })).toEqual([
      ['-infinity', [1]],
      [finite, [2]],
      ['infinity', [3]],
      [null, [4]],
    ]);
  });

  it.each([
    ['day__year', 2024],
    ['day__iso_week_day', 5],
    ['at__hour', 0],
  ])('have no %s', async (key, part) => {
    expect(await table.groups(key)).toEqual([
      [part, [2]],
      [null, [1, 3, 4]],
    ]);
  });

  it('are compared and measured', async () => {
    expect(await table.matching('day', '>', '9999-12-31')).toEqual([3]);
    expect(await table.matching('wall', '<', 'infinity')).toEqual([1, 2]);
    expect([await table.measure('min', 'at'), await table.measure('max', 'day')]).toEqual([
      '-infinity',
      'infinity',
    ]);
  });

  it('are kept beside a series that is filled between two dates', async () => {
    const fill = { from: '2024-02-01', to: '2024-03-01' };
    const rows = await table.aggregate({ ...COUNT, group_by: 'day__trunc__month', fill });
    expect(rows.map(Object.values)).toEqual([
      ['-infinity', 1],
      ['2024-02-01', 0],
      ['2024-03-01', 1],
      ['infinity', 1],
      [null, 1],
    ]);
  });
});

describe('times outside the years 1 to 9999', () => {
  const table = useTable({
    columns: { day: 'date', at: 'timestamptz' },
    statements: [
      `INSERT INTO item VALUES (1, '0044-03-15 BC', '0044-03-15 12:00Z BC'),
        (2, '2024-03-15', '2024-03-15 12:00Z'), (3, '20245-03-15', '20245-03-15 12:00Z')`,
    ],
  });

  describe.each(['UTC', 'Europe/Berlin'])('in %s', (timezone) => {
    it.each([
      ...['day__year', 'day__trunc__year', 'day__trunc__month', 'day__trunc__week'],
      ...['at__year', 'at__date', 'at__trunc__month', 'at__trunc__day', 'at__trunc__hour'],
    ])('have keys of %s that lead to their rows', async (key) => {
      const groups = await table.groups(key, { timezone });
      expect(groups.map(([, ids]) => ids)).toEqual([[1], [2], [3]]);
    });
  });

  it.each(['day__trunc__month', 'at__date', 'at__trunc__day'])('are paged by %s', async (order) => {
    expect(await walk(table.app(), order)).toEqual([1, 2, 3]);
  });
});

describe('numbers that are not finite', () => {
  const table = useTable({
    columns: { exact: 'numeric', double: 'float8', single: 'real' },
    statements: [
      `INSERT INTO item VALUES (1, '-Infinity', '-Infinity', '-Infinity'), (2, 1.5, 1.5, 1.5),
        (3, 'Infinity', 'Infinity', 'Infinity'), (4, 'NaN', 'NaN', 'NaN')`,
    ],
  });

  it.each(['exact', 'double', 'single'])('are keys of %s, and lead to their rows', async (key) => {
    expect(await table.groups(key)).toEqual([
      ['-Infinity', [1]],
      [1.5, [2]],
      ['Infinity', [3]],
      ['NaN', [4]],
    ]);
    expect(await table.measure('sum', key)).toBe('NaN');
    expect(await table.matching(key, 'not_in', ['NaN', 1.5])).toEqual([1, 3]);
  });

  it.each(['double', 'single'])('are bins of their own in %s', async (field) => {
    const annotations = { from: { call: 'bin', args: [{ field }, 0.2] } };
    expect(await table.groups('from', { annotations })).toEqual([
      ['-Infinity', [1]],
      [1.4, [2]],
      ['Infinity', [3]],
      ['NaN', [4]],
    ]);
  });

  it("refuses to sort by a client's NaN, below which PostgreSQL puts every number", async () => {
    await expect(table.matching('double', '<', 'NaN')).rejects.toMatchObject({
      code: 'invalid_value',
    });
    await expect(table.matching('id', '=', 'NaN')).rejects.toMatchObject({ code: 'invalid_value' });
  });
});

describe('money', () => {
  const dollars = (text: string) => Number(text.replace(/[$,]/g, ''));
  const table = useTable({
    columns: {
      fee: 'money',
      parsed: via('money', dollars, String),
      cents: via(
        'money',
        (text) => Math.round(dollars(text) * 100),
        (cents) => `$${cents / 100}`,
      ),
    },
    statements: ['INSERT INTO item VALUES (1, 1200.5, 1200.5, 1200.5), (2, -3, -3, -3)'],
  });

  it.each(['fee', 'parsed'])('is a decimal in %s', async (field) => {
    expect(await table.measure('average', field)).toBe(598.75);
    expect(await table.groups(field)).toEqual([
      [-3, [2]],
      [1200.5, [1]],
    ]);
    expect(await table.matching(field, '>', 1200.499)).toEqual([1]);
  });

  it('goes through a transformer that changes it', async () => {
    expect(await table.groups('cents')).toEqual([
      [-300, [2]],
      [120_050, [1]],
    ]);
  });
});

describe('a domain', () => {
  const View = entityOf(
    'Seen',
    { code: { type: undefined }, codes: { type: undefined } },
    { type: 'view', expression: '' },
  );
  const table = useTable({
    connection: { synchronize: false },
    columns: {
      code: 'varchar',
      codes: { type: 'text', array: true },
      sizes: { type: 'int', array: true },
      mood: { type: 'enum', enum: ['ok', 'sad'] },
      pair: { type: 'text', array: true },
    },
    others: [View],
    statements: [
      `CREATE DOMAIN code AS varchar(2) CHECK (VALUE ~ '^[A-Z]+$')`,
      'CREATE DOMAIN short_code AS code',
      'CREATE DOMAIN size AS int CHECK (VALUE > 0)',
      "CREATE TYPE feeling AS ENUM ('ok', 'sad')",
      'CREATE DOMAIN mood AS feeling',
      'CREATE DOMAIN pair AS text[] CHECK (cardinality(VALUE) = 2)',
      'CREATE TABLE item (id int PRIMARY KEY, code short_code, codes code[], sizes size[], mood mood, pair pair)',
      'CREATE VIEW seen AS SELECT id, code, codes FROM item',
      `INSERT INTO item VALUES (1, 'AB', '{AB}', '{1}', 'ok', '{a,b}'), (2, 'CD', '{CD}', '{2}', 'sad', '{c,d}')`,
    ],
  });

  it.each<[string, string, unknown, number[]]>([
    ['code', 'in', ['AB', 'too long'], [1]],
    ['codes', 'has_any', ['AB', 'zz'], [1]],
    ['codes', 'has', 'CDE', []],
    ['sizes', 'has_any', [2, -1], [2]],
    ['mood', '=', 'sad', [2]],
    ['pair', 'has', 'a', [1]],
  ])("does not check a client's value in %s %s %j", async (field, operator, value, expected) => {
    expect(await table.matching(field, operator, value)).toEqual(expected);
  });

  it('has the type of its base in a view', async () => {
    const seen = queries(table.app(), View);
    expect(await seen.matching('codes', 'has_any', ['CD', 'zz'])).toEqual([2]);
    expect(await seen.groups('code')).toEqual([
      ['AB', 1],
      ['CD', 1],
    ]);
  });
});

describe('columns in two collations', () => {
  const Shop = entityOf('Shop', {
    id: { type: 'text', primary: true, nullable: false },
    name: 'text',
  });
  const shop = { type: 'many-to-one', target: 'Shop', joinColumn: { name: 'shop_id' } };
  const Sale = entityOf('Sale', {}, { relations: { shop } });
  const table = useTable({
    columns: { one: { type: 'text', collation: 'C' }, other: { type: 'text', collation: 'POSIX' } },
    others: [Shop, Sale],
    statements: [
      'ALTER TABLE shop ALTER id TYPE text COLLATE "C"',
      'ALTER TABLE sale ALTER shop_id TYPE text COLLATE "POSIX"',
      "INSERT INTO item VALUES (1, 'a', 'a')",
      "INSERT INTO shop VALUES ('north', 'North')",
      "INSERT INTO sale VALUES (1, 'north')",
    ],
  });

  it('are named where a relation joins them', async () => {
    const ask = async (group_by: string) =>
      (await table.app().post('/aggregation/sale', { ...COUNT, group_by })).body;
    expect(await ask('shop.name')).toMatchObject({
      code: 'unsupported',
      message: expect.stringContaining('sale.shop_id (POSIX) to shop.id (C)'),
    });
    expect(await ask('shop')).toEqual([{ shop: 'north', n: 1 }]);
  });

  it('are blamed where a request compares them', async () => {
    const filters = where('one', '<', { field: 'other' });
    await expect(table.aggregate({ ...COUNT, filters })).rejects.toThrow('in two collations');
  });
});
