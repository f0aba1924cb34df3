// Runs the application's own statements as ours are run: in the queue, and stopped at the deadline.
import type { ListQuery } from '@lib/core';
import type { CallOptions, Executor } from '@lib/run';
import type { EntityManager } from 'typeorm';
import { type Connection, isSlowToJit } from '../connection.js';
import type { Database } from '../database.js';
import type { TargetOptions } from '../target.js';
import { piecesOf } from './embed.js';
import { queryRunnerOf } from './internals.js';
import { type FilterableBuilder, isSelect } from './watch.js';

export interface ListRun {
  readonly database: Database;
  readonly executor: Executor;
  readonly call: CallOptions & TargetOptions;
  /** The client's part of the statements. */
  readonly list: ListQuery;
}

export function withManager<T>(
  { database, executor, call, list }: ListRun,
  work: (manager: EntityManager) => Promise<T>,
): Promise<T> {
  return executor.hold(database.targetOf({}, call), call, (connection) =>
    attempt(connection, list, () => work(connection.queryRunner.manager)),
  );
}

export function withBuilder<Builder extends FilterableBuilder, T>(
  { database, executor, call, list }: ListRun,
  builder: Builder,
  work: (builder: Builder) => Promise<T>,
): Promise<T> {
  const { connection: dataSource } = builder;
  const queryRunner = queryRunnerOf(builder);
  const primary = call.primary || !isSelect(builder);
  // To TypeORM's cache, the same SQL means the same rows, whichever tenant it runs for.
  if (call.runIn && isSelect(builder)) builder.cache(false);
  const origin = { queryRunner, dataSource, isBuilt: true };
  const target = database.targetOf(origin, { ...call, primary });
  return executor.hold(target, call, (connection) => {
    builder.setQueryRunner(connection.queryRunner);
    const working = attempt(connection, list, () => work(builder));
    return working.finally(() => builder.setQueryRunner(queryRunner!));
  });
}

/** Only the client's part decides about JIT. The rest would run the same without us. */
function attempt<T>(connection: Connection, list: ListQuery, work: () => Promise<T>): Promise<T> {
  const avoidsJit = piecesOf(list, connection.backend).some(isSlowToJit);
  return connection.attempt(async () => work(), avoidsJit);
}
