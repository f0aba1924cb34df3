import {
  keysOf,
  resource,
  resultOf,
  startOf,
  type AnswerOf,
  type FilterTree,
} from 'nestjs-complex-filter/client';
import type { Order, Stage } from './entities.js';
import { expectType } from './equal.js';

interface Options {
  naming: 'snake_case';
  measures: { revenue: number; latest: string };
  fields: { parcels: { weightKg: number }[] };
}
const { query, where, some } = resource<Order, Options>('order');
const n = { type: 'count' } as const;

export const paged = query({ aggregations: { n }, group_by: 'stage', page: { size: 10 } });
expectType<AnswerOf<typeof paged>, { count: number; results: { stage: Stage; n: number }[] }>(true);

export const staged = query({
  aggregations: { n, paid: { type: 'sum', field: 'total' } },
  group_by: ['customer', 'placed_at__trunc__day'],
  then: {
    aggregations: { peak: { type: 'max', field: 'n' }, mean: { type: 'avg', field: 'paid' } },
    group_by: ['customer', 'placed_at__trunc__day__year'],
  },
});
expectType<
  AnswerOf<typeof staged>,
  {
    customer: string | null;
    placed_at__trunc__day__year: number;
    peak: number | null;
    mean: number | null;
  }[]
>(true);

export const listed = query({ aggregations: ['revenue', 'latest'], order_by: '-revenue' });
expectType<AnswerOf<typeof listed>, { revenue: number | null; latest: string | null }>(true);

export const named = query({
  aggregations: {
    gifts: { type: 'revenue', filter: where('is_gift', '=', true), default: 0 },
    newest: { type: 'last', field: 'stage', ordering: 'placed_at' },
  },
});
expectType<AnswerOf<typeof named>, { gifts: number; newest: Stage | null }>(true);

export const ranked = query({
  aggregations: { n, part: { type: 'share', of: 'n', over: 'all' } },
  group_by: ['stage', 'customer', 'customer.full_name', 'labels__each'],
  limit: { limit: 3, by_group: ['customer', 'customer.full_name'], within: 'stage' },
  totals: [['stage'], []],
});
expectType<AnswerOf<typeof ranked>[number]['labels__each'], string | null>(true);

export const timeline = query({
  timeline: { unit: 'fiscal_quarter', from: '2024-01-01', to: startOf('6_hours'), at: 'placed_at' },
  aggregations: {
    shipped: { type: 'count', at: 'shipped_at', window: 3 },
    waiting: { type: 'revenue', active: ['placed_at', 'shipped_at'] },
  },
  order_by: '-time',
  drill_down: true,
});
type Bucket = AnswerOf<typeof timeline>[number];
expectType<Bucket['time'], string>(true);
expectType<Bucket['_filters']['shipped'], FilterTree | undefined>(true);

const mean = query({ aggregations: { mean: { type: 'average', field: 'total' } } });
const busiest = query({ aggregations: { n }, group_by: 'customer', limit: 3 });
where('total', '>', resultOf(mean));
where('customer', 'not_in', keysOf(busiest));
where('placed_at__trunc__15_minutes', '>', new Date());
where('extra."app.build"', '=', 3);
where('device__"osName"', '=', 'Linux');
some('lines', (line) => line.where('quantity', '>', line.outer('id')));
some('parcels', (parcel) => parcel.where('weightKg', '>', 2));
some('extra.items', (item) => item.where('sku', '=', 'A'));

// @ts-expect-error a later stage has only the columns before it
query({ aggregations: { n }, then: { aggregations: { s: { type: 'sum', field: 'total' } } } });
// @ts-expect-error nor has it the resource's measures
query({ aggregations: { n }, then: { aggregations: { s: { type: 'revenue' } } } });
// @ts-expect-error no such named measure
query({ aggregations: ['revenu'] });
// @ts-expect-error a named measure has its field already
query({ aggregations: { r: { type: 'revenue', field: 'total' } } });
// @ts-expect-error first needs an ordering
query({ aggregations: { f: { type: 'first', field: 'note' } } });
// @ts-expect-error not a key
query({ aggregations: { n }, group_by: ['stage'], limit: { limit: 1, within: 'id' } });
// @ts-expect-error nor is this
query({ aggregations: { n }, group_by: ['stage'], totals: [['id']] });
// @ts-expect-error only a timeline has windows
query({ aggregations: { n: { type: 'count', window: 3 } } });
// @ts-expect-error a number places no row
query({ aggregations: { n }, timeline: { unit: 'day', from: 0, to: 0, at: 'id' } });
// @ts-expect-error seven does not divide an hour
where('placed_at__trunc__7_minutes', 'is_null');
// @ts-expect-error a mean is no boolean
where('is_gift', '=', resultOf(mean));
// @ts-expect-error a grouped query has no single result
resultOf(busiest);
// @ts-expect-error the row outside has no such field
some('lines', (line) => line.where('quantity', '>', line.outer('quantity')));
// @ts-expect-error no such key in the list's objects
some('parcels', (parcel) => parcel.where('weight_kg', '>', 2));
