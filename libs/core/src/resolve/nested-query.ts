import { invalidRequest, placeUnder, QueryError, quote } from '../errors.js';
import { comparable } from '../functions/unify.js';
import type { Expr, NestedQuery } from '../model/expr.js';
import { BOOLEAN } from '../model/types.js';
import { parseNestedRequest } from '../parse/request.js';
import type { QueryNode } from '../parse/syntax.js';
import type { NestedRequest } from '../parse/tree-parser.js';
import type { Resource } from '../resources/resource.js';
import { localTime, NO_NAMES, type ResolveContext } from './context.js';
import { resolveAggregation } from './request.js';

// A `{query}` is a request of its own inside another. It sees nothing of the row where it stands,
// and tells a client no more than the resource's endpoint would.

/** The only result of a query without keys. */
export async function resolveQuery(node: QueryNode, context: ResolveContext): Promise<Expr> {
  const nested = await resolveNested(node, context);
  const { keys, results } = nested.query;
  if (keys.length || results.length !== 1) {
    const message = keys.length
      ? 'A query with group_by is a list of values, which only in and not_in take.'
      : `A query that is a value has one result, not ${results.length}.`;
    throw invalidRequest(message, node.at);
  }
  return context.resolution.bound({ ...nested, type: results[0].value.type }, node.at);
}

/** Whether `subject` is among the values that the only key of a query has in its answer. */
export async function resolveMembership(
  subject: Expr,
  node: QueryNode,
  context: ResolveContext,
): Promise<Expr> {
  const nested = await resolveNested(node, context);
  const { keys } = nested.query;
  if (keys.length !== 1) {
    const message = `A query that is a list has one key in group_by, not ${keys.length}.`;
    throw invalidRequest(message, node.at);
  }
  const [operand, value] = comparable(subject, keys[0].value, context.time, node.at);
  const query = { ...nested.query, keys: [{ ...keys[0], value }] };
  return { ...nested, type: BOOLEAN, size: nested.size + operand.size, query, operand };
}

async function resolveNested(
  node: QueryNode,
  context: ResolveContext,
): Promise<Omit<NestedQuery, 'type'>> {
  const { resolution } = context;
  const spentBefore = resolution.spent;
  try {
    const resource = await resourceNamed(node.resource, context);
    const request = parseNestedRequest(node as NestedRequest, resolution.environment.registry);
    if (request instanceof QueryError) throw request;
    const query = await resolveAggregation(request, {
      ...context,
      row: { place: {}, resource, names: NO_NAMES, hops: 0 },
      time: { ...context.time, ...localTime(request, context.time.calendar, 'timezone') },
      use: 'filter',
    });
    // It is as large as all that is in it, so that naming it many times cannot pass the limits.
    const size = resolution.spent - spentBefore + 1;
    return { kind: 'query', id: resolution.queries++, size, query };
  } catch (error) {
    throw placeUnder(error, node.at);
  }
}

/** The application's own definitions may also ask a resource that has no endpoint. */
async function resourceNamed(
  name: string,
  { resolution, trusted }: ResolveContext,
): Promise<Resource> {
  const { catalog } = resolution.environment;
  const resource =
    catalog.endpoint(name) ??
    catalog.allRegistered().find((registered) => trusted && registered.name === name);
  if (!resource) {
    throw new QueryError('unknown_resource', `There is no resource ${quote(name)}.`, 'resource');
  }
  if (!trusted) await resolution.authorizeEndpoint(resource);
  return resource;
}
