import { QueryError } from '@lib/core';
import type { Deadline } from '@lib/run';
import type { DataSource, EntityManager } from 'typeorm';
import { failure, translate } from './drivers/failures.js';
import type { Tenant } from './tenants.js';

/** Calls `run` with the manager that a request's statements are to use. */
export type RunIn = (run: (manager: EntityManager) => Promise<unknown>) => Promise<unknown>;

const WAYS_TO_CONNECT = ['obtainMasterConnection', 'obtainSlaveConnection'] as const;
type Connector = Record<(typeof WAYS_TO_CONNECT)[number], (this: unknown) => Promise<unknown>>;

const watched = new WeakSet<Connector>();
const failuresToConnect = new WeakSet<object>();

/**
 * TypeORM passes on a failure to connect as it is, and an ECONNREFUSED of the database looks like
 * one of any other service that `runIn` calls. So such failures are noted where they arise. That
 * is done on the driver's class, since `runIn` may use a data source that we have never seen.
 */
function watchConnecting({ driver }: DataSource): void {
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
 * Has `work` done on the manager that the application gives. That may be slow to come. Once it has
 * come, the application is left to clean up, even after the deadline.
 */
export async function runWith<T>(
  runIn: RunIn,
  { dataSource, driver }: Tenant,
  deadline: Deadline,
  work: (manager: EntityManager) => Promise<T>,
): Promise<T> {
  let result: Promise<T> | undefined;
  let wasConnected = false;
  watchConnecting(dataSource);
  const ended = runIn((manager) => {
    const { isReleased = true, isTransactionActive = false } = manager.queryRunner ?? {};
    wasConnected = !isReleased || isTransactionActive;
    return (result = work(manager));
  });
  try {
    await deadline.race(ended);
  } catch (error) {
    if (result) await Promise.allSettled([ended]);
    // TypeORM releases a connection that is lost between two statements, and tells no more.
    const isLost = wasConnected && (error as Error)?.name === 'QueryRunnerAlreadyReleasedError';
    if (isLost || failuresToConnect.has(error as object)) throw failure('unavailable', error);
    // Any other error is the application's own, and stays as it is.
    const known = translate(error, driver);
    throw known instanceof QueryError && known.code === 'unavailable' ? known : error;
  }
  if (!result) throw new Error('runIn must call run(manager), and wait for it.');
  return result;
}
