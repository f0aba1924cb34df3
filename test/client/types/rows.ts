import { type AnswerOf, createClient, resource, search } from 'nestjs-complex-filter/client';
import type { Order, Stage } from './entities.js';
import { expectType } from './equal.js';

const { row, rows, query, where } = resource<Order, { naming: 'snake_case' }>('order');

export const table = rows({
  select: ['id', 'stage', 'placed_at', 'customer.full_name', 'lines__count', 'country'],
  include: {
    lines: { select: 'id,quantity', order_by: '-quantity', limit: 3 },
    country: { select: ['local_name'] },
    customer: { select: 'id', include: { orders: { select: 'total' } } },
  },
  filters: where('is_gift', '=', true),
  order_by: '-placed_at,customer.full_name',
  count: true,
  facets: { stage: {}, 'customer.full_name': { search: 'a', limit: 5 } },
});
expectType<
  AnswerOf<typeof table>,
  {
    results: {
      id: number;
      stage: Stage;
      placed_at: string;
      'customer.full_name': string | null;
      lines__count: number;
      lines: { id: number; quantity: number }[];
      country: { local_name: string } | null;
      customer: { id: string; orders: { total: string }[] } | null;
    }[];
    next: string | null;
    previous: string | null;
    count: number;
    facets: {
      stage: { value: Stage; count: number }[];
      'customer.full_name': { value: string | null; count: number }[];
    };
  }
>(true);

export const plain = rows({ filters: search('gift') });
type Plain = AnswerOf<typeof plain>;
expectType<keyof Plain, 'results' | 'next' | 'previous'>(true);
expectType<Plain['results'][number]['is_gift'], boolean | undefined>(true);
expectType<Plain['results'][number]['ship_to.post_code'], string | null | undefined>(true);
expectType<Plain['results'][number]['ship_to.spot.latitude'], number | null | undefined>(true);
expectType<'lines' extends keyof Plain['results'][number] ? true : false, false>(true);

export const untyped = resource('order').rows({
  include: { lines: { select: 'id', order_by: '-id', include: { product: { select: 'name' } } } },
});

export const more = rows({
  select: ['*', 'stage', 'customer.full_name'],
  include: { lines: { select: '*,order.note', offset: 3, limit: 2 } },
  facets: { customer: { label: 'customer.full_name', limit: 5 }, stage: {} },
});
type More = AnswerOf<typeof more>['results'][number];
expectType<Exclude<keyof More, keyof Plain['results'][number]>, 'customer.full_name' | 'lines'>(
  true,
);
expectType<More['is_gift'], boolean | undefined>(true);
expectType<More['stage'], Stage>(true);
expectType<More['lines'][number]['order.note'], string | null>(true);
expectType<More['lines'][number]['quantity'], number | undefined>(true);
expectType<
  AnswerOf<typeof more>['facets'],
  {
    customer: { value: string | null; count: number; label: string | null }[];
    stage: { value: Stage; count: number }[];
  }
>(true);

export const one = row(7, { select: 'id,stage', include: { lines: { select: 'id' } } });
expectType<AnswerOf<typeof one>, { id: number; stage: Stage; lines: { id: number }[] }>(true);
export const whole = row('7');
expectType<AnswerOf<typeof whole>, Plain['results'][number]>(true);

export async function sending(cursor: string | null): Promise<unknown> {
  const client = createClient({ url: '/aggregation' });
  const ids = rows({ select: 'id', page: { after: cursor }, facets: ['is_gift'] });
  const { results, facets } = await client.send(ids);
  expectType<typeof results, { id: number }[]>(true);
  expectType<typeof facets, { is_gift: { value: boolean; count: number }[] }>(true);
  const both = await client.batch({ ids, n: query({ aggregations: { n: { type: 'count' } } }) });
  expectType<NonNullable<typeof both.ids.data>['results'], { id: number }[]>(true);
  expectType<NonNullable<typeof both.n.data>, { n: number }>(true);
  const found = await client.send(one);
  expectType<typeof found, AnswerOf<typeof one>>(true);
  // @ts-expect-error A batch has no part for one row.
  await client.batch({ one });
  // @ts-expect-error A row is no file.
  await client.download(one);
  // @ts-expect-error The server has no such delimiter.
  await client.download(ids, { delimiter: '|' });
  return [results, facets, both, found];
}

// @ts-expect-error There is no such field.
rows({ select: 'id,stag' });
// @ts-expect-error There is no such field to sort by.
rows({ order_by: ['-placed'] });
// @ts-expect-error A column cannot be included.
rows({ include: { stage: {} } });
// @ts-expect-error An include's paths start from the related row.
rows({ include: { lines: { select: 'stage' } } });
// @ts-expect-error There is no such facet.
rows({ facets: ['stag'] });
// @ts-expect-error The key is `filters`.
rows({ filter: where('id', '=', 1) });
// @ts-expect-error The star hides no wrong path.
rows({ select: '*,stag' });
// @ts-expect-error Nothing sorts by a star.
rows({ order_by: '*' });
// @ts-expect-error A label's path starts from the root.
rows({ facets: { customer: { label: 'full_name' } } });
// @ts-expect-error There is no such field in one row either.
row(7, { select: ['stag'] });
// @ts-expect-error One row has no filters.
row(7, { filters: where('id', '=', 1) });
// @ts-expect-error The key is missing.
row(undefined);
