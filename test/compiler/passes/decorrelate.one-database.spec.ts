import * as core from '@lib/core';
import type { Aggregate, Expr } from '@lib/core';
import { filter } from '../../../libs/sql/src/logical/nodes.js';
import { decorrelate } from '../../../libs/sql/src/optimize/decorrelate.js';
import { beforeAndAfter, exampleIn, field, of, scan, ticket } from '../plans.js';

const step = (plan) => decorrelate(plan, core.DEFAULT_LIMITS);

/** The tickets that cost more than a measure of those whose field compares so with their own. */
function above(value: Aggregate, name: string, relation: '=' | '<=') {
  const argument: Expr = { kind: 'argument', type: field(name).type, size: 1, index: 0 };
  const query = {
    ...{ table: ticket, visible: core.TRUE, filter: core.test(relation, field(name), argument) },
    ...{ results: [{ name: 'value', value }], having: core.TRUE, drillDown: false, zone: 'UTC' },
    ...{ keys: [], others: [], order: [], keyOrder: [], totals: [] },
  };
  const args = [field(name)];
  const nested: Expr = { kind: 'query', type: value.type, size: 1, id: 0, query, args };
  return filter(scan(), core.test('>', field('cost'), nested));
}

it('does what its example shows', () => {
  const plan = above(of('min', field('cost')), 'tenant_id', '=');
  expect(beforeAndAfter(plan, step)).toEqual(exampleIn('decorrelate'));
});

it('leaves an extreme up to a bound to an index, and joins a sum', () => {
  const extreme = above(of('max', field('cost')), 'created_at', '<=');
  expect(step(extreme)).toBe(extreme);
  const sum = above(of('sum', field('cost')), 'created_at', '<=');
  expect(beforeAndAfter(sum, step)[1]).toContain('Lookup');
});
