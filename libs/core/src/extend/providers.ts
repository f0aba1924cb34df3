import type { FieldType, FilterTree, WeekStart } from '../wire/index.js';
import type { SqlFragment } from './fragment.js';

export type Awaitable<T> = T | Promise<T>;

/**
 * Who is asking, and when.
 *
 * @example
 * scope: ({ user }) => (user ? where('tenant', '=', user.tenant) : false)
 */
export interface QueryContext<User = unknown> {
  readonly user: User | undefined;
  readonly userId: string | number | bigint | undefined;
  /** The HTTP request, where there is one. */
  readonly request: unknown;
  /** The same for every part of one request. */
  readonly now: Date;
  readonly timezone: string;
  readonly weekStart: WeekStart;
  /** The month, from 1 to 12, in which the fiscal year starts, if one is set. */
  readonly fiscalYearStart?: number;
}

/**
 * One condition of a request, as its `Comparison` gets it.
 *
 * @example
 * compare: (input) => sql`${input.field} % ${input.read(input.value)} = 0`
 */
export interface ComparisonInput {
  readonly attribute: string;
  readonly operator: string;
  /** The attribute's value, for use in `sql`. */
  readonly field: SqlFragment;
  /** What the client sent, with functions computed and each `{field}` turned into a fragment. */
  readonly value: unknown;
  /**
   * Reads a value by the field's type, for use in `sql`, and refuses the request if it cannot be
   * read.
   */
  read(value: unknown): SqlFragment;
}

/**
 * An operator of filter trees.
 *
 * @example
 * const hasBits: Comparison = {
 *   name: 'has_bits',
 *   types: ['integer'],
 *   compare: ({ field, value, read }) => sql`(${field} & ${read(value)}) <> 0`,
 * };
 */
export interface Comparison {
  readonly name: string;
  /** The types of field that it takes. Default: all. */
  readonly types?: readonly FieldType[];
  /** On a relation, compares the related row's `lookup` rather than its key. */
  readonly usesLookup?: boolean;
  compare(input: ComparisonInput, context: QueryContext): Awaitable<FilterTree | SqlFragment>;
}

/**
 * What `{"func": name, "kwargs": {…}}` calls.
 *
 * @example
 * const myTeam: ValueFunction = { name: 'my_team', compute: (_, { user }) => teamOf(user) };
 */
export interface ValueFunction {
  readonly name: string;
  /** Gives what a client could have sent in its place, a `Date`, or a typed `sql` fragment. */
  compute(kwargs: Readonly<Record<string, unknown>>, context: QueryContext): unknown;
}

/**
 * What an `Aggregation` is asked to measure.
 *
 * @example
 * aggregate: ({ field, settings }) => sql`sum(power(${field}, ${settings.exponent}))`
 */
export interface AggregationInput {
  /** The measure's `field`, for use in `sql`. Reading it refuses a request that has none. */
  readonly field: SqlFragment;
  /** What the client sent for the aggregation's own `settings`. */
  readonly settings: Readonly<Record<string, unknown>>;
}

/**
 * A `type` of measure. `filter`, `default` and `distinct` work on it without its help.
 *
 * @example
 * const geometricMean: Aggregation = {
 *   name: 'geometric_mean',
 *   aggregate: ({ field }) => sql`exp(avg(ln(${field})))`,
 * };
 */
export interface Aggregation {
  readonly name: string;
  /** The types of field that it takes. Default: all. */
  readonly types?: readonly FieldType[];
  /** The settings that it takes beside `field`, `filter`, `default` and `distinct`. */
  readonly settings?: readonly string[];
  /**
   * `list` if it shows the rows' own values, so that fields closed to lists are closed to it.
   * Default: `measure`.
   */
  readonly use?: 'measure' | 'list';
  /** Gives an SQL aggregate. It is read as a float unless `.as()` says otherwise. */
  aggregate(input: AggregationInput, context: QueryContext): Awaitable<SqlFragment>;
}
