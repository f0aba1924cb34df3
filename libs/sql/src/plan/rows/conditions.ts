import {
  and,
  type Expr,
  isNotTrue,
  operandsOf,
  or,
  type Path,
  pathId,
  toManyPaths,
} from '@lib/core';
import { exists, negate } from '../terms.js';
import { needsRow } from './missing-rows.js';
import type { Scope } from './scope.js';
import { guardedValue } from './values.js';

/** Whether any joined row passes a condition. The relations that the scope has no rows for are reached by EXISTS. */
export function holds(condition: Expr, scope: Scope): Expr {
  const branches = [...scope.branchesOf(condition).values()];
  if (!branches.length) return guardedValue(condition, scope);

  for (const [name, combine] of [['and', and] as const, ['or', or] as const]) {
    const parts = independentParts(operandsOf(name, condition), scope);
    if (parts.length > 1) return combine(parts.map((part) => holds(combine(part), scope)));
  }
  const needed = branches.find((branch) => needsRow(condition, branch));
  if (needed) return onSomeRow(condition, needed, scope);
  const alternatives = operandsOf('or', condition);
  if (alternatives.length > 1)
    return or(alternatives.map((alternative) => holds(alternative, scope)));
  if (asksForAbsence(condition, branches[0])) return negate(holds(isNotTrue(condition), scope));
  return onSomeRowOrNone(condition, branches[0], scope);
}

/** Gathers the conditions that speak of the same related rows. */
function independentParts(conditions: readonly Expr[], scope: Scope): Expr[][] {
  if (conditions.length < 2) return [];
  let parts: { branches: Set<string>; conditions: Expr[] }[] = [];
  for (const condition of conditions) {
    const own = [...scope.branchesOf(condition).keys()];
    const linked = parts.filter(({ branches }) => own.some((branch) => branches.has(branch)));
    parts = parts.filter((part) => !linked.includes(part));
    parts.push({
      branches: new Set([...linked.flatMap((part) => [...part.branches]), ...own]),
      conditions: [...linked.flatMap((part) => part.conditions), condition],
    });
  }
  return parts.map((part) => part.conditions);
}

function onSomeRow(condition: Expr, branch: Path, scope: Scope): Expr {
  const row = scope.rowAt(branch.slice(0, -1)).open(branch[branch.length - 1]);
  return exists(row.from.where(holds(condition, scope.with(branch, row))).select());
}

/** Without related rows the condition is tried on nulls, as after a LEFT JOIN. */
function onSomeRowOrNone(condition: Expr, branch: Path, scope: Scope): Expr {
  const parent = scope.rowAt(branch.slice(0, -1));
  const from = parent.planner.oneRow();
  const row = parent.join('left', branch[branch.length - 1], from);
  return exists(from.where(holds(condition, scope.with(branch, row))).select());
}

/** Whether "some row has a null here" is the same as "no row has a value here". */
function asksForAbsence(condition: Expr, branch: Path): boolean {
  if (condition.kind !== 'call' || condition.name !== 'is_null') return false;
  const [subject] = condition.args;
  if (subject.kind !== 'column') return false;
  return (
    !toManyPaths([subject]).length ||
    (pathId(subject.path) === pathId(branch) && !subject.column.nullable)
  );
}
