import { QueryError } from '../errors.js';
import type { Comparison } from '../extend/providers.js';
import { and, isNull, isPresent } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import type { SearchPlace } from '../model/primitives.js';
import { BOOLEAN, ORDERED } from '../model/types.js';
import { ask, type Given, itemsOf } from '../params/param.js';
import {
  BuiltInComparison,
  type ComparisonArgs,
  type ComparisonRule,
  Negation,
} from '../resolve/comparison-args.js';
import { closed, isInScope } from '../resolve/context.js';
import { holds, isEqual, isInOrder, isOneOfList, matches, search } from './predicates.js';

const ordering = (operator: '<' | '<=' | '>' | '>='): ComparisonRule => ({
  types: ORDERED,
  usesLookup: true,
  build: (input) => isInOrder(input, operator, input.given),
});

const searching = (
  place: SearchPlace,
  letters: 'ignoring case' | 'minding case',
): ComparisonRule => ({
  types: ORDERED,
  usesLookup: true,
  build: (input) => search(input, place, letters === 'ignoring case'),
});

const containing = (which: 'has' | 'has_any' | 'has_all'): ComparisonRule => ({
  types: ['array', 'json'],
  build: (input) => holds(input, which),
});

const isPair = (value: unknown): boolean => Array.isArray(value) && value.length === 2;

function between(input: ComparisonArgs): Expr {
  if (!ask(input.given, isPair))
    throw new QueryError('invalid_value', 'between takes [low, high].');
  const [low, high] = itemsOf(input.given as Given<unknown[]>);
  return and([isInOrder(input, '>=', low), isInOrder(input, '<=', high)]);
}

function isMe(input: ComparisonArgs): Expr {
  const userId = input.context.resolution.userId();
  if (userId !== undefined) return isEqual(input, userId);
  // Without a user, a scope's `me` must not match the rows that belong to nobody.
  return isInScope(input.context) ? closed(input.context) : isNull(input.subject);
}

const RULES: Record<string, ComparisonRule> = {
  '=': { build: (input) => isEqual(input, input.given) },
  '>': ordering('>'),
  '>=': ordering('>='),
  '<': ordering('<'),
  '<=': ordering('<='),
  between: { types: ORDERED, usesLookup: true, build: between },
  in: { types: ORDERED, build: isOneOfList },
  is_null: {
    value: 'optional',
    build: (input) =>
      input.literal(input.value ?? true, BOOLEAN).value
        ? isNull(input.subject)
        : isPresent(input.subject),
  },
  me: { types: ['integer', 'decimal', 'text', 'uuid', 'json'], value: 'none', build: isMe },

  '*': searching('anywhere', 'ignoring case'),
  starts_with: searching('start', 'ignoring case'),
  ends_with: searching('end', 'ignoring case'),
  equals_any_case: searching('whole', 'ignoring case'),
  contains_case: searching('anywhere', 'minding case'),
  starts_with_case: searching('start', 'minding case'),
  ends_with_case: searching('end', 'minding case'),

  has: containing('has'),
  has_any: containing('has_any'),
  has_all: containing('has_all'),
};

const NEGATIONS = { '!=': '=', '!': '*', not_in: 'in', not_me: 'me' };

export const BUILT_IN_COMPARISONS: readonly Comparison[] = [
  ...Object.entries(RULES).map(([name, rule]) => new BuiltInComparison(name, rule)),
  ...Object.entries(NEGATIONS).map(([name, positive]) => new Negation(name, positive)),
];

/**
 * `regex` and `iregex`. A client's pattern can keep a database busy, so they are off until they are
 * registered.
 *
 * @example
 * ComplexFilterModule.forRoot({ comparisons: regexComparisons })
 */
export const regexComparisons: readonly Comparison[] = (['regex', 'iregex'] as const).map(
  (name) =>
    new BuiltInComparison(name, {
      types: ORDERED,
      usesLookup: true,
      build: (input) => matches(input, name),
    }),
);
