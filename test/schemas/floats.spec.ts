import Big from 'big.js';
import { databaseKind } from '../support/index.js';
import { walk } from './pages.js';
import { all, COUNT, queries, where } from './queries.js';
import { useTable } from './table.js';

describe('a single-precision float', () => {
  // Each is the shortest decimal of its float, and has from one to nine digits.
  const VALUES = [-1234567.5, -1.1754944e-38, 0, 0.1, 0.12345679, 1.0000001, 103.217316];
  VALUES.push(1234567, 1234568, 16777216, 1.2345679e30);
  const ids = VALUES.map((_, i) => i + 1);
  const table = useTable({
    columns: { size: databaseKind === 'postgres' ? 'real' : 'float' },
    statements: [`INSERT INTO item VALUES ${VALUES.map((value, i) => `(${i + 1}, ${value})`)}`],
  });

  it('keeps all its digits, and gains none', async () => {
    expect(await table.groups('size')).toEqual(VALUES.map((value, i) => [value, [i + 1]]));
    expect(await table.matching('size', '=', 1234567)).toEqual([8]);
  });

  it('is summed by them', async () => {
    const filters = { type: 'operator', data: { attribute: 'id', operator: 'in', value: [8, 9] } };
    const aggregations = { sum: { type: 'sum', field: 'size' } };
    expect(await table.aggregate({ aggregations, filters })).toEqual({ sum: 2469135 });
  });

  it('survives a cursor', async () => {
    expect(await walk(table.app(), 'size')).toEqual(ids);
  });
});

describe('a histogram', () => {
  const SINGLES = [0.3, 0.6, 0.7, 0.79, -0.3, -0.31];
  const SIZES = [
    ...[0.1, 0.29999999999999993, 0.3, 0.30000000000000004, 0.7, 0.012345678901234567, 1.1, 2.3],
    ...[2.333333333333333, 2.4, 4.35, 2 ** 50 + 0.25, 9007199254740991, 1e23, 7e40, 3e300],
    ...[5e-324, 3e-300, 7e-40, 3e-9],
  ];
  const DOUBLES = [0, ...SIZES, ...SIZES.map((size) => -size), Number.MAX_VALUE];
  const table = useTable({
    columns: {
      score: 'double precision',
      width: 'double precision',
      single: databaseKind === 'postgres' ? 'real' : 'float',
      doc: 'simple-json',
    },
    statements: [],
  });
  beforeAll(async () => {
    const rows = DOUBLES.map((score, id) => ({ id, score, width: 0.1, single: SINGLES[id] }));
    const documents = [0.3, 0.012345678901234567, -1e-20].map((n, id) => ({ id, doc: { n } }));
    await table.app().dataSource.manager.insert(table.Item, [...rows, { id: -1 }]);
    await table.app().dataSource.manager.save(table.Item, documents);
  });

  async function histogram(field: string, width: unknown, filters?: object) {
    const annotations = { from: { call: 'bin', args: [{ field }, width] } };
    const bins = await table.aggregate({ ...COUNT, annotations, group_by: 'from', filters });
    return bins.map(({ from, n }: any) => [from, n]).filter(([from]: any) => from !== null);
  }

  /** Of the multiples of the width around a double, the last one that has not passed it. */
  function startOf(double: number, width: number): number {
    const [number, step] = [double, width].map((each) =>
      BigInt(new Big(`${each}`).times('1e340').toFixed()),
    );
    const edges = [1n, 0n, -1n].map((more) => Number(`${(number / step + more) * step}e-340`));
    return edges.find((edge) => (width > 0 ? edge <= double : edge >= double)) as number;
  }
  function binsOf(doubles: number[], width: number) {
    const starts = doubles.map((double) => startOf(double, width)).sort((a, b) => a - b);
    return [...new Set(starts)].map((from) => [from, starts.filter((s) => s === from).length]);
  }

  it('puts a float on an edge into the bin that starts there', async () => {
    const tenths = [-0.4, -0.3, 0.3, 0.6, 0.7].map((from) => [from, from === 0.7 ? 2 : 1]);
    expect(await histogram('single', 0.1)).toEqual(tenths);
    expect(await histogram('doc.n', 0.1)).toEqual([-0.1, 0, 0.3].map((from) => [from, 1]));
  });

  it.each([0.1, 0.05, 0.25, 3, 1 / 3, 1e-9, 1e-40, 1e-300, 1e22, 1e40, 1e299, -0.1])(
    'has bins of %d for doubles of every size',
    async (width) => {
      expect(await histogram('score', width)).toEqual(binsOf(DOUBLES, width));
    },
  );

  it('takes its width from a field, and has no bins of no width', async () => {
    expect(await histogram('score', { field: 'width' })).toEqual(binsOf(DOUBLES, 0.1));
    expect(await histogram('score', 0)).toEqual([]);
  });

  it.each([0.1, 1 / 3])('holds the rows from each key to the next, by %d', async (width) => {
    const near = where('score', 'between', [-5, 5]);
    const bins = await histogram('score', width, near);
    for (const [i, [from, n]] of bins.entries()) {
      const within = all(where('score', '>=', from), where('score', '<', bins[i + 1]?.[0] ?? 5));
      const ids = await queries(table.app(), table.Item).rows(within);
      expect([from, ids.length]).toEqual([from, n]);
    }
  });

  it('refuses a bin that starts beyond the doubles', async () => {
    const least = { call: 'multiply', args: [{ field: 'score' }, -1] };
    const annotations = { from: { call: 'bin', args: [least, 1e308] } };
    await expect(
      table.aggregate({ ...COUNT, annotations, group_by: 'from' }),
    ).rejects.toMatchObject({ code: 'invalid_value' });
  });
});
