import { didYouMean, locate, QueryError, quote } from '../errors.js';
import { SqlFragment } from '../extend/fragment.js';
import type { Comparison } from '../extend/providers.js';
import { not, some } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { BOOLEAN, isOneOf } from '../model/types.js';
import type { ConditionNode } from '../parse/syntax.js';
import { canonical } from '../resources/names.js';
import { BuiltInComparison, Comparing, Negation } from './comparing.js';
import { closed, negated, resolveFilter } from './filter.js';
import { resolveFragment } from './fragment.js';
import { resolveModelPath } from './model-path.js';
import { resolvePath } from './path.js';
import { siteBehind } from './route.js';
import { applicationSite, type Site, type Target } from './site.js';
import { computeValue } from './value.js';

export async function resolveCondition(node: ConditionNode, site: Site): Promise<Expr> {
  const at = `${node.at}.attribute`;
  let target: Target;
  try {
    target = await resolvePath(node.attribute, site, at);
  } catch (error) {
    const isUnknown = error instanceof QueryError && error.code === 'unknown_field';
    const model = isUnknown && (await resolveModelPath(node.attribute, site, at));
    if (!model) throw error;
    const inner = await siteBehind(model.route, site, at);
    return some(model.route.path, await resolveCondition({ ...node, attribute: model.rest }, inner));
  }
  return site.session.spend(await compare(node.operator, target, node, site), node.at);
}

async function compare(operator: string, target: Target, node: ConditionNode, site: Site): Promise<Expr> {
  const comparison = findComparison(operator, site, `${node.at}.operator`);
  if (comparison instanceof Negation) return not(await compare(comparison.positive, target, node, negated(site)));
  const subject = comparison.usesLookup && target.lookup ? await target.lookup() : target.value;
  if (comparison.types && !isOneOf(subject.type, comparison.types)) {
    const message = `The operator ${quote(node.operator)} does not take a field of type ${subject.type.kind}.`;
    throw new QueryError('type_mismatch', message, `${node.at}.operator`);
  }
  const isBuiltIn = comparison instanceof BuiltInComparison;
  site.session.isPredictable &&= isBuiltIn;
  const needsValue = node.hasValue
    ? !isBuiltIn || comparison.value !== 'none'
    : isBuiltIn && comparison.value === 'required';
  if (site.author === 'application' && needsValue && node.value === undefined) {
    throw new QueryError('invalid_value', 'The value is undefined.', `${node.at}.value`);
  }
  const value = await computeValue(node.value, site, `${node.at}.value`);
  const input = new Comparing(node.attribute, operator, subject, value, site, `${node.at}.value`);
  let result: unknown;
  try {
    result = await comparison.compare(input, site.context);
  } catch (error) {
    throw locate(error, input.at);
  }
  if (result instanceof SqlFragment) return resolveFragment(result, site, input.at, BOOLEAN);
  return resolveProvidedTree(result, comparison, target, node, site);
}

function findComparison(operator: string, site: Site, at: string): Comparison {
  const { comparisons, fallbackComparison: fallback } = site.session.environment.registry;
  const comparison = comparisons.get(operator, site.comparing);
  if (comparison) return comparison;
  if (fallback && !site.comparing.includes(fallback)) return fallback;
  const message = `There is no operator ${quote(operator)}.${didYouMean(operator, comparisons.names())}`;
  throw new QueryError('unknown_operator', message, at);
}

/** The tree is the application's, but the attribute in it is still the client's: it means what it meant to the client. */
async function resolveProvidedTree(
  tree: unknown,
  comparison: Comparison,
  target: Target,
  { attribute, operator, at }: ConditionNode,
  site: Site,
): Promise<Expr> {
  const own: Site = {
    ...applicationSite(site, site.resource),
    comparing: [...site.comparing, comparison],
    names: {
      find: (name) => (canonical(name) === canonical(attribute) ? () => Promise.resolve(target) : undefined),
      all: () => [],
    },
  };
  try {
    return (await resolveFilter(site.session.ownTrees().filter(tree, at), own)) ?? closed(site);
  } catch (cause) {
    if (site.trusted || !(cause instanceof QueryError) || ['forbidden', 'limit_exceeded'].includes(cause.code))
      throw cause;
    // The tree's own error could name a hidden field.
    const message = `The operator ${quote(operator)} cannot be used with this field and value.`;
    throw new QueryError(cause.code, message, at, { cause });
  }
}
