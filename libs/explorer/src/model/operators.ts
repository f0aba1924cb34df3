import type { Operators, ValueShape } from '@lib/core';
import { RELATIVE } from './periods.js';

/** The compiler demands a label here for each of the server's operators. */
const LABELS: { [Shape in ValueShape]: Record<Operators[Shape], string> } = {
  value: { '=': 'is', '!=': 'is not' },
  bound: { '>': '>', '>=': '≥', '<': '<', '<=': '≤' },
  range: { between: 'between' },
  list: { in: 'is one of', not_in: 'is none of' },
  text: {
    '*': 'contains',
    '!': 'does not contain',
    starts_with: 'starts with',
    ends_with: 'ends with',
    equals_any_case: 'is, in any case',
    contains_case: 'contains, in this case',
    starts_with_case: 'starts with, in this case',
    ends_with_case: 'ends with, in this case',
  },
  item: { has: 'has' },
  items: { has_any: 'has any', has_all: 'has all' },
  flag: { is_null: 'has no value' },
  nothing: { me: 'is me', not_me: 'is not me' },
};
const BY_NAME = new Map(Object.values(LABELS).flatMap(Object.entries<string>));
// These are the page's own. `filter-tree.ts` spells them with the server's.
BY_NAME.set('not_null', 'has a value').set('all_of', 'include all of');
for (const [name, { label }] of RELATIVE) BY_NAME.set(name, label);

export const operatorLabel = (operator: string) =>
  BY_NAME.get(operator) ?? operator.replaceAll('_', ' ');

export const operatorsTaking = (...shapes: ValueShape[]) =>
  shapes.flatMap((shape) => Object.keys(LABELS[shape]));

const oneOf = (operators: string[]) => (operator: string) => operators.includes(operator);

export const takesList = oneOf([...operatorsTaking('list', 'items'), 'all_of']);
export const takesRange = oneOf(operatorsTaking('range'));
const takesNothing = oneOf([...operatorsTaking('flag', 'nothing'), 'not_null']);
export const isOrdering = oneOf(operatorsTaking('bound', 'range'));
/** These compare whole values. On a relation they take a row's key, and the others its lookup. */
export const takesKey = oneOf([...operatorsTaking('value', 'list'), 'all_of']);
export const takesText = oneOf(operatorsTaking('text'));
/** Each negation, with the operator that it negates. */
export const NEGATED = new Map(Object.entries({ '!=': '=', '!': '*', not_in: 'in', not_me: 'me' }));
export const testsPresence = oneOf(['is_null', 'not_null']);
export const needsUser = oneOf(['me', 'not_me']);

export const inputCount = (operator: string) =>
  RELATIVE.get(operator)?.usual.length ??
  (takesNothing(operator) ? 0 : takesRange(operator) ? 2 : 1);

export const splitList = (text: string) =>
  text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
