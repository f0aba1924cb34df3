import type { Calendar } from '../model/types.js';
import type { BucketUnit } from '../wire/index.js';
import {
  FIRST_DAY,
  floorDivide,
  intoCalendar,
  isInCalendar,
  localDays,
  SECOND,
  wholeSeconds,
} from './time.js';
import { MICROS_IN, UNIT_SIZES } from './units.js';
import type { Zone } from './zone.js';

/**
 * The first day, as days since 1970, of the bucket that is `offset` buckets after the one that
 * holds `days`.
 */
export function bucketFirstDay(
  days: number,
  unit: BucketUnit,
  offset: number,
  calendar: Calendar,
): number {
  const { of, length, start } = UNIT_SIZES[unit];
  const origin = start?.(calendar) ?? 0;
  const floored = (count: number): number =>
    (Math.floor((count - origin) / length) + offset) * length + origin;
  const date = new Date(days * 86_400_000);
  const month = date.getUTCFullYear() * 12 + date.getUTCMonth();
  const first =
    of === 'days' ? floored(days) : new Date(0).setUTCFullYear(0, floored(month), 1) / 86_400_000;
  // The week or decade that holds the calendar's first day starts with it.
  return offset === 0 && days >= FIRST_DAY ? Math.max(first, FIRST_DAY) : first;
}

export function startOfDay(days: number, zone: Zone): bigint {
  const start = BigInt(zone.instantAt(days * 86_400)) * SECOND;
  return days === FIRST_DAY ? intoCalendar(start) : start;
}

/**
 * The start of the bucket that is `offset` buckets after the one that holds `instant`, if a date
 * can hold it.
 */
export function bucketStart(
  instant: bigint,
  unit: BucketUnit,
  offset: number,
  calendar: Calendar,
  zone: Zone,
): bigint | undefined {
  const size = UNIT_SIZES[unit];
  if (size.of !== 'micros') {
    const days = bucketFirstDay(localDays(instant, zone), unit, offset, calendar);
    return Math.abs(days) < 4e6 ? startOfDay(days, zone) : undefined;
  }
  const length = BigInt(size.length);
  const east = BigInt(zone.offsetAt(wholeSeconds(instant))) * SECOND;
  const wall = (floorDivide(instant + east, length) + BigInt(offset)) * length;
  if (size.length <= MICROS_IN.hour) return wall - east;
  // Buckets of several hours follow the local clock, as days do.
  return isInCalendar(wall) ? BigInt(zone.instantAt(wholeSeconds(wall))) * SECOND : undefined;
}
