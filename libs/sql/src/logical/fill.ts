// Fills the gaps of time series. It adds a row without measures for every series and bucket, and
// merges those with the groups that there are:
//
//   Aggregate by series, bucket
//     UnionAll
//       the groups
//       Join: each series × each bucket
import * as core from '@lib/core';
import type { Bucket, Expr, Fill, Ref } from '@lib/core';
import { columnFor, columnsIn, define, extend, measure, newColumn } from './columns.js';
import { count, type Groups, type Ranking } from './groups.js';
import { mergeBranches } from './merging.js';
import * as plan from './nodes.js';
import type { Rel } from './nodes.js';
import { isOnCalendar } from './placement.js';
import type { BlankLimit, Overflow } from './timeline.js';

const { and, call, FLOAT, int, INTEGER, test } = core;

export interface FillSettings extends Fill {
  readonly bucket: Bucket;
  readonly ranking?: Ranking;
  /** With a top N within each bucket: all the values that it ranked, also those that it cut. */
  readonly candidates?: Groups;
  /** The most rows that a fill may make. */
  readonly most: number;
  readonly blanks?: BlankLimit;
}

export interface Filled {
  readonly groups: Groups;
  /** If the fill would make too many rows, it makes none, and the request is refused. */
  readonly overflows?: readonly Overflow[];
}

/** The rows to add, and their value for each column that the groups are told apart by. */
interface Blanks extends Pick<Filled, 'overflows'> {
  readonly rel: Rel;
  readonly values: ReadonlyMap<Ref, Expr>;
}

export function fill(given: Groups, settings: FillSettings): Filled {
  const { key, ranking } = settings;
  const { groups, keys, measures } = keysAndMeasures(given, settings);
  const existing = plan.shared('groups', groups.rel);
  const blanks = ranking?.keys.includes(key)
    ? keptBuckets({ ...groups, rel: existing }, settings, ranking)
    : allBuckets(existing, keys, columnFor(groups.keys, key), settings);

  const empty = [
    ...keys.map((each) => columnFor(blanks.values, each)),
    ...measures.map(() => core.NULL),
  ];
  const branches = [
    { input: existing, values: [...keys, ...columnsIn(measures)] },
    { input: withoutCutValues(blanks, groups, settings), values: empty },
  ];
  const rel = mergeBranches(branches, keys, measures);
  return { groups: { ...groups, rel }, overflows: blanks.overflows };
}

/**
 * A group's place in a top N belongs to its series, and an added row takes it over. Not so in
 * "the top three of each month": there only being Other does, and an added row has no place.
 */
function keysAndMeasures(groups: Groups, { key, ranking }: FillSettings) {
  const { top, measures } = groups;
  const keys = [...groups.keys.values()];
  if (!top) return { groups, keys, measures };
  if (!ranking?.within.includes(key)) return { groups, keys: [...keys, top.place], measures };
  const isOther = define(top.isOther, 'is_other');
  return {
    groups: {
      ...groups,
      rel: extend(groups.rel, [isOther]),
      top: { ...top, isOther: isOther.column },
    },
    keys: [...keys, isOther.column],
    measures: [...measures, { column: top.place, value: measure('min', [top.place]) }],
  };
}

/** A state that is not among January's top three may well have rows there, so it gets no zero. */
function withoutCutValues(blanks: Blanks, groups: Groups, settings: FillSettings): Rel {
  const { candidates, ranking } = settings;
  if (!candidates || !ranking || !groups.top) return blanks.rel;
  const inBlank = (column: Expr): Expr => columnFor(blanks.values, column as Ref);
  const matching = (columns: ReadonlyMap<number, Ref>): plan.Match[] =>
    [...columns].map(([index, column]) => [inBlank(columnFor(groups.keys, index)), column]);
  const found = define(int(1), 'found');
  const all = plan.shared('candidates', extend(candidates.rel, [found]));
  const ranked = [...ranking.columns].map(([index, column]) => [index, define(column)] as const);
  const place = define(ranking.place, 'place');
  const places = plan.project(ranking.rel, [...ranked.map(([, each]) => each), place]);
  const columns = new Map(ranked.map(([index, { column }]) => [index, column]));
  const known = plan.lookup(
    plan.lookup(blanks.rel, all, matching(candidates.keys)),
    places,
    matching(columns),
  );
  const isKept = test('>', place.column, count(ranking.offset));
  return plan.filter(
    known,
    core.or([inBlank(groups.top.isOther), core.isNull(found.column), isKept]),
  );
}

/** Every series with every bucket from the first to the last. */
function allBuckets(groups: Rel, keys: readonly Ref[], time: Ref, settings: FillSettings): Blanks {
  const seriesKeys = keys.filter((key) => key !== time).map((key) => define(key, key.name));
  const [least, greatest] = [define(measure('min', [time])), define(measure('max', [time]))];
  const { blanks } = settings;
  const sizes = blanks ? [define(measure('count', []), 'groups')] : [];
  const perSeries = plan.aggregate(groups, seriesKeys, [least, greatest, ...sizes]);
  const series = plan.shared('series', perSeries);

  const ends = [
    define(measure('min', [least.column]), 'first'),
    define(measure('max', [greatest.column]), 'last'),
    define(measure('count', []), 'series'),
    ...sizes.map(({ column }) => define(measure('sum', [column]), 'groups')),
  ];
  const bounds = plan.shared('bounds', plan.aggregate(series, [], ends));
  const [first, last, seriesCount, groupCount] = columnsIn(ends);
  const [from, to] = [settings.from ?? first, settings.to ?? last];

  // The rows are counted before they are made, as floats, which cannot overflow.
  const length = call('plus', INTEGER, call('minus', INTEGER, to, from), int(1));
  const rows = call(
    'multiply',
    FLOAT,
    ...[length, seriesCount].map((n) => call('to_float', FLOAT, n)),
  );
  const float = (value: number): Expr => core.literal(FLOAT, String(value));
  const checks: { limit: Overflow['limit']; size: Expr; most: Expr }[] = [
    { limit: 'rows', size: rows, most: float(settings.most) },
  ];
  if (blanks) {
    const size = call('minus', FLOAT, rows, call('to_float', FLOAT, groupCount));
    checks.push({ limit: blanks.limit, size, most: float(blanks.most) });
  }
  const fits = checks.map(({ size, most }) => test('<=', size, most));
  const fitting = plan.filter(bounds, and([test('>', seriesCount, int(0)), ...fits]));

  const column = newColumn(INTEGER, 'bucket');
  const numbers: Rel = { kind: 'sequence', input: fitting, from, to, column };
  const buckets = plan.filter(numbers, isOnCalendar(column, settings.bucket));
  return {
    rel: plan.join('inner', buckets, series, core.TRUE),
    values: new Map([
      [time, column],
      ...seriesKeys.map(({ value, column }) => [value, column] as const),
    ]),
    overflows: checks.map(({ limit, size, most }) => ({
      limit,
      rel: plan.filter(bounds, test('>', size, most)),
    })),
  };
}

/**
 * Every series with the buckets that a top N of the time key keeps. A bucket that it left out has
 * rows, so filling that one would show a zero that is not true.
 */
function keptBuckets(groups: Groups, { key, from, to }: Fill, ranking: Ranking): Blanks {
  const others = [...groups.keys].filter(([index]) => index !== key);
  const seriesKeys = new Map(others.map(([index, column]) => [index, define(column, column.name)]));
  // Other holds null in a key that is ranked with the time, and is not that key's series of null.
  const isOwnSeries = groups.top && ranking.keys.length > 1 && core.isNotTrue(groups.top.isOther);
  const named = plan.filter(groups.rel, isOwnSeries || core.TRUE);
  const series = plan.aggregate(named, [...seriesKeys.values()], []);

  const bucket = columnFor(ranking.columns, key);
  const isKept = and([
    test('>', ranking.place, count(ranking.offset)),
    test('>=', bucket, from ?? bucket),
    test('<=', bucket, to ?? bucket),
  ]);
  const ranked = [...ranking.columns.keys()].filter((index) => index !== key);
  const isSameSet = ranked.map((index) =>
    test('same_key', columnFor(seriesKeys, index).column, columnFor(ranking.columns, index)),
  );
  const values = new Map<Ref, Expr>();
  for (const [index, column] of groups.keys) {
    values.set(column, seriesKeys.get(index)?.column ?? columnFor(ranking.columns, index));
  }
  if (groups.top) values.set(groups.top.place, ranking.place);
  return {
    rel: plan.join('inner', plan.filter(ranking.rel, isKept), series, and(isSameSet)),
    values,
  };
}
