// What the types of a client must be that was generated for a customer of the shop.
import * as api from './api/index.js';
import { type AnswerOf, customer, order, resource, resultOf } from './api/index.js';
import type { paths } from './openapi.js';

type Equal<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function expectType<Actual, Expected>(same: Equal<Actual, Expected>): void;
type Stage = 'draft' | 'paid' | 'it\'s "void"';

export const plain = order.rows({});
expectType<
  AnswerOf<typeof plain>['results'][number],
  {
    id: number;
    stage: Stage;
    total: number;
    placed_at: string;
    shipped_at: string | null;
    due_on: string | null;
    labels: string[];
    note: string | null;
    box_size: number;
    'address.city': string;
    'address.post_code': string | null;
    customer: string | null;
  }
>(true);

export const nested = order.rows({
  select: ['is_large', 'address.city', 'customer.name', 'customer_id', 'lines__count'],
  include: { lines: { select: ['order.address.city__upper'] }, customer: {} },
  facets: ['stage'],
});
expectType<
  AnswerOf<typeof nested>['results'][number],
  {
    is_large: boolean | null;
    'address.city': string;
    'customer.name': string | null;
    customer_id: string | null;
    lines__count: number;
    lines: { 'order.address.city__upper': string | null }[];
    customer: { code: string; name: string; country: string } | null;
  }
>(true);
expectType<AnswerOf<typeof nested>['facets']['stage'][number]['value'], Stage>(true);

export const paged = order.query({
  aggregations: {
    revenue: { type: 'revenue' },
    most: { type: 'max', field: 'total' },
    last: { type: 'max', field: 'note' },
  },
  group_by: ['due_on__trunc__month'],
  page: { size: 5 },
});
expectType<
  AnswerOf<typeof paged>['results'][number],
  {
    due_on__trunc__month: string | null;
    revenue: number | null;
    most: number | null;
    last: string | null;
  }
>(true);

export const named = order.query({ aggregations: ['paid', 'cities'] });
expectType<
  AnswerOf<typeof named>,
  { paid: number | null; cities: string[] | null; paid_numerator: number; paid_denominator: number }
>(true);
export const middle = order.query({
  aggregations: { stage: { type: 'median', field: 'stage', continuous: false } },
  group_by: ['tax__c'],
});

export const beside = customer.query({
  aggregations: {
    customers: { type: 'count' },
    paid: { type: 'paid', resource: 'order', paths: { country: 'customer.country' } },
    last: { type: 'max', field: 'due_on', resource: 'order', paths: { name: 'address' } },
  },
  group_by: 'country',
  drill_down: true,
});
expectType<
  Omit<AnswerOf<typeof beside>[number], `_${string}`>,
  {
    country: string | null;
    customers: number;
    paid: number | null;
    last: string | null;
    paid_numerator: number;
    paid_denominator: number;
  }
>(true);

export const money = order.query({
  aggregations: {
    sum: { type: 'sum', field: 'fee', default: 0 },
    fees: { type: 'fees', default: 0, shift: { years: 1 } },
    revenue: { type: 'revenue', default: 0 },
  },
  timeline: { unit: 'year', from: '2024-01-01', to: '2025-01-01', at: 'placed_at' },
});
expectType<
  AnswerOf<typeof money>[number],
  { time: string; sum: number | null; fees: number | null; revenue: number }
>(true);

export const one = order.row(7, { select: ['*', 'fee'] });
expectType<keyof AnswerOf<typeof one>, keyof api.OrderRow | 'fee'>(true);
expectType<AnswerOf<typeof one>['fee' | 'total'], number | null>(true);

export const { where, some, field, query, rows, row, outer } = order;
export const fee = outer('fee');
export const revenue = query({ aggregations: ['revenue'] });
export const whole = resultOf(revenue);
export const shipped = field('shipped_at');
export const trees = [
  where('id', 'is_even'),
  where('fee', '>', 10.5),
  where('total', '>', fee),
  where('total', '<', whole),
  where('due_on', '<', api.today()),
  where('placed_at', '<', shipped),
  where('customer', 'in', ['c4']),
  where('labels', 'has', 'gift'),
  where('labels', '=', null),
  where('lines', '=', '9007199254740993'),
  where('placed_at__date', '=', new Date()),
  some('lines', (line) => line.where('product', '*', line.outer('note'))),
];
export const untyped = resource('order').rows({
  include: { lines: { select: 'product', order_by: '-id', include: { order: { select: 'id' } } } },
});

// @ts-expect-error It is hidden from everyone.
where('margin', '>', 1);
// @ts-expect-error It is hidden from this user.
customer.where('phone_number', '=', '1');
// @ts-expect-error So is this resource.
void api.fraudCheck;
// @ts-expect-error A line has no endpoint.
void api.line;
// @ts-expect-error It is no member of the enum.
where('stage', '=', 'payed');
// @ts-expect-error The operator is for numbers.
where('note', 'is_even');
// @ts-expect-error A text has no sum.
query({ aggregations: { n: { type: 'sum', field: 'note' } } });
// @ts-expect-error Nor has it a year.
query({ aggregations: ['revenue'], group_by: 'note__year' });
// @ts-expect-error The key of a customer is a text.
where('customer', '=', 4);
// @ts-expect-error The measure is the order's.
customer.query({ aggregations: ['revenue'] });
// @ts-expect-error The field is the customer's, and the measure the order's.
customer.query({ aggregations: { n: { type: 'max', field: 'name', resource: 'order' } } });
// @ts-expect-error Another resource's field is hidden all the same.
query({ aggregations: { n: { type: 'max', field: 'phone_number', resource: 'customer' } } });
// @ts-expect-error A measure's resource needs an endpoint.
query({ aggregations: { n: { type: 'count', resource: 'line' } } });

type Answer = paths['/aggregation/order/rows']['post']['responses'][200]['content'];
type Row = Answer['application/json']['results'][number];
expectType<Row['total'], number | undefined>(true);
expectType<Row['stage'], Stage | undefined>(true);
expectType<Row['shipped_at'], string | null | undefined>(true);

type One = paths['/aggregation/order/rows/{key}']['get']['responses'][200]['content'];
expectType<One['application/json'], Row>(true);
