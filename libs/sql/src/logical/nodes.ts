// The logical plan: a tree of relations that says what to compute, and nothing about SQL.
//
// An expression names a value in one of two ways. A `Ref` is a column that a node below has
// defined. A path, such as `service.name`, starts at the row of the Scan or the Bind below. Paths
// reach through the nodes that keep rows whole, and end at an Aggregate, a Window or a Limit.
import type * as core from '@lib/core';
import type { Column, Expr, Path, Ref, Step, Table } from '@lib/core';
import { isTrue } from '@lib/core';
import type { RollupReading } from '../rollups/rollup.js';

/** A column, and how it is computed. */
export interface Definition<Value = Expr> {
  readonly column: Ref;
  readonly value: Value;
}

/** The rows of a table that exist for this user. It has no columns: paths read the rows. */
export interface Scan {
  readonly kind: 'scan';
  readonly table: Table;
  readonly visible: Expr;
}

/** Partial counts and sums of a table's rows, from a rollup. A Bind above it makes paths work. */
export interface RollupScan {
  readonly kind: 'rollup-scan';
  readonly reading: RollupReading<Expr>;
  readonly columns: readonly Ref[];
}

/** One row without columns. */
export interface SingleRow {
  readonly kind: 'single-row';
}

/**
 * Lets columns stand for those of a table's row, so that paths work again. After grouping by
 * `service_id`, binding that column makes `service.name` a join of the groups, not of the rows.
 */
export interface Bind {
  readonly kind: 'bind';
  readonly input: Rel;
  readonly fields: readonly BoundField[];
  /** Whether the columns hold values as the table stores them, so that they are still converted. */
  readonly stored: boolean;
  /** What a row must satisfy to exist for this user. */
  readonly visible: Expr;
}

export interface BoundField {
  /** Where the row is. The root row has the empty path. */
  readonly path: Path;
  readonly column: Column;
  readonly value: Ref;
}

/** Keeps a row if the condition holds. It asks for any related row, unless that one is expanded. */
export interface Filter {
  readonly kind: 'filter';
  readonly input: Rel;
  readonly condition: Expr;
}

/** Repeats each row for each of its related rows. A row without any stays, with nulls. */
export interface Expand {
  readonly kind: 'expand';
  readonly input: Rel;
  readonly path: Path;
  /** Of junction rows whose far ends have the same value in this column, takes only one. */
  readonly distinctBy?: { readonly target: Step; readonly column: Column };
}

/** Leaves one copy of each measured row in each group. */
export interface Dedupe {
  readonly kind: 'dedupe';
  readonly input: Rel;
  readonly keys: readonly Definition[];
  /** A measured row is a row of `table`, together with its related rows along `grain`. */
  readonly table: Table;
  readonly grain: readonly Path[];
  /** The expanded paths that make the copies. */
  readonly repeatedBy: readonly Path[];
  /** Values that are the same in all copies. */
  readonly values: readonly Definition[];
  /** Conditions that hold if they held for any copy. */
  readonly conditions: readonly Definition[];
}

/**
 * One row for each group. As it is built, a key may cross a to-many relation, and each measure
 * counts the rows of its own grain once. The step `fanOut` spells that out with Expand and Dedupe.
 */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly input: Rel;
  readonly keys: readonly Definition[];
  readonly measures: readonly Definition<core.Aggregate>[];
  /**
   * Set on the count of a request for rows, and on a facet that is neither searched nor cut, which
   * suggests that it has few values. All that have it count the same table, through one Filter.
   */
  readonly isWholeFacet?: boolean;
}

/** A value of a row, and the column of another relation that it must equal. Null equals null. */
export type Match = readonly [value: Expr, column: Ref];

/** Adds the columns of the one row of `other` that matches, or nulls. */
export interface Lookup {
  readonly kind: 'lookup';
  readonly input: Rel;
  readonly other: Rel;
  readonly on: readonly Match[];
}

/**
 * A Lookup of each row's keys among the ranked values in `other`. It drops the rows whose `place`
 * is within the offset. Those without a place are Other, or are dropped too.
 */
export interface TopN extends Omit<Lookup, 'kind'> {
  readonly kind: 'top-n';
  readonly place: Ref;
  readonly offset: number;
  readonly keepsOther: boolean;
}

/** Paths go on meaning the rows of `input`. */
export interface Join {
  readonly kind: 'join';
  readonly type: 'inner' | 'left';
  readonly input: Rel;
  readonly other: Rel;
  readonly on: Expr;
}

/** For each row of `input`, the whole numbers from `from` to `to`, both included. */
export interface Sequence {
  readonly kind: 'sequence';
  readonly input: Rel;
  readonly from: Expr;
  readonly to: Expr;
  readonly column: Ref;
  /** The columns of `input` that stay beside the numbers. */
  readonly kept?: readonly Ref[];
}

/**
 * Repeats each row for each bucket of a timeline that it counts in, with the bucket's number. It
 * gives no rows unless `other` has its one row.
 */
export interface Spread {
  readonly kind: 'spread';
  readonly input: Rel;
  readonly other: Rel;
  readonly placement: core.Placement;
  readonly range: core.Given<core.BucketRange>;
  readonly column: Ref;
  /**
   * The request is refused if its series times its buckets are more than this. A pass need not
   * compute the buckets then, but must keep a row of each series, which is what they are counted
   * by.
   */
  readonly mostGroups: number;
}

export interface UnionAll {
  readonly kind: 'union-all';
  readonly columns: readonly Ref[];
  /** Each has a value for each column. The first gives the columns their types in the database. */
  readonly branches: readonly Branch[];
}

export interface Branch {
  readonly input: Rel;
  readonly values: readonly Expr[];
}

export interface WindowFunction {
  readonly name: core.WindowName | 'row_number' | 'lag' | 'max';
  readonly operand?: Expr;
  readonly partition?: readonly Expr[];
  readonly order?: readonly core.Sort[];
  /** Keeps the partition's rows whose `by` is from `back` to `until` less than this row's. */
  readonly range?: { readonly by: Expr; readonly back: number | 'all'; readonly until: number };
}

/** Adds columns that are computed over several rows. */
export interface Window {
  readonly kind: 'window';
  readonly input: Rel;
  readonly windows: readonly Definition<WindowFunction>[];
}

/** Replaces the columns. */
export interface Project {
  readonly kind: 'project';
  readonly input: Rel;
  readonly definitions: readonly Definition[];
}

/** Nulls come last in both directions. Only a Limit, or the end of the plan, keeps the order. */
export interface Sort {
  readonly kind: 'sort';
  readonly input: Rel;
  readonly order: readonly core.Sort[];
}

export interface Limit {
  readonly kind: 'limit';
  readonly input: Rel;
  readonly limit: core.Given<number>;
  readonly offset: core.Given<number>;
}

/** Rows that several nodes read. They hold this same object, and the rows are computed once. */
export interface Shared {
  readonly kind: 'shared';
  readonly input: Rel;
  /** A word in small letters, for those who read the SQL. */
  readonly purpose: string;
}

/** Keeps the database from moving a condition from above down to the rows below. */
export interface OptimizationFence {
  readonly kind: 'fence';
  readonly input: Rel;
}

export type Rel =
  | Scan
  | RollupScan
  | SingleRow
  | Bind
  | Filter
  | Expand
  | Dedupe
  | Aggregate
  | Lookup
  | TopN
  | Join
  | Sequence
  | Spread
  | UnionAll
  | Window
  | Project
  | Sort
  | Limit
  | Shared
  | OptimizationFence;

export const SINGLE_ROW: SingleRow = { kind: 'single-row' };

export function filter(input: Rel, condition: Expr): Rel {
  return isTrue(condition) ? input : { kind: 'filter', input, condition };
}

export function aggregate(
  input: Rel,
  keys: Aggregate['keys'],
  measures: Aggregate['measures'],
): Aggregate {
  return { kind: 'aggregate', input, keys, measures };
}

export function join(type: Join['type'], input: Rel, other: Rel, on: Expr): Join {
  return { kind: 'join', type, input, other, on };
}

export function lookup(input: Rel, other: Rel, on: readonly Match[]): Lookup {
  return { kind: 'lookup', input, other, on };
}

export function window(input: Rel, windows: Window['windows']): Rel {
  return windows.length ? { kind: 'window', input, windows } : input;
}

export function project(input: Rel, definitions: readonly Definition[]): Project {
  return { kind: 'project', input, definitions };
}

export function sort(input: Rel, order: readonly core.Sort[]): Rel {
  return order.length ? { kind: 'sort', input, order } : input;
}

export function limit(input: Rel, most: Limit['limit'], offset: Limit['offset'] = 0): Limit {
  return { kind: 'limit', input, limit: most, offset };
}

export function shared(purpose: string, input: Rel): Shared {
  return { kind: 'shared', input, purpose };
}

export function fence(input: Rel): OptimizationFence {
  return { kind: 'fence', input };
}
