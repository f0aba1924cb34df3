import { invalidRequest, QueryError, unknownField } from '../errors.js';
import { SqlFragment } from '../extend/fragment.js';
import type { Limits } from '../limits.js';
import { and, arrayOf, column, FALSE, isNull, test, TRUE } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import type { Table } from '../model/schema.js';
import { derive, reveal, revealShape } from '../params/param.js';
import { parseScope } from '../parse/definitions.js';
import type { ExpressionNode } from '../parse/syntax.js';
import type { ComputedProperty, Field } from '../resources/fields.js';
import type { Resource } from '../resources/resource.js';
import { applicationContext, initialContext, type ResolveContext } from './context.js';

// What the application defined for a resource: which rows exist, computed fields, and the lookup.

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

/**
 * A ticket's scope may read its comments, whose scope reads their ticket. Such a circle ends
 * because a resource is not scoped again inside its own scope.
 */
export async function scopeOf(resource: Resource, context: ResolveContext): Promise<Expr> {
  const { resolution, resolve, inside } = context;
  if (!resource.rules.scope || inside.scopes.includes(resource) || resolution.isUnscoped) {
    return TRUE;
  }
  const tree = await resolution.scopeOf(resource);
  // It starts from a fresh context, so that a client's zone cannot move a scope's `today`.
  const fresh = applicationContext(initialContext(resolution, resolve), resource);
  const own = { ...fresh, inside: { ...fresh.inside, scopes: [...inside.scopes, resource] } };
  try {
    const node = resolution.remember(`scope ${resource.id}`, () =>
      revealShape(derive(tree, scopeParser(resolution.limits)), resolution.environment.registry),
    );
    if (typeof node === 'boolean') return node ? TRUE : FALSE;
    return (await resolve.filter(node, own)) ?? FALSE;
  } catch (cause) {
    const isNothing = reveal(tree) == null;
    const hint = isNothing ? ' A scope gave nothing: for all rows it must give true.' : '';
    throw concealed(cause, `The rows that you may see could not be determined.${hint}`, own);
  }
}

const scopeParser = (limits: Limits) => (tree: unknown) => parseScope(tree, limits);

export async function resolveComputed(
  field: Field,
  resource: Resource,
  context: ResolveContext,
): Promise<Expr> {
  const at = `computed.${field.name}`;
  const { computedFields } = context.inside;
  if (computedFields.includes(field)) {
    throw invalidRequest('It is computed from itself.', at);
  }
  const { definition } = field.property as ComputedProperty;
  const own = {
    ...definitionContext(context, resource, [...computedFields, field]),
    origin: { field: field.name },
  };
  try {
    return definition instanceof SqlFragment
      ? await context.resolve.fragment(definition, own, at)
      : await context.resolve.expression(definition, own);
  } catch (cause) {
    throw context.trusted
      ? cause
      : concealed(cause, `The field '${field.name}' could not be computed.`, own);
  }
}

/**
 * Where fields depend on the user or on the use, a lookup is held to the same rules. Otherwise a
 * client could search a field that is hidden from it by searching the relation.
 */
export async function resolveLookup(
  definition: ExpressionNode,
  resource: Resource,
  context: ResolveContext,
  at: string,
): Promise<Expr> {
  const trusted = context.trusted || !resource.isRestricted;
  try {
    const own = { ...definitionContext(context, resource), trusted, isLookup: true };
    return await context.resolve.expression(definition, own);
  } catch (cause) {
    if (context.trusted || !(cause instanceof QueryError) || cause.code !== 'unknown_field') {
      throw cause;
    }
    throw unknownField(`${resource.table.name} has no lookup field.`, at);
  }
}

/** A definition means the same whichever negation or comparison it is used in. */
export function definitionContext(
  context: ResolveContext,
  resource: Resource,
  computedFields = context.inside.computedFields,
): ResolveContext {
  const inside = { ...context.inside, computedFields, comparisons: [] };
  return {
    ...applicationContext(context, resource),
    negated: false,
    readsStored: false,
    isLookup: false,
    inside,
  };
}

/**
 * An error in a definition can name hidden fields and values, so the client gets `message`, and
 * the log gets the cause. `context` is about the resource that has the definition.
 */
export function concealed(cause: unknown, message: string, context: ResolveContext): unknown {
  if (!(cause instanceof QueryError) || cause.code === 'forbidden') return cause;
  if (cause.code === 'limit_exceeded') return new QueryError(cause.code, cause.message);
  const place = cause.path ? ` at ${cause.path}` : '';
  context.resolution.environment.warn(
    `Resource '${context.row.resource?.name}': a request is refused${place}. ${cause.message}`,
  );
  return new QueryError('forbidden', message, undefined, { cause });
}
