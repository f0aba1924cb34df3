import { didYouMean, entryOf, QueryError, quote } from '../errors.js';
import type { Comparison } from '../extend/providers.js';
import { LOOKUPS, splitLookup } from '../parse/lookups.js';
import type { ConditionNode } from '../parse/syntax.js';
import type { ResolveContext } from './context.js';

/** What other query languages call our operators, in small letters without `$`, `_` or spaces. */
const ELSEWHERE: Readonly<Record<string, string>> = {
  ...LOOKUPS,
  ...Object.fromEntries(
    Object.entries({
      '=': ['==', '===', 'eq', 'equal', 'equals', 'is'],
      '!=': ['<>', '!==', 'ne', 'neq', 'not', 'notequal', 'notequals', 'isnot'],
      '>': ['greaterthan', 'after'],
      '>=': ['ge', '=>', 'greaterthanorequal'],
      '<': ['lessthan', 'before'],
      '<=': ['le', '=<', 'lessthanorequal'],
      '*': ['like', 'ilike', 'contains', 'cont', 'includes', '~'],
      '!': ['notlike', 'notilike', 'notcontains', 'doesnotcontain', 'excl'],
      starts_with: ['startswith', 'beginswith', 'starts', 'sw'],
      ends_with: ['endswith', 'ends'],
      in: ['oneof', 'anyof', 'isanyof'],
      not_in: ['nin', 'notin'],
      between: ['btw', 'inrange'],
      is_null: ['null', 'notnull', 'isnotnull'],
      has_any: ['overlap', 'hassome'],
      has_all: ['all', 'hasevery'],
    }).flatMap(([ours, theirs]) => theirs.map((name) => [name, ours])),
  ),
};

/** An operator is found in any letter case, unless the application's fallback wants it as sent. */
export function findComparison(operator: string, context: ResolveContext, at: string): Comparison {
  const { comparisons, fallbackComparison: fallback } = context.resolution.environment.registry;
  const atWork = context.inside.comparisons;
  const comparison = comparisons.get(operator, atWork);
  if (comparison) return comparison;
  if (fallback && !atWork.includes(fallback)) return fallback;

  const names = comparisons.names();
  const spelled = operator.trim().toLowerCase().replace(/ +/g, '_');
  const inOtherCase = comparisons.get(
    names.find((name) => name.toLowerCase() === spelled) ?? '',
    atWork,
  );
  if (inOtherCase) return inOtherCase;
  const ours = entryOf(ELSEWHERE, spelled.replace(/[$_]/g, ''));
  const hint = ours ? ` Use ${quote(ours)}.` : didYouMean(operator, names);
  throw new QueryError('unknown_operator', `There is no operator ${quote(operator)}.${hint}`, at);
}

/** In a JSON document these are likelier to be keys than lookups. */
const LIKE_KEYS = ['exact', 'contains', 'in', 'range'];

/**
 * Django reads `title__startswith = "A"` as the lookup that the attribute ends in, and `!=` as its
 * negation. This gives that condition, to try if the attribute is no field.
 */
export function asLookup(node: ConditionNode, inDocument: boolean): ConditionNode | undefined {
  const { path, lookup } = splitLookup(node.attribute);
  if (path === node.attribute || !['=', '!='].includes(node.operator)) return undefined;
  if (inDocument && LIKE_KEYS.includes(lookup)) return undefined;
  return { ...node, attribute: path, operator: LOOKUPS[lookup] };
}
