import { DateTime, IANAZone } from 'luxon';
import { DAY, Day, Duration, Instant, SECOND, whole } from './values.js';

export interface Calendar {
  zone: string;
  weekStart: string;
  /** The month in which a fiscal year starts, from 1. */
  fiscalStart: number;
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

/**
 * A time that a clock change repeats means its first turn. One that it skips has the old offset.
 */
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

const FISCAL_MONTHS = { fiscal_year: 12, fiscal_quarter: 3 };
export const WEEKDAYS = 'monday tuesday wednesday thursday friday saturday sunday'.split(' ');

/** The microseconds in a unit shorter than a day, such as `hour` or `15_minutes`. */
export function lengthOf(unit: string): bigint | undefined {
  const [, count, single] = /^(\d+)_(\w+)s$/.exec(unit) ?? [];
  return count ? BigInt(count) * FIXED_UNITS[single] : FIXED_UNITS[unit];
}

function firstDay(day: DateTime, unit: string, { weekStart, fiscalStart }: Calendar): DateTime {
  if (unit === 'week') {
    return day.minus({ days: (day.weekday + 6 - WEEKDAYS.indexOf(weekStart)) % 7 });
  }
  if (unit in FISCAL_MONTHS) {
    const months = (day.month + 12 - fiscalStart) % FISCAL_MONTHS[unit];
    return day.startOf('month').minus({ months });
  }
  return unit in FIRST_YEARS
    ? DateTime.utc(FIRST_YEARS[unit](day.year))
    : day.startOf(unit as 'day');
}

export function truncate(moment: Moment, unit: string, calendar: Calendar): Moment {
  const { zone } = calendar;
  const wall = wallTime(moment, zone);
  const length = lengthOf(unit);
  if (length) {
    if (moment instanceof Day) return moment;
    const onTheDot = floorTo(wall, length);
    // Several hours go by the wall clock, as a day does: a clock change never makes two of them.
    if (length > FIXED_UNITS.hour) return instantAt(onTheDot, zone);
    const start = new Instant(moment.micros - (wall - onTheDot));
    // Where clocks change by half an hour, the hour may have begun under another offset.
    return wallTime(start, zone) === onTheDot ? start : instantAt(onTheDot, zone);
  }

  const start = firstDay(clockOf(wall).startOf('day'), unit, calendar);
  return moment instanceof Day ? new Day(wallOf(start)) : instantAt(wallOf(start), zone);
}

/** Moves by the local calendar and clock: the months first, to a day that the month has. */
export function shifted(moment: Moment, shift: Record<string, number>, zone: string): Moment {
  const { years = 0, months = 0, weeks = 0, days = 0 } = shift;
  const day = dayOf(moment, zone).micros;
  const moved = clockOf(day)
    .plus({ months: years * 12 + months })
    .plus({ days: weeks * 7 + days });
  if (moment instanceof Day) return new Day(wallOf(moved));
  return instantAt(wallOf(moved) + wallTime(moment, zone) - day, zone);
}

export function bucketBefore(bucket: Moment, unit: string, calendar: Calendar): Moment {
  return truncate(
    bucket instanceof Day ? new Day(bucket.micros - DAY) : new Instant(bucket.micros - 1n),
    unit,
    calendar,
  );
}

/** The first instant past the bucket, found by bisection. */
export function endOf(bucket: Moment, unit: string, calendar: Calendar): Instant {
  const isInside = (micros: bigint) =>
    truncate(new Instant(micros), unit, calendar).micros <= bucket.micros;
  let [inside, past] = [bucket.micros, bucket.micros + 1n];
  while (isInside(past)) [inside, past] = [past, past + 16n * (past - bucket.micros)];
  while (past - inside > 1n) {
    const middle = (inside + past) / 2n;
    if (isInside(middle)) inside = middle;
    else past = middle;
  }
  return new Instant(past);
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
  if (part === 'milliseconds') return whole(microseconds).div(1000);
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
    timezone: offset,
    timezone_hour: Math.trunc(offset / 3600),
    timezone_minute: (offset / 60) % 60,
  };
  return whole(parts[part] ?? clock[part]);
}
