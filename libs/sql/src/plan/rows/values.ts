import * as core from '@lib/core';
import type { Expr, Related, Some } from '@lib/core';
import type { From } from '../from.js';
import { aggregate, exists, negate, scalar } from '../terms.js';
import { holds } from './conditions.js';
import type { Row } from './row.js';
import { Scope } from './scope.js';

export const isFallible = (expr: Expr): boolean =>
  expr.kind === 'call' && !!core.traitsOf(expr.name).fallible;

/**
 * Plans a value that the database may compute at any time. It chooses its own order for conditions and joins, and an
 * error, such as a failed cast, would tell of a hidden row. So what can fail is computed only on permitted rows.
 */
export function guardedValue(expr: Expr, scope: Scope): Expr {
  if (!isFallible(expr)) return valueWith(guardedValue, expr, scope);
  const rows = new Set([[], ...core.sharedPaths(expr)].map((path) => scope.rowAt(path)));
  const permitted = new Set([...rows].flatMap((row) => core.operandsOf('and', row.permitted)));
  return core.when(core.and([...permitted]), value(expr, scope));
}

/** Plans a value that is computed after the rows are chosen. Its to-many paths must have rows in the scope. */
export const value = (expr: Expr, scope: Scope): Expr => valueWith(value, expr, scope);

function valueWith(planPart: typeof value, expr: Expr, scope: Scope): Expr {
  switch (expr.kind) {
    case 'column':
      return scope.rowAt(expr.path).read(expr.column, expr.type);
    case 'bucket':
      return core.retype(
        core.expandBucket({ ...expr, operand: planPart(expr.operand, scope) }),
        expr.type,
      );
    case 'not':
      return negate(holds(expr.operand, scope.sharingOnly(expr.shared)));
    case 'some':
      return exists(relatedRows(expr, scope).from.select());
    case 'related':
      return core.retype(relatedValue(expr, scope), expr.type);
    default:
      return core.mapChildren(expr, (part) => planPart(part, scope));
  }
}

function relatedRows(
  { from: start, path, where }: Some | Related,
  scope: Scope,
): { from: From; inner: Scope } {
  const first = scope.rowAt(start).open(path[0]);
  const inner = Scope.of(
    path.slice(1).reduce<Row>((row, step) => row.join('inner', step, first.from), first),
  );
  return { inner, from: first.from.where(holds(where, inner)) };
}

function relatedValue(related: Related, scope: Scope): Expr {
  const { from, inner } = relatedRows(related, scope);
  const picked = guardedValue(related.value, inner);
  if (related.pick !== 'first')
    return scalar(from.select([aggregate(related.pick as 'sum', [picked])]));
  const order = related.order.map((sort) => ({ ...sort, by: guardedValue(sort.by, inner) }));
  return scalar(from.select([picked], { order, limit: 1 }));
}
