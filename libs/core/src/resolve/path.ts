import { didYouMean, QueryError, quote } from '../errors.js';
import { column, int, isPresent, presenceOf, retype, TRUE, when } from '../model/build.js';
import type { Expr, Path } from '../model/expr.js';
import { rebase } from '../model/paths.js';
import type { Column, ColumnProperty, Table } from '../model/schema.js';
import { INTEGER, OPAQUE } from '../model/types.js';
import { canonical, longestMatch, segmentsOf } from '../resources/names.js';
import type { Field } from '../resources/resource.js';
import { resolveComputed, resolveLookup } from './definitions.js';
import { FieldView } from './fields.js';
import { enter, follow, leadsOn, type Route, startRoute, stepsOf } from './route.js';
import type { Site, Target } from './site.js';
import { applySuffixes } from './suffixes.js';

/** Finds the value that a path names: through relations to a field, then through its suffixes. */
export async function resolvePath(path: string, site: Site, at: string): Promise<Target> {
  const whole = site.names.find(path);
  if (whole) return whole(site);
  const segments = segmentsOf(path);
  const local = longestMatch(segments, 0, (name) => site.names.find(name));
  if (local) {
    const target = await local.found(site);
    if (local.end === segments.length) return target;
    if (!target.lookup) return { value: applySuffixes(target.value, segments.slice(local.end), site, at) };
  }
  if (!site.resource) {
    throw new QueryError(
      'unknown_field',
      `The answer has no column ${quote(path)}.${didYouMean(path, site.names.all())}`,
      at,
    );
  }
  return walk(startRoute(site, path, at), segments, 0, site, at);
}

export async function resolveValue(path: string, site: Site, at: string): Promise<Expr> {
  return (await resolvePath(path, site, at)).value;
}

async function walk(route: Route, segments: string[], next: number, site: Site, at: string): Promise<Target> {
  if (next === segments.length) return { value: await keyOf(route, site, at), lookup: () => lookupOf(route, site, at) };
  const finish = (value: Expr, end: number): Target => ({ value: applySuffixes(value, segments.slice(end), site, at) });
  const segment = segments[next];
  if (!leadsOn(route, site) && namesKey(route.resource.table, segment))
    return finish(await keyOf(route, site, at), next + 1);
  if (!leadsOn(route, site) && segment === 'count') return finish(countOf(route), next + 1);

  const view = await enter(route, site, at);
  const named = view.match(segments, next);
  const match = named ?? view.matchKey(segments, next);
  if (match) {
    const { found: field, end } = match;
    view.permit(field, at);
    if (field.property.kind !== 'relation') return finish(await valueOf(route, field, site), end);
    const further = await follow(route, field, field.property, site, at);
    return named ? walk(further, segments, end, site, at) : finish(await keyOf(further, site, at), end);
  }
  if (segment === 'pk') return finish(await keyOf(route, site, at), next + 1);
  if (segment === 'count' && route.last) return finish(countOf(route), next + 1);
  throw view.unknown(segment, at, route.last ? [] : site.names.all());
}

function namesKey(table: Table, segment: string): boolean {
  const property = table.properties.get(segment);
  return (
    segment === 'pk' || (table.key.length === 1 && property?.kind === 'column' && property.column === table.key[0])
  );
}

async function valueOf(route: Route, field: Field, site: Site): Promise<Expr> {
  if (field.property.kind === 'column') return columnOf(route.path, field.property, site);
  return behind(route, await resolveComputed(field, route.resource, site));
}

/** A foreign key column goes through its relation, so that it is null whenever the relation is. */
async function columnOf(path: Path, { column: own, keyOf: relation }: ColumnProperty, site: Site): Promise<Expr> {
  const steps = relation && site.author === 'client' ? await stepsOf(relation, site) : undefined;
  if (!steps?.[0].visible) return column(path, own);
  const [, referenced] = steps[0].link.on.find(([from]) => from === own) as readonly [Column, Column];
  return retype(column([...path, ...steps], referenced), own.type);
}

/** An expression about a related row, seen from the start of the route. Without that row it is null. */
function behind({ path }: Route, value: Expr): Expr {
  const moved = rebase(value, path);
  return !path.length || moved.kind === 'column' ? moved : when(isPresent(presenceOf(path)), moved);
}

/** A key that is composite or hidden can still be tested for null and counted. */
async function keyOf(route: Route, site: Site, at: string): Promise<Expr> {
  const { path, resource, last } = route;
  const [key, ...more] = resource.table.key;
  const [, referenced] = path.at(-1)?.link.on[0] ?? [];
  const isOwnForeignKey = last && path.length - last.from.length === 1 && path.at(-1)?.link.owned && referenced === key;
  const isOpen = isOwnForeignKey || !leadsOn(route, site);
  const view = isOpen ? undefined : await enter(route, site, at);
  const field = view?.keyField();
  if (field) view?.permit(field, at);
  if (key && !more.length && (isOpen || field)) return column(path, key);
  if (last) return retype(presenceOf(path), OPAQUE);
  throw (view ?? (await FieldView.of(resource, site))).unknown('pk', at);
}

async function lookupOf(route: Route, site: Site, at: string): Promise<Expr> {
  const { defaultLookup } = site.session.environment;
  const { lookup } = route.resource.rules;
  if (!leadsOn(route, site) || (lookup === undefined && !defaultLookup)) return keyOf(route, site, at);
  const view = await enter(route, site, at);
  const byDefault = route.resource.field(canonical(defaultLookup ?? ''), true);
  const definition = lookup ?? (byDefault && view.usesOf(byDefault) && byDefault.name);
  if (definition === undefined) return keyOf(route, site, at);
  return behind(route, await resolveLookup(definition, route.resource, site, at));
}

function countOf({ path, last }: Route): Expr {
  const from = last?.from ?? [];
  // Of a many-to-many relation, the junction's rows are enough to count.
  const counted = path.slice(from.length, from.length + 1);
  return {
    kind: 'related',
    type: INTEGER,
    size: 2,
    pick: 'count',
    from,
    path: counted,
    where: TRUE,
    value: int(1),
    order: [],
  };
}
