import { contains, type Expr, isFallible, isTrue, QueryError } from '@lib/core';
import type { Driver } from '../drivers/driver.js';
import { driverErrorOf, translate } from '../run/failures.js';
import type { Embedded } from './embed.js';

// The application sends the statements that hold a client's filter, among others of its own. These
// comments tell, when one fails, whether the client can be the cause.
const FILTERED = '/*cf_filter*/';
const FALLIBLE = '/*cf_fallible*/';

/** Marks the SQL that was made from these expressions of the client's. */
export function marked(embedded: Embedded, ...clients: Expr[]): Embedded {
  if (clients.every(isTrue)) return embedded;
  const mark = clients.some((expr) => contains(expr, isFallible)) ? FALLIBLE : FILTERED;
  return { ...embedded, text: mark + embedded.text };
}

/**
 * A `QueryError` if a statement failed because of a client's filter, as on a cast. Any other error
 * is the application's, and comes back as it is.
 */
export function blame(error: unknown, driver: Driver): unknown {
  const known = translate(error, driver);
  const cause = driverErrorOf(error);
  if (!cause || !(known instanceof QueryError)) return error;
  const { query = '' } = error as { query?: string };
  const canFail = query.includes(FALLIBLE);
  // Any filter can be too large for the database, or hold a letter that a column cannot.
  const isOfAny = known.code === 'limit_exceeded' || !!driver.isAboutEncoding?.(cause);
  const isOfFilter = isOfAny
    ? canFail || query.includes(FILTERED)
    : canFail && known.code === 'invalid_value';
  return isOfFilter ? known : error;
}
