import { invalidRequest, placeUnder, QueryError } from '../errors.js';
import { comparable } from '../functions/unify.js';
import type { Expr, NestedQuery } from '../model/expr.js';
import { BOOLEAN } from '../model/types.js';
import { collect, mapAggregates } from '../model/walk.js';
import { parseNestedRequest } from '../parse/request.js';
import type { QueryNode } from '../parse/syntax.js';
import type { NestedRequest } from '../parse/tree-parser.js';
import { type Correlation, localTime, NO_NAMES, type ResolveContext } from './context.js';
import { resolveAggregation } from './request.js';
import { resourceNamed } from './sources.js';

// A `{query}` is a request of its own inside another. It tells a client no more than the resource's
// endpoint would. Only by `outer` does it see the row where it stands.

/** The only result of a query without keys. */
export async function resolveQuery(node: QueryNode, context: ResolveContext): Promise<Expr> {
  const nested = await resolveNested(node, context, { around: context, args: [] });
  const { keys, results } = nested.query;
  if (keys.length || results.length !== 1) {
    const message = keys.length
      ? 'A query with group_by is a list of values, which only in and not_in take.'
      : `A query that is a value has one result, not ${results.length}.`;
    throw invalidRequest(message, node.at);
  }
  const [{ value }] = results;
  const giving = (result: Expr): Expr => {
    const query = { ...nested.query, results: [{ ...results[0], value: result }] };
    return { ...nested, query, type: result.type };
  };
  // What is computed from a row's only aggregate, such as its default, is computed outside. The
  // query can then stop at the first row of an order.
  const isOneAggregate = nested.args.length > 0 && collect([value], 'aggregate').length === 1;
  const whole = isOneAggregate ? mapAggregates(value, giving) : giving(value);
  return context.resolution.bound({ ...whole, size: nested.size }, node.at);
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
  correlation?: Correlation,
): Promise<Omit<NestedQuery, 'type'>> {
  const { resolution } = context;
  const spentBefore = resolution.spent;
  try {
    const resource = await resourceNamed(node.resource, context);
    const request = parseNestedRequest(node as NestedRequest, resolution.environment.registry);
    if (request instanceof QueryError) throw request;
    const own: ResolveContext = {
      ...context,
      row: { place: {}, resource, names: NO_NAMES, hops: 0 },
      time: { ...context.time, ...localTime(request, context.time.calendar, 'timezone') },
      use: 'filter',
    };
    const query = await resolveAggregation(request, own, { correlation });
    // It is as large as all that is in it, so that naming it many times cannot pass the limits.
    const size = resolution.spent - spentBefore + 1;
    return { kind: 'query', id: resolution.queries++, size, query, args: correlation?.args ?? [] };
  } catch (error) {
    throw placeUnder(error, node.at);
  }
}
