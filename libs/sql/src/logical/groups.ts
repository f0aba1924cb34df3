// A request's rows, grouped by some of its keys. A request needs several such groupings: one for
// its rows, one to rank a top N, and one for each level of totals.
import * as core from '@lib/core';
import type { Aggregate as Measure, AggregationQuery, Expr, Ref, Sort, Top } from '@lib/core';
import { columnFor, ColumnSet, columnsIn, define, defineWindow } from './columns.js';
import { keep, newColumn, redefine } from './columns.js';
import { lookbacksOf } from './lookback.js';
import { branchOf, mergeBranches } from './merging.js';
import * as plan from './nodes.js';
import type { Definition, Match, Rel, WindowFunction } from './nodes.js';
import { canFail } from './properties.js';
import { type BuildContext, type GroupedRows, groupOnTimeline, isShown } from './timeline.js';
import { isOnCalendar } from './placement.js';

const { fingerprint, isNull, retype } = core;

/** Groups, with the columns that hold what the request's expressions name. */
export interface Groups {
  readonly rel: Rel;
  /** By their place in the request. */
  readonly keys: ReadonlyMap<number, Ref>;
  readonly measures: readonly Definition<Measure>[];
  /** The measures, and the windows that have been computed so far, by fingerprint. */
  readonly computed: ReadonlyMap<string, Expr>;
  /** Under a top N: the group's place in the ranking, and whether the group is Other. */
  readonly top?: { readonly keys: readonly number[]; readonly place: Ref; readonly isOther: Expr };
  /** On a timeline: fails for the buckets before the first, which derived columns look back on. */
  readonly isShown?: Expr;
}

/** The values that a top N keeps or skips, each with its place from 1. */
export interface Ranking extends Top {
  readonly rel: Rel;
  /** The columns of `within` and of `keys`, by their place in the request. */
  readonly columns: ReadonlyMap<number, Ref>;
  readonly place: Ref;
}

/** A request, and for each of its sources the rows that pass its filter. */
export interface Request {
  readonly query: AggregationQuery;
  readonly rows: readonly Rel[];
  readonly context: BuildContext;
}

/** A time key is grouped by its bucket's number, and stays a bucket so that passes can read it. */
function groupedValue({ group, bucket }: core.Key): Expr {
  return bucket ? core.numberOf(bucket) : group;
}

/**
 * Groups the rows by some keys, with the measures that `wanted` name. Under a ranking, its keys are
 * taken from the ranked values. The rows without a place then have nulls there, and form Other.
 */
export function groupBy(
  { query, rows, context }: Request,
  keyIndexes: readonly number[],
  wanted: readonly Expr[],
  ranking?: Ranking,
  /** What derived columns look back on, whose series are groups too. */
  lookedBack = lookbacksOf(wanted),
): Groups {
  const valuesFor = ({ keys: own }: core.Source): Expr[] => [
    ...keyIndexes.map((index) =>
      ranking?.keys.includes(index) ? columnFor(ranking.columns, index) : groupedValue(own[index]),
    ),
    ...(ranking ? [ranking.place] : []),
  ];
  const names = [...keyIndexes.map((index) => query.keys[index].name), 'place'];
  const keys = valuesFor(query).map((value, i) => newColumn(value.type, names[i]));
  const place = ranking && keys.at(-1);
  const sources = core.sourcesOf(query).map((source, i): GroupedRows => {
    const values = valuesFor(source);
    return {
      rows: rows[i],
      keys: keys.map((column, k) => ({ column, value: values[k] })),
      amongRanked: (input) => (ranking ? amongRanked(input, source, ranking) : input),
    };
  });

  const found = new ColumnSet<Measure>();
  for (const each of core.collect(wanted, 'aggregate')) found.add(each, each.name);
  const measures = found.definitions;

  const groups = {
    keys: new Map(keyIndexes.map((index, i) => [index, keys[i]])),
    measures,
    computed: new Map(measures.map(({ column, value }) => [fingerprint(value), column])),
    top: place && { keys: ranking.keys, place, isOther: isNull(place) },
  };
  if (!query.timeline) return { ...groups, rel: groupSources(sources, measures) };

  const time = groups.keys.get(0);
  const isAnswer = keyIndexes.length === query.keys.length && !!ranking === !!query.top;
  const blanks = isAnswer ? context.blanks : undefined;
  const rel = groupOnTimeline({ query, sources, time, measures, lookedBack, blanks }, context);
  if (!time) return { ...groups, rel };
  return {
    ...groups,
    rel: plan.filter(rel, isOnCalendar(time, query.keys[0].bucket as core.Bucket)),
    isShown: lookedBack.length ? isShown(time, query.timeline) : undefined,
  };
}

/**
 * Each resource is grouped apart, so that no join multiplies its rows, and the groups are merged. A
 * group exists if any of them has rows for it, whether or not a measure of theirs is wanted.
 */
function groupSources(
  sources: readonly GroupedRows[],
  measures: readonly Definition<Measure>[],
): Rel {
  const [root] = sources;
  if (sources.length === 1) return plan.aggregate(root.amongRanked(root.rows), root.keys, measures);
  const branches = sources.flatMap(({ rows, keys, amongRanked: among }, index) => {
    const own = measures.filter(({ value }) => (value.source ?? 0) === index);
    if (!keys.length && !own.length && (index || measures.length)) return [];
    const parts = own.map(({ column, value }) =>
      define({ ...value, source: undefined }, column.name),
    );
    const input = plan.aggregate(among(rows), keys.map(redefine), parts);
    return [branchOf(input, own, measures)];
  });
  return mergeBranches(branches, columnsIn(root.keys), measures);
}

function amongRanked(rows: Rel, { keys }: core.Source, ranking: Ranking): Rel {
  const { rel: other, columns, place, offset, otherLabel } = ranking;
  const on = [...columns].map(([index, column]): Match => [groupedValue(keys[index]), column]);
  const keepsOther = otherLabel !== undefined;
  return { kind: 'top-n', input: rows, other, on, place, offset, keepsOther };
}

/** Turns an expression about an answer's row into one about the groups' columns. */
export function valueIn(groups: Groups, expr: Expr): Expr {
  switch (expr.kind) {
    case 'key':
      return retype(columnFor(groups.keys, expr.index), expr.type);
    case 'aggregate':
    case 'window':
      return retype(columnFor(groups.computed, fingerprint(expr)), expr.type);
    default:
      return core.mapChildren(expr, (part) => valueIn(groups, part));
  }
}

export const sortsIn = (groups: Groups, order: readonly Sort[]): Sort[] =>
  order.map(({ by, descending }) => ({ by: valueIn(groups, by), descending }));

/** Computes the windows in some expressions. One that is built on another takes a further node. */
export function withWindows(groups: Groups, exprs: readonly Expr[]): Groups {
  const missingIn = (parts: readonly Expr[]): core.Window[] =>
    core.collect(parts, 'window').filter((each) => !groups.computed.has(fingerprint(each)));
  const ready = core
    .distinctExprs(missingIn(exprs))
    .filter((each) => !missingIn([each.operand]).length);
  if (!ready.length) return groups;

  const windows = ready.map((each) => defineWindow(windowFunction(groups, each), each.name));
  const columns = ready.map(
    (each, i) => [fingerprint(each), ifShown(groups, each, windows[i].column)] as const,
  );
  const computed = new Map([...groups.computed, ...columns]);
  return withWindows({ ...groups, rel: plan.window(groups.rel, windows), computed }, exprs);
}

/**
 * The buckets before a timeline's first are there to be looked back on. They have no part in a
 * running total, nor in a share or a rank among several buckets, and have none themselves.
 */
export function ifShown({ isShown }: Groups, { range, within }: core.Window, value: Expr): Expr {
  const spansBuckets = range ? range.back === 'all' : !within.includes(0);
  return isShown && spansBuckets ? core.when(isShown, value) : value;
}

function windowFunction(groups: Groups, window: core.Window): WindowFunction {
  const { name, operand, within, range } = window;
  const { top } = groups;
  const partition: Expr[] = within.map((index) => columnFor(groups.keys, index));
  // Other and the group of null both hold null in the key.
  if (top?.keys.some((index) => within.includes(index))) partition.push(top.isOther);

  const value = ifShown(groups, window, valueIn(groups, operand));
  if (name === 'rank') return { name, partition, order: [{ by: value, descending: true }] };
  if (!range) return { name, partition, operand: value };
  const by = columnFor(groups.keys, range.key);
  return { name, partition: [...partition, isNull(by)], operand: value, range: { ...range, by } };
}

/**
 * A database moves a condition on keys down to the rows, where it may run before their scope does.
 * If it can fail, the error would tell of a hidden row. So such a condition stays on the groups.
 */
export function fencedFor(condition: Expr, groups: Groups, query: AggregationQuery): Groups {
  const named = core
    .collect([condition], 'key')
    .flatMap(({ index }) => core.sourcesOf(query).map(({ keys }) => groupedValue(keys[index])));
  const needsFence = named.length > 0 && [condition, ...named].some(canFail);
  return needsFence ? { ...groups, rel: plan.fence(groups.rel) } : groups;
}

/** Groups by some of the keys, with a group for each of their values in the answer's rows. */
export function groupAlone(
  request: Request,
  keys: readonly number[],
  wanted: readonly Expr[],
): Groups {
  const lookedBack = lookbacksOf(request.query.results.map(({ value }) => value));
  return groupBy(request, keys, wanted, undefined, lookedBack);
}

/** Ranks the values of a top N's keys, on the rows grouped by those keys alone. */
export function rank(request: Request, top: Top): Ranking {
  const wanted = [top.eligible, ...top.ranking.map(({ by }) => by)];
  const alone = groupAlone(request, [...top.within, ...top.keys], wanted);
  const groups = withWindows(fencedFor(top.eligible, alone, request.query), wanted);

  const partition = top.within.map((index) => columnFor(groups.keys, index));
  const order = sortsIn(groups, top.ranking);
  const place = defineWindow({ name: 'row_number', partition, order }, 'place');
  const numbered = plan.window(plan.filter(groups.rel, valueIn(groups, top.eligible)), [place]);
  const kept = plan.filter(numbered, core.test('<=', place.column, count(top.offset + top.limit)));
  const columns = [...groups.keys.values(), place.column].map(keep);
  const rel = plan.shared('top', plan.project(kept, columns));
  return { ...top, rel, columns: groups.keys, place: place.column };
}

export const count = (value: number): Expr => core.literal(core.INTEGER, String(value));
