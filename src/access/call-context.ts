import type { QueryContext } from '@lib/core';

/**
 * Who a call is for. Scopes, per-user fields, guards and `me` go by it.
 *
 * @example
 * filters.apply(builder, tree, { user, request })
 */
export interface CallContext {
  /** Default: the request's user. */
  user?: unknown;
  /** Default: what the option `userId` reads. */
  userId?: QueryContext['userId'];
  /**
   * The HTTP request, on which the guards of every resource that the call reads are run. Without
   * it, the resource that the call names is open, and a relation to another with guards is refused.
   */
  request?: object;
  /** Runs no guards, for a request that the application wrote itself. Scopes still hold. */
  skipGuards?: boolean;
  /** The instant that `now`, `today`, `ago` and `start_of` count from. */
  now?: Date;
}

/** A call from one of our own routes has a response too, which a guard may want. */
export interface RouteCall extends CallContext {
  response?: object;
}
