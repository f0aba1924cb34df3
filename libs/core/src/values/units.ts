import { didYouMean, entryOf, invalidValue, quote } from '../errors.js';
import type { Calendar } from '../model/types.js';
import type { BucketUnit, TimeUnit, WeekStart } from '../wire/index.js';

export const WEEKDAYS: readonly WeekStart[] = [
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
  'sunday',
];

/** Days are counted from the first of 1970, which was a Thursday. */
const FIRST_MONDAY = 4;

export const MICROS_IN = { second: 1_000_000, minute: 60_000_000, hour: 3_600_000_000 };

/** A unit's length in months, days or microseconds. */
export interface UnitSize {
  readonly of: 'months' | 'days' | 'micros';
  readonly length: number;
  /** How many of those past zero its first bucket starts. */
  readonly start?: (calendar: Calendar) => number;
}

const firstFiscalMonth = ({ fiscalYearStart = 1 }: Calendar): number => fiscalYearStart - 1;

const NAMED_UNITS: Record<TimeUnit | 'fiscal_year' | 'fiscal_quarter', UnitSize> = {
  millennium: { of: 'months', length: 12_000, start: () => 12 },
  century: { of: 'months', length: 1_200, start: () => 12 },
  decade: { of: 'months', length: 120 },
  year: { of: 'months', length: 12 },
  fiscal_year: { of: 'months', length: 12, start: firstFiscalMonth },
  quarter: { of: 'months', length: 3 },
  fiscal_quarter: { of: 'months', length: 3, start: firstFiscalMonth },
  month: { of: 'months', length: 1 },
  week: {
    of: 'days',
    length: 7,
    start: ({ weekStart }) => FIRST_MONDAY + WEEKDAYS.indexOf(weekStart),
  },
  day: { of: 'days', length: 1 },
  hour: { of: 'micros', length: MICROS_IN.hour },
  minute: { of: 'micros', length: MICROS_IN.minute },
  second: { of: 'micros', length: MICROS_IN.second },
  milliseconds: { of: 'micros', length: 1_000 },
  microseconds: { of: 'micros', length: 1 },
};

/** Units such as `15_minutes`: each count that fits a whole number of times into the next unit. */
function multiplesOf(unit: keyof typeof MICROS_IN, inNextUnit: number): [string, UnitSize][] {
  return Array.from({ length: inNextUnit }, (_, i) => i + 1)
    .filter((count) => inNextUnit % count === 0)
    .map((count) => [`${count}_${unit}s`, { of: 'micros', length: count * MICROS_IN[unit] }]);
}

export const UNIT_SIZES = {
  ...NAMED_UNITS,
  ...Object.fromEntries([
    ...multiplesOf('hour', 24),
    ...multiplesOf('minute', 60),
    ...multiplesOf('second', 60),
  ]),
} as Record<BucketUnit, UnitSize>;

/** Whether a name has the form of `15_minutes` with a count that makes no unit, such as 7. */
export const isUnevenMultiple = (name: unknown): boolean =>
  typeof name === 'string' &&
  /^\d+_(hour|minute|second)s$/.test(name) &&
  !entryOf(UNIT_SIZES, name);

export const unevenMultiple = (name: unknown): string =>
  `${quote(name)} is no bucket. Minutes and seconds must divide 60, and hours 24.`;

export function readUnit(unit: unknown, at?: string): BucketUnit {
  if (typeof unit === 'string' && entryOf(UNIT_SIZES, unit)) return unit as BucketUnit;
  if (isUnevenMultiple(unit)) throw invalidValue(unevenMultiple(unit), at);
  const hint = didYouMean(String(typeof unit === 'string' && unit), Object.keys(UNIT_SIZES));
  throw invalidValue(`Expected a unit of time, such as 'month', not ${quote(unit)}.${hint}`, at);
}
