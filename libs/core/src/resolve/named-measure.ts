import { invalidRequest, quote } from '../errors.js';
import { and } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { pinTo } from '../model/paths.js';
import type { Result } from '../model/query.js';
import { mapAggregates } from '../model/walk.js';
import { parseOwnMeasure } from '../parse/definitions.js';
import { refuseUnknownKeys } from '../parse/shape.js';
import type { AggregationNode } from '../parse/syntax.js';
import type { Resource } from '../resources/resource.js';
import { AnswerShape } from './answer-shape.js';
import type { ResolveContext } from './context.js';
import { concealed, definitionContext } from './definitions.js';
import { FieldView } from './fields.js';
import {
  type CompanionName,
  findAggregation,
  isDerived,
  resolveResult,
  withDefault,
  withSuffix,
} from './measure.js';
import { resolveFilter } from './tree.js';

// The measures that a resource defines in its option `measures`.

const SETTINGS = ['filter', 'default', 'index_by_group'];

/** The named measures that exist for whoever wrote this part. */
export async function namedMeasures(context: ResolveContext): Promise<string[]> {
  const { resource } = context.row;
  return resource?.measures.size ? (await FieldView.of(resource, context)).measures : [];
}

/**
 * Resolves `{type: name, filter, default}`. The definition is the application's and may use hidden
 * fields, while the filter is read with the rights of whoever wrote it.
 */
export async function resolveNamedMeasure(
  node: AggregationNode,
  context: ResolveContext,
  companionName: CompanionName = withSuffix,
): Promise<Result[]> {
  const { name, at, given, settings } = node;
  refuseUnknownKeys(given, SETTINGS, at);
  const filter = await resolveFilter(settings.filter, { ...context, use: 'filter' });
  const hasDefault = given.default !== undefined;
  let results: Result[];
  try {
    results = await resolveDefinition(node.type, name, context, { companionName, hasDefault });
  } catch (cause) {
    if (context.trusted) throw cause;
    throw concealed(cause, `The measure ${quote(node.type)} could not be computed.`, context);
  }
  const [own, ...companions] = results.map((result) => ({
    ...result,
    value: filter ? narrowed(result.value, filter) : result.value,
  }));
  return [
    { ...own, ...withDefault(own.value, given.default, context, `${at}.default`) },
    ...companions,
  ];
}

/** A named measure as it is defined. */
export async function definedMeasure(name: string, context: ResolveContext): Promise<Expr> {
  const [{ value }] = await resolveDefinition(name, name, context, { companionName: withSuffix });
  return value;
}

interface Use {
  readonly companionName: CompanionName;
  /** Whether the request has a default, which takes the place of the definition's. */
  readonly hasDefault?: boolean;
}

async function resolveDefinition(
  measure: string,
  name: string,
  context: ResolveContext,
  { companionName, hasDefault }: Use,
): Promise<Result[]> {
  const resource = context.row.resource as Resource;
  const own = insideMeasure(`${resource.name}.${measure}`, definitionContext(context, resource));
  const spec = { ...resource.measures.get(measure), ...(hasDefault && { default: undefined }) };
  const node = { ...parseOwnMeasure(measure, spec, context.resolution.environment), name };
  if (resource.measures.has(node.type)) return resolveNamedMeasure(node, own, companionName);

  const provider = findAggregation(node, own, [...resource.measures.keys()]);
  if (isDerived(provider) && node.type !== 'formula') {
    const message = `${quote(node.type)} depends on a request's keys, so it cannot be named.`;
    throw invalidRequest(message, node.at);
  }
  // A formula's columns are the resource's other measures, none of which gets into the answer.
  const others = new AnswerShape([], own);
  for (const other of resource.measures.keys()) {
    others.define(other, () => definedMeasure(other, own), node.at);
  }
  return resolveResult(node, provider, others, own, companionName);
}

function insideMeasure(measure: string, context: ResolveContext): ResolveContext {
  const measures = [...context.inside.measures, measure];
  if (context.inside.measures.includes(measure)) {
    const circle = measures.slice(measures.indexOf(measure)).join(' → ');
    throw invalidRequest(`It is computed from itself: ${circle}.`);
  }
  return { ...context, inside: { ...context.inside, measures } };
}

/** Adds a filter to every aggregate in a measure, and so to every part of a formula. */
function narrowed(value: Expr, filter: Expr): Expr {
  return mapAggregates(value, (each) => ({
    ...each,
    filter: and([each.filter, pinTo(each.grain, filter)]),
  }));
}
