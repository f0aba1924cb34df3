import type { FilterTree } from '@lib/core';
import { and, condition, or } from '../../tree.js';
import { entryOf, exactNumber, isUnset, withoutNulls, type Translation } from '../translation.js';
import type { AgColumn, AgColumnFilter, AgFilterParams } from './model.js';

/** Each option's operator, and the parameter that makes it select blanks too. */
const OPTIONS: Record<string, [operator: string, blanks: keyof AgFilterParams]> = {
  equals: ['=', 'includeBlanksInEquals'],
  notEqual: ['!=', 'includeBlanksInNotEqual'],
  lessThan: ['<', 'includeBlanksInLessThan'],
  lessThanOrEqual: ['<=', 'includeBlanksInLessThan'],
  greaterThan: ['>', 'includeBlanksInGreaterThan'],
  greaterThanOrEqual: ['>=', 'includeBlanksInGreaterThan'],
  inRange: ['between', 'includeBlanksInRange'],
};

/** The filter of a number or bigint column, and what a date column's comes down to. */
export function scalarFilter(model: AgColumnFilter, column: AgColumn): Translation {
  const { type } = model;
  const [filter, filterTo] = [model.filter, model.filterTo].map(exactNumber);
  const { id, path, inRangeInclusive } = column;
  if (type === 'blank' || type === 'notBlank') return condition(path, 'is_null', type === 'blank');

  const [operator, blanks] = entryOf(OPTIONS, 'filter option', type, id);
  if (isUnset(filter) || (type === 'inRange' && isUnset(filterTo))) return undefined;

  const range = (): FilterTree =>
    inRangeInclusive
      ? condition(path, 'between', [filter, filterTo])
      : and(condition(path, '>', filter), condition(path, '<', filterTo));
  const comparison = type === 'inRange' ? range() : condition(path, operator, filter);

  if (column[blanks]) return or(condition(path, 'is_null'), comparison);
  return type === 'notEqual' ? withoutNulls(path, comparison) : comparison;
}
