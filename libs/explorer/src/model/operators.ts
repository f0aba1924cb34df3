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
};

export const operatorLabel = (operator: string) =>
  Object.hasOwn(LABELS, operator) ? LABELS[operator] : operator.replaceAll('_', ' ');

export const takesList = (operator: string) =>
  ['in', 'not_in', 'has_any', 'has_all'].includes(operator);

export function inputCount(operator: string): number {
  if (['is_null', 'not_null', 'me', 'not_me'].includes(operator)) return 0;
  return operator === 'between' ? 2 : 1;
}

/** `not_null` is the page's name for `is_null` with `false`. */
export const withNotNull = (operators: string[]) =>
  operators.flatMap((operator) => (operator === 'is_null' ? [operator, 'not_null'] : [operator]));
