import type { FilterTree } from './filter.js';
import type { RowsAnswer } from './rows.js';

/** What a row holds beside its keys and results. */
export interface RowMarks {
  /** On a total: the keys that it rolls up. */
  _total?: string[];
  /** With `drill_down`: the tree that selects this row's root rows on a list route. */
  _filter?: FilterTree;
  /**
   * With `drill_down`: the tree of the rows measured, for each measure that has a `filter`, is
   * named, or has a `resource`, whose routes it is then for. On a timeline every measure has one,
   * and there is no `_filter`.
   */
  _filters?: Record<string, FilterTree>;
  /** With `drill_down`: the key that holds the Other label in this row, or the first of them. */
  _other?: string;
}

/**
 * The keys and the results of one group, by the names that the request gave them.
 *
 * @example
 * { 'service.name': 'Email', tickets: 98 }
 */
export type AnswerRow = RowMarks & Record<string, unknown>;

/**
 * The answer to a grouped request with `page`. `count` is the number of rows on all pages.
 *
 * @example { count: 51, results: [{ state: 'open', n: 13 }] }
 */
export type GroupPage<Row = AnswerRow> = { count: number; results: Row[] };

/**
 * One object without `group_by`, a list of rows with it, and a `GroupPage` with `page`.
 *
 * @example
 * [{ state: 'open', n: 13 }, { state: 'closed', n: 38 }]
 */
export type AggregationAnswer = AnswerRow | AnswerRow[] | GroupPage;

/**
 * Why a request was refused. Unlike a message, a code never changes.
 *
 * @example
 * const passing: ErrorCode[] = ['overloaded', 'unavailable'];
 */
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
  | 'not_found'
  | 'cancelled'
  | 'overloaded'
  | 'unavailable'
  | 'timeout';

/**
 * What a refused request is answered with.
 *
 * @example
 * { statusCode: 400, code: 'unknown_field', path: 'group_by[0]', message: '…' }
 */
export interface ErrorBody {
  statusCode: number;
  error?: string;
  /** Absent when the application's own code, such as a guard, threw the error. */
  code?: ErrorCode;
  path?: string;
  message: string;
}

/**
 * The answer to one request of a batch, or its refusal. With `format=csv`, `data` is the text.
 *
 * @example
 * { status: 404, error: { statusCode: 404, code: 'unknown_resource', message: '…' } }
 */
export type BatchPart =
  | { status: 200; data: AggregationAnswer | RowsAnswer | string }
  | { status: number; error: ErrorBody };

/**
 * The answer of `POST /aggregation`: each part by the name that it was sent under.
 *
 * @example
 * { results: { all: { status: 200, data: { n: 480 } } } }
 */
export interface BatchAnswer {
  results: Record<string, BatchPart>;
}
