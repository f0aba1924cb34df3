import { and, type Expr, type Selection, type Table } from '@lib/core';
import { simplify } from '../rewrites/simplify.js';
import type { Planner } from '../planner.js';
import { scalar } from '../terms.js';
import { holds } from './conditions.js';
import { columnsOf, Row } from './row.js';
import { Scope } from './scope.js';
import { value } from './values.js';

/** A row of the caller's own statement. */
export interface OuterRow {
  readonly table: Table;
  /** Its quoted alias, or its table's quoted path. */
  readonly qualifier: string;
  /** Set in an UPDATE or a DELETE. */
  readonly written?: boolean;
}

export function planSelection(
  { visible, filter }: Selection,
  { qualifier }: OuterRow,
  planner: Planner,
): Expr {
  const read = columnsOf(qualifier);
  const permitted = new Row(planner, read).passes(visible);
  return and([
    permitted,
    holds(simplify(filter, planner), Scope.of(new Row(planner, read, undefined, permitted))),
  ]);
}

/** The caller's statement takes no joins, so a value from related rows brings them along in a subquery. */
export function planValue(given: Expr, { qualifier }: OuterRow, planner: Planner): Expr {
  const [expr, read] = [simplify(given, planner), columnsOf(qualifier)];
  const scope = Scope.of(new Row(planner, read));
  if (!scope.branchesOf(expr).size) return value(expr, scope);
  const from = planner.oneRow();
  return scalar(from.select([value(expr, Scope.of(new Row(planner, read, from)))]));
}
