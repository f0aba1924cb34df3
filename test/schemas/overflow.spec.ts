import { Column, Entity, PrimaryColumn } from 'typeorm';
import { startApp, type TestApp } from '../support/index.js';
import { where } from './queries.js';

@Entity('reading')
class Reading {
  @PrimaryColumn() id!: number;
  @Column() probe!: string;
  @Column('date') day!: string;
  @Column('double precision') size!: number;
}

const READINGS = [
  { id: 1, probe: 'high', day: '2024-03-01', size: 1.5e308 },
  { id: 2, probe: 'high', day: '2024-03-02', size: 1.5e308 },
  { id: 3, probe: 'low', day: '2024-03-01', size: -1.5e308 },
  { id: 4, probe: 'low', day: '2024-03-02', size: -1.5e308 },
];

let app: TestApp;
beforeAll(async () => {
  app = await startApp({
    entities: [Reading],
    seed: (dataSource) => dataSource.manager.insert(Reading, READINGS),
    options: { resources: [Reading] },
  });
});
afterAll(() => app.close());

const sum = { type: 'sum', field: 'size' };

describe.each(['high', 'low'])('a sum of floats that is too %s for a float', (probe) => {
  it.each<[string, object]>([
    ['alone', { aggregations: { sum } }],
    ['in a group', { aggregations: { sum }, group_by: 'probe', order_by: 'sum' }],
    ['in an average', { aggregations: { mean: { type: 'average', field: 'size' } } }],
    ['in the totals', { aggregations: { sum }, group_by: 'day', totals: true }],
    [
      'as a running sum',
      {
        aggregations: { sum, so_far: { type: 'running_total', of: 'sum' } },
        group_by: 'day__trunc__day',
      },
    ],
  ])('is refused %s', async (_, request) => {
    const filters = where('probe', '=', probe);
    const { status, body } = await app.post('/aggregation/reading', { ...request, filters });
    expect([status, body.code]).toEqual([400, 'invalid_value']);
  });
});

it('gives a sum that just fits', async () => {
  const request = { aggregations: { sum }, filters: where('id', '=', 1) };
  expect((await app.post('/aggregation/reading', request)).body).toEqual({ sum: 1.5e308 });
});
