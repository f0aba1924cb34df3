const LABELS: Record<string, string> = {
  '=': 'is',
  '!=': 'is not',
  '>=': '≥',
  '<=': '≤',
  '*': 'contains',
  '!': 'does not contain',
  in: 'is one of',
  not_in: 'is none of',
  is_null: 'has no value',
  not_null: 'has a value',
  me: 'is me',
  not_me: 'is not me',
  equals_any_case: 'is, in any case',
  contains_case: 'contains, in this case',
  starts_with_case: 'starts with, in this case',
  ends_with_case: 'ends with, in this case',
};

const oneOf =
  (...operators: string[]) =>
  (operator: string) =>
    operators.includes(operator);

export const operatorLabel = (operator: string) =>
  Object.hasOwn(LABELS, operator) ? LABELS[operator] : operator.replaceAll('_', ' ');

export const takesList = oneOf('in', 'not_in', 'has_any', 'has_all');
export const isNegation = oneOf('!=', '!', 'not_in', 'not_me');
export const isOrdering = oneOf('>', '>=', '<', '<=', 'between');
export const testsPresence = oneOf('is_null', 'not_null');
export const needsUser = oneOf('me', 'not_me');
/** On a relation these take the key of a related row. The others read its lookup. */
export const takesKey = oneOf('=', '!=', 'in', 'not_in');

export function inputCount(operator: string): number {
  if (testsPresence(operator) || needsUser(operator)) return 0;
  return operator === 'between' ? 2 : 1;
}

/** `not_null` is the page's name for `is_null` with `false`. */
export const withNotNull = (operators: string[]) =>
  operators.flatMap((operator) => (operator === 'is_null' ? [operator, 'not_null'] : [operator]));

export const splitList = (text: string) =>
  text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
