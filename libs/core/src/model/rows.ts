import type { Given } from '../params/param.js';
import type { CursorCodec } from '../values/cursor.js';
import type { Expr, Path, Sort } from './expr.js';
import type { Selection } from './query.js';
import type { ValueType } from './types.js';

/** One key of a row in the answer. Its numbers are positions in the `values` of its row set. */
export type RowField = { readonly name: string } & (
  | { readonly kind: 'value'; readonly value: number; readonly type: ValueType }
  /** A to-one include. It is null where the value `exists` is. */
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
  /** The columns that the relation joins on, as the parent's row set reads them. */
  readonly parentKey: readonly Expr[];
  /** The relation: one step, or two through a junction. */
  readonly path: Path;
  readonly filter: Expr;
  /** Both are for each parent. */
  readonly limit?: number;
  readonly offset: number;
}

/** What a facet shows beside each value. */
export interface FacetLabel {
  /** It reads the facet's value as key 0, and `keys` as the keys after that. */
  readonly value: Expr;
  /** Each has one value for each of the facet's, so to group by them too splits no group. */
  readonly keys: readonly Expr[];
}

/** The values of one path, each with its number of root rows. */
export interface Facet {
  readonly name: string;
  readonly value: Expr;
  readonly label?: FacetLabel;
  /** The conditions that are only about this path, as positions in `RowsQuery.conditions`. */
  readonly ignores: readonly number[];
  /** Which values to keep, and how ties are sorted. Both read the keys as a label does. */
  readonly search: Expr;
  readonly order: readonly Sort[];
  readonly limit?: number;
}

/**
 * A row is on the far side of a cursor if either condition holds. One is for the rows that have a
 * value in the first sort, and the other for those that have null there.
 */
export interface Beyond {
  readonly amongValues: Expr;
  readonly amongNulls: Expr;
}

/** Which of the rows that pass are read. */
export interface Slice {
  readonly beyond: Beyond;
  /** Whether the rows are read against their order, as they are for the page before a cursor. */
  readonly backwards: boolean;
  readonly offset: Given<number>;
  /** Absent where all rows are read. */
  readonly limit?: number;
}

/** What it takes to write the cursors of a page. */
export interface Cursors {
  readonly codec: CursorCodec;
  /** Where a row has its sort values. Absent without a primary key: a cursor then counts rows. */
  readonly sortValues?: readonly number[];
}

/** A request for rows with every name, value and scope resolved. */
export interface RowsQuery extends Selection, RowSet {
  /** The parts of `filter`, which a facet chooses from. */
  readonly conditions: readonly Expr[];
  readonly slice: Slice;
  readonly cursors?: Cursors;
  readonly count: boolean;
  readonly facets?: readonly Facet[];
  readonly zone: string;
}

/** Whether a sort's value may be null, as far as the schema tells. */
export const mayBeNull = (value: Expr): boolean =>
  value.kind !== 'column' || value.path.length > 0 || value.column.nullable;

/** Every to-many include under a row set, each before those inside it. */
export function listsUnder({ lists }: RowSet): IncludedRows[] {
  return lists.flatMap((list) => [list, ...listsUnder(list)]);
}

/** One of the things that a statement for rows gives: the page, an include, a facet, the count. */
export type RowsPartOf = RowSet | Facet | 'count';

/** The parts of a statement, by the number that each of its rows carries. */
export function partsOf(query: RowsQuery): RowsPartOf[] {
  const count = query.count ? (['count'] as const) : [];
  return [query, ...listsUnder(query), ...(query.facets ?? []), ...count];
}
