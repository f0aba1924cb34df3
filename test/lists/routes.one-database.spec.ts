import { Body, Controller, Get, Patch, Post, UseGuards } from '@nestjs/common';
import { Filter, Filterable, type RequestFilter } from 'nestjs-complex-filter';
import { DataSource } from 'typeorm';
import { Service, Tag, Ticket } from '../../sample/entities.js';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import { idsOf, tickets, where } from '../support/kit.js';

@Controller('desk')
@Filterable(Ticket)
class DeskController {
  constructor(private readonly db: DataSource) {}

  @Get('urgent')
  urgent(@Filter() filter: RequestFilter<Ticket>) {
    return this.db.manager.findBy(Ticket, filter.and({ isUrgent: true }));
  }

  @Get('tags')
  @Filterable(Tag)
  tags(@Filter() filter: RequestFilter<Tag>) {
    return this.db.manager.findBy(Tag, filter.where);
  }

  @Patch('services')
  @Filterable(Service)
  async setTier(@Filter() filter: RequestFilter, @Body() { tier }: any) {
    return {
      changed: (
        await filter.applyTo(this.db.createQueryBuilder().update(Service).set({ tier })).execute()
      ).affected,
    };
  }

  @Post('narrowed')
  @UseGuards({
    canActivate: (context) =>
      !!(context.switchToHttp().getRequest().body.filters = where('id', '=', 1)),
  })
  narrowed(@Filter() filter: RequestFilter<Ticket>) {
    return this.db.manager.findBy(Ticket, filter.where);
  }

  @Post('notes')
  note(@Body() body: object) {
    return body;
  }
}

@Controller('unbound')
class UnboundController {
  @Get()
  list(@Filter() _filter: RequestFilter) {
    return 'every row';
  }
}

let helpdesk: TestApp;
beforeAll(async () => {
  helpdesk = await startHelpdesk({
    controllers: [DeskController, UnboundController],
    nest: { logger: false },
  });
});
afterAll(() => helpdesk.close());

const open = where('state', '=', 'open');
const idsWhere = (passes: (ticket: any) => unknown) => idsOf(tickets.filter(passes));

it("adds the route's own condition with and()", async () => {
  const { body } = await helpdesk.get('/desk/urgent', { filters: open });
  expect(idsOf(body)).toEqual(idsWhere((ticket) => ticket.state === 'open' && ticket.is_urgent));
});

it('on a controller, leaves alone the handlers that have their own entity or take no filter', async () => {
  expect((await helpdesk.get('/desk/tags', { filters: where('name', '=', 'vip') })).body).toEqual([
    { id: 6, name: 'vip' },
  ]);
  expect((await helpdesk.post('/desk/notes', { timezone: 'mine' })).body).toEqual({
    timezone: 'mine',
  });
});

it('does not run a handler that has @Filter without @Filterable', async () => {
  expect((await helpdesk.get('/unbound')).status).toBe(500);
});

it('takes ordering and timezone from the query string or from the body', async () => {
  const request = {
    filters: where('created_at', '<', '2024-02-01'),
    ordering: '-id',
    timezone: 'Pacific/Kiritimati',
  };
  const expected = idsWhere(
    (ticket) => new Date(ticket.created_at) < new Date('2024-02-01T00:00+14:00'),
  ).reverse();
  expect(expected).not.toHaveLength(
    idsWhere((ticket) => new Date(ticket.created_at) < new Date('2024-02-01')).length,
  );
  expect((await helpdesk.get('/ticket', request)).body.map(({ id }) => id)).toEqual(expected);
  expect((await helpdesk.post('/ticket/search', request)).body.map(({ id }) => id)).toEqual(
    expected,
  );
  expect((await helpdesk.post('/ticket/search?ordering=id', request)).body.code).toBe(
    'invalid_request',
  );
});

it('takes a tree that is too long for a URL, or is the whole body, and ANDs it with the one in the URL', async () => {
  const even = where(
    'id',
    'in',
    Array.from({ length: 5000 }, (_, i) => i * 2),
  );
  const expected = idsWhere((ticket) => ticket.state === 'open' && ticket.id % 2 === 0);
  for (const body of [{ filters: even }, even])
    expect(
      idsOf((await helpdesk.post('/ticket/search', body, { query: { filters: open } })).body),
    ).toEqual(expected);
  expect((await helpdesk.post('/ticket/search')).body).toHaveLength(tickets.length);
});

it.each([
  ['application/x-www-form-urlencoded', JSON.stringify({ filters: open })],
  ['text/plain', JSON.stringify({ filters: open })],
  ['application/json', JSON.stringify([open])],
])('refuses a body that it cannot read as %s, rather than list every row', async (type, body) => {
  const reply = await helpdesk.post('/ticket/search', body, { headers: { 'content-type': type } });
  expect(reply.body).toMatchObject({ statusCode: 400, code: 'invalid_request' });
});

it('reads the body as the application has changed it, also when the raw one holds a long number', async () => {
  const { body } = await helpdesk.post('/desk/narrowed', { filters: where('id', '<', 1e16) });
  expect(idsOf(body)).toEqual([1]);
});

it("takes only the filter from an update's body", async () => {
  const patch = async (body: object, filters?: object) =>
    (await helpdesk.send('PATCH', '/desk/services', body, { query: { filters } })).body;
  const changed = helpdeskData.service.filter(({ team }) => team === 2).length;
  expect(
    await patch({ tier: 8, ordering: 'a new value' }, where('team.name', '=', 'Field')),
  ).toEqual({ changed });
  expect(await patch({ tier: 9, filters: where('tier', '=', 8) })).toEqual({ changed });
});

it("answers 400 when the filter fails on the data in the route's own statement", async () => {
  const annotations = { number: { call: 'cast', args: [{ field: 'title' }, 'integer'] } };
  const { body } = await helpdesk.get('/ticket', {
    filters: { type: 'with', data: { annotations, filter: where('number', '>', 0) } },
  });
  expect(body).toMatchObject({ statusCode: 400, code: 'invalid_value' });
});
