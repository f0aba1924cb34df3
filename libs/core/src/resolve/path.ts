import { didYouMean, invalidValue, quote, unknownField } from '../errors.js';
import { mismatch } from '../functions/conversions.js';
import { typeStandingFor } from '../functions/growth.js';
import { currencyCode, inMajorUnits } from '../functions/money.js';
import { column, int, isPresent, outer, presenceOf, retype, TRUE, when } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { rebase, toManyPaths } from '../model/paths.js';
import type { Column, ColumnProperty, Table } from '../model/schema.js';
import { INTEGER, isOneOf, OPAQUE, SHOWN } from '../model/types.js';
import { fingerprint } from '../model/walk.js';
import { reveal } from '../params/param.js';
import { canonical, longestMatch, segmentsOf } from '../resources/names.js';
import type { Field } from '../resources/fields.js';
import type { MoneyRule } from '../resources/options.js';
import type { Resource } from '../resources/resource.js';
import { concealed, definitionContext, resolveComputed, resolveLookup } from './definitions.js';
import { FieldView } from './fields.js';
import {
  enter,
  follow,
  keptKeyStepsOf,
  leadsOn,
  startTraversal,
  stepsOf,
  type Traversal,
} from './traversal.js';
import type { ResolveContext, PathValue } from './context.js';
import { applySuffixes } from './suffixes.js';

/** Finds the value that a path names: through relations to a field, then through its suffixes. */
export async function resolvePath(
  path: string,
  context: ResolveContext,
  at: string,
): Promise<PathValue> {
  const found = await find(context.row.paths?.apply(path) ?? path, context, at);
  // A transformer is the application's code, and reads the values that are compared with this one.
  const { type } = found.value;
  if (type.codec ?? type.element?.codec) context.resolution.dependOnUnknown();
  return found;
}

async function find(path: string, context: ResolveContext, at: string): Promise<PathValue> {
  const whole = context.row.names.find(path);
  if (whole) return whole(context);
  const segments = segmentsOf(path);
  const local = longestMatch(segments, 0, (name) => context.row.names.find(name));
  if (local) {
    const target = await local.found(context);
    if (local.end === segments.length) return target;
    if (!target.lookup)
      return { value: applySuffixes(target.value, segments.slice(local.end), context, at) };
  }
  if (context.row.item) return { value: applySuffixes(context.row.item, segments, context, at) };
  if (!context.row.resource) {
    const hint = didYouMean(path, context.row.names.all());
    throw unknownField(`The answer has no column ${quote(path)}.${hint}`, at);
  }
  return walk(startTraversal(context, path, at), segments, 0, context, at);
}

export async function resolveValue(
  path: string,
  context: ResolveContext,
  at: string,
): Promise<Expr> {
  return (await resolvePath(path, context, at)).value;
}

/** Resolves a path that rows are grouped by: a key of an aggregation, or a facet. */
export async function resolveKey(path: string, context: ResolveContext, at: string): Promise<Expr> {
  const value = await resolveValue(path, { ...context, use: 'group' }, at);
  if (isOneOf(context.resolution.spend(value, at).type, SHOWN)) return value;
  throw mismatch(value, 'a value that can be grouped by', at);
}

/** Resolves `{outer: path}`: a value of the row where the nearest quantifier or query stands. */
export async function resolveOuter(
  path: string,
  context: ResolveContext,
  at: string,
): Promise<Expr> {
  const { outer: parent, correlation } = context.row;
  const row = parent ?? correlation?.around.row;
  if (!row) {
    const places = 'a quantifier, of a related value, or of a nested query that gives one value';
    throw invalidValue(`outer belongs in the filter of ${places}.`, at);
  }
  // A query can hand the value back, so it must be open to the use that the query is for.
  const use = correlation?.around.use ?? context.use;
  const operand = await resolveValue(path, { ...context, row, use }, at);
  if (toManyPaths([operand]).length) {
    throw invalidValue(`${quote(path)} has many values for the outer row.`, at);
  }
  return correlation ? argumentFor(operand, correlation.args) : outer(operand);
}

function argumentFor(value: Expr, args: Expr[]): Expr {
  if (value.kind === 'literal') return value;
  const known = args.map(fingerprint).indexOf(fingerprint(value));
  const index = known >= 0 ? known : args.push(value) - 1;
  return { kind: 'argument', type: typeStandingFor(value), size: value.size, index };
}

async function walk(
  traversal: Traversal,
  segments: string[],
  next: number,
  context: ResolveContext,
  at: string,
): Promise<PathValue> {
  if (next === segments.length)
    return {
      value: await keyOf(traversal, context, at),
      lookup: () => lookupOf(traversal, context, at),
    };
  const finish = (value: Expr, end: number): PathValue => ({
    value: applySuffixes(value, segments.slice(end), context, at),
  });
  const segment = segments[next];
  if (!leadsOn(traversal, context) && namesKey(traversal.resource.table, segment))
    return finish(await keyOf(traversal, context, at), next + 1);
  if (!leadsOn(traversal, context) && segment === 'count')
    return finish(countOf(traversal), next + 1);

  const view = await enter(traversal, context, at);
  const named = view.match(segments, next);
  const match = named ?? view.matchKey(segments, next);
  if (match) {
    const { found: field, end } = match;
    view.permit(field, at);
    if (field.property.kind !== 'relation') {
      const found = await valueOf(traversal, field, context);
      return end < segments.length ? finish(found.value, end) : found;
    }
    const further = await follow(traversal, field, field.property, context, at);
    return named
      ? walk(further, segments, end, context, at)
      : finish(await keyOf(further, context, at), end);
  }
  if (segment === 'pk') return finish(await keyOf(traversal, context, at), next + 1);
  if (segment === 'count' && traversal.last) return finish(countOf(traversal), next + 1);
  throw view.unknown(segment, at, traversal.last ? [] : context.row.names.all());
}

function namesKey(table: Table, segment: string): boolean {
  const property = table.properties.get(segment);
  return (
    segment === 'pk' ||
    (table.key.length === 1 && property?.kind === 'column' && property.column === table.key[0])
  );
}

async function valueOf(
  traversal: Traversal,
  field: Field,
  context: ResolveContext,
): Promise<PathValue> {
  const { resource } = traversal;
  const stored =
    field.property.kind === 'column'
      ? await columnOf(traversal, field.property, context)
      : behind(traversal, await resolveComputed(field, resource, context));
  const rule = resource.moneyOf(field);
  if (!rule || context.readsStored) return { value: stored };
  const currency = behind(traversal, await resolveCurrency(field, resource, context));
  const value = rule.minorUnits ? inMajorUnits(stored, currency, `money.${field.name}`) : stored;
  return { value, money: { stored, currency } };
}

/** The currency of a money field. The application named its path, which may be a hidden one. */
async function resolveCurrency(
  field: Field,
  resource: Resource,
  context: ResolveContext,
): Promise<Expr> {
  const at = `money.${field.name}.currency`;
  const { currency: path, minorUnits } = resource.moneyOf(field) as MoneyRule;
  // Read as it is stored, a currency that leads back to an amount does not ask for itself again.
  const own = { ...definitionContext(context, resource), readsStored: true };
  try {
    const currency = await resolveValue(path, own, at);
    if (!toManyPaths([currency]).length) return currencyCode(currency, !!minorUnits, at);
    throw invalidValue(`${quote(path)} has many values for one amount.`, at);
  } catch (cause) {
    if (context.trusted) throw cause;
    throw concealed(cause, `The currency of '${field.name}' could not be determined.`, own);
  }
}

/** A foreign key column goes through its relation, so that it is null whenever the relation is. */
async function columnOf(
  traversal: Traversal,
  { column: own, keyOf: relation }: ColumnProperty,
  context: ResolveContext,
): Promise<Expr> {
  if (own.query) dependOnQuery(traversal.resource, own, context);
  const { resource, keyPath } = traversal;
  const path = keyPath && resource.table.key.includes(own) ? keyPath : traversal.path;
  if (!relation || context.author !== 'client') return column(path, own);
  const steps =
    (await keptKeyStepsOf(resource, relation, context)) ?? (await stepsOf(relation, context));
  if (!steps[0].visible) return column(path, own);
  const [[, referenced]] = steps[0].link.on.filter(([from]) => from === own);
  return retype(column([...path, ...steps], referenced), own.type);
}

/** A virtual column's function may give other SQL for a later request. */
function dependOnQuery({ id }: Resource, own: Column, { resolution }: ResolveContext): void {
  reveal(resolution.read(`query ${id} ${own.name}`, queryLoader(own)));
}

const queryLoader = (own: Column) => () => own.query?.('t');

/**
 * An expression about a related row, seen from the start of the traversal. Without that row it is
 * null.
 */
function behind({ path }: Traversal, value: Expr): Expr {
  const moved = rebase(value, path);
  return !path.length || moved.kind === 'column' ? moved : when(isPresent(presenceOf(path)), moved);
}

/** A key that is composite or hidden can still be tested for null and counted. */
async function keyOf(traversal: Traversal, context: ResolveContext, at: string): Promise<Expr> {
  const { resource, last, keyPath: path = traversal.path } = traversal;
  const [key, ...more] = resource.table.key;
  const [, referenced] = path.at(-1)?.link.on[0] ?? [];
  const isOwnForeignKey =
    last && path.length - last.from.length === 1 && path.at(-1)?.link.owned && referenced === key;
  const isOpen = isOwnForeignKey || !leadsOn(traversal, context);
  const view = isOpen ? undefined : await enter(traversal, context, at);
  const field = view?.keyField();
  if (field) view?.permit(field, at);
  if (key && !more.length && (isOpen || field)) return column(path, key);
  if (last) return retype(presenceOf(path), OPAQUE);
  throw (view ?? (await FieldView.of(resource, context))).unknown('pk', at);
}

async function lookupOf(traversal: Traversal, context: ResolveContext, at: string): Promise<Expr> {
  const { defaultLookup } = context.resolution.environment;
  const { lookup } = traversal.resource;
  if (!leadsOn(traversal, context) || (lookup === undefined && !defaultLookup))
    return keyOf(traversal, context, at);
  const view = await enter(traversal, context, at);
  const byDefault = traversal.resource.field(canonical(defaultLookup ?? ''), true);
  const path = byDefault && view.usesOf(byDefault) && byDefault.name;
  const definition = lookup ?? (path === undefined ? path : { kind: 'field', at: 'lookup', path });
  if (definition === undefined) return keyOf(traversal, context, at);
  return behind(traversal, await resolveLookup(definition, traversal.resource, context, at));
}

function countOf({ path, last }: Traversal): Expr {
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
