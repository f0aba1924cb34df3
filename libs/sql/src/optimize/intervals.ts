// What the two passes for timelines share: both begin by grouping the rows that have the same
// interval of buckets, so that the rest of the work is on groups.
import * as core from '@lib/core';
import type { Aggregate as Measure, Expr, Ref } from '@lib/core';
import { columnsIn, define } from '../logical/columns.js';
import { groupingOf } from '../logical/grouping.js';
import * as plan from '../logical/nodes.js';
import type { Aggregate, Definition, Rel, Spread, TopN } from '../logical/nodes.js';
import { type Interval, intervalOf } from '../logical/placement.js';

/** An Aggregate over a Spread, with a TopN between them or not. */
export interface SpreadGrouping {
  readonly node: Aggregate;
  readonly top?: TopN;
  readonly spread: Spread;
  /** The keys other than the bucket. */
  readonly series: readonly Definition[];
  /** The key that holds the bucket. */
  readonly time: Ref;
}

export function spreadGroupingOf(node: Rel): SpreadGrouping | undefined {
  if (node.kind !== 'aggregate') return undefined;
  const { top, rows: spread } = groupingOf(node);
  if (spread.kind !== 'spread') return undefined;
  const time = node.keys.find(({ value }) => value === spread.column);
  return (
    time && {
      node,
      top,
      spread,
      time: time.column,
      series: node.keys.filter((key) => key !== time),
    }
  );
}

/** Groups that each have a series and an interval. */
export interface Intervals extends Interval {
  readonly rel: Rel;
  readonly series: readonly Ref[];
  /** Puts the intervals in the order of `from`. */
  readonly start: Expr;
}

export function byInterval(
  { top, spread, series }: SpreadGrouping,
  moreKeys: readonly Definition[],
  measures: readonly Definition<Measure>[],
): Intervals {
  const keys = series.map(({ column, value }) => define(value, column.name));
  const start = define(core.numberOf(spread.placement.start), 'start');
  const end = spread.placement.end && define(core.numberOf(spread.placement.end), 'end');
  const rows = top ? { ...top, input: spread.input } : spread.input;
  return {
    rel: plan.aggregate(rows, [...keys, ...moreKeys, start, ...(end ? [end] : [])], measures),
    series: columnsIn(keys),
    start: start.column,
    ...intervalOf(spread, start.column, end?.column),
  };
}
