// Paths end at a node such as a Limit or an Aggregate. To go on above it, a plan carries the
// table's columns past that node as they are stored, and binds them to paths again.
import * as core from '@lib/core';
import type { Column, Expr, Path, Ref } from '@lib/core';
import { define } from './columns.js';
import type { Bind, Definition, Rel } from './nodes.js';

/** A column without the conversion that its type would get. */
export const asStored = (column: Column, path: Path = []): Expr =>
  core.retype(core.column(path, column), core.OPAQUE);

export const carry = (columns: readonly Column[], path: Path = []): Definition[] =>
  columns.map((column) => define(asStored(column, path), column.name));

/** Makes paths start from the columns that were carried. */
export function bind(input: Rel, columns: readonly Column[], values: readonly Ref[]): Bind {
  const fields = columns.map((column, i) => ({ path: [], column, value: values[i] }));
  return { kind: 'bind', input, fields, stored: true, visible: core.TRUE };
}

/** The columns of a row that some values read, or that their relations join on. */
export function columnsReadBy(values: readonly Expr[]): Column[] {
  const columns = new Set<Column>();
  const follow = ([{ link }]: Path): void => {
    for (const [from] of link.on) columns.add(from);
    if (link.list) visit(link.list, 0);
  };
  // `depth` counts the subqueries around a part. Only `outer` leads back from one to the row.
  const visit = (expr: Expr, depth: number): void => {
    if (expr.kind === 'outer') return visit(expr.operand, depth - 1);
    if (expr.kind === 'column' && !depth) {
      if (expr.path.length) follow(expr.path);
      else columns.add(expr.column);
    }
    if (expr.kind === 'some' || expr.kind === 'related') {
      if (!depth) follow([...expr.from, ...expr.path]);
      const picked = expr.kind === 'related' ? [expr.value, ...expr.order.map(({ by }) => by)] : [];
      for (const part of [expr.where, ...picked]) visit(part, depth + 1);
    }
    for (const child of core.childrenOf(expr)) visit(child, depth);
  };
  for (const value of values) visit(value, 0);
  return [...columns];
}
