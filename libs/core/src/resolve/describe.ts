import { QueryError } from '../errors.js';
import type { Aggregation, Comparison } from '../extend/providers.js';
import { hasKnownText } from '../functions/codecs.js';
import type { Expr } from '../model/expr.js';
import type { RelationProperty } from '../model/schema.js';
import { isOneOf, NUMBERS, ORDERED, type ValueType } from '../model/types.js';
import { isGivenAsDigits, type Style } from '../present/values.js';
import { canonical, segmentsOf } from '../resources/names.js';
import type { Resource } from '../resources/resource.js';
import type * as wire from '../wire/index.js';
import { BuiltInComparison, Negation } from './comparison-args.js';
import { fieldsAlong } from './fields-along.js';
import { FieldView } from './fields.js';
import { currencyChecksIn } from './money.js';
import { definedMeasure } from './named-measure.js';
import { resolvePath } from './path.js';
import { Resolution } from './resolution.js';
import type { ResolveContext } from './context.js';
import { rootContext } from './root.js';
import { defaultValue } from './rows/row-set.js';
import { searchedValues } from './search.js';

/** How the module's answers show 64-bit integers and decimals. */
type Numbers = Pick<Style, 'exactAsStrings'>;

/** Describes the resolution's root as its caller sees it. */
export async function describe(
  resolution: Resolution,
  numbers: Numbers,
): Promise<wire.ResourceDescription> {
  const { environment, caller, root } = resolution;
  const reached = new Set([root]);
  const descriptions: wire.RelatedDescription[] = [];
  // A set is iterated to its end even as it grows.
  for (const resource of reached) {
    const own = new Resolution(environment, caller, resource);
    const { description, leadsTo } = await describeRoot(own, numbers);
    descriptions.push(description);
    for (const target of leadsTo) if (target.rules.endpoint === false) reached.add(target);
  }
  const signed_in = resolution.userId() !== undefined;
  const exact_numbers_as_strings = numbers.exactAsStrings || undefined;
  return {
    ...descriptions[0],
    signed_in,
    exact_numbers_as_strings,
    related: descriptions.slice(1),
  };
}

/**
 * Describes the resolution's root alone, and says which resources its relations lead to. What
 * cannot be worked out for this user, as when a scope refuses them, is left out.
 */
export async function describeRoot(
  resolution: Resolution,
  numbers: Numbers,
): Promise<{ description: wire.RelatedDescription; leadsTo: Resource[] }> {
  const { root: resource, environment } = resolution;
  const context = { ...rootContext(resolution), use: undefined };
  const view = await FieldView.of(resource, context);
  const fields: wire.FieldDescription[] = [];
  const relations: wire.RelationDescription[] = [];
  const row: string[] = [];
  const leadsTo: Resource[] = [];
  for (const field of view.fields) {
    const { name, property } = field;
    const uses = [...(view.usesOf(field) ?? [])];
    const label = resource.labelOf(field);
    if (property.kind === 'relation') {
      const describing = describeRelation(name, property, uses, context, numbers);
      const relation = await describing.catch(unlessRefused);
      if (!relation) continue;
      relations.push({ ...relation, ...label });
      if (relation.resource !== undefined)
        leadsTo.push(environment.catalog.resourceOf(property.target));
    } else {
      const described = await describeField(name, uses, context, numbers).catch(unlessRefused);
      if (!described) continue;
      const currency = described.money
        ? await currencyPathOf(name, context).catch(unlessRefused)
        : undefined;
      fields.push({ ...described, currency, ...label });
    }
    if (await defaultValue(field, view, context)) row.push(name);
  }
  const key = resource.table.key.length === 1 ? view.keyField()?.name : undefined;
  const description = {
    name: resource.name,
    description: resource.rules.description,
    fields,
    relations,
    key: [...fields, ...relations].some(({ name }) => name === key) ? key : undefined,
    row,
    rows: resource.rules.endpoint !== false && resource.rules.rows !== false,
    searchable: await isSearchable(context),
    measures: view.measures.length ? await describeMeasures(view, context, numbers) : undefined,
    lookup: lookupFields(view),
  };
  return { description, leadsTo };
}

async function describeField(
  name: string,
  uses: wire.FieldUse[],
  context: ResolveContext,
  numbers: Numbers,
): Promise<wire.FieldDescription> {
  const { value, money } = await resolvePath(name, context, name);
  return {
    name,
    ...typeOf(value, numbers),
    money: money && true,
    nullable: value.kind !== 'column' || value.path.length > 0 || value.column.nullable,
    ...abilitiesOf(value, value, uses, context),
  };
}

/**
 * The path of the currency of the money at a path. The application may have written both by
 * property names. It throws if a client cannot use the result.
 */
async function currencyPathOf(amount: string, context: ResolveContext) {
  const byAnyName = { ...context, author: 'application' } as const;
  const toAmount = await fieldsAlong(segmentsOf(amount), context.resolution.root, byAnyName);
  const last = toAmount.steps.at(-1);
  const written = last?.resource.moneyOf(last.field)?.currency;
  if (written === undefined) return undefined;
  const { steps, rest } = await fieldsAlong(segmentsOf(written), last?.resource, byAnyName);
  const names = [...toAmount.steps.slice(0, -1), ...steps].map((step) => step.field.name);
  const path = [...names, ...rest].join('.');
  await resolvePath(path, context, amount);
  return path;
}

async function describeRelation(
  name: string,
  { links: [{ owned, many }], target: table }: RelationProperty,
  uses: wire.FieldUse[],
  context: ResolveContext,
  numbers: Numbers,
): Promise<wire.RelationDescription | undefined> {
  const { resolution } = context;
  const target = resolution.environment.catalog.resourceOf(table);
  const allowed = await resolution.mayReach(target);
  // A foreign key is the row's own, also where the user may not follow it.
  if (!allowed && !owned) return undefined;
  const leadsOn = allowed && resolution.leadsOn(table);
  const { value, lookup } = await resolvePath(name, context, name);
  const lookedUp = await (leadsOn ? lookup?.() : undefined)?.catch(unlessRefused);
  return {
    name,
    ...(isOneOf(value.type, ORDERED) && typeOf(value, numbers)),
    ...abilitiesOf(value, lookedUp ?? value, uses, context),
    many,
    resource: leadsOn ? target.name : undefined,
  };
}

function typeOf({ type }: Expr, numbers: Numbers): wire.Typed {
  const kindOf = ({ kind }: ValueType) =>
    (kind === 'list' || kind === 'tuple' ? 'array' : kind) as wire.FieldType;
  const item = (type.element?.single && type.element.items?.[0]) || (type.element ?? type);
  const transformed = item.codec && (item.codec.shown ? kindOf(item.codec.shown) : 'unknown');
  return {
    type: kindOf(type),
    shown: transformed ?? (isGivenAsDigits(item, numbers) ? 'digits' : undefined),
    members: item.members && [...item.members],
    items: type.element && kindOf(item),
  };
}

/** The fields of a lookup that is one of the resource's fields, or joins several into a text. */
function lookupFields(view: FieldView): string[] | undefined {
  const { lookup } = view.resource.rules;
  const pathsOf = (part: wire.Expression): string[] => {
    if (typeof part !== 'object' || part === null) return [];
    if ('field' in part && !('from' in part)) return [part.field];
    return 'call' in part && part.call.startsWith('concat')
      ? (part.args ?? []).flatMap(pathsOf)
      : [];
  };
  const paths = typeof lookup === 'string' ? [lookup] : pathsOf(lookup ?? null);
  const fields = paths.map((path) => view.resource.field(canonical(path), true));
  const names = fields.flatMap((field) => (field && view.usesOf(field) ? field.name : []));
  return names.length > 0 && names.length === paths.length ? names : undefined;
}

async function describeMeasures(
  { resource, measures }: FieldView,
  context: ResolveContext,
  numbers: Numbers,
): Promise<wire.MeasureDescription[]> {
  const described: wire.MeasureDescription[] = [];
  for (const name of measures) {
    context.resolution.spent = 0;
    const value = await definedMeasure(name, context).catch(unlessRefused);
    if (!value) continue;
    const { type, distinct, field } = definitionOf(name, resource);
    const money = currencyChecksIn(value).length > 0 || undefined;
    described.push({
      name,
      ...typeOf(value, numbers),
      additive: (type === 'sum' || type === 'count') && !distinct,
      money,
      currency:
        money && field ? await currencyPathOf(field, context).catch(unlessRefused) : undefined,
      percent: type === 'percent' || undefined,
      ...resource.labelOf(name),
    });
  }
  return described;
}

/** A named measure can be another one with a filter. */
function definitionOf(name: string, resource: Resource): wire.AggregationSpec {
  const definition = resource.measures.get(name) as wire.AggregationSpec;
  return resource.measures.has(definition.type)
    ? definitionOf(definition.type, resource)
    : definition;
}

async function isSearchable(context: ResolveContext): Promise<boolean> {
  const values = await searchedValues(context, 'search').catch(unlessRefused);
  return !!values?.length && values.every(hasKnownText);
}

/** A scope or a guard may also refuse with the framework's own exception, which has a status. */
function unlessRefused(error: unknown): undefined {
  const { status } = Object(error) as { status?: unknown };
  if (error instanceof QueryError || status === 401 || status === 403) return undefined;
  throw error;
}

function abilitiesOf(
  value: Expr,
  lookup: Expr,
  uses: wire.FieldUse[],
  context: ResolveContext,
): wire.Abilities {
  const { comparisons, aggregations } = context.resolution.environment.registry;
  const takes = ({ types }: Comparison | Aggregation, { type }: Expr): boolean =>
    !types || isOneOf(type, types);
  const compares = (comparison: Comparison): boolean => {
    const positive =
      comparison instanceof Negation ? comparisons.get(comparison.positive) : comparison;
    const subject = positive?.usesLookup ? lookup : value;
    const readsText = positive instanceof BuiltInComparison && positive.readsText;
    return !!positive && takes(positive, subject) && (!readsText || hasKnownText(subject));
  };
  const isCalculable = !value.type.codec;
  const measures = (aggregation: Aggregation): boolean =>
    uses.includes(aggregation.use ?? 'measure') &&
    takes(aggregation, value) &&
    (aggregation.name !== 'string_agg' || hasKnownText(value)) &&
    (isCalculable ||
      !isOneOf(value.type, NUMBERS) ||
      (aggregation.types?.includes('text') ?? true));
  const namesOf = (providers: { name: string }[]): string[] => providers.map(({ name }) => name);
  return {
    uses,
    operators: uses.includes('filter') ? namesOf(comparisons.all().filter(compares)) : [],
    measures: namesOf(aggregations.all().filter(measures)),
  };
}
