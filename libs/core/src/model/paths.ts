import type { Aggregate, Expr, Leaf, Operation, Outer, Path, Related, Some } from './expr.js';
import { childrenOf, mapChildren } from './walk.js';

export function commonPrefix(path: Path, other: Path): Path {
  const differs = path.findIndex((step, i) => step.link !== other[i]?.link);
  return differs < 0 ? path : path.slice(0, differs);
}

export const startsWith = (path: Path, prefix: Path): boolean =>
  prefix.every((step, i) => step.link === path[i]?.link);

type WithoutPaths = Exclude<Leaf | Operation, { path: Path }> | Outer | Aggregate;

/** The paths whose rows an expression shares with its surroundings. */
export function sharedPaths(expr: Expr, into: Path[] = []): Path[] {
  if (expr.kind === 'column') into.push(expr.path);
  else if (expr.kind === 'some' || expr.kind === 'related') into.push(expr.from);
  else if (expr.kind === 'not') into.push(...expr.shared);
  else for (const child of childrenOf(expr satisfies WithoutPaths)) sharedPaths(child, into);
  return into;
}

/** Every shared path that ends in a to-many hop, once, and after its own prefixes. */
export function toManyPaths(exprs: readonly Expr[]): Path[] {
  const found: Path[] = [];
  for (const expr of exprs) {
    for (const path of sharedPaths(expr)) {
      for (let length = 1; length <= path.length; length++) {
        const isKnown = (known: Path): boolean =>
          known.length === length && startsWith(path, known);
        if (path[length - 1].link.many && !found.some(isKnown)) found.push(path.slice(0, length));
      }
    }
  }
  return found;
}

/**
 * Maps the values inside a subquery that are about the row where it stands. Those are the operands
 * of one `outer` in its own filter, of two `outer`s in a subquery of that filter, and so on.
 */
function mapOuterValues(subquery: Some | Related, map: (value: Expr) => Expr): Expr {
  const visit = (expr: Expr, depth: number): Expr => {
    if (expr.kind === 'outer') {
      return { ...expr, operand: depth > 1 ? visit(expr.operand, depth - 1) : map(expr.operand) };
    }
    if (expr.kind !== 'some' && expr.kind !== 'related') {
      return mapChildren(expr, (child) => visit(child, depth));
    }
    return { ...expr, where: visit(expr.where, depth + 1) };
  };
  return visit(subquery, 0);
}

/** Turns an expression about a related row into one about the row that `prefix` starts from. */
export function rebase(expr: Expr, prefix: Path): Expr {
  if (!prefix.length) return expr;
  if (expr.kind === 'column') return { ...expr, path: [...prefix, ...expr.path] };
  if (expr.kind === 'some' || expr.kind === 'related')
    return mapOuterValues({ ...expr, from: [...prefix, ...expr.from] }, (value) =>
      rebase(value, prefix),
    );
  const moved = mapChildren(expr, (child) => rebase(child, prefix));
  if (moved.kind !== 'not') return moved;
  return { ...moved, shared: [prefix, ...moved.shared.map((path) => [...prefix, ...path])] };
}

/** Makes the negations and quantifiers in a measure's filter mean its rows along `grain`. */
export function pinTo(grain: readonly Path[], given: Expr): Expr {
  if (!grain.length) return given;
  const isSubquery = given.kind === 'some' || given.kind === 'related';
  const expr = isSubquery ? mapOuterValues(given, (value) => pinTo(grain, value)) : given;
  if (expr.kind === 'some') {
    const whole = [...expr.from, ...expr.path];
    // The last relation stays the quantifier's own: it is what the quantifier ranges over.
    const shareable = whole.slice(0, whole.at(-2)?.link.to.junction ? -2 : -1);
    const shared = Math.max(
      expr.from.length,
      ...grain.map((own) => commonPrefix(shareable, own).length),
    );
    return { ...expr, from: whole.slice(0, shared), path: whole.slice(shared) };
  }
  const pinned = mapChildren(expr, (child) => pinTo(grain, child));
  return pinned.kind === 'not' ? { ...pinned, shared: [...pinned.shared, ...grain] } : pinned;
}
