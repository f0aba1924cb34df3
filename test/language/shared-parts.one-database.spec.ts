// Pages, orders and unknown keys, which every kind of request treats alike.
import { startHelpdesk, type TestApp } from '../support/index.js';
import { COUNT, idsOf, tickets, where } from '../support/kit.js';

let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk.close());

const [GROUPS, ROWS] = ['/aggregation/ticket', '/aggregation/ticket/rows'];
const post = async (path: string, body: object) => (await helpdesk.post(path, body)).body;
const ids = idsOf(tickets);

describe.each<[string, string, object, Record<string, string>]>([
  ['groups', GROUPS, { ...COUNT, group_by: 'id' }, { aggregation: 'count', group_by: 'id' }],
  ['rows', ROWS, { select: 'id' }, { select: 'id' }],
])('a page of %s', (_, path, request, parameters) => {
  it.each<[object, number, number]>([
    [{ size: '5' }, 0, 5],
    [{ size: 5, number: '3' }, 10, 15],
    [{ size: 5, number: '' }, 0, 5],
    [{ number: 2 }, 100, 200],
    [{}, 0, 100],
    [{ size: 1_000, number: Number.MAX_SAFE_INTEGER }, 0, 0],
  ])('is read from %j', async (page, start, end) => {
    expect(idsOf((await post(path, { ...request, page })).results)).toEqual(ids.slice(start, end));
  });

  it.each<[unknown, string, string]>([
    [{ size: 0 }, 'invalid_value', 'page.size'],
    [{ size: 'five' }, 'invalid_value', 'page.size'],
    [{ number: 1.5 }, 'invalid_value', 'page.number'],
    [{ sise: 5 }, 'invalid_request', 'page.sise'],
    [2, 'invalid_request', 'page'],
  ])('is refused as %j', async (page, code, at) => {
    expect(await post(path, { ...request, page })).toMatchObject({ code, path: at });
  });

  it('is read from a query string, whose errors name the parameter', async () => {
    const get = async (more: object) => (await helpdesk.get(path, { ...parameters, ...more })).body;
    expect(idsOf((await get({ page: 2 })).results)).toEqual(ids.slice(100, 200));
    expect(idsOf((await get({ page_size: 3 })).results)).toEqual(ids.slice(0, 3));
    expect(await get({ page: 'two' })).toMatchObject({ code: 'invalid_value', path: 'page' });
    expect(await get({ page_size: 0 })).toMatchObject({ code: 'invalid_value', path: 'page_size' });
  });
});

it('refuses an order through a to-many relation with one code, wherever it stands', async () => {
  const ordering = 'tags.name';
  const refusals = [
    await post(ROWS, { order_by: ordering }),
    await post(GROUPS, { aggregations: { m: { type: 'first', field: 'id', ordering } } }),
    await post(GROUPS, { aggregations: { m: { type: 'array_agg', field: 'id', ordering } } }),
    (await helpdesk.get('/ticket', { ordering })).body,
  ];
  expect(refusals.map(({ code }) => code)).toEqual(refusals.map(() => 'type_mismatch'));
});

describe('an unknown key', () => {
  const func = (name: string, kwargs = {}) => ({ func: name, kwargs });
  const filters = {
    type: 'with',
    data: {
      filter: {
        type: 'and',
        data: [
          where('created_at', 'between', [func('ago', { years: 9 }), func('now')]),
          where('due_date', '<', func('today')),
          where('created_at', '<', func('start_of', { unit: 'year' })),
          where('created_at', '>', func('date', { year: 2020, month: 1, day: 1 })),
          where('id', '<', { query: { resource: 'ticket', ...COUNT } }),
          where('priority', '<', { field: 'id' }),
          {
            type: 'some',
            data: { attribute: 'comments', filter: where('id', '>', { outer: 'id' }) },
          },
        ],
      },
    },
  };
  const annotations = {
    day: { field: 'created_at', kind: 'day' },
    twice: { call: 'add', args: [{ field: 'id' }, { query: { resource: 'tag', ...COUNT } }] },
    longest: { from: 'comments', field: 'minutes', aggregate: 'maximum' },
  };
  const REQUESTS: [string, object][] = [
    [
      GROUPS,
      {
        filters,
        annotations,
        aggregations: { spend: { type: 'spend' }, part: { type: 'share', of: 'spend' } },
        group_by: 'created_at__trunc__year',
        fill: { from: '2024-01-01' },
        limit: { limit: 2 },
        then: { ...COUNT, group_by: 'spend', page: { size: 1 } },
      },
    ],
    [
      GROUPS,
      {
        ...COUNT,
        timeline: { unit: 'year', from: '2024-01-01', to: '2025-01-01', at: 'created_at' },
      },
    ],
    [ROWS, { include: { tags: { limit: 1 } }, facets: { state: { limit: 1 } }, page: { size: 1 } }],
  ];
  /** Their keys are names that the client chooses. */
  const NAMING = ['aggregations', 'annotations'];

  /** Copies of a value, each with an unknown key in one of its objects, and that object. */
  function* withUnknownKey(value: any, name = ''): Generator<[changed: any, place: any]> {
    if (typeof value !== 'object') return;
    const isList = Array.isArray(value);
    if (!isList && !NAMING.includes(name)) yield [{ ...value, surprise: 1 }, value];
    for (const key of Object.keys(value)) {
      for (const [inner, place] of withUnknownKey(value[key], key)) {
        yield [Object.assign(isList ? [...value] : { ...value }, { [key]: inner }), place];
      }
    }
  }

  it.each(REQUESTS)("is refused everywhere but in a tree's nodes, case %#", async (path, body) => {
    expect((await helpdesk.post(path, body)).status).toBe(200);
    for (const [changed, place] of withUnknownKey(body)) {
      const { status } = await helpdesk.post(path, changed);
      const isOfTree = 'data' in place || 'operator' in place;
      expect([place, status]).toEqual([place, isOfTree ? 200 : 400]);
    }
  });

  it("is passed over in a measure if it is null or one that Django's clients leave", async () => {
    const n = { type: 'count', surprise: null, label: 'Tickets', percentile: 0.5 };
    expect(await post(GROUPS, { aggregations: { n } })).toEqual({ n: tickets.length });
  });
});
