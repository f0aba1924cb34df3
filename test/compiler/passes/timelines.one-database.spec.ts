import * as core from '@lib/core';
import { beforeAndAfter, count, exampleIn, field, groupBy, of, scan } from '../plans.js';
import { truncate } from '../../../libs/core/src/functions/truncation.js';
import { newColumn } from '../../../libs/sql/src/logical/columns.js';
import { SINGLE_ROW, type Spread } from '../../../libs/sql/src/logical/nodes.js';
import { runningSums } from '../../../libs/sql/src/optimize/running-sums.js';
import { spreadGroups } from '../../../libs/sql/src/optimize/spread-groups.js';

const calendar = { zone: 'UTC', weekStart: 'monday' } as const;
const start = truncate(field('created_at'), 'day', calendar, '');

function overWindow(measure: core.Aggregate) {
  const spread: Spread = {
    kind: 'spread',
    input: scan(),
    other: SINGLE_ROW,
    placement: { start, length: 28 },
    range: { first: 0n, last: 99n },
    column: newColumn(core.INTEGER, 'bucket'),
    mostGroups: 100,
  };
  return groupBy(spread, { time: spread.column }, { [measure.name]: measure });
}

/** The examples leave out the longer expressions, so only their nodes are compared. */
const nodesIn = (plans: string[]) => plans.map((plan) => plan.match(/^ *\w+/gm));

it.each([
  ['running-sums', runningSums, count()],
  ['spread-groups', spreadGroups, of('max', field('cost'))],
])('%s does what its example shows', (name, pass, measure) => {
  expect(nodesIn(beforeAndAfter(overWindow(measure), pass.run))).toEqual(nodesIn(exampleIn(name)));
});

it.each([
  ['a maximum', of('max', field('cost'))],
  ['a sum of floats', of('sum', core.retype(field('cost'), core.FLOAT))],
  ['a sum of distinct values', { ...of('sum', field('cost')), distinct: true }],
])('takes no running sum for %s', (_, measure) => {
  const plan = overWindow(measure);
  expect(runningSums.run(plan, {})).toBe(plan);
});

it('repeats no groups for a distinct count, which does not merge', () => {
  const plan = overWindow({ ...of('count', field('state')), distinct: true });
  expect(spreadGroups.run(plan, {})).toBe(plan);
});
