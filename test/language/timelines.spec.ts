import { aggregate, link } from './properties/evaluator/index.js';
import { assertSame } from './properties/property.js';
import { startHelpdesk, type Reply, type TestApp } from '../support/index.js';

const ticket = (id: number, created_at: string, closed_at: string | null, rest = {}) => ({
  ...{ id, created_at, closed_at, title: `t${id}`, state: 'open', is_urgent: false, flags: 0 },
  ...{ description: null, priority: id, score: null, cost: null, due_date: null, meta: null },
  ...{ execution_time: null, created_by: 1, ...rest },
});
const comment = (id: number, of: number, created_at: string, is_internal = false) => ({
  ...{ id, ticket: of, created_at, is_internal, minutes: 10 * id, body: 'b' },
});

const data = {
  team: [],
  service: [],
  tag: [],
  user: [{ id: 1, username: 'a', job_title: 'b', age: 30, password_hash: 'c' }],
  ticket: [
    ticket(1, '2024-01-01T10:00:00Z', '2024-01-03T00:00:00Z', {
      cost: '0.10',
      due_date: '2024-01-02',
    }),
    ticket(2, '2024-01-02T10:00:00Z', '2024-01-02T11:00:00Z', { cost: '999999.99' }),
    ticket(3, '2024-01-02T12:00:00Z', null, { state: 'pending' }),
    ticket(4, '2024-01-04T00:00:00Z', '2024-01-01T00:00:00Z', { cost: '0.20' }),
    // In St John's the clocks went back at 00:01 that night, so this was on the 6th once more.
    ticket(5, '2010-11-07T02:45:00Z', '2010-11-09T00:00:00Z'),
    // Samoa had no 30 December 2011.
    ticket(6, '2011-12-29T20:00:00Z', '2012-01-02T00:00:00Z'),
  ],
  comment: [
    comment(1, 1, '2024-01-02T00:00:00Z'),
    comment(2, 1, '2024-01-02T01:00:00Z', true),
    comment(3, 3, '2024-01-03T00:00:00Z'),
  ],
};

const timeline = { unit: 'day', from: '2024-01-01', to: '2024-01-04', at: 'created_at' };
const n = { type: 'count' };
const active = ['created_at', 'closed_at'];

let helpdesk: TestApp;
beforeAll(async () => {
  helpdesk = await startHelpdesk({ data, options: { limits: { rows: 100, spreadRows: 12 } } });
});
afterAll(() => helpdesk?.close());

const ask = async (aggregations: object, rest = {}) =>
  (await helpdesk.post('/aggregation/ticket', { timeline, aggregations, ...rest })).body;
const column = async (measure: object, rest = {}) =>
  (await ask({ x: measure }, rest)).map((row) => row.x);

describe('a measure on a timeline', () => {
  it.each([
    ['is active at the end of a bucket, even if it ends just then', { ...n, active }, [1, 2, 1, 1]],
    [
      'is null again once its values have left',
      { type: 'sum', field: 'cost', active },
      [0.1, 0.1, null, null],
    ],
    [
      'keeps nothing of a large value that has left',
      { type: 'sum', field: 'cost', window: 2 },
      [0.1, 1000000.09, 999999.99, 0.2],
    ],
    [
      'counts a value once in a window',
      { type: 'distinct', field: 'state', window: 3 },
      [1, 2, 2, 2],
    ],
    [
      'takes an extreme of its window',
      { type: 'minimum', field: 'priority', window: 2 },
      [1, 1, 2, 4],
    ],
    ['takes the rows before from into "all"', { ...n, window: 'all' }, [3, 5, 5, 6]],
    [
      'takes a window longer than the calendar',
      { ...n, window: Number.MAX_SAFE_INTEGER },
      [3, 5, 5, 6],
    ],
    ['may be a named one', { type: 'spend', window: 2 }, [0.1, 1000000.09, 999999.99, 0.2]],
  ])('%s', async (_, measure, values) => {
    expect(await column(measure)).toEqual(values);
  });

  it('is answered in one statement with the others, and can be read by a further stage', async () => {
    helpdesk.clearStatements();
    const then = { aggregations: { peak: { type: 'maximum', field: 'backlog' }, days: n } };

    expect(await ask({ n, backlog: { ...n, active } }, { then })).toEqual({ peak: 2, days: 4 });
    expect(helpdesk.statements).toHaveLength(1);
  });

  it.each([
    ['a day that returns', 'America/St_Johns', 'day', '2010-11-05', '2010-11-06'],
    ['the day after it', 'America/St_Johns', 'day', '2010-11-07', '2010-11-08'],
    ['the first years', 'UTC', 'year', '0001-01-01', '0003-01-01'],
    ['the last years', 'Asia/Tokyo', 'year', '9997-06-01', '9999-06-01'],
    [
      'microseconds',
      'UTC',
      'microseconds',
      '2024-01-03T23:59:59.999998',
      '2024-01-04T00:00:00.000001',
    ],
  ])('follows the calendar in %s', async (_, timezone, unit, from, to) => {
    const request = { timezone, timeline: { ...timeline, unit, from, to } };
    const bucket = await ask(
      { n },
      { timezone, timeline: undefined, group_by: `created_at__trunc__${unit}` },
    );
    const counted = new Map(bucket.map((row) => [row[`created_at__trunc__${unit}`], row.n]));
    const rows = await ask({ n, all: { ...n, window: 'all' } }, request);

    expect(rows.map((row) => row.n)).toEqual(rows.map((row) => counted.get(row.time) ?? 0));
    expect(rows.slice(1).map((row, i) => row.all - rows[i].all)).toEqual(
      rows.slice(1).map((row) => row.n),
    );
  });

  it('has no row for a day that the zone skipped', async () => {
    const request = {
      aggregations: { backlog: { ...n, active } },
      timeline: { unit: 'day', from: '2011-12-29', to: '2012-01-01' },
      timezone: 'Pacific/Apia',
    };
    const rows = await ask(request.aggregations, request);

    expect(rows).toHaveLength(3);
    assertSame(aggregate(link(data), { resource: 'ticket', request }), rows);
  });
});

function idsIn({ status, text, body }: Reply) {
  if (status !== 200) throw new Error(text);
  return body.map((row) => row.id).sort();
}

describe('drill-down on a timeline', () => {
  const idsOf = async (filters: unknown) =>
    idsIn(await helpdesk.post('/ticket/search', { filters }));
  const pending = {
    type: 'operator',
    data: { attribute: 'state', operator: '=', value: 'pending' },
  };

  it('gives a tree for each measure, and none for a derived column', async () => {
    const [, second] = await ask(
      {
        opened: n,
        pending: { ...n, filter: pending },
        costed: { ...n, field: 'cost' },
        due: { ...n, at: 'due_date' },
        backlog: { ...n, active },
        minutes: { type: 'sum', field: 'comments.minutes', at: 'comments.created_at' },
        growth: { type: 'change', of: 'opened' },
      },
      { drill_down: true },
    );
    const selected = {};
    for (const name in second._filters) selected[name] = await idsOf(second._filters[name]);

    expect(second._filter).toBeUndefined();
    expect(selected).toEqual({
      opened: [2, 3],
      pending: [3],
      costed: [2],
      due: [1],
      backlog: [1, 3],
      minutes: [1],
    });
  });

  it("leaves out of a total's tree the rows that were active at no bucket's end", async () => {
    const rows = await ask({ backlog: { ...n, active } }, { drill_down: true, totals: true });

    expect(rows.at(-1).backlog).toBe(2);
    expect(await idsOf(rows.at(-1)._filters.backlog)).toEqual([1, 3]);
  });

  it('loses no root to a negation about the measured row', async () => {
    const filter = {
      type: 'operator',
      data: { attribute: 'comments.is_internal', operator: '!=', value: true },
    };
    const [first] = await ask(
      { x: { type: 'sum', field: 'comments.minutes', filter } },
      { drill_down: true },
    );

    expect(first.x).toBe(10);
    expect(await idsOf(first._filters.x)).toEqual([1]);
  });
});

describe('a timeline is refused', () => {
  const median = { type: 'median', field: 'priority' };

  it.each([
    [
      'without to',
      { n },
      { timeline: { ...timeline, to: undefined } },
      'invalid_request',
      'timeline.to',
    ],
    [
      'backwards',
      { n },
      { timeline: { ...timeline, from: '2024-02-01' } },
      'invalid_value',
      'timeline',
    ],
    [
      'from a field',
      { n },
      { timeline: { ...timeline, from: { field: 'created_at' } } },
      'invalid_value',
      'timeline.from',
    ],
    [
      'in no unit',
      { n },
      { timeline: { ...timeline, unit: 'fortnight' } },
      'invalid_value',
      'timeline.unit',
    ],
    [
      'at a hidden field',
      { x: { ...n, at: 'created_by.password_hash' } },
      {},
      'unknown_field',
      'aggregations.x.at',
    ],
    [
      'at many times',
      { x: { ...n, at: 'comments.created_at' } },
      {},
      'type_mismatch',
      'aggregations.x',
    ],
    [
      'with a window of 0',
      { x: { ...n, window: 0 } },
      {},
      'invalid_value',
      'aggregations.x.window',
    ],
    [
      'active in a window',
      { x: { ...n, active, window: 2 } },
      {},
      'invalid_request',
      'aggregations.x.active',
    ],
    [
      'active without an end',
      { x: { ...n, active: ['created_at'] } },
      {},
      'invalid_request',
      'aggregations.x.active',
    ],
    [
      'with a placed derived column',
      { n, x: { type: 'change', of: 'n', window: 2 } },
      {},
      'invalid_request',
      'aggregations.x',
    ],
    [
      'without a measure',
      { x: { type: 'formula', expression: 1 } },
      {},
      'invalid_request',
      'aggregations',
    ],
    ['with a result named time', { time: n }, {}, 'invalid_request', 'aggregations.time'],
    ['with a fill', { n }, { fill: true }, 'invalid_request', 'fill'],
    ['with a top N of time', { n }, { limit: 2 }, 'invalid_request', 'limit'],
  ])('%s', async (_, aggregations, rest, code, path) => {
    expect(await ask(aggregations, rest)).toMatchObject({ statusCode: 400, code, path });
  });

  const days = (to: string) => ({ timeline: { ...timeline, to } });
  const refusal = (limit: string) => ({
    code: 'limit_exceeded',
    message: expect.stringContaining(`limits.${limit} `),
  });

  it('past limits.rows buckets, before any statement', async () => {
    expect(await ask({ n }, days('2024-04-09'))).toHaveLength(100);
    helpdesk.clearStatements();

    expect(await ask({ n }, days('2024-04-10'))).toMatchObject(refusal('rows'));
    expect(helpdesk.statements).toEqual([]);
  });

  it.each([{}, { window: 3 }, { active }])(
    'past limits.rows series times buckets: %j',
    async (placement) => {
      const byState = (to: string) =>
        ask({ x: { ...n, ...placement } }, { ...days(to), group_by: 'state' });

      expect(await byState('2024-02-19')).toHaveLength(100);
      expect(await byState('2024-02-20')).toMatchObject(refusal('rows'));
    },
  );

  it('past limits.rows with the buckets that it looks back on', async () => {
    const back = (periods: number) => ask({ n, x: { type: 'previous', of: 'n', periods } });

    expect(await back(96)).toHaveLength(4);
    expect(await back(97)).toMatchObject(refusal('rows'));
  });

  it('past limits.spreadRows, which a running sum does not count towards', async () => {
    expect(await column({ ...median, window: 3 })).toEqual([1, 2, 2, 3]);
    expect(await ask({ x: { ...median, window: 4 } })).toMatchObject(refusal('spreadRows'));
    expect(await column({ ...n, window: 4 })).toEqual([1, 3, 3, 4]);
  });
});
