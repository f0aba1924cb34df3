// Requests whose plain SQL Citus 13.2 answers wrongly, or refuses.
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import { comments, COUNT, countOf, idsOf, rowOf, tickets, where } from '../support/kit.js';
import { assumeLayout } from './forced.js';

assumeLayout();
let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk?.close());

const ask = async (path: string, request: object) =>
  (await helpdesk.post(`/aggregation/${path}`, request)).body;

it('the comments of deleted tickets are one group, not one on each shard', async () => {
  const aggregations = { ...COUNT.aggregations, p50: { type: 'median', field: 'minutes' } };
  const ticket = helpdeskData.ticket.map((row) => ({ ...row, deleted_at: row.created_at }));
  const { post, close } = await startHelpdesk({ data: { ...helpdeskData, ticket } });
  const { body } = await post('/aggregation/comment', {
    aggregations,
    group_by: 'ticket.id',
  }).finally(close);
  expect(body).toMatchObject([{ 'ticket.id': null, n: comments.length }]);
});

it('gathered rows arrive where the planner finds that a WHERE always holds', async () => {
  const all = { query: { ...COUNT, resource: 'ticket' } };
  const then = {
    annotations: {
      one: { call: 'abs', args: [1] },
      rest: { call: 'subtract', args: [all, { field: 'n' }] },
    },
    aggregations: { total: { type: 'sum', field: 'rest' } },
    filters: where('one', '>', 0),
  };
  const states = new Set(tickets.map(({ state }) => state));
  expect(await ask('ticket', { ...COUNT, group_by: 'state', then })).toEqual({
    total: (states.size - 1) * tickets.length,
  });
});

it.each([
  ['<', 3_000_000_000, () => true],
  ['=', -3_000_000_000, () => false],
  ['in', [1, 3_000_000_000], ({ id }) => id === 1],
  ['>', 7.5, ({ id }) => id > 7],
])('the distribution column %s %j', async (operator, value, passes) => {
  expect(await ask('ticket', { ...COUNT, filters: where('id', operator, value) })).toEqual({
    n: countOf(passes),
  });
});

it('an outer join that the planner drops, beside a condition without a column', async () => {
  const [{ ticket: id }] = comments;
  const either = {
    type: 'or',
    data: [where('comments.ticket.id', '=', id), where('priority', '=', 1)],
  };
  const filters = { type: 'and', data: [where('service.name', '*', 'e'), either] };
  const isNamed = ({ service }) => /e/i.test(rowOf('service', service)?.name ?? '');
  const n = countOf((each) => isNamed(each) && (each.id === id || each.priority === 1));
  expect(await ask('ticket', { ...COUNT, filters })).toEqual({ n });
});

it.each(['sum', 'median', 'distinct', 'stddev', 'array_agg'])(
  "a measure's filter keeps a cast from failing in %s",
  async (type) => {
    const [first, second] = tickets;
    const ticket = helpdeskData.ticket.map((row) =>
      row === first || row === second ? { ...row, title: '7' } : row,
    );
    const { post, close } = await startHelpdesk({ data: { ...helpdeskData, ticket } });
    const annotations = { x: { call: 'cast', args: [{ field: 'title' }, 'integer'] } };
    const filter = where('title', '=', '7');
    const orRelated = { type: 'or', data: [filter, where('comments.minutes', '<', -1)] };
    const replies = await Promise.all(
      [filter, orRelated].map((each) =>
        post('/aggregation/ticket', {
          annotations,
          aggregations: { x: { type, field: 'x', filter: each } },
        }),
      ),
    ).finally(close);
    const x = { sum: 14, median: 7, distinct: 1, stddev: 0, array_agg: [7, 7] }[type];
    expect(replies.map(({ body }) => body)).toEqual([{ x }, { x }]);
  },
);

it("a page's related value that has a subquery for each related row", async () => {
  const annotations = {
    peers: { from: 'comments', aggregate: 'sum', field: 'ticket.comments__count' },
  };
  const { results } = await ask('ticket/rows', {
    annotations,
    select: ['id', 'peers'],
    page: { size: 5 },
  });
  const squared = (id: number) =>
    comments.filter(({ ticket }) => ticket === id).length ** 2 || null;
  expect(results).toEqual(
    idsOf(tickets)
      .slice(0, 5)
      .map((id) => ({ id, peers: squared(id) })),
  );
});
