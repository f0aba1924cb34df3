import * as core from '@lib/core';
import {
  beforeAndAfter,
  count,
  exampleIn,
  field,
  groupBy,
  relation,
  scan,
  service,
} from '../../../../test/support/plans.js';
import { relatedOnce } from './related-once.js';

const ofService = [...relation('service'), { link: service.links.tickets[0] }];
const counted = (path: core.Path, where: core.Expr = core.TRUE): core.Related => ({
  kind: 'related',
  type: core.INTEGER,
  size: 1,
  pick: 'count',
  from: [],
  path,
  where,
  value: field('id'),
  order: [],
});

it('does what its example shows', () => {
  const plan = groupBy(scan(), { n: counted(ofService) }, { count: count() });
  expect(beforeAndAfter(plan, relatedOnce.run)).toEqual(exampleIn('related-once'));
});

const isDearer = core.test('>', field('cost'), core.outer(field('cost')));

it.each([
  ["the related rows are the row's own", { n: counted(relation('comments')) }],
  ['they are compared with the row', { n: counted(ofService, isDearer) }],
  ['another key repeats the rows', { n: counted(ofService), tag: field('tags.name') }],
])('does nothing where %s', (_, keys) => {
  const plan = groupBy(scan(), keys, { count: count() });
  expect(relatedOnce.run(plan, {})).toBe(plan);
});
