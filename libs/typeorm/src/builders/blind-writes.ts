// `DELETE /tickets?state=x` has no filter that the route reads, and would delete every row in
// scope. So an update or a delete needs a condition: the client's, or one of the route's own.
import { isTrue, type ListQuery } from '@lib/core';
import { type FilterableBuilder, watch, type Watcher, watchersOf } from './watch.js';

export const WRITES = ['update', 'delete', 'soft-delete', 'restore'];

/** Marks a builder that has a client's condition. */
const NARROWED: Watcher = {};

/** How TypeORM keeps a WHERE: as SQL, as clauses, as clauses in brackets, or as a comparison. */
type Condition = string | readonly Clause[] | { operator: string; condition?: Condition };

interface Clause {
  readonly type: string;
  readonly condition: Condition;
}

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
      const { queryType, wheres } = current.expressionMap;
      if (!WRITES.includes(queryType) || !keepsEveryRow(wheres, scope)) return;
      if (!watchersOf(current).includes(NARROWED)) throw refusal();
    },
  });
}

export function keepsEveryRow(condition: Condition, scope?: string): boolean {
  if (typeof condition === 'string') return condition === scope || ALWAYS.test(condition);
  if ('operator' in condition) {
    return condition.operator === 'brackets' && keepsEveryRow(condition.condition ?? [], scope);
  }
  // AND binds more tightly, so each OR starts an alternative.
  const alternatives: Condition[][] = [[]];
  condition.forEach((clause, index) => {
    if (index > 0 && clause.type === 'or') alternatives.push([]);
    alternatives[alternatives.length - 1].push(clause.condition);
  });
  return alternatives.some((parts) => parts.every((part) => keepsEveryRow(part, scope)));
}
