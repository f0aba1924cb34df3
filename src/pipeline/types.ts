import type { EntityManager, ObjectLiteral, Repository, SelectQueryBuilder } from 'typeorm';
import type { CallContext } from '../access/call-context.js';
import type { Entity } from '../settings/define-resource.js';

/**
 * What to ask about: an entity, a resource's name, a repository, or a builder whose conditions
 * choose the root rows.
 *
 * @example
 * aggregations.aggregate('ticket', { aggregations: { n: { type: 'count' } } });
 */
export type AggregationSource<Row extends ObjectLiteral = ObjectLiteral> =
  Entity | Repository<Row> | SelectQueryBuilder<Row>;

/**
 * Who a call for rows or numbers is for, and where it runs.
 *
 * @example
 * aggregations.aggregate(Ticket, request, { user, manager, signal })
 */
export interface AggregationContext extends CallContext {
  /** Cancels the statement in the database. */
  signal?: AbortSignal;
  /** Whether to read from the primary where there are replicas. Default: the module's option. */
  primary?: boolean;
  /** The transaction or the data source to run in, unless the source has a transaction. */
  manager?: EntityManager;
  /** With `false`, the call neither reads nor fills the module's cache. */
  cache?: boolean;
  /** Rewrites to leave out, by the names that `explain` gives. The answer stays the same. */
  skipRewrites?: readonly string[];
}

/**
 * One request for rows or numbers that has been answered or has failed.
 *
 * @example
 * aggregations.events.subscribe(({ duration, userId, sql }) => log(duration, userId, sql));
 */
export interface QueryEvent {
  readonly kind: 'aggregation' | 'rows';
  readonly resource: string;
  /** What `me` compares. Unset if nobody is signed in. */
  readonly userId?: CallContext['userId'];
  /**
   * The JSON request, with what the query string adds to it. It holds a client's values, and after
   * an error it can be anything.
   */
  readonly request: unknown;
  /** The statement, without its bound values. Unset if the request failed before it had one. */
  readonly sql?: string;
  /** Where the rows came from, if any came. `merged` is another request's statement. */
  readonly source?: 'database' | 'column-store' | 'merged' | 'cache';
  /** Milliseconds from reading the request to the answer, waiting included. */
  readonly duration: number;
  /** Rows in the answer. 0 after an error. */
  readonly rows: number;
  /** Set if the cache gave the answer: milliseconds since the database was asked. */
  readonly age?: number;
  readonly error?: unknown;
}
