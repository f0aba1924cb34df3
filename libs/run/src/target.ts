// What the executor needs of a database. `libs/typeorm` implements it.
import type { ResultRow } from '@lib/core';
import type { Backend, CompiledQuery, Prepared, Sql, Statement } from '@lib/sql';
import type { Deadline } from './deadline.js';

/** A statement as it is sent, with what the compiler says of it. */
export interface Executable extends CompiledQuery, Statement {
  /** What it was compiled for. */
  readonly backend: Backend;
}

/** Is given a batch of rows, and settles when it wants the next. */
export type Consumer = (rows: readonly ResultRow[]) => Promise<unknown>;

/** Where one call's statements run: a pool, a tenant's database or the caller's transaction. */
export interface Target<Held extends Connection = Connection> {
  /** What a statement is compiled for, before it has a connection. */
  readonly backend: Backend;
  /** False for the caller's own connection, which takes nothing from the pool. */
  readonly needsTurn: boolean;
  statementOf(sql: Sql): Statement;
  /** Holds a connection until `work` has ended. */
  hold<T>(deadline: Deadline, work: (connection: Held) => Promise<T>): Promise<T>;
  routerOn(connection: Held, refresh: boolean): Router;
  /**
   * What decides a statement's rows beside its text and its values. Targets for which it is equal
   * may share results. One for which it gives nothing shares with nobody.
   */
  identity(): unknown[] | undefined;
  /** Whether the rows that a connection has just given are for its caller alone after all. */
  isPrivate(statement: Executable, connection: Held): Promise<boolean>;
  /** Is told of a statement that has failed for good, whatever the cause. */
  noteFailure(statement: Executable, error: unknown): void;
}

/** What is sent on it stops in the database when its deadline passes. */
export interface Connection {
  /** What to compile for here, without rollups. A tenant's tables may have other names. */
  readonly backend: Backend;
  readonly pool: Pool;
  /** Whether it is the caller's, who goes on using it, perhaps in a transaction. */
  readonly isBorrowed: boolean;
  query(statement: Statement & { sql?: Sql }): Promise<ResultRow[]>;
  /** Sends a statement of upkeep, which may take as long as a table is large. */
  maintain(text: string): Promise<ResultRow[]>;
  /** Whether `stream` can wait for a consumer, which may send statements of its own meanwhile. */
  canWait(consumerMayQuery: boolean): boolean;
  stream(statement: Executable, consume: Consumer): Promise<void>;
}

/** A target or a pool. */
export type ConnectionSource = Pick<Target, 'hold'>;

/** The connections of one data source. It lends those to the primary. */
export interface Pool extends Pick<Target, 'backend' | 'hold'> {
  readonly isOpen: boolean;
  /** Lends those on which requests read, which may lead to a replica. */
  readonly forReading: ConnectionSource;
}

/** Knows what can answer in the place of the tables. */
export interface Routing {
  offeredTo(backend: Backend): Backend;
  routerOn(connection: Connection, refresh: boolean): Router;
}

/** A request that is about to go to the database, with the statement that would be sent. */
export interface Attempt {
  readonly prepared: Prepared;
  readonly statement: Executable;
  readonly connection: Connection;
  readonly deadline: Deadline;
  /** Asks for the plan in the place of the rows. */
  readonly explains: boolean;
}

export interface Result {
  /** They may be shared with other requests, so nobody may change them. */
  readonly rows: readonly ResultRow[];
  readonly statement: Executable;
}

/** A copy of the tables that can answer in the database's place. */
export interface Copy {
  /** Gives the result, or why the database is to answer. */
  answer(attempt: Attempt): Promise<Result | string>;
  /** Is told how many milliseconds the database then took. */
  noteDuration(attempt: Attempt, milliseconds: number): void;
}

/** Finds out which rollups one connection can use. */
export interface Router {
  /** Checks the rollups that a statement reads. Gives its own backend if it can be sent. */
  backendFor(statement: Executable): Promise<Backend>;
  /** Marks a failed statement's rollups unusable. False if the tables would fail too. */
  recover(statement: Executable, error: unknown): boolean;
}
