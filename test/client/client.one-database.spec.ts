import { defineResource } from 'nestjs-complex-filter';
import { createClient, RequestError, resource, type Client } from 'nestjs-complex-filter/client';
import { Comment, Ticket } from '../../sample/entities.js';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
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
    options: { resources: [Ticket, defineResource(Comment, { scope })] },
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
