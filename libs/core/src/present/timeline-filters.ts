// The conditions that select the rows which count in some buckets of a timeline.
import type { Bucket } from '../model/expr.js';
import type { AggregationQuery, BucketRange, Placement, TimelineQuery } from '../model/query.js';
import { valueIn } from '../params/bindings.js';
import type { AggregationNode } from '../parse/syntax.js';
import { startOfBucket } from '../values/bucket-numbers.js';
import { formatDate, formatInstant, localDays } from '../values/time.js';
import { Zone } from '../values/zone.js';
import type { FilterTree } from '../wire/index.js';
import type { DrillDown } from './drill-down.js';

/** The annotations that hold a shifted measure's times, after they have been moved. */
const MOVED = ['_moved_start', '_moved_end'];

export const condition = (attribute: string, operator: string, value: unknown): FilterTree => ({
  type: 'operator',
  data: { attribute, operator, value },
});

/** Without a bucket, they are for the whole timeline. */
export function timeConditions(
  query: AggregationQuery,
  index: number,
  bucket: bigint | undefined,
  { placement: sent = {} }: AggregationNode,
  { timePath }: DrillDown,
): FilterTree[] {
  const { placements, range: whole } = query.timeline as TimelineQuery;
  const range = bucket === undefined ? valueIn(query, whole) : { first: bucket, last: bucket };
  const paths = sent.active ?? [(sent.path ?? timePath) as string];
  if (!sent.shift) return countsIn(paths, placements[index], range);
  const moved = paths.map((field, i) => [MOVED[i], { field, shift: sent.shift }] as const);
  const filter = { type: 'and', data: countsIn(MOVED, placements[index], range) } as const;
  return [{ type: 'with', data: { annotations: Object.fromEntries(moved), filter } }];
}

function countsIn(
  [startPath, endPath]: readonly string[],
  { start, end, length }: Placement,
  { first, last }: BucketRange,
): FilterTree[] {
  const begun = compared(startPath, '<', start, last + 1n);
  if (length) return [compared(startPath, '>=', start, first - BigInt(length) + 1n), begun];
  if (!end) return [begun];

  // Over several buckets, a row must also outlast the one that it starts in.
  const endsBucket =
    isOfDate(end) && !end.scale.wholeDays ? endPath : `${endPath}__trunc__${end.unit}`;
  const lasting = [
    compared(endPath, '>=', end, first + 1n),
    ...(first < last ? [condition(endsBucket, '>', { field: startPath })] : []),
  ];
  const isOpen = condition(endPath, 'is_null', true);
  return [begun, { type: 'or', data: [isOpen, { type: 'and', data: lasting }] }];
}

/** On a timeline of hours, a date has been turned into its midnight. */
const isOfDate = ({ operand }: Bucket): boolean =>
  operand.type.kind === 'date' || (operand.kind === 'call' && operand.name === 'start_of_day');

/** Compares a path with the start of a bucket. A start outside the calendar bounds nothing. */
function compared(path: string, operator: '<' | '>=', bucket: Bucket, number: bigint): FilterTree {
  const [start, zone] = [startOfBucket(number, bucket), Zone.named(bucket.calendar.zone)];
  if (start === undefined) return condition(path, 'is_null', false);
  if (!isOfDate(bucket)) return condition(path, operator, formatInstant(start, zone));
  // A date stands for its midnight, so the bound is the first date that does not begin earlier.
  return condition(path, operator, formatDate(localDays(start - 1n, zone) + 1));
}
