import * as core from '@lib/core';
import { columnsIn, unionAll } from '../../../libs/sql/src/logical/columns.js';
import { filter } from '../../../libs/sql/src/logical/nodes.js';
import { sharedFacets } from '../../../libs/sql/src/optimize/shared-facets.js';
import { beforeAndAfter, count, equals, exampleIn, field, groupBy, scan } from '../plans.js';

function facet(name: string, where: core.Expr = core.TRUE, isWholeFacet = true) {
  const groups = groupBy(filter(scan(), where), { [name]: field(name) }, { n: count() });
  return { input: { ...groups, isWholeFacet }, values: columnsIn(groups.measures) };
}

it('does what its example shows', () => {
  const plan = unionAll([facet('state'), facet('tenant_id', equals(field('state'), 'open'))]);
  expect(beforeAndAfter(plan, sharedFacets.run)).toEqual(exampleIn('shared-facets'));
});

const canFail = core.test('>', core.call('to_integer', core.INTEGER, field('state')), core.int(1));

it.each([
  ['is searched or cut', facet('tenant_id', core.TRUE, false)],
  ['is of amounts', facet('cost')],
  ['is of a unique column', facet('id')],
  ['repeats the rows', facet('tags.name')],
  ['has a condition that can fail', facet('tenant_id', canFail)],
  ['has a condition on related rows', facet('tenant_id', equals(field('tags.name'), 'bug'))],
])('does nothing where the other facet %s', (_, other) => {
  const plan = unionAll([facet('state'), other]);
  expect(sharedFacets.run(plan, {})).toBe(plan);
});
