import { invalidRequest } from '../errors.js';
import { TRUE } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { toManyPaths } from '../model/paths.js';
import type { ListQuery } from '../model/query.js';
import type { ParsedList } from '../parse/list.js';
import type { ExpressionNode } from '../parse/syntax.js';
import { applicationContext } from './context.js';
import { scopeOf } from './definitions.js';
import { resolveOrdering } from './order.js';
import type { Resolution } from './resolution.js';
import { rootContext } from './root.js';
import { resolveExpression, resolveFilter } from './tree.js';

/** The root's soft delete is left out, since the caller's own query decides that. */
export async function resolveList(request: ParsedList, resolution: Resolution): Promise<ListQuery> {
  const context = rootContext(resolution, request);
  return {
    table: resolution.root.table,
    filter: (await resolveFilter(request.filter, context)) ?? TRUE,
    order: await resolveOrdering(request.ordering, [], context, 'ordering'),
    visible: await scopeOf(resolution.root, context),
  };
}

/** Resolves an expression of the application's whose value each root row is to store. */
export async function resolveRowValue(
  expression: ExpressionNode,
  resolution: Resolution,
  at: string,
): Promise<Expr> {
  const context = { ...applicationContext(rootContext(resolution)), readsStored: true };
  const value = await resolveExpression(expression, context);
  if (!toManyPaths([value]).length) return value;
  const message = 'This has many values for one row. Use {from, aggregate} to make them one.';
  throw invalidRequest(message, at);
}
