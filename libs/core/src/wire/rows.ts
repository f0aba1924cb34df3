import type { Expression, NameList } from './expression.js';
import type { FilterTree, WeekStart } from './filter.js';

/**
 * The related rows to show inside each row. Every path starts from the related row.
 *
 * @example { select: 'id,body', order_by: '-created_at', limit: 3 }
 */
export interface Include {
  select?: NameList;
  include?: Record<string, Include>;
  /** Trims the related rows, and never drops the row that they belong to. */
  filters?: FilterTree | string | null;
  order_by?: NameList;
  /** How many related rows each row shows. */
  limit?: number;
  /** How many related rows each row skips first. */
  offset?: number;
}

/**
 * Which rows to answer with: a size, and at most one of `number`, `after` and `before`.
 *
 * @example { size: 20, after: answer.next }
 */
export interface PageRequest {
  /** Default: 100. */
  size?: number;
  /** Counts from 1. */
  number?: number;
  /** The `next` of an earlier answer. */
  after?: string | null;
  /** The `previous` of an earlier answer. */
  before?: string | null;
}

/**
 * Which of a facet's values to show.
 *
 * @example { search: 'prin', limit: 10 }
 */
export interface FacetOptions {
  limit?: number;
  /** Keeps the values that contain this text, or whose label does, whatever case and accents. */
  search?: string;
  /** A path with one value for each of the facet's values, such as a name for a key. */
  label?: string;
}

/**
 * The body of `POST /aggregation/<resource>/rows`.
 *
 * @example { select: 'id,title,service.name', order_by: '-cost', page: { size: 20 }, count: true }
 */
export interface RowsRequest {
  /**
   * Default: every column that the user may list, and the key of each row that it refers to. `*`
   * stands for those.
   */
  select?: NameList;
  include?: Record<string, Include>;
  filters?: FilterTree | string | null;
  /** Words, and phrases in double quotes, to find in the resource's `search` paths. */
  search?: string | null;
  annotations?: Record<string, Expression>;
  /** Nulls come last, and ties go by primary key. */
  order_by?: NameList;
  page?: PageRequest;
  /** Asks for the number of rows on all pages. */
  count?: boolean;
  /** The paths whose values to count, each without the conditions on itself. */
  facets?: NameList | Record<string, FacetOptions>;
  timezone?: string;
  week_start?: WeekStart;
  fiscal_year_start?: number;
}

/**
 * The parameters of `GET /aggregation/<resource>/rows/<key>`.
 *
 * @example { select: '*,service.name', include: { comments: { limit: 3 } } }
 */
export type RowRequest = Pick<RowsRequest, 'select' | 'include' | 'timezone'>;

/**
 * One value of a facet, with the number of rows that have it.
 *
 * @example { value: 'open', count: 12 }
 */
export interface FacetValue<Value = unknown> {
  value: Value;
  count: number;
  /** The value of the facet's `label` path, if it has one. */
  label?: unknown;
}

/**
 * A page of rows.
 *
 * @example { results: [{ id: 158 }], next: 'AbC…', previous: null, count: 21 }
 */
export interface RowsAnswer<Row = Record<string, unknown>> {
  results: Row[];
  /** The cursor for `page.after`, or null on the last page. */
  next: string | null;
  /** The cursor for `page.before`, or null on the first page. */
  previous: string | null;
  /** The rows on all pages, if the request asked for it. */
  count?: number;
  facets?: Record<string, FacetValue[]>;
}

/**
 * A part of a batch that asks for rows.
 *
 * @example { resource: 'ticket', rows: { select: 'id,title' } }
 */
export interface RowsPart {
  resource: string;
  rows: RowsRequest;
}
