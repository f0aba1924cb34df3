import { enforce } from '../limits.js';
import { and, TRUE } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { toManyPaths } from '../model/paths.js';
import type { ListQuery } from '../model/query.js';
import { QueryError } from '../errors.js';
import { nameList, optionalString } from '../parse/shape.js';
import { resolveExpression } from './expression.js';
import { resolveFilter } from './filter.js';
import { resolveOrdering } from './ordering.js';
import type { Resolution } from './resolution.js';
import { applicationContext, rootContext } from './context.js';
import { scopeOf } from './visibility.js';

export interface ListRequest {
  /** Each a tree, its JSON text or nothing. A row must pass them all. */
  readonly filters: readonly unknown[];
  readonly ordering?: unknown;
  readonly timezone?: unknown;
}

/** The root's soft delete is left out: the caller's query decides that. */
export async function resolveList(
  request: ListRequest,
  resolution: Resolution,
): Promise<ListQuery> {
  const nodes = request.filters.map((filter) => resolution.trees.filter(filter, 'filters'));
  const terms = nameList(request.ordering, 'ordering');
  enforce(resolution.limits, 'keys', terms.length, 'ordering');
  const context = rootContext(resolution, {
    timezone: optionalString(request.timezone, 'timezone'),
  });
  const filters: Expr[] = [];
  for (const node of nodes) filters.push((await resolveFilter(node, context)) ?? TRUE);
  return {
    table: resolution.root.table,
    filter: and(filters),
    order: await resolveOrdering(terms, [], context, 'ordering'),
    visible: await scopeOf(resolution.root, context),
  };
}

/** Resolves an expression of the application's that gives one value for each root row. */
export async function resolveRowValue(
  expression: unknown,
  resolution: Resolution,
  at: string,
): Promise<Expr> {
  const context = applicationContext(rootContext(resolution), resolution.root);
  const value = await resolveExpression(resolution.ownTrees().expression(expression, at), context);
  if (!toManyPaths([value]).length) return value;
  throw new QueryError(
    'invalid_request',
    'This has many values for one row. Use {from, aggregate} to make them one.',
    at,
  );
}
