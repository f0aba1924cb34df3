// Periods that move with the calendar. The server works out their days, so a link or a copied
// request that says "the last 30 days" still means that next month.
import type { BucketUnit } from '@lib/core';
import { serverValue, startOf, today } from '../../../client/src/values.js';
import type { Comparison } from './exploration.js';

export const PERIOD_UNITS = ['day', 'week', 'month', 'quarter', 'year'] as const;

/** The first day of a period, and the day after its last. */
type Bounds = [first: unknown, after: unknown];

interface Relative {
  label: string;
  /** The values that it starts with: a unit and, if it takes one, how many of them. */
  usual: string[];
  bounds: (unit: BucketUnit, count: number) => Bounds;
}

/** The day after the one that lies so far back. So the last 30 days end with today. */
function dayAfterGoingBack(unit: BucketUnit, count: number) {
  const amounts = unit === 'day' ? { days: count - 1 } : { [`${unit}s`]: count, days: -1 };
  return serverValue('ago', amounts);
}

export const RELATIVE = new Map<string, Relative>(
  Object.entries<Relative>({
    in_last: {
      label: 'is in the last',
      usual: ['day', '30'],
      bounds: (unit, count) => [dayAfterGoingBack(unit, count), startOf('day', 1)],
    },
    in_next: {
      label: 'is in the next',
      usual: ['day', '30'],
      bounds: (unit, count) => [today(), serverValue('ago', { [`${unit}s`]: -count })],
    },
    in_this: {
      label: 'is in this',
      usual: ['month'],
      bounds: (unit) => [startOf(unit), startOf(unit, 1)],
    },
    in_previous: {
      label: 'is in the previous',
      usual: ['month'],
      bounds: (unit) => [startOf(unit, -1), startOf(unit)],
    },
  }),
);

export function boundsOf({ operator, values: [unit, count] }: Comparison): Bounds {
  return (RELATIVE.get(operator) as Relative).bounds(unit as BucketUnit, Number(count));
}

/** How many units a period has, if it is one that is counted. */
export const countOf = ({ operator, values }: Comparison) =>
  RELATIVE.get(operator)?.usual.length === 2 ? (values[1] ?? undefined) : undefined;

/** What follows the operator: "30 days", or "month". */
export function periodText(period: Comparison): string {
  const [unit, count = '1'] = [String(period.values[0]), countOf(period)];
  return count === '1' ? unit : `${count} ${unit}s`;
}

/** The day that lies so many months and days after another. */
export function dayAfter(day: string, { months = 0, days = 0 }): string {
  const date = new Date(day.slice(0, 10));
  date.setUTCMonth(date.getUTCMonth() + months, date.getUTCDate() + days);
  return date.toISOString().slice(0, 10);
}

const MONTHS: Record<string, number | undefined> = { year: 12, quarter: 3, month: 1 };

/**
 * The first day of the period that holds a day, and the day after its last. Only the server knows
 * when a week begins, so it is taken to begin on that day.
 */
export function periodAround(day: string, unit: string): [first: string, after: string] {
  const months = MONTHS[unit];
  if (!months) return [day.slice(0, 10), dayAfter(day, { days: unit === 'week' ? 7 : 1 })];
  const first = dayAfter(`${day.slice(0, 7)}-01`, {
    months: -((Number(day.slice(5, 7)) - 1) % months),
  });
  return [first, dayAfter(first, { months })];
}
