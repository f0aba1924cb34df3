import { condition } from '../../tree.js';
import { isUnset, negated, withoutNulls, type Translation } from '../translation.js';

/** What the builder holds for a field, an operator or a value that has not been chosen yet. */
export const PLACEHOLDER = '~';

export type Operand = (value: unknown) => unknown;
type Operator = (path: string, value: unknown, operand: Operand) => Translation;

const compare =
  (operator: string): Operator =>
  (path, value, operand) =>
    isUnset(value) ? undefined : condition(path, operator, operand(value));

const equals: Operator = (path, value, operand) => {
  if (value === null) return condition(path, 'is_null');
  return operand(value) === ''
    ? withoutNulls(path, condition(path, '=', ''))
    : compare('=')(path, value, operand);
};

const oneOf: Operator = (path, value, operand) => {
  const values = toList(value).filter((item) => item !== '');
  return values.length ? condition(path, 'in', values.map(operand)) : undefined;
};

const between: Operator = (path, value, operand) => {
  const [first, second] = toList(value);
  if ([first, second].some((end) => isUnset(end) || end === PLACEHOLDER)) return undefined;
  const ends = Number(second) < Number(first) ? [second, first] : [first, second];
  return condition(path, 'between', ends.map(operand));
};

export const OPERATORS: Record<string, Operator> = {
  '=': equals,
  '!=': negated(equals),
  '<': compare('<'),
  '<=': compare('<='),
  '>': compare('>'),
  '>=': compare('>='),
  contains: compare('*'),
  beginsWith: compare('starts_with'),
  endsWith: compare('ends_with'),
  doesNotContain: compare('!'),
  doesNotBeginWith: negated(compare('starts_with')),
  doesNotEndWith: negated(compare('ends_with')),
  null: (path) => condition(path, 'is_null'),
  notNull: (path) => condition(path, 'is_null', false),
  in: oneOf,
  notIn: negated(oneOf),
  between,
  notBetween: negated(between),
};

/** A list is an array, or text in which `\,` is a comma that does not separate. */
function toList(value: unknown): unknown[] {
  if (typeof value === 'string') {
    return value.split(/(?<!\\),/).map((item) => item.replaceAll('\\,', ',').trim());
  }
  if (Array.isArray(value)) {
    return value.map((item: unknown) => (typeof item === 'string' ? item.trim() : item));
  }
  return isUnset(value) ? [] : [value];
}
