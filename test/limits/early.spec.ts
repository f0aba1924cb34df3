import { Column, Entity, PrimaryColumn } from 'typeorm';
import { columnTypes, startApp, type TestApp } from '../support/index.js';
import { named, times } from './requests.js';

const LEVELS = ['low', 'high'];
let decoded = 0;

@Entity('reading')
class Reading {
  @PrimaryColumn('integer') id!: number;
  @Column({ ...columnTypes.instant }) at!: Date;
  @Column({ ...columnTypes.label }) site!: string;
  /** Counts the values that go into an answer. */
  @Column('integer', {
    transformer: { to: (name) => LEVELS.indexOf(name), from: (n) => (decoded++, LEVELS[n]) },
  })
  level!: string;
}

const HOUR = 3_600_000;
const START = Date.UTC(2024, 0, 1);
const hour = (n: number) => new Date(START + n * HOUR).toISOString();

let app: TestApp;
beforeAll(async () => {
  app = await startApp({
    entities: [Reading],
    options: { resources: [Reading], limits: { answerBytes: 100_000 } },
    // Two sites, each with a reading in each of a hundred hours.
    seed: ({ manager }) =>
      manager.insert(
        Reading,
        times(200, (id) => ({ id, at: new Date(hour(id >> 1)), site: 'ab'[id % 2], level: 'low' })),
      ),
  });
});
afterAll(() => app.close());

const filled = (hours: number, keys: string[] = []) => ({
  group_by: ['at__trunc__hour', ...keys],
  fill: { from: hour(0), to: hour(hours - 1) },
});
const onTimeline = (hours: number, keys?: string[]) => ({
  timeline: { unit: 'hour', at: 'at', from: hour(0), to: hour(hours - 1) },
  group_by: keys,
});

/** Asks, and counts the rows that the statement gives. */
async function ask(request: object, format?: string) {
  app.clearStatements();
  const reply = await app.post('/aggregation/reading', request, { query: { format } });
  const [[text], [values]] = [app.statements, app.parameters];
  return { ...reply, made: (await app.dataSource.query(text, values as unknown[])).length };
}

const LONG = 'd'.repeat(1_000);

describe.each([
  ['a fill', filled],
  ['a timeline', onTimeline],
])('long defaults in %s', (_, over) => {
  const text = { type: 'max', field: 'site', default: LONG };
  const list = { type: 'array_agg', field: 'site', default: [LONG] };

  it.each([
    ['texts', text, undefined, undefined],
    ['texts as CSV', text, undefined, 'csv'],
    ['texts in series', text, ['site'], undefined],
    ['lists', list, undefined, undefined],
  ])('are refused before the gaps are filled: %s', async (_, n, keys, format) => {
    const { body, made } = await ask({ aggregations: { n }, ...over(1_000, keys) }, format);
    expect(body.message).toContain('limits.answerBytes');
    expect(made).toBeLessThanOrEqual(200);
  });

  it.each([[undefined], [['site']]])('count only where there are gaps: %j', async (keys) => {
    const { body } = await ask({ aggregations: { n: text }, ...over(140, keys) });
    const gaps = body.filter(({ n }) => n === LONG);
    expect([body.length, gaps.length]).toEqual(keys ? [280, 80] : [140, 40]);
  });

  it('change nothing else, beside a top N and totals', async () => {
    const window = over === onTimeline ? { window: 3 } : {};
    const answerWith = async (given: string) => {
      const { body } = await ask({
        aggregations: { n: { ...text, default: given }, rows: { type: 'count', ...window } },
        limit: { by_group: 'site', by_aggregation: 'rows', limit: 1, show_other: true },
        totals: true,
        ...over(110, ['site']),
      });
      return body.map((row) => ({ ...row, n: row.n === given ? 'default' : row.n }));
    };
    const short = await answerWith('d');
    expect(short).toHaveLength(221);
    expect(await answerWith(LONG)).toEqual(short);
  });
});

it.each(['json', 'csv'])(
  'refuses a long label of Other before it builds a row of %s',
  async (as) => {
    const labelled = (other_label: string) => ({
      aggregations: { n: { type: 'count' } },
      group_by: ['site', 'at__trunc__hour', 'level'],
      limit: { by_group: 'site', limit: 1, show_other: true, other_label },
    });
    decoded = 0;
    const { body } = await ask(labelled(LONG + LONG), as);
    expect([body.message, decoded]).toEqual([expect.stringContaining('limits.answerBytes'), 0]);
    await ask(labelled('Rest'), as);
    expect(decoded).toBe(200);
  },
);

it("refuses a drill-down that repeats a measure's long filter before it builds a row", async () => {
  const filter = { type: 'operator', data: { attribute: 'site', operator: '!=', value: LONG } };
  const aggregations = { n: { type: 'count', filter } };
  decoded = 0;
  const { body } = await ask({ aggregations, group_by: 'id,level', drill_down: true });
  expect([body.message, decoded]).toEqual([expect.stringContaining('limits.answerBytes'), 0]);
});

it('refuses 45 long defaults by the hour over ten years, under the default limits', async () => {
  await app.close();
  app = await startApp({
    entities: [Reading],
    options: { resources: [Reading] },
    seed: ({ manager }) => manager.insert(Reading, { id: 1, at: hour(0), site: 'a', level: 'low' }),
  });
  const aggregations = named(45, () => ({ type: 'max', field: 'site', default: 'd'.repeat(90) }));
  const { body, made } = await ask({ aggregations, ...filled(87_600) });
  expect([body.message, made]).toEqual([expect.stringContaining('limits.answerText'), 1]);
});
