import {
  createClient,
  resource,
  type AnswerOf,
  type Duration,
  type FilterTree,
} from 'nestjs-complex-filter/client';
import type { Order, Stage } from './entities.js';
import { expectType } from './equal.js';

const { query, where } = resource<Order, { naming: 'snake_case'; aggregations: { mode: string } }>(
  'order',
);
const n = { type: 'count' } as const;

export const measures = query({
  aggregations: {
    n,
    items: { type: 'sum', field: 'lines.quantity', default: 0 },
    revenue: { type: 'sum', field: 'total', filter: where('is_gift', '=', false) },
    mean: { type: 'average', field: 'total' },
    transit: { type: 'average', field: 'transit_time' },
    last: { type: 'maximum', field: 'placed_at' },
    quartiles: { type: 'percentile', field: 'id', percentile: [0.25, 0.75] },
    gifts: { type: 'percent', additional_filter: where('is_gift', '=', true) },
    stages: { type: 'array_agg', field: 'stage', distinct: true },
    all: { type: 'bool_and', field: 'is_gift' },
    r: { type: 'corr', x: 'id', y: 'total' },
    usual: { type: 'mode', field: 'note' },
  },
});
expectType<
  AnswerOf<typeof measures>,
  {
    n: number;
    items: number;
    revenue: number | string | null;
    mean: number | null;
    transit: Duration | null;
    last: string | null;
    quartiles: number[] | null;
    gifts: number | null;
    gifts_numerator: number;
    gifts_denominator: number;
    stages: Stage[] | null;
    all: boolean | null;
    r: number | null;
    usual: string | null;
  }
>(true);

export const keys = query({
  aggregations: {
    n,
    sofar: { type: 'running_total', of: 'n' },
    part: { type: 'share', of: 'n', within: ['stage'] },
  },
  group_by: [
    'stage',
    'note',
    'customer',
    'customer.full_name',
    'placed_at__trunc__month',
    'shipped_at__year',
    'lines__count',
  ],
  order_by: ['-n', 'stage', '-stage__n'],
});
expectType<
  AnswerOf<typeof keys>,
  {
    stage: Stage;
    note: string | null;
    customer: string | null;
    'customer.full_name': string | null;
    placed_at__trunc__month: string;
    shipped_at__year: number | null;
    lines__count: number;
    n: number;
    sofar: number | null;
    part: number | null;
  }[]
>(true);

export const marked = query({
  aggregations: { n },
  group_by: 'id,is_gift',
  limit: { limit: 3, by_group: 'id', show_other: true },
  totals: true,
  drill_down: true,
});
type Marked = AnswerOf<typeof marked>[number];
expectType<Marked['id'], number | string | null>(true);
expectType<Marked['_filter'], FilterTree>(true);
expectType<Marked['_total'], ('id' | 'is_gift')[] | undefined>(true);

export const annotated = query({
  annotations: { size: { call: 'bin', args: [{ field: 'total' }, 100] } },
  aggregations: { n },
  group_by: ['size'],
  limit: 5,
});
expectType<AnswerOf<typeof annotated>, { size: unknown; n: number }[]>(true);

const api = createClient({ url: '/aggregation' });
export const sent = await api.send(annotated);
expectType<typeof sent, { size: unknown; n: number }[]>(true);
export const { part } = await api.batch({ part: annotated, measures });
if (!part.error) expectType<typeof part.data, { size: unknown; n: number }[]>(true);

// @ts-expect-error no such measure
query({ aggregations: { n: { type: 'cont' } } });
// @ts-expect-error no such field
query({ aggregations: { n: { type: 'sum', field: 'totl' } } });
// @ts-expect-error the field is missing
query({ aggregations: { n: { type: 'sum' } } });
// @ts-expect-error instants have no sum
query({ aggregations: { n: { type: 'sum', field: 'placed_at' } } });
// @ts-expect-error a setting of another measure
query({ aggregations: { n: { type: 'count', percentile: 0.5 } } });
// @ts-expect-error no such result
query({ aggregations: { n, part: { type: 'share', of: 'm' } } });
// @ts-expect-error no such key
query({ aggregations: { n }, group_by: ['stage', 'customer.name'] });
// @ts-expect-error no such key in a comma-separated list
query({ aggregations: { n }, group_by: 'stage,stag' });
// @ts-expect-error not a column of the answer
query({ aggregations: { n }, group_by: ['stage'], order_by: ['-id'] });
// @ts-expect-error nor in a comma-separated list
query({ aggregations: { n }, group_by: ['stage'], order_by: '-n,id' });
// @ts-expect-error not a key
query({ aggregations: { n }, group_by: ['stage'], limit: { limit: 1, by_group: 'id' } });
// @ts-expect-error no such setting
query({ aggregations: { n }, groupBy: ['stage'] });

// Without an entity, any path goes.
export const untyped = resource('order').query({
  aggregations: { total: { type: 'sum', field: 'lines.price' } },
  group_by: ['placed_at__trunc__month', 'customer.name'],
  order_by: ['placed_at__trunc__month', '-customer.name__total'],
});
expectType<
  AnswerOf<typeof untyped>,
  { placed_at__trunc__month: unknown; 'customer.name': unknown; total: unknown }[]
>(true);
