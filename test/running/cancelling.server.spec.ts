import { firstValueFrom } from 'rxjs';
import { createDatabase, type TestDatabase } from '../support/index.js';
import { Job, QUICK, SLOW, type SlowApp, startSlowApp } from './slow.js';

let database: TestDatabase;
beforeAll(async () => (database = await createDatabase()));
afterAll(() => database.drop());

function withApp(setup: Parameters<typeof startSlowApp>[1]) {
  const app = {} as SlowApp;
  beforeAll(async () => Object.assign(app, await startSlowApp(database, setup)));
  afterAll(() => app.close());
  afterEach(async () => {
    expect(await app.stalled()).toEqual([]);
    expect(await app.service.aggregate(Job, QUICK)).toEqual({ n: 2 });
  });
  return app;
}

describe('with a pool of one connection', () => {
  const app = withApp({ connection: { poolSize: 1 } });

  it('sends one statement and nothing else', async () => {
    app.clearStatements();
    await app.post('/aggregation/job', QUICK);
    expect(app.statements).toHaveLength(1);
  });

  it('cancels the statement on an AbortSignal', async () => {
    const running = app.stall();
    await app.untilStalled(1);
    expect(await running.abort()).toBe('cancelled');
  });

  it('sends nothing for a signal that is already aborted', async () => {
    app.clearStatements();
    const answer = app.service.aggregate(Job, SLOW, { signal: AbortSignal.abort() });
    await expect(answer).rejects.toMatchObject({ code: 'cancelled' });
    expect(app.statements).toEqual([]);
  });

  it('cancels the statement when the client disconnects', async () => {
    const client = new AbortController();
    const reply = app.post('/aggregation/job', SLOW, { signal: client.signal }).catch(() => 'gone');
    await app.untilStalled(1);
    client.abort();
    expect(await reply).toBe('gone');
    await app.untilStalled(0);
  });

  it('never cancels the next user of the connection, whenever the signal comes', async () => {
    for (let turns = 0; turns < 12; turns++) {
      const controller = new AbortController();
      const request = turns % 2 ? QUICK : SLOW;
      const first = app.service
        .aggregate(Job, request, { signal: controller.signal })
        .catch((error) => error.code);
      for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
      const next = app.dataSource.manager.count(Job);
      controller.abort();
      expect(await next).toBe(2);
      expect(['cancelled', { n: 2 }]).toContainEqual(await first);
    }
  });

  it("cancels the statement and keeps the caller's transaction", async () => {
    await app.dataSource.transaction(async (manager) => {
      await manager.update(Job, 1, { size: 5 });
      const [running, waiting] = [app.stall({ manager }), app.stall({ manager })];
      await app.untilStalled(1);
      expect(await waiting.abort()).toBe('cancelled');
      expect(await app.stalled()).toHaveLength(1);
      expect(await running.abort()).toBe('cancelled');
      await manager.update(Job, 2, { size: 6 });
    });
    expect(await app.dataSource.manager.sum(Job, 'size')).toBe(11);
  });

  it('answers 503 when its connection is killed', async () => {
    const reply = app.post('/aggregation/job', SLOW);
    await app.untilStalled(1);
    await app.kill((await app.stalled())[0]);
    const { status, body } = await reply;
    expect([status, body.code]).toEqual([503, 'unavailable']);
  });
});

describe('with a short time-out', () => {
  const app = withApp({ limits: { timeout: 1500 }, connection: { poolSize: 1 } });

  it('cancels the statement, answers 504 and tells of its SQL', async () => {
    app.clearStatements();
    const event = firstValueFrom(app.service.events);
    const { status, body } = await app.post('/aggregation/job', SLOW);
    expect([status, body.code]).toEqual([504, 'timeout']);
    expect(body.message).toContain('limits.timeout');
    expect(await event).toMatchObject({ sql: app.statements[0], error: { code: 'timeout' } });
  });

  it('answers 503 while the application holds the whole pool', async () => {
    const { status, body } = await app.dataSource.transaction(() =>
      app.post('/aggregation/job', QUICK),
    );
    expect([status, body.code]).toEqual([503, 'unavailable']);
  });

  it('counts the wait for a turn', async () => {
    const waits = [app.stall(), app.stall(), app.stall()];
    expect((await Promise.all(waits.map(({ code }) => code))).at(-1)).toBe('timeout');
  });
});

describe('with more aggregations than connections', () => {
  const app = withApp({ limits: { concurrency: 10, queue: 1 }, connection: { poolSize: 3 } });

  it('leaves a connection for the application, queues a few and refuses the rest', async () => {
    const running = [app.stall(), app.stall()];
    await app.untilStalled(2);
    const queued = app.service.aggregate(Job, QUICK);
    expect(await app.dataSource.manager.count(Job)).toBe(2);

    const { status, body, headers } = await app.post('/aggregation/job', SLOW);
    expect([status, body.code]).toEqual([503, 'overloaded']);
    expect(Number(headers.get('retry-after'))).toBeGreaterThan(0);

    await running[0].abort();
    expect(await queued).toEqual({ n: 2 });
    await running[1].abort();
  });

  it('frees the place of one that gives up waiting', async () => {
    const running = [app.stall(), app.stall()];
    await app.untilStalled(2);
    const waiting = app.stall();
    expect(await app.stall().code).toBe('overloaded');
    expect(await waiting.abort()).toBe('cancelled');
    const queued = app.service.aggregate(Job, QUICK);
    await Promise.all(running.map(({ abort }) => abort()));
    expect(await queued).toEqual({ n: 2 });
  });
});
