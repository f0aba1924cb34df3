// An Aggregate as the passes read it, and the one move that several of them make: computing its
// groups from finer groups rather than from the rows.
import * as core from '@lib/core';
import type { Aggregate as Measure, Expr, Ref } from '@lib/core';
import { columnsOf, valuesIn } from './columns.js';
import { isMergeable, merged, mergesOver } from './merging.js';
import * as plan from './nodes.js';
import type { Aggregate, Match, Rel, TopN } from './nodes.js';

export interface Grouping {
  readonly node: Aggregate;
  readonly top?: TopN;
  /** The rows that are grouped, below the TopN if there is one. */
  readonly rows: Rel;
  /** The values of a row that decide its group: the keys, and what the TopN looks up. */
  readonly values: readonly Expr[];
  /** Those of `values` whose groups stay apart. The others can meet in Other. */
  readonly keptApart: readonly Expr[];
  readonly measures: readonly Measure[];
}

export function groupingOf(node: Aggregate): Grouping {
  const measures = valuesIn(node.measures);
  const keys = valuesIn(node.keys);
  if (node.input.kind !== 'top-n') {
    return { node, measures, rows: node.input, values: keys, keptApart: keys };
  }
  const top = node.input;
  const own = keys.filter((key) => !isFromRanking(key, top));
  const values = core.distinctExprs([...own, ...top.on.map(([value]) => value)]);
  return { node, top, measures, values, rows: top.input, keptApart: top.keepsOther ? own : values };
}

const isFromRanking = (key: Expr, top?: TopN): boolean =>
  key.kind === 'ref' && !!top && columnsOf(top.other).some(({ id }) => id === key.id);

/** Those of a finer grouping's values that this one does not keep apart. */
export function mergedAway({ keptApart }: Grouping, finer: readonly Expr[]): Expr[] {
  const kept = new Set(keptApart.map(core.fingerprint));
  return finer.filter((value) => !kept.has(core.fingerprint(value)));
}

/** Whether the measures can be merged from groups even finer than the grouping's values. */
export function canMerge(grouping: Grouping): boolean {
  const inOther = mergedAway(grouping, grouping.values);
  return grouping.measures.every(
    (each) => isMergeable(each) && inOther.every((value) => mergesOver(value, each)),
  );
}

/** Finer groups, and where in them a grouping's values and measures are. */
export interface FinerGroups {
  readonly rel: Rel;
  valueFor(value: Expr): Expr;
  partOf(measure: Measure): Ref;
  /** Set if each of them is one whole group already, so that there is nothing to merge. */
  readonly isSame?: boolean;
}

/** The grouping's own columns, computed from finer groups. */
export function regroup({ node, top }: Grouping, finer: FinerGroups): Rel {
  const on = top?.on.map(([value, column]): Match => [finer.valueFor(value), column]) ?? [];
  const input = top ? { ...top, input: finer.rel, on } : finer.rel;
  const keys = node.keys.map(({ column, value }) => ({
    column,
    value: isFromRanking(value, top) ? value : finer.valueFor(value),
  }));
  const parts = node.measures.map(({ column, value }) => ({ column, value: finer.partOf(value) }));
  if (finer.isSame) return plan.project(input, [...keys, ...parts]);
  const measures = node.measures.map(({ column, value }, i) => ({
    column,
    value: merged(value, parts[i].value),
  }));
  return plan.aggregate(input, keys, measures);
}
