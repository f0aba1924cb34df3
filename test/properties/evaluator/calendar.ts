import { DateTime, IANAZone } from 'luxon';
import { DAY, Day, Duration, Instant, SECOND, whole } from './values.js';

export interface Calendar {
  zone: string;
  weekStart: string;
  now: Instant;
}

export type Moment = Instant | Day;

const floorTo = (micros: bigint, size: bigint) => micros - (((micros % size) + size) % size);
const millisOf = (micros: bigint) => Number(floorTo(micros, 1000n) / 1000n);

/** A wall-clock time is held as the instant at which a clock in UTC shows it. */
export const clockOf = (wall: bigint) => DateTime.fromMillis(millisOf(wall), { zone: 'utc' });
export const wallOf = (clock: DateTime) => BigInt(clock.toMillis()) * 1000n;

const offsets = new Map<string, bigint>();

export function offsetAt(micros: bigint, zone: string): bigint {
  const key = `${zone} ${floorTo(micros, SECOND)}`;
  if (!offsets.has(key))
    offsets.set(key, BigInt(IANAZone.create(zone).offset(millisOf(micros)) * 60) * SECOND);
  return offsets.get(key)!;
}

export const wallTime = (moment: Moment, zone: string) =>
  moment.micros + (moment instanceof Day ? 0n : offsetAt(moment.micros, zone));

/** A time that a clock change repeats means its first turn, and one that it skips is read with the old offset. */
export function instantAt(wall: bigint, zone: string): Instant {
  const candidates = [wall - DAY, wall + DAY].map((near) => wall - offsetAt(near, zone));
  return new Instant(
    candidates.find((micros) => micros + offsetAt(micros, zone) === wall) ?? candidates[0],
  );
}

export const dayOf = (moment: Moment, zone: string) =>
  new Day(floorTo(wallTime(moment, zone), DAY));

export function parseInstant(text: string, zone: string): Instant {
  const [, date, time = '00:00', fraction = '', offset] =
    /^(.{10})(?:[T ]([\d:]+)(?:\.(\d+))?(.+)?)?$/.exec(text)!;
  const clock = DateTime.fromISO(`${date}T${time}${offset?.replace(' ', '+') ?? 'Z'}`);
  const micros = wallOf(clock) + BigInt(fraction.padEnd(6, '0'));
  return offset ? new Instant(micros) : instantAt(micros, zone);
}

export const parseDay = (text: string, zone: string) => dayOf(parseInstant(text, zone), zone);

const FIXED_UNITS = {
  microseconds: 1n,
  milliseconds: 1000n,
  second: SECOND,
  minute: 60n * SECOND,
  hour: 3600n * SECOND,
};
const FIRST_YEARS = {
  decade: (year: number) => year - (year % 10),
  century: (year: number) => year - ((year - 1) % 100),
  millennium: (year: number) => year - ((year - 1) % 1000),
};

export function truncate(moment: Moment, unit: string, { zone, weekStart }: Calendar): Moment {
  const wall = wallTime(moment, zone);
  if (unit in FIXED_UNITS) {
    if (moment instanceof Day) return moment;
    const onTheDot = floorTo(wall, FIXED_UNITS[unit]);
    const start = new Instant(moment.micros - (wall - onTheDot));
    // Where clocks change by half an hour, the hour may have begun under another offset.
    return wallTime(start, zone) === onTheDot ? start : instantAt(onTheDot, zone);
  }

  const day = clockOf(wall).startOf('day');
  let start: DateTime;
  if (unit === 'week')
    start = day.minus({ days: weekStart === 'sunday' ? day.weekday % 7 : day.weekday - 1 });
  else if (unit in FIRST_YEARS) start = DateTime.utc(FIRST_YEARS[unit](day.year));
  else start = day.startOf(unit as 'day');
  return moment instanceof Day ? new Day(wallOf(start)) : instantAt(wallOf(start), zone);
}

export function bucketBefore(bucket: Moment, unit: string, calendar: Calendar): Moment {
  return truncate(
    bucket instanceof Day ? new Day(bucket.micros - DAY) : new Instant(bucket.micros - 1n),
    unit,
    calendar,
  );
}

export const fractionOf = (micros: bigint) =>
  `.${String(micros - floorTo(micros, SECOND)).padStart(6, '0')}`.replace(/^\.0+$/, '');

const inSeconds = (micros: bigint) => whole(micros).div(1e6);

export function partOf(value: Moment | Duration, part: string, { zone }: Calendar): unknown {
  if (part === 'epoch') return inSeconds(value.micros);
  if (value instanceof Duration) {
    const count = value.micros / SECOND;
    return whole(
      {
        day: count / 86_400n,
        hour: (count / 3600n) % 24n,
        minute: (count / 60n) % 60n,
        second: count % 60n,
      }[part]!,
    );
  }
  const wall = wallTime(value, zone);
  const clock = clockOf(wall);
  if (part === 'date') return dayOf(value, zone);
  if (part === 'time') return clock.toFormat('HH:mm:ss') + fractionOf(wall).replace(/000$/, '');

  const offset = Number((wall - value.micros) / SECOND);
  const microseconds = Number(wall - floorTo(wall, 60n * SECOND));
  const parts = {
    week: clock.weekNumber,
    iso_year: clock.weekYear,
    isoyear: clock.weekYear,
    week_day: (clock.weekday % 7) + 1,
    dow: clock.weekday % 7,
    iso_week_day: clock.weekday,
    isodow: clock.weekday,
    day_of_year: clock.ordinal,
    doy: clock.ordinal,
    decade: Math.floor(clock.year / 10),
    century: Math.ceil(clock.year / 100),
    millennium: Math.ceil(clock.year / 1000),
    microseconds,
    milliseconds: microseconds / 1000,
    timezone: offset,
    timezone_hour: Math.trunc(offset / 3600),
    timezone_minute: (offset / 60) % 60,
  };
  return whole(parts[part] ?? clock[part]);
}
