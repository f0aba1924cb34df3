import * as core from '@lib/core';
import {
  beforeAndAfter,
  count,
  equals,
  exampleIn,
  field,
  groupBy,
  of,
  relation,
  scan,
  service,
} from '../plans.js';
import { filter } from '../../../libs/sql/src/logical/nodes.js';
import { relatedOnce } from '../../../libs/sql/src/optimize/related-once.js';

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

const isOpen = equals(field('state'), 'open');

it.each([
  ['a filter narrows the rows', filter(scan(), isOpen), ofService],
  ['only the rows have a scope', { ...scan(), visible: isOpen }, ofService],
  ['only the related rows have one', scan(), [ofService[0], { ...ofService[1], visible: isOpen }]],
])('keeps the subquery where %s', (_, rows, path) => {
  const plan = groupBy(rows, { n: counted(path) }, { count: count() });
  expect(beforeAndAfter(plan, relatedOnce.run)[1]).toContain('count(id of service.ticket');
});

it('looks up a value that is measured', () => {
  const plan = groupBy(scan(), {}, { most: of('max', counted(ofService)) });
  expect(beforeAndAfter(plan, relatedOnce.run)[1]).toMatch(/max\(related#\d+\)\s+Lookup/);
});

it('leaves a key with the rows where a negation in it reads them', () => {
  const plan = groupBy(scan(), { n: core.when(core.not(isOpen), counted(ofService)) }, {});
  expect(beforeAndAfter(plan, relatedOnce.run)[1]).toMatch(/Lookup .*\s+Scan ticket/);
});
