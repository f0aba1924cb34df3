import type { Readable } from 'node:stream';
import type { Distribution, QueryError, Quirks, ResultRow, Table } from '@lib/core';
import type { Dialect } from '@lib/sql';
import type { ColumnTypes } from '../schema/column-types.js';
import type { Declaration } from '../schema/declarations.js';
import type { MakeStream, Scan } from './row-stream.js';

/** The failures of a statement that are not the application's mistake. */
export type Failure = 'invalid_value' | 'limit_exceeded' | 'timeout' | 'unavailable';

export interface DriverError extends Error {
  readonly code?: string;
  readonly errno?: number;
}

export interface DescribedColumn extends Declaration {
  readonly name: string;
}

export type Location = Table['location'];

export interface InspectedColumn {
  readonly name: string;
  readonly quirks: Quirks;
  /** The column's real type, where an entity's name for it says too little, as `bit` does. */
  readonly type?: string;
}

/** What the database knows about its tables. */
export interface SystemCatalog {
  describe(view: Location): Promise<DescribedColumn[]>;
  /** That of all its texts, unless it is UTF-8. Absent where a statement can convert to UTF-8. */
  encoding?(): Promise<string | undefined>;
  /** In the order of `tables`. Absent where columns have no quirks. */
  inspect?(tables: readonly Location[]): Promise<InspectedColumn[][]>;
  /** In the order of `tables`. Absent, or empty, where all are on one machine. */
  distributions?(tables: readonly Location[]): Promise<Distribution[]>;
  /** In the order of `tables`. Absent where the database keeps no estimates. */
  estimateRows?(tables: readonly Location[]): Promise<(number | undefined)[]>;
}

/** How a statement is stopped on a connection that TypeORM's query runner holds. */
export interface Canceller<Connection = unknown> {
  /** Resolves once the server has acted on the request, so that it cannot hit a later statement. */
  cancel(connection: Connection, giveUp: AbortSignal): Promise<void>;
  /** Closes the connection, so that the pool does not hand it out again. */
  discard(connection: Connection): void;
}

/** Shows in which zones a driver and a session keep their clocks. */
export interface Clock {
  /** What the driver makes of a time such as `2025-01-15 12:00:00`, in the type without a zone. */
  readWallTime(time: string): Promise<unknown>;
  /** How many seconds the session is east of UTC, at this many seconds since 1970. */
  offsetAt(instant: number): Promise<number>;
  /** Whether instants too go over the wire as wall-clock times, in the session's zone. */
  readonly convertsInstants?: boolean;
}

/** What a statement's settings depend on. */
export interface Needs {
  /** Keeps it from being compiled to machine code. */
  readonly avoidsJit: boolean;
  readonly isDistributed?: boolean;
}

/** What differs between TypeORM's drivers. */
export interface Driver extends SystemCatalog {
  readonly dialect: Dialect;
  readonly columnTypes: ColumnTypes;
  readonly hasArrays?: boolean;
  readonly poolSize?: number;
  /** Whether a failed statement ends the transaction that it is in. */
  readonly needsSavepoint?: boolean;
  /** Absent where all times are in UTC. */
  readonly clock?: Clock;
  /** Whether one of these tables has policies, or else any table. Absent where none can. */
  hasRowSecurity?(connection: unknown, tables?: readonly Location[]): Promise<boolean>;
  /** Sends a statement of upkeep on one of the pool's connections, in a transaction of its own. */
  maintain?(connection: unknown, text: string): Promise<ResultRow[]>;
  /** Absent where a statement cannot be stopped. */
  readonly canceller?: Canceller;
  /** Readies the connection for compiled SQL. It is called before each use. */
  prepare?(): void;
  /** Gives what is sent the settings that it needs, until its result is called. */
  applySettings?(connection: unknown, needs: Needs): (() => void) | undefined;
  /** Listens until its result is called, which gives an error if a node has lacked rows. */
  watchForLostRows?(connection: unknown): () => QueryError | undefined;
  /** What a result arrives on, so that its bytes can be counted before they fill the memory. */
  socketOf?(connection: unknown): Readable | undefined;
  /** Whether this is the driver's own time-out, after which the statement still runs. */
  hasGivenUp?(error: DriverError): boolean;
  /** Reads a result from a server, in batches. A driver has either this or `scan`. */
  readonly stream?: MakeStream;
  readonly scan?: Scan;
  /** Whether the error is about a letter or a collation, which any text of a client's can cause. */
  isAboutEncoding?(error: DriverError): boolean;
  /** Whether the database is sure to refuse a comparison of columns in these two collations. */
  collationsClash?(one: string, other: string): boolean;
  failureOf(error: DriverError): Failure | QueryError | undefined;
}

/** Of both pg and mysql2. */
export const DEFAULT_POOL_SIZE = 10;
