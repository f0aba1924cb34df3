import { type Expr, type Path, pathId, sharedPaths, startsWith } from '@lib/core';
import type { Row } from './row.js';

/** The part of a path that ends in its last to-many hop. */
export const toManyPrefix = (path: Path): Path =>
  path.slice(0, path.findLastIndex((step) => step.link.many) + 1);

/** Which row each path means at one place in the statement. To-one paths are joined as they are asked for. */
export class Scope {
  private constructor(private readonly bound: ReadonlyMap<string, { path: Path; row: Row }>) {}

  static of(root: Row): Scope {
    return new Scope(new Map([['', { path: [], row: root }]]));
  }

  with(path: Path, row: Row): Scope {
    return new Scope(new Map(this.bound).set(pathId(path), { path, row }));
  }

  /** Forgets the rows behind to-many relations, except along `paths`. */
  sharingOnly(paths: readonly Path[]): Scope {
    const isShared = (path: Path): boolean =>
      !path.length || paths.some((shared) => startsWith(shared, path));
    return new Scope(
      new Map([...this.bound].filter(([, { path }]) => isShared(toManyPrefix(path)))),
    );
  }

  rowAt(path: Path): Row {
    return (
      this.bound.get(pathId(path))?.row ??
      this.rowAt(path.slice(0, -1)).follow(path[path.length - 1])
    );
  }

  /** The paths at which an expression leaves the rows that are here or can be joined here. Each needs a subquery. */
  branchesOf(expr: Expr): Map<string, Path> {
    const branches = new Map<string, Path>();
    for (const path of sharedPaths(expr)) {
      const branch = this.branchOn(path);
      if (branch) branches.set(pathId(branch), branch);
    }
    return branches;
  }

  private branchOn(path: Path): Path | undefined {
    let known = path.length;
    while (known && !this.bound.has(pathId(path.slice(0, known)))) known--;
    if (known === path.length) return undefined;
    const takesJoins = !!this.rowAt(path.slice(0, known)).from;
    const leaves = path.findIndex((step, i) => i >= known && (step.link.many || !takesJoins));
    return leaves < 0 ? undefined : path.slice(0, leaves + 1);
  }
}
