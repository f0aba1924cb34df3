import { Column, Entity, PrimaryColumn } from 'typeorm';
import { columnTypes, startApp, type TestApp } from '../support/index.js';

@Entity()
class Reading {
  @PrimaryColumn('integer')
  value!: number;
}

@Entity()
class Pair {
  @Column({ ...columnTypes.label })
  name!: string;

  @PrimaryColumn('integer')
  x!: number;

  @Column('integer', { nullable: true })
  y!: number | null;
}

const READINGS = [
  31, 83, 237, 250, 305, 314, 439, 500, 520, 526, 527, 533, 540, 612, 831, 854, 857, 904, 928, 973,
];
const PAIRS = [
  { name: 'foo', x: 1, y: 13 },
  { name: 'bar', x: 2, y: null },
  { name: 'test', x: 3, y: 13 },
];

let app: TestApp;
beforeAll(async () => {
  app = await startApp({
    entities: [Reading, Pair],
    options: { resources: [Reading, Pair] },
    async seed({ manager }) {
      await manager.insert(
        Reading,
        READINGS.map((value) => ({ value })),
      );
      await manager.insert(Pair, PAIRS);
    },
  });
});
afterAll(() => app?.close());

const answer = async (resource: string, aggregations: object) =>
  (await app.post(`/aggregation/${resource}`, { aggregations })).body;

describe('values that other libraries publish for their aggregates', () => {
  it('the median and the quartiles', async () => {
    const quartiles = { type: 'percentile', field: 'value', percentile: [0.25, 0.5, 0.75] };

    expect(
      await answer('reading', {
        median: { type: 'median', field: 'value' },
        quartiles,
        discrete: { ...quartiles, continuous: false },
      }),
    ).toEqual({ median: 526.5, quartiles: [311.75, 526.5, 836.75], discrete: [305, 526, 831] });
  });

  it('joined text', async () => {
    const joined = { type: 'string_agg', field: 'name', delimiter: ';', ordering: 'x' };

    expect(await answer('pair', { joined })).toEqual({ joined: 'foo;bar;test' });
  });

  it('a regression over the pairs without a null', async () => {
    const of = (type: string) => ({ type, y: 'y', x: 'x' });

    expect(
      await answer('pair', { count: of('regr_count'), x: of('regr_avgx'), y: of('regr_avgy') }),
    ).toEqual({
      count: 2,
      x: 2,
      y: 13,
    });
  });

  it('the default of a list whose filter can match nothing', async () => {
    const filter = { type: 'operator', data: { attribute: 'x', operator: 'in', value: [] } };

    expect(
      await answer('pair', { list: { type: 'array_agg', field: 'x', filter, default: [] } }),
    ).toEqual({
      list: [],
    });
  });
});
