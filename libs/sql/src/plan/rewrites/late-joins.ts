import * as core from '@lib/core';
import type { Aggregate, Column, Expr, Path, Step } from '@lib/core';
import { mergesOver } from '../groups/merging.js';
import type { Planner } from '../planner.js';
import { Row } from '../rows/row.js';
import { Scope, toManyPrefix } from '../rows/scope.js';
import { isFallible, value } from '../rows/values.js';
import type { SplitKey } from './split-key.js';
import { tellsApart } from './unique-keys.js';

/** A foreign key to a larger table than this leaves so many groups that joining first is faster. */
const LARGEST_TABLE = 50_000;

const foreignKey = (holder: Path, column: Column): Expr =>
  core.retype(core.column(holder, column), core.OPAQUE);
const isPlain = (key: Expr): boolean =>
  !core.contains(
    key,
    (node) => isFallible(node) || ['not', 'some', 'related', 'fragment'].includes(node.kind),
  );

/** Groups by the foreign keys that a key follows from, so that only the groups are joined to their names. */
export function lateJoins(
  measures: readonly Aggregate[],
  planner: Planner,
): (key: Expr) => SplitKey | undefined {
  const rows = new Map<string, Row>();
  const isWorthIt = (step?: Step): boolean =>
    !!step?.link.owned && (planner.target.rowsIn?.(step.link.to) ?? 0) <= LARGEST_TABLE;

  return (key) => {
    const hops = core
      .sharedPaths(key)
      .map((path) => ({ holder: toManyPrefix(path), step: path[toManyPrefix(path).length] }));
    if (!hops.length || !hops.every(({ step }) => isWorthIt(step)) || !isPlain(key))
      return undefined;
    const mergesNothing = core.toManyPaths([key]).every((path) => tellsApart(key, path));
    if (
      !(mergesNothing || measures.every((measure) => mergesOver(key, measure))) ||
      !planner.applies('late-joins')
    )
      return undefined;
    return {
      inputs: hops.flatMap(({ holder, step }) =>
        step.link.on.map(([column]) => foreignKey(holder, column)),
      ),
      finish(cellOf, from) {
        const rowAt = (path: Path): Row =>
          core.once(
            rows,
            core.pathId(path),
            () => new Row(planner, (column) => cellOf(foreignKey(path, column)), from),
          );
        return value(
          key,
          hops.reduce(
            (scope, { holder }) => scope.with(holder, rowAt(holder)),
            Scope.of(rowAt([])),
          ),
        );
      },
    };
  };
}
