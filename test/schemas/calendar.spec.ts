import { Column, type DataSource, Entity, PrimaryColumn } from 'typeorm';
import { databaseKind, startApp, type TestApp } from '../support/index.js';
import { COUNT, queries, where } from './queries.js';

const wallClock = databaseKind === 'postgres' ? 'timestamp' : 'datetime';

@Entity('term')
class Term {
  @PrimaryColumn() id!: number;
  @Column('date') day!: string;
  @Column(wallClock) at!: Date;
}

const seed = (dataSource: DataSource) =>
  dataSource.query(`INSERT INTO term VALUES
    (1, '0001-01-01', '0001-01-01 00:00:00'),
    (2, '2024-03-31', '2024-03-31 22:30:00'),
    (3, '9999-12-31', '9999-12-31 23:59:59')`);

const start = (storedTimezone = 'UTC') =>
  startApp({ entities: [Term], seed, options: { resources: [Term], storedTimezone } });

let app: TestApp;
let terms: ReturnType<typeof queries>;
beforeAll(async () => (terms = queries((app = await start()), Term)));
afterAll(() => app.close());

const keysOf = async (key: string, settings: object) =>
  (await terms.aggregate({ ...COUNT, group_by: key, ...settings })).map((row: any) => row[key]);

describe('the first and the last day of the calendar', () => {
  const [east, west] = [{ timezone: '+05:30' }, { timezone: '-08:00' }];

  // prettier-ignore
  const CASES: [string, object, first: unknown, last: unknown][] = [
    ['day', {}, '0001-01-01', '9999-12-31'],
    ['day__trunc__month', {}, '0001-01-01', '9999-12-01'],
    ['day__trunc__week', {}, '0001-01-01', '9999-12-27'],
    ['day__trunc__week', { week_start: 'sunday' }, '0001-01-01', '9999-12-26'],
    ['day__trunc__decade', {}, '0001-01-01', '9990-01-01'],
    ['day__trunc__millennium', {}, '0001-01-01', '9001-01-01'],
    ['day__iso_year', {}, 1, 9999],
    ['day__week', {}, 1, 52],
    ['at', {}, '0001-01-01T00:00:00Z', '9999-12-31T23:59:59Z'],
    ['at', east, '0001-01-01T05:30:00+05:30', '9999-12-31T23:59:59Z'],
    ['at', west, '0001-01-01T00:00:00Z', '9999-12-31T15:59:59-08:00'],
    ['at__date', east, '0001-01-01', '9999-12-31'],
    ['at__date', west, '0001-01-01', '9999-12-31'],
    ['at__date', { timezone: 'Europe/Berlin' }, '0001-01-01', '9999-12-31'],
    ['at__year', { timezone: 'America/New_York' }, 1, 9999],
    ['at__year', { timezone: 'Asia/Tokyo' }, 1, 9999],
    ['at__trunc__day', east, '0001-01-01T05:30:00+05:30', '9999-12-31T00:00:00+05:30'],
    ['at__trunc__day', west, '0001-01-01T00:00:00-08:00', '9999-12-31T00:00:00-08:00'],
    ['at__trunc__decade', east, '0001-01-01T05:30:00+05:30', '9990-01-01T00:00:00+05:30'],
    ['at__trunc__year', { timezone: 'Europe/Berlin' }, '0001-01-01T00:53:00+00:53', '9999-01-01T00:00:00+01:00'],
    ['at__trunc__hour', east, '0001-01-01T05:30:00+05:30', '9999-12-31T23:30:00Z'],
  ];

  it.each(CASES)('as keys of %s with %j', async (key, settings, first, last) => {
    const keys = await keysOf(key, settings);
    expect([keys.length, keys[0], keys[2]]).toEqual([3, first, last]);
    const groups = await terms.aggregate({
      ...COUNT,
      group_by: key,
      drill_down: true,
      ...settings,
    });
    for (const [i, { _filter }] of groups.entries()) {
      expect(await terms.rows(_filter)).toEqual([i + 1]);
    }
  });

  it('have the hour that the zone shows', async () => {
    expect(await keysOf('at__hour', { timezone: '+09:00' })).toEqual([7, 8, 9]);
  });

  it.each([east, west])('are the bounds of a filter that keeps every row in %j', async (zone) => {
    const all = where('at__date', 'between', ['0001-01-01', '9999-12-31']);
    expect(await terms.rows(all, zone)).toEqual([1, 2, 3]);
    expect(await terms.rows(where('at', '<=', '9999-12-31T23:59:59'), west)).toEqual([1, 2, 3]);
    expect(await terms.rows(where('at', '>=', '0001-01-01'), east)).toEqual([1, 2, 3]);
  });

  it.each([
    ['+02:00', '0001-01-01T00:00:00Z', '9999-12-31T21:59:59Z'],
    ['-02:00', '0001-01-01T02:00:00Z', '9999-12-31T23:59:59.999999Z'],
  ])('stay in the calendar when stored in %s', async (zone, first, last) => {
    const stored = await start(zone);
    try {
      const { measure } = queries(stored, Term);
      expect([await measure('min', 'at'), await measure('max', 'at')]).toEqual([first, last]);
    } finally {
      await stored.close();
    }
  });
});

describe('a zone', () => {
  const filters = where('id', '=', 2);

  it.each([
    ['+02:00', '2024-04-01T00:00:00+02:00'],
    ['+0200', '2024-04-01T00:00:00+02:00'],
    [' 02:00', '2024-04-01T00:00:00+02:00'],
    ['UTC+2', '2024-04-01T00:00:00+02:00'],
    ['-02:30', '2024-03-01T00:00:00-02:30'],
    ['+00:00', '2024-03-01T00:00:00Z'],
    ['Etc/GMT+2', '2024-03-01T00:00:00-02:00'],
    ['Asia/Calcutta', '2024-04-01T00:00:00+05:30'],
    ['europe/kiev', '2024-04-01T00:00:00+03:00'],
    ['US/Pacific', '2024-03-01T00:00:00-08:00'],
  ])('can be named %j', async (timezone, month) => {
    expect(await keysOf('at__trunc__month', { timezone, filters })).toEqual([month]);
  });

  it('can be an offset where a value function counts days', async () => {
    const since = where('at', '>', { func: 'ago', kwargs: { days: 1 } });
    expect(await terms.rows(since, { timezone: '+02:00' })).toEqual([3]);
  });

  it.each(['+25:00', '+02:60', '02:00', 'UTC+'])('cannot be %j', async (timezone) => {
    await expect(keysOf('at', { timezone })).rejects.toMatchObject({ code: 'invalid_value' });
  });

  it.each([
    ['Asia/Calcutta', 'Asia/Kolkata'],
    ['Europe/Kiev', 'Europe/Kyiv'],
    ['US/Eastern', 'America/New_York'],
  ])('never reaches the database as %s', async (timezone, current) => {
    app.clearStatements();
    await keysOf('at__date', { timezone });
    if (databaseKind === 'postgres') expect(app.parameters.flat()).toContain(current);
    else expect(app.statements.join()).not.toContain(timezone);
  });
});
