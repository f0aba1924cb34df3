import { FilterService } from 'nestjs-complex-filter';
import { Column, type DataSource, Entity, PrimaryColumn } from 'typeorm';
import { databaseKind, startApp, type TestApp } from '../support/index.js';
import { queries, where } from './queries.js';

const mysql = {
  caseless: { type: 'varchar', collation: 'utf8mb4_general_ci' },
  zoned: 'timestamp',
  local: 'datetime',
  setZone: (offset: string) => `SET time_zone = '${offset}'`,
  settings:
    "SHOW SESSION VARIABLES WHERE variable_name NOT IN ('timestamp', 'statement_id', 'rand_seed1', 'rand_seed2')",
} as const;

const postgres = {
  caseless: { type: 'citext' },
  zoned: 'timestamptz',
  local: 'timestamp',
  setZone: (offset: string) => `SET TIME ZONE INTERVAL '${offset}' HOUR TO MINUTE`,
  settings: 'SHOW ALL',
} as const;

const server = databaseKind === 'postgres' ? postgres : mysql;

@Entity('visit')
class Visit {
  @PrimaryColumn() id!: number;
  @Column({ ...server.caseless }) city!: string;
  @Column(server.zoned) zoned!: Date;
  @Column(server.local) wall!: Date;
}

// New York's clocks went forward at 07:00 UTC on this day. `zoned` and `wall` are the same
// instants.
const VISITS = [
  ['Oslo', '2024-03-10 04:30:00', '2024-03-09 23:30:00'],
  ['OSLO', '2024-03-10 06:30:00', '2024-03-10 01:30:00'],
  ['oslo', '2024-03-10 07:30:00', '2024-03-10 03:30:00'],
  ['Rome', '2024-03-11 03:30:00', '2024-03-10 23:30:00'],
  ['ROME', '2024-03-11 04:30:00', '2024-03-11 00:30:00'],
  ['Bern', '2024-03-11 05:30:00', '2024-03-11 01:30:00'],
];

async function seed(dataSource: DataSource) {
  await dataSource.query(server.setZone('+00:00'));
  const rows = VISITS.map((visit, index) => `(${index + 1}, '${visit.join("', '")}')`);
  await dataSource.query(`INSERT INTO visit (id, city, zoned, wall) VALUES ${rows.join()}`);
  await dataSource.query(server.setZone('-09:30'));
}

let app: TestApp;
let visits: ReturnType<typeof queries>;
beforeAll(async () => {
  // One connection, so that every statement has the session's odd zone.
  const connection = { poolSize: 1 };
  app = await startApp({
    entities: [Visit],
    seed,
    connection,
    options: { storedTimezone: 'America/New_York' },
  });
  visits = queries(app, Visit);
});
afterAll(() => app.close());

describe('a column that ignores case', () => {
  it('compares as the column does', async () => {
    expect(await visits.matching('city', '=', 'oSLo')).toEqual([1, 2, 3]);
    expect(await visits.matching('city', 'not_in', ['oSLo', 'rome'])).toEqual([6]);
    expect(await visits.measure('distinct', 'city')).toBe(3);
  });

  it.each(['count', 'distinct'])('has a top N and Other that add up, by %s', async (type) => {
    const aggregations = { n: { type, field: 'id' } };
    const rows = await visits.aggregate({
      aggregations,
      group_by: 'city',
      limit: { limit: 2, show_other: true },
    });
    expect(rows.map(({ city, n }: any) => [city.toLowerCase(), n])).toEqual([
      ['oslo', 3],
      ['rome', 2],
      ['other', 1],
    ]);
  });
});

describe.each(['zoned', 'wall'])('the %s column, under an odd session zone', (column) => {
  it('holds the same instants', async () => {
    const instants = VISITS.map(([, utc]) => `${utc.replace(' ', 'T')}Z`);
    expect(await visits.measure('array_agg', column)).toEqual(instants);
    expect(await visits.matching(column, 'between', [instants[1], instants[2]])).toEqual([2, 3]);
  });

  it("has the days of the request's zone, across a clock change", async () => {
    const [timezone, day] = ['America/New_York', `${column}__date`];
    const rows = await visits.aggregate({
      aggregations: { n: { type: 'count' } },
      group_by: day,
      timezone,
    });
    expect(rows.map((row: any) => [row[day], row.n])).toEqual([
      ['2024-03-09', 1],
      ['2024-03-10', 3],
      ['2024-03-11', 2],
    ]);
    expect(await visits.rows(where(day, '=', '2024-03-10'), { timezone })).toEqual([2, 3, 4]);
  });
});

it('compares the two kinds of column with each other', async () => {
  expect(await visits.matching('zoned', '=', { field: 'wall' })).toEqual([1, 2, 3, 4, 5, 6]);
});

it('leaves no setting changed on the connection', async () => {
  const before = await app.dataSource.query(server.settings);
  await visits.aggregate({
    aggregations: {
      cities: { type: 'string_agg', field: 'city' },
      mean: { type: 'average', field: 'id' },
      median: { type: 'median', field: 'id' },
    },
    group_by: 'zoned__trunc__day',
    timezone: 'Asia/Tokyo',
    fill: true,
  });
  expect(await app.dataSource.query(server.settings)).toEqual(before);
});

it('copies an instant from one kind of column to the other', async () => {
  const update = app.dataSource.createQueryBuilder().update(Visit).where({ id: 3 });
  await (
    await app.app
      .get(FilterService)
      .set(update, { wall: { field: 'zoned' }, zoned: { field: 'wall' } })
  ).execute();
  expect(await visits.matching('wall', '=', '2024-03-10T07:30:00Z')).toEqual([3]);
  expect(await visits.matching('zoned', '=', '2024-03-10T07:30:00Z')).toEqual([3]);
});
