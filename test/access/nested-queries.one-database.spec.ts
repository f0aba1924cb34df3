import { type ExecutionContext, Inject, Injectable, Scope } from '@nestjs/common';
import { APP_GUARD, REQUEST } from '@nestjs/core';
import { AggregationService, type Comparison } from 'nestjs-complex-filter';
import { Comment, Service, Tag, Ticket, User } from '../../sample/entities.js';
import { comments, COUNT, countOf, resourcesWith, tickets, where } from '../support/kit.js';
import { helpdeskData, type HelpdeskSetup, startHelpdesk, type TestApp } from '../support/index.js';

const LEAD = 1;
const onlyLead = {
  canActivate: (context: ExecutionContext) => context.switchToHttp().getRequest().user?.id === LEAD,
};
const countIn = (resource: string, request = {}) => ({ query: { resource, ...COUNT, ...request } });
const upTo = (value: unknown) => where('id', '<=', value);
const asAnnotation = (expression: unknown) => ({
  annotations: { asked: expression },
  aggregations: { n: { type: 'max', field: 'asked' } },
});

async function using(setup: HelpdeskSetup, test: (helpdesk: TestApp) => Promise<void>) {
  const helpdesk = await startHelpdesk(setup);
  await test(helpdesk).finally(() => helpdesk.close());
}

describe('a nested query', () => {
  /** Hands a client's value on into a tree of the application's, where hidden fields are open. */
  const atMost: Comparison = {
    name: 'at_most',
    compare: ({ attribute, value }) => where(attribute, '<=', value),
  };
  const words: Comparison = {
    name: 'words',
    compare: ({ attribute, value }) => where(attribute, '*', (value as { query: string }).query),
  };
  let helpdesk: TestApp;
  beforeAll(async () => {
    const resources = resourcesWith(
      [User, { guards: [onlyLead] }],
      [Tag, { endpoint: false }],
      [Comment, { scope: () => where('author', 'me') }],
      [Service, { scope: () => upTo(countIn('tag', { filters: where('id', '<=', 3) })) }],
    );
    helpdesk = await startHelpdesk({ options: { resources, comparisons: [atMost, words] } });
  });
  afterAll(() => helpdesk.close());
  const ask = (request: object, user?: number, resource = 'ticket') =>
    helpdesk.post(`/aggregation/${resource}`, { ...COUNT, ...request }, { user });

  it("passes its resource's guards each time, also once its plan is cached", async () => {
    const answers: unknown[] = [];
    for (const user of [LEAD, LEAD, LEAD, 2]) {
      const { body } = await ask(asAnnotation(countIn('user')), user);
      answers.push(body.n ?? body.code);
    }
    const users = helpdeskData.user.length;
    expect(answers).toEqual([users, users, users, 'forbidden']);
  });

  it("has the same rights as another resource's measure", async () => {
    const of = (resource: string) => ({ aggregations: { n: { type: 'count', resource } } });
    const answers: unknown[] = [];
    for (const [resource, user] of [
      ['user', LEAD],
      ['user', LEAD],
      ['user', LEAD],
      ['user', 2],
      ['tag', 2],
      ['comment', 2],
    ] as const) {
      const { body } = await ask(of(resource), user);
      answers.push(body.n ?? body.code);
    }
    const [users, own] = [helpdeskData.user.length, comments.filter(({ author }) => author === 2)];
    expect(answers).toEqual([users, users, users, 'forbidden', 'unknown_resource', own.length]);
  });

  it("sees each user's own scope, and each request's own values, in one statement", async () => {
    for (const [user, least] of [
      [1, 10],
      [1, 10],
      [2, 10],
      [3, 30],
      [1, 45],
    ]) {
      helpdesk.clearStatements();
      const query = countIn('comment', { filters: where('minutes', '>=', least) });
      const own = comments.filter(({ author, minutes }) => author === user && minutes >= least);
      expect((await ask(asAnnotation(query), user)).body).toEqual({ n: own.length });
      expect(helpdesk.statements).toHaveLength(1);
    }
  });

  it("reaches a resource without an endpoint only in the application's own trees", async () => {
    expect((await ask(asAnnotation(countIn('tag')))).body.code).toBe('unknown_resource');
    expect((await ask({}, LEAD, 'service')).body).toEqual({ n: 3 });
  });

  it("keeps the client's rights inside an operator of the application's", async () => {
    const secret = countIn('user', { filters: where('password_hash', '*', 'a') });
    const refused = await ask({ filters: where('id', 'at_most', secret) }, LEAD);
    expect(refused.body.code).toBe('unknown_field');
    const { body } = await ask({ filters: where('id', 'at_most', countIn('user')) }, LEAD);
    expect(body).toEqual({ n: countOf(({ id }) => id <= helpdeskData.user.length) });
  });

  it('is not what an operator gets as {query: text}', async () => {
    const { body } = await ask({ filters: where('title', 'words', { query: 'printer' }) });
    expect(body).toEqual({ n: countOf(({ title }) => /printer/i.test(title)) });
  });
});

describe('a nested query on an open list route', () => {
  /** Lets everybody use the list routes, as an application's `@Public()` would. */
  const isList = (context: ExecutionContext) => context.getHandler().name === 'list';

  @Injectable({ scope: Scope.REQUEST })
  class PerRequestGuard {
    constructor(@Inject(REQUEST) private readonly request: any) {}
    canActivate = (context: ExecutionContext) =>
      isList(context) || this.request.headers['x-user-id'] === String(LEAD);
  }
  const global = { canActivate: (at: ExecutionContext) => isList(at) || onlyLead.canActivate(at) };
  const statusFor = async (helpdesk: TestApp, value: unknown, user: number) =>
    (await helpdesk.get('/ticket', { filters: upTo(value) }, { user })).status;

  it.each<[string, HelpdeskSetup]>([
    ["the module's guards", { options: { guards: [onlyLead] } }],
    ['a global guard', { configure: (app) => app.useGlobalGuards(global) }],
    [
      'a global guard made for each request',
      { providers: [{ provide: APP_GUARD, useClass: PerRequestGuard }] },
    ],
  ])('meets %s', (_, setup) =>
    using(setup, async (helpdesk) => {
      expect(await statusFor(helpdesk, 5, 2)).toBe(200);
      expect(await statusFor(helpdesk, countIn('user'), 2)).toBe(403);
      expect(await statusFor(helpdesk, countIn('ticket'), 2)).toBe(403);
      expect(await statusFor(helpdesk, countIn('user'), LEAD)).toBe(200);
    }),
  );

  it('finds no resource where the module has no routes, unless code skips the guards', () =>
    using({ options: { prefix: false, explorer: false } }, async (helpdesk) => {
      expect(await statusFor(helpdesk, countIn('ticket'), LEAD)).toBe(404);
      const answer = await helpdesk.app
        .get(AggregationService)
        .aggregate(Ticket, { ...COUNT, filters: upTo(countIn('tag')) }, { skipGuards: true });
      expect(answer).toEqual({ n: countOf(({ id }) => id <= helpdeskData.tag.length) });
    }));
});

describe('a named measure', () => {
  const EUROS = { style: 'currency', currency: 'EUR' } as const;
  const formula = (field: string) => ({ type: 'formula', expression: { field } });
  const withTicket = (options: object) => ({
    options: { resources: resourcesWith([Ticket, { labels: {}, ...options }]) },
  });
  let helpdesk: TestApp;
  beforeAll(async () => {
    helpdesk = await startHelpdesk(
      withTicket({
        exclude: ['cost'],
        measures: {
          spend: { type: 'sum', field: 'cost', default: 0 },
          open_spend: { type: 'spend', filter: where('state', '=', 'open') },
          minutes: { type: 'sum', field: 'comments.minutes' },
        },
        labels: {
          spend: { label: 'Spend', format: EUROS },
          cost: { label: 'Secret' },
          isUrgent: { label: 'Urgent' },
        },
      }),
    );
  });
  afterAll(() => helpdesk.close());
  const ask = async (spec: object) =>
    (await helpdesk.post('/aggregation/ticket', { aggregations: { m: spec } })).body;
  const centsOf = (some: any[]) => some.reduce((sum, { cost }) => sum + Math.round(cost * 100), 0);

  it("uses a hidden field, which the client's filter cannot", async () => {
    const urgent = tickets.filter(({ state, is_urgent }) => state === 'open' && is_urgent);
    expect(await ask({ type: 'open_spend', filter: where('is_urgent', '=', true) })).toEqual({
      m: centsOf(urgent) / 100,
    });
    expect((await ask({ type: 'spend', filter: where('cost', '>', 1) })).code).toBe(
      'unknown_field',
    );
  });

  it("gives way to the request's default", async () => {
    const filter = where('id', '<', 0);
    expect(await ask({ type: 'spend', filter })).toEqual({ m: 0 });
    expect(await ask({ type: 'spend', filter, default: -1 })).toEqual({ m: -1 });
  });

  it('takes a negation on its own path to mean the measured row', async () => {
    const live = new Set(tickets.map(({ id }) => id));
    const open = comments.filter(({ ticket, is_internal }) => live.has(ticket) && !is_internal);
    expect(
      await ask({ type: 'minutes', filter: where('comments.is_internal', '!=', true) }),
    ).toEqual({
      m: open.reduce((sum, { minutes }) => sum + Number(minutes), 0),
    });
  });

  it('answers by GET, and is suggested', async () => {
    const { body } = await helpdesk.get('/aggregation/ticket', { aggregation: 'spend' });
    expect(body).toEqual({ value: centsOf(tickets) / 100 });
    expect((await ask({ type: 'spent' })).message).toContain("Did you mean 'spend'?");
  });

  it('is in meta with its type and label, and without its definition', async () => {
    const { body, text } = await helpdesk.get('/aggregation/ticket/meta');
    expect(body.measures).toEqual([
      { name: 'spend', type: 'decimal', additive: true, label: 'Spend', format: EUROS },
      { name: 'open_spend', type: 'decimal', additive: true },
      { name: 'minutes', type: 'integer', additive: true },
    ]);
    expect(body.fields.find(({ name }) => name === 'is_urgent').label).toBe('Urgent');
    expect(text).not.toMatch(/cost|Secret/);
  });

  it.each<[object, RegExp]>([
    [{ measures: { a: { type: 'sum', field: 'cots' } } }, /the measure 'a'.*Did you mean 'cost'/],
    [{ measures: { a: { type: 'sum', feild: 'cost' } } }, /the measure 'a'.*Unknown key 'feild'/],
    [{ measures: { a: formula('b'), b: formula('a') } }, /ticket\.a → ticket\.b → ticket\.a/],
    [
      {
        measures: {
          a: { type: 'formula', expression: countIn('ticket', { aggregations: ['a'] }) },
        },
      },
      /from itself/,
    ],
    [{ measures: { a: formula('cost') } }, /the measure 'a'.*no column 'cost'/],
    [{ measures: { a: { type: 'share', of: 'a' } } }, /'share'.*cannot be named/],
    [{ measures: { sum: { type: 'count' } } }, /'sum' has the name of a type/],
    [{ labels: { spent: { label: 'Spend' } } }, /labels names 'spent'.*Did you mean 'spend'/],
    [{ labels: { cost: { format: { style: 'currency' } } } }, /the label of 'cost'.*Currency code/],
  ])('stops the start with %j', async (options, message) => {
    await expect(startHelpdesk({ ...withTicket(options), data: {} })).rejects.toThrow(message);
  });
});
