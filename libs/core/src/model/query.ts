import type { Bindings } from '../params/bindings.js';
import type { Given } from '../params/param.js';
import type { Bucket, Expr, Sort } from './expr.js';
import type { Column, Table } from './schema.js';
import type { ValueType } from './types.js';

/** Which rows of a table a request is about. */
export interface Selection {
  readonly table: Table;
  /** What a row must satisfy to exist for this user. */
  readonly visible: Expr;
  readonly filter: Expr;
  /** Set in a later stage of a request, where `table` describes the rows of an earlier answer. */
  readonly stage?: Stage;
  /** The request's values, if the query comes from the plan cache and so has parameters. */
  readonly bindings?: Bindings;
}

/** An answer whose rows are the root rows of the next stage. */
export interface Stage {
  readonly query: AggregationQuery;
  /** The columns that stand for its keys, and then for its results. */
  readonly columns: readonly Column[];
}

export interface ListQuery extends Selection {
  readonly order: readonly Sort[];
}

export interface Key {
  /** As the request spelled it. */
  readonly name: string;
  /** What the rows are grouped by. */
  readonly group: Expr;
  /** What the answer shows, computed from the group. */
  readonly value: Expr;
  readonly bucket?: Bucket;
  /** Where the enums of several sources meet: the members that this one has. */
  readonly members?: ValueType['members'];
}

/** The rows of one resource, with the request's keys as they are read there. */
export interface Source extends Selection {
  readonly keys: readonly Key[];
}

export interface Result {
  readonly name: string;
  readonly value: Expr;
  /**
   * What a list is when it would be null. Other defaults are part of `value`, since they can be
   * sorted by.
   */
  readonly emptyList?: unknown;
  /** Set on what is taken over rows, as opposed to a derived column. */
  readonly measure?: 'named' | 'inline';
}

export interface Ordering extends Sort {
  /** Computes `by` on the rows grouped by this key alone. */
  readonly alone?: number;
}

export interface Top {
  /** The keys that are ranked as one, such as an id and its label. */
  readonly keys: readonly number[];
  /** Each combination of these keys has a ranking of its own. */
  readonly within: readonly number[];
  /** Over the rows grouped by `within` and `keys` alone, as is `eligible`. */
  readonly ranking: readonly Sort[];
  readonly eligible: Expr;
  readonly offset: number;
  readonly limit: number;
  /** Set when the remaining values become one. */
  readonly otherLabel?: string;
}

export interface Fill {
  readonly key: number;
  /** Bucket indexes. */
  readonly from?: Expr;
  readonly to?: Expr;
}

/** Bucket numbers, both ends included. */
export interface BucketRange {
  readonly first: bigint;
  readonly last: bigint;
}

/** Which buckets a row counts in. With neither `end` nor `length`, it is all from `start` on. */
export interface Placement {
  /** Whose rows it places, as an aggregate's `source` says. */
  readonly source?: number;
  readonly start: Bucket;
  /** The first bucket that it no longer counts in. It is null in a row that has not ended. */
  readonly end?: Bucket;
  readonly length?: number;
}

/** A request's own calendar. Its buckets are the first key, `time`. */
export interface TimelineQuery {
  readonly range: Given<BucketRange>;
  readonly placements: readonly Placement[];
}

/** The `size` groups that come after the first `offset`. */
export interface PageOfGroups {
  readonly size: number;
  readonly offset: Given<number>;
}

/** An aggregation request with every name, value and scope resolved. */
export interface AggregationQuery extends Source {
  /** The further resources that its measures are taken over. */
  readonly others: readonly Source[];
  readonly results: readonly Result[];
  readonly having: Expr;
  /** If it is empty, the rows of a top N come in the order of their ranks. */
  readonly order: readonly Ordering[];
  /** The keys ascending, which settles ties. */
  readonly keyOrder: readonly Sort[];
  readonly top?: Top;
  readonly fill?: Fill;
  readonly timeline?: TimelineQuery;
  /** For each level of totals, the keys that it keeps. */
  readonly totals: readonly (readonly number[])[];
  readonly drillDown: boolean;
  readonly page?: PageOfGroups;
  readonly zone: string;
}

export const sourcesOf = (query: AggregationQuery): Source[] => [query, ...query.others];
