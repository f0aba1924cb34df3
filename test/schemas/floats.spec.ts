import { databaseKind } from '../support/index.js';
import { walk } from './pages.js';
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
