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
import type { Session } from './session.js';
import { applicationSite, rootSite } from './site.js';
import { scopeOf } from './visibility.js';

export interface ListRequest {
  /** Each a tree, its JSON text or nothing. A row must pass them all. */
  readonly filters: readonly unknown[];
  readonly ordering?: unknown;
  readonly timezone?: unknown;
}

/** The root's soft delete is left out: the caller's query decides that. */
export async function resolveList(request: ListRequest, session: Session): Promise<ListQuery> {
  const nodes = request.filters.map((filter) => session.trees.filter(filter, 'filters'));
  const terms = nameList(request.ordering, 'ordering');
  enforce(session.limits, 'keys', terms.length, 'ordering');
  const site = rootSite(session, { timezone: optionalString(request.timezone, 'timezone') });
  const filters: Expr[] = [];
  for (const node of nodes) filters.push((await resolveFilter(node, site)) ?? TRUE);
  return {
    table: session.root.table,
    filter: and(filters),
    order: await resolveOrdering(terms, [], site, 'ordering'),
    visible: await scopeOf(session.root, site),
  };
}

/** Resolves an expression of the application's that gives one value for each root row. */
export async function resolveRowValue(expression: unknown, session: Session, at: string): Promise<Expr> {
  const site = applicationSite(rootSite(session), session.root);
  const value = await resolveExpression(session.ownTrees().expression(expression, at), site);
  if (!toManyPaths([value]).length) return value;
  throw new QueryError(
    'invalid_request',
    'This has many values for one row. Use {from, aggregate} to make them one.',
    at,
  );
}
