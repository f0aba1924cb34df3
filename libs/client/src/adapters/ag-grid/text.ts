import type { FilterTree } from '@lib/core';
import { condition } from '../../tree.js';
import {
  entryOf,
  ignoringCase,
  isUnset,
  UntranslatableError,
  type Translation,
} from '../translation.js';
import type { AgColumn, AgColumnFilter } from './model.js';

const WITHOUT_VALUE: Record<string, (path: string) => FilterTree> = {
  blank: (path) => condition(`${path}__trim`, '=', ''),
  notBlank: (path) => condition(`${path}__trim`, '!=', ''),
  // The grid filters a boolean column with a text filter that has these two options.
  true: (path) => condition(path, '=', true),
  false: (path) => condition(path, '=', false),
};

const OPERATORS = {
  equals: '=',
  notEqual: '!=',
  contains: '*',
  notContains: '!',
  startsWith: 'starts_with',
  endsWith: 'ends_with',
} as const;

export function textFilter(
  { type, filter }: AgColumnFilter,
  { id, path, caseSensitive }: AgColumn,
): Translation {
  if (type && Object.hasOwn(WITHOUT_VALUE, type)) return WITHOUT_VALUE[type](path);
  const operator = entryOf(OPERATORS, 'text filter option', type, id);
  if (isUnset(filter)) return undefined;

  const text = String(filter);
  if (operator === '=' || operator === '!=') {
    return caseSensitive ? condition(path, operator, text) : ignoringCase(path, operator, text);
  }
  if (caseSensitive) throw new UntranslatableError(`a case-sensitive '${type}'`, id);
  return condition(path, operator, text);
}
