import { QueryError } from '../errors.js';
import { SqlFragment } from '../extend/fragment.js';
import type { Expr } from '../model/expr.js';
import type { ComputedProperty, Field, Resource } from '../resources/resource.js';
import type { Expression } from '../wire/index.js';
import { resolveExpression } from './expression.js';
import { resolveFragment } from './fragment.js';
import { resolveValue } from './path.js';
import { applicationContext, type ResolveContext } from './context.js';
import { concealed } from './visibility.js';

/** The context of a resource's definitions. They mean the same whatever condition they are used in. */
function definitionContext(context: ResolveContext, resource: Resource): ResolveContext {
  return { ...applicationContext(context, resource), negated: false, comparing: [] };
}

export async function resolveComputed(
  field: Field,
  resource: Resource,
  context: ResolveContext,
): Promise<Expr> {
  const at = `computed.${field.name}`;
  if (context.computing.includes(field))
    throw new QueryError('invalid_request', 'It is computed from itself.', at);
  const { definition } = field.property as ComputedProperty;
  const own = { ...definitionContext(context, resource), computing: [...context.computing, field] };
  try {
    return definition instanceof SqlFragment
      ? await resolveFragment(definition, own, at)
      : await resolveExpression(context.resolution.ownTrees().expression(definition, at), own);
  } catch (cause) {
    throw context.trusted
      ? cause
      : concealed(cause, `The field '${field.name}' could not be computed.`);
  }
}

/** Where fields depend on the user or the use, a lookup is held to the same rules, or it would be a way round them. */
export async function resolveLookup(
  definition: Expression,
  resource: Resource,
  context: ResolveContext,
  at: string,
): Promise<Expr> {
  const own = {
    ...definitionContext(context, resource),
    trusted: context.trusted || !resource.isRestricted,
  };
  try {
    return typeof definition === 'string'
      ? await resolveValue(definition, own, 'lookup')
      : await resolveExpression(
          context.resolution.ownTrees().expression(definition, 'lookup'),
          own,
        );
  } catch (cause) {
    if (context.trusted || !(cause instanceof QueryError) || cause.code !== 'unknown_field')
      throw cause;
    throw new QueryError('unknown_field', `${resource.table.name} has no lookup field.`, at);
  }
}
