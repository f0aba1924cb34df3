import type { Expr } from './expr.js';
import type { ValueType } from './types.js';

/** How a column holds its values, where that is not the database's usual way for their type. */
export type Storage =
  /** An instant as a wall-clock time in a zone. */
  | { readonly as: 'wall-clock'; readonly zone: string }
  /** A duration as a number, or an instant as a number since 1970. */
  | { readonly as: 'number'; readonly microsPerUnit: number }
  /** A date or an instant as ISO 8601 text. `zone` is that of a time without an offset. */
  | { readonly as: 'iso-text'; readonly zone: string }
  /** A boolean as one of two constants of SQL. Any third value counts as `others`. */
  | { readonly as: 'flag'; readonly yes: string; readonly no: string; readonly others: boolean }
  /** A decimal as a whole number, such as cents. */
  | { readonly as: 'scaled'; readonly decimals: number }
  /** A uuid as its 16 bytes. */
  | { readonly as: 'bytes' }
  /** A number in a type of its own, such as `money` or `year`, which a cast turns into one. */
  | { readonly as: 'cast' }
  /** A single-precision float. */
  | { readonly as: 'single' }
  /** An array joined by commas, or JSON in a column that the database does not compare as JSON. */
  | { readonly as: 'text' };

/** What only the database can tell about a column. */
export interface Quirks {
  /** PostgreSQL: the type under a domain, whose checks must not be applied to a client's value. */
  readonly baseType?: string;
  /** Texts that differ can be equal, as in `citext`, `char(n)` or most collations of MySQL. */
  readonly equalsLoosely?: boolean;
  /** On PostgreSQL, only one that is not the database's default. */
  readonly collation?: string;
  /** MySQL: a character set that cannot hold every text, such as `latin1`. */
  readonly charset?: string;
  /** MySQL: a `text` or one of its longer kin. */
  readonly isLong?: boolean;
  /** MySQL: text that a view makes from literals, in the collation of some connection. */
  readonly isLiteralText?: boolean;
  /** MySQL: the column may hold `0000-00-00`, which reads as null. */
  readonly zeroDates?: boolean;
}

export interface Column extends Quirks {
  readonly name: string;
  readonly type: ValueType;
  readonly nullable: boolean;
  readonly unique: boolean;
  /** Whether the entity declares an index that starts with this column. */
  readonly indexed?: boolean;
  readonly storage?: Storage;
  /** A virtual column's query, given the quoted alias of its row. */
  readonly query?: (alias: string) => string;
  /** Set if the application promises that `query` raises no error on any row. */
  readonly infallible?: boolean;
}

/** One hop from a row to the rows that it joins. A many-to-many relation is two of them. */
export interface Link {
  /** Given by `newLink`. */
  readonly id: number;
  readonly to: Table;
  readonly many: boolean;
  /** Whether the row that the hop starts from holds the foreign key. */
  readonly owned: boolean;
  /** Whether a constraint guarantees that the foreign key leads to a row. */
  readonly enforced: boolean;
  readonly on: readonly (readonly [from: Column, to: Column])[];
  /**
   * Set where the hop leads to the items of this array or JSON list, which is about the row that it
   * starts from. `to` then has a position as its key and an `item`, and `on` is empty.
   */
  readonly list?: Expr;
  /** How each `to` column compares with its `from` column, where that is not by equality. */
  readonly by?: readonly LinkComparison[];
  /** Why the database cannot make this join, if it cannot. */
  readonly unusable?: string;
}

/** A tree's rows find each other by their ranges in a nested set, or by their paths. */
export type LinkComparison = '<=' | '>=' | 'starts_with' | 'is_start_of';

export interface ColumnProperty {
  readonly kind: 'column';
  readonly column: Column;
  /** Set on what few clients want, such as a shape. It is a field only if `fields` names it. */
  readonly needsNaming?: boolean;
  /** Why it counts as a secret, which is hidden unless `fields` names it. */
  readonly withheld?: string;
  /** Why no request can use the column, if none can. */
  readonly unusable?: string;
  /** The relation whose foreign key the column is. */
  readonly keyOf?: RelationProperty;
}

export interface RelationProperty {
  readonly kind: 'relation';
  readonly links: readonly Link[];
  readonly target: Table;
  /** Set on a tree's `ancestors` and `descendants`, which its entity does not declare. */
  readonly implicit?: boolean;
  /** As of a column. */
  readonly withheld?: string;
}

export type Property = ColumnProperty | RelationProperty;

/** Where a table's rows are in a Citus cluster. */
export interface Distribution {
  /** Spread over shards, on every node, or whole on one node, as a local table is. */
  readonly kind: 'sharded' | 'reference' | 'whole';
  /** The same for tables that are colocated. Of a view over shards it is not known. */
  readonly group?: string;
  /** The distribution column. Nor is that known of a view. */
  readonly key?: Column;
  /** The most characters that Citus can take as a value of that column. */
  readonly longestKey?: number;
  /** Set if the one node has no copies of the reference tables. */
  readonly lacksReferences?: boolean;
}

export interface Table {
  /** The entity's name. */
  readonly name: string;
  /** The table's name, after its schema's if it has one. */
  readonly location: readonly string[];
  /** Empty for a view without a primary key. */
  readonly key: readonly Column[];
  /** By property path: an embedded column is `address.city`. */
  readonly properties: ReadonlyMap<string, Property>;
  /** Set on the table in the middle of a many-to-many relation. */
  readonly junction?: boolean;
  /** Set on a view, whose rows come from tables that we do not know. */
  readonly isView?: boolean;
  readonly deletedAt?: Column;
  /** Which rows of a shared table belong to this entity. */
  readonly subtype?: { readonly column: Column; readonly values: readonly string[] };
  /** The column by which the table is partitioned over other servers. */
  readonly shardKey?: Column;
  /** Set on all tables or on none. */
  readonly distribution?: Distribution;
}
