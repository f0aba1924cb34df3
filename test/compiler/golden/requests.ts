// Requests about tickets whose plan and SQL are pinned. Each shows one decision of the planner.
const where = (attribute: string, operator: string, value?: unknown) => ({
  type: 'operator',
  data: { attribute, operator, value },
});
const and = (...data: object[]) => ({ type: 'and', data });
const or = (...data: object[]) => ({ type: 'or', data });
const quantifier = (type: string, attribute: string, filter?: object) => ({
  type,
  data: { attribute, filter },
});
const call = (name: string, ...args: unknown[]) => ({ call: name, args });

const n = { type: 'count' };
const cost = { type: 'sum', field: 'cost' };
const median = { type: 'median', field: 'cost' };
const minutes = { type: 'sum', field: 'comments.minutes' };
const MONTH = 'created_at__trunc__month';
const YEAR_2024 = { from: '2024-01-01', to: '2024-12-31', at: 'created_at' };

const OPEN = where('state', '=', 'open');
const AUTHORS = { authors: { type: 'distinct', field: 'created_by' } };
const joined = { from: 'created_by.created_tickets', aggregate: 'minimum', field: 'created_at' };

const counting = (filters: object) => ({ aggregations: { n }, filters });
const by = (group_by: string, aggregations: object = { n }, more: object = {}) => ({
  aggregations,
  group_by,
  ...more,
});

const asOf = {
  resource: 'ticket',
  aggregations: { last: { type: 'last', field: 'priority', ordering: 'closed_at' } },
  filters: where('closed_at', '<=', { outer: 'created_at' }),
};
const ofOwnService = {
  resource: 'ticket',
  aggregations: { cost },
  filters: where('service', '=', { outer: 'service' }),
};

export const REQUESTS: Record<string, object> = {
  'A count': { aggregations: { n } },
  'A related value behind a foreign key': by(
    'peers',
    { n },
    {
      annotations: { peers: { from: 'created_by.created_tickets', aggregate: 'count' } },
    },
  ),
  'A plain group': by('state', { n, cost }),
  'An average of durations': {
    aggregations: { mean: { type: 'average', field: 'execution_time' } },
  },

  'A comparison and a list': counting(
    and(where('priority', '>=', 3), where('state', 'in', ['open', 'pending'])),
  ),
  'A text search': counting(where('title', '*', 'printer')),
  'A JSON key': counting(where('meta.client.os', '=', 'linux')),
  'A foreign key': counting(where('service', '=', 2)),
  'A to-one relation': counting(where('service.team.name', '=', 'Desk')),
  'A negation of a column': counting(where('state', '!=', 'open')),
  'A negation over a to-one relation': counting(where('service.name', '!=', 'Email')),
  'A negation over a to-many relation': counting(where('tags.name', '!=', 'bug')),
  'Two conditions on one related row': counting(
    and(where('comments.minutes', '>', 30), where('comments.is_internal', '=', true)),
  ),
  'A condition that holds without related rows': counting(
    or(where('comments.minutes', 'is_null'), where('priority', '=', 1)),
  ),
  'A tag by its id': counting(quantifier('some', 'tags', where('id', '=', 3))),
  'Every related row': counting(quantifier('every', 'comments', where('minutes', '<', 60))),
  'A year as a range': counting(where('created_at__year', '=', 2024)),
  'A cast on permitted rows': {
    ...counting(where('number', '=', 1)),
    annotations: { number: call('cast', { field: 'meta.client.build' }, 'integer') },
  },

  'A key two relations away': by('service.team.name', { n, cost }),
  'A key that the filter joins anyway': by(
    'service.name',
    { n },
    { filters: where('service.tier', '=', 1) },
  ),
  'A many-to-many key': by('tags.name', { n, cost }),
  'A many-to-many key that is unique': by('tags', { n, cost }),
  'A one-to-many key': by('comments.author', { n, cost }),
  'Measures of two grains': by('state', { cost, minutes }),
  'A count of related rows as a key': by('comments__count'),
  'A filtered measure through a to-one relation': {
    annotations: { double: call('multiply', { field: 'cost' }, 2) },
    aggregations: {
      cost,
      email: { type: 'sum', field: 'double', filter: where('service.name', '=', 'Email') },
    },
  },
  'A percent': by('state', {
    urgent: { type: 'percent', additional_filter: where('is_urgent', '=', true) },
  }),
  'A distinct count': by('state', { authors: { type: 'distinct', field: 'created_by' } }),
  'A median': by('state', { median }),
  'A standard deviation': { aggregations: { spread: { type: 'stddev', field: 'score' } } },
  'A list of distinct values': by('state', {
    list: { type: 'array_agg', field: 'priority', distinct: true },
  }),
  'The first in an order': by('state', {
    first: { type: 'first', field: 'title', ordering: 'created_at' },
  }),

  'Months in a zone': by(MONTH, { n }, { timezone: 'Europe/Berlin' }),
  'Filled days': by('created_at__trunc__day', { n }, { fill: true }),
  'A running total and a change': by(MONTH, {
    n,
    so_far: { type: 'running_total', of: 'n' },
    growth: { type: 'change', of: 'n' },
  }),
  'A share with having': by(
    'state',
    { n, share: { type: 'share', of: 'n' } },
    { having: where('share', '>', 0.3) },
  ),

  'A top N with Other': by('service.name', { n }, { limit: { limit: 3, show_other: true } }),
  'A top N with a median': by('state', { n, median }, { limit: { limit: 2, show_other: true } }),
  'A top N within each state': by(
    'state,created_by',
    { n },
    { limit: { limit: 3, by_group: 'created_by', within: 'state' } },
  ),
  'A rank over all groups': by(
    'created_by',
    { n, rank: { type: 'rank', of: 'n', over: 'all' } },
    { limit: 3 },
  ),
  'An order by one key alone': by('state,is_urgent', { n }, { order_by: '-state__n' }),
  Subtotals: by('state,is_urgent', { n }, { totals: 'rollup' }),
  'The total of a median': by('state', { median }, { totals: true }),
  'A later page of groups': by('created_by', { n }, { page: { size: 5, number: 2 } }),

  'A second stage': by(
    'created_by',
    { n },
    { then: { aggregations: { median: { type: 'median', field: 'n' } } } },
  ),
  'Above an average': counting(
    where('cost', '>', {
      query: { resource: 'ticket', aggregations: { mean: { type: 'average', field: 'cost' } } },
    }),
  ),
  'A child against its parent': counting(
    quantifier('some', 'comments', where('author', '=', { outer: 'assigned_to' })),
  ),

  'Two measures on a timeline': {
    timeline: { unit: 'month', ...YEAR_2024 },
    aggregations: { n, closed: { ...n, at: 'closed_at' } },
  },
  'A backlog': {
    timeline: { unit: 'day', ...YEAR_2024 },
    aggregations: { backlog: { ...n, active: ['created_at', 'closed_at'] } },
  },
  'Distinct values over a window': {
    timeline: { unit: 'day', ...YEAR_2024 },
    aggregations: { authors: { type: 'distinct', field: 'created_by', window: 28 } },
  },
  'A maximum over a window': {
    timeline: { unit: 'day', ...YEAR_2024 },
    aggregations: { dearest: { type: 'maximum', field: 'cost', window: 7 } },
  },
  'Rows that share a parent': counting(
    and(
      where('service.name', '=', 'Email'),
      quantifier('some', 'service.tickets', where('state', '=', 'open')),
    ),
  ),
  'A cohort table': by(`joined__trunc__month,${MONTH}`, AUTHORS, { annotations: { joined } }),
  'The cohorts of some rows': by(
    'joined__trunc__month',
    { n },
    { annotations: { joined }, filters: OPEN },
  ),
  'Two resources': by('created_by', {
    n,
    comments: { ...n, resource: 'comment', paths: { created_by: 'author' } },
  }),
  'A shift': {
    timeline: { unit: 'day', ...YEAR_2024 },
    aggregations: { n: { ...n, shift: { years: 1 } } },
  },
  'A query for each row, up to a bound': counting(where('priority', '<', { query: asOf })),
  'A query for each row, joined': counting(where('cost', '=', { query: ofOwnService })),
};

export const OF_ROWS: Record<string, object> = {
  'A page of rows': { select: 'id,title,service.name', filters: OPEN, order_by: '-created_at' },
  'A later page with its count': { select: 'id', page: { size: 5, number: 3 }, count: true },
  'A page in the order of a column that may be null': { select: 'id', order_by: 'service' },
  'Rows with their related rows': {
    select: 'id',
    include: { comments: { select: 'minutes', order_by: '-minutes', limit: 2 } },
  },
  Facets: { select: 'id', filters: OPEN, facets: ['state', 'is_urgent'], count: true },
};

/** A list route has no plan of its own, only pieces in the application's statement. */
export const OF_LISTS: Record<string, [filter: object, ordering?: string]> = {
  'A list by its own column': [OPEN, '-priority'],
  'A list through relations': [
    and(where('service.name', '=', 'Email'), where('tags.name', '=', 'bug')),
    'service.name',
  ],
};

export const ON_SHARDS: Record<string, object> = {
  'A group on shards': by('state', { n, cost }),
};

/** With `cost` as money whose currency is `state`. */
export const OF_MONEY: Record<string, object> = {
  'A sum of money': by('priority', { cost }),
};

export const ON_A_ROLLUP: Record<string, object> = {
  'Months in a zone, from a rollup': by(
    `${MONTH},state`,
    { n, cost },
    { timezone: 'Europe/Berlin' },
  ),
};

type Asked = Record<string, [resource: string, request: any]>;

/** The tickets are sharded by their id, with their comments. Services and users are everywhere. */
export const NUMBERS_ON_CITUS: Asked = {
  'A plain group': ['ticket', by('state', { n, cost })],
  'A colocated relation': ['ticket', counting(where('comments.minutes', '>', 30))],
  'One shard': ['ticket', counting(and(where('id', '=', 7), where('comments.minutes', '>', 30)))],
  'A value that the distribution column cannot hold': ['ticket', counting(where('id', '<', 3e9))],
  'A condition that holds without related rows': [
    'ticket',
    counting(where('comments.author.age', 'is_null')),
  ],
  'Each row once, on its shard': ['comment', by('ticket.tags.name')],
  'The distribution column behind an outer join': [
    'comment',
    by('ticket.id', { median: { ...median, field: 'minutes' } }),
  ],
  'A subquery in a measure': [
    'ticket',
    { aggregations: { n: { ...n, filter: where('tags.name', '=', 'bug') } } },
  ],
  'Rows of the same table, off the distribution column': [
    'ticket',
    counting(where('created_by.assigned_tickets.priority', '=', 1)),
  ],
  'A fill': ['ticket', by(MONTH, { n }, { fill: true })],
  'From a reference table, a filter': ['service', counting(where('tickets.priority', '>', 2))],
  'From a reference table, a measure': [
    'service',
    by('tier', { cost: { ...cost, field: 'tickets.cost' } }),
  ],
  'From a reference table, a key': ['service', by('tickets.state')],
  'From a reference table, a related value': [
    'user',
    by('joined', { n }, { annotations: { joined: { ...joined, from: 'created_tickets' } } }),
  ],
};

export const ROWS_ON_CITUS: Asked = {
  'A page with a related count': ['ticket', { select: ['id', 'comments__count'] }],
  'A page with a distributed parent': ['comment', { select: ['id', 'ticket.title'] }],
  'A page with an include': [
    'service',
    { select: ['id'], include: { tickets: { select: ['id'], limit: 3 } } },
  ],
};

/** Of services. */
export const LISTS_ON_CITUS = {
  'A list route': [where('tickets.priority', '=', 1), '-tickets__count'],
};
