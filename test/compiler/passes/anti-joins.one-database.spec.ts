import * as core from '@lib/core';
import { beforeAndAfter, count, equals, exampleIn, field, groupBy, scan } from '../plans.js';
import { filter } from '../../../libs/sql/src/logical/nodes.js';
import { antiJoins } from '../../../libs/sql/src/optimize/anti-joins.js';

const without = (condition) => filter(scan(), core.not(condition));
const isEmail = equals(field('service.name'), 'Email');

it('does what its example shows', () => {
  const plan = groupBy(without(isEmail), {}, { count: count() });
  expect(beforeAndAfter(plan, antiJoins.run)).toEqual(exampleIn('anti-joins'));
});

it.each([
  ['a key joins the relation anyway', isEmail, { name: field('service.name') }],
  ['the condition holds without a related row', core.isNull(field('service.name')), {}],
  ['it also reads the root row', core.test('=', field('service.name'), field('state')), {}],
])('does nothing where %s', (_, condition, keys) => {
  const plan = groupBy(without(condition), keys, { count: count() });
  expect(antiJoins.run(plan, {})).toBe(plan);
});
