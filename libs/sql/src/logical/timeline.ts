// Groups rows on a timeline. The measures of each placement are aggregated apart, since they have
// other rows in a bucket, and a row without measures is added for each series and bucket:
//
//   Aggregate by bucket: opened, backlog
//     UnionAll
//       Aggregate by number_of_day(created_at): count()
//         Filter created_at >= ? and created_at < ?
//       Aggregate by bucket: count()
//         Spread from created_at until closed_at
//           Filter created_at < ? and (closed_at is null or closed_at >= ?)
//       Sequence of the buckets
import * as core from '@lib/core';
import type {
  Aggregate as Measure,
  AggregationQuery,
  Expr,
  Given,
  Limits,
  Placement,
  Ref,
  TimelineQuery,
} from '@lib/core';
import { ColumnSet, columnsIn, define, defineWindow } from './columns.js';
import { measure, newColumn, redefine } from './columns.js';
import { earlier, type Lookback } from './lookback.js';
import { branchOf, isMergeable, isSubtractable, mergeBranches } from './merging.js';
import * as plan from './nodes.js';
import type { Branch, Definition, Rel } from './nodes.js';
import {
  type Buckets,
  countsIn,
  firstOf,
  isRoughlyBounded,
  lastOf,
  longestStay,
  numbers,
  reaches,
  sizeOf,
  whole,
} from './placement.js';
import { canFail } from './properties.js';

const { ask, call, derive, int, INTEGER, numberOf, test, toManyPaths, TRUE } = core;

/** If its relation has a row, the request is past a limit. The work is then left undone. */
export interface Overflow {
  readonly limit: 'rows' | 'spreadRows' | BlankLimit['limit'];
  readonly rel: Rel;
}

/** How many rows without data an answer can hold, where their defaults alone would pass a limit. */
export interface BlankLimit {
  readonly most: number;
  readonly limit: 'answerBytes' | 'answerText';
}

export interface BuildContext {
  readonly limits: Limits;
  readonly blanks?: BlankLimit;
  /** Gains the checks of each fill and each timeline, of any stage. */
  readonly overflows: Overflow[];
}

/** The rows of one source, and what they are grouped by. All sources define the same columns. */
export interface GroupedRows {
  readonly rows: Rel;
  readonly keys: readonly Definition[];
  /** Puts a top N, if there is one, over the rows that are grouped. */
  readonly amongRanked: (rows: Rel) => Rel;
}

export interface TimelineGrouping {
  readonly query: AggregationQuery;
  readonly sources: readonly GroupedRows[];
  /** The column for the bucket's number. Without it, a row counts once if it does in any bucket. */
  readonly time?: Ref;
  readonly measures: readonly Definition<Measure>[];
  readonly lookedBack: readonly Lookback[];
  /** Set if these groups are the rows of the answer. */
  readonly blanks?: BlankLimit;
}

/** Some measures of one placement, and the rows that it places. */
interface Part extends Pick<TimelineGrouping, 'query' | 'time' | 'measures'> {
  readonly placement: Placement;
  readonly rows: Rel;
  readonly amongRanked: (rows: Rel) => Rel;
  /** The keys other than time. */
  readonly series: readonly Definition[];
}

export const isShown = (time: Expr, { range }: TimelineQuery): Expr =>
  test('>=', time, whole(firstOf(range)));

const isAmong = (time: Expr, range: Buckets): Expr =>
  core.and([test('>=', time, whole(firstOf(range))), test('<=', time, whole(lastOf(range)))]);

export function groupOnTimeline(grouping: TimelineGrouping, context: BuildContext): Rel {
  const { query, sources, time, lookedBack } = grouping;
  const timeline = query.timeline as TimelineQuery;
  const back = time ? Math.max(0, ...lookedBack.map((each) => each.back)) : 0;
  const range = withinLimit(earlier(timeline.range, { back, until: 0 }), context);
  const before = lookedBack.map((each) => earlier(timeline.range, each));
  const seriesOf = ({ keys }: GroupedRows): Definition[] =>
    keys.filter(({ column }) => column !== time);
  const keys = columnsIn(seriesOf(sources[0]));

  // A series exists only if some measure has a row in it, so those rows are counted too.
  const counts = rowCounts(query).map((each) => {
    const same = grouping.measures.find(
      ({ value }) => core.fingerprint(value) === core.fingerprint(each),
    );
    return same ?? define(each, 'rows');
  });
  const isNeeded = ({ value }: Definition<Measure>): boolean =>
    keys.length > 0 || !grouping.measures.length || value.grain.length > 0;
  const inRange = [...new Set([...grouping.measures, ...counts.filter(isNeeded)])];
  // Without a time, the rows that are looked back on must stay out of the measures.
  const countsBefore = !time && keys.length && before.length ? counts.map(redefine) : [];
  const measures = [...inRange, ...countsBefore];

  const branches = timeline.placements.flatMap((placement, index) => {
    const source = sources[placement.source ?? 0];
    const part = { ...source, query, time, placement, series: seriesOf(source) };
    const branchesOf = (of: Definition<Measure>[], ranges: readonly Buckets[]): Branch[] => {
      const placed = of.filter(({ value }) => value.placement === index);
      return partsOf(placed, placement, !!time).map((own) => {
        const groups = aggregatePart({ ...part, measures: own }, ranges, context);
        const hasStrays = time && isRoughlyBounded(placement);
        const isKept = hasStrays ? isAmong(groups.keys[keys.length].column, range) : TRUE;
        return { ...branchOf(groups, own, measures), input: plan.filter(groups, isKept) };
      });
    };
    return [...branchesOf(inRange, [range]), ...branchesOf(countsBefore, before)];
  });

  const hasRows = core.or(
    [...counts, ...countsBefore].map(({ column }) => test('>', column, int(0))),
  );
  if (!time) return plan.filter(merge(branches, keys, measures), keys.length ? hasRows : TRUE);

  const columns = { series: keys, time, measures };
  const isLookedAt = before.map((buckets) => isAmong(time, buckets));
  const isSeen = core.and([hasRows, core.or([isShown(time, timeline), ...isLookedAt])]);
  const { withData, permit } = permitToFill(grouping, branches, columns, isSeen, context);
  const filled = inEveryBucket(withData, columns, range, context.limits.rows, permit);
  if (filled.overflow) context.overflows.push({ limit: 'rows', rel: filled.overflow });
  if (!keys.length) return filled.rel;
  const operand = core.when(isSeen, int(1));
  const found = defineWindow({ name: 'count', operand, partition: keys }, 'found');
  return plan.filter(plan.window(filled.rel, [found]), test('>', found.column, int(0)));
}

/** The permit has a row unless the buckets without data are too many. They are counted first. */
function permitToFill(
  { query, blanks }: TimelineGrouping,
  branches: readonly Branch[],
  { series, time, measures }: TimelineColumns,
  isSeen: Expr,
  { overflows }: BuildContext,
): { withData: readonly Branch[]; permit?: Rel } {
  const buckets = sizeOf((query.timeline as TimelineQuery).range);
  if (!blanks || (!series.length && isAtMost(buckets, blanks.most))) return { withData: branches };
  const groups = plan.shared('with_data', merge(branches, [...series, time], measures));
  const [found, seen] = ['groups', 'series'].map((name) => define(measure('count', []), name));
  let counted: Rel = plan.aggregate(groups, [], [found]);
  let rows = whole(buckets);
  if (series.length) {
    const names = series.map((key) => define(key, key.name));
    const each = plan.aggregate(plan.filter(groups, isSeen), names, []);
    counted = plan.join('inner', counted, plan.aggregate(each, [], [seen]), TRUE);
    rows = call('multiply', INTEGER, seen.column, rows);
  }
  counted = plan.shared('counted', counted);
  const [empty, most] = [call('minus', INTEGER, rows, found.column), whole(blanks.most)];
  overflows.push({ limit: blanks.limit, rel: plan.filter(counted, test('>', empty, most)) });
  return {
    withData: [{ input: groups, values: [...series, time, ...columnsIn(measures)] }],
    permit: plan.filter(counted, test('<=', empty, most)),
  };
}

// These close over numbers alone, since a kept plan holds on to them.

const isAtMost = (size: Given<number>, most: number): boolean => ask(size, (each) => each <= most);

const timesFitting = (size: Given<number>, room: number): Expr =>
  whole(derive(size, (each) => Math.floor(Math.min(room, Number.MAX_SAFE_INTEGER) / each)));

/** A range with too many buckets shrinks to one, which is computed only to be refused. */
function withinLimit(range: Buckets, { limits, overflows }: BuildContext): Buckets {
  if (isAtMost(sizeOf(range), limits.rows)) return range;
  overflows.push({ limit: 'rows', rel: plan.SINGLE_ROW });
  return derive(range, ({ last }) => ({ first: last, last }));
}

/** Counts of the rows that the request's measures are taken over. */
function rowCounts({ results }: AggregationQuery): Measure[] {
  const measures = core.collect(
    results.map(({ value }) => value),
    'aggregate',
  );
  const takesAll = ({ grain, filter }: Measure): boolean => !grain.length && core.isTrue(filter);
  const coversIt = (of: Measure) => (other: Measure) =>
    other.placement === of.placement && takesAll(other);
  return core.distinctExprs(
    measures
      .map((each) => measures.find(coversIt(each)) ?? each)
      .map(({ grain, filter, source, placement }) => ({
        ...measure('count', [], filter),
        grain,
        source,
        placement,
      })),
  );
}

/** Whether each row must be repeated for each of its buckets, whatever the passes do. */
const needsEachRow = (of: Measure, { end }: Placement): boolean =>
  !isSubtractable(of) && (!isMergeable(of) || !!end);

/** Keeps the measures that a running sum can give apart, so that a pass finds them. */
function partsOf(
  measures: Definition<Measure>[],
  placement: Placement,
  byTime: boolean,
): Definition<Measure>[][] {
  const staysWhole =
    !byTime ||
    placement.length === 1 ||
    (measures.every(({ value }) => isMergeable(value)) &&
      !measures.some(({ value }) => value.distinct)) ||
    measures.some(({ value }) => needsEachRow(value, placement));
  const parts = staysWhole
    ? [measures]
    : [true, false].map((kind) => measures.filter(({ value }) => isSubtractable(value) === kind));
  return parts.filter((part) => part.length > 0);
}

/**
 * Aggregates measures of one placement, by the series and then by the bucket. Only without a time
 * can it take several ranges.
 */
function aggregatePart(
  part: Part,
  ranges: readonly Buckets[],
  context: BuildContext,
): plan.Aggregate {
  const { series, time, placement, amongRanked } = part;
  const keys = series.map(redefine);
  const measures = part.measures.map(({ column, value }) =>
    define({ ...value, source: undefined, placement: undefined }, column.name),
  );
  const tests = ranges.map((range) => (time ? reaches : countsIn)(placement, range));
  const inRange = plan.filter(part.rows, core.or(tests));
  const rows = plan.filter(inRange, series.length ? passesAny(measures) : TRUE);
  if (!time) return plan.aggregate(amongRanked(rows), keys, measures);
  if (placement.length === 1) {
    const bucket = define(numberOf(placement.start), 'time');
    return plan.aggregate(amongRanked(rows), [...keys, bucket], measures);
  }

  const [range] = ranges;
  const spread: plan.Spread = {
    kind: 'spread',
    input: rows,
    other: permitToSpread({ ...part, rows }, range, context),
    placement,
    range,
    column: newColumn(INTEGER, 'bucket'),
    mostGroups: context.limits.rows,
  };
  return plan.aggregate(amongRanked(spread), [...keys, define(spread.column, 'time')], measures);
}

/** Drops the rows that no measure wants, so that their series do not count towards the limit. */
function passesAny(measures: readonly Definition<Measure>[]): Expr {
  const filters = core.distinctExprs(measures.map(({ value }) => value.filter));
  return toManyPaths(filters).length || filters.some(canFail) ? TRUE : core.or(filters);
}

/** Has one row if the spread is within the limit. It counts the rows if that depends on them. */
function permitToSpread(
  { query, rows, measures, placement }: Part,
  range: Buckets,
  { limits, overflows }: BuildContext,
): Rel {
  const stay = longestStay(placement, range);
  if (!measures.some(({ value }) => needsEachRow(value, placement))) {
    if (measures.every(({ value }) => isSubtractable(value))) return plan.SINGLE_ROW;
    const repeated = derive(core.pairOf(sizeOf(range), stay), ([size, times]) => size * times);
    if (isAtMost(repeated, limits.spreadRows)) return plan.SINGLE_ROW;
    throw core.limitExceeded(limits, 'spreadRows', 'timeline');
  }
  if (!Number.isFinite(limits.spreadRows)) return plan.SINGLE_ROW;

  const counts = new ColumnSet<Measure>();
  for (const { value } of measures) {
    const grain = toManyPaths([
      ...core.sourcesOf(query)[placement.source ?? 0].keys.map(({ group }) => group),
      ...value.grain.map(core.presenceOf),
    ]);
    counts.add({ ...measure('count', []), grain }, 'rows');
  }
  const counted = plan.shared('counted', plan.aggregate(rows, [], counts.definitions));
  const total = columnsIn(counts.definitions).reduce<Expr>(
    (sum, each) => call('plus', INTEGER, sum, each),
    int(0),
  );
  const most = timesFitting(stay, limits.spreadRows);
  overflows.push({ limit: 'spreadRows', rel: plan.filter(counted, test('>', total, most)) });
  return plan.filter(counted, test('<=', total, most));
}

function merge(
  branches: readonly Branch[],
  keys: readonly Ref[],
  measures: readonly Definition<Measure>[],
): Rel {
  if (branches.length > 1) return mergeBranches(branches, keys, measures);
  const [{ input, values }] = branches;
  const columns = [...keys, ...columnsIn(measures)];
  return plan.project(
    input,
    columns.map((column, i) => ({ column, value: values[i] })),
  );
}

/** The columns of groups on a timeline, in the order in which a branch lists their values. */
export interface TimelineColumns {
  readonly series: readonly Ref[];
  readonly time: Ref;
  readonly measures: readonly Definition<Measure>[];
}

/**
 * Merges the branches into one row for each series and bucket. If that would be more than `most`
 * rows, the empty ones are not added, and `overflow` has a row.
 */
export function inEveryBucket(
  branches: readonly Branch[],
  { series, time, measures }: TimelineColumns,
  range: Buckets,
  most: number,
  permit?: Rel,
): { rel: Rel; overflow?: Rel } {
  const keys = [...series, time];
  const buckets = numbers(range, permit);
  const blank = [buckets.column, ...measures.map(() => core.NULL)];
  if (!series.length) {
    return { rel: mergeBranches([...branches, { input: buckets, values: blank }], keys, measures) };
  }

  const groups = plan.shared('groups', merge(branches, keys, measures));
  const names = series.map((key) => define(key, key.name));
  const count = defineWindow({ name: 'count', operand: int(1) }, 'series');
  const counted = plan.window(plan.aggregate(groups, names, []), [count]);
  const mostSeries = timesFitting(sizeOf(range), most);
  const fitting = plan.filter(counted, test('<=', count.column, mostSeries));
  const all = [
    { input: groups, values: [...keys, ...columnsIn(measures)] },
    { input: plan.join('inner', fitting, buckets, TRUE), values: [...columnsIn(names), ...blank] },
  ];
  return {
    rel: mergeBranches(all, keys, measures),
    overflow: plan.filter(counted, test('>', count.column, mostSeries)),
  };
}
