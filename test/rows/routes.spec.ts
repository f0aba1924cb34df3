import { Controller, type ExecutionContext, Inject } from '@nestjs/common';
import { AggregationRoute, defineResource, RowService, RowsRoute } from 'nestjs-complex-filter';
import { DataSource } from 'typeorm';
import { Comment, Service, Tag, Team, Ticket, User } from '../../sample/entities.js';
import { filterOptions } from '../../sample/filter-options.js';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';

const where = (attribute: string, operator: string, value?: unknown) =>
  ({ type: 'operator', data: { attribute, operator, value } }) as const;
const tickets = helpdeskData.ticket.filter((ticket) => !ticket.deleted_at);

@Controller('urgent')
@RowsRoute(Ticket, {
  path: '',
  pageSize: 2,
  ignoreParameters: ['key'],
  query: ({ dataSource }: UrgentController) =>
    dataSource.createQueryBuilder(Ticket, 't').where('t.isUrgent = :yes', { yes: true }),
})
class UrgentController {
  @Inject(DataSource) readonly dataSource!: DataSource;
}

@Controller('numbers')
@AggregationRoute(Ticket)
class NumbersController {}

const signedIn = {
  canActivate: (context: ExecutionContext) => !!context.switchToHttp().getRequest().user,
};

let app: TestApp;
beforeAll(async () => {
  app = await startHelpdesk({
    controllers: [UrgentController, NumbersController],
    options: {
      limits: { rows: 2_000 },
      resources: [
        ...[Service, Tag, filterOptions.resources.at(-1)!],
        defineResource(Team, { rows: false }),
        defineResource(Comment, { guards: [signedIn] }),
        defineResource(User, { uses: { age: ['filter', 'measure'], jobTitle: ['list'] } }),
      ],
    },
  });
});
afterAll(() => app?.close());

const rows = (resource: string, body: object, user?: number) =>
  app.post(`/aggregation/${resource}/rows`, body, { user });

it('gives the page, its includes, the count and the facets from one statement', async () => {
  app.clearStatements();
  const include = { tags: {}, comments: { limit: 1, include: { author: {} } } };
  const { body } = await rows('ticket', { include, count: true, facets: 'state,tags' }, 1);
  expect(body.results).toHaveLength(100);
  expect(app.statements).toHaveLength(1);
});

it('lets an include take the place of a selected key, and its filters hide a to-one row', async () => {
  const filters = where('name', '=', 'Network');
  const request = { select: 'service,id', include: { service: { select: 'name', filters } } };
  const { text } = await rows('ticket', { ...request, page: { size: 2 } });
  expect(text).toContain('[{"service":{"name":"Network"},"id":1},{"service":null,"id":2}]');
});

it('takes the filter of a drill-down as it is', async () => {
  const { body: groups } = await app.post('/aggregation/ticket', {
    aggregations: { n: { type: 'count' } },
    group_by: 'created_at__trunc__quarter',
    timezone: 'Asia/Tokyo',
    drill_down: true,
  });
  for (const { n, _filter: filters } of groups) {
    expect((await rows('ticket', { select: [], filters, count: true })).body.count).toBe(n);
  }
});

it('holds a POST to the filter and the search in its URL', async () => {
  const query = { search: 'printer jams', filters: where('id', '<', 30) };
  const { body } = await app.post('/aggregation/ticket/rows', { select: 'id' }, { query });
  expect(body.results).toEqual([{ id: 16 }, { id: 27 }]);
});

it('gives an empty page past the last, with the count', async () => {
  const { body } = await rows('ticket', { page: { number: 2 ** 52, size: 100 }, count: true });
  expect(body).toEqual({ results: [], next: null, previous: null, count: tickets.length });
});

describe('what a user may not use', () => {
  it.each<[object, string]>([
    [{ select: 'age' }, 'select[0]'],
    [{ select: 'a', annotations: { a: { field: 'age' } } }, 'annotations.a.field'],
    [{ include: { manager: { select: 'age' } } }, 'include.manager.select[0]'],
    [{ order_by: 'job_title' }, 'order_by'],
    [{ include: { reports: { order_by: 'password_hash' } } }, 'include.reports.order_by'],
    [{ facets: ['age'] }, 'facets.age'],
  ])('is refused in %j', async (request, path) => {
    expect((await rows('user', request)).body).toMatchObject({ code: 'unknown_field', path });
  });

  it('is just what array_agg refuses', async () => {
    const starts = ['', 'manager.', 'team.'];
    const ends = ['pk', 'age', 'age__abs', 'job_title', 'password_hash', 'comments__count', 'name'];
    const codes = new Set<string | undefined>();
    for (const path of starts.flatMap((start) => ends.map((end) => start + end))) {
      const aggregations = { all: { type: 'array_agg', field: path } };
      const listed = await app.post('/aggregation/user', { aggregations });
      const selected = await rows('user', { select: path });
      expect([path, selected.status, selected.body.code]).toEqual([
        path,
        listed.status,
        listed.body.code,
      ]);
      codes.add(selected.status === 403 ? 'forbidden' : selected.body.code);
    }
    expect(codes).toEqual(new Set([undefined, 'unknown_field', 'forbidden']));
  });

  it('is left out of the default columns, also of included rows', async () => {
    const { body } = await rows('user', { include: { reports: {} }, page: { size: 1 } });
    const names = ['id', 'username', 'job_title', 'team', 'manager'];
    expect(Object.keys(body.results[0].reports[0])).toEqual(names);
  });

  it.each([
    { select: 'comments__count' },
    { include: { comments: {} } },
    { order_by: 'comments__count' },
    { facets: ['comments.minutes'] },
  ])('is behind its guard in %j', async (request) => {
    expect((await rows('ticket', request, 1)).status).toBe(200);
    expect((await rows('ticket', request)).status).toBe(403);
  });

  it('has no route where the resource turns it off, nor beside @AggregationRoute', async () => {
    const { body } = await app.post('/aggregation', {
      requests: { a: { resource: 'team', rows: {} } },
    });
    expect(body.results.a.status).toBe(404);
    expect((await rows('team', {})).body.code).toBe('unknown_resource');
    expect((await app.get('/aggregation/team/meta')).body.rows).toBe(false);
    for (const path of ['/numbers/rows', '/numbers/aggregation/rows']) {
      expect((await app.post(path, {})).status).toBe(404);
    }
    expect((await rows('comment', {})).status).toBe(403);
  });
});

it.each<[object, string, string]>([
  [{ page: { number: 1, after: 'x' } }, 'invalid_request', 'page'],
  [{ page: { number: 0 } }, 'invalid_value', 'page.number'],
  [{ page: { size: 1.5 } }, 'invalid_value', 'page.size'],
  [{ count: 'yes' }, 'invalid_request', 'count'],
  [{ include: { title: {} } }, 'type_mismatch', 'include.title'],
  [{ include: { 'service.team': {} } }, 'invalid_request', 'include.service.team'],
  [{ include: { tags: { filter: {} } } }, 'invalid_request', 'include.tags.filter'],
  [{ order_by: 'tags.name' }, 'type_mismatch', 'order_by'],
  [{ select: Array.from({ length: 251 }, (_, i) => `meta.k${i}`) }, 'limit_exceeded', 'select'],
])('refuses bad request %#', async (request, code, path) => {
  expect((await rows('ticket', request)).body).toMatchObject({ statusCode: 400, code, path });
});

it('refuses includes that multiply past the limit, which the database gives only once', async () => {
  const around = (include: object) => ({
    service: { select: [], include: { tickets: { select: 'id', include } } },
  });
  const { body } = await rows('ticket', { include: around(around(around(around({})))) });
  expect(body).toMatchObject({
    code: 'limit_exceeded',
    message: expect.stringMatching(/limits\.rows/),
  });
});

it('is a part of a batch, beside an aggregation', async () => {
  const requests = {
    table: { resource: 'tag', rows: { select: 'id', page: { size: 1 } } },
    chart: { resource: 'tag', aggregations: { n: { type: 'count' } } },
    mixed: { resource: 'tag', rows: {}, group_by: 'id' },
  };
  expect((await app.post('/aggregation', { requests })).body.results).toMatchObject({
    table: { status: 200, data: { results: [{ id: 1 }], previous: null } },
    chart: { status: 200, data: { n: helpdeskData.tag.length } },
    mixed: { status: 400, error: { path: 'group_by' } },
  });
});

describe('by GET', () => {
  it("gives Django REST framework's pages, whose links lead through all rows", async () => {
    const wanted = tickets.filter(({ priority }) => priority >= 4).map(({ id }) => ({ id }));
    const query = { select: 'id', priority__gte: 4, page_size: 50, search: '', ordering: '' };
    const pages = [(await app.get('/aggregation/ticket/rows', query)).body];
    while (pages.at(-1).next) pages.push(await (await fetch(pages.at(-1).next)).json());
    expect(pages.flatMap(({ results }) => results)).toEqual(wanted);
    expect(pages[0]).toMatchObject({ count: wanted.length, previous: null });
    expect(await (await fetch(pages[1].previous)).json()).toEqual(pages[0]);
  });

  it('refuses a misspelt condition', async () => {
    const { body } = await app.get('/aggregation/ticket/rows', { prioritee: 4 });
    expect(body).toMatchObject({ code: 'unknown_field' });
  });

  it("starts from the rows of a controller's query, in its facets too", async () => {
    const urgent = tickets.filter((ticket) => ticket.is_urgent);
    const { body } = await app.get('/urgent', { select: 'id', key: 'k' });
    expect(body).toMatchObject({
      count: urgent.length,
      results: urgent.slice(0, 2).map(({ id }) => ({ id })),
    });
    const { facets } = (await app.post('/urgent', { facets: 'is_urgent' })).body;
    expect(facets).toEqual({ is_urgent: [{ value: true, count: urgent.length }] });
  });
});

it("gives the route's answer from code, for a name, an entity and a repository", async () => {
  const request = { select: 'id,cost', order_by: '-cost', count: true, page: { size: 3 } };
  const { body } = await rows('ticket', request);
  for (const source of ['ticket', Ticket, app.dataSource.getRepository(Ticket)]) {
    expect(await app.app.get(RowService).list(source, request)).toEqual(body);
  }
});
