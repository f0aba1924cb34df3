import type { Expression } from './expression.js';
import type { AggregationSpec } from './request.js';

/**
 * The day on which the buckets of `trunc__week` begin.
 *
 * @example
 * { group_by: 'created_at__trunc__week', week_start: 'sunday' }
 */
export type WeekStart =
  'monday' | 'tuesday' | 'wednesday' | 'thursday' | 'friday' | 'saturday' | 'sunday';

/**
 * The built-in operators, by the shape of the value that they take. The compiler holds the tables
 * of the server, the client and the explorer against this.
 */
export interface Operators {
  /** One value, or null. */
  value: '=' | '!=';
  /** One value that has an order. */
  bound: '>' | '>=' | '<' | '<=';
  range: 'between';
  list: 'in' | 'not_in';
  text:
    '*' | '!' | 'equals_any_case' | 'contains_case' | `${'starts' | 'ends'}_with${'' | '_case'}`;
  /** One item of an array. */
  item: 'has';
  items: 'has_any' | 'has_all';
  /** True, which is the default, or false. */
  flag: 'is_null';
  nothing: 'me' | 'not_me';
}

export type ValueShape = keyof Operators;

/** A comparison of one path with a value. */
export interface Condition {
  attribute: string;
  operator: string;
  /**
   * A JSON value, `{func, kwargs}` for a value that the server computes, `{field}` for one of the
   * same row, `{outer}` for one of the row around it, or `{query}` for another answer.
   */
  value?: unknown;
}

/** What a part of a tree is read with, so that a stored tree means the same on every route. */
export interface FilterSettings {
  filter: FilterTree;
  annotations?: Record<string, Expression>;
  timezone?: string;
  week_start?: WeekStart;
  fiscal_year_start?: number;
  /** The instant that `now`, `today`, `ago` and `start_of` count from. */
  now?: string;
  /** Maps the paths in `filter`, or their beginnings, to this resource's. */
  paths?: Record<string, string>;
  /** Only in a scope: its relations also lead to the rows that other scopes hide. */
  unscoped?: boolean;
  /** Only in a scope: money is read in its minor units, as the entity holds it. */
  stored?: boolean;
}

/**
 * A condition, or a group of them, as JSON.
 *
 * @example
 * { type: 'operator', data: { attribute: 'service.name', operator: '=', value: 'Email' } }
 */
export type FilterTree =
  | { type: 'operator'; data: Condition }
  | { type: 'operator'; operator: Condition }
  | { type: 'and' | 'or'; data: readonly FilterTree[] }
  | { type: 'not'; data: FilterTree }
  | { type: 'some' | 'every' | 'none'; data: { attribute: string; filter?: FilterTree } }
  | { type: 'search'; data: string }
  /**
   * The rows that a measure is taken over. A text names one of the resource's own measures. An
   * object has no `resource`, and no place on a timeline.
   */
  | { type: 'measure'; data: string | AggregationSpec }
  | { type: 'with'; data: FilterSettings };
