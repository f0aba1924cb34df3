import { HttpException } from '@nestjs/common';
import {
  AggregationService,
  FilterService,
  QueryException,
  type QueryEvent,
  RowService,
} from 'nestjs-complex-filter';
import { Service, Tag, Ticket } from '../../sample/entities.js';
import { hasCitus } from '../support/citus.js';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import { COUNT, countOf, idsOf, tickets, where } from '../support/kit.js';

let helpdesk: TestApp;
let aggregations: AggregationService;
let filters: FilterService;
beforeAll(async () => {
  helpdesk = await startHelpdesk();
  aggregations = helpdesk.app.get(AggregationService);
  filters = helpdesk.app.get(FilterService);
});
beforeEach(() => helpdesk.clearStatements());
afterAll(() => helpdesk.close());

describe('AggregationService', () => {
  it('sends one statement for a top N with Other over a to-many key', async () => {
    const ranked = helpdeskData.tag
      .map(({ id, name }) => ({ id, name, n: countOf((ticket) => ticket.tags.includes(id)) }))
      .sort((a, b) => b.n - a.n);
    const top = ranked.slice(0, 2);
    const filters = where('tags.name', '>', '');
    const isOther = (tag: number) => !top.some(({ id }) => id === tag);
    const request = {
      ...COUNT,
      filters,
      group_by: 'tags.name',
      limit: { limit: 2, show_other: true },
    };
    expect((await helpdesk.post('/aggregation/ticket', request)).body).toEqual([
      ...top.map(({ name, n }) => ({ 'tags.name': name, n })),
      { 'tags.name': 'Other', n: countOf((ticket) => ticket.tags.some(isOther)) },
    ]);
    expect(helpdesk.statements).toHaveLength(1);
  });

  it('starts from an entity, a repository or a builder', async () => {
    const repository = helpdesk.dataSource.getRepository(Ticket);
    const open = repository.createQueryBuilder('t').where('t.state = :state', { state: 'open' });
    const all = repository.createQueryBuilder('t').withDeleted();
    expect(await aggregations.aggregate(Ticket, COUNT)).toEqual({ n: tickets.length });
    expect(await aggregations.aggregate(repository, COUNT)).toEqual({ n: tickets.length });
    expect(await aggregations.aggregate(open, COUNT)).toEqual({
      n: countOf((ticket) => ticket.state === 'open'),
    });
    expect(await aggregations.aggregate(all, COUNT)).toEqual({ n: helpdeskData.ticket.length });
  });

  it("counts from the context's now, and a drill-down filter keeps it", async () => {
    const request = {
      ...COUNT,
      filters: where('created_at', '<', { func: 'now' }),
      drill_down: true,
    };
    const now = new Date('2024-06-01');
    const { n, _filter } = await aggregations.aggregate(Ticket, request, { now });
    expect(n).toBe(countOf((ticket) => new Date(ticket.created_at) < now));
    expect((await helpdesk.get('/ticket', { filters: _filter })).body).toHaveLength(n as number);
  });

  it("sees the uncommitted rows of the manager's transaction", async () => {
    const work = helpdesk.dataSource.transaction(async (manager) => {
      await manager.insert(Tag, { id: 100, name: 'new' });
      throw await aggregations.aggregate(Tag, COUNT, { manager });
    });
    await expect(work).rejects.toEqual({ n: helpdeskData.tag.length + 1 });
  });

  it('sends nothing once its signal is aborted', async () => {
    const signal = AbortSignal.abort();
    await expect(aggregations.aggregate(Ticket, COUNT, { signal })).rejects.toMatchObject({
      code: 'cancelled',
    });
    expect(helpdesk.statements).toEqual([]);
  });

  it('explains, with and without rewrites', async () => {
    const filters = {
      type: 'and',
      data: [where('state', '=', 'open'), where('created_at__year', '=', 2024)],
    } as const;
    const request = { ...COUNT, filters, group_by: 'service.name' };
    const { sql, values, plan, rewrites } = await aggregations.explain(Ticket, request);
    expect(sql).toMatch(/SELECT/);
    expect(sql).not.toContain('open');
    expect(values).toContain('open');
    // The words of PostgreSQL's and SQLite's plans, and those of MySQL's.
    expect(plan).toMatch(/scan|search|using where/i);
    expect(rewrites).not.toEqual([]);
    const plain = await aggregations.explain(Ticket, request, { skipRewrites: rewrites });
    expect(plain.rewrites.filter((name) => rewrites.includes(name))).toEqual([]);
  });

  it('explains the statement that a request for rows sends', async () => {
    const rows = helpdesk.app.get(RowService);
    const request = { select: 'id', filters: where('created_at__year', '=', 2024), count: true };
    const { sql, plan, logicalPlan, rewrites } = await rows.explain(Ticket, request);
    helpdesk.clearStatements();
    await rows.list(Ticket, request);
    expect(helpdesk.statements).toEqual([sql]);
    expect(plan).toMatch(/scan|search|using where/i);
    expect(logicalPlan).toContain('Scan ticket');
    expect(rewrites).toContain('date-ranges');
  });

  it('tells of every request and its kind, from routes and from code', async () => {
    const events: QueryEvent[] = [];
    const subscription = aggregations.events.subscribe((event) => events.push(event));
    await helpdesk.post('/aggregation/ticket', { ...COUNT, group_by: 'state' });
    await helpdesk.post('/aggregation/ticket/rows', { page: { size: 3 } });
    const refusal = await aggregations
      .aggregate(Tag, { ...COUNT, group_by: 'nam' })
      .catch((error) => error);
    subscription.unsubscribe();
    expect(refusal).toBeInstanceOf(QueryException);
    expect(refusal).toBeInstanceOf(HttpException);
    expect(events).toMatchObject([
      { kind: 'aggregation', resource: 'ticket', rows: 4, duration: expect.any(Number) },
      { kind: 'rows', resource: 'ticket', rows: 3, duration: expect.any(Number) },
      {
        kind: 'aggregation',
        resource: 'tag',
        rows: 0,
        duration: expect.any(Number),
        error: expect.objectContaining({ code: 'unknown_field' }),
      },
    ]);
  });
});

describe('FilterService', () => {
  const query = () => helpdesk.dataSource.createQueryBuilder(Ticket, 'ticket');

  it('takes a tree, its text or nothing', async () => {
    const mine = where('assigned_to', 'me');
    const ids = async (filter?: any) =>
      idsOf(await (await filters.apply(query(), filter, { userId: 3 })).getMany());
    expect(await ids(mine)).toEqual(idsOf(tickets.filter((ticket) => ticket.assigned_to === 3)));
    expect(await ids(JSON.stringify(mine))).toEqual(await ids(mine));
    expect(await ids()).toEqual(idsOf(tickets));
    await expect(ids('{')).rejects.toMatchObject({ code: 'invalid_json', status: 400 });
  });

  it('orders', async () => {
    const rows = await (await filters.apply(query().take(3), null, { ordering: '-id' })).getMany();
    expect(rows.map(({ id }) => id)).toEqual(idsOf(tickets).slice(-3).reverse());
  });

  it('sets a column from a sum over children, on the rows of a filter', async () => {
    const isOnCitus = await hasCitus(helpdesk.dataSource);
    await helpdesk.dataSource.transaction(async (manager) => {
      // Citus writes to a reference table only if it has not read the shards in parallel.
      if (isOnCitus) await manager.query("SET LOCAL citus.multi_shard_modify_mode = 'sequential'");
      const update = manager.createQueryBuilder().update(Service);
      await filters.set(update, { tier: { from: 'tickets', field: 'priority', aggregate: 'sum' } });
      await (await filters.apply(update, where('team.name', '=', 'Field'))).execute();
    });
    const sumOf = (id: number) =>
      tickets.reduce((sum, t) => sum + (t.service === id ? (t.priority ?? 0) : 0), 0);
    const services = await helpdesk.dataSource.manager.find(Service, { order: { id: 'ASC' } });
    expect(services.map(({ tier }) => tier)).toEqual(
      helpdeskData.service.map(({ id, team, tier }) => (team === 2 ? sumOf(id) : tier)),
    );
  });
});
