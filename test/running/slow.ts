import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Get } from '@nestjs/common';
import {
  AggregationService,
  defineResource,
  Filter,
  Filterable,
  type Limits,
  type RequestFilter,
  type ResourceOptions,
  sql,
} from 'nestjs-complex-filter';
import { Column, DataSource, Entity, PrimaryColumn } from 'typeorm';
import { where } from '../schemas/queries.js';
import { type AppSetup, signIn, startApp, type TestDatabase } from '../support/index.js';

@Entity('job')
export class Job {
  @PrimaryColumn() id!: number;
  @Column({ default: 1 }) size!: number;
}

let stalls = 0;

export const QUICK = { aggregations: { n: { type: 'count' } } } as const;
/** Takes longer than any test may. */
export const SLOW = { aggregations: { n: { type: 'sum', field: 'stall' } } } as const;

const POSTGRES = {
  stall: sql`(SELECT ${sql.field('size')} FROM pg_sleep(100))`,
  stalled: `SELECT pid AS id FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'`,
  kill: (id: number) => `SELECT pg_terminate_backend(${id})`,
};

const MYSQL = {
  stall: sql`${sql.field('size')} + SLEEP(100)`,
  stalled: `SELECT id FROM information_schema.processlist WHERE db = DATABASE() AND state = 'User sleep'`,
  kill: (id: number) => `KILL CONNECTION ${id}`,
};

export async function until(holds: () => unknown): Promise<void> {
  for (let attempt = 0; !(await holds()); attempt++) {
    if (attempt > 1000) throw new Error(`This never came true: ${holds}`);
    await sleep(20);
  }
}

@Controller('job')
@Filterable(Job)
class JobController {
  constructor(private readonly db: DataSource) {}

  @Get()
  list(@Filter() filter: RequestFilter) {
    return filter.run(this.db.createQueryBuilder(Job, 'job').orderBy('job.id'));
  }

  @Get('count')
  async count(@Filter() filter: RequestFilter<Job>) {
    return { n: await filter.run((manager) => manager.countBy(Job, filter.where)) };
  }
}

interface SlowSetup extends Pick<AppSetup, 'connection' | 'nest' | 'adapter'> {
  limits?: Partial<Limits>;
  options?: Exclude<AppSetup['options'], false>;
  rules?: ResourceOptions<any>;
}

export type SlowApp = Awaited<ReturnType<typeof startSlowApp>>;

/** An application with two jobs, and a connection of its own from which to watch the database. */
export async function startSlowApp(
  database: TestDatabase,
  { limits, options, rules, ...setup }: SlowSetup = {},
) {
  const server = database.options.type === 'postgres' ? POSTGRES : MYSQL;
  const resources = [
    defineResource(Job, { ...rules, computed: { stall: server.stall.as('integer') } }),
  ];
  const app = await startApp({
    database,
    ...setup,
    controllers: [JobController],
    configure: (app) => app.useGlobalGuards(signIn),
    entities: [Job],
    options: { ...options, limits, resources },
    nest: { logger: false, ...setup.nest },
    async seed({ manager }) {
      await manager.clear(Job);
      await manager.insert(Job, [{ id: 1 }, { id: 2 }]);
    },
  });
  const watcher = await new DataSource(database.options).initialize();
  const stalled = async (): Promise<number[]> =>
    (await watcher.query(server.stalled)).map((row: any) => row.id);
  const service = app.app.get(AggregationService);
  return {
    ...app,
    service,
    watcher,
    stalled,
    untilStalled: (count: number) => until(async () => (await stalled()).length === count),
    kill: (id: number) => watcher.query(server.kill(id)),
    /** Starts a slow aggregation. `code` is that of the error that it ends with. */
    stall(context: object = {}) {
      const controller = new AbortController();
      // Each is another statement, so that none merges with one that waits.
      const filters = where('id', '>', -++stalls);
      const code = service
        .aggregate(Job, { ...SLOW, filters }, { ...context, signal: controller.signal })
        .catch((error) => error.code);
      return { code, abort: () => (controller.abort(), code) };
    },
    async close() {
      await watcher.destroy();
      await app.close();
    },
  };
}
