import { didYouMean, entryOf, QueryError, quote } from '../errors.js';
import { call, int } from '../model/build.js';
import type { Bucket, Calendar, Expr, TimeScale } from '../model/expr.js';
import { DATE, INSTANT, INTEGER, isOneOf, MOMENTS } from '../model/types.js';
import type { TimeUnit } from '../wire/index.js';
import * as time from './calendar.js';

const HOUR = 3600;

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
  week: { of: 'days', length: 7, start: ({ weekStart }) => (weekStart === 'monday' ? 4 : 3) },
  day: { of: 'days', length: 1 },
  hour: { of: 'micros', length: 3_600_000_000 },
  minute: { of: 'micros', length: 60_000_000 },
  second: { of: 'micros', length: 1_000_000 },
  milliseconds: { of: 'micros', length: 1_000 },
  microseconds: { of: 'micros', length: 1 },
};

function calendarScale({ of, length, start = () => 0 }: UnitSize): TimeScale {
  const [count, back] = of === 'months' ? (['months', 'from_months'] as const) : (['days', 'from_days'] as const);
  return {
    wholeDays: true,
    indexOf: (moment, calendar) =>
      time.floorDivide(time.minus(call(count, INTEGER, time.dateOf(moment, calendar)), start(calendar)), length),
    startOf(index, type, calendar) {
      const date = call(back, DATE, time.plus(time.times(index, length), start(calendar)));
      return type.kind === 'date' ? date : time.instantOf(date, calendar);
    },
  };
}

/** Zones differ by whole minutes, so these buckets are the same in all of them. */
function clockScale({ length }: UnitSize): TimeScale {
  return {
    wholeDays: false,
    indexOf: (instant) =>
      length < 1e6
        ? time.floorDivide(time.microsOf(instant), length)
        : time.floorDivide(time.localSeconds(instant, 'UTC'), length / 1e6),
    startOf: (index) => time.fromMicros(time.times(index, length)),
  };
}

/** A local hour goes by the UTC hour that it starts in, so an hour that a clock change repeats is two buckets. */
const HOURS: TimeScale = {
  wholeDays: false,
  indexOf(instant, { zone }) {
    const seconds = time.localSeconds(instant, 'UTC');
    if (zone === 'UTC') return time.floorDivide(seconds, HOUR);
    return time.floorDivide(time.minus(seconds, time.floorModulo(time.localSeconds(instant, zone), HOUR)), HOUR);
  },
  startOf(index, _, { zone }) {
    const utcHour = time.times(index, HOUR);
    const offset = zone === 'UTC' ? int(0) : time.offsetOf(time.fromMicros(time.times(utcHour, 1e6)), zone);
    return time.fromMicros(time.times(time.plus(utcHour, time.floorModulo(time.minus(0, offset), HOUR)), 1e6));
  },
};

const SCALES: Record<string, TimeScale> = {
  ...Object.fromEntries(
    Object.entries(UNIT_SIZES).map(([unit, size]) => [
      unit,
      size.of === 'micros' ? clockScale(size) : calendarScale(size),
    ]),
  ),
  hour: HOURS,
};

/** About how many primitives a bucket is written out as, beside its operand, which an hour repeats. */
const BUCKET_SIZE = 30;

export function readUnit(unit: unknown, at?: string): TimeUnit {
  if (typeof unit === 'string' && entryOf(UNIT_SIZES, unit)) return unit as TimeUnit;
  const hint = didYouMean(String(typeof unit === 'string' && unit), Object.keys(UNIT_SIZES));
  throw new QueryError('invalid_value', `Expected a unit of time, such as 'month', not ${quote(unit)}.${hint}`, at);
}

export function truncate(operand: Expr, unit: string | undefined, calendar: Calendar, at: string): Bucket {
  const name = readUnit(unit, at);
  const scale = SCALES[name];
  if (!isOneOf(operand.type, scale.wholeDays ? MOMENTS : ['instant'])) {
    throw new QueryError('type_mismatch', `A value of type ${operand.type.kind} cannot be truncated to '${name}'.`, at);
  }
  const type = operand.type.kind === 'date' ? DATE : INSTANT;
  const size = operand.size * (scale === HOURS ? 6 : 1) + BUCKET_SIZE;
  return { kind: 'bucket', type, size, unit: name, scale, calendar, operand };
}

export function expandBucket({ scale, operand, type, calendar }: Bucket): Expr {
  return scale.startOf(scale.indexOf(operand, calendar), type, calendar);
}
