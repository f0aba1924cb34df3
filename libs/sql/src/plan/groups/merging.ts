import {
  type Aggregate,
  call,
  type Expr,
  int,
  INTEGER,
  pathId,
  retype,
  toManyPaths,
} from '@lib/core';
import type { From } from '../from.js';
import type { Query } from '../nodes.js';
import type { Planner } from '../planner.js';
import { aggregate } from '../terms.js';

/** The aggregates that can be computed from their values in smaller groups, and by which aggregate. */
const MERGERS: Partial<Record<Aggregate['name'], Aggregate['name']>> = {
  count: 'sum',
  sum: 'sum',
  min: 'min',
  max: 'max',
  bit_and: 'bit_and',
  bit_or: 'bit_or',
  bit_xor: 'bit_xor',
};

/** Whether it makes no difference to count a row twice. */
export const isIdempotent = ({ name }: Aggregate): boolean =>
  ['min', 'max', 'bit_and', 'bit_or'].includes(name);

export const isMergeable = (measure: Aggregate): boolean =>
  measure.name in MERGERS && !measure.distinct;

/** Whether groups that differ only in `key` can be merged: a to-many key puts one measured row into several. */
export function mergesOver(key: Expr, measure: Aggregate): boolean {
  const own = measure.grain.map(pathId);
  return (
    isMergeable(measure) &&
    (isIdempotent(measure) || toManyPaths([key]).every((path) => own.includes(pathId(path))))
  );
}

/** Groups rows that are groups themselves. `parts` holds their values. A measure that cannot be merged has only one. */
export function merge(
  from: From,
  keys: readonly Expr[],
  measures: readonly Aggregate[],
  parts: readonly Expr[],
): Query {
  const values = measures.map((measure, i) => {
    const merged = retype(aggregate(MERGERS[measure.name] ?? 'any', [parts[i]]), measure.type);
    return measure.name === 'count' ? call('coalesce', INTEGER, merged, int(0)) : merged;
  });
  return grouped(from, keys, values);
}

/** Makes one row for each group, from selects that each have some of its measures. Unlike a join, this pairs null keys. */
export function mergeUnion(
  union: Query,
  keyCount: number,
  measures: readonly Aggregate[],
  planner: Planner,
): Query {
  const { from, cells } = planner.open(union);
  return merge(from, cells.slice(0, keyCount), measures, cells.slice(keyCount));
}

export function grouped(from: From, keys: readonly Expr[], values: readonly Expr[]): Query {
  const columns = [...keys, ...values];
  return [
    from.select(columns.length ? columns : [aggregate('count', [])], { groupBy: keys.length }),
  ];
}
