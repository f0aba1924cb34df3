import { QueryError } from '@lib/core';
import type { Driver, DriverError, Failure } from './driver.js';

/** A database's own message can quote SQL and other people's values, so clients get these. */
const MESSAGES: Record<Failure, string> = {
  invalid_value:
    'A value cannot be computed from the data: a cast fails, a pattern is wrong or a result is ' +
    'out of range.',
  limit_exceeded: "The request is past one of the database's own limits. Ask for less at a time.",
  timeout: 'The database stopped the statement before it finished.',
  unavailable: 'The database is not available. Try again.',
};

export const failure = (code: Failure, cause: unknown): QueryError =>
  new QueryError(code, MESSAGES[code], undefined, { cause });

/** For the clashes that the schema does not show, as between two fields of a request. */
export function mixedCollations(cause: DriverError): QueryError {
  const message =
    'The request brings together columns of text in two collations, and the database cannot ' +
    'choose between them. Give the columns one collation.';
  return new QueryError('invalid_value', message, undefined, { cause });
}

/**
 * The driver's error inside TypeORM's `QueryFailedError`. TypeORM 0.3 does not wrap one that
 * better-sqlite3 throws while it prepares a statement.
 */
export function driverErrorOf(error: unknown): DriverError | undefined {
  const { driverError, name } = (error ?? {}) as { driverError?: DriverError; name?: string };
  return driverError ?? (name === 'SqliteError' ? (error as DriverError) : undefined);
}

/** A `QueryError` for a failure that a client may be told about. Any other stays as it is. */
export function translate(error: unknown, driver: Driver): unknown {
  const cause = driverErrorOf(error);
  const known = cause && driver.failureOf(cause);
  return typeof known === 'string' ? failure(known, cause) : (known ?? error);
}
