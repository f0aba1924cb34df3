import type { FilterTree, TimeUnit } from '@lib/core';
import { and, condition } from '../../tree.js';
import { ago, startOf } from '../../values.js';
import type { Translation } from '../translation.js';
import type { AgColumn, AgColumnFilter } from './model.js';
import { scalarFilter } from './scalar.js';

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
