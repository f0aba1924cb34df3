import { AsyncLocalStorage } from 'node:async_hooks';
import { AggregationService, RowService } from 'nestjs-complex-filter';
import type { EntityManager } from 'typeorm';
import { where } from '../schemas/queries.js';
import { copies, EXPORT, Line, type LinesApp, startLines } from './lines.js';

const ROWS = 2_500;
const IDS = Array.from({ length: ROWS }, (_, i) => i + 1);
const storage = new AsyncLocalStorage<string>();

let app: LinesApp;
let rows: RowService;
/** What a subscriber sees: each statement, and the context that it is sent in. */
let seen: { query: string; parameters?: any; context?: string }[] = [];

beforeAll(async () => {
  app = await startLines(copies(ROWS, 'x'), {
    options: { limits: { concurrency: 1, timeout: 5_000, exportTimeout: 20_000 } },
    configure: (nest) =>
      nest.use((request: any, _: any, next: any) => storage.run(request.headers['x-tenant'], next)),
  });
  rows = app.app.get(RowService);
  app.dataSource.subscribers.push({
    beforeQuery: ({ query, parameters }) =>
      void seen.push({ query, parameters, context: storage.getStore() }),
  });
});
beforeEach(() => (seen = []));
afterAll(() => app.close());

const contexts = () => [...new Set(seen.map(({ context }) => context))];

describe("the caller's asynchronous context", () => {
  it('is that of every statement of an export by route', async () => {
    const { text } = await app.post(EXPORT, { select: 'id' }, { headers: { 'x-tenant': 'a' } });
    expect(text).toBe(['id', ...IDS, ''].join('\r\n'));
    expect(contexts()).toEqual(['a']);
  });

  it.each([ROWS, 2])('is where a stream was asked for, and not where %d are taken', async (n) => {
    const stream = storage.run('asker', () => rows.stream(Line, { select: 'id' }));
    await storage.run('reader', async () => {
      for await (const { id } of stream) if (id === n) break;
    });
    expect(contexts()).toEqual(['asker']);
  });

  it('is that of a statement that waited in the queue', async () => {
    const service = app.app.get(AggregationService);
    const names = ['first', 'second', 'third'];
    const count = (name: string) =>
      service.aggregate(Line, {
        aggregations: { n: { type: 'count' } },
        filters: where('body', '=', name),
      });
    await Promise.all(names.map((name) => storage.run(name, count, name)));
    expect(seen.map(({ parameters, context }) => [parameters[0], context])).toEqual(
      names.map((name) => [name, name]),
    );
  });
});

describe('inside the loop of a stream', () => {
  /** Changes the last line when it has the first, and asks the module about that. */
  async function changeMeanwhile(body: string, manager: EntityManager, context: object) {
    const given: unknown[] = [];
    for await (const row of rows.stream(Line, { select: 'id' }, context)) {
      if (given.push(row.id) > 1) continue;
      await manager.update(Line, ROWS, { body });
      const filters = where('body', '=', body);
      const { results } = await rows.list(Line, { select: 'id', filters }, context);
      expect(results).toEqual([{ id: ROWS }]);
    }
    expect(given).toEqual(IDS);
  }
  const lastBody = async () => (await app.dataSource.manager.findOneBy(Line, { id: ROWS }))?.body;

  it('the transaction that it reads in can be used', async () => {
    await app.dataSource.transaction((manager) => changeMeanwhile('a', manager, { manager }));
    expect(await lastBody()).toBe('a');
  });

  it('a connection without a transaction can be used, and keeps what it wrote', async () => {
    const runner = app.dataSource.createQueryRunner();
    const { manager } = runner;
    await changeMeanwhile('b', manager, { manager }).finally(() => runner.release());
    expect(await lastBody()).toBe('b');
  });

  it('the pool can be used, even if it has one connection', async () => {
    await changeMeanwhile('c', app.dataSource.manager, {});
    expect(await lastBody()).toBe('c');
  });
});
