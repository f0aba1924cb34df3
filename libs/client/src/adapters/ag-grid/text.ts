import type { FilterTree } from '@lib/core';
import { condition, not } from '../../tree.js';
import { entryOf, isUnset, type Translation } from '../translation.js';
import type { AgColumn, AgColumnFilter } from './model.js';

const WITHOUT_VALUE: Record<string, (path: string) => FilterTree> = {
  blank: (path) => condition(`${path}__trim`, '=', ''),
  notBlank: (path) => condition(`${path}__trim`, '!=', ''),
  // The grid filters a boolean column with a text filter that has these two options.
  true: (path) => condition(path, '=', true),
  false: (path) => condition(path, '=', false),
};

/** Each option's operator that ignores case, the one that minds it, and whether it is negated. */
const OPTIONS: Record<string, [anyCase: string, thisCase: string, isNegated?: boolean]> = {
  equals: ['equals_any_case', '='],
  notEqual: ['equals_any_case', '=', true],
  contains: ['*', 'contains_case'],
  notContains: ['*', 'contains_case', true],
  startsWith: ['starts_with', 'starts_with_case'],
  endsWith: ['ends_with', 'ends_with_case'],
};

export function textFilter(
  { type, filter }: AgColumnFilter,
  { id, path, caseSensitive }: AgColumn,
): Translation {
  if (type && Object.hasOwn(WITHOUT_VALUE, type)) return WITHOUT_VALUE[type](path);
  const [anyCase, thisCase, isNegated] = entryOf(OPTIONS, 'text filter option', type, id);
  if (isUnset(filter)) return undefined;
  const comparison = condition(path, caseSensitive ? thisCase : anyCase, String(filter));
  return isNegated ? not(comparison) : comparison;
}
