import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { DataSource, type EntityManager } from 'typeorm';
import { freePort } from '../../scripts/servers/index.mjs';
import { Job, QUICK, SLOW, type SlowApp, startSlowApp, until } from './slow.js';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { throwAwayServers } from '../support/cluster.js';

const start = throwAwayServers();
let server: Awaited<ReturnType<typeof start>>;
let database: TestDatabase;
let app: SlowApp;

beforeAll(async () => {
  server = await start('postgres-15');
  database = await createDatabase(server.url);
});
afterEach(() => app.close());

const outcome = async (request: object) => {
  const { status, body } = await app.post('/aggregation/job', request);
  return [status, body.code ?? body];
};

describe('behind PgBouncer in transaction mode, with one server connection', () => {
  let connection: Record<string, unknown>;
  beforeAll(async () => {
    const bouncer = await start('pgbouncer', {
      upstream: database.url,
      settings: { default_pool_size: 1 },
    });
    connection = { url: bouncer.url };
  });

  it('a time-out cancels the statement, and spares the one that waits behind it', async () => {
    app = await startSlowApp(database, { connection, limits: { timeout: 1500 } });
    const slow = outcome(SLOW);
    await app.untilStalled(1);
    const next = app.dataSource.query('SELECT 1 AS n FROM pg_sleep(0.6)');
    expect(await slow).toEqual([504, 'timeout']);
    expect(await next).toEqual([{ n: 1 }]);
    expect(await outcome(QUICK)).toEqual([200, { n: 2 }]);
  });

  it('a client that disconnects cancels the statement', async () => {
    app = await startSlowApp(database, { connection });
    const client = new AbortController();
    const reply = app.post('/aggregation/job', SLOW, { signal: client.signal }).catch(() => {});
    await app.untilStalled(1);
    client.abort();
    await reply;
    await app.untilStalled(0);
    expect(await outcome(QUICK)).toEqual([200, { n: 2 }]);
  });

  it("a signal cancels the statement and keeps the caller's transaction", async () => {
    app = await startSlowApp(database, { connection });
    await app.dataSource.transaction(async (manager) => {
      await manager.insert(Job, { id: 3 });
      const running = app.stall({ manager });
      await app.untilStalled(1);
      expect(await running.abort()).toBe('cancelled');
    });
    expect(await outcome(QUICK)).toEqual([200, { n: 3 }]);
  });

  it("giving up in PgBouncer's queue leaves the statement ahead alone", async () => {
    app = await startSlowApp(database, { connection });
    const ahead = app.stall();
    await app.untilStalled(1);
    app.clearStatements();
    const behind = app.stall();
    await until(() => app.statements.length);
    expect(await behind.abort()).toBe('cancelled');
    expect(await app.stalled()).toHaveLength(1);
    expect(await ahead.abort()).toBe('cancelled');
    expect(await outcome(QUICK)).toEqual([200, { n: 2 }]);
  });
});

it.each(['SIGINT', 'SIGQUIT'])(
  'a shutdown by %s in mid-query is a 503 until the server is back',
  async (signal) => {
    app = await startSlowApp(database);
    const slow = outcome(SLOW);
    await app.untilStalled(1);
    await server.halt(signal);
    expect(await slow).toEqual([503, 'unavailable']);
    expect(await outcome(QUICK)).toEqual([503, 'unavailable']);
    await server.resume();
    expect(await outcome(QUICK)).toEqual([200, { n: 2 }]);
  },
);

describe('under runIn', () => {
  const inTransaction = (db: () => DataSource, before?: (manager: EntityManager) => unknown) => ({
    options: {
      runIn: (_: unknown, run: (manager: EntityManager) => Promise<unknown>) =>
        db().transaction(async (manager) => (await before?.(manager), run(manager))),
    },
  });

  it("a database that is down is a 503, also a tenant's that was never used", async () => {
    const tenant = await new DataSource({ ...database.options, entities: [Job] }).initialize();
    let source = (): DataSource => app.dataSource;
    app = await startSlowApp(
      database,
      inTransaction(() => source()),
    );
    await server.halt();
    try {
      expect(await outcome(QUICK)).toEqual([503, 'unavailable']);
      source = () => tenant;
      expect(await outcome(QUICK)).toEqual([503, 'unavailable']);
    } finally {
      await server.resume();
    }
    expect(await outcome(QUICK)).toEqual([200, { n: 2 }]);
    await tenant.destroy();
  });

  it("another service that is down is the application's own failure", async () => {
    const port = await freePort();
    const callService = () => once(connect(port, '127.0.0.1'), 'connect');
    app = await startSlowApp(
      database,
      inTransaction(() => app.dataSource, callService),
    );
    expect((await outcome(QUICK))[0]).toBe(500);
  });
});

it("the pool's own time-out is a 503", async () => {
  app = await startSlowApp(database, { connection: { poolSize: 1, connectTimeoutMS: 1000 } });
  expect(await app.dataSource.transaction(() => outcome(QUICK))).toEqual([503, 'unavailable']);
  expect(await outcome(QUICK)).toEqual([200, { n: 2 }]);
});

it("the server's own statement_timeout is a 504", async () => {
  app = await startSlowApp(database, { connection: { extra: { statement_timeout: 1000 } } });
  expect(await outcome(SLOW)).toEqual([504, 'timeout']);
});

it('a statement is cancelled over TLS', async () => {
  const [key, certificate] = ['server.key', 'server.crt'].map((name) =>
    join(server.folder, 'data', name),
  );
  const options = 'req -x509 -nodes -newkey rsa:2048 -subj /CN=localhost'.split(' ');
  execFileSync('openssl', [...options, '-keyout', key, '-out', certificate], { stdio: 'ignore' });
  const owner = statSync(server.folder);
  chownSync(key, owner.uid, owner.gid);
  app = await startSlowApp(database);
  await app.watcher.query('ALTER SYSTEM SET ssl = on');
  await app.close();
  await server.restart();

  app = await startSlowApp(database, { connection: { ssl: { rejectUnauthorized: false } } });
  await app.dataSource.transaction(async (manager) => {
    const running = app.stall({ manager });
    await app.untilStalled(1);
    expect(await running.abort()).toBe('cancelled');
    expect(await manager.query('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()')).toEqual(
      [{ ssl: true }],
    );
  });
});
