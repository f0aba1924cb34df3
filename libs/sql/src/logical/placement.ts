// Where a measure's rows fall on a timeline. Each row has an interval of bucket numbers:
//
//   at            from its own bucket, for one bucket
//   window: n     from its own bucket, for n buckets
//   window: all   from its own bucket, for ever
//   active        from the bucket of its start, until the bucket of its end
import * as core from '@lib/core';
import type { Bucket, BucketRange, Expr, Placement, Ref } from '@lib/core';
import { define, extend, newColumn } from './columns.js';
import * as plan from './nodes.js';
import type { Rel, Spread } from './nodes.js';

const { and, call, int, INTEGER, numberOf, or, test, TRUE } = core;

/** The buckets from `from` up to, but without, `until`. It is empty unless `from` is less. */
export interface Interval {
  readonly from: Expr;
  readonly until: Expr;
}

export const whole = (value: bigint | number): Expr => core.literal(INTEGER, String(value));
export const sizeOf = ({ first, last }: BucketRange): number => Number(last - first) + 1;

/** The most buckets of the range that one row can count in. */
export const longestStay = ({ length = Infinity }: Placement, range: BucketRange): number =>
  Math.min(length, sizeOf(range));

/** Whether a row counts in any bucket of the range. */
export function countsIn(placement: Placement, range: BucketRange): Expr {
  const { start, end } = placement;
  const outlastsItsBucket =
    end && or([core.isNull(end.operand), test('<', numberOf(start), numberOf(end))]);
  return and([reaches(placement, range), outlastsItsBucket ?? TRUE]);
}

/**
 * The same, except that it also holds for a row whose interval is empty, such as a ticket that was
 * closed on the day that it was opened. It compares bare columns, so an index can serve it.
 */
export function reaches({ start, end, length }: Placement, { first, last }: BucketRange): Expr {
  return and([
    length ? compared(start, '>=', first - BigInt(length) + 1n) : TRUE,
    compared(start, '<', last + 1n),
    end ? or([core.isNull(end.operand), compared(end, '>=', first + 1n)]) : TRUE,
  ]);
}

/**
 * Compares a row's bucket with a number, if possible by the instant at which that bucket starts.
 */
function compared(bucket: Bucket, relation: '<' | '>=', number: bigint): Expr {
  const start = core.startOfBucket(number, bucket);
  // A clock that is set back just after a bucket has begun returns to the bucket before it.
  const stays = (instant: bigint): boolean =>
    [60n, 1800n].every(
      (seconds) => core.bucketNumber(instant + seconds * core.SECOND, bucket) >= number,
    );
  if (start === undefined || !stays(start)) return test(relation, numberOf(bucket), whole(number));

  const { operand, calendar } = bucket;
  const bound =
    operand.type.kind === 'date'
      ? core.literal(
          core.DATE,
          core.formatDate(core.localDays(start, core.Zone.named(calendar.zone))),
        )
      : core.literal(core.INSTANT, String(start));
  return test(relation, operand, bound);
}

/** The part of a row's interval that lies in the range, from the numbers of its start and end. */
export function intervalOf({ placement, range }: Spread, start: Expr, end?: Expr): Interval {
  const { length } = placement;
  const until = length ? call('plus', INTEGER, start, whole(length)) : end;
  const past = whole(range.last + 1n);
  return {
    from: call('greatest', INTEGER, start, whole(range.first)),
    // `least` skips the null of a row that has not ended.
    until: until ? call('least', INTEGER, until, past) : past,
  };
}

/** A row for each number. There are none if `permit`, which has at most one row, has none. */
export function numbers(first: bigint, last: bigint, permit: Rel = plan.SINGLE_ROW): plan.Sequence {
  const column = newColumn(INTEGER, 'bucket');
  return { kind: 'sequence', input: permit, from: whole(first), to: whole(last), column };
}

/** Repeats each row for each bucket of its interval, by counting up from where that begins. */
export function repeatOver(rows: Rel, { from, until }: Interval, spread: Spread): Rel {
  const steps = numbers(0n, BigInt(longestStay(spread.placement, spread.range) - 1), spread.other);
  const bucket = { column: spread.column, value: call('plus', INTEGER, from, steps.column) };
  const repeated = extend(plan.join('inner', rows, steps, TRUE), [bucket]);
  return plan.filter(repeated, test('<', bucket.column, until));
}

/** A Spread in terms of other nodes. */
export function spelledOut(spread: Spread): Rel {
  const { input, placement, range, other, column } = spread;
  const { start, end, length } = placement;
  if (length) return repeatOver(input, intervalOf(spread, numberOf(start)), spread);

  // Each row meets each bucket. Comparing it with the bucket's end is far cheaper than numbering
  // it.
  const buckets = numbers(range.first, range.last, other);
  const endFor = ({ scale, type, calendar }: Bucket): Expr =>
    scale.startOf(call('plus', INTEGER, buckets.column, int(1)), type, calendar);
  const ends = [start, end ?? start].map((bucket) => define(endFor(bucket), 'end'));
  const calendar = plan.fence(plan.project(buckets, [{ column, value: buckets.column }, ...ends]));
  const [forStart, forEnd]: Ref[] = ends.map((each) => each.column);
  return plan.filter(
    plan.join('inner', input, calendar, TRUE),
    and([
      test('<', start.operand, forStart),
      end ? or([core.isNull(end.operand), test('>=', end.operand, forEnd)]) : TRUE,
    ]),
  );
}

/** A zone that moved across the date line has skipped a day, as Samoa did on 30 December 2011. */
export function isOnCalendar(number: Expr, { unit, scale, type, calendar }: Bucket): Expr {
  if (unit !== 'day' || calendar.zone === 'UTC') return core.TRUE;
  return test('=', scale.indexOf(scale.startOf(number, type, calendar), calendar), number);
}
