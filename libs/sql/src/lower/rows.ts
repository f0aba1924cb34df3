// Which row of which alias a path means, at one place in the statement.
import {
  type Column,
  type Expr,
  type Path,
  pathId,
  type Ref,
  sharedPaths,
  startsWith,
} from '@lib/core';
import type { Link, ValueType } from '@lib/core';
import { type From, retype } from '../ast/build.js';
import type { SqlExpr } from '../ast/expr.js';
import { columnFor } from '../logical/columns.js';
import { toManyPrefix } from '../logical/properties.js';
import type { LowerContext } from './context.js';

export type ReadColumn = (column: Column, type: ValueType) => SqlExpr;

/** A table's row in the statement. */
export interface TableRef {
  readonly read: ReadColumn;
  /** Where its to-one relations are joined. An ON clause and the caller's statement take none. */
  readonly from?: From;
  /**
   * Holds unless the database is looking at a row that the user may not see, or has come to this
   * row through one. A database may compute a value before it has tested the row's scope.
   */
  readonly permitted: SqlExpr;
  /** The to-one relations that have been joined to it, so that each is joined once. */
  readonly followed: Map<Link, TableRef>;
}

export function tableRef(read: ReadColumn, from: From | undefined, permitted: SqlExpr): TableRef {
  return { read, from, permitted, followed: new Map() };
}

interface BoundRow {
  readonly path: Path;
  readonly row: TableRef;
}

/** What the paths and the plan's columns stand for. It never changes: a copy extends it. */
export class AliasBindings {
  /** The related values that were planned here, so that the same value is the same node. */
  readonly related = new Map<string, SqlExpr>();

  constructor(
    readonly context: LowerContext,
    private readonly columns: ReadonlyMap<number, SqlExpr> = new Map(),
    private readonly rows: ReadonlyMap<string, BoundRow> = new Map(),
    /** Inside a quantifier or a related value: the bindings of the place where that stands. */
    readonly outer?: AliasBindings,
  ) {}

  get hasRows(): boolean {
    return this.rows.size > 0;
  }

  column(column: Ref): SqlExpr {
    return retype(this.asBound(column), column.type);
  }

  /** The very node that a column was bound to, whichever type it is read under. */
  asBound({ id }: Ref): SqlExpr {
    return columnFor(this.columns, id);
  }

  withColumns(columns: readonly Ref[], values: readonly SqlExpr[]): AliasBindings {
    const all = new Map(this.columns);
    columns.forEach(({ id }, i) => all.set(id, values[i]));
    return new AliasBindings(this.context, all, this.rows, this.outer);
  }

  withRow(path: Path, row: TableRef): AliasBindings {
    const rows = new Map(this.rows).set(pathId(path), { path, row });
    return new AliasBindings(this.context, this.columns, rows, this.outer);
  }

  /** For a subquery, where paths start at another row. */
  inside(root: TableRef): AliasBindings {
    return new AliasBindings(this.context, this.columns, undefined, this).withRow([], root);
  }

  /** Forgets the rows behind to-many relations, except along `paths`. */
  sharingOnly(paths: readonly Path[]): AliasBindings {
    const isShared = (path: Path): boolean =>
      !path.length || paths.some((shared) => startsWith(shared, path));
    const rows = [...this.rows].filter(([, { path }]) => isShared(toManyPrefix(path)));
    return new AliasBindings(this.context, this.columns, new Map(rows), this.outer);
  }

  /** The bound row that is furthest along a path. */
  nearest(path: Path): BoundRow {
    const bound = this.rows.get(pathId(path));
    if (bound) return bound;
    if (path.length) return this.nearest(path.slice(0, -1));
    throw new TypeError('A path is read where the plan has no rows.');
  }

  /** Where a path leaves the rows that are here or can be joined here, if it does. */
  branchOn(path: Path): Path | undefined {
    if (!path.length) return undefined;
    const { path: known, row } = this.nearest(path);
    const leaves = path.findIndex((step, i) => i >= known.length && (step.link.many || !row.from));
    return leaves < 0 ? undefined : path.slice(0, leaves + 1);
  }

  /** The branches of all of an expression's paths, by their ids. Each needs a subquery. */
  branchesOf(expr: Expr): Map<string, Path> {
    const branches = new Map<string, Path>();
    for (const path of sharedPaths(expr)) {
      const branch = this.branchOn(path);
      if (branch) branches.set(pathId(branch), branch);
    }
    return branches;
  }
}
