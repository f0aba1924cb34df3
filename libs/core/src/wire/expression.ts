import type { FilterTree } from './filter.js';

/** Names, as a list or one comma-separated string. */
export type NameList = string | readonly string[];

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

/** One value from the rows behind a relation: an aggregate of them, or `field` of the first in `ordering`. */
export interface RelatedValue {
  from: string;
  field?: string;
  filter?: FilterTree;
  aggregate?: 'count' | 'sum' | 'minimum' | 'maximum';
  ordering?: NameList;
}

export type Expression =
  | string
  | number
  | boolean
  | null
  | { field: string; kind?: TimeUnit }
  | { call: string; args?: readonly Expression[] }
  | RelatedValue
  | FilterTree;
