import type { Param } from '../params/param.js';
import type { AggregateName, PrimitiveName, WindowName } from './primitives.js';
import type { AggregationQuery } from './query.js';
import type { Column, Link } from './schema.js';
import type { Calendar, CalendarShift, ValueType } from './types.js';

/** A hop, with what a row must satisfy to exist behind it: its soft delete and its scope. */
export interface Step {
  readonly link: Link;
  readonly visible?: Expr;
}

/** Hops from the row that an expression is about. Equal paths mean the same related row. */
export type Path = readonly Step[];

/** A unit of time as a numbering of its buckets, so that neighbouring buckets differ by one. */
export interface TimeScale {
  /** Whether its buckets are made of whole days. */
  readonly wholeDays: boolean;
  indexOf(moment: Expr, calendar: Calendar, shift?: CalendarShift): Expr;
  startOf(index: Expr, type: ValueType, calendar: Calendar): Expr;
}

export interface Sort {
  readonly by: Expr;
  readonly descending: boolean;
  /** Set if no row that is sorted has a null there, so that a plain index gives the order. */
  readonly hasNoNulls?: boolean;
}

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly type: ValueType;
  /**
   * Operations in the expression, written out. Shared subtrees make this far more than the nodes in
   * memory.
   */
  readonly size: number;
}

/**
 * Numbers are plain decimal text, dates `YYYY-MM-DD`; instants, times and durations are
 * microseconds as text. An `opaque` literal holds whatever a `sql` fragment was given.
 */
export interface Literal extends Node<'literal'> {
  /** Reading it from a parameter is `reveal`: right, but the plan then serves no other value. */
  readonly value: unknown;
  /** Set if the value differs between requests. It is then neither null nor a boolean. */
  readonly param?: Param;
  /** Set on the library's own integers, which are written into the SQL. All else is bound. */
  readonly constant?: true;
}

export interface ColumnRef extends Node<'column'> {
  readonly path: Path;
  readonly column: Column;
}

/**
 * A condition is a call of type boolean. It selects a row when it is true, and not when it is false
 * or null.
 */
export interface Call extends Node<'call'> {
  readonly name: PrimitiveName;
  readonly args: readonly Expr[];
}

/** No joined row passes `operand`. Its related rows are its own, except along `shared`. */
export interface Not extends Node<'not'> {
  readonly shared: readonly Path[];
  readonly operand: Expr;
}

/** Follows `path` from the shared row `from` to rows of its own, which `where` is about. */
interface Subquery {
  readonly from: Path;
  readonly path: Path;
  readonly where: Expr;
}

export interface Some extends Node<'some'>, Subquery {}

/** One value from related rows: an aggregate of `value`, or its first in `order`. */
export interface Related extends Node<'related'>, Subquery {
  readonly pick: 'count' | 'distinct' | 'sum' | 'average' | 'first';
  readonly value: Expr;
  readonly order: readonly Sort[];
}

/** A value of the row where the nearest quantifier or related value around it stands. */
export interface Outer extends Node<'outer'> {
  readonly operand: Expr;
}

/**
 * The only result of another aggregation. With an `operand` it is a condition instead: whether
 * that value is among the values of the other aggregation's only key.
 */
export interface NestedQuery extends Node<'query'> {
  /** Tells it from the other queries of its request. */
  readonly id: number;
  readonly query: AggregationQuery;
  readonly operand?: Expr;
  /** The values that its filters take from the row where it stands. With any, it is correlated. */
  readonly args: readonly Expr[];
}

/** Inside a correlated query: one of its `args`. */
export interface Argument extends Node<'argument'> {
  readonly index: number;
}

/** The start of the bucket that a date or an instant falls in. */
export interface Bucket extends Node<'bucket'> {
  readonly unit: string;
  readonly scale: TimeScale;
  readonly calendar: Calendar;
  readonly operand: Expr;
  /** Moves the operand first. */
  readonly shift?: CalendarShift;
  /** Set if it is the bucket's number on its scale instead. */
  readonly numbered?: true;
}

/** The application's own SQL, with `args` between its `strings`. */
export interface Fragment extends Node<'fragment'> {
  readonly strings: readonly string[];
  readonly args: readonly Expr[];
  /** Set if the application promises that its SQL raises no error on any row. */
  readonly infallible?: true;
  /** Where the application wrote it, in words for the log. */
  readonly origin?: string;
}

export interface Aggregate extends Node<'aggregate'> {
  readonly name: AggregateName | 'custom';
  readonly args: readonly Expr[];
  /** The measure's own to-many paths. With the root row they say what counts once. */
  readonly grain: readonly Path[];
  readonly filter: Expr;
  readonly distinct: boolean;
  readonly order: readonly Sort[];
  /** Whose rows it measures, as a place in `sourcesOf`. Without it they are the root's. */
  readonly source?: number;
  /** Set on those that only find out whether amounts of money have one currency. */
  readonly checksCurrency?: true;
  /** On a timeline: which of its placements says where this measure's rows fall. */
  readonly placement?: number;
  /** A custom aggregate's SQL, and where the application wrote it. */
  readonly strings?: readonly string[];
  readonly origin?: string;
}

/** What a row of the answer is grouped by. For a time key that is the bucket's index. */
export interface KeyRef extends Node<'key'> {
  readonly index: number;
}

/** A value computed over the answer's rows that agree in the keys `within`. */
export interface Window extends Node<'window'> {
  readonly name: WindowName;
  readonly operand: Expr;
  readonly within: readonly number[];
  /** Set if the rows that a top N cuts count too. */
  readonly overAll?: boolean;
  /** Keeps the rows from `back` to `until` buckets before this one, on the time key `key`. */
  readonly range?: { readonly key: number; readonly back: number | 'all'; readonly until: number };
}

/** A column of a relation in the logical plan. Its name is only for those who read the plan. */
export interface Ref extends Node<'ref'> {
  readonly id: number;
  readonly name?: string;
}

// A walker that treats several kinds alike says which, as in `expr satisfies Leaf`. So a new kind
// is a type error in each walker that would skip its parts.

export type Leaf = Literal | ColumnRef | KeyRef | Ref | Argument;
/** Its parts are about the same row as it is. */
export type Operation = Call | Not | NestedQuery | Bucket | Fragment | Window;
/** Its parts are about other rows. */
export type Enclosing = Some | Related | Outer | Aggregate;

/** The typed tree. Only expressions about an answer's rows have aggregates, keys and windows. */
export type Expr = Leaf | Operation | Enclosing;
