import { QueryError } from '../errors.js';
import { SqlFragment } from '../extend/fragment.js';
import type { Expr } from '../model/expr.js';
import type { ComputedProperty, Field, Resource } from '../resources/resource.js';
import type { Expression } from '../wire/index.js';
import { resolveExpression } from './expression.js';
import { resolveFragment } from './fragment.js';
import { resolveValue } from './path.js';
import { applicationSite, type Site } from './site.js';
import { concealed } from './visibility.js';

/** The site of a resource's definitions. They mean the same whatever condition they are used in. */
function definitionSite(site: Site, resource: Resource): Site {
  return { ...applicationSite(site, resource), negated: false, comparing: [] };
}

export async function resolveComputed(field: Field, resource: Resource, site: Site): Promise<Expr> {
  const at = `computed.${field.name}`;
  if (site.computing.includes(field)) throw new QueryError('invalid_request', 'It is computed from itself.', at);
  const { definition } = field.property as ComputedProperty;
  const own = { ...definitionSite(site, resource), computing: [...site.computing, field] };
  try {
    return definition instanceof SqlFragment
      ? await resolveFragment(definition, own, at)
      : await resolveExpression(site.session.ownTrees().expression(definition, at), own);
  } catch (cause) {
    throw site.trusted ? cause : concealed(cause, `The field '${field.name}' could not be computed.`);
  }
}

/** Where fields depend on the user or the use, a lookup is held to the same rules, or it would be a way round them. */
export async function resolveLookup(definition: Expression, resource: Resource, site: Site, at: string): Promise<Expr> {
  const own = { ...definitionSite(site, resource), trusted: site.trusted || !resource.isRestricted };
  try {
    return typeof definition === 'string'
      ? await resolveValue(definition, own, 'lookup')
      : await resolveExpression(site.session.ownTrees().expression(definition, 'lookup'), own);
  } catch (cause) {
    if (site.trusted || !(cause instanceof QueryError) || cause.code !== 'unknown_field') throw cause;
    throw new QueryError('unknown_field', `${resource.table.name} has no lookup field.`, at);
  }
}
