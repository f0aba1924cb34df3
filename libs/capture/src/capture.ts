// A capture is a log of the changes to one of the application's tables, which triggers append to,
// with whatever is kept up to date from that log. It keeps five rules:
//
// 1. The application's write always works. One that cannot be logged marks the capture as damaged.
// 2. Trust is proved in the reader's own snapshot.
// 3. A trigger logs only the table that it was made for, and only into its own log.
// 4. Upkeep can be cancelled, and waits for no lock without a time-out.
// 5. An install is all or nothing, also against another one at the same moment.
//
// Its objects are in the table's schema, and their names begin with one prefix.
import { postgresText } from '@lib/sql';

const { quote, quotePath } = postgresText;

export interface CapturedColumn {
  readonly name: string;
  /** The database's types that it may have, with `enum` for any enum. Default: any. */
  readonly types?: readonly string[];
}

/** What one kind of capture adds to the layer. Its SQL names the table's schema `SCHEMA`. */
export interface Capture {
  readonly prefix: string;
  /** The format and a hash of the definition. It is the comment on each of its tables. */
  readonly label: string;
  /** Of the application's table. */
  readonly location: readonly string[];
  /** The columns that the log is made from. */
  readonly columns: readonly CapturedColumn[];
  /** The time zones whose rules the log depends on. */
  readonly zones: readonly string[];
  /** Its tables, beside the one that holds its state. */
  readonly tables: readonly Table[];

  /** Makes those tables, and any functions of its own. */
  create(): string[];
  /** Selects the log's rows for a write, a row for each of the table's. An update has both. */
  readonly rowChanges: (added?: string, removed?: string) => string;
  /**
   * The same for many rows, summed up. Such a log holds the values of `columns`, so it leaves out
   * an update that changes none. Without this, every write is logged.
   */
  readonly setChanges?: (added?: string, removed?: string) => string;
  /** A block that a writer runs after it has logged a number of rows, the variable `logged`. */
  readonly afterWrite?: string;
  /** Fills its tables from the rows that are there already, while writers go on. */
  build(): string[];
  /** A block that makes the log shorter, and returns by how many rows. */
  fold(): string;
  /** Whether the table holds a value that the capture cannot stand for. */
  hasOddValues(): string;
  /** Whether the table with this oid has the index that readers would use. */
  isIndexed(table: string): string;
}

export const TABLES = ['cells', 'log', 'horizon', 'state'] as const;
export const FUNCTIONS = [
  'record',
  'shape',
  'zones',
  'problem',
  'check',
  'fold',
  'remove',
  'pieces',
] as const;
type Table = (typeof TABLES)[number];
type Part = Table | (typeof FUNCTIONS)[number];

// Blanks in a definition, which an install fills in. A function's text outlives renames and is
// copied by dumps, so a name in it can come to mean another table. An oid cannot.

export const SCHEMA = '@schema@';
/** The oid of the application's table. */
export const BASE = '@base@';
/** The oids of the capture's own tables, with commas between them, and that of the last alone. */
export const OWN = '@own@';
export const STATE = '@state@';
/** What the function `shape` gave at the install. */
export const SHAPE = '@shape@';

/**
 * The search path under which the capture's own tables are written, by which their guards know us.
 * No schema can have the last name, since `pg_` is reserved.
 */
export const OWN_PATH = 'pg_catalog, pg_temp, pg_capture';

/**
 * Runs as the function's owner, so the caller needs no privileges on the capture. A plan is kept
 * for the session, and must not depend on how that prints floats at the moment.
 */
export const AS_OWNER = `SECURITY DEFINER SET search_path = ${OWN_PATH} SET extra_float_digits = 1`;

/** In a definition. */
export const nameOf = ({ prefix }: Pick<Capture, 'prefix'>, part: Part): string =>
  `${SCHEMA}.${prefix}_${part}`;

export const baseOf = ({ location }: Pick<Capture, 'location'>): string =>
  `${SCHEMA}.${quote(location[location.length - 1])}`;

export const ownTablesOf = (capture: Capture): string[] =>
  [...capture.tables, 'state' as const].map((part) => nameOf(capture, part));

/** A name from a definition as a text. The schema's name may hold quotes. */
export const asText = (name: string): string => `$name$${name}$name$`;

/** As a session names it. Without a schema, it is looked up in the search path, as the table is. */
export function inSession({ location }: Pick<Capture, 'location'>, name: string): string {
  const schema = quotePath(location.slice(0, -1));
  return name.replace(`${SCHEMA}.`, () => schema && `${schema}.`);
}
