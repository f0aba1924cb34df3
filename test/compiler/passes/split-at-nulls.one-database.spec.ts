import * as core from '@lib/core';
import { define } from '../../../libs/sql/src/logical/columns.js';
import { filter, limit, project, sort } from '../../../libs/sql/src/logical/nodes.js';
import { print } from '../../../libs/sql/src/logical/print.js';
import { splitAtNulls } from '../../../libs/sql/src/optimize/split-at-nulls.js';
import { beforeAndAfter, exampleIn, field, scan } from '../plans.js';

const service = field('service_id');
const isPast = core.test('>', service, core.int(7));

function page(by: core.Expr, where: core.Expr = core.TRUE, offset = 0) {
  const sorted = sort(filter(scan(), where), [{ by, descending: false }]);
  return limit(project(sorted, [define(field('id'), 'id')]), 20, offset);
}

it('does what its example shows', () => {
  const plan = page(service, core.or([isPast, core.isNull(service)]));
  expect(beforeAndAfter(plan, splitAtNulls.run)).toEqual(exampleIn('split-at-nulls'));
});

it('reads only the half that the condition leaves', () => {
  const plan = print(splitAtNulls.run(page(service, isPast), {}));
  expect(plan).toContain('Filter is_not_true(is_null(service_id)) and service_id > 7');
  expect(plan).not.toContain('UnionAll');
});

it.each([
  ['the column has no index', page(field('cost'))],
  ['the column is a related one', page(field('service.name'))],
  ['the page has an offset', page(service, core.TRUE, 40)],
])('does nothing where %s', (_, plan) => {
  expect(splitAtNulls.run(plan, {})).toBe(plan);
});
