// Reads a related row's key from the foreign key, which saves the join.
//
//   Filter service.id = 3
//     Scan ticket
//
// becomes
//
//   Filter service_id = 3
//     Scan ticket
//
// That is right only if the related row is sure to exist: a constraint says so, and neither a
// scope nor a soft delete can hide it.
import * as core from '@lib/core';
import type { ColumnRef, Expr, Some } from '@lib/core';
import { expressionPass } from './expressions.js';

export const foreignKeys = expressionPass('foreign-keys', (expr) => {
  if (expr.kind === 'column') return foreignKeyOf(expr);
  return expr.kind === 'some' ? withoutLastHop(expr) : undefined;
});

function foreignKeyOf(value: ColumnRef): Expr | undefined {
  const step = value.path.at(-1);
  if (!step?.link.owned || !step.link.enforced || step.visible) return undefined;
  // A composite foreign key that is partly null leads nowhere, though its other parts have values.
  if (step.link.on.length > 1 || step.link.on[0][1] !== value.column) return undefined;
  const own = { ...value, path: value.path.slice(0, -1), column: step.link.on[0][0] };
  return foreignKeyOf(own) ?? own;
}

/** "Has a tag with this id" can be answered from the junction alone. */
function withoutLastHop(node: Some): Expr | undefined {
  const dependsOnItsRow = (part: Expr): boolean => part.kind === 'not' || part.kind === 'outer';
  if (node.path.length < 2 || core.contains(node.where, dependsOnItsRow)) return undefined;

  const last = node.path.slice(-1);
  const shorten = (part: Expr): Expr =>
    part.kind === 'column' ? (foreignKeyOf(part) ?? part) : core.mapChildren(part, shorten);
  const exists = core.isPresent(core.presenceOf(last));
  const where = shorten(core.and([exists, core.rebase(node.where, last)]));
  const stillNeedsHop = core.sharedPaths(where).some((path) => path.length);
  return stillNeedsHop ? undefined : { ...node, path: node.path.slice(0, -1), where };
}
