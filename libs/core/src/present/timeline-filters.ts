// Drill-down on a timeline. Each measure has rows of its own in a bucket, and so a tree of its own.
import type { Aggregate, Bucket, Expr } from '../model/expr.js';
import { toManyPaths } from '../model/paths.js';
import type { AggregationQuery, BucketRange, Placement, TimelineQuery } from '../model/query.js';
import { collect, contains, pathId } from '../model/walk.js';
import { valueIn } from '../params/bindings.js';
import type { AggregationNode, DrilledMeasure } from '../parse/syntax.js';
import { startOfBucket } from '../values/bucket-numbers.js';
import { formatDate, formatInstant, localDays } from '../values/time.js';
import { Zone } from '../values/zone.js';
import type { FilterTree } from '../wire/index.js';
import { type DrillDown, drillDownFilter, type Group } from './drill-down.js';

const condition = (attribute: string, operator: string, value: unknown): FilterTree => ({
  type: 'operator',
  data: { attribute, operator, value },
});

/** The tree for each measure. A row without a bucket is a total over the whole timeline. */
export function timelineFilters(
  query: AggregationQuery,
  bucket: bigint | undefined,
  group: Group,
  drillDown: DrillDown,
): Record<string, FilterTree> {
  const { placements, range: whole } = query.timeline as TimelineQuery;
  const range = bucket === undefined ? valueIn(query, whole) : { first: bucket, last: bucket };
  const trees = drillDown.measures.flatMap((node) => {
    const { value, isPlaced } = query.results.find(({ name }) => name === node.name) ?? {};
    const aggregates = value && isPlaced ? collect([value], 'aggregate') : [];
    if (!aggregates.length) return [];
    const placement = placements[aggregates[0].placement as number];
    const filters = [
      ...drillDown.filters,
      ...ownConditions(node, aggregates),
      ...timeConditions(node, placement, range, drillDown.timePath),
    ];
    return [[node.name, drillDownFilter(group, { ...drillDown, filters })] as const];
  });
  return Object.fromEntries(trees);
}

function ownConditions(node: DrilledMeasure, aggregates: readonly Aggregate[]): FilterTree[] {
  const { type, settings, filterTree } = node;
  return [
    ...(filterTree && !aggregates.some(speaksOfMeasuredRow) ? [filterTree] : []),
    ...(type === 'count' && settings.field ? [condition(settings.field, 'is_null', false)] : []),
  ];
}

/**
 * In a measure's filter, a negation on the measure's own path is about the row being measured. On a
 * list route it would be about all related rows, and lose roots. Such a filter is left out.
 */
function speaksOfMeasuredRow({ filter, grain }: Aggregate): boolean {
  const own = grain.map(pathId);
  const isPinned = (node: Expr): boolean =>
    node.kind === 'not'
      ? toManyPaths([node.operand]).some((path) => own.includes(pathId(path)))
      : node.kind === 'some' && node.from.some((step) => step.link.many);
  return own.length > 0 && contains(filter, isPinned);
}

function timeConditions(
  { placement: sent = {} }: AggregationNode,
  { start, end, length }: Placement,
  { first, last }: BucketRange,
  timePath: string | undefined,
): FilterTree[] {
  const [startPath, endPath] = sent.active ?? [(sent.path ?? timePath) as string];
  const begun = compared(startPath, '<', start, last + 1n);
  if (length) return [compared(startPath, '>=', start, first - BigInt(length) + 1n), begun];
  if (!end || !endPath) return [begun];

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
