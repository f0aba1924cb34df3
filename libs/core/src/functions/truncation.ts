import { QueryError } from '../errors.js';
import { call, int } from '../model/build.js';
import type { Bucket, Calendar, Expr, TimeScale } from '../model/expr.js';
import { DATE, INSTANT, INTEGER, isOneOf, MOMENTS } from '../model/types.js';
import { readUnit, UNIT_SIZES, type UnitSize } from '../values/units.js';
import * as time from './calendar.js';

const HOUR = 3600;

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
    const offset =
      zone === 'UTC' ? int(0) : time.offsetOf(time.fromMicros(time.times(utcHour, 1e6)), zone);
    return time.fromMicros(
      time.times(time.plus(utcHour, time.floorModulo(time.minus(0, offset), HOUR)), 1e6),
    );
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
  const size = operand.size * (scale === HOURS ? 6 : 1) + BUCKET_SIZE;
  return { kind: 'bucket', type, size, unit: name, scale, calendar, operand };
}

export function expandBucket({ scale, operand, type, calendar }: Bucket): Expr {
  return scale.startOf(scale.indexOf(operand, calendar), type, calendar);
}
