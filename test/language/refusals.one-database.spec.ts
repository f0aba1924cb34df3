import { COUNT, where } from '../support/kit.js';
import { startHelpdesk, type TestApp } from '../support/index.js';

let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk.close());

const BY_STATE = { ...COUNT, group_by: 'state' };
const query = (request: object) => ({ query: { resource: 'ticket', ...COUNT, ...request } });
const comparedWith = (value: unknown, operator = '=') => ({
  filters: where('priority', operator, value),
});
const inComments = (filter: unknown) => ({
  filters: { type: 'some', data: { attribute: 'comments', filter } },
});
const measure = (spec: object) => ({ aggregations: { m: spec } });
const QUERY = 'filters.data.value.query';

async function refusalOf(request: object) {
  helpdesk.clearStatements();
  const { status, body } = await helpdesk.post('/aggregation/ticket', { ...COUNT, ...request });
  expect(status).toBe(body.code === 'unknown_resource' ? 404 : 400);
  expect(helpdesk.statements).toEqual([]);
  return body;
}

// prettier-ignore
it.each<[string, object, code: string, path: string]>([
  ['totals before a then', { ...BY_STATE, totals: true, then: COUNT }, 'invalid_request', 'totals'],
  ['a page before a then', { ...BY_STATE, page: { size: 1 }, then: COUNT }, 'invalid_request', 'page'],
  ['Other before a then', { ...BY_STATE, limit: { limit: 1, show_other: true }, then: COUNT },
    'invalid_request', 'limit.show_other'],
  ['a drill-down into a stage', { then: { ...COUNT, drill_down: true } }, 'invalid_request', 'then'],
  ['a second zone', { then: { ...COUNT, timezone: 'Asia/Tokyo' } }, 'invalid_request', 'then.timezone'],
  ['a stage with a resource', { then: { ...COUNT, resource: 'tag' } }, 'invalid_request', 'then.resource'],
  ['a mistake two stages on', { then: { ...COUNT, then: { ...COUNT, group_by: 'state' } } },
    'unknown_field', 'then.then.group_by[0]'],
  ['a named measure in a later stage', { then: { aggregations: ['spend'] } },
    'unknown_aggregation', 'then.aggregations.spend.type'],

  ['a page without keys', { page: { size: 1 } }, 'invalid_request', 'page'],
  ['a cursor among groups', { ...BY_STATE, page: { after: 'x' } }, 'invalid_request', 'page.after'],
  ['page 0', { ...BY_STATE, page: { size: 1, number: 0 } }, 'invalid_value', 'page.number'],
  ['a flat list of totals', { ...BY_STATE, totals: ['state'] }, 'invalid_request', 'totals[0]'],
  ['totals by no key', { ...BY_STATE, totals: [[], ['id']] }, 'unknown_field', 'totals[1]'],
  ['a key within itself', { ...BY_STATE, limit: { limit: 1, by_group: 'state', within: 'state' } },
    'invalid_request', 'limit.within'],
  ['no key left to rank', { ...BY_STATE, limit: { limit: 1, within: 'state' } },
    'invalid_request', 'limit.within'],
  ['another over', { aggregations: { ...COUNT.aggregations, s: { type: 'share', of: 'n', over: 'x' } } },
    'invalid_value', 'aggregations.s.over'],

  ['a query without a resource', comparedWith({ query: COUNT }), 'invalid_request', `${QUERY}.resource`],
  ['a query of no resource', comparedWith(query({ resource: 'no' })), 'unknown_resource', `${QUERY}.resource`],
  ['a value with two results', comparedWith(query({ aggregations: ['spend', 'urgent'] })),
    'invalid_request', QUERY],
  ['a value with a key', comparedWith(query({ group_by: 'id' })), 'invalid_request', QUERY],
  ['a list without a key', comparedWith(query({}), 'in'), 'invalid_request', QUERY],
  ['a list of another type', comparedWith(query({ group_by: 'created_at' }), 'in'), 'type_mismatch', QUERY],
  ['a list with totals', comparedWith(query({ group_by: 'id', totals: true }), 'in'),
    'invalid_request', `${QUERY}.totals`],
  ['outer in a query that is a list', comparedWith(query({ group_by: 'id', ...comparedWith({ outer: 'id' }) }), 'in'),
    'invalid_value', `${QUERY}.filters.data.value.outer`],
  ["outer in a query's annotation", comparedWith(query({ annotations: { x: { outer: 'id' } } })),
    'invalid_value', `${QUERY}.annotations.x.outer`],
  ['outer across a to-many relation', inComments(where('id', '=', { outer: 'tags.id' })),
    'invalid_value', 'filters.data.filter.data.value.outer'],

  ['a measure of no resource', measure({ type: 'count', resource: 'no' }), 'unknown_resource', 'aggregations.m.resource'],
  ['paths without a resource', measure({ type: 'count', paths: { id: 'id' } }), 'invalid_request', 'aggregations.m.paths'],
  ['a misspelt path to map', measure({ type: 'count', resource: 'ticket', paths: { creatd_by: 'assigned_to' } }),
    'unknown_field', 'aggregations.m.paths.creatd_by'],
  ['a key that the other resource lacks', { ...measure({ type: 'count', resource: 'tag' }), group_by: 'state' },
    'unknown_field', 'group_by[0]'],
  ['a search where there is nothing to search', { ...measure({ type: 'count', resource: 'comment' }), search: 'x' },
    'unknown_field', 'search'],
  ['months beside days', { group_by: 'created_at__trunc__month',
    ...measure({ type: 'count', resource: 'comment', paths: { created_at__trunc__month: 'created_at__trunc__day' } }) },
    'type_mismatch', 'group_by[0]'],
  ['a derived column with a resource', { aggregations: { ...COUNT.aggregations, s: { type: 'share', of: 'n', resource: 'tag' } } },
    'invalid_request', 'aggregations.s'],
  ['a shift of half a year', measure({ type: 'count', shift: { years: 0.5 } }), 'invalid_value', 'aggregations.m.shift.years'],
  ['a shift in hours', measure({ type: 'count', shift: { hours: 1 } }), 'invalid_request', 'aggregations.m.shift.hours'],
  ['a shifted text', { annotations: { x: { field: 'title', shift: { days: 1 } } } }, 'type_mismatch', 'annotations.x.shift'],
  ['the rows of a derived column', { filters: { type: 'measure', data: { type: 'share', of: 'n' } } },
    'invalid_request', 'filters.data'],
  ['the rows of no measure', { filters: { type: 'measure', data: 'spent' } }, 'unknown_aggregation', 'filters.data.type'],
  ['stored amounts outside a scope', { filters: { type: 'with', data: { stored: true } } }, 'invalid_request', 'filters.data.stored'],

  ['first without an ordering', measure({ type: 'first', field: 'id' }),
    'invalid_request', 'aggregations.m.ordering'],
  ['a named measure with a field', measure({ type: 'spend', field: 'score' }),
    'invalid_request', 'aggregations.m.field'],
  ['a name listed twice', { aggregations: ['spend', 'spend'] }, 'invalid_request', 'aggregations.spend'],
  ['a thirteenth month', { fiscal_year_start: 13 }, 'invalid_value', 'fiscal_year_start'],
  ['hours of a date', { group_by: 'due_date__trunc__6_hours' }, 'type_mismatch', 'group_by[0]'],
  ['the items of a text', { group_by: 'title__each' }, 'unknown_field', 'group_by[0]'],
  ['a quantifier over a text', { filters: { type: 'some', data: { attribute: 'title' } } },
    'type_mismatch', 'filters.data.attribute'],
])('refuses %s, and says where', async (_, request, code, path) => {
  expect(await refusalOf(request)).toMatchObject({ code, path });
});

describe('limits count the whole request', () => {
  const times = <T>(count: number, make: (i: number) => T) =>
    Array.from({ length: count }, (_, i) => make(i));
  const counts = (count: number) => ({
    aggregations: Object.fromEntries(times(count, (i) => [`n${i}`, { type: 'count' }])),
  });
  const conditions = (count: number, field: string) => ({
    filters: { type: 'or', data: times(count, (i) => where(field, '=', i)) },
  });
  const nest = (depth: number, wrap: (inner: object) => object) =>
    times(depth, () => 0).reduce<object>((inner) => ({ ...COUNT, ...wrap(inner) }), COUNT);
  const FIVE_KEYS = { ...COUNT, group_by: 'id,state,priority,flags,title' };

  it.each<[string, object]>([
    ['aggregations', { ...counts(30), then: counts(30) }],
    ['aggregations', { ...counts(30), ...comparedWith(query({ ...counts(30), then: COUNT })) }],
    ['conditions', { ...conditions(300, 'id'), then: { ...COUNT, ...conditions(300, 'n') } }],
    [
      'conditions',
      comparedWith(
        times(600, () => query({})),
        'in',
      ),
    ],
    ['keys', { ...FIVE_KEYS, then: FIVE_KEYS }],
    ['nesting', nest(1_000, (then) => ({ then }))],
    ['nesting', nest(200, (inner) => comparedWith(query(inner)))],
    ['totalLevels', { ...BY_STATE, totals: times(17, () => []) }],
  ])('%s, case %#', async (limit, request) => {
    const { code, message } = await refusalOf(request);
    expect([code, /limits\.(\w+)/.exec(message)?.[1]]).toEqual(['limit_exceeded', limit]);
  });
});
