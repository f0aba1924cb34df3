import type { Zone } from './zone.js';

export const SECOND = 1_000_000n;
export const DAY = 86_400n * SECOND;

const MOMENT =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:[.,]\d{1,9})?)?)(Z|[+ -]\d\d(?::?\d\d)?)?)?$/i;
const CLOCK = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?$/;
const ELAPSED = /^(-?)(\d{1,3})(:.*)$/;

// The calendar runs from 0001-01-01 to 9999-12-31, which every database can hold. Applications use
// those two days for "always" and "never", so no zone moves a time on them out of the calendar.
export const FIRST_DAY = -719_162;
export const LAST_DAY = 2_932_896;
export const FIRST_INSTANT = BigInt(FIRST_DAY) * DAY;
export const LAST_INSTANT = BigInt(LAST_DAY + 1) * DAY - 1n;

/** After this long, the calendar repeats itself. */
export const CYCLE = { years: 400, days: 146_097 };

export const intoCalendar = (instant: bigint): bigint =>
  instant < FIRST_INSTANT ? FIRST_INSTANT : instant > LAST_INSTANT ? LAST_INSTANT : instant;

const pad = (value: number | bigint, width = 2): string => String(value).padStart(width, '0');

const TWO_DIGITS = Array.from({ length: 100 }, (_, value) => pad(value));

export function floorDivide(value: bigint, by: bigint): bigint {
  return (value - (((value % by) + by) % by)) / by;
}

export const wholeSeconds = (micros: bigint): number => Number(floorDivide(micros, SECOND));

/** Days since 1970, or undefined for a date that does not exist. */
export function parseDate(date: string): number | undefined {
  const days = Date.parse(`${date}T00:00:00Z`) / 86_400_000;
  return Number.isInteger(days) && formatDate(days) === date && !date.startsWith('0000')
    ? days
    : undefined;
}

/** The rows of an answer share their days, and spelling the day is most of an instant's cost. */
const recentDates = new Map<number, string>();
const MOST_RECENT_DATES = 4_096;

/** A year after 9999 or before 0 has a sign and six digits or more, as in ISO 8601. */
function spellDate(days: number): string {
  // A `Date` ends long before PostgreSQL's dates do.
  const cycles = Math.floor(days / CYCLE.days);
  const near = new Date((days - cycles * CYCLE.days) * 86_400_000);
  const year = near.getUTCFullYear() + cycles * CYCLE.years;
  const spelled = year < 0 ? `-${pad(-year, 6)}` : year > 9999 ? `+${pad(year, 6)}` : pad(year, 4);
  return spelled + near.toISOString().slice(4, 10);
}

export function formatDate(days: number): string {
  let date = recentDates.get(days);
  if (date) return date;
  date = spellDate(days);
  if (recentDates.size >= MOST_RECENT_DATES) recentDates.clear();
  recentDates.set(days, date);
  return date;
}

/** Microseconds since midnight. */
export function parseClock(clock: string): bigint | undefined {
  const [, hours, minutes, seconds = '0', fraction = ''] = CLOCK.exec(clock) ?? [];
  if (hours === undefined) return undefined;
  const whole = (Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds);
  return BigInt(whole) * SECOND + BigInt(Math.round(Number(fraction.padEnd(9, '0')) / 1000));
}

/** Like `parseClock`, for MySQL's TIME, which can be negative or longer than a day. */
export function parseElapsed(clock: string): bigint | undefined {
  const [, sign, hours, rest] = ELAPSED.exec(clock) ?? [];
  const withinHour = parseClock(`00${rest}`);
  if (withinHour === undefined) return undefined;
  return (BigInt(hours) * 3600n * SECOND + withinHour) * (sign ? -1n : 1n);
}

function clockAt(seconds: number, micros: number): string {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const clock = `${TWO_DIGITS[hours] ?? hours}:${TWO_DIGITS[minutes]}:${TWO_DIGITS[seconds % 60]}`;
  if (!micros) return clock;
  return `${clock}.${micros % 1000 ? pad(micros, 6) : pad(micros / 1000, 3)}`;
}

export function formatClock(micros: bigint): string {
  if (micros < 0n) return `-${formatClock(-micros)}`;
  return clockAt(Number(micros / SECOND), Number(micros % SECOND));
}

/** A space stands for the `+` that a URL turned into one. */
function parseOffset(offset: string): number | undefined {
  if (offset.toUpperCase() === 'Z') return 0;
  const [hours, minutes] = [
    Number(offset.slice(1, 3)),
    offset.length > 3 ? Number(offset.slice(-2)) : 0,
  ];
  return hours > 23 || minutes > 59
    ? undefined
    : (offset.startsWith('-') ? -60 : 60) * (hours * 60 + minutes);
}

/** Microseconds since 1970. Text without an offset is a wall time in `zone`. */
export function parseInstant(moment: string, zone: Zone): bigint | undefined {
  const [, date = '', clock = '00:00', offset] = MOMENT.exec(moment) ?? [];
  const [days, time] = [parseDate(date), parseClock(clock)];
  if (days === undefined || time === undefined) return undefined;
  const wall = BigInt(days) * DAY + time;
  const east = offset
    ? parseOffset(offset)
    : wholeSeconds(wall) - zone.instantAt(wholeSeconds(wall));
  if (east === undefined) return undefined;
  const instant = wall - BigInt(east) * SECOND;
  if (!offset) return intoCalendar(instant);
  return isInCalendar(instant) ? instant : undefined;
}

/** Whether an instant lies in the years 1 to 9999, which every database can hold. */
export const isInCalendar = (instant: bigint): boolean =>
  instant >= FIRST_INSTANT && instant <= LAST_INSTANT;

export function localDays(instant: bigint, zone: Zone): number {
  const seconds = wholeSeconds(instant);
  const days = Math.floor((seconds + zone.offsetAt(seconds)) / 86_400);
  return isInCalendar(instant) ? Math.max(FIRST_DAY, Math.min(days, LAST_DAY)) : days;
}

export function formatWall(wall: bigint, separator: string): string {
  const days = floorDivide(wall, DAY);
  return formatDate(Number(days)) + separator + formatClock(wall - days * DAY);
}

/** `formatOffset(-210)` is `-03:30`. */
export function formatOffset(minutesEast: number): string {
  const minutes = Math.trunc(Math.abs(minutesEast));
  return `${minutesEast < 0 ? '-' : '+'}${pad(Math.floor(minutes / 60))}:${pad(minutes % 60)}`;
}

export function formatInstant(instant: bigint, zone: Zone): string {
  const seconds = floorDivide(instant, SECOND);
  return formatSplitInstant(Number(seconds), Number(instant - seconds * SECOND), zone);
}

const isCalendarSecond = (seconds: number): boolean =>
  seconds >= FIRST_DAY * 86_400 && seconds < (LAST_DAY + 1) * 86_400;

/** The same from whole seconds and the microseconds after them, which spares the slow bigints. */
export function formatSplitInstant(seconds: number, micros: number, zone: Zone): string {
  // ISO 8601 has no seconds in an offset, which local mean times had.
  let east = Math.trunc(zone.offsetAt(seconds) / 60);
  if (!isCalendarSecond(seconds) || !isCalendarSecond(seconds + east * 60)) east = 0;
  const wall = seconds + east * 60;
  const days = Math.floor(wall / 86_400);
  const clock = clockAt(wall - days * 86_400, micros);
  return `${formatDate(days)}T${clock}${east ? formatOffset(east) : 'Z'}`;
}
