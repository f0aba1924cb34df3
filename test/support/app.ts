import {
  Module,
  type INestApplication,
  type ModuleMetadata,
  type NestApplicationOptions,
} from '@nestjs/common';
import { NestFactory, type AbstractHttpAdapter } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ComplexFilterModule } from 'nestjs-complex-filter';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { createDatabase, type TestDatabase } from './database.js';
import { httpClient } from './http.js';
import { StatementLog } from './statement-log.js';

export type FilterOptions = NonNullable<Parameters<typeof ComplexFilterModule.forRoot>[0]>;

export interface AppSetup extends Pick<ModuleMetadata, 'imports' | 'controllers' | 'providers'> {
  entities?: DataSourceOptions['entities'];
  /**
   * For `forRoot`. The routes are open unless it has `guards`, if only as `undefined`. With `false`,
   * the spec puts the module in `imports` itself.
   */
  options?: FilterOptions | false;
  /** Default: Express. */
  adapter?: AbstractHttpAdapter;
  /** Runs once the tables exist, before the application starts. */
  seed?: (dataSource: DataSource) => unknown;
  /** Runs before the application listens: global pipes, a prefix, versioning. */
  configure?: (app: any) => unknown;
  /** A database that the spec owns and drops. Default: a new one, dropped by `close`. */
  database?: Pick<TestDatabase, 'options'>;
  /** Overrides of TypeORM's options. */
  connection?: Record<string, unknown>;
  /** Overrides of Nest's options. */
  nest?: NestApplicationOptions;
}

/** What a spec has done to each application that it starts from then on. */
export const everyApp: {
  options?: FilterOptions;
  staysLocal?: boolean;
  started?(app: INestApplication): unknown;
} = {};

export type TestApp = Awaited<ReturnType<typeof startApp>>;

/**
 * A real application on a free port. If it fails to start, this rejects with the reason and leaves
 * nothing open.
 */
export async function startApp(setup: AppSetup = {}) {
  const cleanups: (() => unknown)[] = [];
  async function close() {
    while (cleanups.length > 0) await cleanups.pop()!();
  }

  try {
    let { database } = setup;
    if (!database) {
      const created = await createDatabase();
      cleanups.push(created.drop);
      database = created;
    }

    const log = new StatementLog();
    const options = {
      ...database.options,
      entities: setup.entities,
      synchronize: true,
      logger: log,
    };
    const dataSource = new DataSource({ ...options, ...setup.connection } as DataSourceOptions);
    cleanups.push(() => dataSource.isInitialized && dataSource.destroy());
    await dataSource.initialize();
    await setup.seed?.(dataSource);

    const app = await createApp(setup, dataSource);
    cleanups.push(() => app.close());
    await setup.configure?.(app);
    // The client shares this process, and after a long pause could reuse a socket that is closing.
    app.getHttpServer().keepAliveTimeout = 0;
    await app.listen(0, '127.0.0.1');
    const url = await app.getUrl();
    await everyApp.started?.(app);

    log.clear();
    const { statements, parameters } = log;
    return {
      app,
      url,
      dataSource,
      ...httpClient(url),
      statements,
      parameters,
      clearStatements: () => log.clear(),
      close,
    };
  } catch (error) {
    // Closing an application that failed to start throws the same error again, before the database
    // is dropped.
    await close().catch(close);
    throw error;
  }
}

function createApp(setup: AppSetup, dataSource: DataSource): Promise<INestApplication> {
  const {
    options,
    imports = [],
    controllers,
    providers,
    adapter = new ExpressAdapter(),
    nest,
  } = setup;

  @Module({
    imports: [
      TypeOrmModule.forRootAsync({
        useFactory: () => dataSource.options,
        dataSourceFactory: async () => dataSource,
      }),
      ...(options === false
        ? []
        : [ComplexFilterModule.forRoot({ guards: [], ...everyApp.options, ...options })]),
      ...imports,
    ],
    controllers,
    providers,
  })
  class TestModule {}

  const defaults: NestApplicationOptions = {
    abortOnError: false,
    forceCloseConnections: true,
    logger: ['error'],
  };
  return NestFactory.create(TestModule, adapter, { ...defaults, ...nest });
}
