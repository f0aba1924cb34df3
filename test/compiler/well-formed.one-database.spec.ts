import { jest } from '@jest/globals';
import * as core from '@lib/core';
import { define, keep, newColumn, unionAll } from '../../libs/sql/src/logical/columns.js';
import { filter, join, limit, lookup, project } from '../../libs/sql/src/logical/nodes.js';
import { Optimizer } from '../../libs/sql/src/optimize/index.js';
import { siblings } from '../../libs/sql/src/optimize/siblings.js';
import { count, equals, field, groupBy, scan } from './plans.js';

const groups = groupBy(scan(), { state: field('state') }, { n: count() });
const [state, n] = [groups.keys[0].column, groups.measures[0].column];
const onlyCounts = project(groups, [keep(n)]);

afterEach(() => void jest.restoreAllMocks());

it.each([
  [
    'filter reads the column stray, which its input does not give',
    filter(groups, equals(newColumn(core.TEXT, 'stray'), 'open')),
  ],
  [
    'project reads the column state, which its input does not give',
    project(onlyCounts, [keep(state)]),
  ],
  [
    'lookup reads the column state, which its input does not give',
    lookup(scan(), onlyCounts, [[field('state'), state]]),
  ],
  ['the column n is defined twice', project(groups, [{ column: n, value: core.int(1) }])],
  ['the column state is defined twice', join('inner', groups, { ...groups }, core.TRUE)],
  [
    'project reads a path, but its input has no rows of a table',
    project(limit(scan(), 5), [define(field('cost'))]),
  ],
  [
    'a branch of a union has another number of columns',
    unionAll([[state, n], [n]].map((values) => ({ input: groups, values }))),
  ],
])('stops a plan where %s', (fault, plan) => {
  expect(() => new Optimizer({}).optimize(plan)).toThrow(`After build, ${fault}:`);
});

it.each([
  ['drops a column', onlyCounts],
  ['swaps two columns', project(groups, [n, state].map(keep))],
])('names the pass that %s', (_, wrong) => {
  jest.spyOn(siblings, 'run').mockReturnValue(wrong);
  expect(() => new Optimizer({}).optimize(groups)).toThrow(
    'After siblings, the plan gives other columns than before',
  );
});
