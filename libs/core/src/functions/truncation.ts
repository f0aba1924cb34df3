import { QueryError } from '../errors.js';
import { call, int, test, when } from '../model/build.js';
import type { Bucket, Calendar, Expr, TimeScale } from '../model/expr.js';
import { DATE, INSTANT, INTEGER, isOneOf, MOMENTS } from '../model/types.js';
import { FIRST_DAY } from '../values/time.js';
import { readUnit, UNIT_SIZES, type UnitSize } from '../values/units.js';
import * as time from './calendar.js';

const HOUR = 3600;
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
    indexOf: (moment, calendar) =>
      time.floorDivide(
        time.minus(call(count, INTEGER, time.dateOf(moment, calendar)), start(calendar)),
        length,
      ),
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
 * A local hour goes by the UTC hour that it starts in, so an hour that a clock change repeats is
 * two buckets.
 */
const HOURS: TimeScale = {
  wholeDays: false,
  indexOf(instant, { zone }) {
    const seconds = time.localSeconds(instant, 'UTC');
    if (zone === 'UTC') return time.floorDivide(seconds, HOUR);
    return time.floorDivide(
      time.minus(seconds, time.floorModulo(time.localSeconds(instant, zone), HOUR)),
      HOUR,
    );
  },
  startOf(index, _, { zone }) {
    const utcHour = time.times(index, HOUR);
    if (zone === 'UTC') return time.fromMicros(time.times(utcHour, 1e6));
    const offset = time.offsetOf(time.fromMicros(time.times(utcHour, 1e6)), zone);
    const start = time.plus(utcHour, time.floorModulo(time.minus(0, offset), HOUR));
    const isFirst = test('=', index, int(FIRST.seconds / HOUR - 1));
    return time.fromMicros(time.times(when(isFirst, int(FIRST.seconds), start), 1e6));
  },
};

/** An infinite date or instant is a bucket of its own, before or after all others. */
const withInfinities = (scale: TimeScale): TimeScale => ({
  ...scale,
  indexOf: (moment, calendar) =>
    call('bucket_index', INTEGER, scale.indexOf(moment, calendar), moment),
  startOf(index, type, calendar) {
    const start = scale.startOf(index, type, calendar);
    return call('bucket_start', start.type, start, index);
  },
});

const SCALES: Record<string, TimeScale> = {
  ...Object.fromEntries(
    Object.entries(UNIT_SIZES).map(([unit, size]) => [
      unit,
      withInfinities(size.of === 'micros' ? clockScale(size) : calendarScale(size)),
    ]),
  ),
  hour: withInfinities(HOURS),
};

/**
 * About how many primitives a bucket is written out as, beside its operand, which an hour repeats.
 */
const BUCKET_SIZE = 30;

export function truncate(
  operand: Expr,
  unit: string | undefined,
  calendar: Calendar,
  at: string,
): Bucket {
  const name = readUnit(unit, at);
  const scale = SCALES[name];
  if (!isOneOf(operand.type, scale.wholeDays ? MOMENTS : ['instant'])) {
    throw new QueryError(
      'type_mismatch',
      `A value of type ${operand.type.kind} cannot be truncated to '${name}'.`,
      at,
    );
  }
  const type = operand.type.kind === 'date' ? DATE : INSTANT;
  const size = operand.size * (name === 'hour' ? 6 : 1) + BUCKET_SIZE;
  return { kind: 'bucket', type, size, unit: name, scale, calendar, operand };
}

export function expandBucket({ scale, operand, type, calendar }: Bucket): Expr {
  return scale.startOf(scale.indexOf(operand, calendar), type, calendar);
}
