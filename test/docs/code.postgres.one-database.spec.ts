// Runs the pages' own TypeScript.
import { createHmac } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { PassportStrategy } from '@nestjs/passport';
import { AggregationService, FilterService } from 'nestjs-complex-filter';
import { stubFilter } from 'nestjs-complex-filter/testing';
import { ExtractJwt, Strategy } from 'passport-jwt';
import { Comment, Tag, Ticket, User } from '../../sample/entities.js';
import { httpClient, startApp, startHelpdesk, type TestApp } from '../support/index.js';
import {
  comments,
  commentsOf,
  groups,
  idsOf,
  minutesOf,
  serviceOf,
  tagsOf,
  tickets,
  users,
  where,
} from './expected.js';
import { useExamples } from './pages.js';

const examples = useExamples();
const COUNT = { aggregations: { n: { type: 'count' } } };

let app: TestApp;
const ticketIds = async (filters: unknown, user?: number) =>
  idsOf((await app.get('/ticket', { filters, ordering: 'id' }, { user })).body);
const idsWhere = (selects: (ticket: any) => unknown) => idsOf(tickets.filter(selects));

it("the README's quick start serves its entity and the explorer", async () => {
  const shop = await NestFactory.create((await examples.of('README')).AppModule, {
    logger: false,
    abortOnError: false,
  });
  try {
    await shop.listen(0, '127.0.0.1');
    const { get, post } = httpClient(await shop.getUrl());
    expect((await post('/aggregation/sale', COUNT)).body).toEqual({ n: 200 });
    const found = await post('/aggregation/sale/rows', { search: 'customer 17', count: true });
    expect(found.body.count).toBe(7);
    expect((await get('/aggregation/explorer')).headers.get('content-type')).toContain('text/html');
  } finally {
    await shop.close();
  }
});

it("the list routes' unit test calls a handler without the module", async () => {
  const controller = await (await examples.of('lists')).urgentWithoutModule();
  const manager: any = { countBy: async () => 3, findBy: async (_, own) => own };
  expect(await controller.list(stubFilter({ manager }))).toEqual({
    all: 3,
    urgent: [{ isUrgent: true }],
  });
});

describe('on the help desk', () => {
  let recipes: any;
  beforeAll(async () => {
    recipes = await examples.of('recipes');
    const { urgentWithoutModule: _, listWith: __, ...lists } = await examples.of('lists');
    const routes = await examples.of('aggregation-routes');
    app = await startHelpdesk({
      controllers: [...Object.values<any>(lists), routes.ServiceTicketsController],
      options: {
        ...(await examples.of('extending')).providers,
        resources: [recipes.tickets, Comment, Tag],
      },
    });
  });
  afterAll(() => app.close());

  it('the list routes filter', async () => {
    const filters = where('tags.name', '=', 'vip');
    const vip = tickets.filter((ticket) => tagsOf(ticket).includes('vip'));
    const [page, total] = (await app.get('/tickets', { filters, ordering: 'id' })).body;
    expect(page.map(({ id, tags }) => [id, tags.length])).toEqual(
      vip.slice(0, 20).map((t) => [t.id, t.tags.length]),
    );
    expect(total).toBe(vip.length);

    const { all, urgent } = (await app.get('/urgent-tickets', { filters })).body;
    expect([all, urgent.length]).toEqual([
      vip.length,
      vip.filter((ticket) => ticket.is_urgent).length,
    ]);
    expect(idsOf((await app.post('/tickets/search', { filters, ordering: 'id' })).body)).toEqual(
      idsOf(vip),
    );
  });

  it('a URL past 16 kB gets an empty 431', async () => {
    const filters = { type: 'or', data: Array(200).fill(where('title', '=', 'Printer jams')) };
    expect(await app.get('/ticket', { filters })).toMatchObject({ status: 431, text: '' });
  });

  it("the mixed-in route starts from its controller's query", async () => {
    const n = tickets.filter((ticket) => serviceOf(ticket)?.name === 'Email').length;
    expect((await app.post('/services/Email/tickets/aggregation', COUNT)).body).toEqual({ n });
  });

  it('the operators and the value function select', async () => {
    const reports = idsOf(users.filter(({ manager }) => manager === 2));
    expect(await ticketIds(where('assigned_to', 'my_reports'), 2)).toEqual(
      idsWhere((t) => reports.includes(t.assigned_to)),
    );
    expect(await ticketIds(where('assigned_to', 'my_reports'))).toEqual([]);
    expect(await ticketIds(where('flags', 'has_bits', 6))).toEqual(
      idsWhere((t) => (BigInt(t.flags) & 6n) === 6n),
    );
    const sprint = { func: 'sprint_start', kwargs: { sprint: 3 } };
    expect(await ticketIds(where('created_at', '<', sprint))).toEqual(
      idsWhere((t) => t.created_at < '2024-01-29'),
    );
  });

  it('the measure measures', async () => {
    const request = {
      aggregations: { spread: { type: 'spread', field: 'id' } },
      group_by: 'state',
    };
    expect((await app.post('/aggregation/ticket', request)).body).toEqual(
      groups(tickets, (t) => t.state).map(([state, some]) => ({
        state,
        spread: some.at(-1).id - some[0].id,
      })),
    );
  });

  it('the recipe sorts by a computed value, with a page', async () => {
    const spent = (ticket) => (commentsOf(ticket).length ? minutesOf(ticket) : -1);
    const sorted = idsOf(tickets.toSorted((a, b) => spent(b) - spent(a)));
    expect(idsOf((await app.get('/ticket', { ordering: '-minutes_spent' })).body)).toEqual(sorted);
    expect(idsOf((await app.get('/tickets', { ordering: '-minutes_spent' })).body[0])).toEqual(
      sorted.slice(0, 20),
    );
  });

  // These change the data, so they come last.

  it('the recipe sets a column from a sum over children', async () => {
    await recipes.priceTickets(app.dataSource, app.app.get(FilterService));
    const priced = await app.dataSource.manager.find(Ticket, { order: { id: 'ASC' } });
    expect(priced.map(({ cost }) => Number(cost))).toEqual(
      tickets.map((ticket) => 2 * minutesOf(ticket)),
    );
  });

  it('the recipe updates and deletes under a filter', async () => {
    const [db, filters] = [app.dataSource, app.app.get(FilterService)];
    await recipes.closeTickets(db, filters, where('assigned_to', 'me'), { id: 3 });
    expect(await ticketIds(where('state', '=', 'closed'))).toEqual(
      idsWhere((t) => t.state === 'closed' || t.assigned_to === 3),
    );

    await recipes.deleteComments(db, filters, where('ticket.is_urgent', '=', true), { id: 3 });
    const urgent = idsWhere((ticket) => ticket.is_urgent);
    const left = await db.manager.find(Comment, { order: { id: 'ASC' } });
    expect(idsOf(left)).toEqual(idsOf(comments.filter(({ ticket }) => !urgent.includes(ticket))));
  });

  it('the route deletes under a filter', async () => {
    await app.send('DELETE', '/tickets', undefined, {
      query: { filters: where('tags.name', '=', 'bug') },
    });
    expect(await ticketIds(undefined)).toEqual(
      idsWhere((ticket) => !tagsOf(ticket).includes('bug')),
    );
  });
});

describe("the resources page's definitions", () => {
  beforeAll(async () => {
    const page = await examples.of('resources');
    app = await startHelpdesk({
      options: { resources: [page.users, page.comments, page.tickets] },
    });
  });
  afterAll(() => app.close());

  const ask = (entity, request, user: object) =>
    app.app.get(AggregationService).aggregate(entity, request, { user });

  it('open fields and rows by the user', async () => {
    const [agent, manager] = [{ id: 3 }, { id: 3, isManager: true }];
    const oldest = { aggregations: { age: { type: 'maximum', field: 'age' } } };
    expect(await ask(User, oldest, manager)).toEqual({
      age: Math.max(...users.map(({ age }) => age)),
    });
    await expect(ask(User, oldest, agent)).rejects.toMatchObject({ code: 'unknown_field' });
    await expect(ask(User, { ...COUNT, group_by: 'age' }, manager)).rejects.toMatchObject({
      code: 'unknown_field',
    });
    expect(await ask(Comment, COUNT, manager)).toEqual({ n: comments.length });
    expect(await ask(Comment, COUNT, agent)).toEqual({
      n: comments.filter(({ author }) => author === 3).length,
    });
  });

  it('compute fields', async () => {
    const isSlow = (t) => Date.parse(t.closed_at) - Date.parse(t.created_at) > 86_400_000;
    expect(await ticketIds(where('time_open', '>', 'P1D'))).toEqual(idsWhere(isSlow));
    expect(await ticketIds(where('is_flagged', '=', true))).toEqual(
      idsWhere((t) => BigInt(t.flags) & 4n),
    );
  });
});

describe('on parcels', () => {
  let recipes: any;
  beforeAll(async () => {
    const { Depot, Parcel, parcels, inside } = (recipes = await examples.of('recipes'));
    app = await startApp({
      entities: [Depot, Parcel],
      options: { resources: [Depot, parcels], comparisons: [inside] },
      seed: (db) =>
        db.query(`
          INSERT INTO depot VALUES (1, '{10115,10117}'), (2, '{20095}');
          INSERT INTO parcel (id, postcode, place, "depotId")
          VALUES (1, '10117', '(1,1)', 1), (2, '20095', '(3,3)', 1), (3, '20095', '(-1,1)', 2), (4, '10115', '(3,0.5)', NULL)`),
    });
  });
  afterAll(() => app.close());

  const ask = async (filters: unknown) =>
    (
      await app.post('/aggregation/parcel', {
        filters,
        aggregations: { ids: { type: 'array_agg', field: 'id' } },
      })
    ).body;

  it("the recipe finds a value in a related row's array", async () => {
    expect(await ask(recipes.servedByItsDepot)).toEqual({ ids: [1, 3] });
  });

  it('the recipe matches a polygon, and refuses what is none', async () => {
    const triangle = [
      [0, 0],
      [4, 0],
      [0, 4],
    ];
    expect(await ask(where('place', 'inside', triangle))).toEqual({ ids: [1, 4] });
    expect(await ask(where('place', 'inside', [...triangle, ['1', 1]]))).toMatchObject({
      code: 'invalid_value',
    });
    expect(await ask(where('postcode', 'inside', triangle))).toMatchObject({
      code: 'type_mismatch',
    });
  });
});

describe('the security page', () => {
  const SECRET = 'only-for-this-spec';

  @Injectable()
  class JwtStrategy extends PassportStrategy(Strategy) {
    constructor() {
      super({ jwtFromRequest: ExtractJwt.fromAuthHeaderAsBearerToken(), secretOrKey: SECRET });
    }
    validate = (claims: object) => claims;
  }

  function signedIn(claims: object) {
    const content = [{ alg: 'HS256' }, claims].map((part) =>
      Buffer.from(JSON.stringify(part)).toString('base64url'),
    );
    const signature = createHmac('sha256', SECRET).update(content.join('.')).digest('base64url');
    return { headers: { authorization: `Bearer ${[...content, signature].join('.')}` } };
  }

  beforeAll(async () => {
    const { options } = await examples.of('security');
    app = await startHelpdesk({ options, providers: [JwtStrategy] });
  });
  afterAll(() => app.close());

  it("shows a token's tenant its own rows, and others none", async () => {
    const own = tickets.filter((ticket) => serviceOf(ticket)?.team === 2);
    const count = async (name: string, sending?: object) =>
      (await app.post(`/aggregation/${name}`, COUNT, sending)).body;
    expect(await count('ticket', signedIn({ team: 2 }))).toEqual({ n: own.length });
    expect(await count('comment', signedIn({ team: 2 }))).toEqual({
      n: own.flatMap(commentsOf).length,
    });
    expect(await count('ticket', signedIn({ sub: 1 }))).toEqual({ n: 0 });
    expect(await count('ticket')).toMatchObject({ statusCode: 401 });
    expect((await app.get('/ticket')).status).toBe(401);
  });
});
