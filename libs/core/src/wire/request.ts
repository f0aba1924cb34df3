import type { BucketUnit, Expression, NameList } from './expression.js';
import type { FilterTree, WeekStart } from './filter.js';
import type { PageRequest, RowsPart } from './rows.js';

/**
 * How far a measure's times are moved forward, in whole units of the local calendar.
 *
 * @example
 * const lastYear: Shift = { years: 1 };
 */
export interface Shift {
  years?: number;
  months?: number;
  weeks?: number;
  days?: number;
}

/**
 * A measure or a derived column. Which settings apply depends on its `type`, which may also be the
 * name of one of the resource's own measures.
 *
 * @example { type: 'percentile', field: 'cost', percentile: 0.9 }
 */
export interface AggregationSpec {
  type: string;
  field?: string;
  fields?: NameList;
  filter?: FilterTree;
  default?: unknown;
  distinct?: boolean;
  percentile?: number | readonly number[];
  continuous?: boolean;
  additional_filter?: FilterTree | string;
  sample?: boolean;
  y?: string;
  x?: string;
  ordering?: NameList;
  delimiter?: string;
  condition?: FilterTree;
  index_by_group?: string;
  expression?: Expression;
  of?: string;
  within?: NameList;
  /** Makes `share` and `rank` compare with the groups that `limit` cuts, too. */
  over?: 'all';
  periods?: number;
  /** On a timeline: the date or instant that places a row. Default: the timeline's `at`. */
  at?: string;
  /** On a timeline: how many buckets, ending with its own, each bucket is measured on. */
  window?: number | 'all';
  /** On a timeline: counts a row in each bucket that ends between these two paths' values. */
  active?: readonly [start: string, end: string];
  /** On a timeline: moves its times forward, so that a bucket shows an earlier period. */
  shift?: Shift;
  /** Measures this resource's rows. `type` and the other settings are then that resource's. */
  resource?: string;
  /** With `resource`: maps the request's paths, or their beginnings, to that resource's. */
  paths?: Record<string, string>;
  /** The settings of the application's own aggregations. */
  [setting: string]: unknown;
}

/**
 * Keeps the best values of a key.
 *
 * @example { limit: 3, by_group: ['created_by', 'created_by.username'], within: 'service' }
 */
export interface TopN {
  limit?: number;
  offset?: number;
  /** The key to rank, or several that are ranked as one. Default: the first that can be. */
  by_group?: NameList;
  /** Ranks separately among the rows that share these keys. */
  within?: NameList;
  by_aggregation?: string;
  show_other?: boolean;
  other_label?: string;
}

/**
 * A calendar on which each measure places its rows. It adds the key `time` to the answer.
 *
 * @example { unit: 'month', from: '2024-01-01', to: { func: 'now' }, at: 'created_at' }
 */
export interface Timeline {
  unit: BucketUnit;
  /** A value in the first bucket. */
  from: unknown;
  /** A value in the last bucket. */
  to: unknown;
  /** The date or instant that places a row, for the measures that do not name their own. */
  at?: string;
}

/**
 * The body of `POST /aggregation/<resource>`.
 *
 * @example { aggregations: { n: { type: 'count' } }, group_by: 'state', order_by: '-n' }
 */
export interface AggregationRequest {
  /** The results by name, or a list of the resource's named measures. */
  aggregations: Record<string, AggregationSpec> | readonly string[];
  group_by?: NameList;
  order_by?: NameList;
  filters?: FilterTree | string | null;
  /** Words, and phrases in double quotes, to find in the resource's `search` paths. */
  search?: string | null;
  having?: FilterTree;
  annotations?: Record<string, Expression>;
  truncate_rules?: Record<string, BucketUnit>;
  limit?: number | TopN;
  timezone?: string;
  week_start?: WeekStart;
  /** The month, from 1 to 12, in which `fiscal_year` and its first `fiscal_quarter` begin. */
  fiscal_year_start?: number;
  timeline?: Timeline;
  fill?: boolean | { from?: unknown; to?: unknown };
  /** A grand total, a subtotal for each prefix of the keys, or a level for each list of keys. */
  totals?: boolean | 'rollup' | readonly (readonly string[])[];
  /** Answers with one page of the groups, and their count. */
  page?: Pick<PageRequest, 'size' | 'number'>;
  /** A further request about this answer's rows, whose keys and results are its fields. */
  then?: AggregationRequest;
  /** Adds `_filter` and `_filters` to the rows, and `_other` to those of Other. */
  drill_down?: boolean;
}

/**
 * The body of `POST /aggregation`.
 *
 * @example
 * { requests: { all: { resource: 'ticket', aggregations: { n: { type: 'count' } } } } }
 */
export interface BatchRequest {
  requests: Record<string, (AggregationRequest & { resource: string }) | RowsPart>;
}
