import { call, int, retype, text } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { type Calendar, DATE, INSTANT, INTEGER } from '../model/types.js';

// Calendar arithmetic on whole numbers, built from few primitives so that it is the same on every
// database.

type Whole = Expr | number;

const whole = (value: Whole): Expr => (typeof value === 'number' ? int(value) : value);

export const plus = (a: Expr, b: Whole): Expr => (b === 0 ? a : call('plus', INTEGER, a, whole(b)));
export const minus = (a: Whole, b: Whole): Expr =>
  b === 0 ? whole(a) : call('minus', INTEGER, whole(a), whole(b));
export const times = (a: Expr, b: number): Expr =>
  b === 1 ? a : call('times', INTEGER, a, int(b));
export const quotient = (a: Expr, b: number): Expr =>
  b === 1 ? a : call('quotient', INTEGER, a, int(b));
export const remainder = (a: Expr, b: number): Expr => call('remainder', INTEGER, a, int(b));

/**
 * SQL rounds a quotient towards zero. Times before 1970 are first lifted above it, by this many
 * times the divisor.
 */
const lift = (by: number): bigint => 10n ** 18n / BigInt(by);
const lifted = (a: Expr, by: number): Expr => plus(a, int(lift(by) * BigInt(by)));

export const floorDivide = (a: Expr, by: number): Expr =>
  by === 1 ? a : minus(quotient(lifted(a, by), by), int(lift(by)));
export const floorModulo = (a: Expr, by: number): Expr => remainder(lifted(a, by), by);

export function dateOf(moment: Expr, { zone }: Calendar): Expr {
  if (moment.type.kind === 'date') return retype(moment, DATE);
  const isOwnBucket =
    moment.kind === 'bucket' && moment.scale.wholeDays && moment.calendar.zone === zone;
  if (!isOwnBucket) return call('local_date', DATE, moment, text(zone));
  // Such a bucket is a date before it is an instant, which saves going through the zone and back.
  const { scale, operand, calendar } = moment;
  return scale.startOf(scale.indexOf(operand, calendar), DATE, calendar);
}

export function instantOf(moment: Expr, { zone }: Calendar): Expr {
  return moment.type.kind === 'instant'
    ? retype(moment, INSTANT)
    : call('start_of_day', INSTANT, moment, text(zone));
}

export const daysOf = (date: Expr): Expr => call('days', INTEGER, date);
export const fromDays = (days: Expr): Expr => call('from_days', DATE, days);
export const microsOf = (instant: Expr): Expr => call('micros', INTEGER, instant);
export const fromMicros = (micros: Expr): Expr => call('from_micros', INSTANT, micros);
export const localSeconds = (instant: Expr, zone: string): Expr =>
  call('local_seconds', INTEGER, instant, text(zone));

/** The first instant at which the zone's clock shows that time, or has passed it. */
export const fromLocalSeconds = (seconds: Expr, zone: string): Expr =>
  call('from_local_seconds', INSTANT, seconds, text(zone));

/** Seconds east of UTC at that instant. */
export function offsetOf(instant: Expr, zone: string): Expr {
  return minus(localSeconds(instant, zone), localSeconds(instant, 'UTC'));
}

/** 0 for Monday. The first day of 1970 was a Thursday. */
export const weekdayOf = (date: Expr): Expr => floorModulo(plus(daysOf(date), 3), 7);
