import { Injectable, Module } from '@nestjs/common';
import { QueryError, regexComparisons, sql } from 'nestjs-complex-filter';
import type { Aggregation, Comparison, ValueFunction } from 'nestjs-complex-filter';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import { COUNT, countOf, rowOf, tickets, where } from '../support/kit.js';

@Injectable()
class Handbook {
  readonly surcharge = 10;
  readonly sprints = { first: '2024-02-01T00:00:00Z' };
  async teammatesOf(userId: unknown) {
    return helpdeskData.user
      .filter(({ team }) => team === rowOf('user', userId).team)
      .map(({ id }) => id);
  }
}

@Module({ providers: [Handbook], exports: [Handbook] })
class HandbookModule {}

@Injectable()
class MyTeam implements Comparison {
  readonly name = 'my_team';
  constructor(private readonly handbook: Handbook) {}
  async compare({ attribute }, { userId }) {
    return where(attribute, 'in', await this.handbook.teammatesOf(userId));
  }
}

@Injectable()
class SprintStart implements ValueFunction {
  readonly name = 'sprint_start';
  constructor(private readonly handbook: Handbook) {}
  async compute({ sprint }: any) {
    if (sprint !== 'first') throw new QueryError('invalid_value', 'There is no such sprint.');
    return new Date(this.handbook.sprints.first);
  }
}

@Injectable()
class Billed implements Aggregation {
  readonly name = 'billed';
  readonly types = ['integer'] as const;
  constructor(private readonly handbook: Handbook) {}
  aggregate({ field }) {
    return sql`sum(${field} + ${this.handbook.surcharge})`.as('integer');
  }
}

/**
 * The application provides this one itself, with a dependency that the module's imports do not
 * have.
 */
@Injectable()
class Deputies {
  of = (userId: unknown) => [userId, 4];
}

@Injectable()
class MeOrDeputy implements Comparison {
  readonly name = 'me';
  constructor(private readonly deputies: Deputies) {}
  compare = ({ attribute }, { userId }) => where(attribute, 'in', this.deputies.of(userId));
}

const djangoLookups: Comparison = {
  name: 'lookups',
  compare({ attribute, operator, value }) {
    if (operator !== 'gte') throw new QueryError('unknown_operator', 'Only gte is known.');
    return where(attribute, '>=', value);
  },
};

let helpdesk: TestApp;
beforeAll(async () => {
  helpdesk = await startHelpdesk({
    providers: [Deputies, MeOrDeputy],
    options: {
      imports: [HandbookModule],
      comparisons: [MyTeam, MeOrDeputy, ...regexComparisons],
      functions: [SprintStart],
      aggregations: [Billed],
      fallbackComparison: djangoLookups,
      defaultLookup: 'region',
    },
  });
});
afterAll(() => helpdesk.close());

const ask = async (body: object) =>
  (await helpdesk.post('/aggregation/ticket', body, { user: 3 })).body;
const count = (filters: object) => ask({ ...COUNT, filters });

it('a comparison gets its dependency and the user', async () => {
  const n = countOf((ticket) => rowOf('user', ticket.assigned_to)?.team === 1);
  expect(await count(where('assigned_to', 'my_team'))).toEqual({ n });
  expect(
    (await helpdesk.get('/ticket', { filters: where('assigned_to', 'my_team') }, { user: 3 })).body,
  ).toHaveLength(n);
});

it('a function gives a value, or a coded error', async () => {
  const since = (sprint: string) =>
    count(where('created_at', '>=', { func: 'sprint_start', kwargs: { sprint } }));
  expect(await since('first')).toEqual({
    n: countOf((ticket) => new Date(ticket.created_at) >= new Date('2024-02-01')),
  });
  expect(await since('last')).toMatchObject({
    statusCode: 400,
    code: 'invalid_value',
    message: 'There is no such sprint.',
  });
});

it('an aggregation takes a filter, checks its types and is described', async () => {
  const open = tickets.filter((ticket) => ticket.state === 'open' && ticket.priority !== null);
  const billed = { type: 'billed', field: 'priority', filter: where('state', '=', 'open') };
  expect(await ask({ aggregations: { billed } })).toEqual({
    billed: open.reduce((sum, t) => sum + t.priority + 10, 0),
  });
  expect(await ask({ aggregations: { billed: { ...billed, field: 'title' } } })).toMatchObject({
    code: 'type_mismatch',
  });
  const { fields } = (await helpdesk.get('/aggregation/ticket/meta')).body;
  const measuresOf = (field: string) => fields.find(({ name }) => name === field).measures;
  expect(measuresOf('priority')).toContain('billed');
  expect(measuresOf('title')).not.toContain('billed');
});

it('a provider replaces the built-in of its name, and its negation follows', async () => {
  const n = countOf((ticket) => [3, 4].includes(ticket.assigned_to));
  expect(await count(where('assigned_to', 'me'))).toEqual({ n });
  expect(await count(where('assigned_to', 'not_me'))).toEqual({ n: tickets.length - n });
});

it('regex works once it is registered', async () => {
  expect(await count(where('state', 'regex', '^(op|cl)'))).toEqual({
    n: countOf((t) => /^(op|cl)/.test(t.state)),
  });
});

it('the fallback gets the operators that have no comparison', async () => {
  expect(await count(where('priority', 'gte', 3))).toEqual({
    n: countOf((ticket) => ticket.priority >= 3),
  });
  expect(await count(where('priority', 'lte', 3))).toMatchObject({ code: 'unknown_operator' });
});

it('the default lookup serves a resource that names none', async () => {
  const n = countOf((ticket) => rowOf('service', ticket.service)?.team === 2);
  expect(await count(where('service.team', '*', 'APA'))).toEqual({ n });
});
