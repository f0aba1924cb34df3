import { beforeAndAfter, count, exampleIn, field, groupBy, of, scan } from '../plans.js';
import { print } from '../../../libs/sql/src/logical/print.js';
import { fanOut } from '../../../libs/sql/src/optimize/fan-out.js';

it('does what its example shows', () => {
  const measures = { cost: of('sum', field('cost')), time: of('sum', field('comments.minutes')) };
  const plan = groupBy(scan(), { tag: field('tags.name') }, measures);
  expect(beforeAndAfter(plan, fanOut)).toEqual(exampleIn('fan-out'));
});

it('leaves a grouping without to-many relations alone', () => {
  const plan = groupBy(scan(), { name: field('service.name') }, { count: count() });
  expect(fanOut(plan)).toBe(plan);
});

it('lets a maximum see a row twice', () => {
  const plan = groupBy(scan(), { tag: field('tags.name') }, { most: of('max', field('cost')) });
  expect(print(fanOut(plan))).toContain('Expand');
  expect(print(fanOut(plan))).not.toContain('Dedupe');
});
