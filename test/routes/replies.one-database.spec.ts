import { once } from 'node:events';
import { type IncomingMessage, request as send } from 'node:http';
import { AggregationService } from 'nestjs-complex-filter';
import { map } from 'rxjs';
import { until } from '../running/slow.js';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { COUNT, countOf, PLATFORMS, rowOf, tickets, where } from '../support/kit.js';

/** 480 rows, each with a name of this many characters, and one that UTF-16 needs two units for. */
const wide = (length: number) => ({
  aggregations: { ['😀'.padEnd(length, 'n')]: { type: 'max', field: 'title' } },
  group_by: 'id',
});

describe.each(PLATFORMS)('behind an interceptor that wraps answers, on %s', (_, adapter) => {
  let helpdesk: TestApp;
  let wrap: (data: any) => unknown;
  beforeAll(async () => {
    helpdesk = await startHelpdesk({
      adapter: adapter(),
      nest: { logger: false },
      configure: (app) =>
        app.useGlobalInterceptors({
          intercept: (_, next) => next.handle().pipe(map((data) => wrap(data))),
        }),
    });
  });
  beforeEach(() => (wrap = (data) => ({ ok: true, data, none: undefined, at: new Date(0) })));
  afterAll(() => helpdesk.close());

  it('CSV and the explorer page come as they are', async () => {
    const csv = await helpdesk.post('/aggregation/ticket?format=csv', COUNT);
    expect([csv.text, csv.headers.get('content-type')]).toEqual([
      'n\r\n480\r\n',
      expect.stringMatching(/^text\/csv/),
    ]);
    const page = await helpdesk.get('/');
    expect(page.text).toMatch(/^<!doctype html>/i);
    expect(page.headers.get('content-type')).toMatch(/^text\/html/);
  });

  it('an interceptor that changes the text of CSV, or fails, is obeyed', async () => {
    wrap = (text) => `sep=,\r\n${text}`;
    expect((await helpdesk.post('/aggregation/ticket?format=csv', COUNT)).text).toBe(
      'sep=,\r\nn\r\n480\r\n',
    );
    wrap = () => JSON.parse('{');
    expect((await helpdesk.post('/aggregation/ticket?format=csv', COUNT)).body.statusCode).toBe(
      500,
    );
  });

  it.each([
    ['short', 10, null],
    ['long, and so written in pieces', 5_000, 'chunked'],
  ])('JSON that is %s goes through it', async (_, length, encoding) => {
    const outer = wrap;
    wrap = (rows) => (delete rows[0].id, outer(rows));
    const [name] = Object.keys(wide(length).aggregations);
    const { text, headers } = await helpdesk.post('/aggregation/ticket', wide(length));
    const rows = tickets.map(({ id, title }) => ({ id, [name]: title }));
    expect(text === JSON.stringify(wrap(rows))).toBe(true);
    expect(headers.get('transfer-encoding')).toBe(encoding);
    expect(headers.get('content-type')).toMatch(/^application\/json/);
  });

  it('long CSV keeps every letter', async () => {
    const text = `x${'😀'.repeat(1_500)}`;
    const request = {
      annotations: { text },
      aggregations: { t: { type: 'max', field: 'text' } },
      group_by: 'id',
    };
    const csv = await helpdesk.post('/aggregation/ticket?format=csv', request);
    expect(csv.text === `id,t\r\n${tickets.map(({ id }) => `${id},${text}\r\n`).join('')}`).toBe(
      true,
    );
    expect(csv.headers.get('transfer-encoding')).toBe('chunked');
  });
});

describe('limits.answerBytes', () => {
  const answerBytes = 20_000;
  let helpdesk: TestApp;
  beforeAll(async () => (helpdesk = await startHelpdesk({ options: { limits: { answerBytes } } })));
  afterAll(() => helpdesk.close());

  const REFUSAL = {
    code: 'limit_exceeded',
    message: expect.stringContaining('limits.answerBytes'),
  };
  /** A request whose answer as JSON has this many bytes: {"é…":480}. */
  const sized = (bytes: number) => ({
    aggregations: { ['é'.padEnd(bytes - 9, 'n')]: { type: 'count' } },
  });
  const batch = (...parts: object[]) =>
    helpdesk.post('/aggregation', {
      requests: { ...parts.map((part) => ({ resource: 'ticket', ...part })) },
    });

  it('counts the bytes as they are sent, on a route and from code', async () => {
    const { text } = await helpdesk.post('/aggregation/ticket', sized(answerBytes));
    expect(Buffer.byteLength(text)).toBe(answerBytes);
    expect((await helpdesk.post('/aggregation/ticket', sized(answerBytes + 1))).body).toMatchObject(
      REFUSAL,
    );
    const fromCode = helpdesk.app
      .get(AggregationService)
      .aggregate('ticket', sized(answerBytes + 1) as any);
    await expect(fromCode).rejects.toMatchObject(REFUSAL);
  });

  it('lets CSV, which has each name once, hold what JSON cannot', async () => {
    expect((await helpdesk.post('/aggregation/ticket', wide(100))).body).toMatchObject(REFUSAL);
    expect((await helpdesk.post('/aggregation/ticket?format=csv', wide(100))).status).toBe(200);
    expect(
      (await helpdesk.post('/aggregation/ticket?format=csv', wide(answerBytes))).body,
    ).toMatchObject(REFUSAL);
  });

  it('counts only the rows that the answer shows', async () => {
    const days = {
      aggregations: { ['n'.repeat(500)]: { type: 'count' } },
      group_by: 'created_at__trunc__day',
      fill: true,
    };
    expect((await helpdesk.post('/aggregation/ticket', days)).body).toMatchObject(REFUSAL);
    const having = where('n'.repeat(500), '>', 1000);
    expect((await helpdesk.post('/aggregation/ticket', { ...days, having })).body).toEqual([]);
  });

  it('refuses a part that is too large alone, and a batch whose parts are together', async () => {
    const { results } = (await batch(sized(answerBytes + 1), COUNT)).body;
    expect([results[0].error, results[1].data]).toMatchObject([REFUSAL, { n: 480 }]);
    expect((await batch(sized(9_000), sized(9_000))).status).toBe(200);
    expect((await batch(sized(9_000), sized(9_000), sized(9_000))).body).toMatchObject(REFUSAL);
  });
});

it('clients that do not read cannot pile answers up, and are cut off after the time-out', async () => {
  const helpdesk = await startHelpdesk({
    options: { limits: { answerBytes: 30_000_000, readerTimeout: 5_000 } },
  });
  const body = JSON.stringify(wide(55_000));
  const stuck: IncomingMessage[] = [];
  try {
    while (stuck.length < 4) {
      const headers = { 'content-type': 'application/json' };
      const request = send(`${helpdesk.url}/aggregation/ticket`, { method: 'POST', headers }).end(
        body,
      );
      stuck.push((await once(request, 'response'))[0].on('error', () => {}));
    }
    expect(stuck.map(({ statusCode }) => statusCode)).toEqual([200, 200, 200, 503]);
    expect((await helpdesk.post('/aggregation/ticket', COUNT)).body).toEqual({ n: 480 });
    await until(
      async () => (await helpdesk.post('/aggregation/ticket', wide(55_000))).status === 200,
    );
  } finally {
    await helpdesk.close();
  }
});

describe('for a company', () => {
  let helpdesk: TestApp;
  const zones = { 1: 'Pacific/Kiritimati', 2: 'America/Los_Angeles', 4: 'Mars/Olympus' };
  beforeAll(async () => {
    helpdesk = await startHelpdesk({
      options: { timezone: (user) => zones[user.id] },
      nest: { logger: false },
    });
  });
  afterAll(() => helpdesk.close());

  it('the zone may be a function of the user', async () => {
    const request = { ...COUNT, filters: where('created_at__hour', '<', 6) };
    const hourIn = (timeZone: string) =>
      new Intl.DateTimeFormat('en', { timeZone, hour: 'numeric', hourCycle: 'h23' });
    const early = (zone = 'UTC') =>
      countOf(({ created_at }) => Number(hourIn(zone).format(new Date(created_at))) < 6);
    expect(new Set([zones[1], zones[2], 'UTC'].map(early)).size).toBe(3);
    for (const user of [1, 1, 1, 2, 3, undefined, 1]) {
      const n = early(zones[user!]);
      expect((await helpdesk.post('/aggregation/ticket', request, { user })).body).toEqual({ n });
      expect(
        (await helpdesk.get('/ticket', { filters: request.filters }, { user })).body,
      ).toHaveLength(n);
    }
    const named = await helpdesk.post(
      '/aggregation/ticket',
      { ...request, timezone: zones[2] },
      { user: 1 },
    );
    expect(named.body).toEqual({ n: early(zones[2]) });
    expect((await helpdesk.post('/aggregation/ticket', request, { user: 4 })).status).toBe(500);
  });

  it.each([
    ['TEXT/CSV', 'csv'],
    ['text/*', 'csv'],
    ['text/csv, */*', 'csv'],
    ['text/csv, application/json', 'json'],
    ['text/csv;q=0.5, */*', 'json'],
    ['text/csv;Q=0.5, application/*;q=0.6', 'json'],
    ['text/csv ; q=0.501 , application/json ; q=0.5', 'csv'],
    ['application/json;q=0, */*;q=0.1', 'csv'],
    ['text/*, text/csv;q=0, */*;q=0.1', 'json'],
    ['text/csv;q=0.1, text/csv;charset="UTF-8", application/json;q=0.5', 'csv'],
    ['text/csv;header=absent, application/json;q=0.5', 'json'],
    ['text/csv;charset=latin1', 'csv'],
    ['text/csv;v=2', 'csv'],
    ['text/plain;note="a,text/csv,b"', 'json'],
    ['text/html,application/xml;q=0.9,*/*;q=0.8', 'json'],
    ['image/png', 'json'],
    [';,"', 'json'],
  ])('Accept: %s gives %s', async (accept, type) => {
    const { headers } = await helpdesk.post('/aggregation/tag', COUNT, { headers: { accept } });
    expect(headers.get('content-type')).toContain(`/${type}`);
  });

  it("a resource's name is a source", async () => {
    const service = helpdesk.app.get(AggregationService);
    expect(await service.aggregate('ticket', COUNT as any)).toEqual({ n: 480 });
    await expect(service.aggregate('tiket', COUNT as any)).rejects.toMatchObject({
      code: 'unknown_resource',
    });
  });

  it('a byte order mark before the body keeps decimals exact', async () => {
    const { cost } = rowOf('ticket', 158);
    const body = JSON.stringify({ ...COUNT, filters: where('cost', '=', 0) }).replace(
      ':0}',
      `:${cost}000000000000000001}`,
    );
    expect(countOf((ticket) => ticket.cost === cost)).toBeGreaterThan(0);
    expect((await helpdesk.post('/aggregation/ticket', `\uFEFF${body}`)).body).toEqual({ n: 0 });
  });
});
