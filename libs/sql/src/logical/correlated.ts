// The nested queries that read the row where they stand.
import * as core from '@lib/core';
import type { AggregationQuery, Expr, NestedQuery } from '@lib/core';
import { selectedRows } from './answer.js';
import { define, measure } from './columns.js';
import * as plan from './nodes.js';
import type { Rel } from './nodes.js';
import { canFail } from './properties.js';
import type { BuildContext } from './timeline.js';

/**
 * Whether a correlated query asks for the one row at an end of a range, such as the last rate up to
 * an order's day. An index finds that at once, where a join would read the whole range.
 */
export function isAsOf({ query }: NestedQuery): boolean {
  const value = query.results.at(0)?.value;
  if (value?.kind !== 'aggregate' || !['first', 'min', 'max'].includes(value.name)) return false;
  const { filter, stage } = core.sourcesOf(query)[value.source ?? 0];
  const isOfOwnRows = !value.grain.length && !core.toManyPaths([value.filter]).length;
  return !stage && isOfOwnRows && core.contains(filter, isBound);
}

const isBound = (part: Expr): boolean =>
  part.kind === 'call' && ['<', '<=', '>', '>='].includes(part.name) && hasArguments(part);

export const hasArguments = (expr: Expr): boolean =>
  core.contains(expr, ({ kind }) => kind === 'argument');

/** Whether some values of its arguments could make a query fail, as a cast of one could. */
export const mayFailOnArguments = ({ args, query }: NestedQuery): boolean =>
  args.some(canFail) || filtersOf(query).some((filter) => core.contains(filter, failsOnArgument));

const failsOnArgument = (part: Expr): boolean => core.isFallible(part) && hasArguments(part);

const filtersOf = (query: AggregationQuery): Expr[] =>
  core
    .sourcesOf(query)
    .flatMap(({ filter, stage }) => [filter, ...(stage ? filtersOf(stage.query) : [])]);

export function buildAsOf(query: AggregationQuery, context: BuildContext): Rel {
  const picked = query.results[0].value as core.Aggregate;
  const [value] = picked.args;
  const source = core.sourcesOf(query)[picked.source ?? 0];
  const rows = plan.filter(selectedRows(source, context), picked.filter);
  if (picked.name !== 'first') {
    return plan.aggregate(rows, [], [define(measure(picked.name, [value]))]);
  }
  const sorted = plan.sort(rows, withoutNulls(picked.order, source.filter));
  return plan.limit(plan.project(sorted, [define(value)]), 1);
}

/** What is compared with a bound is not null, so its nulls need no place that an index lacks. */
function withoutNulls(order: readonly core.Sort[], filter: Expr): core.Sort[] {
  const bounded = core.operandsOf('and', filter).filter(isBound).flatMap(core.childrenOf);
  const values = bounded.map(core.fingerprint);
  const tests = bounded.map((value) => core.fingerprint(core.isPresent(value)));
  return order
    .filter(({ by }) => !tests.includes(core.fingerprint(by)))
    .map((sort) => ({ ...sort, hasNoNulls: values.includes(core.fingerprint(sort.by)) }));
}
