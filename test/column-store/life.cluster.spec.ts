// All that the rollups must survive. Whatever has happened, the application's write works, an answer
// is the database's, and `install` brings the copy back.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DAMAGE, HARMLESS, HARMLESS_TO_ITS_TABLES, onEveryTable } from '../rollups/life.js';
import { sales } from '../rollups/shop.js';
import { clone, dump, psql } from '../rollups/tenants.js';
import { until } from '../running/slow.js';
import { throwAwayServers } from '../support/cluster.js';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { BY_REGION, startStore, type StoreApp, type StoreSetup } from './shop.js';

const WRITES = `${sales(1, 20)}; UPDATE sale SET amount = amount + 1 WHERE id % 6 = 0`;

const start = throwAwayServers();
let server: Awaited<ReturnType<typeof start>>;
let database: TestDatabase;
let apps: StoreApp[];
let shop: StoreApp;

beforeAll(async () => {
  server = await start('postgres-15', { settings: { wal_level: 'logical' } });
  psql(server, 'CREATE ROLE first LOGIN; CREATE ROLE second LOGIN');
});
beforeEach(async () => {
  [database, apps] = [await createDatabase(server.url), []];
  shop = await installed();
});
afterEach(async () => {
  for (const app of apps) await app.close();
});

interface Access {
  schema?: string;
  username?: string;
  port?: number;
}

async function connect({ schema = 'public', ...parts }: Access = {}, setup: StoreSetup = {}) {
  const url = Object.assign(
    new URL(((setup.database as TestDatabase) ?? database).url),
    parts,
  ).href;
  const connection = { url, extra: { options: `-c search_path=${schema}` }, synchronize: false };
  apps.push(await startStore({ database, connection, ...setup }));
  return apps.at(-1)!;
}

async function installed(access?: Access, setup?: StoreSetup): Promise<StoreApp> {
  const app = await connect(access, setup);
  await app.reset();
  await app.install();
  return app;
}

/** Compares while the copy knows nothing of what happened, and once it has done what it can. */
async function settled(app: StoreApp): Promise<string> {
  await app.compare();
  await app.store.ready();
  return app.compare();
}

async function expectMended(app: StoreApp, reason: RegExp): Promise<void> {
  await app.sql(WRITES);
  expect(await settled(app)).toMatch(reason);
  await app.install();
  await app.sql(WRITES);
  expect(await app.compare()).toBe('used');
}

/** The rollups' statements, for our objects and their columns. */
const respelled = (statements: string): string =>
  statements
    .replaceAll('rollup_sale_daily', 'columnstore_sale_keys')
    .replaceAll('_cells', '_horizon')
    .replace('CHECK (n = 0)', 'CHECK (key_1 = 0)')
    .replace('_log ADD tenant int NOT NULL', '_log ADD tenant int NOT NULL DEFAULT 1')
    .replace('DROP sum_1', 'DROP key_1')
    .replace('n TYPE int8 USING n * 2', `announced TYPE xid8 USING '0'`);

it.each(Object.entries({ ...HARMLESS, ...HARMLESS_TO_ITS_TABLES }))(
  'the copy is used after %s',
  async (_, statements) => {
    await shop.sql(respelled(statements));
    await shop.sql(WRITES);
    expect(await settled(shop)).toBe('used');
  },
);

// Its log depends on the key alone, so it needs no new install after some of these.
it.each(Object.entries(DAMAGE))('nothing goes wrong if it %s', async (_, [, statements]) => {
  await shop.sql(respelled(statements));
  await expectMended(shop, /^used$|ColumnStoreService.install|inheritance/);
  expect(await shop.store.verify()).toMatchObject([{ ok: true }, { ok: true }]);
});

describe('roles', () => {
  const handTo = (owner: string) =>
    shop.sql(
      `GRANT ALL ON SCHEMA public TO ${owner}; ${onEveryTable(`ALTER TABLE %s OWNER TO ${owner}`)}`,
    );

  it('a new owner installs it again', async () => {
    await shop.store.drop();
    await handTo('first');
    await (await connect({ username: 'first' })).install();
    await handTo('second');
    await expectMended(await connect({ username: 'second' }), /install|privilege|Grant/);
  });

  it('row security that is switched on later is obeyed at once', async () => {
    await shop.sql('GRANT SELECT ON ALL TABLES IN SCHEMA public TO first');
    const reader = await connect({ username: 'first' });
    expect(await settled(reader)).toBe('used');
    await shop.sql(`ALTER TABLE sale ENABLE ROW LEVEL SECURITY;
      CREATE POLICY paid ON sale USING (state = 'paid')`);
    expect(await settled(reader)).toMatch(/row security/);
    const rows = await reader.service.aggregate('sale', BY_REGION as any);
    expect(new Set((rows as any).map(({ state }: any) => state))).toEqual(new Set(['paid']));
  });

  it('a role that may no longer read the table gets nothing from the copy', async () => {
    await shop.sql('GRANT SELECT ON ALL TABLES IN SCHEMA public TO first');
    const reader = await connect({ username: 'first' });
    expect(await settled(reader)).toBe('used');
    await shop.sql('REVOKE SELECT ON sale FROM first');
    expect(await reader.compare()).toMatch(/^error/);
  });
});

describe('another table behind the same name', () => {
  it('a clone of a tenant keeps out of its log', async () => {
    psql(database, 'CREATE SCHEMA a');
    const a = await installed({ schema: 'a' });
    clone(database, 'a', 'b');
    const b = await connect({ schema: 'b' });
    await b.sql('DELETE FROM sale WHERE id % 2 = 0');
    await expectMended(b, /restored/);
    expect(await settled(a)).toBe('used');
  });

  it('a schema that takes the name of an archived one is loaded anew', async () => {
    psql(database, 'CREATE SCHEMA a');
    const a = await installed({ schema: 'a' });
    psql(database, 'ALTER SCHEMA a RENAME TO archive; CREATE SCHEMA a');
    await (await installed({ schema: 'a' })).sql('DELETE FROM sale WHERE id % 2 = 0');
    expect(await settled(a)).toBe('used');
  });

  it("a connection whose search path leads elsewhere gets that schema's rows", async () => {
    psql(database, 'CREATE SCHEMA other');
    await (await installed({ schema: 'other' })).sql('DELETE FROM sale WHERE id % 2 = 0');
    const connection = { poolSize: 1, synchronize: false };
    const app = await connect({}, { connection });
    expect(await settled(app)).toBe('used');
    await app.sql('SET search_path = other');
    await settled(app);
    const count = { aggregations: { n: { type: 'count' } } } as const;
    const [{ n }] = await shop.sql(
      'SELECT count(*)::int AS n FROM other.sale WHERE "deletedAt" IS NULL',
    );
    expect(await app.service.aggregate('sale', count)).toEqual({ n });
  });
});

describe('a dump', () => {
  it('that is restored over the database has to be installed again', async () => {
    const script = dump(database, '--clean');
    await shop.sql('DELETE FROM sale WHERE id % 2 = 0');
    expect(await shop.compare()).toBe('used');
    psql(database, script);
    await expectMended(shop, /restored/);
  });

  it('of the data is followed', async () => {
    const script = dump(database, '--data-only');
    await shop.sql('DELETE FROM shop; DELETE FROM sale');
    expect(await shop.compare()).toBe('used');
    psql(database, script);
    expect(await settled(shop)).toBe('used');
  });

  it('of the data that switches the triggers off is noticed', async () => {
    const script = dump(database, '--data-only', '--disable-triggers');
    await shop.sql('DELETE FROM shop; DELETE FROM sale');
    psql(database, script);
    await expectMended(shop, /trigger/);
  });
});

it('a subscriber goes on when the publisher installs, and can have a copy of its own', async () => {
  await shop.store.drop();
  const subscriber = await connect({}, { database: await createDatabase(server.url) });
  await subscriber.dataSource.synchronize();
  // On the same server, a subscription cannot make its own slot.
  await shop.sql('CREATE PUBLICATION everything FOR ALL TABLES');
  await shop.sql(`SELECT pg_create_logical_replication_slot('copy', 'pgoutput')`);
  await subscriber.sql(`CREATE SUBSCRIPTION copy CONNECTION '${database.url}'
    PUBLICATION everything WITH (create_slot = false)`);
  const total = async ({ sql }: StoreApp) =>
    JSON.stringify(await sql('SELECT sum(amount) FROM sale'));
  for (const app of [shop, subscriber]) {
    await app.install();
    await shop.sql(WRITES);
    await until(async () => (await total(subscriber)) === (await total(shop)));
    expect(await app.compare()).toBe('used');
  }
  await subscriber.sql('DROP SUBSCRIPTION copy');
});

it('a crash of the server costs no load', async () => {
  await shop.sql(WRITES);
  shop.loads();
  await server.halt('SIGQUIT');
  await server.resume();
  await shop.sql(WRITES);
  expect([await settled(shop), shop.loads()]).toEqual(['used', []]);
});

describe('a replica', () => {
  let replica: typeof server;
  let reader: StoreApp;

  const replayed = async () => {
    const [{ lsn }] = await shop.sql('SELECT pg_current_wal_lsn() AS lsn');
    await until(
      async () => (await reader.sql(`SELECT WHERE pg_last_wal_replay_lsn() >= '${lsn}'`)).length,
    );
  };
  async function pause(): Promise<void> {
    await reader.sql('SELECT pg_wal_replay_pause()');
    const paused = `SELECT WHERE pg_get_wal_replay_pause_state() = 'paused'`;
    await until(async () => (await reader.sql(paused)).length);
  }

  beforeEach(async () => {
    replica = await start('postgres-15', { upstream: server.url });
    reader = await connect({ port: replica.port });
  });

  it('feeds a copy, also past a long transaction', async () => {
    expect(await settled(reader)).toBe('used');
    const slow = shop.dataSource.createQueryRunner();
    await slow.startTransaction();
    await slow.query('SAVEPOINT s; UPDATE sale SET amount = 1000 WHERE id = 1');
    await shop.sql(WRITES);
    await replayed();
    expect(await reader.compare()).toBe('used');
    await slow.commitTransaction().then(() => slow.release());
    await replayed();
    expect(await reader.compare()).toBe('used');
  });

  it('that lags is not answered for by a copy that is ahead of it', async () => {
    const { port } = replica;
    const slaves = [{ url: Object.assign(new URL(database.url), { port }).href }];
    const replication = { master: { url: database.url }, slaves };
    const both = await connect(
      {},
      { connection: { url: undefined, replication, synchronize: false } },
    );
    expect(await settled(both)).toBe('used');
    await pause();
    await shop.sql(WRITES);
    expect(await both.compare(BY_REGION, { primary: true })).toBe('used');
    expect(await both.compare()).toMatch(/replica is behind/);
    await reader.sql('SELECT pg_wal_replay_resume()');
    await replayed();
    expect(await both.compare()).toBe('used');
  });

  /** Each transaction takes an id, and writes to no table. */
  const useIds = async (app: StoreApp, count: number) => {
    for (let i = 0; i < count; i++) await app.sql('SELECT pg_current_xact_id()');
  };

  /** The replica is promoted, and the old primary goes on alone. A copy then moves over. */
  async function failOver(alone: (old: StoreApp) => Promise<unknown>): Promise<void> {
    const directory = await mkdtemp(join(tmpdir(), 'column-store-'));
    await replayed();
    await reader.sql('SELECT pg_promote()');
    await useIds(shop, 30);
    await alone(await connect({}, { store: { directory } }));
    await apps.pop()!.close();

    // The same transaction ids now stand for other writes.
    for (let count = 0; count < 5; count++) await reader.sql(sales(1, 5));
    await useIds(reader, 100);
    const after = await connect({ port: replica.port }, { store: { directory } });
    expect(await settled(after)).toBe('used');
    await apps.pop()!.close();
    await rm(directory, { recursive: true });
  }

  it('that is promoted without the last writes does not get them from the copy', () =>
    failOver(async (old) => {
      await shop.sql('UPDATE sale SET amount = 1000 WHERE id < 50');
      expect(await settled(old)).toBe('used');
    }));

  it('that is promoted with fewer transactions has its own next ones noticed', () =>
    failOver(async (old) => expect(await settled(old)).toBe('used')));

  it('that is promoted without a late commit does not get it from the copy', async () => {
    const [late, idle] = [1, 2].map(() => shop.dataSource.createQueryRunner());
    for (const runner of [late, idle]) await runner.startTransaction();
    await idle.query('SELECT pg_current_xact_id()');
    await late.query('UPDATE sale SET amount = 1000 WHERE id = 1');
    await shop.sql(sales(1, 100));
    await failOver(async (old) => {
      expect(await settled(old)).toBe('used');
      await late.commitTransaction();
      for (let round = 0; round < 3; round++) expect(await settled(old)).toBe('used');
    });
    await idle.rollbackTransaction();
    for (const runner of [late, idle]) await runner.release();
  });
});
