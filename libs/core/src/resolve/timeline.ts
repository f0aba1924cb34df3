import { QueryError, quote } from '../errors.js';
import { instantOf } from '../functions/calendar.js';
import { mismatch } from '../functions/conversions.js';
import { truncate } from '../functions/truncation.js';
import { enforce } from '../limits.js';
import { nullOf } from '../model/build.js';
import type { Bucket, Expr } from '../model/expr.js';
import { toManyPaths } from '../model/paths.js';
import type { BucketRange, Placement, Result, TimelineQuery } from '../model/query.js';
import { INSTANT, isOneOf, MOMENTS } from '../model/types.js';
import { fingerprint, mapChildren, pathId } from '../model/walk.js';
import type { AggregationNode, TimelineNode } from '../parse/syntax.js';
import { bucketNumber } from '../values/bucket-numbers.js';
import { readLiteral } from '../values/read.js';
import type { ResolveContext } from './context.js';
import { resolveValue } from './path.js';
import { computeValue } from './value.js';

/** A timeline whose calendar is known, and which gains a placement as each measure is resolved. */
export class TimelineResolver {
  private readonly placements: Placement[] = [];

  private constructor(
    private readonly node: TimelineNode,
    private readonly context: ResolveContext,
    /**
     * The kind of bucket that the key `time` is. It has no operand: each measure brings its own.
     */
    readonly bucket: Bucket,
    private readonly range: BucketRange,
  ) {}

  static async start(node: TimelineNode, rows: ResolveContext): Promise<TimelineResolver> {
    // A bucket tells as much of a field as a truncated key does.
    const context: ResolveContext = { ...rows, use: 'group' };
    const bucket = truncate(nullOf(INSTANT), node.unit, context.time.calendar, 'timeline.unit');
    const from = await readInstant(node.from, context, 'timeline.from');
    const to = await readInstant(node.to, context, 'timeline.to');
    const [first, last] = [bucketNumber(from, bucket), bucketNumber(to, bucket)];
    if (first > last) {
      throw new QueryError('invalid_value', 'timeline.from is after timeline.to.', 'timeline');
    }
    enforce(context.resolution.limits, 'rows', Number(last - first) + 1, 'timeline');

    const resolver = new TimelineResolver(node, context, bucket, { first, last });
    if (node.path !== undefined) await resolver.bucketOf(node.path, 'timeline.at');
    return resolver;
  }

  /** Marks each aggregate in a measure's columns with the measure's placement. */
  async place(results: readonly Result[], measure: AggregationNode): Promise<Result[]> {
    const placement = await this.placementOf(measure);
    const known = this.placements.findIndex((each) => idOf(each) === idOf(placement));
    const index = known >= 0 ? known : this.placements.push(placement) - 1;
    const crossed = toManyPaths([placement.start, placement.end ?? placement.start]).map(pathId);

    const placed = (value: Expr): Expr => {
      if (value.kind !== 'aggregate') return mapChildren(value, placed);
      const own = value.grain.map(pathId);
      if (crossed.every((path) => own.includes(path))) return { ...value, placement: index };
      const message =
        `The time of ${quote(measure.name)} is behind a to-many relation that its field is not, ` +
        'so a row would have several. Measure a field of that relation.';
      throw new QueryError('type_mismatch', message, measure.at);
    };
    return results.map((result) => ({ ...result, value: placed(result.value), isPlaced: true }));
  }

  finish(): TimelineQuery {
    if (this.placements.length) return { ...this.range, placements: this.placements };
    throw new QueryError('invalid_request', 'A timeline needs a measure.', 'aggregations');
  }

  private async placementOf({ name, at, placement = {} }: AggregationNode): Promise<Placement> {
    const { path = this.node.path, window = 1, active } = placement;
    if (active) {
      const start = await this.bucketOf(active[0], `${at}.active[0]`);
      return { start, end: await this.bucketOf(active[1], `${at}.active[1]`) };
    }
    if (path === undefined) {
      const message = `${quote(name)} needs a time. Give it at or active, or give the timeline at.`;
      throw new QueryError('invalid_request', message, at);
    }
    const start = await this.bucketOf(path, `${at}.at`);
    return { start, length: window === 'all' ? undefined : window };
  }

  private async bucketOf(path: string, at: string): Promise<Bucket> {
    const { context } = this;
    const { unit, scale, calendar } = this.bucket;
    const value = await resolveValue(path, context, at);
    if (!isOneOf(value.type, MOMENTS)) throw mismatch(value, 'a date or an instant', at);
    const bucket = truncate(
      scale.wholeDays ? value : instantOf(value, calendar),
      unit,
      calendar,
      at,
    );
    context.resolution.spend(bucket, at);
    return bucket;
  }
}

const idOf = ({ start, end, length }: Placement): string =>
  JSON.stringify([fingerprint(start), end && fingerprint(end), length]);

async function readInstant(value: unknown, context: ResolveContext, at: string): Promise<bigint> {
  const given = await computeValue(value, context, at);
  const micros = readLiteral(given, INSTANT, context.time.zone, at).value;
  if (typeof micros === 'string' && /^-?\d+$/.test(micros)) return BigInt(micros);
  throw new QueryError('invalid_value', `Expected a date or an instant, not ${quote(value)}.`, at);
}
