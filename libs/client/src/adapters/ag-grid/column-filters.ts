// The grid's four kinds of column filter: text, number, date and set.
import type { FilterTree, TimeUnit } from '@lib/core';
import { and, condition, not, or } from '../../tree.js';
import { ago, startOf } from '../../index.js';
import {
  entryOf,
  exactNumber,
  isUnset,
  oneOfAnyCase,
  withoutNulls,
  type Translation,
} from '../translation.js';
import type { AgColumn, AgColumnFilter, AgFilterParams } from './model.js';

const WITHOUT_VALUE: Record<string, (path: string) => FilterTree> = {
  blank: (path) => condition(`${path}__trim`, '=', ''),
  notBlank: (path) => condition(`${path}__trim`, '!=', ''),
  // The grid filters a boolean column with a text filter that has these two options.
  true: (path) => condition(path, '=', true),
  false: (path) => condition(path, '=', false),
};

/** Each option's operator that ignores case, the one that minds it, and whether it is negated. */
const TEXT_OPTIONS: Record<string, [anyCase: string, thisCase: string, isNegated?: boolean]> = {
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
  const [anyCase, thisCase, isNegated] = entryOf(TEXT_OPTIONS, 'text filter option', type, id);
  if (isUnset(filter)) return undefined;
  const comparison = condition(path, caseSensitive ? thisCase : anyCase, String(filter));
  return isNegated ? not(comparison) : comparison;
}

/** Each option's operator, and the parameter that makes it select blanks too. */
const SCALAR_OPTIONS: Record<string, [operator: string, blanks: keyof AgFilterParams]> = {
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

  const [operator, blanks] = entryOf(SCALAR_OPTIONS, 'filter option', type, id);
  if (isUnset(filter) || (type === 'inRange' && isUnset(filterTo))) return undefined;

  const range = (): FilterTree =>
    inRangeInclusive
      ? condition(path, 'between', [filter, filterTo])
      : and(condition(path, '>', filter), condition(path, '<', filterTo));
  const comparison = type === 'inRange' ? range() : condition(path, operator, filter);

  if (column[blanks]) return or(condition(path, 'is_null'), comparison);
  return type === 'notEqual' ? withoutNulls(path, comparison) : comparison;
}

type Preset = (path: string) => FilterTree;

const during =
  (from: unknown, before: unknown): Preset =>
  (path) =>
    and(condition(path, '>=', from), condition(path, '<', before));

const whole = (unit: TimeUnit, offset: number) =>
  during(startOf(unit, offset), startOf(unit, offset + 1));
const since = (from: unknown) => during(from, startOf('day', 1));
const lastMonths =
  (months: number): Preset =>
  (path) =>
    since(ago({ months }))(`${path}__date`);

const PRESETS: Record<string, Preset> = {
  yesterday: whole('day', -1),
  today: whole('day', 0),
  tomorrow: whole('day', 1),
  lastWeek: whole('week', -1),
  thisWeek: whole('week', 0),
  nextWeek: whole('week', 1),
  lastMonth: whole('month', -1),
  thisMonth: whole('month', 0),
  nextMonth: whole('month', 1),
  lastQuarter: whole('quarter', -1),
  thisQuarter: whole('quarter', 0),
  nextQuarter: whole('quarter', 1),
  lastYear: whole('year', -1),
  thisYear: whole('year', 0),
  nextYear: whole('year', 1),
  yearToDate: since(startOf('year')),
  last7Days: since(startOf('day', -7)),
  last30Days: since(startOf('day', -30)),
  last90Days: since(startOf('day', -90)),
  last6Months: lastMonths(6),
  last12Months: lastMonths(12),
  last24Months: lastMonths(24),
};

const hasTime = (date?: string | null) => /[1-9]/.test(date?.slice(10) ?? '');

export function dateFilter(
  { type, dateFrom, dateTo }: AgColumnFilter,
  column: AgColumn,
): Translation {
  if (type && Object.hasOwn(PRESETS, type)) return PRESETS[type](column.path);

  // The model spells a day as its midnight.
  if (column.includeTime ?? (hasTime(dateFrom) || hasTime(dateTo))) {
    return scalarFilter({ type, filter: dateFrom, filterTo: dateTo }, column);
  }
  const days = { type, filter: dateFrom?.slice(0, 10), filterTo: dateTo?.slice(0, 10) };
  return scalarFilter(days, { ...column, path: `${column.path}__date` });
}

/** The keys of numbers and dates, which are compared as such: the key `5` is the decimal 5.00. */
const IS_NO_WORD = /^[-+]?\d[\d.:TZ+ -]*$/;

/** The grid ignores letter case, and lists null and the empty text together as its blank. */
export function setFilter({ values = [] }: AgColumnFilter, column: AgColumn): FilterTree {
  const { path, caseSensitive } = column;
  const keys = values.filter((value) => !isUnset(value));
  const isWord = (key: unknown): key is string =>
    !caseSensitive && typeof key === 'string' && !IS_NO_WORD.test(key);
  const others = keys.filter((key) => !isWord(key));
  return or(
    condition(path, 'in', others),
    ...(keys.some(isWord) ? [oneOfAnyCase(path, keys.filter(isWord))] : []),
    ...(values.some(isUnset) ? [condition(path, '=', '')] : []),
  );
}
