import * as core from '@lib/core';
import { defineWindow } from '../../../libs/sql/src/logical/columns.js';
import { filter, type TopN, window } from '../../../libs/sql/src/logical/nodes.js';
import { rankedGroups } from '../../../libs/sql/src/optimize/ranked-groups.js';
import { beforeAndAfter, count, exampleIn, field, groupBy, of, scan } from '../plans.js';

function topStates(changes: Partial<TopN> = {}, moreKeys = {}) {
  const rows = scan();
  const ranking = groupBy(rows, { state: field('state') }, { count: count() });
  const [state, by] = [ranking.keys[0].column, ranking.measures[0].column];
  const place = defineWindow({ name: 'row_number', order: [{ by, descending: true }] }, 'place');
  const top: TopN = {
    kind: 'top-n',
    input: rows,
    other: filter(window(ranking, [place]), core.test('<=', place.column, core.int(3))),
    on: [[field('state'), state]],
    place: place.column,
    offset: 0,
    keepsOther: false,
    ...changes,
  };
  return groupBy(top, { state, ...moreKeys }, { cost: of('sum', field('cost')) });
}

it('does what its example shows', () => {
  expect(beforeAndAfter(topStates(), rankedGroups.run)).toEqual(exampleIn('ranked-groups'));
});

it.each([
  ['the rest is gathered in Other', topStates({ keepsOther: true })],
  ['another key splits the ranked groups', topStates({}, { tenant: field('tenant_id') })],
  ['other rows were ranked', topStates({ input: scan() })],
])('does nothing where %s', (_, plan) => {
  expect(rankedGroups.run(plan, {})).toBe(plan);
});
