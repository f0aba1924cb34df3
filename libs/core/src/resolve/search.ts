import { invalidRequest, invalidValue, QueryError, unknownField } from '../errors.js';
import { textForm } from '../functions/conversions.js';
import { and, column, literal, not, or, some, test } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { toManyPaths } from '../model/paths.js';
import { TEXT } from '../model/types.js';
import { type Given, itemsOf } from '../params/param.js';
import type { SearchNode } from '../parse/syntax.js';
import { canonical, longestMatch, segmentsOf } from '../resources/names.js';
import type { Resource } from '../resources/resource.js';
import { applicationContext, isInScope, type ResolveContext } from './context.js';
import { resolveLookup } from './definitions.js';
import { resolvePath } from './path.js';

/** A row passes if each part of the text is in at least one of its resource's `search` paths. */
export async function resolveSearch(
  { value: given, at }: SearchNode,
  context: ResolveContext,
): Promise<Expr | undefined> {
  const parts = itemsOf(given);
  if (!parts.length && isInScope(context)) {
    throw invalidValue('In a scope, a blank search would match every row.', at);
  }
  if (!parts.length) return undefined;
  const values = await searchedValues(context, at);
  if (!values.length) {
    const subject = context.row.resource?.table.name ?? 'The answer';
    const message = `${subject} has nothing to search. A resource's option search names the paths.`;
    throw (context.row.paths ? unknownField : invalidRequest)(message, at);
  }
  const found = (part: Given<string>): Expr =>
    or(values.map((value) => withOwnRows(value, (own) => containsFolded(own, part, context, at))));
  return and(parts.map((part) => context.resolution.spend(found(part), at)));
}

/** Whether a value's text holds `part`, which is folded already. */
export function containsFolded(
  value: Expr,
  part: Given<string>,
  context: ResolveContext,
  at: string,
): Expr {
  return test('contains_folded', textForm(value, context.time.calendar, at), literal(TEXT, part));
}

/** In `bug outage`, each word may be another of a ticket's tags. */
function withOwnRows(value: Expr, condition: (value: Expr) => Expr): Expr {
  if (!toManyPaths([value]).length) return condition(value);
  if (value.kind === 'column') return some(value.path, condition(column([], value.column)));
  // A negation has related rows of its own, and a second one restores the meaning.
  return not(not(condition(value)));
}

/** What a search reads for this user. The paths that the user may not filter by are left out. */
export async function searchedValues(context: ResolveContext, at: string): Promise<Expr[]> {
  const { resource } = context.row;
  if (!resource) return [];
  const own: ResolveContext = {
    ...applicationContext(context),
    trusted: context.trusted,
    use: 'filter',
  };
  const { lookup, rules } = resource;
  if (!rules.search && lookup) return unlessHidden(resolveLookup(lookup, resource, own, at));
  const values: Expr[] = [];
  for (const path of rules.search ?? defaultPaths(resource, context)) {
    if (!context.trusted && !(await guardsAdmit(path, resource, context))) continue;
    values.push(...(await unlessHidden(searchedValue(path, own, at))));
  }
  return values;
}

/** A path that ends at a relation stands for the related row's lookup, as it does for `*`. */
export async function searchedValue(
  path: string,
  context: ResolveContext,
  at: string,
): Promise<Expr> {
  const { value, lookup } = await resolvePath(path, context, at);
  return lookup ? lookup() : value;
}

function defaultPaths(resource: Resource, { resolution }: ResolveContext): string[] {
  const field = resource.field(canonical(resolution.environment.defaultLookup ?? ''), true);
  return field ? [field.name] : [];
}

async function unlessHidden(value: Promise<Expr>): Promise<Expr[]> {
  try {
    return [await value];
  } catch (error) {
    if (error instanceof QueryError && error.code === 'unknown_field') return [];
    throw error;
  }
}

/** Asks the guards along a path beforehand, since a refusal on the way would end the request. */
async function guardsAdmit(
  path: string,
  start: Resource,
  { resolution }: ResolveContext,
): Promise<boolean> {
  const segments = segmentsOf(path);
  for (let resource = start, next = 0; ;) {
    const match = longestMatch(segments, next, (name) => resource.field(name, true));
    if (match?.found.property.kind !== 'relation') return true;
    resource = resolution.environment.catalog.resourceOf(match.found.property.target);
    if (resource !== resolution.root && !(await resolution.mayReach(resource))) return false;
    next = match.end;
  }
}
