import { typeMismatch } from '../errors.js';
import { call, int, test, when } from '../model/build.js';
import type { Bucket, Expr, TimeScale } from '../model/expr.js';
import { type Calendar, DATE, INSTANT, INTEGER, isOneOf, MOMENTS } from '../model/types.js';
import { contains } from '../model/walk.js';
import { FIRST_DAY } from '../values/time.js';
import { MICROS_IN, readUnit, UNIT_SIZES, type UnitSize } from '../values/units.js';
import * as time from './calendar.js';
import { checkCalendar } from './codecs.js';
import { moved, movedDate, movedSecond } from './shift.js';

/** Where the calendar starts, on 0001-01-01. A bucket that holds that day starts no earlier. */
const FIRST = { months: 12, days: FIRST_DAY, seconds: FIRST_DAY * 86_400 };

/** When a bucket starts, counted like `first`, which is the calendar's start. */
function notBefore(first: number, start: Expr, index: Expr, size: number, origin = 0): Expr {
  const firstIndex = Math.floor((first - origin) / size);
  if (firstIndex * size + origin === first) return start;
  return when(test('=', index, int(firstIndex)), int(first), start);
}

function calendarScale({ of, length, start = () => 0 }: UnitSize): TimeScale {
  const [count, back] =
    of === 'months' ? (['months', 'from_months'] as const) : (['days', 'from_days'] as const);
  return {
    wholeDays: true,
    indexOf(moment, calendar, shift = { months: 0, days: 0 }) {
      const date = time.dateOf(moment, calendar);
      // A shift in the unit's own terms only adds to the count.
      const needsMove = shift[of === 'months' ? 'days' : 'months'] !== 0;
      const counted = call(count, INTEGER, needsMove ? movedDate(date, shift) : date);
      const origin = start(calendar) - (needsMove ? 0 : shift[count]);
      return time.floorDivide(time.minus(counted, origin), length);
    },
    startOf(index, type, calendar) {
      const origin = start(calendar);
      const counted = time.plus(time.times(index, length), origin);
      const date = call(back, DATE, notBefore(FIRST[count], counted, index, length, origin));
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

/**
 * For an hour and its parts. A bucket is numbered by when it starts in UTC, so that a time which a
 * clock change repeats is two buckets. In India, at +05:30, the hours start at half past in UTC.
 */
function withinHourScale({ length: micros }: UnitSize): TimeScale {
  const length = micros / MICROS_IN.second;
  return {
    wholeDays: false,
    indexOf(instant, { zone }) {
      const seconds = time.localSeconds(instant, 'UTC');
      if (zone === 'UTC') return time.floorDivide(seconds, length);
      const sinceStart = time.floorModulo(time.localSeconds(instant, zone), length);
      return time.floorDivide(time.minus(seconds, sinceStart), length);
    },
    startOf(index, _, { zone }) {
      const inUtc = time.times(index, length);
      if (zone === 'UTC') return time.fromMicros(time.times(inUtc, 1e6));
      const offset = time.offsetOf(time.fromMicros(time.times(inUtc, 1e6)), zone);
      const start = time.plus(inUtc, time.floorModulo(time.minus(0, offset), length));
      const isFirst = test('=', index, int(FIRST.seconds / length - 1));
      return time.fromMicros(time.times(when(isFirst, int(FIRST.seconds), start), 1e6));
    },
  };
}

/** An infinite date or instant is a bucket of its own, before or after all others. */
const withInfinities = (scale: TimeScale): TimeScale => ({
  ...scale,
  indexOf: (moment, calendar, shift) =>
    call('bucket_index', INTEGER, scale.indexOf(moment, calendar, shift), moment),
  startOf(index, type, calendar) {
    const start = scale.startOf(index, type, calendar);
    return call('bucket_start', start.type, start, index);
  },
});

/**
 * For several hours. These follow the local clock as days do: on the night that clocks go back, the
 * bucket from 00:00 to 06:00 lasts seven hours.
 */
function wallClockScale({ length: micros }: UnitSize): TimeScale {
  const length = micros / MICROS_IN.second;
  return {
    wholeDays: false,
    indexOf: (instant, { zone }) => time.floorDivide(time.localSeconds(instant, zone), length),
    startOf: (index, _, { zone }) => time.fromLocalSeconds(time.times(index, length), zone),
  };
}

const isWithinHour = ({ of, length }: UnitSize): boolean =>
  of === 'micros' && length > MICROS_IN.minute && length <= MICROS_IN.hour;

/** Buckets shorter than a day take a shift by moving the instant. */
function withinDayScale(size: UnitSize): TimeScale {
  const byClock = size.length > MICROS_IN.hour ? wallClockScale : clockScale;
  const scale = isWithinHour(size) ? withinHourScale(size) : byClock(size);
  const move = size.length < MICROS_IN.second ? moved : movedSecond;
  return {
    ...scale,
    indexOf: (instant, calendar, shift) =>
      scale.indexOf(shift ? move(instant, shift, calendar) : instant, calendar),
  };
}

const scaleOf = (size: UnitSize): TimeScale =>
  size.of === 'micros' ? withinDayScale(size) : calendarScale(size);

const SCALES: Record<string, TimeScale> = Object.fromEntries(
  Object.entries(UNIT_SIZES).map(([unit, size]) => [unit, withInfinities(scaleOf(size))]),
);

/** About how many primitives a bucket is written out as, beside its operand. */
const BUCKET_SIZE = 30;

export function truncate(
  operand: Expr,
  unit: string | undefined,
  calendar: Calendar,
  at: string,
): Bucket {
  const name = readUnit(unit, at);
  const scale = SCALES[name];
  checkCalendar(operand, at);
  if (!isOneOf(operand.type, scale.wholeDays ? MOMENTS : ['instant'])) {
    const message = `A value of type ${operand.type.kind} cannot be truncated to '${name}'.`;
    throw typeMismatch(message, at);
  }
  const type = operand.type.kind === 'date' ? DATE : INSTANT;
  // The arithmetic repeats its operand, so that the work multiplies where buckets are nested.
  const isNested = contains(operand, ({ kind }) => kind === 'bucket');
  const operandCopies = isWithinHour(UNIT_SIZES[name]) ? 6 : isNested ? 3 : 1;
  const size = operand.size * operandCopies + BUCKET_SIZE;
  return { kind: 'bucket', type, size, unit: name, scale, calendar, operand };
}

export const numberOf = (bucket: Bucket): Bucket => ({ ...bucket, type: INTEGER, numbered: true });

/** Writes a bucket out as the calendar's arithmetic. */
export function expandBucket({ scale, operand, type, calendar, shift, numbered }: Bucket): Expr {
  const index = scale.indexOf(operand, calendar, shift);
  return numbered ? index : scale.startOf(index, type, calendar);
}
