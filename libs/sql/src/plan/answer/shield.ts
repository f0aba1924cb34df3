import { type AggregationQuery, contains, type Expr, isTrue } from '@lib/core';
import type { Groups } from '../groups/grouper.js';
import { isFallible } from '../rows/values.js';

/** A database moves a condition on keys down to the rows, before their scope. One that can fail must stay on the groups. */
export function shielded(groups: Groups, { keys }: AggregationQuery, condition: Expr): Groups {
  const canFail =
    !isTrue(condition) &&
    [condition, ...keys.map((key) => key.group)].some((expr) => contains(expr, isFallible));
  return canFail
    ? { ...groups, query: groups.query.map((select) => ({ ...select, limit: 'all' })) }
    : groups;
}
