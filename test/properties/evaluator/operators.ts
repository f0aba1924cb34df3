import type { Reader } from './expressions.js';
import { lower, upper } from './functions.js';
import type { Context } from './paths.js';
import { compare, Json, OTHER } from './values.js';
import { read, textOf } from './wire.js';

const fold = (value: unknown) => lower(upper(textOf(value)));
const TEXT_TESTS: Record<string, 'includes' | 'startsWith' | 'endsWith'> = {
  '*': 'includes',
  starts_with: 'startsWith',
  ends_with: 'endsWith',
};
const ORDERS = { '>': [1], '>=': [0, 1], '<': [-1], '<=': [-1, 0] };

/** Whether a condition with a positive operator holds. */
export function satisfies(
  { attribute, operator, value }: any,
  valueOf: Reader,
  context: Context,
): boolean {
  const usesLookup = operator in TEXT_TESTS || operator in ORDERS || operator === 'between';
  const actual = valueOf(attribute, usesLookup);

  /** NaN where the two cannot be compared. */
  function orderTo(sent: any): number {
    if (actual === null || actual === OTHER) return NaN;
    const other = sent.field ? valueOf(sent.field) : read(sent, actual, context);
    if (other === null || (actual instanceof Json && typeof actual.value !== typeof other))
      return NaN;
    return Math.sign(compare(actual, other)) + 0;
  }
  const equals = (sent: any) => (sent === null ? actual === null : orderTo(sent) === 0);
  const list = [value].flat();
  const held = (sent: any) =>
    actual instanceof Json && Array.isArray(actual.value) && actual.value.includes(sent);

  if (operator in ORDERS) return ORDERS[operator].includes(orderTo(value));
  if (operator in TEXT_TESTS) {
    const sought = value.field ? valueOf(value.field) : value;
    return actual !== null && sought !== null && fold(actual)[TEXT_TESTS[operator]](fold(sought));
  }
  switch (operator) {
    case '=':
      if (value === '')
        return actual === null || (actual instanceof Json ? actual.value : actual) === '';
      return equals(value ?? null);
    case 'in':
      return list.some(equals);
    case 'between':
      return orderTo(value[0]) >= 0 && orderTo(value[1]) <= 0;
    case 'is_null':
      return (actual === null) === read(value ?? true, true, context);
    case 'me':
      return equals(context.user ?? null);
    case 'has':
    case 'has_any':
      return list.some(held);
    case 'has_all':
      return list.every(held);
  }
  throw new Error(`The evaluator has no operator ${operator}.`);
}
