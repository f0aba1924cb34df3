import { beforeAndAfter, count, equals, exampleIn, field, groupBy, of, scan } from '../plans.js';
import { filter } from '../../../libs/sql/src/logical/nodes.js';
import { eagerAggregation } from '../../../libs/sql/src/optimize/eager-aggregation.js';

const name = field('service.name');

it('does what its example shows', () => {
  const plan = groupBy(scan(), { name }, { count: count() });
  expect(beforeAndAfter(plan, eagerAggregation.run)).toEqual(exampleIn('eager-aggregation'));
});

it.each([
  [
    'the filter joins the relation anyway',
    filter(scan(), equals(name, 'Email')),
    name,
    count(),
    20,
  ],
  ['the related table is large', scan(), name, count(), 1e6],
  ['the measure does not merge', scan(), name, of('percentile_cont', field('cost')), 20],
  ['two tags of one ticket may share a name', scan(), field('tags.name'), count(), 20],
])('does nothing where %s', (_, rows, key, measure, relatedRows) => {
  const plan = groupBy(rows, { key }, { measure });
  expect(eagerAggregation.run(plan, { rowsIn: () => relatedRows })).toBe(plan);
});

it.each([
  [200, true],
  [300, false],
  [undefined, false],
])('multiplies the sizes of two related tables of %s rows', (relatedRows, isApplied) => {
  const plan = groupBy(
    scan(),
    { name, tag: field('tags.name') },
    { most: of('max', field('cost')) },
  );
  expect(eagerAggregation.run(plan, { rowsIn: () => relatedRows }) !== plan).toBe(isApplied);
});
