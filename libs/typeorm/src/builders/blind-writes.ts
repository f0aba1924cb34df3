// `DELETE /tickets?state=x` has no filter that the route reads, and would delete every row in
// scope. So an update or a delete needs a condition: the client's, or one of the route's own.
import { isTrue, type ListQuery } from '@lib/core';
import { keepsEveryRow } from './internals.js';
import { type FilterableBuilder, isWrite, watch, type Watcher, watchersOf } from './watch.js';

/** Marks a builder that has a client's condition. */
const NARROWED: Watcher = {};

/** As in `where('1 = 1')`, with which builders start that may get conditions later. */
const ALWAYS = /^[\s(]*(true|1|(\d+)\s*=\s*\2)?[\s)]*$/i;

/** `scope` is the SQL that the filter has put among the builder's own conditions, if any. */
export function refuseBlindWrite(
  builder: FilterableBuilder,
  { filter }: ListQuery,
  refusal: (() => Error) | undefined,
  scope?: string,
): void {
  if (!isTrue(filter)) return watch(builder, NARROWED);
  if (!refusal) return;
  watch(builder, {
    beforeSql(current) {
      if (!isWrite(current) || watchersOf(current).includes(NARROWED)) return;
      if (keepsEveryRow(current, (sql) => sql === scope || ALWAYS.test(sql))) throw refusal();
    },
  });
}
