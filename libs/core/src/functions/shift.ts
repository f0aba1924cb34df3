// Moves dates and instants on the local calendar and clock. A month later than 31 January is the
// last day of February, so several days can meet in one, and no day is lost.
import { call, int, nullOf, retype } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { type Calendar, type CalendarShift, DATE, INSTANT, INTEGER } from '../model/types.js';
import * as time from './calendar.js';

const DAY_IN_SECONDS = 86_400;
const DAY_IN_MILLIS = DAY_IN_SECONDS * 1000;

export const movedDate = (date: Expr, { months, days }: CalendarShift): Expr =>
  call('move_date', DATE, date, int(months), int(days));

/**
 * The whole second that an instant is moved to. It keeps its time on the clock, also where that has
 * another offset on the new day.
 */
export function movedSecond(instant: Expr, shift: CalendarShift, calendar: Calendar): Expr {
  const { zone } = calendar;
  const wall = time.localSeconds(instant, zone);
  if (!shift.months)
    return time.fromLocalSeconds(time.plus(wall, shift.days * DAY_IN_SECONDS), zone);
  const day = time.daysOf(movedDate(time.dateOf(instant, calendar), shift));
  const clock = time.floorModulo(wall, DAY_IN_SECONDS);
  return time.fromLocalSeconds(time.plus(time.times(day, DAY_IN_SECONDS), clock), zone);
}

export function moved(moment: Expr, shift: CalendarShift, calendar: Calendar): Expr {
  if (moment.type.kind === 'date') return movedDate(retype(moment, DATE), shift);
  const second = time.microsOf(movedSecond(moment, shift, calendar));
  const finite = time.fromMicros(time.plus(second, time.floorModulo(time.microsOf(moment), 1e6)));
  // An infinite instant stays what it is, as it does in a bucket.
  const infinity = call('bucket_index', INTEGER, nullOf(INTEGER), moment);
  return call('bucket_start', INSTANT, finite, infinity);
}

/** What `movedDate` has the database compute, for a day that is counted from 1970. */
export function movedDay(day: number, { months, days }: CalendarShift): number {
  const date = new Date(day * DAY_IN_MILLIS);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
  const sameDay = new Date(0).setUTCFullYear(year, month, date.getUTCDate());
  const lastDay = new Date(0).setUTCFullYear(year, month + 1, 0);
  return Math.min(sameDay, lastDay) / DAY_IN_MILLIS + days;
}
