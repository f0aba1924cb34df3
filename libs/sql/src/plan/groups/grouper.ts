import {
  type Aggregate,
  type AggregationQuery,
  collect,
  distinctExprs,
  type Expr,
  fingerprint,
  once,
} from '@lib/core';
import { groupEarly } from '../rewrites/early-groups.js';
import { OneScan } from '../rewrites/one-scan.js';
import { simplify } from '../rewrites/simplify.js';
import { withoutTwins } from '../rewrites/twins.js';
import type { Query } from '../nodes.js';
import type { Planner } from '../planner.js';
import { groupRows } from './group-rows.js';
import type { TopValues } from './top.js';

/** The rows of a request grouped by some of its keys. The columns are those keys, then the measures. */
export interface Groups {
  readonly query: Query;
  readonly keyIndexes: readonly number[];
  /** Set if its key's column holds places instead of values. */
  readonly top?: TopValues;
  readonly measures: readonly Aggregate[];
}

export const measuresIn = (exprs: readonly Expr[]): Aggregate[] =>
  distinctExprs(collect(exprs, 'aggregate'));

/** Plans each grouping that a request needs: for its rows, for its top N, for its totals. */
export class Grouper {
  private readonly query: AggregationQuery;
  private readonly keys: readonly Expr[];
  private readonly simplified = new Map<string, Aggregate>();
  private readonly oneScan?: OneScan;

  constructor(
    query: AggregationQuery,
    private readonly planner: Planner,
  ) {
    this.query = { ...query, filter: simplify(query.filter, planner) };

    const measures = measuresIn(query.results.map((result) => result.value)).map(this.simplify);
    this.keys = withoutTwins(
      query.keys.map((key) => simplify(key.group, planner)),
      this.query.filter,
      measures,
      planner,
    );
    this.oneScan = OneScan.of(
      query,
      this.keys,
      measures,
      () => this.scan(this.keys, measures),
      planner,
    );
  }

  /** `wanted` are the expressions that will be computed on the groups. */
  group(keyIndexes: readonly number[], wanted: readonly Expr[], top?: TopValues): Groups {
    const measures = measuresIn(wanted);
    const simplified = measures.map(this.simplify);
    const keys = keyIndexes.map((index) => this.keys[index]);
    const query =
      this.oneScan?.regroup(keyIndexes, simplified, top) ?? this.scan(keys, simplified, top);
    return { query, keyIndexes, measures, top };
  }

  private scan(keys: readonly Expr[], measures: readonly Aggregate[], top?: TopValues): Query {
    const { query, planner } = this;
    return (
      groupEarly(query, { keys, top }, measures, planner) ??
      groupRows(query, { keys, top }, measures, planner)
    );
  }

  private readonly simplify = (measure: Aggregate): Aggregate =>
    once(this.simplified, fingerprint(measure), () => simplify(measure, this.planner) as Aggregate);
}
