import type { FilterTree } from './filter.js';

/** What a row holds beside its keys and results. */
export interface RowMarks {
  /** On a total: the keys that it rolls up. */
  _total?: string[];
  /** With `drill_down`: the tree that selects this row's root rows on a list route. */
  _filter?: FilterTree;
  /** With `drill_down` on a timeline, in place of `_filter`: such a tree for each measure. */
  _filters?: Record<string, FilterTree>;
  /** With `drill_down`: the key that holds the Other label in this row, or the first of them. */
  _other?: string;
}

export type AnswerRow = RowMarks & Record<string, unknown>;

/**
 * The answer to a grouped request with `page`. `count` is the number of rows on all pages.
 *
 * @example { count: 51, results: [{ state: 'open', n: 13 }] }
 */
export type GroupPage<Row = AnswerRow> = { count: number; results: Row[] };

/** One object without `group_by`, a list of rows with it, and a `GroupPage` with `page`. */
export type AggregationAnswer = AnswerRow | AnswerRow[];

export type ErrorCode =
  | 'invalid_json'
  | 'invalid_request'
  | 'unknown_field'
  | 'unknown_operator'
  | 'unknown_function'
  | 'unknown_aggregation'
  | 'invalid_value'
  | 'type_mismatch'
  | 'limit_exceeded'
  | 'unsupported'
  | 'forbidden'
  | 'unknown_resource'
  | 'cancelled'
  | 'overloaded'
  | 'unavailable'
  | 'timeout';

export interface ErrorBody {
  statusCode: number;
  error?: string;
  /** Absent when the application's own code, such as a guard, threw the error. */
  code?: ErrorCode;
  path?: string;
  message: string;
}

export type BatchPart =
  { status: 200; data: AggregationAnswer } | { status: number; error: ErrorBody };

export interface BatchAnswer {
  results: Record<string, BatchPart>;
}
