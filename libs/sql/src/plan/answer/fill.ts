import * as core from '@lib/core';
import type { Bucket, Expr, Fill } from '@lib/core';
import type { From } from '../from.js';
import type { Groups } from '../groups/grouper.js';
import { grouped, mergeUnion } from '../groups/merging.js';
import { count, type TopValues } from '../groups/top.js';
import type { NamedQuery } from '../nodes.js';
import type { Planner } from '../planner.js';
import { aggregate } from '../terms.js';

const { call, FLOAT, int, INTEGER, test, when } = core;

/** One more measure of filled groups: 1 where a row stands in for a fill that would pass the row limit. */
export const OVERFLOW = aggregate('max', [int(1)]);

/** The values that every series gets in the time key's column. */
interface Buckets {
  readonly from: From;
  readonly value: Expr;
  readonly overflow: Expr;
}

/** Adds a row without measures for each series and bucket, and merges those with the rows that there are. */
export function fillGroups(groups: Groups, fill: Fill, bucket: Bucket, planner: Planner): Groups {
  const named = planner.name('groups', groups.query);
  const series = planner.name('series', seriesOf(named, groups.keyIndexes.length, fill, planner));
  const buckets =
    groups.top?.key === fill.key
      ? keptBuckets(groups.top, fill, planner)
      : allBuckets(series, fill, bucket, planner);

  const [existing, each] = [planner.open(named), planner.open(series)];
  const keys = each.cells.slice(0, -2).toSpliced(fill.key, 0, buckets.value);
  const union = [
    existing.from.select([...existing.cells, core.nullOf(INTEGER)]),
    buckets.from
      .join('inner', each.source, core.TRUE)
      .select([...keys, ...groups.measures.map(() => core.NULL), buckets.overflow]),
  ];
  const measures = [...groups.measures, OVERFLOW];
  return { ...groups, measures, query: mergeUnion(union, keys.length, measures, planner) };
}

/** Each combination of the other keys, then its first and its last bucket. */
function seriesOf(
  groups: NamedQuery,
  keyCount: number,
  { key }: Fill,
  planner: Planner,
): NamedQuery['query'] {
  const { from, cells } = planner.open(groups);
  return grouped(from, cells.slice(0, keyCount).toSpliced(key, 1), [
    aggregate('min', [cells[key]]),
    aggregate('max', [cells[key]]),
  ]);
}

/** A bucket that the top N left out has rows. Filling it would show a zero that is not true. */
function keptBuckets({ places, offset }: TopValues, fill: Fill, planner: Planner): Buckets {
  const { from, cells } = planner.open(places);
  const [bucket, place] = cells;
  from.where(test('>=', bucket, fill.from ?? bucket)).where(test('<=', bucket, fill.to ?? bucket));
  return { from: from.where(test('>', place, count(offset))), value: place, overflow: int(0) };
}

function allBuckets(
  series: NamedQuery,
  fill: Fill,
  { scale, type, calendar, unit }: Bucket,
  planner: Planner,
): Buckets {
  const counted = planner.nameRecursive(
    'buckets',
    firstBucket(series, fill, planner),
    ({ from, cells: [index, last, overflow] }) => [
      from
        .where(test('<', index, last))
        .select([call('plus', INTEGER, index, int(1)), last, overflow]),
    ],
  );
  const { from, cells } = planner.open(counted);
  const [index, , overflow] = cells;
  // A zone that moved across the date line has skipped a day.
  const maySkip = unit === 'day' && calendar.zone !== 'UTC';
  if (maySkip)
    from.where(
      core.or([
        test('=', overflow, int(1)),
        test('=', scale.indexOf(scale.startOf(index, type, calendar), calendar), index),
      ]),
    );
  return { from, value: index, overflow };
}

/** Counts the rows before they are made. If they are too many, the first bucket is also the last, and says so. */
function firstBucket(series: NamedQuery, fill: Fill, planner: Planner): NamedQuery['query'] {
  const found = planner.open(series);
  const [least, greatest] = found.cells.slice(-2);
  const ends = [fill.from ?? aggregate('min', [least]), fill.to ?? aggregate('max', [greatest])];
  const { from, cells } = planner.open([found.from.select([...ends, aggregate('count', [])])]);
  const [first, last, seriesCount] = cells;
  const length = call('plus', INTEGER, call('minus', INTEGER, last, first), int(1));
  const rows = call(
    'multiply',
    FLOAT,
    call('to_float', FLOAT, length),
    call('to_float', FLOAT, seriesCount),
  );
  const isTooMany = test('>', rows, core.literal(FLOAT, String(planner.target.limits.rows)));
  from.where(test('<=', first, last)).where(test('>', seriesCount, int(0)));
  return [
    from.select([
      call('to_integer', INTEGER, first),
      when(isTooMany, first, last),
      when(isTooMany, int(1), int(0)),
    ]),
  ];
}
