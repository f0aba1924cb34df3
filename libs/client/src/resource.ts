import type { AggregationRequest, QueryValue, RowRequest, RowsRequest } from '@lib/core';
import { type FieldBuilder, filters, type Filters, outer } from './filters.js';
import type { Answer } from './types/answer.js';
import type { ComputedList, ComputedResult } from './types/operators.js';
import type { CheckedRequest } from './types/request.js';
import type { CheckedRow, CheckedRows, Row, RowsAnswerTo } from './types/rows.js';
import type { RootOf, SchemaOptions } from './types/schema.js';

declare const answerType: unique symbol;

/**
 * A request to one resource, which carries the type of its answer.
 *
 * @example
 * const count: Query<{ n: number }> = tickets.query({ aggregations: { n: { type: 'count' } } });
 */
export interface Query<A = unknown> {
  resource: string;
  request: AggregationRequest;
  readonly [answerType]?: A;
}

/**
 * A request for one resource's rows, which carries the type of its answer.
 *
 * @example
 * const page: RowsQuery = tickets.rows({ select: ['id', 'title'] });
 */
export interface RowsQuery<A = unknown> {
  resource: string;
  rows: RowsRequest;
  readonly [answerType]?: A;
}

type KeyPart = string | number | bigint;

/**
 * A request for one row, which carries that row's type.
 *
 * @example
 * const one: RowQuery = tickets.row(7, { select: ['id', 'title'] });
 */
export interface RowQuery<A = unknown> {
  resource: string;
  /** A composite key is a list, in the order of the entity's primary columns. */
  key: KeyPart | readonly KeyPart[];
  row: RowRequest;
  readonly [answerType]?: A;
}

/**
 * The type of a query's answer.
 *
 * @example
 * type Bars = AnswerOf<typeof byService>;
 */
export type AnswerOf<Q> = Q extends Query<infer A> | RowsQuery<infer A> | RowQuery<infer A>
  ? A
  : never;

/**
 * Lets `R` be inferred from an argument and accepts nothing, so that an error speaks of the checked
 * type alone.
 */
type InferredFrom<R> = R & (R extends unknown ? never : unknown);

/**
 * Asks for numbers.
 *
 * @example tickets.query({ aggregations: { n: { type: 'count' } } })
 */
export type QueryBuilder<Root, Options> = <const R extends AggregationRequest>(
  request: InferredFrom<R> | NoInfer<CheckedRequest<Root, Options, R>>,
) => Query<Answer<Root, Options, R>>;

/**
 * Asks for a page of rows, whose type follows `select` and `include`.
 *
 * @example tickets.rows({ select: ['id', 'title'], include: { tags: { select: 'name' } } })
 */
export type RowsBuilder<Root, Options> = <const R extends RowsRequest>(
  request: InferredFrom<R> | NoInfer<CheckedRows<Root, Options, R>>,
) => RowsQuery<RowsAnswerTo<Root, Options, R>>;

/**
 * Asks for the row with this primary key.
 *
 * @example tickets.row(7, { select: ['*', 'service.name'], include: { tags: {} } })
 */
export type RowBuilder<Root, Options> = <const R extends RowRequest = Record<never, never>>(
  key: RowQuery['key'],
  request?: InferredFrom<R> | NoInfer<CheckedRow<Root, Options, R>>,
) => RowQuery<Row<Root, Options, R>>;

/**
 * What `resource` gives: the builders of filters, aggregations and rows.
 *
 * @example
 * tickets.query({ aggregations: { n: { type: 'count' } }, group_by: ['state'] })
 */
export interface Resource<Root, Options> extends Filters<Root, Options> {
  query: QueryBuilder<Root, Options>;
  rows: RowsBuilder<Root, Options>;
  row: RowBuilder<Root, Options>;
  /**
   * A value of this resource's row, for the `filters` of a nested query that stands at that row.
   *
   * @example comments.where('author', '=', tickets.outer('created_by'))
   */
  outer: FieldBuilder<Root, Options>;
}

const nested = ({ resource, request }: Query): QueryValue => ({ query: { ...request, resource } });

/**
 * The only result of a query without keys, as a value to compare with or to compute with.
 *
 * @example
 * const mean = query({ aggregations: { mean: { type: 'average', field: 'cost' } } });
 * where('cost', '>', resultOf(mean));
 */
export const resultOf = <Row extends Record<string, unknown>>(query: Query<Row>) =>
  nested(query) as ComputedResult<NonNullable<Row[keyof Row]>>;

/**
 * The values that the only key of a query has in its answer, for `in` and `not_in`.
 *
 * @example
 * const busiest = query({ aggregations: { n: { type: 'count' } }, group_by: 'service', limit: 3 });
 * where('service', 'in', keysOf(busiest));
 */
export const keysOf = (query: Query<readonly object[]>) => nested(query) as ComputedList<never>;

/**
 * The builder of filters and requests for the resource that has this name in URLs.
 *
 * @example
 * const tickets = resource<Ticket, { naming: 'snake_case' }>('ticket');
 */
export function resource<Entity = Record<string, unknown>, Options extends SchemaOptions = object>(
  name: string,
): Resource<RootOf<Entity, Options>, Options> {
  return {
    ...filters<Entity, Options>(),
    query: (request: unknown) => ({ resource: name, request: request as AggregationRequest }),
    rows: (request: unknown) => ({ resource: name, rows: request as RowsRequest }),
    row: (key, request: unknown = {}) => ({ resource: name, key, row: request as RowRequest }),
    outer: outer as FieldBuilder<RootOf<Entity, Options>, Options>,
  };
}
