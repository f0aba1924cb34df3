import {
  and,
  type ColumnRef,
  contains,
  type Expr,
  isPresent,
  mapChildren,
  presenceOf,
  rebase,
  sharedPaths,
  type Some,
} from '@lib/core';

/** Reads a related row's key from the foreign key, which saves the join, where that row is sure to exist. */
export function fromForeignKey(node: Expr): Expr | undefined {
  if (node.kind === 'column') return foreignKeyOf(node);
  return node.kind === 'some' ? withoutLastHop(node) : undefined;
}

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
  if (node.path.length < 2 || contains(node.where, (part) => part.kind === 'not')) return undefined;
  const last = node.path.slice(-1);
  const shorten = (part: Expr): Expr =>
    part.kind === 'column' ? (foreignKeyOf(part) ?? part) : mapChildren(part, shorten);
  const where = shorten(and([isPresent(presenceOf(last)), rebase(node.where, last)]));
  return sharedPaths(where).some((path) => path.length)
    ? undefined
    : { ...node, path: node.path.slice(0, -1), where };
}
