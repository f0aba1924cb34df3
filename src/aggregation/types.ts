import type { EntityManager, ObjectLiteral, Repository, SelectQueryBuilder } from 'typeorm';
import type { CallContext } from '../access/call-context.js';
import type { Entity } from '../module/define-resource.js';

/** What to aggregate. A builder's conditions choose the root rows. */
export type AggregationSource<Row extends ObjectLiteral = ObjectLiteral> =
  Entity | Repository<Row> | SelectQueryBuilder<Row>;

export interface AggregationContext extends CallContext {
  /** Cancels the statement in the database. */
  signal?: AbortSignal;
  /** Whether to read from the primary where there are replicas. Default: the module's option. */
  primary?: boolean;
  /** The transaction to run in, unless the source has one. */
  manager?: EntityManager;
  /** Rewrites to leave out, by the names that `explain` gives. The answer stays the same. */
  skipRewrites?: readonly string[];
}

/** One aggregation that has been answered or has failed. */
export interface QueryEvent {
  readonly resource: string;
  /** Milliseconds from reading the request to the answer, waiting included. */
  readonly duration: number;
  /** Rows in the answer. 0 after an error. */
  readonly rows: number;
  readonly error?: unknown;
}
