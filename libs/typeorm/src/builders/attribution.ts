// On a list route the application sends the statements, and only some carry the client's filter.
// When a cast fails, that is the client's error (400) in such a statement, and the application's
// (500) in any other. So a filtered builder notes the errors of the statements that it sends.
import { contains, isFallible, isTrue, type ListQuery, QueryError } from '@lib/core';
import type { Driver } from '../drivers/driver.js';
import { driverErrorOf, translate } from '../drivers/failures.js';
import type { Watcher } from './watch.js';

/** For each error of a filtered builder, the filters that its statement carried. */
const carried = new WeakMap<object, ListQuery[]>();
/** The filters whose SQL the application has taken from a builder, as for a subquery. */
const taken = new WeakSet<ListQuery>();

export const carrierOf = (list: ListQuery): Watcher => ({
  beforeSql(_, isSending) {
    if (!isSending) taken.add(list);
  },
  afterFailing(error) {
    carried.set(error, [...(carried.get(error) ?? []), list]);
  },
});

/**
 * A `QueryError` if a client's filter or order can have made the statement fail. Any other error is
 * the application's, and comes back as it is. `ofRoute` is the request's own filter: once its SQL
 * has been taken, any statement of the request may carry it.
 */
export function attributeError(error: unknown, driver: Driver, ofRoute?: ListQuery): unknown {
  const known = translate(error, driver);
  const cause = driverErrorOf(error);
  if (!cause || !(known instanceof QueryError)) return error;
  const isTaken = ofRoute && taken.has(ofRoute);
  const lists = [...(carried.get(error as object) ?? []), ...(isTaken ? [ofRoute] : [])];
  // Citus refuses a statement as a whole, and does not say for which part.
  if (known.code === 'unsupported') return lists.length ? known : error;
  const clients = lists
    .flatMap(({ filter, order }) => [filter, ...order.map(({ by }) => by)])
    .filter((expr) => !isTrue(expr));
  // Any filter can be too large for the database, or hold a letter that a column cannot.
  const isOfAny = known.code === 'limit_exceeded' || !!driver.isAboutEncoding?.(cause);
  const isOfClient = isOfAny
    ? clients.length > 0
    : known.code === 'invalid_value' && clients.some((expr) => contains(expr, isFallible));
  return isOfClient ? known : error;
}
