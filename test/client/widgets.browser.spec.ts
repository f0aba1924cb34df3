// Holds each adapter against its library's own evaluation, on generated rows and models.
import { build } from 'esbuild';
import fc, { type Arbitrary } from 'fast-check';
import { fromAgGrid } from 'nestjs-complex-filter/adapters';
import { Column, Entity, PrimaryColumn } from 'typeorm';
import { columnTypes, startApp, type TestApp } from '../support/index.js';
import { useBrowser } from '../support/browser.js';
import { install } from '../support/nested-package.js';

@Entity('item')
class Item {
  @PrimaryColumn('integer') id!: number;
  @Column({ ...columnTypes.text, nullable: true }) name!: string | null;
  @Column({ ...columnTypes.text, nullable: true }) note!: string | null;
  @Column({ ...columnTypes.text, nullable: true }) kind!: string | null;
  @Column('integer', { nullable: true }) amount!: number | null;
  @Column('boolean', { nullable: true }) flag!: boolean | null;
  @Column('date', { nullable: true }) day!: string | null;
  @Column({ ...columnTypes.instant, nullable: true }) at!: string | null;
  @Column({ ...columnTypes.json }) labels!: string[];
  @Column({ ...columnTypes.json }) parts!: { size: number }[];
}

const { array, constant, constantFrom: oneOf, integer, oneof, record, tuple } = fc;
const sample = <T>(arbitrary: Arbitrary<T>, numRuns: number) =>
  fc.sample(arbitrary, { numRuns, seed: 1, unbiased: true });
const orNull = <T>(arbitrary: Arbitrary<T>) => fc.option(arbitrary, { freq: 6 });
const few = <T>(arbitrary: Arbitrary<T>) => array(arbitrary, { minLength: 1, maxLength: 3 });

const WORDS = ['Printer', 'PRINTER', 'printer jam', 'ΟΔΟΣ', 'οδος', 'İstanbul', 'Ошибка', '50%_'];
const word = oneOf(...WORDS, 'a\\b', '7', '12');
const cell = oneof({ arbitrary: word, weight: 6 }, oneOf('', '  '));
const amount = integer({ min: -3, max: 12 });
const day = oneOf('2024-02-29', '2024-03-01', '2024-03-10', '2025-01-01');
const instant = tuple(day, oneOf('00:00:00', '10:30:00', '10:30:45', '23:59:59')).map(
  ([date, time]) => `${date}T${time}Z`,
);
const label = oneOf('red', 'green', 'blue');

const rows = sample(
  record({
    name: orNull(cell),
    note: orNull(cell),
    kind: orNull(oneOf('a', 'b')),
    amount: orNull(amount),
    flag: orNull(fc.boolean()),
    day: orNull(day),
    at: orNull(instant),
    labels: array(label, { maxLength: 3 }),
    parts: few(record({ size: amount })),
  }),
  120,
).map((row, index) => JSON.parse(JSON.stringify({ id: index + 1, ...row })));

const open = useBrowser();
let app: TestApp;
let script: string;
beforeAll(async () => {
  const stored = rows.map((row) => ({ ...row, at: row.at && new Date(row.at) }));
  app = await startApp({
    entities: [Item],
    options: { resources: [Item] },
    seed: (dataSource) => dataSource.getRepository(Item).insert(stored),
  });
  install('test/client/widgets');
  const { outputFiles } = await build({
    entryPoints: ['test/client/widgets/evaluate.ts'],
    bundle: true,
    write: false,
    define: { 'process.env.NODE_ENV': '"production"' },
    logLevel: 'error',
  });
  script = outputFiles[0].text;
}, 180_000);
afterAll(() => app.close());

async function expectAgreement(widget: string, arbitrary: Arbitrary<unknown>) {
  const models = sample(arbitrary, 300);
  const page = await open('about:blank');
  await page.addScriptTag({ content: script });
  const verdicts: { ids: number[]; tree: unknown }[] = await page.evaluate(
    (given) => (window as any).widgets[given.widget](given.rows, JSON.parse(given.models)),
    { widget, rows, models: JSON.stringify(models) },
  );

  const differences: object[] = [];
  for (const [index, { ids, tree }] of verdicts.entries()) {
    const request = { aggregations: { n: { type: 'count' } }, group_by: 'id', filters: tree };
    const { body } = await app.post('/aggregation/item', request);
    const found: number[] = Array.isArray(body) ? body.map(({ id }) => id) : [];
    const disputed = rows.filter(({ id }) => found.includes(id) !== ids.includes(id));
    if (disputed.length > 0 || body.message) {
      const [model, row] = [models[index], disputed[0]].map((value) => JSON.stringify(value));
      differences.push({ model, row, refusal: body.message });
    }
  }
  expect(differences.slice(0, 3)).toEqual([]);
  // Models that select everything or nothing would agree too easily.
  const telling = verdicts.filter(({ ids }) => ids.length > 0 && ids.length < rows.length);
  expect(telling.length).toBeGreaterThan(models.length / 2);
}

it('AG Grid', () => {
  const filter = (filterType: string, types: string[], values: object) =>
    record({ filterType: constant(filterType), type: oneOf(...types), ...values });
  const TEXT = ['equals', 'notEqual', 'contains', 'notContains', 'startsWith', 'endsWith'];
  const SCALAR = ['equals', 'notEqual', 'lessThan', 'greaterThan', 'inRange', 'blank', 'notBlank'];
  const text = filter('text', [...TEXT, 'blank', 'notBlank'], {
    filter: oneof(word, oneOf('JAM')),
  });
  const number = filter('number', [...SCALAR, 'lessThanOrEqual', 'greaterThanOrEqual'], {
    filter: integer({ min: -3, max: 4 }),
    filterTo: oneof(integer({ min: 5, max: 12 }), constant(1e20)),
  });
  const date = filter('date', SCALAR, {
    dateFrom: oneOf('2024-02-29 00:00:00', '2024-03-01 00:00:00'),
    dateTo: constant('2025-01-01 00:00:00'),
  });
  const column = (id: string, one: Arbitrary<any>) =>
    tuple(one, one, oneOf('AND', 'OR', undefined, undefined)).map(([first, second, operator]) => ({
      [id]: operator
        ? { filterType: first.filterType, operator, conditions: [first, second] }
        : first,
    }));
  const anyColumn = oneof(
    column('id', filter('text', TEXT, { filter: word })),
    column('name', text),
    column('exact', text),
    column('amount', number),
    column('lenient', number),
    column('day', date),
  );
  const columns = array(anyColumn, { minLength: 1, maxLength: 2 });
  return expectAgreement(
    'agGrid',
    columns.map((list) => Object.assign({}, ...list)),
  );
});

// The set filter is in the commercial edition, so its documented rules stand in for it here.
it("AG Grid's set filter, on cells that are lists", async () => {
  const model = { labels: { filterType: 'set', values: ['RED', null] } };
  const filters = fromAgGrid(model, { path: () => 'labels__each' });
  const request = { aggregations: { n: { type: 'count' } }, filters };
  const n = rows.filter(({ labels }) => labels.length === 0 || labels.includes('red')).length;
  expect((await app.post('/aggregation/item', request)).body).toEqual({ n });
});

it('the MUI X Data Grid', () => {
  const item = (fields: string[], operators: string[], value: Arbitrary<unknown>) =>
    record({ id: constant(1), field: oneOf(...fields), operator: oneOf(...operators), value });
  const EMPTY = ['isEmpty', 'isNotEmpty'];
  const TEXT = ['contains', 'doesNotContain', 'equals', 'doesNotEqual', 'startsWith', 'endsWith'];
  const DATE = ['is', 'not', 'after', 'onOrAfter', 'before', 'onOrBefore', ...EMPTY];
  const anyItem = oneof(
    item(['id', 'name', 'name'], [...TEXT, ...EMPTY], oneof(word, oneOf(' jam ', ''))),
    item(['id', 'name'], ['isAnyOf'], few(word)),
    item(['amount'], ['=', '!=', '>', '>=', '<', '<=', ...EMPTY], oneof(amount, constant(1e20))),
    item(['amount'], ['isAnyOf'], few(amount)),
    item(['flag'], ['is'], oneOf(true, false, '')),
    item(['kind'], ['is', 'not'], oneOf('a', 'b')),
    item(['day'], DATE, day),
    item(['at'], DATE, instant),
  );
  const quick = record({
    items: constant([]),
    quickFilterValues: array(
      oneof(word, oneOf('alp', '-2', '1e1', '1e30', '12345678901234567890')),
      {
        minLength: 1,
        maxLength: 2,
      },
    ),
    quickFilterLogicOperator: oneOf('and', 'or'),
  });
  const items = record({ items: tuple(anyItem) });
  return expectAgreement('mui', oneof({ arbitrary: items, weight: 2 }, quick));
});

it('react-querybuilder', () => {
  const rule = (field: string, operators: string[], value: Arbitrary<unknown>) =>
    record({ field: constant(field), operator: oneOf(...operators), value });
  const groupOf = (member: Arbitrary<unknown>) =>
    record({ combinator: oneOf('and', 'or'), not: fc.boolean(), rules: few(member) });
  // Orderings are on a field without nulls, which JsonLogic would read as 0.
  const ordering = (field: string, value: Arbitrary<number>) =>
    oneof(
      rule(field, ['=', '!=', '<', '<=', '>', '>='], value),
      rule(field, ['between', 'notBetween', 'in', 'notIn'], tuple(value, value)),
    );
  const match = (field: string, modes: object[], member: Arbitrary<unknown>) =>
    record({
      field: constant(field),
      operator: constant('='),
      match: oneOf(...modes),
      value: groupOf(member),
    });
  const SOME_OR_NONE = [
    { mode: 'some' },
    { mode: 'none' },
    { mode: 'atLeast', threshold: 1 },
    { mode: 'atMost', threshold: 0 },
  ];
  const anyRule = oneof(
    rule('name', ['=', '!=', 'null', 'notNull'], oneof(word, constant(''))),
    rule('name', ['in', 'notIn'], few(word).map(String)),
    rule('kind', ['contains', 'doesNotContain', 'beginsWith', 'doesNotEndWith'], oneOf('a', 'b')),
    rule('flag', ['=', '!='], fc.boolean()),
    ordering('id', integer({ min: 1, max: 120 })),
    oneof(
      rule('~', ['='], word),
      rule('name', ['~'], word),
      rule('amount', ['=', '>', 'in'], constant('~')),
    ),
    match('parts', [...SOME_OR_NONE, { mode: 'all' }], ordering('size', amount)),
    // JsonLogic's `all` fails on an empty list, unlike the builder's export to SQL.
    match('labels', SOME_OR_NONE, rule('', ['=', '!=', 'contains'], label)),
  );
  return expectAgreement(
    'queryBuilder',
    groupOf(oneof({ arbitrary: anyRule, weight: 4 }, groupOf(anyRule))),
  );
});

it('TanStack Table', () => {
  const filter = (id: string, names: string[], value: Arbitrary<unknown>) =>
    record({ id: constant(id), filterFn: oneOf(...names), value });
  const TEXT = ['includesString', 'equalsString', 'startsWith', 'endsWith', 'equals'];
  const ends = (end: Arbitrary<unknown>) => tuple(oneof(end, constant('')), end);
  return expectAgreement(
    'tanStack',
    oneof(
      filter('name', [...TEXT, 'includesStringSensitive', 'equalsStringSensitive'], word),
      filter('kind', ['empty', 'notEmpty'], fc.boolean()),
      filter('kind', ['arrHas'], few(oneOf('a', 'b'))),
      filter('flag', ['equals'], fc.boolean()),
      filter('amount', ['between', 'betweenInclusive', 'inNumberRange'], ends(amount)),
      filter('at', ['inDateRange'], ends(instant)),
      filter('labels', ['arrIncludes', 'arrIncludesSome', 'arrIncludesAll'], few(label)),
    ),
  );
});
