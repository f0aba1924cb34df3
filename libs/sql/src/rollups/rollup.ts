import type { Column, Expr, Table } from '@lib/core';

/** Counts, sums and extremes of a table's rows, kept by triggers for each UTC day and key. */
export interface Rollup {
  /** As the resource declares it. */
  readonly name: string;
  readonly table: Table;
  /** An instant or a date. */
  readonly time?: Column;
  readonly keys: readonly RollupField[];
  readonly values: readonly RollupField[];
}

/** A column of the table, or a value that is computed from the row and stands in for a column. */
export interface RollupField extends Column {
  readonly formula?: Formula;
}

export interface Formula {
  /** As it stands in a plan. */
  readonly value: Expr;
  /** For the row `t`. */
  readonly sql: string;
  readonly reads: readonly Column[];
  /** The zones whose rules it depends on. */
  readonly zones: readonly string[];
}

/** Whether sums of a column can be added and subtracted without a loss. Those of floats cannot. */
export const hasExactSum = ({ type }: Pick<Column, 'type'>): boolean =>
  type.kind === 'integer' || type.kind === 'decimal' || type.kind === 'duration';

export type Statistic = 'count' | 'sum' | 'min' | 'max';

/** A rollup as a statement may use it. */
export interface RollupOffer {
  readonly rollup: Rollup;
  /** Whether the table has an index on the rollup's time. */
  readonly indexed: boolean;
  /** Why it must not be used, if that is known. */
  readonly problem?: string;
}

/** Whether a rollup answered, and otherwise why it could not. */
export interface RollupVerdict {
  readonly rollup: Rollup;
  readonly reason?: string;
}

/** How finely a question looks at a rollup's time. */
export interface TimeUse<Value> {
  /** The question does not tell apart the instants of one such local period, except by `cuts`. */
  readonly grain: 'day' | 'month';
  readonly zones: readonly string[];
  readonly cuts: readonly Cut<Value>[];
}

/** An instant or a date that the time is compared with. */
export interface Cut<Value> {
  readonly at: Value;
  /** Set if the answer changes just after it, as with `>` and `<=`. */
  readonly isAfter: boolean;
  /** Set if no row on the other side is wanted. */
  readonly bounds?: 'since' | 'until';
}

/**
 * What is read of a rollup. Each row stands for `n` rows of the table, and `n` can be negative.
 * The columns are the time if it is used, then `keys`, then `totals`.
 */
export interface RollupReading<Value> extends RollupOffer {
  readonly time?: TimeUse<Value>;
  readonly keys: readonly Column[];
  /** A count without a column is `n`. */
  readonly totals: readonly { readonly statistic: Statistic; readonly column?: Column }[];
  readonly withDeleted: boolean;
  /** The table's columns that must hold no null, for the totals to add up to the answer. */
  readonly notNull: readonly Column[];
}

export const hasExtremes = ({ totals }: Pick<RollupReading<unknown>, 'totals'>): boolean =>
  totals.some(({ statistic }) => statistic === 'min' || statistic === 'max');

export function mapCuts<From, To>(
  { time, ...rest }: RollupReading<From>,
  map: (value: From) => To,
): RollupReading<To> {
  const cuts = time?.cuts.map((cut) => ({ ...cut, at: map(cut.at) })) ?? [];
  return { ...rest, time: time && { ...time, cuts } };
}
