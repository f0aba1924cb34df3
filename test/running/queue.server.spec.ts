import { setTimeout as sleep } from 'node:timers/promises';
import { where } from '../schemas/queries.js';
import { createDatabase, databaseKind, type TestDatabase } from '../support/index.js';
import { Job, QUICK, SLOW, type SlowApp, startSlowApp, until } from './slow.js';

let database: TestDatabase;
let app: SlowApp;
beforeAll(async () => (database = await createDatabase()));
afterAll(() => database.drop());
afterEach(() => app.close());

const start = async (setup?: Parameters<typeof startSlowApp>[1]) =>
  (app = await startSlowApp(database, setup));
const outcome = ({ status, body }: { status: number; body: any }) => [status, body.code ?? body];
const as = (id: string) => ({ user: { id } });
const codeOf = (answer: Promise<unknown>) => answer.catch(({ code }) => code);
/** Calls from code reach the queue without waiting for anything outside the process. */
const settle = () => sleep(30);
const STALLS = { filters: where('stall', '>', 0) };

describe('between callers', () => {
  it("one user's two slow batches leave a turn for another", async () => {
    await start();
    const parts = [1, 2, 3, 4].map((id) => [id, { resource: 'job', ...SLOW }]);
    const client = new AbortController();
    const sending = { user: 'ann', signal: client.signal };
    for (let batch = 0; batch < 2; batch++) {
      app.post('/aggregation', { requests: Object.fromEntries(parts) }, sending).catch(() => {});
    }
    await until(async () => (await app.stalled()).length >= 4);
    expect(outcome(await app.post('/aggregation/job', QUICK, { user: 'bob' }))).toEqual([
      200,
      { n: 2 },
    ]);
    client.abort();
    await app.untilStalled(0);
  });

  it('turns go round, whoever came first', async () => {
    await start({ limits: { concurrency: 1 } });
    const running = app.stall(as('ann'));
    await app.untilStalled(1);
    const served: string[] = [];
    const asked = ['ann', 'ann', 'ann', 'bob', 'cy', 'bob'].map(async (user, index) => {
      await app.service.aggregate(Job, { ...QUICK, filters: where('id', '>', -index) }, as(user));
      served.push(user);
    });
    await settle();
    await Promise.all([running.abort(), ...asked]);
    expect(served).toEqual(['ann', 'bob', 'cy', 'ann', 'bob', 'ann']);
  });

  it('the user who has filled the queue loses a place to a newcomer', async () => {
    await start({ limits: { concurrency: 1, queue: 3 } });
    const [running, ...waiting] = [1, 2, 3, 4].map(() => app.stall(as('ann')));
    await app.untilStalled(1);
    expect(await app.stall(as('ann')).code).toBe('overloaded');
    const newcomer = app.service.aggregate(Job, QUICK, as('bob'));
    expect(await waiting[2].code).toBe('overloaded');
    await Promise.all([waiting[0].abort(), waiting[1].abort(), running.abort()]);
    expect(await newcomer).toEqual({ n: 2 });
  });
});

describe('identical statements', () => {
  async function behindOneThatRuns(setup?: Parameters<typeof start>[0]) {
    const options = { cache: { ttl: 0 }, ...setup?.options };
    await start({ limits: { concurrency: 1, queue: 2 }, ...setup, options });
    const running = app.stall();
    await app.untilStalled(1);
    app.clearStatements();
    return running;
  }

  it('run once if they wait together, and take one place in the queue', async () => {
    const running = await behindOneThatRuns();
    const answers = Array.from({ length: 60 }, (_, index) =>
      app.service.aggregate(
        Job,
        { aggregations: { [`n${index}`]: { type: 'count' } } },
        as(`${index}`),
      ),
    );
    await settle();
    await running.abort();
    expect(await Promise.all(answers)).toEqual(answers.map((_, index) => ({ [`n${index}`]: 2 })));
    expect(app.statements).toHaveLength(1);
  });

  it('are not those whose scopes differ', async () => {
    const scope = ({ user }: any) => where('id', '<=', Number(user?.id ?? 2));
    const running = await behindOneThatRuns({ rules: { scope } });
    const answers = ['1', '2', '1', '2'].map((id) => app.service.aggregate(Job, QUICK, as(id)));
    await settle();
    await running.abort();
    expect(await Promise.all(answers)).toEqual([{ n: 1 }, { n: 2 }, { n: 1 }, { n: 2 }]);
    expect(app.statements).toHaveLength(2);
  });

  it('never join one that has started, whose answer would be older than the request', async () => {
    await start({ limits: { concurrency: 1 } });
    const clients = [new AbortController(), new AbortController()];
    const ask = ({ signal }: AbortController) =>
      codeOf(app.service.aggregate(Job, SLOW, { signal }));
    const first = ask(clients[0]);
    await app.untilStalled(1);
    const second = ask(clients[1]);
    await settle();
    clients[0].abort();
    await first;
    await until(() => app.statements.length === 2);
    clients[1].abort();
    expect(await second).toBe('cancelled');
  });

  it('go on until the last of their callers has left', async () => {
    const running = await behindOneThatRuns();
    const clients = [1, 2, 3].map(() => new AbortController());
    const codes = clients.map(({ signal }) => codeOf(app.service.aggregate(Job, SLOW, { signal })));
    await settle();
    clients[0].abort();
    await running.abort();
    await until(() => app.statements.length === 1);
    await app.untilStalled(1);
    clients[1].abort();
    expect(await Promise.all(codes.slice(0, 2))).toEqual(['cancelled', 'cancelled']);
    await settle();
    expect(await app.stalled()).toHaveLength(1);
    clients[2].abort();
    expect(await codes[2]).toBe('cancelled');
    expect(await app.stalled()).toEqual([]);
  });
});

describe('the deadline', () => {
  const never = () => new Promise<never>(() => {});

  it.each([
    ['a scope', { rules: { scope: never } }],
    ['a guard', { rules: { guards: [{ canActivate: never }] } }],
    ['runIn', { options: { runIn: never } }],
  ])('covers %s that does not answer', async (_, setup) => {
    await start({ ...setup, limits: { timeout: 200 } });
    expect(outcome(await app.post('/aggregation/job', QUICK))).toEqual([504, 'timeout']);
    expect(outcome(await app.get('/job'))).toEqual([504, 'timeout']);
    const batch = await app.post('/aggregation', {
      requests: { a: { resource: 'job', ...QUICK } },
    });
    expect(batch.body.results.a.error.code).toBe('timeout');
  });

  it('notices an abort while a scope is being worked out', async () => {
    await start({ rules: { scope: never } });
    const waiting = app.stall();
    await settle();
    expect(await waiting.abort()).toBe('cancelled');
  });

  it('passes on a shutdown, which stops the statements', async () => {
    await start({
      limits: { concurrency: 2, timeout: 600_000 },
      nest: { forceCloseConnections: false },
    });
    const headers = { connection: 'close' };
    const [route, list] = [
      app.post('/aggregation/job', SLOW, { headers }),
      app.get('/job', STALLS, { headers }),
    ];
    await app.untilStalled(2);
    const waiting = app.stall();
    await app.app.close();
    expect([outcome(await route), outcome(await list), await waiting.code]).toEqual([
      [503, 'unavailable'],
      [503, 'unavailable'],
      'unavailable',
    ]);
    expect(await app.stalled()).toEqual([]);
  });

  it("has the same effect when it is the driver's own", async () => {
    const connection =
      databaseKind === 'postgres'
        ? { extra: { query_timeout: 2000 } }
        : { enableQueryTimeout: true, maxQueryExecutionTime: 2000 };
    await start({ connection: { ...connection, poolSize: 1 } });
    expect(outcome(await app.post('/aggregation/job', SLOW))).toEqual([504, 'timeout']);
    expect(await app.stalled()).toEqual([]);
    await app.dataSource.transaction(async (manager) => {
      await manager.insert(Job, { id: 3 });
      expect(await app.stall({ manager }).code).toBe('timeout');
      expect(await app.stalled()).toEqual([]);
    });
    expect(outcome(await app.post('/aggregation/job', QUICK))).toEqual([200, { n: 3 }]);
  });
});

describe('a list route under filter.run', () => {
  it('gives the rows that pass, in one statement', async () => {
    await start();
    const filters = where('id', '>', 1);
    expect((await app.get('/job', { filters })).body).toEqual([{ id: 2, size: 1 }]);
    expect((await app.get('/job/count', { filters })).body).toEqual({ n: 1 });
    expect(app.statements).toHaveLength(2);
  });

  it('leaves the pool to others, and stops what its clients have abandoned', async () => {
    await start();
    const client = new AbortController();
    for (let user = 0; user < 12; user++) {
      app
        .get(user % 2 ? '/job' : '/job/count', STALLS, { user, signal: client.signal })
        .catch(() => {});
    }
    await app.untilStalled(5);
    expect(await app.dataSource.manager.count(Job)).toBe(2);
    client.abort();
    await app.untilStalled(0);
    expect((await app.get('/job')).body).toHaveLength(2);
  });

  it('has the codes of a time-out and of a lost connection', async () => {
    await start({ limits: { timeout: 2500 } });
    const killed = app.get('/job', STALLS);
    await app.untilStalled(1);
    await app.kill((await app.stalled())[0]);
    expect(outcome(await killed)).toEqual([503, 'unavailable']);
    expect((await killed).headers.get('retry-after')).toBe('1');
    expect(outcome(await app.get('/job/count', STALLS))).toEqual([504, 'timeout']);
    expect(await app.stalled()).toEqual([]);
  });
});
