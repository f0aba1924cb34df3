import * as core from '@lib/core';
import { beforeAndAfter, exampleIn, field, scan } from '../plans.js';
import { filter } from '../../../libs/sql/src/logical/nodes.js';
import { dateRanges } from '../../../libs/sql/src/optimize/date-ranges.js';

const part = (name, zone) => {
  const date = core.call('local_date', core.DATE, field('created_at'), core.text(zone));
  return core.call(name, core.INTEGER, date);
};
const micros = (instant: string) => core.literal(core.INSTANT, `${Date.parse(instant)}000`);

it('does what its example shows', () => {
  const plan = filter(scan(), core.test('=', part('year', 'UTC'), core.int(2024)));
  expect(beforeAndAfter(plan, dateRanges.run)).toEqual(exampleIn('date-ranges'));
});

it("ends a year at midnight in the request's zone", () => {
  const range = dateRanges.rewrite(core.test('<=', part('year', 'Asia/Tokyo'), core.int(2024)));
  const expected = core.test('<', field('created_at'), micros('2024-12-31T15:00:00Z'));
  expect(core.fingerprint(range)).toBe(core.fingerprint(expected));
});

it('leaves a month alone, which comes again each year', () => {
  const condition = core.test('=', part('month', 'UTC'), core.int(3));
  expect(dateRanges.rewrite(condition)).toBe(condition);
});
