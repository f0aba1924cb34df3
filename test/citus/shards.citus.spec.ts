// What only a real Citus can show: where the work is done, and what it refuses.
import { Controller, Get } from '@nestjs/common';
import {
  AggregationService,
  ColumnStoreService,
  Filter,
  Filterable,
  type RequestFilter,
  RollupService,
  sql,
} from 'nestjs-complex-filter';
import { DataSource } from 'typeorm';
import { Service, Ticket } from '../../sample/entities.js';
import { filterOptions } from '../../sample/filter-options.js';
import { read } from '../docs/pages.js';
import { analyze, SHARDS } from '../support/citus.js';
import { helpdeskData, startApp, startHelpdesk, type TestApp } from '../support/index.js';
import { comments, COUNT, countOf, resourcesWith, tickets, where } from '../support/kit.js';

@Controller('locked')
class LockingController {
  constructor(private readonly db: DataSource) {}

  @Get()
  @Filterable(Ticket)
  list(@Filter() filter: RequestFilter) {
    return this.db.transaction((manager) => {
      const builder = manager.createQueryBuilder(Ticket, 't').setLock('pessimistic_write');
      return filter.run(builder, (filtered) => filtered.getMany());
    });
  }
}

const id = sql.field('id');
const resources = resourcesWith(
  // With a column in it, the planner leaves it to the node that has the row.
  [Ticket, { computed: { jit: sql`current_setting('jit' || left('', ${id}))`.as('text') } }],
  [
    Service,
    {
      computed: { load: sql`(SELECT count(*) FROM ticket WHERE service_id = ${id})`.as('integer') },
    },
  ],
);

const COPIES = 8 * SHARDS;

/** The sample with that many copies of each ticket, and of its comments and tags. */
function multiplied() {
  const copies = (table: string, ...keys: string[]) =>
    Array.from({ length: COPIES }, (_, copy) =>
      helpdeskData[table].map((row) => {
        return {
          ...row,
          ...Object.fromEntries(keys.map((key) => [key, row[key] + copy * 10_000])),
        };
      }),
    ).flat();
  return {
    ...helpdeskData,
    ticket: copies('ticket', 'id'),
    comment: copies('comment', 'id', 'ticket'),
  };
}

let helpdesk: TestApp;
let large: TestApp;
beforeAll(async () => {
  helpdesk = await startHelpdesk({
    controllers: [LockingController],
    options: { resources },
    connection: { poolSize: 1 },
  });
  large = await startHelpdesk({ data: multiplied() });
});
afterAll(() => Promise.all([helpdesk?.close(), large?.close()]));

/** The most rows that one step of a request brings to the coordinator. */
async function fetchedFor(app: TestApp, path: string, request: object) {
  app.clearStatements();
  expect((await app.post(`/aggregation/${path}`, request)).status).toBe(200);
  return Math.max(...(await analyze(app.dataSource, app.statements[0], app.parameters[0])).fetched);
}

describe('the workers compute', () => {
  const n = { type: 'count' };
  const merging = {
    n,
    cost: { type: 'sum', field: 'cost' },
    mean: { type: 'average', field: 'score' },
  };
  const timeline = { unit: 'year', from: '2024-01-01', to: '2025-12-31', at: 'created_at' };
  const related = { type: 'sum', field: 'tickets.cost' };

  it.each<[string, string, object]>([
    ['measures that merge', 'ticket', { aggregations: merging, group_by: 'state' }],
    ['a key behind a relation', 'ticket', { aggregations: merging, group_by: 'service.name' }],
    ['a many-to-many key', 'ticket', { aggregations: merging, group_by: 'tags.name' }],
    ['a to-many key', 'ticket', { aggregations: merging, group_by: 'comments.is_internal' }],
    ['a key from the parent', 'comment', { aggregations: { n }, group_by: 'ticket.tags.name' }],
    [
      'a top N',
      'ticket',
      { aggregations: merging, group_by: 'service', limit: { limit: 2, show_other: true } },
    ],
    ['a timeline', 'ticket', { aggregations: { n }, timeline }],
    ['a window on a timeline', 'ticket', { aggregations: { n: { ...n, window: 2 } }, timeline }],
    [
      'a backlog',
      'ticket',
      { aggregations: { n: { ...n, active: ['created_at', 'closed_at'] } }, timeline },
    ],
    [
      'facets and a count',
      'ticket/rows',
      { facets: ['state', 'tags.name'], count: true, page: { size: 5 } },
    ],
    ["a reference table's measure", 'service', { aggregations: { n, related }, group_by: 'tier' }],
    ["a reference table's key", 'service', { aggregations: { n }, group_by: 'tickets.state' }],
    [
      "a reference table's filter",
      'service',
      { ...COUNT, filters: where('tickets.priority', '>', 2) },
    ],
    ["a reference table's related count", 'service/rows', { select: ['id', 'tickets__count'] }],
  ])('%s', async (_, path, request) => {
    // Copies make no new groups, and a shard sends each group once.
    const few = await fetchedFor(helpdesk, path, request);
    expect(few).toBeGreaterThan(0);
    expect(await fetchedFor(large, path, request)).toBeLessThanOrEqual(few * SHARDS);
  });
});

describe('a page by cursor fetches a page from each shard', () => {
  it.each<[string, object]>([
    ['ticket', { select: ['id', 'comments__count', 'service.name'], order_by: '-created_at' }],
    ['ticket', { select: ['id'], order_by: 'service' }],
    ['comment', { select: ['id', 'ticket.title', 'ticket.comments__count'] }],
    ['comment', { select: ['id'], include: { ticket: { select: ['title'] } } }],
  ])('%s %j', async (resource, request) => {
    const { body } = await helpdesk.post(`/aggregation/${resource}/rows`, {
      ...request,
      page: { size: 5 },
    });
    const page = { size: 5, after: body.next };
    // One more row shows that there is a next page.
    expect(
      await fetchedFor(helpdesk, `${resource}/rows`, { ...request, page }),
    ).toBeLessThanOrEqual(6 * SHARDS);
  });
});

it('an export is sorted across the shards', async () => {
  const query = { select: 'id', ordering: '-id', format: 'csv' };
  const { text } = await helpdesk.get('/aggregation/ticket/rows', query);
  const ids = tickets.map((ticket) => ticket.id).sort((a, b) => b - a);
  expect(text.trim().split('\r\n').slice(1).map(Number)).toEqual(ids);
});

it("knows the tables' sizes, which the coordinator's own catalog lacks", async () => {
  // Rows are grouped by their foreign keys first if those can make at most 50,000 groups.
  const request = { ...COUNT, group_by: 'ticket.title,author.username' } as any;
  const rewritesOn = async ({ app }: TestApp) =>
    (await app.get(AggregationService).explain('comment', request)).rewrites;
  expect(await rewritesOn(helpdesk)).toContain('eager-aggregation');
  expect(await rewritesOn(large)).not.toContain('eager-aggregation');
});

describe('JIT', () => {
  const seen = { aggregations: { jit: { type: 'max', field: 'jit' } } } as const;
  const filters = where('comments.minutes', '>', 0);
  const onWorkers = `SELECT max(current_setting('jit' || left('', id))) AS jit FROM ticket`;

  it('is off on the workers for a statement with subqueries, and on again after it', async () => {
    expect((await helpdesk.post('/aggregation/ticket', { ...seen, filters })).body).toEqual({
      jit: 'off',
    });
    expect((await helpdesk.post('/aggregation/ticket', seen)).body).toEqual({ jit: 'on' });
  });

  it('so it is on a single shard, and in an export', async () => {
    const one = { type: 'and', data: [filters, where('id', '=', comments[0].ticket)] };
    expect((await helpdesk.post('/aggregation/ticket', { ...seen, filters: one })).body).toEqual({
      jit: 'off',
    });
    const { text } = await helpdesk.get('/aggregation/ticket/rows', {
      select: 'jit',
      format: 'csv',
      filters: one,
    });
    expect(text.trim().split('\r\n').at(-1)).toBe('off');
  });

  it("leaves the caller's transaction as it was", () =>
    helpdesk.dataSource.transaction(async (manager) => {
      const service = helpdesk.app.get(AggregationService);
      expect(await service.aggregate('ticket', { ...seen, filters }, { manager })).toEqual({
        jit: 'off',
      });
      expect(await manager.query(onWorkers)).toEqual([{ jit: 'on' }]);
      expect(await manager.query('SHOW citus.propagate_set_commands')).toEqual([
        { 'citus.propagate_set_commands': 'none' },
      ]);
    }));
});

/** Runs a request in a transaction with a setting. */
const under = (setting: string, request: any) =>
  helpdesk.dataSource.transaction(async (manager) => {
    await manager.query(`SET LOCAL ${setting}`);
    return helpdesk.app.get(AggregationService).aggregate('ticket', request, { manager });
  });

it('a distinct count is exact where Citus is set to estimate it', async () => {
  const request = { aggregations: { n: { type: 'distinct', field: 'title' } } };
  const n = new Set(tickets.map(({ title }) => title)).size;
  expect(await under('citus.count_distinct_error_rate = 0.1', request)).toEqual({ n });
});

it("row security's settings reach the workers", async () => {
  const role = `reader_${process.pid}`;
  const { app, dataSource, close } = await startHelpdesk();
  try {
    for (const statement of [
      `CREATE ROLE ${role} LOGIN`,
      `GRANT SELECT ON ticket TO ${role}`,
      'ALTER TABLE ticket ENABLE ROW LEVEL SECURITY',
      // Without the setting it shows everything.
      `CREATE POLICY own ON ticket USING (COALESCE(current_setting('app.state', true), '') IN ('', state))`,
    ]) {
      await dataSource.query(statement);
    }
    const answer = await dataSource.transaction(async (manager) => {
      await manager.query(`SET LOCAL ROLE ${role}; SELECT set_config('app.state', 'open', true)`);
      return app.get(AggregationService).aggregate('ticket', COUNT as any, { manager });
    });
    expect(answer).toEqual({ n: countOf(({ state }) => state === 'open') });
  } finally {
    await close();
    await helpdesk.dataSource.query(`DROP ROLE IF EXISTS ${role}`);
  }
});

it('the least of a citext', async () => {
  const seed = (db: DataSource) =>
    db.query('CREATE EXTENSION citext; ALTER TABLE ticket ALTER state TYPE citext');
  const { post, close } = await startHelpdesk({ seed });
  const aggregations = { first: { type: 'min', field: 'state' } };
  expect((await post('/aggregation/ticket', { aggregations }).finally(close)).body).toEqual({
    first: tickets.map(({ state }) => state).sort()[0],
  });
});

describe('what Citus refuses', () => {
  const refusal = {
    status: 400,
    body: { code: 'unsupported', message: expect.stringMatching(/^Citus cannot .*: \w+/) },
  };

  it('is unsupported, with the reason', async () => {
    const filters = where('load', '>', 1);
    expect(await helpdesk.post('/aggregation/service', { ...COUNT, filters })).toMatchObject(
      refusal,
    );
    expect(await helpdesk.post('/aggregation/service/rows', { filters })).toMatchObject(refusal);
  });

  it('on a list route too', async () => {
    expect(await helpdesk.get('/service', { filters: where('load', '>', 1) })).toMatchObject(
      refusal,
    );
    expect(await helpdesk.get('/locked')).toMatchObject(refusal);
  });

  it('is past a limit if it would gather too much', async () => {
    const request = { ...COUNT, group_by: 'title' };
    await expect(
      under("citus.max_intermediate_result_size = '1kB'", request),
    ).rejects.toMatchObject({
      code: 'limit_exceeded',
    });
  });

  it('and a cast that fails on a worker is still an invalid value', async () => {
    const annotations = { x: { call: 'cast', args: [{ field: 'title' }, 'integer'] } };
    const { body } = await helpdesk.post('/aggregation/ticket', {
      annotations,
      aggregations: { x: { type: 'sum', field: 'x' } },
    });
    expect(body).toMatchObject({
      code: 'invalid_value',
      message: expect.stringContaining('a cast fails'),
    });
  });
});

it('rollups and the column store say that a distributed table takes no triggers', async () => {
  const { app, post, close } = await startHelpdesk({
    options: { ...filterOptions, columnStore: { minRows: 0 } },
  });
  try {
    const refused = {
      ok: false,
      problem: expect.stringContaining('a distributed table takes no triggers'),
    };
    expect(await app.get(RollupService).install()).toMatchObject([refused]);
    const reports = await app.get(ColumnStoreService).install();
    expect(reports).toMatchObject(Array(7).fill(refused));
    expect((await post('/aggregation/ticket', COUNT)).body).toEqual({ n: countOf(() => true) });
  } finally {
    await close();
  }
});

it("the manual's layouts can be made", async () => {
  const { dataSource, close } = await startApp();
  try {
    for (const { language, heading, code } of read('docs/growing.md').blocks) {
      if (language === 'sql' && heading.startsWith('Citus')) await dataSource.query(code);
    }
    expect(await dataSource.query('SELECT FROM pg_dist_partition')).toHaveLength(5);
  } finally {
    await close();
  }
});
