import { AggregationService, type FilterTree } from 'nestjs-complex-filter';
import { Comment, Service, Tag, Ticket } from '../../sample/entities.js';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import { comments, COUNT, countOf, idsOf, resourcesWith, tickets, where } from '../support/kit.js';

// A request is kept when it comes for the second time, so each is sent often enough to be answered
// from memory.
const TIMES = 4;
const [ADMIN, BANNED] = [1, 9];

let helpdesk: TestApp;
let commentScope: FilterTree | boolean = true;
let favourite = 1;

const ask = async (resource: string, body: object, user?: number) =>
  (await helpdesk.post(`/aggregation/${resource}`, body, { user })).body;

async function expectEachTime(
  send: (user: number) => Promise<unknown>,
  expected: Record<number, unknown>,
) {
  for (const [user, answer] of Object.entries(expected)) {
    for (let time = 0; time < TIMES; time++)
      expect(await send(Number(user))).toMatchObject(answer as object);
  }
}

beforeAll(async () => {
  const notBanned = {
    canActivate: (context) => context.switchToHttp().getRequest().user?.id !== BANNED,
  };
  helpdesk = await startHelpdesk({
    options: {
      comparisons: [
        { name: 'favourite', compare: ({ attribute }) => where(attribute, '=', favourite) },
      ],
      resources: resourcesWith(
        [Comment, { scope: () => commentScope }],
        [Service, { guards: [notBanned] }],
        [Tag, { exclude: ({ userId }) => (userId === ADMIN ? [] : ['name']) }],
      ),
    },
  });
});
afterAll(() => helpdesk.close());

describe('a request that comes again', () => {
  it('is still put to the database', async () => {
    helpdesk.clearStatements();
    for (let time = 0; time < TIMES; time++)
      await ask('ticket', { ...COUNT, filters: where('priority', '=', 2) });
    expect(helpdesk.statements).toHaveLength(TIMES);
  });

  it('follows its scope', async () => {
    const scopes: [typeof commentScope, number][] = [
      [true, comments.length],
      [false, 0],
      [where('is_internal', '=', true), comments.filter((comment) => comment.is_internal).length],
      [where('is_internal', '=', false), comments.filter((comment) => !comment.is_internal).length],
    ];
    for (const [scope, n] of [...scopes, ...scopes]) {
      commentScope = scope;
      for (let time = 0; time < TIMES; time++) expect(await ask('comment', COUNT)).toEqual({ n });
    }
  });

  it('tells a scope without a value from one whose value is undefined', async () => {
    commentScope = { type: 'operator', data: { attribute: 'author', operator: 'is_null' } };
    for (let time = 0; time < TIMES; time++)
      expect(await ask('comment', COUNT)).toEqual({ n: comments.filter((c) => !c.author).length });
    commentScope = {
      type: 'operator',
      data: { attribute: 'author', operator: 'is_null', value: undefined },
    };
    expect(await ask('comment', COUNT)).toMatchObject({ code: 'forbidden' });
  });

  it('means the new caller by me, in a filter and in a scope', async () => {
    const own = (user: number) => tickets.filter((ticket) => ticket.assigned_to === user);
    const filters = { type: 'operator', data: { attribute: 'assigned_to', operator: 'me' } };
    await expectEachTime((user) => ask('ticket', { ...COUNT, filters }, user), {
      3: { n: own(3).length },
      4: { n: own(4).length },
    });
    const listed = async (user: number) =>
      idsOf((await helpdesk.get('/ticket', { filters }, { user })).body);
    await expectEachTime(listed, { 3: idsOf(own(3)), 4: idsOf(own(4)) });

    commentScope = { type: 'operator', data: { attribute: 'author', operator: 'me' } };
    const written = (user: number) => ({
      n: comments.filter((comment) => comment.author === user).length,
    });
    await expectEachTime((user) => ask('comment', COUNT, user), { 3: written(3), 4: written(4) });
  });

  it('passes the guards behind its relations again', async () => {
    const body = { ...COUNT, filters: where('service.tier', '=', 99) };
    await expectEachTime((user) => ask('ticket', body, user), {
      [ADMIN]: { n: 0 },
      [BANNED]: { code: 'forbidden' },
    });
  });

  it("names only the new caller's fields", async () => {
    const body = { ...COUNT, filters: where('tags.name', '=', 'none such') };
    await expectEachTime((user) => ask('ticket', body, user), {
      [ADMIN]: { n: 0 },
      2: { code: 'unknown_field' },
    });
  });

  it("asks the application's provider again", async () => {
    for (favourite of [1, 2]) {
      const n = countOf((ticket) => ticket.priority === favourite);
      for (let time = 0; time < TIMES; time++)
        expect(
          await ask('ticket', { ...COUNT, filters: where('priority', 'favourite', null) }),
        ).toEqual({ n });
    }
  });

  it("meets the new caller's guards and scope in a nested query", async () => {
    const counting = (resource: string) => ({
      annotations: { asked: { query: { resource, ...COUNT, filters: where('id', '>', 0) } } },
      aggregations: { n: { type: 'maximum', field: 'asked' } },
    });
    await expectEachTime((user) => ask('ticket', counting('service'), user), {
      [ADMIN]: { n: helpdeskData.service.filter((service) => !service.deleted_at).length },
      [BANNED]: { code: 'forbidden' },
    });
    commentScope = { type: 'operator', data: { attribute: 'author', operator: 'me' } };
    const written = (user: number) => ({ n: comments.filter((c) => c.author === user).length });
    await expectEachTime((user) => ask('ticket', counting('comment'), user), {
      3: written(3),
      4: written(4),
    });
  });

  it('follows the values of a nested query in its scope', async () => {
    for (const priority of [1, 2]) {
      const filters = where('priority', '=', priority);
      commentScope = where('ticket', 'in', {
        query: { resource: 'ticket', ...COUNT, group_by: 'id', filters },
      });
      const ids = idsOf(tickets.filter((ticket) => ticket.priority === priority));
      const n = comments.filter((comment) => ids.includes(comment.ticket)).length;
      for (let time = 0; time < TIMES; time++) expect(await ask('comment', COUNT)).toEqual({ n });
    }
  });

  it('gives each page its own rows, and the way back', async () => {
    const ids = idsOf(tickets);
    for (const number of [2, 2, 2, 1, 12, 3, 200]) {
      const page = { size: 5, number };
      const own = ids.slice((number - 1) * 5, number * 5);
      const groups = await ask('ticket', { ...COUNT, group_by: 'id', page });
      expect(groups).toEqual({ count: ids.length, results: own.map((id) => ({ id, n: 1 })) });
      const { results, previous } = await ask('ticket/rows', { select: 'id', page });
      expect([idsOf(results), !!previous]).toEqual([own, number > 1 && own.length > 0]);
    }
  });

  it("moves a timeline with now, also in its total's drill-down", async () => {
    const service = helpdesk.app.get(AggregationService);
    const from = { func: 'start_of', kwargs: { unit: 'month', offset: -1 } };
    const timeline = { unit: 'month', from, to: { func: 'now' }, at: 'created_at' } as const;
    const request = { ...COUNT, timeline, totals: true, drill_down: true };
    for (const month of [3, 3, 3, 4, 9]) {
      const now = new Date(Date.UTC(2024, month, 15));
      const counts = [month - 1, month].map((each) =>
        countOf(({ created_at }) => created_at.startsWith(`2024-${`0${each + 1}`.slice(-2)}`)),
      );
      const total = counts[0] + counts[1];
      const rows = (await service.aggregate(Ticket, request, { now })) as any[];
      expect(rows.map(({ n }) => n)).toEqual([...counts, total]);
      expect(await ask('ticket', { ...COUNT, filters: rows[2]._filters.n })).toEqual({ n: total });
    }
  });

  it('has a new now', async () => {
    const service = helpdesk.app.get(AggregationService);
    const request = { ...COUNT, filters: where('created_at', '<', { func: 'now' }) };
    for (const now of ['2024-03-01', '2024-09-01'].map((day) => new Date(day))) {
      const n = countOf((ticket) => new Date(ticket.created_at) < now);
      for (let time = 0; time < TIMES; time++)
        expect(await service.aggregate(Ticket, request, { now })).toEqual({ n });
    }
  });
});
