import { DataSource } from 'typeorm';
import { Job, QUICK, type SlowApp, startSlowApp, until } from './slow.js';
import { createDatabase } from '../support/index.js';
import { throwAwayServers } from '../support/cluster.js';

const start = throwAwayServers();
let app: SlowApp;
let replica: DataSource;

// The replica stops at two jobs, and the primary has three.
beforeAll(async () => {
  const primary = await start('postgres-15');
  const database = await createDatabase(primary.url);
  const { port } = await start('postgres-15', { upstream: primary.url });
  const url = Object.assign(new URL(database.url), { port }).href;
  const replication = { master: { url: database.url }, slaves: [{ url }] };
  app = await startSlowApp(database, { connection: { url: undefined, replication } });
  replica = await new DataSource({ type: 'postgres', url }).initialize();
  await until(async () => (await replica.query('SELECT FROM job').catch(() => [])).length === 2);
  await replica.query('SELECT pg_wal_replay_pause()');
  await until(
    async () =>
      (await replica.query('SELECT pg_get_wal_replay_pause_state() AS s'))[0].s === 'paused',
  );
  await app.dataSource.manager.insert(Job, { id: 3 });
});

describe('with a streaming replica', () => {
  afterAll(() => Promise.all([app.close(), replica.destroy()]));

  it('aggregations read from it', async () => {
    expect((await app.post('/aggregation/job', QUICK)).body).toEqual({ n: 2 });
    expect(await app.service.aggregate(app.dataSource.getRepository(Job), QUICK)).toEqual({ n: 2 });
  });

  it('they read from the primary on request, and in a transaction', async () => {
    expect(await app.service.aggregate(Job, QUICK, { primary: true })).toEqual({ n: 3 });
    expect(
      await app.dataSource.transaction((manager) => app.service.aggregate(Job, QUICK, { manager })),
    ).toEqual({
      n: 3,
    });
  });

  it('a cancel request goes to it', async () => {
    const stalled = async () =>
      (await replica.query(`SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'`)).length;
    const running = app.stall();
    await until(stalled);
    expect(await running.abort()).toBe('cancelled');
    expect(await stalled()).toBe(0);
  });
});
