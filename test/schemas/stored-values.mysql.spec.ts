import Big from 'big.js';
import fc from 'fast-check';
import { AggregationService, sql } from 'nestjs-complex-filter';
import { collationsClash } from '../../libs/typeorm/src/drivers/mysql/collations.js';
import { walk } from './pages.js';
import { COUNT, queries, where } from './queries.js';
import { entityOf, useTable, via } from './table.js';

describe.each(['utf8mb4_unicode_ci', 'utf8mb3_general_ci'])('on a connection in %s', (charset) => {
  const size = (n: string) => `CASE WHEN ${n} > 5 THEN 'big' ELSE 'small' END`;
  const View = entityOf(
    'Sized',
    { size: 'varchar', word: 'varchar' },
    {
      type: 'view',
      expression: `SELECT id, ${size('n')} AS size, word FROM item`,
    },
  );
  const table = useTable({
    connection: { charset: charset.replace('mb3', '').toUpperCase() },
    columns: {
      n: 'int',
      word: { type: 'varchar', charset: 'utf8mb4', collation: 'utf8mb4_general_ci' },
      virtual: { type: 'varchar', virtualProperty: true, query: (row: string) => size(`${row}.n`) },
    },
    resource: {
      computed: {
        computed: sql`CASE WHEN ${sql.field('n')} > 5 THEN 'big' ELSE 'small' END`.as('text'),
        trimmed: sql`TRIM(${sql.field('word')})`.as('text'),
      },
    },
    others: [View],
    statements: ["INSERT INTO item (id, n, word) VALUES (1, 9, 'Tea'), (2, 1, 'big')"],
  });

  it.each(['size', 'virtual', 'computed'])(
    'text made of literals in %s is text like any other',
    async (field) => {
      const asked = queries(table.app(), field === 'size' ? View : table.Item);
      expect(await asked.matching(field, '=', 'big')).toEqual([1]);
      expect(await asked.matching(field, 'in', ['small', '🍵'])).toEqual([2]);
      expect(await asked.matching(field, '>', 'c')).toEqual([2]);
      expect(await asked.matching(field, '!=', { field: 'word' })).toEqual([1, 2]);
      const label = { call: 'concat', args: [{ field }, '!'] };
      const having = where('label', '=', 'big!');
      const request = { ...COUNT, annotations: { label }, group_by: 'label', having };
      expect(await asked.aggregate(request)).toEqual([{ label: 'big!', n: 1 }]);
    },
  );

  it("keeps the collation of a table's column in a view and a computed field", async () => {
    expect(await queries(table.app(), View).matching('word', '=', 'TEA')).toEqual([1]);
    expect(await table.matching('trimmed', '=', 'TEA')).toEqual([1]);
  });
});

describe.each([
  ['utf8mb3', 'utf8mb3_general_ci', '🍵'],
  ['latin1', 'latin1_swedish_ci', '茶'],
  ['ascii', 'ascii_general_ci', 'é'],
])('a column in %s', (charset, collation, foreign) => {
  const table = useTable({
    columns: { word: { type: 'varchar', charset, collation } },
    resource: { search: ['word'] },
    statements: ["INSERT INTO item VALUES (1, 'tea'), (2, '?'), (3, NULL)"],
  });

  it.each<[string, string, unknown, number[]]>([
    ['word', '=', foreign, []],
    ['word', '!=', foreign, [1, 2, 3]],
    ['word', 'in', ['TEA', foreign], [1]],
    ['word', 'in', [foreign], []],
    ['word', '<', foreign, [1, 2]],
    ['word', '*', foreign, []],
    ['word__upper', '=', foreign, []],
  ])('takes text that it cannot hold in %s %s %j', async (field, operator, value, expected) => {
    expect(await table.matching(field, operator, value)).toEqual(expected);
  });

  it('is searched for such text', async () => {
    const count = (data: string) =>
      table.aggregate({ ...COUNT, filters: { type: 'search', data } });
    expect([await count('ŦÉＡ'), await count(`t${foreign}${foreign}`)]).toEqual([
      { n: 1 },
      { n: 0 },
    ]);
  });

  it('is mixed with such text', async () => {
    const annotations = { label: { call: 'coalesce', args: [{ field: 'word' }, foreign] } };
    expect(await table.groups('label', { annotations })).toEqual([
      ['?', [2]],
      ['tea', [1]],
      [foreign, [3]],
    ]);
  });
});

describe('zero dates', () => {
  const table = useTable({
    columns: { day: 'date', at: 'datetime', stamp: 'timestamp', indexed: 'date', clean: 'date' },
    statements: [
      "SET sql_mode = '', time_zone = '+00:00'",
      'CREATE INDEX by_indexed ON item (indexed)',
      'CREATE INDEX by_clean ON item (clean)',
      `INSERT INTO item VALUES (1, '2024-03-05', '2024-03-05', '2024-03-05', '2024-03-05', '2024-03-05'),
        (2, '0000-00-00', '0000-00-00', '0000-00-00', '0000-00-00', NULL),
        (3, NULL, NULL, NULL, NULL, NULL), (4, '2024-00-00', '2024-03-00', 0, 0, NULL)`,
      'SET sql_mode = DEFAULT',
    ],
  });

  it.each(['day', 'at', 'stamp', 'indexed'])('are null in %s', async (field) => {
    const date = expect.stringMatching(/^2024-03-05/);
    expect(await table.groups(field)).toEqual([
      [date, [1]],
      [null, [2, 3, 4]],
    ]);
    expect(await table.groups(`${field}__year`)).toEqual([
      [2024, [1]],
      [null, [2, 3, 4]],
    ]);
    expect(await table.matching(field, '<', '2025-01-01')).toEqual([1]);
    expect(await table.matching(field, 'is_null', false)).toEqual([1]);
    expect([await table.measure('min', field), await table.measure('count', field)]).toEqual([
      date,
      1,
    ]);
  });

  it('leave the index of a column at work', async () => {
    const explain = (request: object) =>
      table
        .app()
        .app.get(AggregationService)
        .explain(table.Item, { ...COUNT, ...request });
    expect((await explain({ filters: where('indexed', '=', '2024-03-05') })).plan).toMatch(
      /\| (ref|range) \|.*by_indexed/,
    );
    expect((await explain({ group_by: 'clean' })).sql).not.toContain('CASE');
  });
});

describe('older and rarer types', () => {
  const UUID = '0a1b2c3d-0000-4000-8000-00000000000a';
  const table = useTable({
    columns: {
      paid: 'boolean',
      bare: 'bit',
      held: via(
        'bit',
        (bits) => bits[0] === 1,
        (on) => Buffer.from([on ? 1 : 0]),
      ),
      shift: { type: 'time', precision: 3 },
      built: 'year',
      ref: { type: 'binary', length: 16 },
      flags: 'bit',
    },
    // As in many applications, this is not the default collation of the character set.
    connection: { charset: 'UTF8MB4_UNICODE_CI' },
    statements: [
      'ALTER TABLE item MODIFY flags bit(8)',
      'CREATE INDEX by_ref ON item (ref)',
      `INSERT INTO item VALUES (1, 0, 0, 0, '-01:15:00.5', 1999, NULL, 5),
        (2, 1, 1, 1, '838:59:59', 2024, UNHEX(REPLACE('${UUID}', '-', '')), 5), (3, 2, 1, 1, '24:00', 2024, NULL, 5)`,
    ],
  });

  it.each(['paid', 'bare', 'held'])('reads %s as TypeORM does', async (field) => {
    expect(await table.matching(field, '=', true)).toEqual([2, 3]);
    expect(await table.groups(field)).toEqual([
      [false, [1]],
      [true, [2, 3]],
    ]);
    expect(await table.measure('distinct', field)).toBe(2);
  });

  it('takes a time that is negative or longer than a day', async () => {
    expect(await table.groups('shift')).toEqual([
      ['-01:15:00.500', [1]],
      ['24:00:00', [3]],
      ['838:59:59', [2]],
    ]);
    expect(await table.groups('shift__hour')).toEqual([
      [-1, [1]],
      [24, [3]],
      [838, [2]],
    ]);
  });

  it('takes a year for a number', async () => {
    expect(await table.matching('built', '=', 24)).toEqual([]);
    expect(await table.measure('sum', 'built')).toBe(6047);
  });

  it.each([
    ['=', UUID],
    ['in', [UUID]],
  ])('finds a binary id by its index with %s', async (operator, value) => {
    const request = { ...COUNT, filters: where('ref', operator, value) };
    expect(await table.aggregate(request)).toEqual({ n: 1 });
    const { plan } = await table.app().app.get(AggregationService).explain(table.Item, request);
    expect(plan).toMatch(/\| ref \|.*by_ref/);
  });

  it('groups by a binary id, and searches its text', async () => {
    expect(await table.groups('ref')).toEqual([
      [UUID, [2]],
      [null, [1, 3]],
    ]);
    expect(await table.matching('ref', '*', UUID.slice(4, 12).toUpperCase())).toEqual([2]);
  });

  it('does not take eight bits for a boolean', async () => {
    await expect(table.matching('flags', '=', true)).rejects.toThrow('the type bit(8)');
  });
});

describe('FLOAT', () => {
  const singles = fc.sample(fc.float({ min: 2 ** -126, max: 2 ** 127, noNaN: true }), {
    numRuns: 500,
    seed: 1,
    unbiased: true,
  });
  const LARGEST = 3.4028234663852886e38;
  const table = useTable({
    columns: { size: 'float', fixed: { type: 'float', precision: 10, scale: 2 }, wide: 'float' },
    statements: [
      'ALTER TABLE item MODIFY wide FLOAT(53)',
      `INSERT INTO item (id, size) VALUES ${[...singles, LARGEST].map((n, i) => `(${i}, ${n})`)}`,
      'UPDATE item SET fixed = 99999.99, wide = 123456792 WHERE id = 0',
      'UPDATE item SET wide = 1e300 WHERE id = 1',
    ],
  });

  it('is the shortest decimal that reads back as the stored value', async () => {
    const shortest = (single: number) =>
      [6, 7, 8, 9]
        .map((digits) => Big(single.toPrecision(100)).prec(digits, Big.roundHalfEven).toNumber())
        .find((decimal) => Math.fround(decimal) === single);
    const aggregations = { sizes: { type: 'array_agg', field: 'size', ordering: 'id' } };
    const { sizes } = await table.aggregate({ aggregations });
    expect(sizes).toEqual([...singles.map(shortest), LARGEST]);
  });

  it('keeps its declared decimals, and all the digits of a FLOAT(53)', async () => {
    expect(await table.measure('sum', 'fixed')).toBe(99999.99);
    expect(await table.matching('wide', 'in', [123456792, 1e300])).toEqual([0, 1]);
  });
});

describe('a text with NUL', () => {
  const table = useTable({
    columns: { word: { type: 'varchar', collation: 'utf8mb4_bin' } },
    statements: ["INSERT INTO item VALUES (1, 'a\\0a'), (2, 'a\\0b'), (3, 'b')"],
  });

  it('survives a cursor', async () => {
    expect(await walk(table.app(), 'word')).toEqual([1, 2, 3]);
  });
});

describe('texts that differ only at their end', () => {
  const table = useTable({
    columns: { body: { type: 'text', collation: 'utf8mb4_general_ci' } },
    statements: [...'cab'].map(
      (end, i) => `INSERT INTO item VALUES (${i + 1}, CONCAT(REPEAT('x', 20000), '${end}'))`,
    ),
  });

  it('are paged in their order', async () => {
    expect(await walk(table.app(), 'body')).toEqual([2, 3, 1]);
    const request = { select: 'id', order_by: 'body', page: { size: 2, number: 2 } };
    const { body } = await table.app().post('/aggregation/item/rows', request);
    expect(body.results).toEqual([{ id: 1 }]);
  });
});

describe('keys of text', () => {
  const COLLATIONS = ['utf8mb4_general_ci', 'utf8mb4_unicode_ci', 'utf8mb4_bin'];
  COLLATIONS.push('latin1_swedish_ci', 'latin1_general_ci', 'cp1251_general_ci');
  const text = (collation: string) => ({ type: 'varchar', length: 9, collation });
  const key = { ...text(COLLATIONS[0]), primary: true, nullable: false };
  const Shop = entityOf('Shop', { id: key, name: 'varchar' });
  const to = (name: string, createForeignKeyConstraints: boolean) => ({
    ...{ type: 'many-to-one', target: 'Shop', joinColumn: { name } },
    createForeignKeyConstraints,
  });
  const relations = { shop: to('shop_id', true), origin: to('origin_id', false) };
  const Sale = entityOf('Sale', {}, { relations });
  const table = useTable({
    columns: Object.fromEntries(COLLATIONS.map((name) => [name, text(name)])),
    others: [Shop, Sale],
    statements: [
      `ALTER TABLE sale MODIFY origin_id varchar(9) COLLATE ${COLLATIONS[1]}`,
      "INSERT INTO shop VALUES ('north', 'North')",
      "INSERT INTO sale VALUES (1, 'NORTH', 'north'), (2, 'north', 'north')",
    ],
  });
  const ask = async (path: string, request: object) =>
    (await table.app().post(`/aggregation/${path}`, request)).body;

  it('are shown as their own row spells them', async () => {
    const page = await ask('sale/rows', { select: 'shop', order_by: 'id' });
    expect(page.results).toEqual([{ shop: 'north' }, { shop: 'north' }]);
    const included = await ask('sale/rows', { select: 'id', include: { shop: { select: 'id' } } });
    expect(included.results[0]).toEqual({ id: 1, shop: { id: 'north' } });
    expect(await ask('sale', { ...COUNT, group_by: 'shop' })).toEqual([{ shop: 'north', n: 2 }]);
  });

  it('are compared with a value without a join', async () => {
    table.app().clearStatements();
    const filters = where('shop', 'in', ['North']);
    expect(await ask('sale', { ...COUNT, filters })).toEqual({ n: 2 });
    expect(JSON.stringify(table.app().statements)).not.toContain('JOIN');
  });

  it('are named where a relation joins two collations', async () => {
    const refusal = {
      code: 'unsupported',
      message: expect.stringMatching(/sale.origin_id \(utf8mb4_unicode_ci\) to shop.id \(utf8/),
    };
    expect(await ask('sale', { ...COUNT, group_by: 'origin.name' })).toMatchObject(refusal);
    expect(await ask('sale/rows', { include: { origin: {} } })).toMatchObject(refusal);
    const listed = queries(table.app(), Sale).matching('origin.name', '=', 'North');
    await expect(listed).rejects.toMatchObject(refusal);
  });

  it('clash where the server says so, and no value is blamed', async () => {
    for (const [i, one] of COLLATIONS.entries()) {
      for (const other of COLLATIONS.slice(i)) {
        const filters = where(one, '=', { field: other });
        const { message = '' } = await ask('item', { ...COUNT, filters });
        const isRefused = message.includes('in two collations');
        expect([one, other, collationsClash(one, other)]).toEqual([one, other, isRefused]);
      }
    }
  });
});
