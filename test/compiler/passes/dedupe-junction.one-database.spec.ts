import { beforeAndAfter, count, equals, exampleIn, field, groupBy, scan } from '../plans.js';
import { filter } from '../../../libs/sql/src/logical/nodes.js';
import { dedupeJunction } from '../../../libs/sql/src/optimize/dedupe-junction.js';

const byName = (rows) => groupBy(rows, { name: field('tags.name') }, { count: count() });

it('does what its example shows', () => {
  expect(beforeAndAfter(byName(scan()), dedupeJunction.run)).toEqual(exampleIn('dedupe-junction'));
});

it('leaves out no tag that a condition may ask for', () => {
  const plan = byName(filter(scan(), equals(field('tags.id'), '7')));
  expect(dedupeJunction.run(plan, {})).toBe(plan);
});
