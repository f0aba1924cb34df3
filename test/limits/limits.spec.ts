import { DEFAULT_LIMITS as LIMITS } from '@lib/core';
import { startHelpdesk, type HelpdeskSetup, type Reply, type TestApp } from '../support/index.js';
import {
  condition,
  COUNT,
  doubling,
  filtered,
  hops,
  MULTIPLYING,
  named,
  nested,
  times,
} from './requests.js';

/** Three tickets by one user who manages themselves. Each has the one tag, and one comment. */
const data = {
  user: [{ id: 1, username: 'a', job_title: 'b', age: 30, password_hash: 'c', manager: 1 }],
  tag: [{ id: 1, name: 'bug' }],
  ticket: [1, 2, 3].map((id) => ({
    id,
    title: 'ten letter',
    state: 'open',
    is_urgent: false,
    flags: 0,
    created_at: `2024-01-0${id}T00:00:00Z`,
    created_by: 1,
    tags: [1],
  })),
  comment: [1, 2, 3].map((id) => ({
    id,
    ticket: id,
    minutes: 5,
    body: 'b',
    is_internal: false,
    created_at: '2024-01-01T00:00:00Z',
  })),
};

let helpdesk: TestApp;
const ask = (body: unknown) => helpdesk.post('/aggregation/ticket', body);

function serve(setup: HelpdeskSetup) {
  beforeAll(async () => {
    helpdesk = await startHelpdesk(setup);
  });
  afterAll(() => helpdesk?.close());
}

function expectRefusal({ body }: Reply, limit: string) {
  expect(body).toMatchObject({
    statusCode: 400,
    code: 'limit_exceeded',
    message: expect.stringContaining(`limits.${limit} `),
  });
}

describe('with the default limits', () => {
  serve({ data });

  const isFirst = condition('id', '=', 1);
  const alternating = (inner: unknown, level: number) => ({
    type: level % 2 ? 'and' : 'or',
    data: [inner, isFirst],
  });
  const greatest = (x: unknown) => ({
    annotations: { x },
    aggregations: { n: { type: 'maximum', field: 'x' } },
  });
  const calls =
    (call: string, field: string, ...rest: unknown[]) =>
    (size: number) =>
      greatest(nested(size, { field }, (inner) => ({ call, args: [inner, ...rest] })));
  const anyOf = (count: number, make: (index: number) => unknown) =>
    filtered({ type: 'or', data: times(count, make) });
  const inZone = (timezone: string) => ({
    type: 'with',
    data: { timezone, filter: condition('created_at__day', '=', 31) },
  });
  const toMany = [
    'tags',
    'comments',
    'created_by.reports',
    'created_by.manager.reports',
    'created_by.comments',
  ];
  const keys = [
    'title',
    'state',
    'flags',
    'cost',
    'score',
    'priority',
    'due_date',
    'is_urgent',
    'description',
  ];

  /** So many calls and fields in all, whose value is the id. */
  function expressionOf(size: number): unknown {
    if (size === 1) return { field: 'id' };
    if (size === 2) return { call: 'abs', args: [expressionOf(1)] };
    const count = Math.min(size - 1, 50);
    return {
      call: 'coalesce',
      args: times(count, (index) => expressionOf(Math.floor((size - 1 + index) / count))),
    };
  }

  /** A request of a given size, and what it answers at the limit. */
  const SIZED: [keyof typeof LIMITS, string, (size: number) => unknown, unknown][] = [
    ['nesting', 'groups', (size) => filtered(nested(size, isFirst, alternating)), { n: 1 }],
    [
      'nesting',
      'negations',
      (size) =>
        filtered(nested(size, condition('comments.id', '=', 1), (data) => ({ type: 'not', data }))),
      { n: 2 },
    ],
    ['nesting', 'additions', calls('add', 'id', 1), { n: 34 }],
    ['nesting', 'divisions', calls('divide', 'id', { field: 'created_by' }), { n: 3 }],
    ['nesting', 'remainders', calls('mod', 'id', 7), { n: 3 }],
    [
      'nesting',
      'roundings',
      (size) => greatest({ field: `id${'__round'.repeat(size)}` }),
      { n: 3 },
    ],
    [
      'nesting',
      'suffixes',
      (size) => greatest({ field: `title${'__upper'.repeat(size)}` }),
      { n: 'TEN LETTER' },
    ],
    [
      'conditions',
      'comparisons',
      (size) => anyOf(size, (index) => condition('id', '=', index + 2)),
      { n: 2 },
    ],
    [
      'conditions',
      'comparisons behind a relation',
      (size) => anyOf(size, (index) => condition('comments.id', '=', index + 2)),
      { n: 2 },
    ],
    [
      'conditions',
      'negations behind a relation',
      (size) => anyOf(size, (index) => condition('comments.id', '!=', index)),
      { n: 3 },
    ],
    [
      'listValues',
      'numbers',
      (size) =>
        filtered(
          condition(
            'id',
            'in',
            times(size, (index) => index + 2),
          ),
        ),
      { n: 2 },
    ],
    [
      'listValues',
      'texts',
      (size) => filtered(condition('title', 'not_in', times(size, String))),
      { n: 3 },
    ],
    [
      'pathRelations',
      'relations',
      (size) => greatest({ field: `created_by${'.manager'.repeat(size - 1)}.age` }),
      { n: 30 },
    ],
    [
      'timezones',
      'zones',
      (size) => anyOf(size, (index) => inZone(`Etc/GMT+${index + 1}`)),
      { n: 1 },
    ],
    ['toManyHops', 'hops', (size) => filtered(condition(`${hops(size)}.id`, '=', 1)), { n: 3 }],
    [
      'toManyJoins',
      'to-many keys',
      (size) => ({ aggregations: COUNT, group_by: toMany.slice(0, size) }),
      times(3, () => expect.objectContaining({ n: 1 })),
    ],
    [
      'aggregations',
      'sums',
      (size) => ({
        aggregations: named(size, (index) => ({
          type: 'sum',
          field: 'id',
          filter: condition('id', '>', -index),
        })),
      }),
      named(LIMITS.aggregations, () => 6),
    ],
    [
      'aggregations',
      'medians of several grains',
      (size) => ({
        aggregations: named(size, (index) => ({
          type: 'median',
          field: `${toMany[index % 4]}.id`,
          filter: condition('id', '>', -index),
        })),
      }),
      named(LIMITS.aggregations, (index) => (index % 4 === 1 ? 2 : 1)),
    ],
    [
      'annotations',
      'annotations',
      (size) => ({
        annotations: named(size, (index) => ({
          call: 'add',
          args: [{ field: index ? `a${index - 1}` : 'id' }, 1],
        })),
        aggregations: { n: { type: 'maximum', field: `a${size - 1}` } },
      }),
      { n: 53 },
    ],
    [
      'keys',
      'keys with subtotals',
      (size) => ({ aggregations: COUNT, group_by: keys.slice(0, size), totals: 'rollup' }),
      times(9, () => expect.objectContaining({ n: 3 })),
    ],
    ['expressionSize', 'operations', (size) => greatest(expressionOf(size)), { n: 3 }],
  ];

  it.each(SIZED)(
    'limits.%s: as many %s as allowed work, and one more is refused before any statement',
    async (limit, _, request, answer) => {
      expect((await ask(request(LIMITS[limit]))).body).toEqual(answer);

      helpdesk.clearStatements();
      expectRefusal(await ask(request(LIMITS[limit] + 1)), limit);
      expect(helpdesk.statements).toEqual([]);
    },
  );

  const truncations = (size: number) => ({
    ...greatest({ field: `created_at${'__trunc__day'.repeat(size / 2)}` }),
    timezone: 'Europe/Amsterdam',
  });

  // Some databases need an argument of these twice, so that the work doubles with each level.
  it.each([
    ['bin', calls('bin', 'id', 2), 2],
    ['greatest', calls('greatest', 'id', { field: 'priority' }), 3],
    ['nullif', calls('nullif', 'id', 3), 2],
    ['substr', calls('substr', 'title', 1, 3), 'ten'],
    ['trunc', truncations, '2024-01-03T00:00:00+01:00'],
  ])('%s inside itself works, and is refused before it can multiply', async (_, request, n) => {
    expect((await ask(request(6))).body).toEqual({ n });

    const { body } = await ask(request(LIMITS.nesting));
    expect([n, 'limit_exceeded']).toContain(body.code ?? body.n);
  });

  it('limits.expressionSize counts annotations as they are written out', async () => {
    expect((await ask(doubling(8))).body).toEqual({ n: 3 * 2 ** 8 });
    expectRefusal(await ask(doubling(11)), 'expressionSize');
  });

  it('limits.listValues holds for each list, so that several long lists work', async () => {
    const list = (index: number) =>
      condition(
        'id',
        'in',
        times(LIMITS.listValues, (value) => index * LIMITS.listValues + value + 2),
      );

    expect((await ask(anyOf(8, list))).body).toEqual({ n: 2 });
  });

  it('limits.rows counts filled rows', async () => {
    const seconds = (count: number) => ({
      aggregations: COUNT,
      group_by: 'created_at__trunc__second',
      filters: isFirst,
      fill: {
        from: '2024-01-01',
        to: new Date(Date.UTC(2024, 0, 1, 0, 0, count - 1)).toISOString(),
      },
    });

    expect((await ask(seconds(LIMITS.rows))).body.length).toBe(LIMITS.rows);
    expectRefusal(await ask(seconds(LIMITS.rows + 1)), 'rows');
  });

  it('limits.batchRequests', async () => {
    const batch = (size: number) =>
      helpdesk.post('/aggregation', {
        requests: named(size, () => ({ resource: 'ticket', aggregations: COUNT })),
      });

    expect((await batch(LIMITS.batchRequests)).body).toEqual({
      results: named(LIMITS.batchRequests, () => ({ status: 200, data: { n: 3 } })),
    });
    expectRefusal(await batch(LIMITS.batchRequests + 1), 'batchRequests');
  });

  it('hold on list routes', async () => {
    const search = (size: number) =>
      helpdesk.post('/ticket/search', {
        filters: anyOf(size, (index) => condition('id', '=', index + 2)).filters,
      });

    expect((await search(LIMITS.conditions)).body).toHaveLength(2);
    expectRefusal(await search(LIMITS.conditions + 1), 'conditions');
    expectRefusal(await helpdesk.get('/ticket', { ordering: keys.join() }), 'keys');
  });

  it.each(MULTIPLYING)('refuse %s', async (_, body, refusal) => {
    const { status, text } = await ask(body);

    expect(`${status} ${text.slice(0, 500)}`).toMatch(new RegExp(`^400 .*${refusal}`));
  });
});

describe('with lower limits', () => {
  const limits = { rows: 10, answerText: 1000, tables: 20, statementSize: 20_000 };
  serve({ options: { limits } });

  const upTo = (id: number) => condition('id', '<=', id);

  it('limits.rows is found without loading the rows past it', async () => {
    const byId = (filters?: unknown) => ask({ aggregations: COUNT, group_by: 'id', filters });
    expect((await byId(upTo(10))).body).toHaveLength(10);
    expectRefusal(await byId(upTo(11)), 'rows');

    helpdesk.clearStatements();
    expectRefusal(await byId(), 'rows');
    const index = helpdesk.statements.findIndex((sql) => /GROUP BY/i.test(sql));
    const loaded = await helpdesk.dataSource.query(
      helpdesk.statements[index],
      helpdesk.parameters[index] as unknown[],
    );
    expect(loaded.length).toBeLessThanOrEqual(limits.rows + 1);
  });

  it('limits.rows counts totals', async () => {
    expectRefusal(
      await ask({ aggregations: COUNT, group_by: 'id', filters: upTo(10), totals: true }),
      'rows',
    );
  });

  it.each(['string_agg', 'array_agg'])(
    'limits.answerText refuses a long %s, and cuts none short',
    async (type) => {
      const titles = (id: number) =>
        ask({ aggregations: { titles: { type, field: 'title' } }, filters: upTo(id) });

      expect((await titles(10)).status).toBe(200);
      expectRefusal(await titles(400), 'answerText');
    },
  );

  it('limits.tables', async () => {
    const tagged = (size: number) =>
      ask(
        filtered({
          type: 'and',
          data: times(size, (id) => ({
            type: 'none',
            data: { attribute: 'tags', filter: condition('name', '=', `${id}`) },
          })),
        }),
      );

    expect((await tagged(2)).body).toEqual({ n: 480 });
    expectRefusal(await tagged(limits.tables), 'tables');
  });

  it('limits.tables counts an argument each time that the SQL repeats it', async () => {
    const related = { field: 'comments__count' };
    // Each `bin` needs its argument twice, so that five of them read the comments 32 times.
    const annotations = { x: nested(6, related, (inner) => ({ call: 'bin', args: [inner, 2] })) };
    const sum = (field: string) =>
      ask({ annotations, aggregations: { n: { type: 'sum', field } } });
    expect((await sum(related.field)).status).toBe(200);
    expectRefusal(await sum('x'), 'tables');
  });

  it('limits.statementSize', async () => {
    const searched = (size: number) =>
      ask(
        filtered({
          type: 'or',
          data: times(size, (id) => condition('title__trim__upper__lower', '*', `~${id}`)),
        }),
      );

    expect((await searched(2)).body).toEqual({ n: 0 });
    expectRefusal(await searched(LIMITS.conditions), 'statementSize');
  });
});
