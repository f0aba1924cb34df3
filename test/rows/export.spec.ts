import { FastifyAdapter } from '@nestjs/platform-fastify';
import { RowService } from 'nestjs-complex-filter';
import { Ticket } from '../../sample/entities.js';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import { sheetsIn } from './sheets.js';

const COPIES = 2_500;
const data = {
  ...helpdeskData,
  tag: [
    ...helpdeskData.tag,
    ...Array.from({ length: COPIES }, (_, i) => ({ id: 100 + i, name: String(i) })),
    { id: 9_000, name: '=not a number' },
  ],
};
const tickets = helpdeskData.ticket.filter((ticket) => !ticket.deleted_at);
const copies = { type: 'operator', data: { attribute: 'id', operator: '>=', value: 100 } } as const;
/** Fails on the last of the copies. */
const casting = {
  select: 'n',
  annotations: { n: { call: 'cast', args: [{ field: 'name' }, 'integer'] } },
  filters: copies,
};

describe.each(['Express', 'Fastify'])('on %s', (framework) => {
  let app: TestApp;
  beforeAll(async () => {
    const adapter = framework === 'Fastify' ? new FastifyAdapter() : undefined;
    app = await startHelpdesk({
      data,
      adapter,
      options: { limits: { rows: 1_000, pageSize: 500 } },
    });
  });
  afterAll(() => app?.close());
  const csv = (resource: string, body: object) =>
    app.post(`/aggregation/${resource}/rows`, body, { query: { format: 'csv' } });

  it('streams all rows that pass, past the limits of a page, and keeps text text', async () => {
    const query = { format: 'csv', id__gte: 100, ordering: '-id' };
    const { text, headers } = await app.get('/aggregation/tag/rows', query);
    const lines = Array.from({ length: COPIES }, (_, i) => `${100 + i},${i}`).reverse();
    expect(text).toBe(['id,name', "9000,'=not a number", ...lines, ''].join('\r\n'));
    expect(headers.get('content-type')).toContain('text/csv');
    expect(headers.get('content-length')).toBeNull();
  });

  it('streams a workbook with typed cells', async () => {
    const query = { format: 'xlsx', select: 'id,cost,is_urgent,created_at', ordering: 'id' };
    const { bytes, headers } = await app.get('/aggregation/ticket/rows', query);
    const days = (instant: string) => (Date.parse(instant) - Date.UTC(1899, 11, 30)) / 86_400_000;
    expect(sheetsIn(bytes).ticket.slice(1)).toEqual(
      tickets.map(({ id, cost, is_urgent, created_at }) => [
        id,
        cost === null ? null : Number(cost),
        is_urgent,
        expect.closeTo(days(created_at), 7),
      ]),
    );
    expect(headers.get('content-length')).toBeNull();
  });

  it('keeps 220 columns apart, and null apart from empty text', async () => {
    const values = Array.from({ length: 220 }, (_, i) => [`v${i}`, null, '', '|'][i % 4]);
    const paths = values.map((_, i) => `meta.k${i}`);
    const meta: any = Object.fromEntries(values.map((value, i) => [`k${i}`, value]));
    const [{ id, meta: before }] = tickets;
    await app.dataSource.manager.update(Ticket, id, { meta });
    const filters = { type: 'operator', data: { attribute: 'id', operator: '=', value: id } };
    const { text } = await csv('ticket', { select: paths, filters });
    await app.dataSource.manager.update(Ticket, id, { meta: before });
    const fields = values.map((value) => (value === '' ? '""' : (value ?? '')));
    expect(text).toBe(`${paths.join()}\r\n${fields.join()}\r\n`);
  });

  it('writes only the header for no rows, and only the page for a page', async () => {
    const none = { ...copies, data: { ...copies.data, value: 1e6 } };
    expect((await csv('tag', { filters: none })).text).toBe('id,name\r\n');
    const page = { size: 2, number: 2 };
    expect((await csv('tag', { select: 'id', page })).text).toBe('id\r\n3\r\n4\r\n');
  });

  it('writes included rows as JSON', async () => {
    const include = { tags: { select: 'name', order_by: 'name', limit: 1 } };
    const lines = (await csv('ticket', { select: 'id', include })).text.trim().split('\r\n');
    expect(lines).toHaveLength(1 + tickets.length);
    expect(lines[2]).toBe('2,"[{""name"":""bug""}]"');
    expect((await csv('tag', { include: { tickets: { limit: 1 } } })).body.code).toBe(
      'limit_exceeded',
    );
  });

  it('gives a status to what fails before the first row', async () => {
    expect((await csv('tag', { select: 'nam' })).body.code).toBe('unknown_field');
    expect((await csv('tag', { count: true })).body).toMatchObject({
      code: 'invalid_request',
      path: 'count',
    });
  });

  it.each(['csv', 'xlsx'])('never ends a failed %s file as if it were whole', async (format) => {
    // Where the database makes all rows before it gives the first, the failure still has a status.
    const outcome = await app.post('/aggregation/tag/rows', casting, { query: { format } }).then(
      ({ body }) => body?.code,
      () => 'broken off',
    );
    expect(['broken off', 'invalid_value']).toContain(outcome);
    expect((await csv('tag', { select: 'id' })).status).toBe(200);
  });
});

describe('from code', () => {
  let app: TestApp;
  let service: RowService;
  beforeAll(async () => {
    app = await startHelpdesk({ data, options: { limits: { exports: 1 } } });
    service = app.app.get(RowService);
  });
  afterAll(() => app?.close());

  async function all(rows: AsyncIterable<unknown>): Promise<unknown[]> {
    const gathered: unknown[] = [];
    for await (const row of rows) gathered.push(row);
    return gathered;
  }

  it('gives the rows that the pages give', async () => {
    const request = { order_by: '-cost', include: { service: { select: 'name' } } };
    const { results } = await service.list(Ticket, { ...request, page: { size: 1_000 } });
    expect(await all(service.stream(Ticket, request))).toEqual(results);
  });

  it('gives its turn and its connection back when the loop is left', async () => {
    const { poolSize = 10 } = app.dataSource.options;
    for (let round = 0; round < poolSize + 2; round++) {
      for await (const row of service.stream('tag', { select: 'id' })) if (row.id === 2) break;
    }
    expect(await all(service.stream('tag', {}))).toHaveLength(data.tag.length);
  });

  it('throws what it refuses and what fails', async () => {
    await expect(all(service.stream('tag', { page: {} }))).rejects.toMatchObject({ path: 'page' });
    await expect(all(service.stream('tag', casting))).rejects.toMatchObject({
      code: 'invalid_value',
    });
  });

  it("reads in the caller's transaction, which outlives a failure", async () => {
    await app.dataSource.transaction(async (manager) => {
      await manager.query("INSERT INTO tag (id, name) VALUES (9001, 'new')");
      await expect(all(service.stream('tag', casting, { manager }))).rejects.toThrow();
      for await (const row of service.stream('tag', {}, { manager })) if (row.id === 2) break;
      const rows = await all(service.stream('tag', { order_by: '-id' }, { manager }));
      expect(rows[0]).toEqual({ id: 9001, name: 'new' });
    });
  });
});
