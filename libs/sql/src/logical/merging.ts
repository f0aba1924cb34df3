// Which measures can be computed from their values in smaller groups, and how. The count of a
// month is the sum of its days' counts. Its median is nothing that the days' medians can give.
import * as core from '@lib/core';
import type { Aggregate as Measure, Expr } from '@lib/core';
import { columnsIn, measure, unionAll } from './columns.js';
import { type Aggregate, aggregate, type Branch, type Definition } from './nodes.js';
import { canFail, includesPath } from './properties.js';

/** The aggregate that merges the values of each measure. */
const MERGERS: Partial<Record<Measure['name'], Measure['name']>> = {
  count: 'sum_or_zero',
  sum_or_zero: 'sum_or_zero',
  sum: 'sum',
  min: 'min',
  max: 'max',
  bit_and: 'bit_and',
  bit_or: 'bit_or',
  bit_xor: 'bit_xor',
};

/** Whether it makes no difference to count a row twice. */
export const isIdempotent = ({ name }: Pick<Measure, 'name'>): boolean =>
  ['min', 'max', 'bit_and', 'bit_or'].includes(name);

export const isMergeable = ({ name, distinct }: Measure): boolean => name in MERGERS && !distinct;

/**
 * Whether rows can be taken out of the measure again, so that a running sum can give it. Not so for
 * floats, whose rounding errors would stay. A distinct count is grouped by its value, which is then
 * computed for the rows that its filter is there to keep away.
 */
export function isSubtractable({ name, distinct, type, args, filter }: Measure): boolean {
  if (name === 'sum') return !distinct && type.kind !== 'float';
  return name === 'count' && (!distinct || core.isTrue(filter) || !args.some(canFail));
}

/**
 * Whether groups that differ only in `key` can be merged. A ticket with two tags is in two groups
 * by tag, so their counts do not add up to the number of tickets. Their maximum is still right.
 */
export function mergesOver(key: Expr, of: Measure): boolean {
  if (!isMergeable(of)) return false;
  return isIdempotent(of) || core.toManyPaths([key]).every((path) => includesPath(of.grain, path));
}

/** The measure that merges the values in `part`. One that cannot be merged must have only one. */
export function merged(of: Measure, part: Expr): Measure {
  return { ...measure(MERGERS[of.name] ?? 'any', [part]), type: of.type };
}

/** The branch of groups that have `own`, in this order, of all the `measures`. */
export function branchOf(
  input: Aggregate,
  own: readonly Definition<Measure>[],
  measures: readonly Definition<Measure>[],
): Branch {
  const parts = measures.map(
    (each) => input.measures[own.indexOf(each)]?.column ?? core.nullOf(each.value.type),
  );
  return { input, values: [...columnsIn(input.keys), ...parts] };
}

/**
 * Makes one row for each group from branches that each have some of its measures, and nulls for the
 * rest. A branch lists the keys, then the measures. Unlike a join, this pairs null keys.
 */
export function mergeBranches(
  branches: readonly Branch[],
  keys: readonly core.Ref[],
  measures: readonly Definition<Measure>[],
): Aggregate {
  const union = unionAll(branches);
  const parts = union.columns.slice(keys.length);
  return aggregate(
    union,
    keys.map((column, i) => ({ column, value: union.columns[i] })),
    measures.map(({ column, value }, i) => ({ column, value: merged(value, parts[i]) })),
  );
}
