import * as core from '@lib/core';
import type { Aggregate, Expr, Path, Selection } from '@lib/core';
import { repeatsRows } from '../rewrites/unique-keys.js';
import { From } from '../from.js';
import type { Planner } from '../planner.js';
import { holds } from '../rows/conditions.js';
import { isNullWithout } from '../rows/missing-rows.js';
import { columnsOf, Row } from '../rows/row.js';
import { Scope } from '../rows/scope.js';
import { guardedValue, value } from '../rows/values.js';
import { mapOperands } from '../terms.js';
import { isIdempotent } from './merging.js';
import type { Scan } from './scans.js';
import { countOnce, firstOfEachValue, type Stream } from './stream.js';
import { type Grouping, withPlace } from './top.js';

const { and, isPresent, OPAQUE, presenceOf, TRUE } = core;

/** The selected rows, joined to the to-many relations of the keys and of the scan's grain, and then each counted once. */
export function scanRows(
  selection: Selection,
  { keys, top }: Grouping,
  scan: Scan,
  planner: Planner,
): Stream {
  const { from, scope } = joinRows(
    selection,
    core.toManyPaths([...keys, ...scan.grain.map(presenceOf)]),
    planner,
  );
  from.where(
    holds(and([selection.filter, scan.only, scan.complete ? TRUE : hasRows(scan.grain)]), scope),
  );

  const planMeasure = (measure: Aggregate): Aggregate => {
    const skipsNulls = measure.name !== 'custom' && measure.args.length > 0;
    const unchecked = scan.complete
      ? scan.grain.filter((path) => !(skipsNulls && isNullWithout(measure.args[0], path)))
      : [];
    const filter = and([
      hasRows(unchecked),
      measure.filter === scan.only ? TRUE : alongside(selection.filter, measure.filter, scope),
    ]);
    return {
      ...mapOperands(measure, (operand) => value(operand, scope)),
      filter: holds(filter, scope),
    };
  };
  // A key that is joined on can be computed before the scope is tested.
  const planned = keys.map((key, i) => (i === top?.key ? guardedValue : value)(key, scope));
  const stream = {
    from,
    keys: withPlace(planned, top, from, planner),
    measures: scan.measures.map(planMeasure),
  };

  if (scan.distinct) return firstOfEachValue(stream, planner);
  const mindsRepeats = scan.measures.some((measure) => !measure.distinct && !isIdempotent(measure));
  if (!mindsRepeats || !repeatsRows({ keys, top }, scan.grain, planner)) return stream;
  return countOnce(stream, identityOf(selection, scan.grain, scope), planner);
}

function joinRows(
  { table, visible }: Selection,
  paths: readonly Path[],
  planner: Planner,
): { from: From; scope: Scope } {
  const alias = planner.alias();
  const read = columnsOf(alias);
  const permitted = new Row(planner, read).passes(visible);
  const from = new From({ kind: 'table', alias, table }).where(permitted);
  let scope = Scope.of(new Row(planner, read, from, permitted));
  for (const path of paths)
    scope = scope.with(
      path,
      scope.rowAt(path.slice(0, -1)).join('left', path[path.length - 1], from),
    );
  return { from, scope };
}

const hasRows = (grain: readonly Path[]): Expr =>
  and(grain.map((path) => isPresent(presenceOf(path))));

/** Where a measure's filter and the request's cross the same relation, one related row must pass both. */
function alongside(requestFilter: Expr, own: Expr, scope: Scope): Expr {
  const branches = [...scope.branchesOf(own).keys()];
  if (!branches.length || !branches.some((branch) => scope.branchesOf(requestFilter).has(branch)))
    return own;
  return and([
    own,
    ...core.operandsOf('and', requestFilter).filter((part) => scope.branchesOf(part).size),
  ]);
}

function identityOf({ table: root }: Selection, grain: readonly Path[], scope: Scope): Expr[] {
  return [[], ...grain].flatMap((path) => {
    const table = path.at(-1)?.link.to ?? root;
    if (table.key.length) return table.key.map((column) => scope.rowAt(path).read(column, OPAQUE));
    throw new core.QueryError(
      'unsupported',
      `${table.name} has no primary key, so it cannot be grouped by a to-many relation.`,
    );
  });
}
