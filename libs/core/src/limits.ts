import { QueryError } from './errors.js';

/**
 * How large and how slow a request may be. One past a limit is refused, and never cut short.
 *
 * @example
 * ComplexFilterModule.forRoot({ limits: { rows: 10_000, timeout: 5_000 } })
 */
export interface Limits {
  /** Depth of a filter tree, an expression or a value, and suffixes on one path. */
  nesting: number;
  /** Conditions in one request. */
  conditions: number;
  /** Values in one list. */
  listValues: number;
  /** Relations in one path. */
  pathRelations: number;
  /** To-many relations in one path, those of the quantifiers around it included. */
  toManyHops: number;
  /** To-many relations whose rows multiply each other in one measure, the keys' included. */
  toManyJoins: number;
  aggregations: number;
  annotations: number;
  /** Keys in `group_by`, and terms in a list route's `ordering`. */
  keys: number;
  /** Characters in the text of a search. */
  searchText: number;
  /** Rows in a page. */
  pageSize: number;
  /** Selected paths in a request for rows, those of its includes included. */
  columns: number;
  /** Includes in a request for rows, nested ones included. */
  includes: number;
  /** Levels in a list of `totals`. */
  totalLevels: number;
  /** Zones that the `with` nodes of one request name. */
  timezones: number;
  /** Operations in one expression, with every annotation and formula written out. */
  expressionSize: number;
  /** Tables and subqueries in one statement. */
  tables: number;
  /** Characters of SQL in one statement. */
  statementSize: number;
  /** Rows in an answer, filled ones included. */
  rows: number;
  /** Rows times the buckets that each is repeated for, on a timeline. */
  spreadRows: number;
  /** Characters in all the lists and built texts of an answer. */
  answerText: number;
  /** Bytes of an answer as it is sent, a batch's parts together. */
  answerBytes: number;
  /** Requests in one batch. */
  batchRequests: number;
  /** Requests of one batch that run at a time. */
  batchConcurrency: number;
  /** Statements that run at a time. */
  concurrency: number;
  /** Different statements that wait for their turn. */
  queue: number;
  /** Milliseconds that a request may take, from its guards to its answer. */
  timeout: number;
  /** Exports of all rows that run at a time. */
  exports: number;
  /** Milliseconds that an export may take, the reader's time included. */
  exportTimeout: number;
  /** Milliseconds for which a client may take nothing of an export or a large answer. */
  readerTimeout: number;
}

export const DEFAULT_LIMITS: Limits = {
  nesting: 32,
  conditions: 500,
  listValues: 10_000,
  pathRelations: 8,
  toManyHops: 5,
  toManyJoins: 4,
  aggregations: 50,
  annotations: 50,
  keys: 8,
  searchText: 256,
  pageSize: 10_000,
  columns: 250,
  includes: 20,
  totalLevels: 16,
  timezones: 4,
  expressionSize: 2_000,
  tables: 2_000,
  statementSize: 8_000_000,
  rows: 100_000,
  spreadRows: 20_000_000,
  answerText: 32_000_000,
  answerBytes: 64_000_000,
  batchRequests: 25,
  batchConcurrency: 3,
  concurrency: 5,
  queue: 50,
  timeout: 30_000,
  exports: 3,
  exportTimeout: 600_000,
  readerTimeout: 10_000,
};

const WHAT_IS_COUNTED = {
  nesting: 'levels of nesting',
  conditions: 'conditions',
  listValues: 'values in a list',
  pathRelations: 'relations in a path',
  toManyHops: 'to-many relations in a row',
  toManyJoins: 'to-many relations in one measure and the keys',
  aggregations: 'aggregations',
  annotations: 'annotations',
  keys: 'keys',
  searchText: 'characters in a search',
  pageSize: 'rows in a page',
  columns: 'selected paths',
  includes: 'includes',
  totalLevels: 'levels of totals',
  timezones: 'time zones',
  expressionSize: 'operations in an expression',
  tables: 'tables and subqueries',
  statementSize: 'characters in the statement',
  rows: 'rows in the answer',
  spreadRows: "rows, each counted once for every bucket of its measure's window",
  answerText: "characters in the answer's lists and texts",
  answerBytes: 'bytes in the answer',
  batchRequests: 'requests in a batch',
} satisfies Partial<Record<keyof Limits, string>>;

export type CountedLimit = keyof typeof WHAT_IS_COUNTED;

export function limitExceeded(limits: Limits, name: CountedLimit, at?: string): QueryError {
  const message =
    `More than ${limits[name]} ${WHAT_IS_COUNTED[name]}. ` +
    `The option limits.${name} sets this limit.`;
  return new QueryError('limit_exceeded', message, at);
}

export function enforce(limits: Limits, name: CountedLimit, count: number, at?: string): void {
  if (count > limits[name]) throw limitExceeded(limits, name, at);
}
