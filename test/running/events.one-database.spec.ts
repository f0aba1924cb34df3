import { AggregationService, type QueryEvent } from 'nestjs-complex-filter';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { COUNT, countOf, tickets, where } from '../support/kit.js';

let helpdesk: TestApp;
let service: AggregationService;
let events: QueryEvent[];

beforeAll(async () => {
  helpdesk = await startHelpdesk({ options: { cache: { ttl: 600_000 } } });
  service = helpdesk.app.get(AggregationService);
  service.events.subscribe((event) => events.push(event));
});
beforeEach(() => {
  events = [];
  helpdesk.clearStatements();
});
afterAll(() => helpdesk.close());

/** What TypeORM has logged about tickets. */
const sent = () => helpdesk.statements.filter((text) => text.includes('FROM "ticket"'));

it('says who asked what, with which SQL, and who answered', async () => {
  const request = { ...COUNT, filters: where('title', '!=', 'secret') };
  await helpdesk.post('/aggregation/ticket', request, { user: 3 });
  await service.aggregate('ticket', request as any, { userId: 'job' });
  const [sql] = sent();
  const both = { kind: 'aggregation', resource: 'ticket', request, sql, rows: 1 };
  const time = expect.any(Number);
  expect(events).toEqual([
    { ...both, duration: time, userId: 3, source: 'database' },
    { ...both, duration: time, userId: 'job', source: 'cache', age: time },
  ]);
  expect(sql).not.toContain('secret');
});

it('gives a GET, and a filter in the URL, as the body that asks the same', async () => {
  const filters = where('state', '=', 'open');
  const query = { aggregation: 'count', priority__gte: 4, filters };
  await helpdesk.get('/aggregation/ticket', query);
  const body = { aggregations: { value: { type: 'count' } }, filters: where('priority', '>=', 4) };
  await helpdesk.post('/aggregation/ticket', body, { query: { filters } });
  const value = countOf(({ state, priority }) => state === 'open' && priority >= 4);
  const again = [...events].map(({ request }) => service.aggregate('ticket', request as any));
  expect(await Promise.all(again)).toEqual([{ value }, { value }]);

  await helpdesk.get('/aggregation/ticket', { ...query, group_by: 'id', page: 2, page_size: 5 });
  expect(events.at(-1)!.request).toMatchObject({ page: { number: 2, size: 5 } });
});

it('has one for each part of a batch', async () => {
  const [numbers, rows] = [{ ...COUNT, group_by: 'priority' }, { page: { size: 2 } }];
  const requests = { a: { resource: 'ticket', ...numbers }, b: { resource: 'ticket', rows } };
  await helpdesk.post('/aggregation', { requests }, { user: 4 });
  expect(events.sort((a, b) => a.kind.localeCompare(b.kind))).toMatchObject([
    { kind: 'aggregation', userId: 4, request: numbers, source: 'database' },
    { kind: 'rows', userId: 4, request: rows, source: 'database' },
  ]);
  expect(events.map(({ sql }) => sql).sort()).toEqual(sent().sort());
});

it('has one for an export', async () => {
  const request = { select: ['id'] };
  await helpdesk.post('/aggregation/ticket/rows?format=csv', request, { user: 4 });
  expect(events).toMatchObject([
    { kind: 'rows', userId: 4, request, source: 'database', rows: tickets.length },
  ]);
  expect(sent()[0]).toContain(events[0].sql);
});

it('has the SQL of a request that failed, if it had any', async () => {
  const annotations = { number: { call: 'cast', args: [{ field: 'title' }, 'integer'] } };
  const request = { ...COUNT, annotations, group_by: 'number' };
  await helpdesk.post('/aggregation/ticket', request, { user: 3 });
  await helpdesk.post('/aggregation/ticket', COUNT, { query: { filters: '{' } });
  expect(events).toMatchObject([
    { userId: 3, request, sql: sent()[0], source: undefined, error: { code: 'invalid_value' } },
    { userId: undefined, request: COUNT, sql: undefined, error: { status: 400 } },
  ]);
});
