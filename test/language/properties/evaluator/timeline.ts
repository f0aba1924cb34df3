import {
  bucketBefore,
  dayOf,
  endOf,
  instantAt,
  lengthOf,
  shifted,
  truncate,
  type Moment,
} from './calendar.js';
import { valueAt } from './expressions.js';
import type { Context, Joined, Line } from './paths.js';
import { compare, Day, type Instant } from './values.js';
import { read } from './wire.js';

/** From `start`, up to but without `end`. */
export interface Bucket {
  start: Moment;
  end: Moment;
}

/** The names that a formula reads. */
export const namesIn = (node: any): string[] =>
  typeof node === 'object' && node !== null
    ? [node.field ?? node.attribute ?? [], ...Object.values(node).map(namesIn)].flat()
    : [];

/** How many buckets back a result reads, itself or through the results that it is made of. */
function stepsBack(name: string, results: Record<string, any>): number[] {
  const { type, of, periods = 1, expression } = results[name] ?? {};
  const inner = [
    0,
    ...(of ? [of] : namesIn(expression)).flatMap((each) => stepsBack(each, results)),
  ];
  const own = {
    previous: [periods],
    change: [0, periods],
    moving_average: Array.from({ length: periods }, (_, step) => step),
  }[type as string] ?? [0];
  return own.flatMap((step) => inner.map((further) => step + further));
}

/** A request's own calendar, and which rows count in each of its buckets. */
export class Timeline {
  readonly unit: string;
  /** From the bucket that holds `from` to the one that holds `to`. */
  readonly buckets: Bucket[] = [];
  /** The same, after as many earlier buckets as derived columns may look back on. */
  readonly withEarly: Bucket[];
  /** Those that are shown or looked back on. A row in one of them makes a series. */
  readonly seen: Bucket[];
  private readonly windowStarts = new Map<string, Moment>();

  constructor(
    { unit, from, to }: any,
    results: Record<string, any>,
    private readonly context: Context,
  ) {
    this.unit = unit;
    const [first, last] = [from, to].map((sent) =>
      truncate(read(sent, context.now, context) as Instant, unit, context),
    );
    let bucket: Bucket = { start: last, end: endOf(last, unit, context) };
    for (; compare(bucket.start, first) >= 0; bucket = this.before(bucket)) {
      this.buckets.unshift(bucket);
    }

    this.withEarly = [...this.buckets];
    const steps = [0, ...Object.keys(results).flatMap((name) => stepsBack(name, results))];
    for (let step = Math.max(...steps); step > 0; step--) {
      this.withEarly.unshift(this.before(this.withEarly[0]));
    }
    this.seen = this.withEarly.filter((_, index) =>
      steps.some((step) => this.buckets.includes(this.withEarly[index + step])),
    );
  }

  isEarly(line: Line): boolean {
    return compare(line.time, this.buckets[0].start) < 0;
  }

  /** Whether the measure counts the row in any of the buckets. */
  counts(spec: any, row: Joined, buckets: Bucket[], context: Context): boolean {
    const { at, window = 1, active, shift } = spec;
    const instantOf = (path: string) => this.placed(valueAt(path, row, context), shift);
    if (active) {
      const [start, end] = active.map(instantOf);
      return buckets.some((bucket) => isBefore(start, bucket.end) && !isBefore(end, bucket.end));
    }
    const instant = instantOf(at);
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

  private placed(time: Moment | null, shift?: Record<string, number>): Instant | null {
    const { zone } = this.context;
    if (time === null) return null;
    // For whole days only the date matters, even where the moved time is skipped into the next.
    const moved = shift
      ? shifted(lengthOf(this.unit) ? time : dayOf(time, zone), shift, zone)
      : time;
    return moved instanceof Day ? instantAt(moved.micros, zone) : moved;
  }
}

const isBefore = (instant: Moment | null, other: Moment) =>
  instant !== null && instant.micros < other.micros;
