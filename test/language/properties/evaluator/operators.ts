import { lower, upper } from './functions.js';
import type { Context, Reader } from './paths.js';
import { compare, Json, OTHER, present } from './values.js';
import { read, textOf } from './wire.js';

const fold = (value: unknown) => lower(upper(textOf(value)));
const TEXT_TESTS: Record<string, 'includes' | 'startsWith' | 'endsWith'> = {
  '*': 'includes',
  starts_with: 'startsWith',
  ends_with: 'endsWith',
};
const ORDERS = { '>': [1], '>=': [0, 1], '<': [-1], '<=': [-1, 0] };

/** NaN where the two cannot be compared. */
function order(actual: unknown, other: unknown): number {
  const plain = other instanceof Json ? other.value : other;
  if (other === null || (actual instanceof Json && typeof actual.value !== typeof plain)) {
    return NaN;
  }
  return Math.sign(compare(actual, other)) + 0;
}

function keysOf(query: any, context: Context): unknown[] {
  const { keys, lines } = context.ask(query);
  return present(lines.map((line) => line[keys[0]]));
}

/** The value of `{outer}`, or of a `{query}` without keys. */
export function fromOutside({ outer, query }: any, valueOf: Reader, context: Context): unknown {
  return outer ? context.outer!(outer) : Object.values(context.ask(query, valueOf).lines[0])[0];
}

/** Whether a condition with a positive operator holds. */
export function satisfies(
  { attribute, operator, value }: any,
  valueOf: Reader,
  context: Context,
): boolean {
  const usesLookup = operator in TEXT_TESTS || operator in ORDERS || operator === 'between';
  const actual = valueOf(attribute, usesLookup);

  function operand(sent: any, like: unknown): unknown {
    if (sent.field) return valueOf(sent.field);
    return sent.outer || sent.query
      ? fromOutside(sent, valueOf, context)
      : read(sent, like, context);
  }
  const isComparable = actual !== null && actual !== OTHER;
  const orderTo = (sent: any) => (isComparable ? order(actual, operand(sent, actual)) : NaN);
  const equals = (sent: any) => (sent === null ? actual === null : orderTo(sent) === 0);
  const list = [value].flat();
  const held = (sent: any) =>
    actual instanceof Json && Array.isArray(actual.value) && actual.value.includes(sent);

  if (operator in ORDERS) return ORDERS[operator].includes(orderTo(value));
  if (operator in TEXT_TESTS) {
    const sought = operand(value, '');
    return actual !== null && sought !== null && fold(actual)[TEXT_TESTS[operator]](fold(sought));
  }
  switch (operator) {
    case '=':
      if (value === '')
        return actual === null || (actual instanceof Json ? actual.value : actual) === '';
      return equals(value ?? null);
    case 'in':
      if (!value?.query) return list.some(equals);
      return isComparable && keysOf(value.query, context).some((key) => order(actual, key) === 0);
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
