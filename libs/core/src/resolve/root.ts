import type { AggregationQuery } from '../model/query.js';
import type { ParsedRequest } from '../parse/syntax.js';
import {
  initialContext,
  type Recursion,
  type ResolveContext,
  type TimeSettings,
} from './context.js';
import { resolveMeasuredRows } from './measured-rows.js';
import { resolveMembership, resolveQuery } from './nested-query.js';
import { resolveAggregation, type ResolveOptions } from './request.js';
import type { Resolution } from './resolution.js';
import { resolveExpression, resolveFilter } from './tree.js';
import { resolveFragment } from './value.js';

const RECURSION: Recursion = {
  filter: resolveFilter,
  expression: resolveExpression,
  fragment: resolveFragment,
  query: resolveQuery,
  membership: resolveMembership,
  measured: resolveMeasuredRows,
};

/** Where the resolving of every kind of request starts. */
export function rootContext(resolution: Resolution, time?: TimeSettings): ResolveContext {
  return initialContext(resolution, RECURSION, time);
}

export function resolveRequest(
  request: ParsedRequest,
  resolution: Resolution,
  options: ResolveOptions = {},
): Promise<AggregationQuery> {
  return resolveAggregation(request, rootContext(resolution, request), options);
}
