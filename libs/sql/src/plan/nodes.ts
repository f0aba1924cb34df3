import type { Column, Expr, Planned, Sort, Table, WindowName } from '@lib/core';

/** A table's column. Under the type `opaque` it is taken as it is stored, without conversion. */
export interface Stored extends Planned {
  readonly term: 'stored';
  readonly alias: string;
  readonly column: Column;
}

/** A column of a subquery, by its position. */
export interface Cell extends Planned {
  readonly term: 'cell';
  readonly alias: string;
  readonly position: number;
}

export interface Subselect extends Planned {
  readonly term: 'exists' | 'not_exists' | 'scalar';
  readonly select: Select;
}

export interface WindowCall extends Planned {
  readonly term: 'window';
  readonly name: WindowName | 'row_number';
  readonly operand?: Expr;
  readonly partition: readonly Expr[];
  readonly order: readonly Sort[];
  /** Narrows the partition to the rows whose `by` is from `back` to `until` less than this row's. */
  readonly range?: { readonly by: Expr; readonly back: number | 'all'; readonly until: number };
}

/** The leaves of a planned expression. Above them stand only literals, calls, fragments and aggregates. */
export type Term = Stored | Cell | Subselect | WindowCall;

export type Source = { readonly alias: string } & (
  | { readonly kind: 'table'; readonly table: Table }
  | { readonly kind: 'query'; readonly query: Query }
  | ({ readonly kind: 'named' } & Pick<NamedQuery, 'name' | 'recursive'>)
);

export interface Join {
  readonly kind: 'left' | 'inner';
  readonly source: Source;
  readonly on: Expr;
}

export interface Clauses {
  /** How many of the leading columns the rows are grouped by. */
  readonly groupBy?: number;
  readonly order?: readonly Sort[];
  /** `all` limits nothing, but keeps the database from moving outer conditions inside. */
  readonly limit?: number | 'all';
  readonly offset?: number;
}

export interface Select extends Clauses {
  readonly columns: readonly Expr[];
  readonly source?: Source;
  readonly joins: readonly Join[];
  readonly where: Expr;
}

/** The rows of all its selects. The first gives the columns their types. */
export type Query = readonly Select[];

/** A common table expression. */
export interface NamedQuery {
  readonly name: string;
  readonly query: Query;
  readonly recursive?: boolean;
}

/** One statement, with every join and subquery decided. */
export interface Plan {
  readonly named: readonly NamedQuery[];
  readonly select: Select;
  readonly columnNames: readonly string[];
}
