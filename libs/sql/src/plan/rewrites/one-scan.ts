import type { Aggregate, AggregationQuery, Expr } from '@lib/core';
import { merge, mergesOver } from '../groups/merging.js';
import { type TopValues, withPlace } from '../groups/top.js';
import type { NamedQuery, Query } from '../nodes.js';
import type { Planner } from '../planner.js';

/** Reads the table once, grouped by every key, and makes the ranking, Other and the totals from those groups. */
export class OneScan {
  private constructor(
    private readonly finest: NamedQuery,
    private readonly keys: readonly Expr[],
    private readonly measures: readonly Aggregate[],
    private readonly planner: Planner,
  ) {}

  static of(
    query: AggregationQuery,
    keys: readonly Expr[],
    measures: readonly Aggregate[],
    scan: () => Query,
    planner: Planner,
  ): OneScan | undefined {
    const { top, totals, order } = query;
    const groupsAgain =
      top || totals.length || (keys.length > 1 && order.some(({ alone }) => alone !== undefined));
    const yieldsOther =
      top?.otherLabel === undefined ||
      measures.every((measure) => mergesOver(keys[top.keys[0]], measure));
    if (!groupsAgain || !yieldsOther || !planner.applies('one-scan')) return undefined;
    return new OneScan(planner.name('finest', scan()), keys, measures, planner);
  }

  /** Gives nothing if a measure has to be taken from the rows again, as a median or a distinct count has. */
  regroup(
    keyIndexes: readonly number[],
    measures: readonly Aggregate[],
    top?: TopValues,
  ): Query | undefined {
    const dropped = this.keys.filter((_, index) => !keyIndexes.includes(index));
    if (!measures.every((measure) => dropped.every((key) => mergesOver(key, measure))))
      return undefined;
    const { from, cells } = this.planner.open(this.finest);
    const keys = withPlace(
      keyIndexes.map((index) => cells[index]),
      top,
      from,
      this.planner,
    );
    const parts = measures.map(
      (measure) => cells[this.keys.length + this.measures.indexOf(measure)],
    );
    const mergesNothing = !dropped.length && top?.otherLabel === undefined;
    return mergesNothing ? [from.select([...keys, ...parts])] : merge(from, keys, measures, parts);
  }
}
