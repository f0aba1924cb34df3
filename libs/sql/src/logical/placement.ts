// Where a measure's rows fall on a timeline. Each row has an interval of bucket numbers:
//
//   at            from its own bucket, for one bucket
//   window: n     from its own bucket, for n buckets
//   window: all   from its own bucket, for ever
//   active        from the bucket of its start, until the bucket of its end
import * as core from '@lib/core';
import type { Bucket, BucketRange, Expr, Given, Placement, Ref } from '@lib/core';
import { define, extend, newColumn } from './columns.js';
import * as plan from './nodes.js';
import type { Rel, Spread } from './nodes.js';

const { and, ask, call, derive, int, INTEGER, numberOf, or, test, TRUE } = core;

/** The buckets from `from` up to, but without, `until`. It is empty unless `from` is less. */
export interface Interval {
  readonly from: Expr;
  readonly until: Expr;
}

/** A timeline's buckets. One that ends at `now` has others later, and keeps its plan. */
export type Buckets = Given<BucketRange>;

export const whole = (value: Given<bigint | number>): Expr =>
  core.literal(INTEGER, derive(value, String));

export const firstOf = (range: Buckets, plus = 0): Given<bigint> =>
  derive(range, ({ first }) => first + BigInt(plus));
export const lastOf = (range: Buckets, plus = 0): Given<bigint> =>
  derive(range, ({ last }) => last + BigInt(plus));
export const sizeOf = (range: Buckets): Given<number> =>
  derive(range, ({ first, last }) => Number(last - first) + 1);

/** The most buckets of the range that one row can count in. */
export const longestStay = ({ length = Infinity }: Placement, range: Buckets): Given<number> =>
  derive(sizeOf(range), (size) => Math.min(length, size));

/** Some databases give null for an end that is moved past the year 9999. */
const hasNoEnd = (end: Bucket): Expr => core.isNull(end.shift ? numberOf(end) : end.operand);

/** A shift can move several days into one, so no instant divides the rows of that day's hours. */
export const isRoughlyBounded = ({ start }: Placement): boolean =>
  !!start.shift && !start.scale.wholeDays;

/** Whether a row counts in any bucket of the range. */
export function countsIn(placement: Placement, range: Buckets): Expr {
  const { start, end } = placement;
  const outlastsItsBucket = end && or([hasNoEnd(end), test('<', numberOf(start), numberOf(end))]);
  const exactly = isRoughlyBounded(placement) ? reaches(placement, range, byNumber) : TRUE;
  return and([reaches(placement, range), exactly, outlastsItsBucket ?? TRUE]);
}

/**
 * The same, except that it also holds for a row whose interval is empty, such as a ticket that was
 * closed on the day that it was opened, and for a few days more if the placement is roughly
 * bounded. It compares bare columns, so an index can serve it.
 */
export function reaches(
  { start, end, length }: Placement,
  range: Buckets,
  compared = byBound,
): Expr {
  return and([
    length ? compared(start, '>=', firstOf(range, 1 - length)) : TRUE,
    compared(start, '<', lastOf(range, 1)),
    end ? or([core.isNull(end.operand), compared(end, '>=', firstOf(range, 1))]) : TRUE,
  ]);
}

/** A row that is moved out of the calendar passes, since its bounds have let it through. */
const byNumber: typeof byBound = (bucket, relation, number) =>
  core.isNotTrue(test(relation === '<' ? '>=' : '<', numberOf(bucket), whole(number)));

/** Compares a row's bucket with a number, if possible by the instant at which that one starts. */
function byBound(bucket: Bucket, relation: '<' | '>=', number: Given<bigint>): Expr {
  const start = derive(number, (each) => boundAt(each, bucket, relation));
  if (!ask(start, Boolean)) return test(relation, numberOf(bucket), whole(number));
  const type = bucket.operand.type.kind === 'date' ? core.DATE : core.INSTANT;
  return test(relation, bucket.operand, core.literal(type, start));
}

/** The value of a literal that divides the rows before a bucket from the others. */
function boundAt(number: bigint, bucket: Bucket, relation: '<' | '>='): string | undefined {
  const { shift, scale, calendar, operand } = bucket;
  const zone = core.Zone.named(calendar.zone);
  let start = core.startOfBucket(number, bucket);
  let hasBegun = (instant: bigint): boolean => core.bucketNumber(instant, bucket) >= number;
  if (start !== undefined && shift) {
    const margin = scale.wholeDays ? 0 : relation === '<' ? 2 : -1;
    const day = firstMovedTo(core.localDays(start, zone) + margin, shift);
    start = day > core.FIRST_DAY && day < core.LAST_DAY ? core.startOfDay(day, zone) : undefined;
    hasBegun = (instant) => core.localDays(instant, zone) >= day;
  }
  // A clock that is set back just after a bucket has begun returns to the bucket before it.
  const stays = (instant: bigint): boolean =>
    [60n, 1800n].every((seconds) => hasBegun(instant + seconds * core.SECOND));
  if (start === undefined || !stays(start)) return undefined;
  return operand.type.kind === 'date'
    ? core.formatDate(core.localDays(start, zone))
    : String(start);
}

/** The first day that a shift moves to `day` or past it. No day is moved to 31 May by a month. */
function firstMovedTo(day: number, shift: core.CalendarShift): number {
  const back = core.movedDay(day - shift.days, { months: -shift.months, days: 0 });
  return core.movedDay(back, shift) < day ? back + 1 : back;
}

/** The part of a row's interval that lies in the range, from the numbers of its start and end. */
export function intervalOf({ placement, range }: Spread, start: Expr, end?: Expr): Interval {
  const { length } = placement;
  const until = length ? call('plus', INTEGER, start, whole(length)) : end;
  const past = whole(lastOf(range, 1));
  return {
    from: call('greatest', INTEGER, start, whole(firstOf(range))),
    // `least` skips the null of a row that has not ended.
    until: until ? call('least', INTEGER, until, past) : past,
  };
}

/** A row for each number. There are none if `permit`, which has at most one row, has none. */
export function numbers(range: Buckets, permit: Rel = plan.SINGLE_ROW): plan.Sequence {
  const column = newColumn(INTEGER, 'bucket');
  const [from, to] = [whole(firstOf(range)), whole(lastOf(range))];
  return { kind: 'sequence', input: permit, from, to, column };
}

const fromZero = (size: number): BucketRange => ({ first: 0n, last: BigInt(size - 1) });

/** Repeats each row for each bucket of its interval, by counting up from where that begins. */
export function repeatOver(rows: Rel, { from, until }: Interval, spread: Spread): Rel {
  const steps = numbers(
    derive(longestStay(spread.placement, spread.range), fromZero),
    spread.other,
  );
  const bucket = { column: spread.column, value: call('plus', INTEGER, from, steps.column) };
  const repeated = extend(plan.join('inner', rows, steps, TRUE), [bucket]);
  return plan.filter(repeated, test('<', bucket.column, until));
}

/** A Spread in terms of other nodes. */
export function spelledOut(spread: Spread): Rel {
  const { input, placement, range, other, column } = spread;
  const { start, end, length } = placement;
  if (length || start.shift) {
    return repeatOver(input, intervalOf(spread, numberOf(start), end && numberOf(end)), spread);
  }

  // Each row meets each bucket. Comparing it with the bucket's end is far cheaper than numbering
  // it.
  const buckets = numbers(range, other);
  const endFor = ({ scale, type, calendar }: Bucket): Expr =>
    scale.startOf(call('plus', INTEGER, buckets.column, int(1)), type, calendar);
  const ends = [start, end ?? start].map((bucket) => define(endFor(bucket), 'end'));
  const calendar = plan.fence(plan.project(buckets, [{ column, value: buckets.column }, ...ends]));
  const [forStart, forEnd]: Ref[] = ends.map((each) => each.column);
  const hasStarted = test('<', start.operand, forStart);
  const lasts = end ? or([core.isNull(end.operand), test('>=', end.operand, forEnd)]) : TRUE;
  return plan.filter(plan.join('inner', input, calendar, TRUE), and([hasStarted, lasts]));
}

/** A zone that moved across the date line has skipped a day, as Samoa did on 30 December 2011. */
export function isOnCalendar(number: Expr, { unit, scale, type, calendar }: Bucket): Expr {
  if (unit !== 'day' || calendar.zone === 'UTC') return core.TRUE;
  return test('=', scale.indexOf(scale.startOf(number, type, calendar), calendar), number);
}
