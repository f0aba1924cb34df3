// The SQL tree. Every join is decided: a value is a column of an alias, or a subquery.
import type * as core from '@lib/core';
import type { RollupReading } from '../rollups/rollup.js';

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly type: core.ValueType;
}

/** A table's column. Under the type `opaque` it is taken as it is stored, without conversion. */
export interface TableColumn extends Node<'table-column'> {
  readonly alias: string;
  readonly column: core.Column;
  /** False if neither the column nor an outer join can make it null. */
  readonly nullable: boolean;
  /** Set if a subquery has carried the column here. `alias` and `column.name` are then its. */
  readonly sources?: readonly SqlExpr[];
}

/** A column of a subquery. */
export interface OutputColumn extends Node<'output-column'> {
  readonly alias: string;
  readonly position: number;
  /** What it is in each of the subquery's selects. */
  readonly sources: readonly SqlExpr[];
}

export interface SqlCall extends Node<'call'> {
  readonly name: core.PrimitiveName;
  readonly args: readonly SqlExpr[];
}

/** The application's own SQL, with `args` between its `strings`. */
export interface SqlFragment extends Node<'fragment'> {
  readonly strings: readonly string[];
  readonly args: readonly SqlExpr[];
  /** Where the application wrote it. */
  readonly origin?: string;
  /** Set if the dialect wrote it instead. */
  readonly isDialects?: true;
  /** The FROM item that the dialect's text names. */
  readonly alias?: string;
}

export interface SqlSort {
  readonly by: SqlExpr;
  readonly descending: boolean;
  readonly hasNoNulls?: boolean;
}

export interface SqlAggregate extends Node<'aggregate'> {
  readonly name: core.AggregateName;
  readonly args: readonly SqlExpr[];
  readonly filter?: SqlExpr;
  readonly distinct?: boolean;
  readonly order?: readonly SqlSort[];
}

export interface WindowCall extends Node<'window'> {
  readonly name: core.WindowName | 'row_number' | 'lag' | 'max';
  readonly operand?: SqlExpr;
  readonly partition: readonly SqlExpr[];
  readonly order: readonly SqlSort[];
  /** Keeps the partition's rows whose `by` is from `back` to `until` less than this row's. */
  readonly range?: { readonly by: SqlExpr; readonly back: number | 'all'; readonly until: number };
}

export interface Exists extends Node<'exists'> {
  readonly select: Select;
  readonly negated: boolean;
}

/** The one value of a subquery. With an `operand`, whether that is among its values. */
export interface Subquery extends Node<'subquery'> {
  readonly statement: SelectStatement;
  readonly operand?: SqlExpr;
}

export type SqlExpr =
  | core.Literal
  | TableColumn
  | OutputColumn
  | SqlCall
  | SqlFragment
  | SqlAggregate
  | WindowCall
  | Exists
  | Subquery;

/** Whether a condition is `EXISTS` or `NOT EXISTS`. */
export const isExistenceTest = (expr: SqlExpr): boolean => expr.kind === 'exists';

/** Whether the expression matches, or an argument of a call or of a fragment, at any depth. */
export function containsSql(expr: SqlExpr, matches: (node: SqlExpr) => boolean): boolean {
  return matches(expr) || ('args' in expr && expr.args.some((arg) => containsSql(arg, matches)));
}

// An expression can hold a select and a select holds expressions, so they are declared together.

export type FromItem = { readonly alias: string } & (
  | { readonly kind: 'table'; readonly table: core.Table }
  | { readonly kind: 'rollup'; readonly reading: RollupReading<SqlExpr> }
  /** With `keepsNames` it lists a table's columns, and can stand in for that table. */
  | { readonly kind: 'query'; readonly query: Query; readonly keepsNames?: boolean }
  /** A row for each item of an array or a JSON list, which may come from an earlier FROM item. */
  | { readonly kind: 'items'; readonly list: SqlExpr }
  | { readonly kind: 'cte'; readonly name: string; readonly recursive?: boolean }
);

export interface JoinClause {
  readonly type: 'left' | 'inner';
  readonly item: FromItem;
  readonly on: SqlExpr;
}

export interface Clauses {
  /** Positions among the columns, from 0. */
  readonly groupBy?: readonly number[];
  /** Positions too. Of the rows that agree in these, only the first in the order is kept. */
  readonly distinctOn?: readonly number[];
  readonly order?: readonly SqlSort[];
  readonly limit?: core.Given<number>;
  readonly offset?: core.Given<number>;
  /** Keeps the database from moving outer conditions inside, as a LIMIT does. */
  readonly fenced?: boolean;
}

export interface Select extends Clauses {
  readonly columns: readonly SqlExpr[];
  readonly from?: FromItem;
  readonly joins: readonly JoinClause[];
  readonly where: SqlExpr;
}

/** The rows of all its selects. The first gives the columns their types. */
export type Query = readonly Select[];

/** A common table expression. */
export interface Cte {
  readonly name: string;
  readonly query: Query;
  readonly recursive?: boolean;
}

export interface SelectStatement {
  readonly ctes: readonly Cte[];
  readonly select: Select;
}
