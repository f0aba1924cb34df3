import type { FilterTree } from '@lib/core';
import { and, condition, not } from '../../tree.js';
import {
  equalsAnyCase,
  exactNumber,
  isUnset,
  oneOfAnyCase,
  withoutNulls,
  type Operator,
} from '../translation.js';

/** An operator that is ignored until it has a value. */
const given =
  <T>(read: (value: unknown) => T, build: (path: string, value: T) => FilterTree): Operator =>
  (path, value) =>
    isUnset(value) ? undefined : build(path, read(value));

const compare = (read: (value: unknown) => unknown, operator: string, suffix = '') =>
  given(read, (path, value) => condition(path + suffix, operator, value));

const anyOf =
  <T>(
    read: (value: unknown) => T,
    build = (path: string, values: T[]) => condition(path, 'in', values),
  ): Operator =>
  (path, values) =>
    Array.isArray(values) && values.length ? build(path, values.map(read)) : undefined;

const text = (value: unknown) => String(value).trim();
const instant = (value: unknown) => new Date(value as string);
/** The grid's date input gives a day as its midnight in UTC. */
const day = (value: unknown) => instant(value).toISOString().slice(0, 10);
const minute = (value: unknown) => new Date(instant(value).setUTCSeconds(0, 0));

export const optionValue = (option: unknown) =>
  typeof option === 'object' && option && 'value' in option ? option.value : option;

const withinMinute = (path: string, start: Date) =>
  and(condition(path, '>=', start), condition(path, '<', new Date(start.getTime() + 60_000)));

const emptiness: Record<string, Operator> = {
  isEmpty: (path) => condition(path, '=', ''),
  isNotEmpty: (path) => condition(path, '!=', ''),
};

const string: Record<string, Operator> = {
  contains: compare(text, '*'),
  doesNotContain: compare(text, '!'),
  equals: given(text, equalsAnyCase),
  doesNotEqual: given(text, (path, value) => not(equalsAnyCase(path, value))),
  startsWith: compare(text, 'starts_with'),
  endsWith: compare(text, 'ends_with'),
  isAnyOf: anyOf(text, oneOfAnyCase),
  ...emptiness,
};

/** The operators of each column type. */
export const OPERATORS: Record<string, Record<string, Operator>> = {
  string,
  longText: string,
  custom: string,
  number: {
    ...Object.fromEntries(
      ['=', '!=', '>', '>=', '<', '<='].map((operator) => [
        operator,
        compare(exactNumber, operator),
      ]),
    ),
    isAnyOf: anyOf(exactNumber),
    ...emptiness,
  },
  boolean: {
    // The grid reads a null as false.
    is: (path, value) => {
      const wanted = String(value).toLowerCase();
      return wanted === 'true' || wanted === 'false'
        ? condition(path, wanted === 'true' ? '=' : '!=', true)
        : undefined;
    },
  },
  singleSelect: {
    is: compare(optionValue, '='),
    not: compare(optionValue, '!='),
    isAnyOf: anyOf(optionValue),
  },
  date: {
    is: compare(day, '=', '__date'),
    not: given(day, (path, value) => withoutNulls(path, condition(`${path}__date`, '!=', value))),
    after: compare(day, '>', '__date'),
    onOrAfter: compare(day, '>=', '__date'),
    before: compare(day, '<', '__date'),
    onOrBefore: compare(day, '<=', '__date'),
    ...emptiness,
  },
  dateTime: {
    is: given(minute, withinMinute),
    not: given(minute, (path, start) => withoutNulls(path, not(withinMinute(path, start)))),
    after: compare(minute, '>'),
    onOrAfter: compare(minute, '>='),
    before: compare(minute, '<'),
    onOrBefore: compare(minute, '<='),
    ...emptiness,
  },
};
