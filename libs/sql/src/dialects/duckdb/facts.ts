// DuckDB answers in PostgreSQL's place, and must give the same to the letter. So its SQL follows
// facts that were read from that very database. Where even that is not enough, it gives way: while
// the statement is written, with a `Refusal`, or while it runs, by failing on the value in doubt.
import type { Column } from '@lib/core';

/** The copy cannot answer. The message says why, and holds no value of a client or of a table. */
export class Refusal extends Error {}

export function refuse(what: string): never {
  throw new Refusal(`only the database can be sure of ${what}`);
}

/** Begins the message with which a statement gives way. */
export const IN_DOUBT = 'In doubt: ';

/**
 * The value, in a statement that fails on the first row for which `isInDoubt` holds. It fails by a
 * cast, since DuckDB takes `ERROR()` for volatile and would not sort a window by it.
 */
export const unless = (isInDoubt: string, what: string, value: string): string =>
  `CASE WHEN ${isInDoubt} THEN [NULL][CAST('${IN_DOUBT}${what}' AS INTEGER)] ELSE ${value} END`;

/** How the copy holds a column. */
export interface ColumnFacts {
  /** A decimal's digits after the point. */
  readonly scale?: number;
  /** Set for a bare `numeric`, in which PostgreSQL keeps a scale for each value. */
  readonly hasOwnScales?: boolean;
  /** Its quoted name, unless it is the database's default. */
  readonly collation?: string;
}

/** The years for which a zone's rules are known. In seconds since 1970. */
export const ZONED = { from: Date.UTC(1900, 0) / 1000, to: Date.UTC(2100, 0) / 1000 };

/** In seconds: since 1970, and east of UTC. `offsets` begins with the one before all changes. */
export interface ZoneFacts {
  readonly changes: readonly number[];
  readonly offsets: readonly number[];
}

export interface CollationFacts {
  /** Whether it sorts by code point, as DuckDB does. */
  readonly isBytewise: boolean;
  /** The letters whose case DuckDB changes in another way. */
  readonly unlike: Readonly<Record<'lower' | 'upper', string>>;
}

export const DEFAULT_COLLATION = '"default"';

export interface Facts {
  column(column: Column): ColumnFacts | undefined;
  zone(name: string): ZoneFacts;
  collation(name: string): CollationFacts;
}

/** `cf_rank(run, collation, ' ' || text)` gives a text's place in PostgreSQL's order. */
export const RANK_FUNCTION = 'cf_rank';
/** The variable that tells that function which run of a statement is asking. */
export const RUN_VARIABLE = 'cf_run';

/** Floats are 0 or of a size between these, so no single operation overflows or underflows. */
export const FLOAT_SIZES = { least: 1e-100, most: 1e100 };

export const isOddFloat = (float: string): string =>
  `ABS(NULLIF(${float}, 0)) NOT BETWEEN ${FLOAT_SIZES.least} AND ${FLOAT_SIZES.most}`;

/** The years 1 to 9999, in microseconds since 1970. */
export const CALENDAR = { first: '-62135596800000000', last: '253402300799999999' };

export const cast = (sql: string, type: string): string => `CAST(${sql} AS ${type})`;
