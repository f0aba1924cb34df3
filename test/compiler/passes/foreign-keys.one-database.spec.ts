import * as core from '@lib/core';
import { beforeAndAfter, exampleIn, field, relation, scan } from '../plans.js';
import { filter } from '../../../libs/sql/src/logical/nodes.js';
import { print } from '../../../libs/sql/src/logical/print.js';
import { foreignKeys } from '../../../libs/sql/src/optimize/foreign-keys.js';

const isThree = (value) => core.test('=', value, core.int(3));

it('does what its example shows', () => {
  const plan = filter(scan(), isThree(field('service.id')));
  expect(beforeAndAfter(plan, foreignKeys.run)).toEqual(exampleIn('foreign-keys'));
});

it('keeps the join to a row that a scope can hide', () => {
  const plan = filter(scan(), isThree(field('service.id', core.FALSE)));
  expect(foreignKeys.run(plan, {})).toBe(plan);
});

it('asks the junction alone for a tag with some id', () => {
  const id = { ...field('tags.id'), path: [] };
  const plan = filter(scan(), core.some(relation('tags'), isThree(id)));
  expect(print(foreignKeys.run(plan, {}))).toMatch(
    /^Filter some\(ticket_tags where .* tag_id = 3\)/,
  );
});
