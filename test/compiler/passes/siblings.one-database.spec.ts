import * as core from '@lib/core';
import { beforeAndAfter, equals, exampleIn, field, relation, scan, service } from '../plans.js';
import { filter } from '../../../libs/sql/src/logical/nodes.js';
import { siblings } from '../../../libs/sql/src/optimize/siblings.js';

const isEmail = (scope?) => equals(field('service.name', scope), 'Email');
const hasOpenSibling = (scope?) =>
  core.some(
    [...relation('service', scope), { link: service.links.tickets[0] }],
    equals(field('state'), 'open'),
  );

it('does what its example shows', () => {
  const plan = filter(scan(), core.and([isEmail(), hasOpenSibling()]));
  expect(beforeAndAfter(plan, siblings.run)).toEqual(exampleIn('siblings'));
});

it.each([
  ['nothing else needs the parent', [hasOpenSibling()]],
  ['the other condition also holds without a parent', [core.not(isEmail()), hasOpenSibling()]],
  ['a scope can hide the parent', [isEmail(core.FALSE), hasOpenSibling(core.FALSE)]],
])('does nothing where %s', (_, conditions) => {
  const plan = filter(scan(), core.and(conditions));
  expect(siblings.run(plan, {})).toBe(plan);
});
