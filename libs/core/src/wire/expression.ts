import type { FilterTree } from './filter.js';
import type { AggregationRequest, Shift } from './request.js';

/** Names, as a list or one comma-separated string. */
export type NameList = string | readonly string[];

/**
 * A unit of the calendar or of the clock.
 *
 * @example
 * const unit: TimeUnit = 'month';
 */
export type TimeUnit =
  | 'millennium'
  | 'century'
  | 'decade'
  | 'year'
  | 'quarter'
  | 'month'
  | 'week'
  | 'day'
  | 'hour'
  | 'minute'
  | 'second'
  | 'milliseconds'
  | 'microseconds';

type DivisorOf60 = 1 | 2 | 3 | 4 | 5 | 6 | 10 | 12 | 15 | 20 | 30 | 60;
type DivisorOf24 = 1 | 2 | 3 | 4 | 6 | 8 | 12 | 24;

/**
 * What a date or an instant can be truncated to.
 *
 * @example 'month', 'fiscal_quarter', '15_minutes'
 */
export type BucketUnit =
  | TimeUnit
  | 'fiscal_year'
  | 'fiscal_quarter'
  | `${DivisorOf24}_hours`
  | `${DivisorOf60}_${'minutes' | 'seconds'}`;

/**
 * One value from the rows behind a relation: an aggregate of them, or `field` of the first in
 * `ordering`.
 *
 * @example { from: 'comments', aggregate: 'average', field: 'minutes' }
 */
export interface RelatedValue {
  from: string;
  field?: string;
  filter?: FilterTree;
  aggregate?: 'count' | 'distinct' | 'sum' | 'average' | 'minimum' | 'maximum';
  ordering?: NameList;
}

/**
 * The only result of another request. For `in` and `not_in`, the values of its only key.
 *
 * @example
 * { query: { resource: 'ticket', aggregations: { mean: { type: 'avg', field: 'cost' } } } }
 */
export interface QueryValue {
  query: AggregationRequest & { resource: string };
}

/**
 * A path from the row where a quantifier, a related value or a nested query stands. It works in
 * their filters, if the query gives one value.
 *
 * @example { attribute: 'author', operator: '=', value: { outer: 'assigned_to' } }
 */
export interface OuterValue {
  outer: string;
}

/**
 * A value that is computed for each row. A bare text or number is a constant.
 *
 * @example
 * { call: 'multiply', args: [{ field: 'priority' }, 2] }
 */
export type Expression =
  | string
  | number
  | boolean
  | null
  | { field: string; kind?: BucketUnit; shift?: Shift }
  | { call: string; args?: readonly Expression[] }
  | RelatedValue
  | QueryValue
  | OuterValue
  | FilterTree;
