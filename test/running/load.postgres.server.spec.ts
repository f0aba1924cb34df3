import { setTimeout as pause } from 'node:timers/promises';
import { defineResource, sql } from 'nestjs-complex-filter';
import { Entity, PrimaryColumn } from 'typeorm';
import { startApp, type TestApp } from '../support/index.js';
import { COUNT, PLATFORMS } from '../support/kit.js';

@Entity()
class Job {
  @PrimaryColumn('integer') id!: number;
}

const SLOW = { ...COUNT, group_by: 'slow' };

describe.each(PLATFORMS)('on %s', (_, adapter) => {
  let app: TestApp;
  beforeAll(async () => {
    app = await startApp({
      adapter: adapter(),
      entities: [Job],
      seed: (db) => db.manager.insert(Job, { id: 1 }),
      options: {
        resources: [
          defineResource(Job, {
            computed: { slow: sql`(SELECT 1 FROM pg_sleep(600))`.as('integer') },
          }),
        ],
        limits: { concurrency: 1, queue: 0, timeout: 600_000 },
      },
    });
  });
  afterAll(() => app.close());

  /** Never ends if that does not come about, and the test then fails by its time limit. */
  async function untilSleeping(statements: number) {
    const sleeping = `SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'`;
    while ((await app.dataSource.query(sleeping)).length !== statements) await pause(10);
  }

  it.each([
    ['/aggregation/job', SLOW],
    ['/aggregation', { requests: { a: { resource: 'job', ...SLOW } } }],
  ])(
    '%s holds its turn until the client leaves, which cancels the statement',
    async (path, body) => {
      const client = new AbortController();
      const slow = app.post(path, body, { signal: client.signal }).catch(({ name }) => name);
      await untilSleeping(1);

      const refused = await app.post('/aggregation/job', COUNT);
      expect(refused.body).toMatchObject({ statusCode: 503, code: 'overloaded' });
      expect(refused.headers.get('retry-after')).toBe('1');

      client.abort();
      expect(await slow).toBe('AbortError');
      await untilSleeping(0);
      while ((await app.post('/aggregation/job', COUNT)).status === 503) await pause(10);
      expect((await app.post('/aggregation/job', COUNT)).body).toEqual({ n: 1 });
    },
  );
});
