// A rollup's computed fields, as they are found in a question.
import * as core from '@lib/core';
import type { Column, Expr } from '@lib/core';
import { hasExactSum, type RollupField } from './rollup.js';

/**
 * The expression, with a field in the place of each part that is that field's formula. With the
 * field `revenue`, `quantity * price > 100` becomes `revenue > 100`.
 */
export function inFields(expr: Expr, fields: readonly RollupField[]): Expr {
  if (!fields.some(({ formula }) => formula)) return expr;
  const field = fields.find(({ formula }) => formula && isSame(expr, formula.value));
  return field
    ? core.retype(core.column([], field), expr.type)
    : core.mapChildren(expr, (part) => inFields(part, fields));
}

function isSame(expr: Expr, formula: Expr): boolean {
  // An exact amount is the same number under another such type.
  const isAlike = expr.type.kind === formula.type.kind || [expr, formula].every(hasExactSum);
  if (!isAlike || expr.kind !== formula.kind) return false;
  const commutes = expr.kind === 'call' && (expr.name === 'add' || expr.name === 'multiply');
  const spellings = commutes ? [expr, { ...expr, args: expr.args.toReversed() }] : [expr];
  const print = core.fingerprint(formula);
  return spellings.some((each) => core.fingerprint(core.retype(each, formula.type)) === print);
}

/** The columns whose NOT NULL keeps a value from being null. Gives nothing if it may be null. */
export function keptFromNullBy(expr: Expr): Column[] | undefined {
  if (expr.kind === 'literal') return core.isNullLiteral(expr) ? undefined : [];
  if (expr.kind === 'column') {
    const { formula, nullable } = expr.column as RollupField;
    return formula ? keptFromNullBy(formula.value) : nullable ? undefined : [expr.column];
  }
  if (expr.kind !== 'call') return undefined;
  const parts = expr.args.map(keptFromNullBy);
  if (expr.name === 'coalesce') return parts.findLast(Boolean);
  if (expr.name === 'if') parts.shift();
  else if (!['add', 'subtract', 'multiply', 'abs', 'round'].includes(expr.name)) return undefined;
  return parts.every((part) => !!part) ? parts.flat() : undefined;
}
