import type { AnswerRow, Awaitable, GetOptions, RowsQueryStringOptions } from '@lib/core';
import type { ObjectLiteral, Repository, SelectQueryBuilder } from 'typeorm';

/**
 * The options of `@AggregationRoute`.
 *
 * @example
 * { path: 'stats', methods: ['GET'], ungrouped: 'list' }
 */
export interface AggregationRouteOptions extends GetOptions {
  /** Under the controller's path. Default: `aggregation`. */
  path?: string;
  /** Default: both. */
  methods?: readonly ('GET' | 'POST')[];
  /**
   * Gives the rows to start from, for each request. The resource's scope holds too.
   *
   * @example
   * query: (controller: TicketController) => controller.tickets.createQueryBuilder('ticket')
   */
  query?(
    controller: unknown,
    request: unknown,
  ): Awaitable<SelectQueryBuilder<ObjectLiteral> | Repository<ObjectLiteral>>;
  /** Changes each row of the answer. */
  mapRow?(row: AnswerRow): Record<string, unknown>;
}

/**
 * The options of `@RowsRoute`. Its `path` is `rows` by default.
 *
 * @example { path: '', methods: ['GET'], pageSize: 25 }
 */
export interface RowsRouteOptions
  extends Pick<AggregationRouteOptions, 'path' | 'methods' | 'query'>, RowsQueryStringOptions {
  /** Adds `GET <path>/:key`, which gives one row. */
  byKey?: boolean;
}
