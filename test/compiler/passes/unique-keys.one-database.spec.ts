import { beforeAndAfter, count, exampleIn, field, groupBy, scan } from '../plans.js';
import { fanOut } from '../../../libs/sql/src/optimize/fan-out.js';
import { uniqueKeys } from '../../../libs/sql/src/optimize/unique-keys.js';

const by = (path) => fanOut(groupBy(scan(), { tag: field(path) }, { count: count() }));

it('does what its example shows', () => {
  expect(beforeAndAfter(by('tags.id'), uniqueKeys.run)).toEqual(exampleIn('unique-keys'));
});

it('keeps the Dedupe for a name that two tags may share', () => {
  const plan = by('tags.name');
  expect(uniqueKeys.run(plan, {})).toBe(plan);
});
