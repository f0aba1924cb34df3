// A value's scale and its collation are in no type of ours. They follow from where it comes from.
import { once, type TypeKind } from '@lib/core';
import type { SqlExpr } from '../../ast/expr.js';

/** The values that one is picked from or computed from, also across subqueries. */
export function operandsOf(expr: SqlExpr): readonly SqlExpr[] {
  switch (expr.kind) {
    case 'table-column':
    case 'output-column':
      return expr.sources ?? [];
    case 'subquery':
      return expr.operand ? [] : expr.statement.select.columns.slice(0, 1);
    case 'window':
      return expr.operand && expr.name !== 'count' ? [expr.operand] : [];
    case 'aggregate':
      return expr.name === 'count' ? [] : expr.args.slice(0, 1);
    case 'call':
      // Neither a condition nor a case that is only compared has a part in the result.
      if (expr.name === 'if') return expr.args.slice(1);
      return expr.name === 'switch' ? expr.args.filter((_, i) => i && i % 2 === 0) : expr.args;
    default:
      return [];
  }
}

/** Makes a rule that is worked out once for each node, since a tree shares many of them. */
export function traced<T>(
  rule: (expr: SqlExpr, of: (operand: SqlExpr) => T) => T,
): (expr: SqlExpr) => T {
  const known = new WeakMap<SqlExpr, T>();
  const of = (expr: SqlExpr): T => once(known, expr, () => rule(expr, of));
  return of;
}

/** The copy holds no column in a stored form, so an `opaque` one is of its column's own kind. */
export function kindOf(expr: SqlExpr): TypeKind {
  if (expr.type.kind !== 'opaque') return expr.type.kind;
  if (expr.kind === 'table-column') return expr.column.type.kind;
  const [operand] = operandsOf(expr);
  return operand ? kindOf(operand) : 'opaque';
}
