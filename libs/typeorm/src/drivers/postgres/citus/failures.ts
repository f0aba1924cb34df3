// The ways in which Citus refuses a statement, or fails to answer it.
import type { EventEmitter } from 'node:events';
import { QueryError } from '@lib/core';
import { ROWS_WERE_LOST } from '@lib/sql';
import type { DriverError, Failure } from '../../driver.js';

/** Its refusals have no code of their own, so they are known by their source files. */
const PLANNER = /^multi_(logical|physical|router|join)_|_plann(er|ing)\.c$/;
const EXECUTOR = ['citus_custom_scan.c', 'relation_access_tracking.c'];

function refusal(reason: string, cause: unknown): QueryError {
  const message = `Citus cannot run this request across shards: ${reason}.`;
  return new QueryError('unsupported', message, undefined, { cause });
}

/** The code with which a node says that the rows of an earlier step have not reached it. */
const LOST_ROWS = 'CIINF';

const lostRows = (cause: unknown): QueryError => refusal('it lost the rows of a step', cause);

/** `tuple_destination.c` enforces `citus.max_intermediate_result_size`. */
export function citusFailureOf(
  error: DriverError & { file?: string },
): Failure | QueryError | undefined {
  const { code, message, file = '' } = error;
  if (code === LOST_ROWS || (file === 'bool.c' && message.includes(ROWS_WERE_LOST)))
    return lostRows(error);
  if (file === 'tuple_destination.c' && code === 'XX000') return 'limit_exceeded';
  const isOwn = PLANNER.test(file) || EXECUTOR.includes(file);
  if (!isOwn || (code !== '0A000' && code !== 'XX000')) return undefined;
  // Its reasons are fixed sentences, with the name of a table or a column in quotes.
  return refusal(message.replace(/"[^"]*"/g, '…').replace(/\.$/, ''), error);
}

/** On the coordinator that is only a warning, and it goes on as if there were no such rows. */
export function watchForLostRows(client: EventEmitter): () => QueryError | undefined {
  let lost: QueryError | undefined;
  const listen = (notice: DriverError): void => {
    if (notice.code === LOST_ROWS) lost = lostRows(notice);
  };
  client.on('notice', listen);
  return () => (client.off('notice', listen), lost);
}
