import type { AggregateName, Column, Literal, PrimitiveName, ValueType } from '@lib/core';
import type {
  Exists,
  Select,
  SelectStatement,
  SqlAggregate,
  SqlCall,
  SqlExpr,
  WindowCall,
} from '../ast/expr.js';
import type { RollupReading } from '../rollups/rollup.js';
import type { Sql, Statement } from '../sql.js';

export type DialectName = 'postgres' | 'mysql' | 'mariadb' | 'sqlite';

/** What a dialect can ask of the statement that is being written. */
export interface RenderContext {
  readonly dialect: Dialect;
  /** Whether the statement is for tables that have a `distribution`. */
  readonly isDistributed?: boolean;
  /** Set if the database keeps its texts in another encoding than UTF-8. */
  readonly encoding?: string;
  /** Gives the text that stands for a bound value. */
  bind(value: unknown): string;
  write(expr: SqlExpr): string;
  /** If the expression is a table's column: that column, and its name without any conversion. */
  stored(expr: SqlExpr): { column: Column; sql: string } | undefined;
}

/**
 * `args` are the call's arguments as SQL. The result must stand on its own, so an operator is
 * bracketed.
 */
export type Primitive = (args: readonly string[], call: SqlCall, context: RenderContext) => string;

export interface AggregateParts {
  readonly args: readonly string[];
  /** `DISTINCT ` or nothing. */
  readonly distinct: string;
  /** ` ORDER BY …` or nothing. */
  readonly order: string;
  readonly filter?: string;
  readonly aggregate: SqlAggregate;
}

export type AggregateWriter = (parts: AggregateParts, context: RenderContext) => string;

/** `over` is the whole OVER clause. */
export type WindowWriter = (operand: string, over: string, type: ValueType) => string;

/** How to read the items of an array or a JSON list as rows. `type` is the list's. */
export interface ItemsWriter {
  /** A FROM item under `alias`. It has no rows for a value that is no list. */
  rows(list: string, alias: string, type: ValueType): string;
  /** An item in the form that the primitives take. JSON's null is null. */
  item(alias: string, type: ValueType): string;
  position(alias: string): string;
  /**
   * Set if the database overlooks that a subquery depends on the outer row when only its list does,
   * and so may run it before it has read that row.
   */
  readonly hidesCorrelation?: boolean;
}

export interface DistributeContext {
  /** A new alias. */
  alias(): string;
  /** Set if the outermost select stands for the caller's own, which takes no joins from us. */
  readonly isCallers?: boolean;
}

/**
 * How one database differs. Everything that is not here is the same for all, and belongs to the
 * planner.
 */
export interface Dialect {
  /** DuckDB is no application's database. It runs the column store's copy of one. */
  readonly name: DialectName | 'duckdb';
  quote(identifier: string): string;
  /** With placeholders as the driver takes them. */
  statement(sql: Sql): Statement;
  /** The statement that asks for another's plan. */
  explain(text: string): string;
  /**
   * Gives a whole statement the settings that it needs, for its own run only. `named` is its WITH
   * clause, and `filtersGroups` says that a WHERE or an ON comes after a grouped subquery.
   */
  withSettings?(named: string, select: string, filtersGroups: boolean): string;

  literal(literal: Literal, context: RenderContext): string;
  /** From the form in which a column holds a value to the one that primitives take, and back. */
  read(sql: string, column: Column, context: RenderContext): string;
  store(sql: string, column: Column, context: RenderContext): string;
  /** Gives text that comes from no column a collation that compares by code point. */
  collate?(text: string): string;
  /** Makes text from the application's own SQL fit to be compared with a value. */
  foreignText?(text: string): string;
  /** What to sort by in the place of a value, where the database would put it in another order. */
  sortKey?(sql: string, value: SqlExpr, context: RenderContext): string;
  /** Whether to write a select's limit as FETCH FIRST … WITH TIES. It must then have no ties. */
  limitsWithTies?(select: Select): boolean;
  /** Is shown each node before it is written, and throws if the database would get it wrong. */
  vet?(expr: SqlExpr): void;
  /** The same test in a form that the database plans better, if there is one. */
  respell?(exists: Exists): SqlExpr | undefined;
  /** The same statement in a form that can run where its tables have a `distribution`. */
  distribute?(statement: SelectStatement, context: DistributeContext): SelectStatement;
  /** A row for each whole number from one to another. Without it, a recursive query counts. */
  series?(from: SqlExpr, to: SqlExpr): SqlExpr;

  readonly primitives: Readonly<Record<PrimitiveName, Primitive>>;
  /** The planner makes those that are missing from windows. */
  readonly aggregates: Readonly<Partial<Record<AggregateName, AggregateWriter>>>;
  readonly items: ItemsWriter;
  readonly windows: Readonly<Record<WindowCall['name'], WindowWriter>>;

  /** A subquery, for the table at `location`. Absent where the database has no rollups. */
  readRollup?(
    reading: RollupReading<SqlExpr>,
    location: readonly string[],
    context: RenderContext,
  ): string;

  readonly hasNullsLast: boolean;
  /** Whether a join on the primitive `same_key` is as fast as one on `=`. */
  readonly joinsOnSame: boolean;
  /** Set if a named query is planned once, rather than copied at each mention. */
  readonly plansNamedOnce?: boolean;
  /** Set if what is computed from a window's sum or count must read it from a subquery. */
  readonly isolatesWindows?: boolean;
  /** Set if a subquery in FROM cannot read the rows of the statements around its own. */
  readonly lacksLateral?: boolean;
  /** A LIMIT clause that limits nothing. */
  readonly noLimit: string;
  /**
   * Set if a named query, and the table that a statement writes, can be read safely only through a
   * copy.
   */
  readonly copiesSharedRows?: boolean;
}
