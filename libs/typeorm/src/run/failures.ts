import { QueryError } from '@lib/core';
import type { Driver, DriverError, Failure } from '../drivers/driver.js';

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

/** The driver's error inside TypeORM's `QueryFailedError`. */
export const driverErrorOf = (error: unknown): DriverError | undefined =>
  (error as { driverError?: DriverError } | undefined)?.driverError;

/** A `QueryError` for a failure that a client may be told about. Any other stays as it is. */
export function translate(error: unknown, driver: Driver): unknown {
  const cause = driverErrorOf(error);
  const known = cause && driver.failureOf(cause);
  return typeof known === 'string' ? failure(known, cause) : (known ?? error);
}
