import { QueryError } from '../errors.js';
import type { Aggregation, Comparison } from '../extend/providers.js';
import type { Expr } from '../model/expr.js';
import { isOneOf, NUMBERS, ORDERED } from '../model/types.js';
import { canonical } from '../resources/names.js';
import type { Field } from '../resources/fields.js';
import type { Resource } from '../resources/resource.js';
import type * as wire from '../wire/index.js';
import { Negation } from './comparison-args.js';
import { FieldView } from './fields.js';
import { definedMeasure } from './named-measure.js';
import { resolvePath } from './path.js';
import { Resolution } from './resolution.js';
import type { ResolveContext } from './context.js';
import { rootContext } from './root.js';
import { searchedValues } from './search.js';

/**
 * Describes the resolution's root as its caller sees it. `mayReach` says whether a resource's
 * guards let the caller in.
 */
export async function describe(
  resolution: Resolution,
  mayReach: (resource: Resource) => Promise<boolean>,
): Promise<wire.ResourceDescription> {
  const reached = new Set([resolution.root]);
  const descriptions: wire.RelatedDescription[] = [];
  // A set is iterated to its end even as it grows.
  for (const resource of reached) {
    const context = {
      ...rootContext(new Resolution(resolution.environment, resolution.caller, resource)),
      use: undefined,
    };
    const view = await FieldView.of(resource, context);
    const fields: wire.FieldDescription[] = [];
    const relations: wire.RelationDescription[] = [];
    for (const field of view.fields) {
      const uses = [...(view.usesOf(field) ?? [])];
      if (field.property.kind !== 'relation') {
        fields.push({
          ...(await describeField(field, uses, context)),
          ...resource.labelOf(field),
        });
        continue;
      }
      const { links, target: table } = field.property;
      const target = resolution.environment.catalog.resourceOf(table);
      const allowed = await mayReach(target);
      if (!allowed && !links[0].owned) continue;
      const leadsOn = allowed && context.resolution.leadsOn(table);
      if (leadsOn && target.rules.endpoint === false) reached.add(target);
      relations.push({
        ...(await describeRelation(field, uses, context, leadsOn)),
        ...resource.labelOf(field),
        many: links[0].many,
        resource: leadsOn ? target.name : undefined,
      });
    }
    descriptions.push({
      name: resource.name,
      fields,
      relations,
      rows: resource.rules.endpoint !== false && resource.rules.rows !== false,
      searchable: (await searchedValues(context, 'search')).length > 0,
      measures: view.measures.length ? await describeMeasures(view, context) : undefined,
      lookup: lookupFields(view),
    });
  }
  const signed_in = resolution.userId() !== undefined;
  return { ...descriptions[0], signed_in, related: descriptions.slice(1) };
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

/** A measure that cannot be computed for this user, as when a scope refuses them, is left out. */
async function describeMeasures(
  { resource, measures }: FieldView,
  context: ResolveContext,
): Promise<wire.MeasureDescription[]> {
  const described: wire.MeasureDescription[] = [];
  for (const name of measures) {
    context.resolution.spent = 0;
    const value = await definedMeasure(name, context).catch(unlessRefused);
    if (!value) continue;
    const type = (value.type.kind === 'list' ? 'array' : value.type.kind) as wire.FieldType;
    described.push({ name, type, additive: isAdditive(name, resource), ...resource.labelOf(name) });
  }
  return described;
}

function isAdditive(name: string, resource: Resource): boolean {
  const { type, distinct } = resource.measures.get(name) as wire.AggregationSpec;
  if (resource.measures.has(type)) return isAdditive(type, resource);
  return (type === 'sum' || type === 'count') && !distinct;
}

function unlessRefused(error: unknown): undefined {
  if (error instanceof QueryError) return undefined;
  throw error;
}

async function describeField(
  field: Field,
  uses: wire.FieldUse[],
  context: ResolveContext,
): Promise<wire.FieldDescription> {
  const { value } = await resolvePath(field.name, context, field.name);
  return {
    name: field.name,
    type: value.type.kind as wire.FieldType,
    nullable: value.kind !== 'column' || value.path.length > 0 || value.column.nullable,
    members: value.type.members && [...value.type.members],
    items: value.type.element?.kind as wire.FieldType | undefined,
    ...abilitiesOf(value, value, uses, context),
  };
}

async function describeRelation(
  field: Field,
  uses: wire.FieldUse[],
  context: ResolveContext,
  leadsOn: boolean,
): Promise<Omit<wire.RelationDescription, 'many'>> {
  const { value, lookup } = await resolvePath(field.name, context, field.name);
  const lookedUp = await (leadsOn ? lookup?.() : undefined)?.catch(unlessRefused);
  const type = isOneOf(value.type, ORDERED) ? (value.type.kind as wire.FieldType) : undefined;
  return { name: field.name, type, ...abilitiesOf(value, lookedUp ?? value, uses, context) };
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
    return !!positive && takes(positive, positive.usesLookup ? lookup : value);
  };
  const isCalculable = !value.type.codec;
  const measures = (aggregation: Aggregation): boolean =>
    uses.includes(aggregation.use ?? 'measure') &&
    takes(aggregation, value) &&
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
