import * as core from '@lib/core';
import type { Bucket, Expr, Fill } from '@lib/core';
import { From } from '../from.js';
import type { Groups } from '../groups/grouper.js';
import { grouped, mergeUnion } from '../groups/merging.js';
import { count, type TopValues } from '../groups/top.js';
import type { NamedQuery } from '../nodes.js';
import type { Planner } from '../planner.js';
import { aggregate, scalar } from '../terms.js';

const { and, call, FALSE, FLOAT, int, INTEGER, test, TRUE } = core;

/** The values that every series gets in the time key's column. */
interface Buckets {
  readonly from: From;
  readonly value: Expr;
  readonly areTooMany: Expr;
}

/** Adds a row without measures for each series and bucket, and merges those with the rows that there are. */
export function fillGroups(
  groups: Groups,
  fill: Fill,
  bucket: Bucket,
  planner: Planner,
): { groups: Groups; tooMany: Expr } {
  const { keyIndexes, measures, top } = groups;
  const named = planner.name('groups', groups.query);
  const series = seriesOf(named, keyIndexes.toSpliced(fill.key, 1), planner);
  const buckets =
    top?.key === fill.key ? keptBuckets(top, fill, planner) : allBuckets(named, series, fill, bucket, planner);

  const [existing, each] = [planner.open(named), planner.open(series)];
  const keys = each.cells.slice(0, keyIndexes.length - 1).toSpliced(fill.key, 0, buckets.value);
  const added = buckets.from.join('inner', each.source, TRUE).select([...keys, ...measures.map(() => core.NULL)]);
  const query = mergeUnion([existing.from.select(existing.cells), added], keys.length, measures, planner);
  return { groups: { ...groups, query }, tooMany: buckets.areTooMany };
}

function seriesOf(groups: NamedQuery, positions: readonly number[], planner: Planner): NamedQuery {
  if (!positions.length) return planner.name('series', [new From().select()]);
  const { from, cells } = planner.open(groups);
  return planner.name(
    'series',
    grouped(
      from,
      positions.map((position) => cells[position]),
      [],
    ),
  );
}

/** A bucket that the top N left out has rows. Filling it would show a zero that is not true. */
function keptBuckets({ places, offset }: TopValues, fill: Fill, planner: Planner): Buckets {
  const { from, cells } = planner.open(places);
  const [bucket, place] = cells;
  from.where(
    and([
      test('>=', bucket, fill.from ?? bucket),
      test('<=', bucket, fill.to ?? bucket),
      test('>', place, count(offset)),
    ]),
  );
  return { from, value: place, areTooMany: FALSE };
}

/** Counts the buckets first. If they are too many only the first is made, so that a row can say so. */
function allBuckets(
  groups: NamedQuery,
  series: NamedQuery,
  fill: Fill,
  { scale, type, calendar, unit }: Bucket,
  planner: Planner,
): Buckets {
  const found = planner.open(groups);
  const [least, greatest] = [aggregate('min', [found.cells[fill.key]]), aggregate('max', [found.cells[fill.key]])];
  const ends = planner.open([found.from.select([fill.from ?? least, fill.to ?? greatest, aggregate('count', [])])]);
  const [first, last] = ends.cells;
  const length = call('to_float', FLOAT, call('plus', INTEGER, call('minus', INTEGER, last, first), int(1)));
  const seriesCount = call(
    'greatest',
    INTEGER,
    scalar(planner.open(series).from.select([aggregate('count', [])])),
    int(1),
  );
  const rows = call('multiply', FLOAT, length, call('to_float', FLOAT, seriesCount));
  const tooMany = test('is_true', test('>', rows, core.literal(FLOAT, String(planner.target.limits.rows))));
  const range = planner.name('range', [ends.from.where(test('<=', first, last)).select([first, last, tooMany])]);

  const start = planner.open(range);
  const [from, to, refused] = start.cells;
  const counted = planner.nameRecursive(
    'buckets',
    [start.from.select([call('to_integer', INTEGER, from), core.when(refused, from, to)])],
    (soFar) => {
      const [index, end] = soFar.cells;
      return [soFar.from.where(test('<', index, end)).select([call('plus', INTEGER, index, int(1)), end])];
    },
  );

  const buckets = planner.open(counted);
  const [index] = buckets.cells;
  // A zone that moved across the date line has skipped a day.
  if (unit === 'day' && calendar.zone !== 'UTC')
    buckets.from.where(test('=', scale.indexOf(scale.startOf(index, type, calendar), calendar), index));
  const verdict = planner.open(range);
  return { from: buckets.from, value: index, areTooMany: scalar(verdict.from.select([verdict.cells[2]])) };
}
