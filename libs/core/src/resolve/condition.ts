import { invalidValue, locate, QueryError, quote, typeMismatch } from '../errors.js';
import { SqlFragment } from '../extend/fragment.js';
import type { Comparison } from '../extend/providers.js';
import { not, some } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { BOOLEAN, isOneOf } from '../model/types.js';
import { parseOwnFilter } from '../parse/definitions.js';
import type { ConditionNode } from '../parse/syntax.js';
import { NestedRequest } from '../parse/tree-parser.js';
import { canonical } from '../resources/names.js';
import { BuiltInComparison, ComparisonArgs, Negation } from './comparison-args.js';
import { asLookup, findComparison } from './operators.js';
import { resolvePath } from './path.js';
import { contextBehind, resolveModelPath } from './traversal.js';
import {
  applicationContext,
  closed,
  type LocalNames,
  negated,
  type PathValue,
  providerContext,
  type ResolveContext,
  withNames,
} from './context.js';
import { computeGiven, resolveFragment } from './value.js';

export async function resolveCondition(
  node: ConditionNode,
  context: ResolveContext,
): Promise<Expr> {
  const at = `${node.at}.attribute`;
  let target: PathValue;
  try {
    target = await resolvePath(node.attribute, context, at);
  } catch (error) {
    const isUnknown = error instanceof QueryError && error.code === 'unknown_field';
    const lookup = isUnknown && asLookup(node, false);
    if (lookup) return resolveLookup(lookup, node, context);
    const model = isUnknown && (await resolveModelPath(node.attribute, context, at));
    if (!model) throw error;
    const inner = await contextBehind(model.traversal, context, at);
    const condition = await resolveCondition({ ...node, attribute: model.rest }, inner);
    return some(model.traversal.path, condition);
  }
  const lookup = target.value.type.kind === 'json' && asLookup(node, true);
  if (lookup) return resolveLookup(lookup, node, context);
  return context.resolution.spend(await compare(node.operator, target, node, context), node.at);
}

async function resolveLookup(
  lookup: ConditionNode,
  { operator }: ConditionNode,
  context: ResolveContext,
): Promise<Expr> {
  if (operator === '=') return resolveCondition(lookup, context);
  return not(await resolveCondition(lookup, negated(context)));
}

async function compare(
  operator: string,
  target: PathValue,
  node: ConditionNode,
  context: ResolveContext,
): Promise<Expr> {
  const comparison = findComparison(operator, context, `${node.at}.operator`);
  if (comparison instanceof Negation)
    return not(await compare(comparison.positive, target, node, negated(context)));
  const subject = comparison.usesLookup && target.lookup ? await target.lookup() : target.value;
  if (comparison.types && !isOneOf(subject.type, comparison.types)) {
    const message =
      `The operator ${quote(node.operator)} does ` +
      `not take a field of type ${subject.type.kind}.`;
    throw typeMismatch(message, `${node.at}.operator`);
  }
  const isBuiltIn = comparison instanceof BuiltInComparison;
  const needsValue = node.hasValue
    ? !isBuiltIn || comparison.value !== 'none'
    : isBuiltIn && comparison.value === 'required';
  if (context.author === 'application' && needsValue && node.value === undefined) {
    throw invalidValue('The value is undefined.', `${node.at}.value`);
  }
  if (isBuiltIn && comparison.name === 'in' && node.value instanceof NestedRequest) {
    return context.resolve.membership(subject, node.value, context);
  }
  const { fallbackComparison } = context.resolution.environment.registry;
  const [field, at] = [node.attribute, `${node.at}.value`];
  const value = await computeGiven(node.value, { ...context, origin: { field } }, at);
  const name = comparison === fallbackComparison ? operator : comparison.name;
  const input = new ComparisonArgs(field, name, subject, value, context, at);
  let result: unknown;
  try {
    result = isBuiltIn
      ? comparison.compare(input)
      : await comparison.compare(input, providerContext(context));
  } catch (error) {
    throw locate(error, input.at);
  }
  if (!(result instanceof SqlFragment))
    return resolveProvidedTree(result, comparison, target, node, context);
  const origin = { field, provider: `operator '${comparison.name}'` };
  return resolveFragment(result, { ...context, origin }, input.at, BOOLEAN);
}

/**
 * The tree is the application's, but the attribute in it is still the client's: it means what it
 * meant to the client.
 */
async function resolveProvidedTree(
  tree: unknown,
  comparison: Comparison,
  target: PathValue,
  { attribute, operator, at }: ConditionNode,
  context: ResolveContext,
): Promise<Expr> {
  const names: LocalNames = {
    find: (name) =>
      canonical(name) === canonical(attribute) ? () => Promise.resolve(target) : undefined,
    all: () => [],
  };
  const inside = { ...context.inside, comparisons: [...context.inside.comparisons, comparison] };
  const own = { ...withNames(applicationContext(context), names), inside };
  try {
    const node = parseOwnFilter(tree, at, context.resolution.limits);
    return (await context.resolve.filter(node, own)) ?? closed(context);
  } catch (cause) {
    if (context.trusted || !(cause instanceof QueryError)) throw cause;
    if (cause.code === 'forbidden' || cause.code === 'limit_exceeded') throw cause;
    // The tree's own error could name a hidden field.
    const message = `The operator ${quote(operator)} cannot be used with this field and value.`;
    throw new QueryError(cause.code, message, at, { cause });
  }
}
