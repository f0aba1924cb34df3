import { call, literal, retype } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { type Calendar, DECIMAL, INTEGER, TIME, type TypeKind } from '../model/types.js';
import * as time from './calendar.js';

type Part = (value: Expr, calendar: Calendar) => Expr;
type Parts = Readonly<Record<string, Part>>;

const of = (name: 'year' | 'month' | 'day' | 'day_of_year', date: Expr): Expr =>
  call(name, INTEGER, date);
const scaled = (micros: Expr, scale: 3 | 6): Expr =>
  call(
    'multiply',
    { ...DECIMAL, scale },
    retype(micros, INTEGER),
    literal(DECIMAL, (10 ** -scale).toFixed(scale)),
  );
export const inSeconds = (micros: Expr): Expr => scaled(micros, 6);

/** An ISO week belongs to the year that its Thursday is in. */
const thursdayOf = (date: Expr): Expr =>
  time.fromDays(time.plus(time.minus(time.daysOf(date), time.weekdayOf(date)), 3));
const fromSunday = (date: Expr): Expr => time.floorModulo(time.plus(time.daysOf(date), 4), 7);

const OF_A_DAY: Record<string, (date: Expr) => Expr> = {
  date: (date) => date,
  year: (date) => of('year', date),
  quarter: (date) => time.quotient(time.plus(of('month', date), 2), 3),
  month: (date) => of('month', date),
  day: (date) => of('day', date),
  week: (date) => time.quotient(time.plus(of('day_of_year', thursdayOf(date)), 6), 7),
  iso_year: (date) => of('year', thursdayOf(date)),
  week_day: (date) => time.plus(fromSunday(date), 1),
  iso_week_day: (date) => time.plus(time.weekdayOf(date), 1),
  day_of_year: (date) => of('day_of_year', date),
  dow: fromSunday,
  doy: (date) => OF_A_DAY.day_of_year(date),
  isodow: (date) => OF_A_DAY.iso_week_day(date),
  isoyear: (date) => OF_A_DAY.iso_year(date),
  decade: (date) => time.quotient(of('year', date), 10),
  century: (date) => time.quotient(time.plus(of('year', date), 99), 100),
  millennium: (date) => time.quotient(time.plus(of('year', date), 999), 1000),
};

const CALENDAR_PARTS: Parts = Object.fromEntries(
  Object.entries(OF_A_DAY).map(([name, part]): [string, Part] => [
    name,
    (value, calendar) => part(time.dateOf(value, calendar)),
  ]),
);

const secondOfDay: Part = (instant, { zone }) =>
  time.floorModulo(time.localSeconds(instant, zone), 86_400);
const fractionOf = (instant: Expr): Expr => time.floorModulo(time.microsOf(instant), 1e6);
const microsOfMinute: Part = (instant, calendar) =>
  time.plus(
    time.times(time.remainder(secondOfDay(instant, calendar), 60), 1e6),
    fractionOf(instant),
  );

const INSTANT_PARTS: Parts = {
  ...CALENDAR_PARTS,
  time: (instant, calendar) =>
    retype(time.plus(time.times(secondOfDay(instant, calendar), 1e6), fractionOf(instant)), TIME),
  hour: (instant, calendar) => time.quotient(secondOfDay(instant, calendar), 3600),
  minute: (instant, calendar) =>
    time.remainder(time.quotient(secondOfDay(instant, calendar), 60), 60),
  second: (instant, calendar) => time.remainder(secondOfDay(instant, calendar), 60),
  milliseconds: (instant, calendar) => scaled(microsOfMinute(instant, calendar), 3),
  microseconds: microsOfMinute,
  epoch: (instant) => inSeconds(time.microsOf(instant)),
  timezone: (instant, { zone }) => time.offsetOf(instant, zone),
  timezone_hour: (instant, { zone }) => time.quotient(time.offsetOf(instant, zone), 3600),
  timezone_minute: (instant, { zone }) =>
    time.quotient(time.remainder(time.offsetOf(instant, zone), 3600), 60),
};

const CLOCK_PARTS: Parts = {
  epoch: inSeconds,
  hour: (micros) => time.remainder(time.quotient(micros, 3600e6), 24),
  minute: (micros) => time.remainder(time.quotient(micros, 60e6), 60),
  second: (micros) => time.remainder(time.quotient(micros, 1e6), 60),
};

const PARTS: Partial<Record<TypeKind, Parts>> = {
  instant: INSTANT_PARTS,
  date: { ...CALENDAR_PARTS, epoch: (date) => time.times(time.daysOf(date), 86_400) },
  time: {
    ...CLOCK_PARTS,
    hour: (micros) => time.quotient(micros, 3600e6),
    milliseconds: (micros) => scaled(time.remainder(micros, 60e6), 3),
    microseconds: (micros) => time.remainder(micros, 60e6),
  },
  duration: { ...CLOCK_PARTS, day: (micros) => time.quotient(micros, 86_400e6) },
};

export const datePartsOf = (kind: TypeKind): Parts => PARTS[kind] ?? {};
