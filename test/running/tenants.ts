import { Controller, type ExecutionContext, Get } from '@nestjs/common';
import {
  AggregationService,
  type ComplexFilterOptions,
  defineResource,
  Filter,
  Filterable,
  type RequestFilter,
  sql,
} from 'nestjs-complex-filter';
import {
  Column,
  DataSource,
  type DataSourceOptions,
  Entity,
  type EntityManager,
  JoinTable,
  ManyToMany,
  PrimaryColumn,
} from 'typeorm';
import { where } from '../schemas/queries.js';
import { createDatabase, startApp, type TestApp, type TestDatabase } from '../support/index.js';
import { until } from './slow.js';

@Entity('label')
export class Label {
  @PrimaryColumn() id!: number;
  @Column() name!: string;
}

@Entity('sale')
export class Sale {
  @PrimaryColumn() id!: number;
  @Column() tenant!: number;
  @Column() amount!: number;
  @ManyToMany(() => Label) @JoinTable() labels!: Label[];
}

@Controller('sale')
class SaleController {
  @Get()
  @Filterable(Sale)
  list(@Filter() filter: RequestFilter<Sale>) {
    return filter.run((manager) => manager.findBy(Sale, filter.where));
  }
}

const entities = [Sale, Label];
const TENANTS = [1, 2, 3, 4];

/** Tenant n has n + 1 sales of 10 n. All but one have a label, whose id no other tenant has. */
export async function seed(manager: EntityManager, tenant: number) {
  const label = await manager.save(Label, { id: tenant, name: 'big' });
  for (let index = 0; index <= tenant; index++) {
    const labels = index ? [label] : [];
    await manager.save(Sale, { id: tenant * 100 + index, tenant, amount: tenant * 10, labels });
  }
}

export const LABELLED = where('labels.name', '=', 'big');
const TOTAL = {
  aggregations: { total: { type: 'sum', field: 'amount' } },
  filters: LABELLED,
} as const;
const SLOW = { aggregations: { n: { type: 'sum', field: 'stall' } } } as const;
const totalOf = (tenant: number) => ({ total: tenant * tenant * 10 });

type RunIn = NonNullable<ComplexFilterOptions['runIn']>;

interface Tenancy {
  /**
   * The options of the module's own data source, which holds no tenant's rows unless it holds all.
   */
  own: DataSourceOptions;
  runIn(own: () => DataSource): RunIn;
}

/** Opens a data source with the tables, and leaves closing it to the spec. */
type Open = (options: Pick<DataSourceOptions, 'type'> & { schema?: string }) => Promise<DataSource>;
type Way = (database: () => Promise<TestDatabase>, open: Open) => Promise<Tenancy>;

async function schemas(database: TestDatabase, open: Open) {
  const admin = await open(database.options);
  const sources = new Map<number, DataSource>();
  for (const tenant of TENANTS) {
    await admin.query(`CREATE SCHEMA tenant_${tenant}`);
    sources.set(tenant, await open({ ...database.options, schema: `tenant_${tenant}` }));
    await seed(sources.get(tenant)!.manager, tenant);
  }
  return sources;
}

const WAYS: Record<string, Way> = {
  async 'a database for each tenant'(database, open) {
    const sources = new Map<number, DataSource>();
    for (const tenant of TENANTS) {
      sources.set(tenant, await open((await database()).options));
      await seed(sources.get(tenant)!.manager, tenant);
    }
    const runIn: RunIn = ({ user }, run) => run(sources.get(user.tenant)!.manager);
    return { own: (await database()).options, runIn: () => runIn };
  },

  async 'a data source for each schema'(database, open) {
    const shared = await database();
    const sources = await schemas(shared, open);
    const runIn: RunIn = ({ user }, run) => sources.get(user.tenant)!.transaction(run);
    return { own: shared.options, runIn: () => runIn };
  },

  async 'a search path for each schema'(database, open) {
    const shared = await database();
    await schemas(shared, open);
    return {
      own: shared.options,
      runIn:
        (own) =>
        ({ user }, run) =>
          own().transaction(async (manager) => {
            await manager.query("SELECT set_config('search_path', $1, true)", [
              `tenant_${user.tenant}`,
            ]);
            return run(manager);
          }),
    };
  },

  async 'row security'(database, open) {
    const shared = await database();
    const admin = await open(shared.options);
    for (const tenant of TENANTS) await seed(admin.manager, tenant);
    await admin.query(`
      ALTER TABLE sale ENABLE ROW LEVEL SECURITY;
      CREATE POLICY own ON sale USING (tenant = current_setting('app.tenant')::int)`);
    return {
      own: shared.options,
      runIn:
        (own) =>
        ({ user }, run) =>
          own().transaction(async (manager) => {
            // Policies bind this built-in role, as they do any but a superuser and the table's
            // owner.
            await manager.query('SET LOCAL ROLE pg_read_all_data');
            await manager.query("SELECT set_config('app.tenant', $1, true)", [user.tenant]);
            return run(manager);
          }),
    };
  },
};

function signIn(context: ExecutionContext) {
  const request = context.switchToHttp().getRequest();
  const id = Number(request.headers['x-user-id']);
  request.user = { id, tenant: id % 10 };
  return true;
}

/**
 * The same checks for each usual way to keep tenants apart. `reach` may put a pooler in between.
 */
export function describeTenants(
  serverUrl: () => string | undefined,
  reach = (database: TestDatabase): DataSourceOptions => database.options,
) {
  describe.each(Object.keys(WAYS))('with %s', (way) => {
    const cleanups: (() => unknown)[] = [];
    let tenancy: Tenancy;
    let watcher: DataSource;
    let app: TestApp;
    /** What a statement of the application's gave, when it followed ours on the same manager. */
    let afterwards: unknown[];

    beforeAll(async () => {
      const open: Open = async (options) => {
        const dataSource = new DataSource({
          ...options,
          entities,
          synchronize: true,
        } as DataSourceOptions);
        cleanups.push(() => dataSource.destroy());
        return dataSource.initialize();
      };
      tenancy = await WAYS[way](async () => {
        const database = await createDatabase(serverUrl());
        cleanups.push(database.drop);
        watcher = await open(database.options);
        return { ...database, options: reach(database) };
      }, open);
    });
    afterAll(async () => {
      for (const cleanup of cleanups.reverse()) await cleanup();
    });
    afterEach(() => app.close());

    // Other specs may sleep on the same server, but none for this long.
    const stall = sql`(SELECT ${sql.field('amount')} FROM pg_sleep(101))`.as('integer');
    const stalled = async () =>
      (
        await watcher.query(
          `SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND query LIKE '%(101)%'`,
        )
      ).length;

    async function start(options: ComplexFilterOptions) {
      const runIn = tenancy.runIn(() => app.dataSource);
      afterwards = [];
      app = await startApp({
        entities,
        database: { options: tenancy.own },
        connection: { synchronize: false },
        controllers: [SaleController],
        configure: (nest) => nest.useGlobalGuards({ canActivate: signIn }),
        options: {
          resources: [Label, defineResource(Sale, { computed: { stall } })],
          runIn: (context, run) =>
            runIn(context, (manager) =>
              run(manager).finally(async () => afterwards.push(await manager.count(Sale))),
            ),
          ...options,
        },
      });
    }

    it.each([
      ['merging and the cache', { ttl: 60_000, partition: ({ user }: any) => user.tenant }, 4, 4],
      ['merging alone', { ttl: 0, partition: ({ user }: any) => user.tenant }, 8, 40],
      ['a cache without a partition, which is not used', { ttl: 60_000 }, 48, 48],
      ['a partition that names nobody', { ttl: 60_000, partition: () => undefined }, 48, 48],
    ])('each gets its own numbers, with %s', async (_, cache, least, most) => {
      await start({ cache, limits: { concurrency: 1 } });
      const service = app.app.get(AggregationService);
      const tenants = Array.from({ length: 24 }, (_, index) => TENANTS[index % 4]);
      const ask = (tenant: number, id: number) =>
        service.aggregate('sale', TOTAL, { user: { id, tenant } });
      expect(await Promise.all(tenants.map(ask))).toEqual(tenants.map(totalOf));
      const replies = tenants.map((user) => app.post('/aggregation/sale', TOTAL, { user }));
      expect((await Promise.all(replies)).map(({ body }) => body)).toEqual(tenants.map(totalOf));
      // The first statement starts at once, so those like it that follow cannot join it.
      expect(afterwards.length).toBeGreaterThanOrEqual(least);
      expect(afterwards.length).toBeLessThanOrEqual(most + 1);
    });

    it('batches, CSV, exports and list routes run there too', async () => {
      await start({});
      for (const user of TENANTS) {
        const part = { resource: 'sale', ...TOTAL };
        const answered = { status: 200, data: totalOf(user) };
        const batch = await app.post('/aggregation', { requests: { a: part, b: part } }, { user });
        expect(batch.body.results).toEqual({ a: answered, b: answered });
        const csv = await app.post('/aggregation/sale?format=csv', TOTAL, { user });
        expect(csv.text).toBe(`total\r\n${totalOf(user).total}\r\n`);
        const rows = { select: 'tenant', filters: LABELLED };
        const streamed = await app.post('/aggregation/sale/rows?format=csv', rows, { user });
        expect(streamed.text).toBe(`tenant\r\n${`${user}\r\n`.repeat(user)}`);
        const list = await app.get('/sale', { filters: LABELLED }, { user });
        expect(list.body.map(({ tenant }: Sale) => tenant)).toEqual(Array(user).fill(user));
      }
    });

    it("a time-out, a client that leaves and a limit spare the application's transaction", async () => {
      await start({ limits: { timeout: 1500, rows: 2 } });
      const user = 3;
      expect((await app.post('/aggregation/sale', SLOW, { user })).body.code).toBe('timeout');

      const client = new AbortController();
      app.post('/aggregation/sale', SLOW, { user, signal: client.signal }).catch(() => {});
      await until(stalled);
      client.abort();
      await until(() => afterwards.length === 2);

      const byId = await app.post('/aggregation/sale', { ...TOTAL, group_by: 'id' }, { user });
      expect(byId.body.code).toBe('limit_exceeded');
      expect([await stalled(), afterwards]).toEqual([0, [4, 4, 4]]);
    });
  });
}
