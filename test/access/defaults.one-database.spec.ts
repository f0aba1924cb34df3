// What an application gets that sets no option.
import { Controller, type ExecutionContext, UseGuards } from '@nestjs/common';
import {
  AggregationController,
  AggregationService,
  FilterService,
  RowService,
} from 'nestjs-complex-filter';
import { Comment, Service, Tag, Ticket } from '../../sample/entities.js';
import { type HelpdeskSetup, recordedLog, startHelpdesk, type TestApp } from '../support/index.js';
import { COUNT, countOf, PLATFORMS, resourcesWith, tickets, where } from '../support/kit.js';

let helpdesk: TestApp;
function serving(setup: () => HelpdeskSetup) {
  beforeAll(async () => (helpdesk = await startHelpdesk(setup())));
  afterAll(() => helpdesk.close());
}

const requestOf = (context: ExecutionContext) => context.switchToHttp().getRequest();
const signsIn = { canActivate: (context) => !!(requestOf(context).user = { id: 1 }) };
const count = (name: string, body = {}, user?: number) =>
  helpdesk.post(`/aggregation/${name}`, { ...COUNT, ...body }, { user });
const ofTickets = where('id', '<', { query: { resource: 'ticket', ...COUNT } });

@Controller('own')
@UseGuards(signsIn)
class OwnController extends AggregationController {}

describe.each(PLATFORMS)('without guards, on %s', (_, adapter) => {
  serving(() => ({
    adapter: adapter(),
    controllers: [OwnController],
    options: { guards: undefined },
  }));

  it.each<[string, string, object?]>([
    ['GET', ''],
    ['POST', '', { requests: { a: { resource: 'user', ...COUNT } } }],
    ['GET', '/user/meta'],
    ['GET', '/user?aggregation=count'],
    ['POST', '/user', COUNT],
    ['GET', '/user/rows'],
    ['GET', '/user/rows?format=csv'],
    ['POST', '/user/rows', {}],
  ])('%s /aggregation%s needs a user', async (method, path, body = undefined) => {
    helpdesk.clearStatements();
    const refused = await helpdesk.send(method, `/aggregation${path}`, body);
    expect([refused.status, helpdesk.statements]).toEqual([401, []]);
    expect(refused.body.message).toContain('guards: []');
    const served = await helpdesk.send(method, `/aggregation${path}`, body, { user: 1 });
    expect(served.status).toBe(200);
  });

  it('tells only a user which names exist', async () => {
    expect((await count('nothing')).status).toBe(401);
    expect((await count('nothing', {}, 1)).status).toBe(404);
  });

  it("leaves the application's own routes open, but not a nested query in them", async () => {
    expect((await helpdesk.get('/tag')).status).toBe(200);
    expect((await helpdesk.post('/ticket/aggregation', COUNT)).status).toBe(200);
    expect((await helpdesk.get('/tag', { filters: ofTickets })).status).toBe(401);
    expect((await helpdesk.get('/tag', { filters: ofTickets }, { user: 1 })).status).toBe(200);
  });

  it("waits for the guards of the application's subclass to sign a user in", async () => {
    expect((await helpdesk.post('/own/ticket', COUNT)).body).toEqual({ n: tickets.length });
  });
});

describe('with guards on some resources only', () => {
  serving(() => ({
    options: {
      guards: undefined,
      resources: resourcesWith([Tag, { guards: [] }], [Service, { guards: [signsIn] }]),
    },
  }));

  it('a visitor gets those, and no others', async () => {
    const statuses = await Promise.all(['tag', 'service', 'ticket'].map((name) => count(name)));
    expect(statuses.map(({ status }) => status)).toEqual([200, 200, 401]);
    const requests = { a: { resource: 'tag', ...COUNT }, b: { resource: 'ticket', ...COUNT } };
    const { results } = (await helpdesk.post('/aggregation', { requests })).body;
    expect([results.a.status, results.b.status]).toEqual([200, 401]);
    expect((await helpdesk.get('/aggregation/ticket/meta')).status).toBe(401);
  });

  it('an open resource is no way into a closed one', async () => {
    for (const body of [{ group_by: 'tickets.title' }, { filters: ofTickets }]) {
      // The second round is answered from the kept plan.
      for (const user of [1, 1, 1, undefined]) {
        expect((await count('tag', body, user)).status).toBe(user ? 200 : 401);
      }
    }
    expect((await helpdesk.get('/aggregation/tag/meta')).body.relations).toEqual([]);
  });
});

describe('a scope', () => {
  const { logger, warnings } = recordedLog();
  let scope: (context: any) => any;
  serving(() => ({
    nest: { logger },
    options: { resources: resourcesWith([Ticket, { scope: (context) => scope(context) }]) },
  }));

  it('that is `user && tree` refuses a visitor on every way, and says why in the log', async () => {
    scope = ({ user }) => user && where('assignedTo', '=', user.id);
    expect((await count('ticket', {}, 3)).body.n).toBe(countOf((t) => t.assigned_to === 3));
    const refused = [
      await count('ticket'),
      await count('tag', { group_by: 'tickets.state' }),
      await helpdesk.get('/aggregation/ticket/rows'),
      await helpdesk.get('/ticket'),
    ];
    expect(refused.map(({ status }) => status)).toEqual([403, 403, 403, 403]);
    expect(refused[0].body.message).toContain('it must give true');
    expect(warnings).toEqual([expect.stringMatching(/'ticket'.*gave undefined.*true for all/)]);
  });

  it.each([null, 0, '', 1, 'true', {}, []])('that gives %j opens nothing', async (given) => {
    scope = async () => given;
    expect((await count('ticket')).status).toBe(403);
  });

  it('gives all rows for true, and none for false, also from a kept plan', async () => {
    for (const given of [true, true, true, false, true]) {
      scope = () => given;
      expect((await count('ticket')).body).toEqual({ n: given ? tickets.length : 0 });
    }
  });

  it.each([
    ['a misspelt path', where('asignedTo', '=', 1), /scope.*'asignedTo'.*Did you mean/],
    ['a missing claim', where('assignedTo', '=', undefined), /scope\.data\.value.*undefined/],
  ])('with %s tells the log, and not the client', async (_, tree, cause) => {
    scope = () => tree;
    const { status, text } = await count('ticket');
    expect([status, /signedTo/.test(text)]).toEqual([403, false]);
    expect(warnings.at(-1)).toMatch(cause);
  });
});

describe('a call from code', () => {
  const isLead = { canActivate: (context) => requestOf(context).user.id === 1 };
  serving(() => ({ options: { resources: resourcesWith([Comment, { guards: [isLead] }]) } }));

  const get = <T>(service: new (...args: any[]) => T) => helpdesk.app.get(service);
  const builder = () => helpdesk.dataSource.createQueryBuilder(Comment, 'comment');

  it.each<[string, (context: object) => Promise<unknown>]>([
    ['list', (context) => get(RowService).list('comment', {}, context)],
    ['aggregate', (context) => get(AggregationService).aggregate(Comment, COUNT, context)],
    ['explain', (context) => get(AggregationService).explain(builder(), COUNT, context)],
    ['apply', (context) => get(FilterService).apply(builder(), null, context)],
    [
      'stream',
      async (context) => {
        for await (const row of get(RowService).stream(Comment, {}, context)) void row;
      },
    ],
  ])("to %s meets the named resource's guards if it brings a request", async (_, call) => {
    const from = (id: number) => ({ request: { user: { id } } });
    await expect(call(from(2))).rejects.toMatchObject({ code: 'forbidden' });
    await call(from(1));
    await call({ ...from(2), skipGuards: true });
    await call({ user: { id: 2 } });
  });
});
