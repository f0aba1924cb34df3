import { QueryError } from '../errors.js';
import { and, arrayOf, column, FALSE, isNull, test, TRUE } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import type { Table } from '../model/schema.js';
import type { Resource } from '../resources/resource.js';
import { resolveFilter } from './filter.js';
import { applicationContext, rootContext, type ResolveContext } from './context.js';

/** What a row must satisfy to exist for this user. */
export async function visibilityOf(
  resource: Resource,
  context: ResolveContext,
  withDeleted = false,
): Promise<Expr> {
  return and([
    ofItsSubtype(resource.table),
    withDeleted ? TRUE : notDeleted(resource.table),
    await scopeOf(resource, context),
  ]);
}

export function notDeleted({ deletedAt }: Table): Expr {
  return deletedAt ? isNull(column([], deletedAt)) : TRUE;
}

function ofItsSubtype({ subtype }: Table): Expr {
  return subtype
    ? test('in', column([], subtype.column), arrayOf(subtype.column.type, subtype.values))
    : TRUE;
}

/** Inside its own scope, directly or through others, a resource is not scoped again: that is how a circle ends. */
export async function scopeOf(resource: Resource, context: ResolveContext): Promise<Expr> {
  const { resolution } = context;
  // Every resource that a request reaches comes by here.
  resolution.isPredictable &&= resource.isPredictable;
  if (!resource.rules.scope || context.scoping.includes(resource) || resolution.caller.unscoped)
    return TRUE;
  // From a fresh context, so that a client's zone cannot move a scope's `today`.
  const own = {
    ...applicationContext(rootContext(resolution), resource),
    scoping: [...context.scoping, resource],
  };
  const tree = await resolution.scopeOf(resource);
  if (tree === undefined) return TRUE;
  if (tree === false) return FALSE;
  try {
    const node = resolution.ownTrees().filter(tree, 'scope');
    if (!node)
      throw new QueryError(
        'invalid_value',
        'A scope is a filter tree, false or undefined.',
        'scope',
      );
    return (await resolveFilter(node, own)) ?? FALSE;
  } catch (cause) {
    throw concealed(cause, 'The rows that you may see could not be determined.');
  }
}

/** An error in the application's own tree can name hidden fields and values, so only its cause keeps them. */
export function concealed(cause: unknown, message: string): unknown {
  if (!(cause instanceof QueryError) || cause.code === 'forbidden') return cause;
  if (cause.code === 'limit_exceeded') return new QueryError(cause.code, cause.message);
  return new QueryError('forbidden', message, undefined, { cause });
}
