import { AggregationService, defineResource } from 'nestjs-complex-filter';
import { Column, Entity, ManyToOne, OneToMany, PrimaryColumn } from 'typeorm';
import { COUNT, queries, where } from '../schemas/queries.js';
import { columnTypes, databaseKind, startApp, type TestApp } from '../support/index.js';

const LIST = databaseKind === 'postgres' ? { type: 'text', array: true } : { type: 'simple-array' };

@Entity('parcel')
class Parcel {
  @PrimaryColumn() id!: number;
  @Column() weight!: number;
  @Column({ ...columnTypes.instant, nullable: true }) sent!: Date;
  @Column({ ...(LIST as object), nullable: true }) labels!: string[];
  @Column({ ...columnTypes.json, nullable: true }) meta!: object;
  @ManyToOne(() => Parcel, (parcel) => parcel.contents) box!: Parcel;
  @OneToMany(() => Parcel, (parcel) => parcel.box) contents!: Parcel[];
}

// In Berlin, clocks went back from 03:00 to 02:00 at 01:00 UTC on 27 October 2024.
// prettier-ignore
const PARCELS = [
  { id: 1, weight: 5, sent: '2024-10-26T22:10:00Z', labels: ['a', 'b', 'a'],
    meta: { 'app.build': 7, 'a,b': 1, 'say "x"': 2, size__c: 3, price: { each: 5 },
      parts: [{ sku: 'x', qty: 2, sizes: [1, 2] }, { sku: 'y', qty: 9, sizes: [2] }] } },
  { id: 2, weight: 7, sent: '2024-10-27T00:40:00Z', labels: ['b'], box: { id: 1 },
    meta: { parts: [{ sku: 'x', qty: 7 }, 'loose'], mixed: [true, 1, '1', null, 'true'] } },
  { id: 3, weight: 2, sent: '2024-10-27T01:40:00Z', labels: [], box: { id: 1 }, meta: { parts: 'none' } },
  { id: 4, weight: 9, sent: '2024-10-27T11:00:00Z', labels: null, meta: null, box: { id: 2 } },
  { id: 5, weight: 1, sent: null, labels: null, meta: null },
];

let app: TestApp;
let parcels: ReturnType<typeof queries>;
beforeAll(async () => {
  const heavier = where('weight', '>', { outer: 'weight' });
  app = await startApp({
    entities: [Parcel],
    options: {
      fiscalYearStart: 11,
      weekStart: 'wednesday',
      resources: [
        defineResource(Parcel, {
          computed: { heavier: { from: 'contents', aggregate: 'count', filter: heavier } },
        }),
      ],
    },
    async seed({ manager }) {
      for (const { sent, ...parcel } of PARCELS) {
        await manager.insert(Parcel, { ...parcel, sent: sent && new Date(sent) } as any);
      }
    },
  });
  parcels = queries(app, Parcel);
});
afterAll(() => app.close());

const quantifier = (type: string, attribute: string, filter?: unknown): any => ({
  type,
  data: { attribute, filter },
});

describe('the items of a list', () => {
  it('are a key, under which a row counts once', async () => {
    expect(await parcels.groups('labels__each', 'sum', 'weight')).toEqual([
      ['a', 5],
      ['b', 12],
      [null, 12],
    ]);
    expect(await parcels.measure('count', 'labels__each')).toBe(4);
    expect(await parcels.matching('labels__each', '!=', 'a')).toEqual([2, 3, 4, 5]);
  });

  it('keep their JSON types', async () => {
    const keys = (await parcels.groups('meta.mixed__each')).map(([key]) => key);
    expect(new Set(keys)).toEqual(new Set([1, '1', true, 'true', null]));
  });

  it('are the same item wherever the path is the same', async () => {
    expect(await parcels.groups('meta.parts.each.sku', 'sum', 'meta__parts__each__qty')).toEqual([
      ['x', 9],
      ['y', 9],
      [null, null],
    ]);
  });

  it('may hold lists, and lie behind relations', async () => {
    expect(await parcels.groups('meta.parts.each.sizes.each', 'sum', 'weight')).toEqual([
      [1, 5],
      [2, 5],
      [null, 19],
    ]);
    expect(await parcels.matching('box.labels.each', '=', 'a')).toEqual([2, 3]);
    expect(await parcels.matching('contents.meta.parts.each.qty', '=', 7)).toEqual([1]);
  });

  it('are there in a later stage', async () => {
    const then = { aggregations: { n: { type: 'sum', field: 'n' } }, group_by: 'labels__each' };
    expect(await parcels.aggregate({ ...COUNT, group_by: 'labels', then })).toEqual([
      { labels__each: 'a', n: 1 },
      { labels__each: 'b', n: 2 },
      { labels__each: null, n: 3 },
    ]);
  });

  it('are the rows of a quantifier and of a related value', async () => {
    const rows = (type: string, filter?: unknown) =>
      parcels.rows(quantifier(type, 'meta.parts', filter));
    expect(await rows('some')).toEqual([1, 2]);
    expect(await rows('every', where('qty', '>', 1))).toEqual([1, 3, 4, 5]);
    expect(await rows('some', where('qty', '=', { outer: 'weight' }))).toEqual([2]);
    expect(await rows('some', where('sizes.each', '=', 1))).toEqual([1]);
    const annotations = { pieces: { from: 'meta.parts', aggregate: 'sum', field: 'qty' } };
    const aggregations = { most: { type: 'max', field: 'pieces' } };
    expect(await parcels.aggregate({ annotations, aggregations })).toEqual({ most: 11 });
  });

  it('are named each in a quantifier over plain values', async () => {
    const isB = where('each', '=', 'b');
    expect(await parcels.rows(quantifier('every', 'labels', isB))).toEqual([2, 3, 4, 5]);
    expect(await parcels.rows(quantifier('some', 'meta.mixed', where('each', '=', true)))).toEqual([
      2,
    ]);
  });

  it("leave an object's key 'each' its meaning", async () => {
    expect(await parcels.groups('meta.price.each')).toEqual([
      [5, 1],
      [null, 4],
    ]);
  });
});

it.each([
  ['meta."app.build"', 7],
  ['meta__"size__c"', 3],
  ['meta."a,b"', 1],
  ['meta."say ""x"""', 2],
  ['"meta".price."each"', 5],
])('takes the quoted segment in %s as it is written', async (path, value) => {
  expect(await parcels.groups(path)).toEqual([
    [value, 1],
    [null, 4],
  ]);
});

it("reads a computed field's outer from the related row that the field belongs to", async () => {
  expect(await parcels.groups('id', 'max', 'box.heavier')).toEqual([
    [1, null],
    [2, 1],
    [3, 1],
    [4, 1],
    [5, null],
  ]);
  expect(await parcels.measure('sum', 'contents.heavier')).toBe(1);
});

it('takes the first and the last row, null or not, with nulls last in the order', async () => {
  const of = (type: string, field: string, ordering: string, filter?: unknown) => ({
    type,
    field,
    ordering,
    filter,
  });
  const aggregations = {
    earliest: of('first', 'labels', 'sent'),
    unsent: of('last', 'id', 'sent'),
    latest: of('first', 'labels', '-sent'),
    tied: of('last', 'id', 'box', where('box', '=', 1)),
    inside: of('first', 'contents.weight', '-weight'),
    none: of('first', 'id', 'id', where('id', '<', 0)),
  };
  expect(await parcels.aggregate({ aggregations })).toEqual({
    earliest: ['a', 'b', 'a'],
    unsent: 5,
    latest: null,
    tied: 3,
    inside: 9,
    none: null,
  });
});

describe('buckets', () => {
  const SENT = { ...COUNT, timezone: 'Europe/Berlin', filters: where('sent', '!=', null) };
  async function series(unit: string, request = {}) {
    const key = `sent__trunc__${unit}`;
    const rows = await parcels.aggregate({ ...SENT, group_by: key, ...request });
    return rows.map((row) => [row[key], row.n]);
  }

  it('of hours follow the clock across its change', async () => {
    expect(await series('6_hours', { fill: true })).toEqual([
      ['2024-10-27T00:00:00+02:00', 3],
      ['2024-10-27T06:00:00+01:00', 0],
      ['2024-10-27T12:00:00+01:00', 1],
    ]);
    expect((await series('2_hours')).slice(0, 2)).toEqual([
      ['2024-10-27T00:00:00+02:00', 1],
      ['2024-10-27T02:00:00+02:00', 2],
    ]);
  });

  it('of minutes are there twice in a repeated hour', async () => {
    expect(await series('30_minutes', { fill: true, filters: where('id', 'in', [2, 3]) })).toEqual([
      ['2024-10-27T02:30:00+02:00', 1],
      ['2024-10-27T02:00:00+01:00', 0],
      ['2024-10-27T02:30:00+01:00', 1],
    ]);
    const [[first]] = await series('20_minutes', { timezone: 'Asia/Kathmandu' });
    expect(first).toBe('2024-10-27T03:40:00+05:45');
  });

  it("of weeks and fiscal years go by the module's options", async () => {
    expect(await series('week')).toEqual([['2024-10-23T00:00:00+02:00', 4]]);
    expect(await series('fiscal_quarter')).toEqual([['2024-08-01T00:00:00+02:00', 4]]);
    expect(await parcels.matching('sent__trunc__fiscal_year', '=', '2023-11-01')).toEqual([
      1, 2, 3, 4,
    ]);
  });

  it.each([
    ['6_hours', 0, [4]],
    ['6_hours', -2, [1, 2, 3, 4]],
    ['fiscal_year', 1, []],
  ])('are where start_of(%s, %d) says', async (unit, offset, ids) => {
    const filter = where('sent', '>=', { func: 'start_of', kwargs: { unit, offset } });
    const context = { now: new Date('2024-10-27T12:00:00Z'), timezone: 'Europe/Berlin' };
    expect(await parcels.rows(filter, context)).toEqual(ids);
  });

  it('are selected by their drill-down', async () => {
    const request = { ...SENT, group_by: 'sent__trunc__fiscal_year', fiscal_year_start: 10 };
    const [{ _filter }] = await parcels.aggregate({ ...request, drill_down: true });
    expect(await parcels.rows(_filter)).toEqual([1, 2, 3, 4]);
  });
});

it('gives a page of groups from code, in a batch and as CSV', async () => {
  const request = { ...COUNT, group_by: 'box', page: { size: 2, number: 2 } };
  const page = { count: 3, results: [{ box: null, n: 2 }] };
  const { count, results } = await app.app.get(AggregationService).aggregate(Parcel, request);
  expect({ count, results }).toEqual(page);
  const batch = await app.post('/aggregation', {
    requests: { a: { resource: 'parcel', ...request } },
  });
  expect(batch.body.results.a.data).toEqual(page);
  const csv = await app.post('/aggregation/parcel', request, { query: { format: 'csv' } });
  expect(csv.text).toBe('box,n\r\n,2\r\n');
});

it('runs a chain of a dozen stages', async () => {
  const stage = (then?: object) => ({ aggregations: { n: { type: 'sum', field: 'n' } }, then });
  const then = Array.from({ length: 10 }).reduce<object>((next) => stage(next), stage());
  expect(await parcels.aggregate({ ...COUNT, group_by: 'id', then })).toEqual({ n: 5 });
});
