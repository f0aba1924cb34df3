import { bucketBefore, endOf, instantAt, truncate, type Moment } from './calendar.js';
import { valueAt } from './expressions.js';
import type { Context, Joined, Line } from './paths.js';
import { compare, Day, type Instant } from './values.js';
import { read } from './wire.js';

/** From `start`, up to but without `end`. */
export interface Bucket {
  start: Moment;
  end: Moment;
}

const LOOKING_BACK = ['previous', 'change', 'moving_average'];

/** A request's own calendar, and which rows count in each of its buckets. */
export class Timeline {
  readonly unit: string;
  /** From the bucket that holds `from` to the one that holds `to`. */
  readonly buckets: Bucket[] = [];
  /** The same, after as many earlier buckets as derived columns may look back on. */
  readonly withEarly: Bucket[];
  private readonly at?: string;
  private readonly windowStarts = new Map<string, Moment>();

  constructor(
    { unit, from, to, at }: any,
    results: any[],
    private readonly context: Context,
  ) {
    this.unit = unit;
    this.at = at;
    const [first, last] = [from, to].map((sent) =>
      truncate(read(sent, context.now, context) as Instant, unit, context),
    );
    let bucket: Bucket = { start: last, end: endOf(last, unit, context) };
    for (; compare(bucket.start, first) >= 0; bucket = this.before(bucket)) {
      this.buckets.unshift(bucket);
    }

    this.withEarly = [...this.buckets];
    for (const { periods = 1 } of results.filter(({ type }) => LOOKING_BACK.includes(type))) {
      for (let step = 0; step < periods; step++) {
        this.withEarly.unshift(this.before(this.withEarly[0]));
      }
    }
  }

  isEarly(line: Line): boolean {
    return compare(line.time, this.buckets[0].start) < 0;
  }

  /** Whether the measure counts the row in any of the buckets. */
  counts({ at = this.at, window = 1, active }: any, row: Joined, buckets: Bucket[]): boolean {
    if (active) {
      const [start, end] = active.map((path) => this.instantOf(path, row));
      return buckets.some((bucket) => isBefore(start, bucket.end) && !isBefore(end, bucket.end));
    }
    const instant = this.instantOf(at, row);
    return buckets.some(
      (bucket) =>
        isBefore(instant, bucket.end) &&
        (window === 'all' || !isBefore(instant, this.windowStart(bucket, window))),
    );
  }

  private before({ start }: Bucket): Bucket {
    return { start: bucketBefore(start, this.unit, this.context), end: start };
  }

  private windowStart(bucket: Bucket, size: number): Moment {
    const key = `${bucket.start.micros} ${size}`;
    if (!this.windowStarts.has(key)) {
      for (let step = 1; step < size; step++) bucket = this.before(bucket);
      this.windowStarts.set(key, bucket.start);
    }
    return this.windowStarts.get(key)!;
  }

  private instantOf(path: string, row: Joined): Instant | null {
    const value = valueAt(path, row, this.context);
    return value instanceof Day ? instantAt(value.micros, this.context.zone) : value;
  }
}

const isBefore = (instant: Moment | null, other: Moment) =>
  instant !== null && instant.micros < other.micros;
