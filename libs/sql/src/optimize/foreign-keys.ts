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
// scope nor a soft delete can hide it. Under a collation that ignores case, the foreign key `NORTH`
// leads to the key `north`, so there it stands in only where it is compared with a value.
import * as core from '@lib/core';
import type { ColumnRef, Expr, Some } from '@lib/core';
import { expressionPass } from './expressions.js';

export const foreignKeys = expressionPass('foreign-keys', (expr) =>
  expr.kind === 'some' ? withoutLastHop(expr) : fromForeignKey(expr),
);

const TESTS: readonly core.PrimitiveName[] = ['=', 'in', 'is_null'];

function fromForeignKey(expr: Expr): Expr | undefined {
  if (expr.kind === 'column') return isLooseText(expr) ? undefined : foreignKeyOf(expr);
  if (expr.kind !== 'call' || !TESTS.includes(expr.name)) return undefined;
  const [key, ...values] = expr.args;
  const isWithValues = values.every(({ kind }) => kind === 'literal');
  const own = key.kind === 'column' && isWithValues && foreignKeyOf(key);
  return own ? { ...expr, args: [own, ...values] } : undefined;
}

/** A uuid is shown in small letters, however it is stored. */
const isLooseText = ({ column }: ColumnRef): boolean =>
  column.type.kind === 'text' && !!column.equalsLoosely;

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
    fromForeignKey(part) ?? (part.kind === 'column' ? part : core.mapChildren(part, shorten));
  const exists = core.isPresent(core.presenceOf(last));
  const where = shorten(core.and([exists, core.rebase(node.where, last)]));
  const stillNeedsHop = core.sharedPaths(where).some((path) => path.length);
  return stillNeedsHop ? undefined : { ...node, path: node.path.slice(0, -1), where };
}
