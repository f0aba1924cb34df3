import { defineResource } from 'nestjs-complex-filter';
import {
  createClient,
  RequestError,
  resource,
  resultOf,
  type Client,
} from 'nestjs-complex-filter/client';
import { Column, Entity, PrimaryColumn } from 'typeorm';
import { Comment, Tag, Ticket } from '../../sample/entities.js';
import { helpdeskData, startApp, startHelpdesk, type TestApp } from '../support/index.js';
import { liveTickets } from './tickets.js';

const tickets = resource<Ticket, { naming: 'snake_case' }>('ticket');
const comments = resource<Comment, { naming: 'snake_case' }>('comment');
const aggregations = { n: { type: 'count' } } as const;
const count = (selects: (ticket: any) => boolean) => liveTickets.filter(selects).length;

let helpdesk: TestApp;
let api: Client;
const clientFor = (user: string) =>
  createClient({
    url: `${helpdesk.url}/aggregation/`,
    headers: async () => ({ 'x-user-id': user }),
  });

beforeAll(async () => {
  const scope = ({ userId }) => comments.where('author', '=', userId);
  helpdesk = await startHelpdesk({
    options: { resources: [Ticket, Tag, defineResource(Comment, { scope })] },
  });
  api = clientFor('3');
});
afterAll(() => helpdesk.close());

it('sends a query', async () => {
  const query = tickets.query({
    aggregations,
    group_by: ['is_urgent'],
    filters: tickets.where('assigned_to', 'me'),
  });
  expect(await api.send(query)).toEqual(
    [false, true].map((is_urgent) => ({
      is_urgent,
      n: count((t) => t.assigned_to === 3 && t.is_urgent === is_urgent),
    })),
  );
});

it('sends a batch, in which one part may fail', async () => {
  const results = await api.batch({
    total: tickets.query({ aggregations }),
    broken: tickets.query({ aggregations, timezone: 'Nowhere' }),
  });
  expect(results.total.data).toEqual({ n: liveTickets.length });
  expect(results.broken.error?.code).toBe('invalid_value');
});

it("rejects with the server's error", async () => {
  const sent = api.send(tickets.query({ aggregations, timezone: 'Nowhere' }));
  await expect(sent).rejects.toThrow(RequestError);
  await expect(sent).rejects.toMatchObject({
    status: 400,
    code: 'invalid_value',
    path: 'timezone',
  });
});

it('rejects with the status when the answer is not JSON', async () => {
  const proxy = createClient({
    url: '',
    fetch: async () => new Response('<h1>Bad Gateway</h1>', { status: 502 }),
  });
  await expect(proxy.send(tickets.query({ aggregations }))).rejects.toMatchObject({
    status: 502,
    code: undefined,
  });
});

it('can be aborted', async () => {
  const sent = api.send(tickets.query({ aggregations }), { signal: AbortSignal.abort() });
  await expect(sent).rejects.toMatchObject({ name: 'AbortError' });
});

it('compares each row with a query about it', async () => {
  const last = tickets.query({
    aggregations: { id: { type: 'max', field: 'id' } },
    filters: tickets.where('created_by', '=', tickets.outer('created_by')),
  });
  const query = tickets.query({ aggregations, filters: tickets.where('id', '<', resultOf(last)) });
  const n = count((one) =>
    liveTickets.some((t) => t.created_by === one.created_by && t.id > one.id),
  );
  expect(await api.send(query)).toEqual({ n });
});

describe('one row', () => {
  it('comes with what was selected and included, in the zone that was asked', async () => {
    const query = tickets.row(1, {
      select: ['state', 'created_at'],
      include: { tags: { select: 'id', offset: 1 } },
      timezone: 'Asia/Tokyo',
    });
    const { created_at, ...rest } = await api.send(query);
    expect(rest).toEqual({ state: 'closed', tags: [{ id: 3 }] });
    expect(created_at).toMatch(/\+09:00$/);
    expect(new Date(created_at)).toEqual(new Date(liveTickets[0].created_at));
  });

  it("is not found outside the user's scope", async () => {
    const { id } = helpdeskData.comment.find((comment) => comment.author !== 3);
    await expect(api.send(comments.row(id))).rejects.toMatchObject({
      status: 404,
      code: 'not_found',
    });
  });

  it.each([[''], ['.'], ['..'], [undefined], [[]]])(
    'is not asked for by %p, which is another route',
    (key) => expect(api.send(tickets.row(key as never))).rejects.toThrow('cannot hold the key'),
  );
});

describe('with signs that a URL or a header must escape', () => {
  @Entity()
  class Word {
    @PrimaryColumn('text') text!: string;
  }
  @Entity()
  class Entry {
    @PrimaryColumn('integer') year!: number;
    @PrimaryColumn('text') name!: string;
    @Column('numeric') grossPay!: string;
  }
  const text = 'a/b?c#d%2F, "é"';
  const entries = resource<Entry>('entrées');
  let app: TestApp;
  let own: Client;
  beforeAll(async () => {
    app = await startApp({
      entities: [Word, Entry],
      options: { resources: [Word, defineResource(Entry, { name: 'entrées' })] },
      async seed({ manager }) {
        await manager.insert(Word, { text });
        await manager.insert(Entry, { year: 2024, name: text, grossPay: '1.5' });
      },
    });
    own = createClient({ url: `${app.url}/aggregation` });
  });
  afterAll(() => app.close());

  it('finds a row by a key, and by a composite one', async () => {
    expect(await own.send(resource<Word>('word').row(text))).toEqual({ text });
    expect(await own.send(entries.row([2024, text], { select: 'grossPay' }))).toEqual({
      grossPay: 1.5,
    });
  });

  it("downloads a file with the server's name", async () => {
    const query = entries.rows({ select: 'year,grossPay' });
    const csv = await own.download(query, { delimiter: ';', headers: 'labels' });
    expect(await csv.text()).toBe('Year;Gross pay\r\n2024;1,5\r\n');
    const tabbed = await own.download(query, { delimiter: '\t' });
    expect(await tabbed.text()).toBe('year\tgrossPay\r\n2024\t1.5\r\n');
    const workbook = await own.download(query, { format: 'xlsx' });
    expect([workbook.type, await workbook.slice(0, 2).text()]).toEqual([
      expect.stringContaining('spreadsheetml'),
      'PK',
    ]);
    expect(workbook.name).toMatch(/^entrées.*\.xlsx$/);
  });
});

it.each([
  ['attachment; filename="March; all.csv"', 'March; all.csv'],
  ['attachment; filename="_.csv"; filename*=UTF-8\'\'%E6%97%A5.csv', '日.csv'],
  ['attachment; filename="a.csv"; filename*=UTF-8\'\'100%.csv', 'a.csv'],
  ['attachment; filename=report.csv', 'report.csv'],
  ['', 'ticket.csv'],
])('names a download whose disposition is %p', async (disposition, name) => {
  const headers = { 'content-disposition': disposition };
  const proxy = createClient({ url: '', fetch: async () => new Response('', { headers }) });
  expect((await proxy.download(tickets.rows({}))).name).toBe(name);
});

describe('a built filter as a scope', () => {
  it('narrows the rows', async () => {
    const own = helpdeskData.comment.filter(
      (comment) => comment.author === 3 && !comment.deleted_at,
    );
    expect(await api.send(comments.query({ aggregations }))).toEqual({ n: own.length });
  });

  it('refuses the request when its value is undefined', async () => {
    await expect(clientFor('').send(comments.query({ aggregations }))).rejects.toMatchObject({
      status: 403,
    });
  });
});
