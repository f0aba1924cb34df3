import { beforeAndAfter, count, exampleIn, field, groupBy, scan, ticket } from '../plans.js';
import { shards } from '../../../libs/sql/src/optimize/shards.js';

const byState = (table) => groupBy(scan(table), { state: field('state') }, { count: count() });

it('does what its example shows', () => {
  const plan = byState({ ...ticket, shardKey: ticket.columns.tenant_id });
  expect(beforeAndAfter(plan, shards.run)).toEqual(exampleIn('shards'));
});

it('leaves a table on one server alone', () => {
  const plan = byState(ticket);
  expect(shards.run(plan, {})).toBe(plan);
});
