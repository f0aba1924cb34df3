import { AggregationService, type FilterTree } from 'nestjs-complex-filter';
import { Comment, Service, Tag, Ticket, User } from '../../sample/entities.js';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import {
  comments,
  COUNT,
  countOf,
  idsOf,
  resourcesWith,
  rowOf,
  tickets,
  where,
} from '../support/kit.js';

let helpdesk: TestApp;
const ask = async (resource: string, body: object, user?: number) =>
  (await helpdesk.post(`/aggregation/${resource}`, body, { user })).body;

describe('a tenant scope', () => {
  // A user's tenant is their team.
  const teamOf = async (userId: unknown) => rowOf('user', userId)?.team ?? undefined;
  const ofTeam = (team: number) => (ticket) => rowOf('service', ticket.service)?.team === team;

  beforeAll(async () => {
    helpdesk = await startHelpdesk({
      options: {
        resources: resourcesWith(
          [
            Service,
            {
              exclude: ['team'],
              scope: async ({ userId }) => where('team', '=', await teamOf(userId)),
            },
          ],
          [Ticket, { scope: () => ({ type: 'some', data: { attribute: 'service' } }) }],
          [Comment, { scope: () => ({ type: 'some', data: { attribute: 'ticket' } }) }],
        ),
      },
    });
  });
  afterAll(() => helpdesk.close());

  it('gives users who ask at the same time each their own rows', async () => {
    const users = [1, 5, 6, 1, 5, 6];
    const expected = users.map((user) => ({ n: countOf(ofTeam(rowOf('user', user).team)) }));
    expect(new Set(expected.map(({ n }) => n)).size).toBe(3);
    expect(await Promise.all(users.map((user) => ask('ticket', COUNT, user)))).toEqual(expected);
  });

  it("holds on list routes, on a controller's route, in a batch and in code", async () => {
    const own = tickets.filter(ofTeam(2));
    const requests = { a: { resource: 'ticket', ...COUNT } };
    expect(idsOf((await helpdesk.get('/ticket', {}, { user: 6 })).body)).toEqual(idsOf(own));
    expect((await helpdesk.post('/ticket/aggregation', COUNT, { user: 6 })).body.n).toBe(
      own.length,
    );
    expect(
      (await helpdesk.post('/aggregation', { requests }, { user: 6 })).body.results.a.data.n,
    ).toBe(own.length);
    for (const context of [
      { user: { id: 6 } },
      { user: { sub: 6 } },
      { userId: 6, skipGuards: true },
    ])
      expect((await helpdesk.app.get(AggregationService).aggregate(Ticket, COUNT, context)).n).toBe(
        own.length,
      );
  });

  it('holds through relations and through other scopes', async () => {
    const own = tickets.filter(ofTeam(2));
    const tagged = await ask(
      'tag',
      { aggregations: { n: { type: 'distinct', field: 'tickets.id' } } },
      6,
    );
    expect(tagged.n).toBe(own.filter((ticket) => ticket.tags.length).length);
    expect((await ask('comment', COUNT, 6)).n).toBe(
      comments.filter((c) => idsOf(own).includes(c.ticket)).length,
    );
  });

  it('refuses a user without a tenant, and does not name the hidden field', async () => {
    const refusal = await ask('ticket', COUNT, 2);
    expect(refusal).toMatchObject({ statusCode: 403, code: 'forbidden' });
    expect(JSON.stringify(refusal)).not.toContain('team');
  });
});

describe('scopes and fields that go by the user', () => {
  const [ADMIN, CIRCLE] = [1, 2];
  let ticketScope: () => FilterTree | false | undefined;

  beforeAll(async () => {
    helpdesk = await startHelpdesk({
      nest: { logger: false },
      options: {
        resources: resourcesWith(
          [Ticket, { scope: () => ticketScope() }],
          [
            Tag,
            {
              scope: ({ userId }) => (userId === CIRCLE ? where('tickets.priority', '=', 4) : true),
            },
          ],
          [
            Service,
            {
              uses: ({ userId }) => ({
                hourlyRate: userId === ADMIN ? ['filter', 'group', 'measure', 'list'] : ['measure'],
              }),
            },
          ],
          [User, { fields: async ({ user }) => (user?.id === ADMIN ? '*' : ['id', 'username']) }],
        ),
      },
    });
  });
  beforeEach(() => (ticketScope = () => undefined));
  afterAll(() => helpdesk.close());

  it.each<[string, typeof ticketScope]>([
    ['false', () => false],
    ['an empty or', () => ({ type: 'or', data: [] })],
    ['an empty list', () => where('id', 'in', [])],
    ['me without a user', () => where('assigned_to', 'me')],
    ['not_me without a user', () => where('assigned_to', 'not_me')],
  ])('a scope of %s matches nothing', async (_, scope) => {
    ticketScope = scope;
    expect(await ask('ticket', COUNT)).toEqual({ n: 0 });
    expect((await helpdesk.get('/ticket')).body).toEqual([]);
  });

  it.each<[string, () => any, number]>([
    ['has an undefined value', () => where('assigned_to', '=', undefined), 403],
    ['is null', () => null, 403],
    ['is an empty object', () => ({}), 403],
    ['throws', () => JSON.parse('secret'), 500],
  ])('a scope that %s refuses the request', async (_, scope, statusCode) => {
    ticketScope = scope;
    helpdesk.clearStatements();
    expect(await ask('ticket', COUNT)).toMatchObject({ statusCode });
    expect((await helpdesk.get('/tag', { filters: where('tickets.id', '>', 0) })).status).toBe(
      statusCode,
    );
    const batch = await helpdesk.post('/aggregation', {
      requests: { a: { resource: 'ticket', ...COUNT } },
    });
    expect(batch.body.results.a.status).toBe(statusCode);
    expect(batch.text).not.toContain('secret');
    expect(helpdesk.statements).toEqual([]);
  });

  it('scopes that refer to each other end', async () => {
    ticketScope = () => where('tags.name', '=', 'bug');
    expect(countOf((ticket) => ticket.tags.includes(1) && ticket.priority === 4)).toBeGreaterThan(
      0,
    );
    expect(await ask('ticket', COUNT, CIRCLE)).toEqual({
      n: countOf((ticket) => ticket.tags.includes(1)),
    });
  });

  it('a hidden field is like one that does not exist, also right after another user has used it', async () => {
    const oldest = { aggregations: { age: { type: 'maximum', field: 'age' } } };
    expect(await ask('user', oldest, ADMIN)).toEqual({
      age: Math.max(...helpdeskData.user.map(({ age }) => age)),
    });
    expect(await ask('user', oldest, 3)).toMatchObject({
      code: 'unknown_field',
      message: "User has no field 'age'.",
    });
    const { fields } = (await helpdesk.get('/aggregation/user/meta', {}, { user: 3 })).body;
    expect(fields.map(({ name }) => name)).toEqual(['id', 'username']);
  });

  it('a field can be open to some uses only', async () => {
    const closed = [
      { ...COUNT, group_by: 'hourly_rate' },
      { ...COUNT, filters: where('hourly_rate', '>', 1) },
      { aggregations: { all: { type: 'array_agg', field: 'hourly_rate' } } },
    ];
    for (const request of closed) {
      expect(await ask('service', request, 3)).toMatchObject({ code: 'unknown_field' });
      expect(await ask('service', request, ADMIN)).not.toHaveProperty('code');
    }
    const top = { aggregations: { top: { type: 'maximum', field: 'hourly_rate' } } };
    expect(await ask('service', top, 3)).toEqual({ top: 148.39 });
  });
});
