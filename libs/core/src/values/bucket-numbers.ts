// Buckets by their numbers, in which neighbours differ by one. These functions give for one value
// what the scales in functions/truncation.ts have the database compute for each row.
import type { Bucket } from '../model/expr.js';
import type { BucketUnit } from '../wire/index.js';
import { startOfDay } from './buckets.js';
import { DAY, floorDivide, isInCalendar, localDays, SECOND, wholeSeconds } from './time.js';
import { MICROS_IN, UNIT_SIZES } from './units.js';
import { Zone } from './zone.js';

type Numbering = Pick<Bucket, 'unit' | 'calendar'>;

const eastOfUtc = (instant: bigint, zone: Zone): bigint =>
  BigInt(zone.offsetAt(wholeSeconds(instant))) * SECOND;

const floorModulo = (value: bigint, by: bigint): bigint => value - floorDivide(value, by) * by;

/** The number of the bucket that holds an instant. For days it counts from 1 January 1970. */
export function bucketNumber(instant: bigint, { unit, calendar }: Numbering): bigint {
  const size = UNIT_SIZES[unit as BucketUnit];
  const [length, zone] = [BigInt(size.length), Zone.named(calendar.zone)];
  if (size.of === 'micros') {
    const wall = instant + eastOfUtc(instant, zone);
    const isByWallClock = size.length > MICROS_IN.hour;
    return floorDivide(isByWallClock ? wall : instant - floorModulo(wall, length), length);
  }
  const days = localDays(instant, zone);
  const date = new Date(days * 86_400_000);
  const count = size.of === 'days' ? days : date.getUTCFullYear() * 12 + date.getUTCMonth();
  return floorDivide(BigInt(count - (size.start?.(calendar) ?? 0)), length);
}

/** The first instant of the bucket with that number, unless it is outside the years 1 to 9999. */
export function startOfBucket(number: bigint, { unit, calendar }: Numbering): bigint | undefined {
  const size = UNIT_SIZES[unit as BucketUnit];
  const [length, zone] = [BigInt(size.length), Zone.named(calendar.zone)];
  const count = number * length + BigInt(size.start?.(calendar) ?? 0);
  let start: bigint;
  if (size.of !== 'micros') {
    const days = size.of === 'days' ? Number(count) : firstDayOfMonth(Number(count));
    if (Number.isNaN(days) || !isInCalendar(BigInt(days) * DAY)) return undefined;
    start = startOfDay(days, zone);
  } else if (!isInCalendar(count)) {
    return undefined;
  } else if (size.length > MICROS_IN.hour) {
    start = BigInt(zone.instantAt(wholeSeconds(count))) * SECOND;
  } else {
    start = count + floorModulo(-eastOfUtc(count, zone), length);
  }
  return isInCalendar(start) ? start : undefined;
}

const firstDayOfMonth = (months: number): number =>
  new Date(0).setUTCFullYear(0, months, 1) / 86_400_000;
