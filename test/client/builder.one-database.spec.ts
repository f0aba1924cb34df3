import {
  ago,
  and,
  createClient,
  filters,
  not,
  or,
  resource,
  startOf,
} from 'nestjs-complex-filter/client';
import type { Ticket } from '../../sample/entities.js';
import { commentsOf, useTickets } from './tickets.js';

const { where, field, some, every, none } = filters<Ticket, { naming: 'snake_case' }>();

describe('a built filter', () => {
  const expectToSelect = useTickets();

  it.each([
    [
      'groups',
      and(
        where('state', '=', 'open'),
        or(where('priority', 'in', [1, null]), not(where('is_urgent', '=', true))),
      ),
      (t) => t.state === 'open' && ([1, null].includes(t.priority) || !t.is_urgent),
    ],
    [
      'the operators that mind or ignore case',
      or(
        where('state', 'equals_any_case', 'PENDING'),
        where('state', 'contains_case', 'OSE'),
        and(where('state', 'starts_with_case', 'o'), where('state', 'ends_with_case', 'en')),
      ),
      (t) => t.state === 'pending' || t.state === 'open',
    ],
    [
      'a Date',
      where('created_at', '<', new Date('2024-03-01T00:00:00Z')),
      (t) => t.created_at < '2024-03',
    ],
    ['a bigint', where('id', 'between', [3n, 9007199254740993n]), (t) => t.id >= 3],
    ['no value', where('closed_at', 'is_null'), (t) => !t.closed_at],
    ['a field', where('priority', '>', field('id')), (t) => t.priority > t.id],
    ['a JSON path', where('meta.client.os', '=', 'mac'), (t) => t.meta?.client?.os === 'mac'],
    ['a count', where('comments__count', '=', 2), (t) => commentsOf(t).length === 2],
    [
      'some',
      some('comments', (c) => c.where('is_internal', '=', true)),
      (t) => commentsOf(t).some((c) => c.is_internal),
    ],
    [
      'every',
      every('comments', (c) => c.where('minutes', '>', 5)),
      (t) => commentsOf(t).every((c) => c.minutes > 5),
    ],
    ['none', none('tags'), (t) => t.tags.length === 0],
  ])('selects by %s', (_, filter, selects) => expectToSelect(filter, selects));

  it("selects by the server's values", () => {
    const filter = where('created_at', 'between', [startOf('month', -1), ago({ days: 1 })]);
    const pinned = { type: 'with', data: { filter, now: '2024-06-11T00:00:00Z' } };
    return expectToSelect(
      pinned,
      (t) => t.created_at >= '2024-05' && t.created_at <= '2024-06-10T00:00:00Z',
    );
  });
});

describe('a value that JSON would turn into null', () => {
  const mistakes = [[undefined], [NaN], [Infinity], [[1, undefined]]] as [never][];

  it('stays visible in a plain tree', () => {
    expect(where('priority', '=', undefined as never)).toStrictEqual({
      type: 'operator',
      data: { attribute: 'priority', operator: '=', value: undefined },
    });
  });

  it.each(mistakes)('cannot be serialized: %p', (value) => {
    expect(() => JSON.stringify(and(where('priority', '=', value)))).toThrow('cannot be sent');
  });

  it.each([...mistakes, [new Date('never')]])(
    'is not sent in a tree written by hand: %p',
    async (value) => {
      const api = createClient({ url: '', fetch: () => Promise.reject(new Error('It was sent.')) });
      const query = resource<Ticket>('ticket').query({
        aggregations: { n: { type: 'count' } },
        filters: { type: 'operator', data: { attribute: 'priority', operator: '=', value } },
      });
      await expect(api.send(query)).rejects.toThrow('cannot be sent');
    },
  );
});

it("refuses a quantifier's callback that returns nothing", () => {
  expect(() => some('comments', () => undefined as never)).toThrow('returned no filter');
});
