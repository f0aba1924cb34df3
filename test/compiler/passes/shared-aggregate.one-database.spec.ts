import * as core from '@lib/core';
import { beforeAndAfter, count, exampleIn, field, groupBy, of, scan } from '../plans.js';
import { columnsOf, unionAll } from '../../../libs/sql/src/logical/columns.js';
import { sharedAggregate } from '../../../libs/sql/src/optimize/shared-aggregate.js';

function withTotal(key, measure) {
  const rows = scan();
  const groups = groupBy(rows, { state: key }, { count: measure });
  const total = groupBy(rows, {}, { count: measure });
  return unionAll([
    { input: groups, values: columnsOf(groups) },
    { input: total, values: [core.NULL, ...columnsOf(total)] },
  ]);
}

it('does what its example shows', () => {
  const plan = withTotal(field('state'), count());
  expect(beforeAndAfter(plan, sharedAggregate.run)).toEqual(exampleIn('shared-aggregate'));
});

it.each([
  ['a median', field('state'), of('percentile_cont', field('cost'))],
  ['a count by a to-many key', field('tags.name'), count()],
])('reads the rows again for the total of %s', (_, key, measure) => {
  const plan = withTotal(key, measure);
  expect(sharedAggregate.run(plan, {})).toBe(plan);
});

it('takes the maximum of a total from groups by a to-many key', () => {
  const plan = withTotal(field('tags.name'), of('max', field('cost')));
  expect(sharedAggregate.run(plan, {})).not.toBe(plan);
});
