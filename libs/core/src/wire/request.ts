import type { Expression, NameList, TimeUnit } from './expression.js';
import type { FilterTree, WeekStart } from './filter.js';

/** A measure or a derived column. Which settings apply depends on its `type`. */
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
  periods?: number;
  /** The settings of the application's own aggregations. */
  [setting: string]: unknown;
}

export interface TopN {
  limit?: number;
  offset?: number;
  by_group?: string;
  by_aggregation?: string;
  show_other?: boolean;
  other_label?: string;
}

export interface AggregationRequest {
  aggregations: Record<string, AggregationSpec>;
  group_by?: NameList;
  order_by?: NameList;
  filters?: FilterTree | string | null;
  having?: FilterTree;
  annotations?: Record<string, Expression>;
  truncate_rules?: Record<string, TimeUnit>;
  limit?: number | TopN;
  timezone?: string;
  week_start?: WeekStart;
  fill?: boolean | { from?: unknown; to?: unknown };
  totals?: boolean | 'rollup';
  /** Adds `_filter` to every row, and `_other` to the rows of Other. */
  drill_down?: boolean;
}

/** The body of `POST /aggregation`. */
export interface BatchRequest {
  requests: Record<string, AggregationRequest & { resource: string }>;
}
