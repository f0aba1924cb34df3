import type { Expr, Path, Sort } from './expr.js';
import type { Selection } from './query.js';

/** One key of a row in the answer. Its numbers are positions in the `values` of its row set. */
export type RowField = { readonly name: string } & (
  | { readonly kind: 'value'; readonly value: number }
  /** A to-one include. It is null unless the value `exists` is true. */
  | { readonly kind: 'object'; readonly exists: number; readonly fields: readonly RowField[] }
  /** A to-many include: those rows of `list` whose parent has the values `key`. */
  | { readonly kind: 'list'; readonly key: readonly number[]; readonly list: IncludedRows }
);

/** Rows of one table: what the statement gives for each, and how the answer shows that. */
export interface RowSet {
  readonly values: readonly Expr[];
  readonly fields: readonly RowField[];
  /** The to-many includes in `fields`, also those inside to-one includes. */
  readonly lists: readonly IncludedRows[];
  /** It ends in the primary key, so no two rows tie. */
  readonly order: readonly Sort[];
}

/** The rows behind a to-many relation, for all parents at once. */
export interface IncludedRows extends RowSet {
  /** The parent's columns that the relation joins on, in the order of its link. */
  readonly parentKey: readonly Expr[];
  /** The relation: one step, or two through a junction. */
  readonly path: Path;
  readonly filter: Expr;
  /** For each parent. */
  readonly limit?: number;
}

/** The values of one path, each with its number of root rows. */
export interface Facet {
  readonly name: string;
  readonly value: Expr;
  /** The request's conditions on this very path, as positions in `RowsQuery.conditions`. */
  readonly ignores: readonly number[];
  /** Which values to keep. */
  readonly search: Expr;
  readonly limit?: number;
}

/** Which of the rows that pass are on the page. */
export interface Slice {
  /** The rows on the far side of a cursor. */
  readonly beyond: Expr;
  /** Whether the rows are read against their order, as they are for the page before a cursor. */
  readonly backwards: boolean;
  readonly offset: number;
  /** Absent in an export of all rows. */
  readonly size?: number;
}

/** A request for rows with every name, value and scope resolved. */
export interface RowsQuery extends Selection, RowSet {
  /** The parts of `filter`, which a facet chooses from. */
  readonly conditions: readonly Expr[];
  readonly slice: Slice;
  readonly count: boolean;
  readonly facets: readonly Facet[];
}
