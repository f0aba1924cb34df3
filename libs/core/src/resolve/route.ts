import { QueryError, quote } from '../errors.js';
import { enforce } from '../limits.js';
import { some, TRUE } from '../model/build.js';
import type { Path } from '../model/expr.js';
import type { RelationProperty } from '../model/schema.js';
import { segmentsOf } from '../resources/names.js';
import type { Field, Resource } from '../resources/resource.js';
import { FieldView } from './fields.js';
import { NO_NAMES, type Site } from './site.js';
import { visibilityOf } from './visibility.js';

/** How far a path has come through relations. */
export interface Route {
  readonly path: Path;
  readonly resource: Resource;
  readonly relations: number;
  /** The last relation, and the path before it. */
  readonly last?: { readonly field: Field; readonly from: Path };
}

export const toManyHops = (path: Path): number => path.filter((step) => step.link.many).length;

export function startRoute(site: Site, path: string, at: string): Route {
  if (site.resource) return { path: [], resource: site.resource, relations: 0 };
  throw new QueryError('unknown_field', `The answer has no column ${quote(path)}.`, at);
}

export async function stepsOf({ links, target }: RelationProperty, site: Site): Promise<Path> {
  const visible = await visibilityOf(site.session.environment.catalog.resourceOf(target), site);
  const last = { link: links[links.length - 1], visible: visible === TRUE ? undefined : visible };
  if (links.length === 1) return [last];
  // A junction row that leads to no visible row does not exist either.
  return [{ link: links[0], visible: last.visible && some([last], TRUE) }, last];
}

export async function follow(
  route: Route,
  field: Field,
  relation: RelationProperty,
  site: Site,
  at: string,
): Promise<Route> {
  const { limits, environment } = site.session;
  const resource = environment.catalog.resourceOf(relation.target);
  // The row's own foreign key tells nothing about the related row. Any other relation does.
  if (!relation.links[0].owned) await authorize(resource, site);
  const path = [...route.path, ...(await stepsOf(relation, site))];
  if (site.author === 'client') {
    enforce(limits, 'pathRelations', route.relations + 1, at);
    enforce(limits, 'toManyHops', site.hops + toManyHops(path), at);
  }
  return { path, resource, relations: route.relations + 1, last: { field, from: route.path } };
}

async function authorize(resource: Resource, site: Site): Promise<void> {
  if (!site.trusted && resource !== site.session.root) await site.session.authorize(resource);
}

export const leadsOn = (route: Route, site: Site): boolean =>
  site.trusted || site.session.leadsOn(route.resource.table);

/** The fields at the end of a route, if the site may go there. */
export async function enter(route: Route, site: Site, at: string): Promise<FieldView> {
  if (route.last && !leadsOn(route, site)) {
    throw new QueryError('unknown_field', `The relation '${route.last.field.name}' has only its key.`, at);
  }
  if (route.last) await authorize(route.resource, site);
  return FieldView.of(route.resource, site);
}

/** Resolves a path that must consist of relations, as a quantifier's does. */
export async function resolveRelation(path: string, site: Site, at: string): Promise<Route> {
  const segments = segmentsOf(path);
  let route = startRoute(site, path, at);
  for (let next = 0; next < segments.length;) {
    const view = await enter(route, site, at);
    const match = view.match(segments, next);
    if (!match) throw view.unknown(segments[next], at);
    const { found: field, end } = match;
    if (field.property.kind !== 'relation')
      throw new QueryError('type_mismatch', `'${field.name}' is not a relation.`, at);
    view.permit(field, at);
    route = await follow(route, field, field.property, site, at);
    next = end;
  }
  return route;
}

/** The site of a tree that is about the rows at the end of a route. */
export async function siteBehind(route: Route, site: Site, at: string): Promise<Site> {
  await enter(route, site, at);
  return { ...site, resource: route.resource, names: NO_NAMES, hops: site.hops + toManyHops(route.path) };
}
