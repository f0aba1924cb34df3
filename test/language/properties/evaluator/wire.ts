import { DateTime } from 'luxon';
import {
  clockOf,
  fractionOf,
  instantAt,
  offsetAt,
  parseDay,
  parseInstant,
  dayOf,
  truncate,
  wallOf,
  wallTime,
  type Calendar,
} from './calendar.js';
import {
  DAY,
  Day,
  double,
  Duration,
  Exact,
  exact,
  Instant,
  isExact,
  isNumber,
  Json,
  SECOND,
  seconds,
  total,
} from './values.js';

/** Days and longer units go by the calendar, and shorter ones by elapsed time. */
function moved(from: Instant, unit: string, count: number, zone: string): Instant {
  const move = (micros: bigint) => wallOf(clockOf(micros).plus({ [unit]: count }));
  return /hour|minute|second/.test(unit)
    ? new Instant(move(from.micros))
    : instantAt(move(wallTime(from, zone)), zone);
}

const VALUE_FUNCTIONS = {
  ago: (amounts: Record<string, number>, { now, zone }: Calendar) =>
    Object.entries(amounts).reduce((from, [unit, count]) => moved(from, unit, -count, zone), now),
  start_of: ({ unit, offset = 0 }: any, calendar: Calendar) =>
    truncate(moved(calendar.now, unit, offset, calendar.zone), unit, calendar),
  now: (_: unknown, { now }: Calendar) => now,
  today: (_: unknown, calendar: Calendar) => truncate(calendar.now, 'day', calendar),
  date: ({ year, month, day }: any, { zone }: Calendar) =>
    instantAt(wallOf(DateTime.utc(year, month, day)), zone),
};

const SECONDS_IN = { W: 604_800, D: 86_400, H: 3600, M: 60, S: 1 };

function secondsIn(iso: string) {
  const parts = [...iso.matchAll(/([\d.]+)([WDHMS])/g)];
  const size = total(parts.map(([, count, unit]) => new Exact(count).times(SECONDS_IN[unit])));
  return iso.startsWith('-') ? size.neg() : size;
}

/** Reads a client's value in the type of the value that it is compared with. */
export function read(sent: any, other: unknown, calendar: Calendar): unknown {
  const { zone } = calendar;
  if (sent.func) {
    const instant = VALUE_FUNCTIONS[sent.func](sent.kwargs, calendar);
    return other instanceof Day ? dayOf(instant, zone) : instant;
  }
  if (other instanceof Instant) return parseInstant(sent, zone);
  if (other instanceof Day) return parseDay(sent, zone);
  if (other instanceof Duration) return seconds(/P/.test(sent) ? secondsIn(sent) : sent);
  if (isNumber(other)) return new Exact(sent);
  if (typeof other === 'boolean') return /^(true|1)$/i.test(String(sent));
  return other instanceof Json ? sent : String(sent);
}

export function textOf(value: any): string {
  if (value instanceof Json) return String(value.value);
  return isNumber(value) ? exact(value).plus(0).toFixed() : String(value);
}

const twoDigits = (count: bigint) => String(count).padStart(2, '0');

function showInstant(instant: Instant, zone: string): string {
  const minutes = offsetAt(instant.micros, zone) / (60n * SECOND);
  const size = minutes < 0n ? -minutes : minutes;
  const offset = size
    ? `${minutes < 0n ? '-' : '+'}${twoDigits(size / 60n)}:${twoDigits(size % 60n)}`
    : 'Z';
  return (
    clockOf(wallTime(instant, zone)).toFormat("yyyy-MM-dd'T'HH:mm:ss") +
    fractionOf(instant.micros).replace(/000$/, '') +
    offset
  );
}

function showDuration(micros: bigint): string {
  if (micros < 0n) return `-${showDuration(-micros)}`;
  const count = micros / SECOND;
  const [hours, minutes, rest] = [(count / 3600n) % 24n, (count / 60n) % 60n, count % 60n].map(
    twoDigits,
  );
  return `P${micros / DAY}DT${hours}H${minutes}M${rest}${fractionOf(micros)}S`;
}

/** A value as an answer holds it. A double is marked, since its last digits may differ. */
export function show(value: any, zone: string): unknown {
  if (Array.isArray(value)) return value.map((item) => show(item, zone));
  if (isExact(value)) return value.eq(double(value)) ? double(value) + 0 : value.toFixed();
  if (typeof value === 'number') return { $double: value + 0 };
  if (value instanceof Instant) return showInstant(value, zone);
  if (value instanceof Day) return clockOf(value.micros).toISODate();
  if (value instanceof Duration) return showDuration(value.micros);
  return value instanceof Json ? value.value : value;
}
