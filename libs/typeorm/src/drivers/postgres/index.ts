import type { Readable } from 'node:stream';
import type { QueryError } from '@lib/core';
import { DIALECTS } from '@lib/sql';
import type { DataSource } from 'typeorm';
import { DEFAULT_POOL_SIZE, type Driver, type DriverError, type Failure } from '../driver.js';
import { mixedCollations } from '../failures.js';
import { postgresCanceller } from './cancel.js';
import { postgresCatalog } from './catalog.js';
import { citusFailureOf, watchForLostRows } from './citus/failures.js';
import { onEveryNode } from './citus/settings.js';
import { postgresClock } from './clock.js';
import { POSTGRES_TYPES } from './column-types.js';
import { maintain } from './maintain.js';
import { hasRowSecurity } from './row-security.js';
import { type Client, sendBetween, WITHOUT_JIT } from './settings.js';
import { postgresStream } from './stream.js';

/** By SQLSTATE, or by its class. */
const FAILURES: Readonly<Record<string, Failure | undefined>> = {
  '08': 'unavailable', // connection exception
  '0A000': 'invalid_value', // such as infinity cast to an integer
  '22': 'invalid_value', // data exception
  '40': 'unavailable', // a deadlock, or a replica's conflict with recovery
  '53': 'unavailable', // insufficient resources
  '53400': 'limit_exceeded', // temp_file_limit
  '54': 'limit_exceeded', // program limit exceeded
  '55P03': 'timeout', // lock_timeout
  '57': 'unavailable', // a shutdown, or a terminated backend
  '57014': 'timeout', // statement_timeout
};

export function postgres(dataSource: DataSource): Driver {
  const { extra, poolSize } = dataSource.options as {
    extra?: { max?: number; stream?: unknown };
    poolSize?: number;
  };
  return {
    failureOf: (error) => citusFailureOf(error) ?? failureOf(error),
    dialect: DIALECTS.postgres,
    columnTypes: POSTGRES_TYPES,
    stream: postgresStream,
    hasArrays: true,
    poolSize: extra?.max ?? poolSize ?? DEFAULT_POOL_SIZE,
    needsSavepoint: true,
    clock: postgresClock(dataSource),
    hasRowSecurity,
    applySettings(client: Client, { avoidsJit, isDistributed }) {
      if (isDistributed) return sendBetween(client, onEveryNode(avoidsJit));
      return avoidsJit ? sendBetween(client, WITHOUT_JIT) : undefined;
    },
    watchForLostRows,
    maintain,
    socketOf: (client: { connection?: { stream: Readable } }) => client.connection?.stream,
    hasGivenUp: (error) => error.message === 'Query read timeout',
    isAboutEncoding: ({ code = '' }) => ['22021', '22P05', '42P22'].includes(code),
    collationsClash: (one, other) => one !== other,
    canceller: postgresCanceller(extra?.stream),
    ...postgresCatalog(dataSource),
  };
}

/** An error without a severity did not come from the server, but from the way there. */
function failureOf(error: DriverError): Failure | QueryError | undefined {
  const { code = '' } = error;
  if (code === '42P22') return mixedCollations(error);
  return 'severity' in error ? (FAILURES[code] ?? FAILURES[code.slice(0, 2)]) : 'unavailable';
}
