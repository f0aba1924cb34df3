import { invalidValue } from '../errors.js';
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
import type { Operators, ValueShape } from '../wire/index.js';
import { holds, isEqual, isInOrder, isOneOfList, matches, search } from './predicates.js';

interface Rule<Shape = ValueShape> extends Omit<ComparisonRule, 'value'> {
  readonly takes: Shape;
}

type Negated = Extract<Operators[ValueShape], `${'!' | 'not_'}${string}`>;
type Rules = { [Shape in ValueShape as Exclude<Operators[Shape], Negated>]: Rule<Shape> };

const ordering = (operator: Operators['bound']): Rule<'bound'> => ({
  takes: 'bound',
  types: ORDERED,
  usesLookup: true,
  build: (input) => isInOrder(input, operator, input.given),
});

const searching = (
  place: SearchPlace,
  letters: 'ignoring case' | 'minding case',
): Rule<'text'> => ({
  takes: 'text',
  types: ORDERED,
  usesLookup: true,
  readsText: true,
  build: (input) => search(input, place, letters === 'ignoring case'),
});

const CONTAINERS = ['array', 'json'] as const;

const isPair = (value: unknown): boolean => Array.isArray(value) && value.length === 2;

function between(input: ComparisonArgs): Expr {
  if (!ask(input.given, isPair)) throw invalidValue('between takes [low, high].');
  const [low, high] = itemsOf(input.given as Given<unknown[]>);
  return and([isInOrder(input, '>=', low), isInOrder(input, '<=', high)]);
}

function isMe(input: ComparisonArgs): Expr {
  const userId = input.context.resolution.userId();
  if (userId !== undefined) return isEqual(input, userId);
  // Without a user, a scope's `me` must not match the rows that belong to nobody.
  return isInScope(input.context) ? closed(input.context) : isNull(input.subject);
}

const RULES: Rules = {
  '=': { takes: 'value', build: (input) => isEqual(input, input.given) },
  '>': ordering('>'),
  '>=': ordering('>='),
  '<': ordering('<'),
  '<=': ordering('<='),
  between: { takes: 'range', types: ORDERED, usesLookup: true, build: between },
  in: { takes: 'list', types: ORDERED, build: isOneOfList },
  is_null: {
    takes: 'flag',
    build: (input) =>
      input.literal(input.value ?? true, BOOLEAN).value
        ? isNull(input.subject)
        : isPresent(input.subject),
  },
  me: { takes: 'nothing', types: ['integer', 'decimal', 'text', 'uuid', 'json'], build: isMe },

  '*': searching('anywhere', 'ignoring case'),
  starts_with: searching('start', 'ignoring case'),
  ends_with: searching('end', 'ignoring case'),
  equals_any_case: searching('whole', 'ignoring case'),
  contains_case: searching('anywhere', 'minding case'),
  starts_with_case: searching('start', 'minding case'),
  ends_with_case: searching('end', 'minding case'),

  has: { takes: 'item', types: CONTAINERS, build: (input) => holds(input, 'has') },
  has_any: { takes: 'items', types: CONTAINERS, build: (input) => holds(input, 'has_any') },
  has_all: { takes: 'items', types: CONTAINERS, build: (input) => holds(input, 'has_all') },
};

const NEGATIONS: Record<Negated, keyof Rules> = { '!=': '=', '!': '*', not_in: 'in', not_me: 'me' };

export const VALUE_SHAPES = Object.fromEntries([
  ...Object.entries(RULES).map(([name, { takes }]) => [name, takes] as const),
  ...Object.entries(NEGATIONS).map(([name, positive]) => [name, RULES[positive].takes] as const),
]);

function comparisonOf([name, rule]: [string, Rule]): Comparison {
  const value = rule.takes === 'nothing' ? 'none' : rule.takes === 'flag' ? 'optional' : 'required';
  return new BuiltInComparison(name, { ...rule, value });
}

export const BUILT_IN_COMPARISONS: readonly Comparison[] = [
  ...Object.entries(RULES).map(comparisonOf),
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
      readsText: true,
      build: (input) => matches(input, name),
    }),
);
