// The evaluator's properties once more, with the copy forced on. Each new set of data reaches the
// copy through the log.
import { startProduct } from '../language/properties/product.js';
import { where } from '../schemas/queries.js';
import { forceForProperties, shareOfCopy } from './forced.js';

const calls = forceForProperties();

await import('../language/properties/answers.spec.js');

it('the copy has answered at least 95% of the aggregations that did not rule it out', () => {
  const aggregations = calls.filter(
    ({ operation, reason }) => operation === 'aggregate' && reason !== 'skipRewrites names it',
  );
  expect(shareOfCopy('generated aggregations', aggregations)).toBeGreaterThanOrEqual(0.95);
});

// DuckDB's `common_subplan` lost rows here, once its statistics were those of a second load.
it('two resources with the same joins keep their own rows', async () => {
  const user = { username: 'a', job_title: 'a', age: 1, password_hash: 'a' };
  const ticket = {
    title: 'a',
    state: 'a',
    is_urgent: false,
    flags: 0,
    created_at: '2025-01-01T00:00:00Z',
  };
  // prettier-ignore
  const tickets = [
    ['2024-11-03', 3, [2, 3, 1]], ['2024-03-31', 1, []], [null, 1, [2]], [null, 2, [1]],
    ['2024-02-29', 3, [2]], ['2024-03-31', 2, [3]], [null, 2, [2]], ['2024-11-03', 2, [1]],
    ['2024-02-29', 3, []], [null, 3, [2, 3]],
  ].map(([due_date, created_by, tags], i) => ({ ...ticket, id: i + 1, due_date, created_by, tags }));
  const data = {
    ...{ team: [], service: [], comment: [], ticket: tickets },
    user: [1, 2, 3].map((id) => ({ ...user, id })),
    tag: [1, 2, 3].map((id) => ({ id, name: `t${id}` })),
  };
  const aggregations = {
    own: { type: 'percent', additional_filter: where('created_by.id', '<=', { field: 'tags.id' }) },
    other: {
      ...{ resource: 'ticket', type: 'percentile', field: 'comments.ticket.cost', percentile: 1 },
      filter: where('comments.ticket.tags.count', 'is_null', true),
    },
  };
  const request = { aggregations, group_by: ['tags.tickets.due_date__trunc__month'] };
  const product = await startProduct();
  try {
    for (let load = 0; load < 3; load++) {
      await product.load({ ...data } as any);
      const { body } = await product.replyTo({ resource: 'ticket', request });
      expect(body.map((row) => row.own_denominator)).toEqual([5, 3, 8, 10]);
      expect(calls.at(-1)?.source).toBe('column-store');
    }
  } finally {
    await product.close();
  }
});
