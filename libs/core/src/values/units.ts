import { didYouMean, entryOf, QueryError, quote } from '../errors.js';
import type { Calendar } from '../model/expr.js';
import type { TimeUnit, WeekStart } from '../wire/index.js';

export const WEEKDAYS: readonly WeekStart[] = [
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
  'sunday',
];

/** Day 0 was a Thursday, so this is the first Monday. */
const FIRST_MONDAY = 4;

/** A unit's length in months, days or microseconds, and how many of those past zero its first bucket starts. */
export interface UnitSize {
  readonly of: 'months' | 'days' | 'micros';
  readonly length: number;
  readonly start?: (calendar: Calendar) => number;
}

export const UNIT_SIZES: Record<TimeUnit, UnitSize> = {
  millennium: { of: 'months', length: 12_000, start: () => 12 },
  century: { of: 'months', length: 1_200, start: () => 12 },
  decade: { of: 'months', length: 120 },
  year: { of: 'months', length: 12 },
  quarter: { of: 'months', length: 3 },
  month: { of: 'months', length: 1 },
  week: {
    of: 'days',
    length: 7,
    start: ({ weekStart }) => FIRST_MONDAY + WEEKDAYS.indexOf(weekStart),
  },
  day: { of: 'days', length: 1 },
  hour: { of: 'micros', length: 3_600_000_000 },
  minute: { of: 'micros', length: 60_000_000 },
  second: { of: 'micros', length: 1_000_000 },
  milliseconds: { of: 'micros', length: 1_000 },
  microseconds: { of: 'micros', length: 1 },
};

export function readUnit(unit: unknown, at?: string): TimeUnit {
  if (typeof unit === 'string' && entryOf(UNIT_SIZES, unit)) return unit as TimeUnit;
  const hint = didYouMean(String(typeof unit === 'string' && unit), Object.keys(UNIT_SIZES));
  throw new QueryError(
    'invalid_value',
    `Expected a unit of time, such as 'month', not ${quote(unit)}.${hint}`,
    at,
  );
}
