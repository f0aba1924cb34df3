import type { Zone } from './zone.js';

export const SECOND = 1_000_000n;
export const DAY = 86_400n * SECOND;

const MOMENT =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:[.,]\d{1,9})?)?)(Z|[+ -]\d\d(?::?\d\d)?)?)?$/i;
const CLOCK = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?$/;
const FIRST_INSTANT = -62_135_596_800n * SECOND;
const LAST_INSTANT = 253_402_300_800n * SECOND - 1n;

const pad = (value: number | bigint, width = 2): string => String(value).padStart(width, '0');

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

export function formatDate(days: number): string {
  return new Date(days * 86_400_000).toISOString().slice(0, -14);
}

/** Microseconds since midnight. */
export function parseClock(clock: string): bigint | undefined {
  const [, hours, minutes, seconds = '0', fraction = ''] = CLOCK.exec(clock) ?? [];
  if (hours === undefined) return undefined;
  const whole = (Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds);
  return BigInt(whole) * SECOND + BigInt(Math.round(Number(fraction.padEnd(9, '0')) / 1000));
}

export function formatClock(micros: bigint): string {
  const seconds = micros / SECOND;
  const fraction = micros % SECOND ? `.${pad(micros % SECOND, 6).replace(/000$/, '')}` : '';
  return `${pad(seconds / 3600n)}:${pad((seconds / 60n) % 60n)}:${pad(seconds % 60n)}${fraction}`;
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
  const instant = east === undefined ? undefined : wall - BigInt(east) * SECOND;
  return instant !== undefined && isInCalendar(instant) ? instant : undefined;
}

/** Whether an instant lies in the years 1 to 9999, which every database can hold. */
export const isInCalendar = (instant: bigint): boolean =>
  instant >= FIRST_INSTANT && instant <= LAST_INSTANT;

export function localDays(instant: bigint, zone: Zone): number {
  const seconds = wholeSeconds(instant);
  return Math.floor((seconds + zone.offsetAt(seconds)) / 86_400);
}

export function formatWall(wall: bigint, separator: string): string {
  const days = floorDivide(wall, DAY);
  return formatDate(Number(days)) + separator + formatClock(wall - days * DAY);
}

export function formatInstant(instant: bigint, zone: Zone): string {
  // ISO 8601 has no seconds in an offset, which local mean times had.
  const east = Math.trunc(zone.offsetAt(wholeSeconds(instant)) / 60);
  const offset = `${east < 0 ? '-' : '+'}${pad(Math.floor(Math.abs(east) / 60))}:${pad(Math.abs(east) % 60)}`;
  return formatWall(instant + BigInt(east * 60) * SECOND, 'T') + (east ? offset : 'Z');
}
