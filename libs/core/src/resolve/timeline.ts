import { invalidRequest, invalidValue, quote, typeMismatch } from '../errors.js';
import { instantOf } from '../functions/calendar.js';
import { mismatch } from '../functions/conversions.js';
import { truncate } from '../functions/truncation.js';
import { enforce, type Limits } from '../limits.js';
import { nullOf } from '../model/build.js';
import type { Aggregate, Bucket, Expr } from '../model/expr.js';
import { toManyPaths } from '../model/paths.js';
import type { BucketRange, Placement, Result, TimelineQuery } from '../model/query.js';
import { INSTANT, isOneOf, MOMENTS } from '../model/types.js';
import { fingerprint, mapAggregates, pathId } from '../model/walk.js';
import { derive, type Given, pairOf } from '../params/param.js';
import type { AggregationNode, TimelineNode } from '../parse/syntax.js';
import { bucketNumber } from '../values/bucket-numbers.js';
import { readLiteral } from '../values/read.js';
import type { Zone } from '../values/zone.js';
import type { ResolveContext, SourceContext } from './context.js';
import { resolveValue } from './path.js';
import { computeGiven } from './value.js';

/** A timeline whose calendar is known, and which gains a placement as each measure is resolved. */
export class TimelineResolver {
  private readonly placements: Placement[] = [];

  private constructor(
    private readonly node: TimelineNode,
    /** The kind of bucket that the key `time` is. Each measure brings its own operand. */
    readonly bucket: Bucket,
    private readonly range: Given<BucketRange>,
  ) {}

  static async start(node: TimelineNode, rows: ResolveContext): Promise<TimelineResolver> {
    const context = asKey(rows);
    const bucket = truncate(nullOf(INSTANT), node.unit, context.time.calendar, 'timeline.unit');
    const read = async (end: unknown, at: string): Promise<Given<bigint>> =>
      bucketAt(await computeGiven(end, context, at), bucket, context.time.zone, at);
    const [first, last] = [
      await read(node.from, 'timeline.from'),
      await read(node.to, 'timeline.to'),
    ];
    const range = rangeOf(first, last, context.resolution.limits);

    const resolver = new TimelineResolver(node, bucket, range);
    if (node.path !== undefined) await resolver.bucketOf(node.path, context, 'timeline.at');
    return resolver;
  }

  /** Marks each aggregate in a measure's columns with the measure's placement. */
  async place(
    results: readonly Result[],
    measure: AggregationNode,
    source: SourceContext,
  ): Promise<Result[]> {
    const placement = { ...(await this.placementOf(measure, source)), source: source.index };
    const known = this.placements.findIndex((each) => idOf(each) === idOf(placement));
    const index = known >= 0 ? known : this.placements.push(placement) - 1;
    const crossed = toManyPaths([placement.start, placement.end ?? placement.start]).map(pathId);

    const placed = (value: Aggregate): Expr => {
      const own = value.grain.map(pathId);
      if (crossed.every((path) => own.includes(path))) return { ...value, placement: index };
      const message =
        `The time of ${quote(measure.name)} is behind a to-many relation that its field is not, ` +
        'so a row would have several. Measure a field of that relation.';
      throw typeMismatch(message, measure.at);
    };
    return results.map((result) => ({ ...result, value: mapAggregates(result.value, placed) }));
  }

  finish(): TimelineQuery {
    if (this.placements.length) return { range: this.range, placements: this.placements };
    throw invalidRequest('A timeline needs a measure.', 'aggregations');
  }

  private async placementOf(
    { name, at, placement = {} }: AggregationNode,
    source: SourceContext,
  ): Promise<Placement> {
    const { path, window = 1, active, shift } = placement;
    const bucketOf = async (
      time: string,
      place: string,
      context = source.own,
    ): Promise<Bucket> => ({
      ...(await this.bucketOf(time, asKey(context), place)),
      shift,
    });
    if (active) {
      const start = await bucketOf(active[0], `${at}.active[0]`);
      return { start, end: await bucketOf(active[1], `${at}.active[1]`) };
    }
    const length = window === 'all' ? undefined : window;
    if (path !== undefined) return { start: await bucketOf(path, `${at}.at`), length };
    const shared = this.node.path;
    if (shared === undefined) {
      const message = `${quote(name)} needs a time. Give it at or active, or give the timeline at.`;
      throw invalidRequest(message, at);
    }
    const start = await source.read((context) => bucketOf(shared, 'timeline.at', context));
    return { start, length };
  }

  private async bucketOf(path: string, context: ResolveContext, at: string): Promise<Bucket> {
    const { unit, scale, calendar } = this.bucket;
    const value = await resolveValue(path, context, at);
    if (!isOneOf(value.type, MOMENTS)) throw mismatch(value, 'a date or an instant', at);
    const moment = scale.wholeDays ? value : instantOf(value, calendar);
    const bucket = truncate(moment, unit, calendar, at);
    context.resolution.spend(bucket, at);
    return bucket;
  }
}

/** A bucket tells as much of a field as a truncated key does. */
const asKey = (context: ResolveContext): ResolveContext => ({ ...context, use: 'group' });

const idOf = ({ source, start, end, length }: Placement): string =>
  JSON.stringify([source, fingerprint(start), end && fingerprint(end), length]);

/** The number of the bucket that holds an end of the timeline. */
function bucketAt(end: Given<unknown>, bucket: Bucket, zone: Zone, at: string): Given<bigint> {
  return derive(end, (value) => {
    const micros = readLiteral(value, INSTANT, zone, at).value;
    if (typeof micros === 'string' && /^-?\d+$/.test(micros)) {
      return bucketNumber(BigInt(micros), bucket);
    }
    throw invalidValue(`Expected a date or an instant, not ${quote(value)}.`, at);
  });
}

function rangeOf(from: Given<bigint>, to: Given<bigint>, limits: Limits): Given<BucketRange> {
  return derive(pairOf(from, to), ([first, last]) => {
    if (first > last) {
      throw invalidValue('timeline.from is after timeline.to.', 'timeline');
    }
    enforce(limits, 'rows', Number(last - first) + 1, 'timeline');
    return { first, last };
  });
}
