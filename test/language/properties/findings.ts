import type { Data } from './evaluator/index.js';
import { call } from './generators/expressions.js';
import { condition } from './generators/filters.js';

const ticket = (id: number, created_at: string, rest: object) => ({
  id,
  title: 'a',
  description: null,
  state: 'open',
  priority: null,
  score: null,
  cost: null,
  is_urgent: false,
  flags: 0,
  due_date: null,
  created_at,
  closed_at: null,
  execution_time: null,
  meta: null,
  created_by: 1,
  ...rest,
});
const comment = (id: number) => ({
  id,
  ticket: 1,
  minutes: 5,
  body: 'a',
  is_internal: false,
  created_at: '2024-01-01T00:00:00Z',
});

export const FINDINGS_DATA: Data = {
  team: [],
  service: [],
  tag: [
    { id: 1, name: 'A' },
    { id: 2, name: '100%' },
  ],
  user: [{ id: 1, username: 'a', job_title: 'b', age: 30, password_hash: 'c' }],
  ticket: [
    ticket(1, '2024-01-10T00:00:00Z', { title: 'ΟΔΟΣ', priority: -1, tags: [1, 2] }),
    ticket(2, '2024-01-20T00:00:00Z', { state: 'closed', score: 0.25, tags: [1] }),
    ticket(3, '2024-03-10T00:00:00Z', { closed_at: '2024-03-11T00:00:00Z' }),
  ],
  comment: [comment(1), comment(2)],
};

const aggregations = { n: { type: 'count' } };
const over = (type: string, x: unknown) => ({
  annotations: { x },
  aggregations: { x: { type, field: 'x' } },
});

/** Requests that longer runs found answered wrongly, and that the default seed may not reach. */
export const FINDINGS: [string, object][] = [
  [
    'a search for a word that ends in a sigma',
    { aggregations, filters: condition('title', '*', 'οδος') },
  ],
  [
    'the grain of a measure that holds `in []`',
    over('sum', call('if', condition('comments.minutes', 'in', []), 0, 1)),
  ],
  ['the least of two literal texts', over('minimum', call('least', 'a b', 'Other'))],
  [
    'statistics of an annotation',
    {
      annotations: {
        x: call('if', condition('created_at__trunc__day', '!=', { func: 'today' }), {
          field: 'created_at__trunc__month',
        }),
      },
      aggregations: { r2: { type: 'regr_r2', y: 'x__doy', x: 'x__month' } },
    },
  ],
  [
    'a `having` that tells the null bucket from Other',
    {
      aggregations,
      group_by: ['closed_at__trunc__month', 'state'],
      limit: { limit: 1, show_other: true },
      having: condition('closed_at__trunc__month', 'is_null', true),
    },
  ],
  [
    'the ends of a fill whose buckets are ranked',
    {
      aggregations,
      group_by: ['created_at__trunc__month', 'state'],
      limit: 2,
      fill: { from: '2024-01-01', to: '2024-01-31' },
    },
  ],
  [
    'a `having` on a time key in a zone',
    {
      aggregations,
      group_by: 'created_at__trunc__day',
      timezone: 'Asia/Kathmandu',
      having: condition('created_at__trunc__day', '>', '2024-01-15'),
    },
  ],
  [
    'nulls in a descending list of negative numbers',
    { aggregations: { list: { type: 'array_agg', field: 'priority', ordering: '-priority' } } },
  ],
  [
    'a fill of many grains, whose common tables SQLite copies at each mention',
    {
      aggregations: {
        ...aggregations,
        median: { type: 'median', field: 'priority' },
        comments: { type: 'sum', field: 'comments__count' },
        corr: { type: 'corr', y: 'comments.minutes', x: 'priority' },
        before: { type: 'previous', of: 'n' },
      },
      group_by: ['state', 'created_at__trunc__month'],
      limit: { limit: 1, show_other: true },
      fill: true,
    },
  ],
  [
    'subtotals beside a top N, for which MySQL reads one common table twice',
    { aggregations, group_by: ['tags.name__length', 'score'], limit: 1, totals: 'rollup' },
  ],
  ...[true, false].map((keeps): [string, any] => [
    `a \`having\` that ${keeps ? 'keeps' : 'drops'} the null rank of Other, on a top N of months`,
    {
      aggregations: {
        ...aggregations,
        before: { type: 'previous', of: 'n' },
        place: { type: 'rank', of: 'before', within: ['created_at__trunc__month'] },
      },
      group_by: ['state', 'created_at__trunc__month'],
      limit: { limit: 1, show_other: true, by_group: 'created_at__trunc__month' },
      having: condition('place', keeps ? '=' : '!=', null),
    },
  ]),
  [
    'a fill beside a top N within each month, which must not show a cut row as 0',
    {
      aggregations,
      group_by: ['created_at__trunc__month', 'state'],
      limit: { limit: 1, within: 'created_at__trunc__month' },
      fill: true,
    },
  ],
  ...[undefined, ['time']].map((within): [string, object] => [
    `the rank before a timeline's first bucket, within ${within ?? 'the answer'}`,
    {
      timeline: { unit: 'month', from: '2024-02-01', to: '2024-03-01', at: 'created_at' },
      aggregations: {
        so_far: { type: 'count', window: 'all' },
        place: { type: 'rank', of: 'so_far', within },
        before: { type: 'previous', of: 'place' },
      },
      group_by: 'is_urgent',
    },
  ]),
  [
    'a series whose only rows are pairs with a null',
    {
      timeline: { unit: 'month', from: '2024-01-01', to: '2024-01-31', at: 'created_at' },
      aggregations: { slope: { type: 'regr_slope', y: 'score', x: 'priority' } },
      group_by: 'state',
    },
  ],
  [
    'a share of one constant row, which MySQL adds up at each mention',
    {
      aggregations,
      then: {
        aggregations: { sum: { type: 'sum', field: 'n' }, part: { type: 'share', of: 'sum' } },
      },
    },
  ],
  [
    'a fraction against an indexed key, which MySQL rounds for its lookup',
    { aggregations, filters: condition('created_by', '=', 1.4) },
  ],
  ['an `if` whose every branch is null', over('count', call('if', { field: 'is_urgent' }, null))],
];
