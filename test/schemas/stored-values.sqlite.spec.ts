import { COUNT, where } from './queries.js';
import { useTable } from './table.js';

describe('instants and dates as other programs write them', () => {
  const FORMS = [
    "'2024-03-05 00:00:00.000'",
    "'2024-03-05'",
    "'2024-03-05T00:00'",
    "'2024-03-05T05:30:00+05:30'",
    '1709596800',
    '1709596800000',
    '1709596800000000',
    "JULIANDAY('2024-03-05')",
  ];
  const ALL = FORMS.map((_, i) => i + 1);
  const table = useTable({
    columns: { at: 'datetime', day: 'date' },
    statements: [
      ...FORMS.map((form, i) => `INSERT INTO item VALUES (${i + 1}, ${form}, ${form})`),
      'INSERT INTO item VALUES (20, 1712311200.125, 1712311200000)',
    ],
  });

  it.each([
    ['at', '2024-03-05T00:00:00Z', '2024-04-05T10:00:00.125Z'],
    ['day', '2024-03-05', '2024-04-05'],
    ['at__trunc__month', '2024-03-01T00:00:00Z', '2024-04-01T00:00:00Z'],
    ['day__trunc__month', '2024-03-01', '2024-04-01'],
  ])('are one value of %s', async (key, first, second) => {
    expect(await table.groups(key)).toEqual([
      [first, ALL],
      [second, [20]],
    ]);
  });

  it.each(['at', 'day'])('are compared as %s', async (field) => {
    expect(await table.matching(field, '=', '2024-03-05')).toEqual(ALL);
    expect(await table.matching(field, '<=', '2024-03-05')).toEqual(ALL);
    expect(await table.matching(field, '>', '2024-03-05')).toEqual([20]);
    expect(await table.matching(field, '<', '2024-03-05')).toEqual([]);
  });
});

describe('a boolean and a binary JSON column', () => {
  const table = useTable({
    columns: { paid: 'boolean', doc: 'json' },
    statements: [
      `INSERT INTO item VALUES (1, 0, JSONB('{"n": 1}')), (2, 1, '{"n": 2}'), (3, 2, JSONB('{"n": 2}'))`,
    ],
  });

  it('are read as TypeORM reads them', async () => {
    expect(await table.groups('paid')).toEqual([
      [false, [1]],
      [true, [2, 3]],
    ]);
    expect(await table.groups('doc.n')).toEqual([
      [1, [1]],
      [2, [2, 3]],
    ]);
  });
});

describe("sql.js's autoSave", () => {
  let saves = 0;
  const table = useTable({
    connection: {
      type: 'sqljs',
      driver: undefined,
      database: undefined,
      autoSave: true,
      autoSaveCallback: () => saves++,
    },
    columns: { day: 'date' },
    statements: ["INSERT INTO item VALUES (1, '2024-03-05'), (2, '2024-05-05')"],
  });

  it('is set off by a write, and not by a statement that starts with WITH', async () => {
    const before = saves;
    await table.aggregate({ ...COUNT, group_by: 'day__trunc__month', fill: true });
    expect(table.app().statements.at(-1)).toMatch(/^WITH/);
    expect(await table.aggregate({ ...COUNT, filters: where('id', '>', 0) })).toEqual({ n: 2 });
    expect(saves).toBe(before);
    await table.app().dataSource.manager.delete(table.Item, 2);
    expect(saves).toBeGreaterThan(before);
  });
});

describe('the empty text that an import leaves in an integer column', () => {
  const table = useTable({
    columns: { amount: 'integer' },
    statements: ["INSERT INTO item VALUES (1, 0), (2, '')"],
  });

  it('is not shown as 0', async () => {
    expect(await table.aggregate({ ...COUNT, group_by: 'amount' })).toEqual([
      { amount: 0, n: 1 },
      { amount: '', n: 1 },
    ]);
  });
});
