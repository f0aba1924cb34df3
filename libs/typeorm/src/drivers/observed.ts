import type { Statement } from '@lib/sql';
import { QueryFailedError, type QueryRunner, QueryRunnerAlreadyReleasedError } from 'typeorm';

/**
 * For a statement that `send` gives to the driver itself, to get its rows one by one. The logger
 * and the subscribers learn of it as of any other, since a subscriber may choose the tenant.
 */
export async function observed<T>(
  queryRunner: QueryRunner,
  { text, values }: Statement,
  send: () => T | Promise<T>,
): Promise<T> {
  const { broadcaster } = queryRunner;
  const { logger, options } = queryRunner.connection;
  if (queryRunner.isReleased) throw new QueryRunnerAlreadyReleasedError();
  logger.logQuery(text, values, queryRunner);
  await broadcaster.broadcast('BeforeQuery', text, values);
  const started = performance.now();
  let result: T;
  try {
    result = await send();
  } catch (error) {
    logger.logQueryError(error as Error, text, values, queryRunner);
    await broadcaster.broadcast('AfterQuery', text, values, false, undefined, undefined, error);
    throw new QueryFailedError(text, values, error as Error);
  }
  const time = performance.now() - started;
  const isSlow = time > (options.maxQueryExecutionTime || Infinity);
  if (isSlow) logger.logQuerySlow(time, text, values, queryRunner);
  await broadcaster.broadcast('AfterQuery', text, values, true, time, result, undefined);
  return result;
}
