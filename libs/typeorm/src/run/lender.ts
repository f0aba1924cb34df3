import { QueryError } from '@lib/core';
import type { DataSource, EntityManager } from 'typeorm';
import type { Driver } from '../drivers/driver.js';
import { failure, translate } from './failures.js';

/** Calls `run` with the manager that a request's statements are to use. */
export type Lender = (run: (manager: EntityManager) => Promise<unknown>) => Promise<unknown>;

const WAYS_TO_CONNECT = ['obtainMasterConnection', 'obtainSlaveConnection'] as const;
type Connector = Record<(typeof WAYS_TO_CONNECT)[number], (this: unknown) => Promise<unknown>>;

const watched = new WeakSet<Connector>();
const failuresToConnect = new WeakSet<object>();

/**
 * TypeORM passes on a failure to connect as it is, and an ECONNREFUSED of the database looks like
 * one of any other service that a lender calls. So such failures are noted where they arise. That
 * is done on the driver's class, since a lender may use a data source that we have never seen.
 */
export function watchConnecting({ driver }: DataSource): void {
  const connector = Object.getPrototypeOf(driver) as Connector;
  if (watched.has(connector)) return;
  watched.add(connector);
  for (const name of WAYS_TO_CONNECT) {
    const connect = connector[name];
    connector[name] = function () {
      return connect.call(this).catch((error: unknown) => {
        failuresToConnect.add(Object(error) as object);
        throw error;
      });
    };
  }
}

/**
 * `unavailable` if a lender failed because its database could not be reached. Any other error is
 * the application's own, and stays as it is. `wasConnected` says that the connection which it
 * lent was not one that it had released itself.
 */
export function lenderError(error: unknown, driver: Driver, wasConnected: boolean): unknown {
  // TypeORM releases a connection that is lost between two statements, and tells no more.
  const isLost = wasConnected && (error as Error)?.name === 'QueryRunnerAlreadyReleasedError';
  if (isLost || failuresToConnect.has(error as object)) return failure('unavailable', error);
  const known = translate(error, driver);
  return known instanceof QueryError && known.code === 'unavailable' ? known : error;
}
