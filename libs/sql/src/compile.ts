import {
  type AggregationQuery,
  type Column,
  type Expr,
  isTrue,
  type Selection,
  type Sort,
} from '@lib/core';
import { planAggregation } from './plan/aggregation.js';
import { Planner, type Target } from './plan/planner.js';
import { type OuterRow, planSelection, planValue } from './plan/rows/outer-row.js';
import { writePlan } from './render/select.js';
import { type SortTerm, Writer } from './render/writer.js';
import type { Sql } from './sql.js';

/**
 * One SELECT, whose rows `present` reads. `roots` is the caller's own SELECT of the root rows' keys, pasted as it is.
 * `rewrites` names those that changed the plan.
 */
export function compileAggregation(
  query: AggregationQuery,
  target: Target,
  roots?: string,
): { sql: Sql; rewrites: string[] } {
  const [planner, writer] = [new Planner(target), new Writer(target)];
  const plan = planAggregation(query, roots, planner);
  return { sql: writer.withValues(writePlan(plan, writer)), rewrites: [...planner.rewrites] };
}

const writerFor = ({ table, written }: OuterRow, target: Target): Writer =>
  new Writer(target, written ? table : undefined);

const finish = (text: string, writer: Writer): Sql => writer.withValues(writer.complete(text));

/** Whether a row exists for the user and passes the filter. Gives nothing if every row does. */
export function compileSelection(
  selection: Selection,
  row: OuterRow,
  target: Target,
): Sql | undefined {
  const condition = planSelection(selection, row, new Planner(target));
  const writer = writerFor(row, target);
  return isTrue(condition) ? undefined : finish(`(${writer.write(condition)})`, writer);
}

/** A value for the row, in the form that a column stores. */
export function compileAssignment(value: Expr, into: Column, row: OuterRow, target: Target): Sql {
  const writer = writerFor(row, target);
  return finish(
    target.dialect.store(writer.write(planValue(value, row, new Planner(target))), into, writer),
    writer,
  );
}

/** ORDER BY terms that put nulls last. A column that has none is sorted plainly, so that its index can do it. */
export function compileOrder(
  order: readonly Sort[],
  row: OuterRow,
  target: Target,
): (Omit<SortTerm, 'by'> & { by: Sql })[] {
  const [planner, writer] = [new Planner(target), writerFor(row, target)];
  const planned = order.map((sort) => ({ ...sort, by: planValue(sort.by, row, planner) }));
  // Where NULLS LAST is missing, null is the least value.
  const isPlain = ({ by, descending }: Sort): boolean =>
    writer.stored(by)?.column.nullable === false || (descending && !target.dialect.hasNullsLast);
  const terms = writer.sortTerms(planned, isPlain);
  return terms.map((term) => ({ ...term, by: finish(term.by, writer) }));
}
