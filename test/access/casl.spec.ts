import { AbilityBuilder, createMongoAbility, type MongoAbility } from '@casl/ability';
import { RowService } from 'nestjs-complex-filter';
import { caslScope } from 'nestjs-complex-filter/casl';
import { Comment, Service, Ticket } from '../../sample/entities.js';
import { diceFor } from '../rollups/generators.js';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { COUNT, idsOf, resourcesWith, where } from '../support/kit.js';

type Define = (builder: AbilityBuilder<MongoAbility<any>>) => unknown;

let helpdesk: TestApp;
let tickets: Ticket[];
beforeAll(async () => {
  helpdesk = await startHelpdesk({
    options: {
      resources: resourcesWith(
        [Ticket, { scope: caslScope('read', Ticket, ({ user }: any) => user?.ability) }],
        // These must not keep a rule from seeing the related rows.
        [Comment, { scope: () => where('isInternal', '=', false) }],
        [Service, { scope: () => where('tier', '=', 1) }],
      ),
    },
  });
  tickets = await helpdesk.dataSource.manager.find(Ticket, {
    relations: { service: { team: true }, assignedTo: true, tags: true, comments: true },
  });
});
afterAll(() => helpdesk.close());

function abilityOf(define: Define) {
  const builder = new AbilityBuilder<MongoAbility<any>>(createMongoAbility);
  define(builder);
  return builder.build({ detectSubjectType: (row: any) => row.constructor });
}

async function visibleTo(ability: unknown) {
  const request = { select: 'id', page: { size: 1000 } };
  const { results } = await helpdesk.app
    .get(RowService)
    .list(Ticket, request, { user: { ability } });
  return idsOf(results);
}

async function expectAsCasl(define: Define) {
  const ability = abilityOf(define);
  const allowed = idsOf(tickets.filter((ticket) => ability.can('read', ticket)));
  expect([ability.rules, await visibleTo(ability)]).toEqual([ability.rules, allowed]);
  return allowed.length;
}

const JULY = new Date('2024-07-01T00:00:00Z');
const CONDITIONS: object[] = [
  { state: 'open' },
  { state: { $nin: ['open', 'closed'] }, isUrgent: true },
  { description: '' },
  { description: { $in: [null, ''] } },
  { priority: null },
  { priority: { $ne: 3 } },
  { priority: { $lt: 3 } },
  { priority: { $gte: 2, $lte: 4 } },
  { score: { $gt: -1 }, state: 'open' },
  { cost: { $gt: 200 } },
  { closedAt: { $lt: JULY } },
  { createdAt: { $gte: JULY } },
  { dueDate: { $lte: '2024-06-30' } },
  { assignedTo: null },
  { 'assignedTo.id': { $in: [1, 2, 3] } },
  { 'assignedTo.age': { $lt: 35 } },
  { 'service.tier': 2 },
  { 'service.team.region': null },
  { 'service.team.name': { $ne: 'Platform' }, state: 'open' },
  { 'tags.name': 'bug' },
  { 'tags.name': { $nin: ['bug', 'vip'] } },
  { 'comments.isInternal': true, 'comments.minutes': { $lt: 10 } },
  { comments: { $elemMatch: { isInternal: true, minutes: { $lt: 10 } } } },
  { comments: { $size: 2 } },
];

it.each(CONDITIONS)('%j allows and denies the rows that CASL does', async (condition) => {
  const allowed = await expectAsCasl(({ can }) => can('read', Ticket, condition));
  const left = await expectAsCasl(({ can, cannot }) => {
    can('manage', 'all');
    cannot('read', Ticket, condition);
  });
  expect(Math.min(allowed, left)).toBeGreaterThan(0);
});

it('random lists of rules have the rows that CASL allows', async () => {
  const dice = diceFor(1);
  for (let round = 0; round < 40; round++) {
    await expectAsCasl(({ can, cannot }) => {
      for (let rule = 0; rule < 1 + (round % 6); rule++) {
        const add = dice.chance(60) ? can : cannot;
        const action = dice.pick(['read', 'read', 'manage', 'update']);
        const fields = dice.chance(15) ? [['title']] : [];
        const conditions = dice.chance(90) ? dice.pick(CONDITIONS) : dice.pick([undefined, {}]);
        (add as any)(action, Ticket, ...fields, conditions);
      }
    });
  }
});

it('many grants do not pass the limit on nesting', async () => {
  const grants: Define = ({ can }) =>
    tickets.slice(0, 99).map(({ id }) => can('read', Ticket, { id }));
  expect(await expectAsCasl(grants)).toBe(99);
});

it('a text equals only its exact spelling, whatever the collation', async () => {
  expect(await expectAsCasl(({ can }) => can('read', Ticket, { state: 'open ' }))).toBe(0);
});

it('a field is hidden unless the rules allow it on every row that they allow', async () => {
  const fieldsOf = async (define: Define) => {
    const context = { user: { ability: abilityOf(define) } };
    const { results } = await helpdesk.app.get(RowService).list(Ticket, {}, context);
    return Object.keys(results[0]);
  };
  expect(await fieldsOf(({ can }) => can('read', Ticket, ['title']))).toEqual(['id', 'title']);
  const onOwnRows = await fieldsOf(({ can }) => {
    can('read', Ticket, ['title', 'state']);
    can('read', Ticket, { isUrgent: true });
  });
  expect(onOwnRows).toEqual(['id', 'title', 'state']);
  const all = await fieldsOf(({ can }) => can('read', Ticket));
  const withoutCost = await fieldsOf(({ can, cannot }) => {
    can('read', Ticket, { state: 'open' });
    cannot('read', Ticket, ['cost']);
  });
  expect([...withoutCost, 'cost'].sort()).toEqual(all.sort());
});

it('without an ability there are no rows', async () => {
  expect((await helpdesk.post('/aggregation/ticket', COUNT)).body).toEqual({ n: 0 });
});

it.each<object>([
  { title: { $regex: /^a/ } },
  { title: { $gt: 'm' } },
  { priority: { $exists: true } },
  { priority: undefined },
  { service: { id: 1 } },
  { service: 1 },
  { 'meta.source': 'web' },
  { 'comments.0.id': 1 },
  { nothing: 1 },
])('%j cannot be translated, and is an error', async (condition) => {
  const ability = abilityOf(({ can, cannot }) => {
    can('read', Ticket);
    cannot('read', Ticket, condition);
  });
  await expect(visibleTo(ability)).rejects.toThrow('no equal in SQL');
});

it('a client cannot lift the scopes as the rules do', async () => {
  const filters = { type: 'with', data: { filter: where('comments.id', '>', 0), unscoped: true } };
  const { body } = await helpdesk.post('/aggregation/user', { ...COUNT, filters });
  expect(body).toMatchObject({ code: 'invalid_request', path: 'filters.data.unscoped' });
});
