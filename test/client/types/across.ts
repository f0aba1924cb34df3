import {
  resource,
  resultOf,
  type AnswerOf,
  type FilterTree,
  type Money,
} from 'nestjs-complex-filter/client';
import type { Customer, Line, Order, Stage } from './entities.js';
import { expectType } from './equal.js';

interface Options {
  naming: 'snake_case';
  measures: { revenue: number };
  fields: { age_days: number };
  resources: {
    line: { entity: Line; measures: { units: number; bulk: number }; percents: 'bulk' };
    customer: { entity: Customer; fields: { joined_at: Date } };
  };
}
const { query, where, outer } = resource<Order, Options>('order');
const n = { type: 'count' } as const;
const timeline = { unit: 'month', from: '2024-01-01', to: '2024-12-31', at: 'placed_at' } as const;

export const beside = query({
  aggregations: {
    n,
    items: { type: 'sum', field: 'quantity', resource: 'line', paths: { stage: 'order.stage' } },
    sofar: { type: 'running_total', of: 'items' },
    bulk: { type: 'bulk', resource: 'line', paths: { stage: 'order.stage' } },
    first: { type: 'min', field: 'full_name', resource: 'customer' },
    stages: { type: 'array_agg', field: 'orders.stage', resource: 'customer' },
  },
  group_by: 'stage',
  order_by: '-bulk_numerator',
  search: 'gift',
});
expectType<
  AnswerOf<typeof beside>[number],
  {
    stage: Stage | null;
    n: number;
    items: number | null;
    sofar: number | null;
    bulk: number | null;
    first: string | number | null;
    stages: (Stage | null)[] | null;
    bulk_numerator: number;
    bulk_denominator: number;
  }
>(true);

export const shifted = query({
  timeline,
  aggregations: {
    before: { type: 'revenue', shift: { years: 1, days: -1 } },
    open: { type: 'count', active: ['placed_at', 'shipped_at'], shift: { weeks: 52 } },
    joined: { type: 'count', resource: 'customer', at: 'joined_at', shift: { months: 1 } },
  },
});
expectType<
  AnswerOf<typeof shifted>,
  { time: string; before: number | null; open: number; joined: number }[]
>(true);

export const drilled = query({
  aggregations: {
    n,
    gifts: { type: 'count', filter: where('is_gift', '=', true) },
    revenue: { type: 'revenue' },
    lines: { type: 'count', resource: 'line' },
  },
  filters: { type: 'measure', data: 'revenue' },
  drill_down: true,
});
type Drilled = AnswerOf<typeof drilled>;
expectType<Drilled['_filter'], FilterTree>(true);
expectType<
  Drilled['_filters'],
  { n?: FilterTree; gifts: FilterTree; revenue: FilterTree; lines: FilterTree }
>(true);
export const listed = query({ aggregations: ['revenue'], drill_down: true });
expectType<AnswerOf<typeof listed>['_filters'], { revenue: FilterTree }>(true);

// Without `resources`, another resource's paths and named measures are the server's to check.
export const unchecked = resource<Order>('order').query({
  aggregations: {
    lines: { type: 'count', resource: 'line', paths: { stage: 'order.stage' } },
    most: { type: 'max', field: 'quantity', resource: 'line' },
    spread: { type: 'stddev', field: 'quantity', resource: 'line' },
    units: { type: 'units', resource: 'line' },
  },
});
expectType<
  AnswerOf<typeof unchecked>,
  { lines: number; most: unknown; spread: number | null; units: unknown }
>(true);

const priced = resource<Order, { fields: { total: Money }; measures: { revenue: Money } }>('order');
export const amounts = priced.query({
  aggregations: {
    sum: { type: 'sum', field: 'total', default: 0 },
    mean: { type: 'average', field: 'customer.orders.total', default: 0 },
    revenue: { type: 'revenue', default: 0 },
    most: { type: 'max', field: 'total' },
    priced: { type: 'count', field: 'total' },
    ids: { type: 'sum', field: 'id', default: 0 },
  },
  group_by: 'total',
  filters: priced.where('total', '>', 10.5),
});
expectType<
  AnswerOf<typeof amounts>[number],
  {
    total: number;
    sum: number | null;
    mean: number | null;
    revenue: number | null;
    most: number | null;
    priced: number;
    ids: number;
  }
>(true);

const lines = resource<Line>('line');
const ofThisOrder = lines.query({
  aggregations: { n },
  filters: lines.where('order', '=', outer('id')),
});
export const perRow = query({
  annotations: { size: resultOf(ofThisOrder) },
  aggregations: { mean: { type: 'average', field: 'size' } },
  filters: where('id', '>', resultOf(ofThisOrder)),
});

// @ts-expect-error no such resource
query({ aggregations: { n: { type: 'count', resource: 'lines' } } });
// @ts-expect-error the field is the order's
query({ aggregations: { n: { type: 'sum', field: 'total', resource: 'line' } } });
// @ts-expect-error so is this computed one
query({ aggregations: { n: { type: 'sum', field: 'age_days', resource: 'line' } } });
// @ts-expect-error and this named measure
query({ aggregations: { n: { type: 'revenue', resource: 'line' } } });
// @ts-expect-error and this one is the line's
query({ aggregations: { n: { type: 'units' } } });
// @ts-expect-error a path leads to the other resource
query({ aggregations: { n: { ...n, resource: 'line', paths: { stage: 'stage' } } } });
// @ts-expect-error and from the root
query({ aggregations: { n: { ...n, resource: 'line', paths: { quantity: 'quantity' } } } });
// @ts-expect-error paths need a resource
query({ aggregations: { n: { ...n, paths: { stage: 'stage' } } } });
// @ts-expect-error a share has no rows of its own
query({ aggregations: { n, part: { type: 'share', of: 'n', resource: 'line' } } });
// @ts-expect-error a measure's own time is its resource's
query({ timeline, aggregations: { n: { ...n, resource: 'line', at: 'placed_at' } } });
// @ts-expect-error only a timeline shifts
query({ aggregations: { n: { ...n, shift: { years: 1 } } } });
// @ts-expect-error and not by hours
query({ timeline, aggregations: { n: { ...n, shift: { days: 1, hours: 1 } } } });
// @ts-expect-error the row outside is an order
outer('quantity');
// @ts-expect-error a quantity is no instant
lines.where('quantity', '=', outer('placed_at'));
