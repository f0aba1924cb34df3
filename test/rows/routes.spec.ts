import { Controller, type ExecutionContext, Get, Inject } from '@nestjs/common';
import {
  AggregationRoute,
  defineResource,
  type FacetValue,
  RowService,
  RowsRoute,
} from 'nestjs-complex-filter';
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
  byKey: true,
  pageSize: 2,
  ignoreParameters: ['key'],
  query: ({ dataSource }: UrgentController) =>
    dataSource.createQueryBuilder(Ticket, 't').where('t.isUrgent = :yes', { yes: true }),
})
class UrgentController {
  @Inject(DataSource) readonly dataSource!: DataSource;

  @Get('help')
  help() {
    return { help: true };
  }
}

@Controller('tags')
@RowsRoute(Tag, { path: '' })
class TagsController {
  @Get(':id')
  own() {
    return { own: true };
  }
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
    controllers: [UrgentController, TagsController, NumbersController],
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

it('puts the default columns where * stands, each once', async () => {
  const select = 'team.name,manager,*';
  const names = ['team.name', 'manager', 'id', 'username', 'job_title', 'team'];
  const { body } = await rows('user', { select: [], include: { reports: { select } } });
  expect(Object.keys(body.results[0].reports[0])).toEqual(names);
  const { results } = (await app.get('/aggregation/user/rows', { select })).body;
  expect(Object.keys(results[0])).toEqual(names);
});

describe('an offset in an include', () => {
  it.each([
    [40, undefined],
    [3, 2],
    [Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
  ])('skips %d rows of each list, and then takes %s', async (offset, limit) => {
    const include = { tickets: { select: 'id', order_by: '-id', offset, limit } };
    const { results } = (await rows('service', { select: 'id', include })).body;
    const listOf = (service: number) =>
      tickets
        .flatMap((ticket) => (ticket.service === service ? { id: ticket.id } : []))
        .reverse()
        .slice(offset)
        .slice(0, limit);
    expect(results).toEqual(helpdeskData.service.map(({ id }) => ({ id, tickets: listOf(id) })));
  });

  it('skips the only row of a to-one relation', async () => {
    const include = { service: { select: 'id', offset: 1 } };
    const { body } = await rows('ticket', { select: [], include, page: { size: 1 } });
    expect(body.results).toEqual([{ service: null }]);
  });

  it('counts towards limits.rows what is shown, and not what is skipped', async () => {
    const skipping = (offset: number) => {
      const include = { service: { select: [], include: { tickets: { select: 'id', offset } } } };
      return rows('ticket', { select: [], include });
    };
    expect((await skipping(1)).body.code).toBe('limit_exceeded');
    expect((await skipping(100)).status).toBe(200);
  });
});

describe('a facet', () => {
  type Row = (typeof tickets)[number];
  const node = (type: string, data: unknown) => ({ type, data });
  const over = (type: string, attribute: string, filter?: object) =>
    node(type, { attribute, filter });
  const URGENT = where('is_urgent', '=', true);
  const OPEN = where('state', '=', 'open');
  const annotations = {
    status: { field: 'state' },
    is_done: where('state', '!=', 'open'),
    no_bug: where('tags.name', '!=', 'bug'),
  };
  const facetOf = async (path: string, filters: object, options = {}) => {
    const request = { select: [], page: { size: 1 }, annotations, filters };
    const { body } = await rows('ticket', { ...request, facets: { [path]: options } }, 1);
    return body.facets?.[path] ?? body;
  };
  const countBy = (values: unknown[]) => {
    const counts = new Map<unknown, number>();
    for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
    return counts;
  };
  const countsIn = (values: FacetValue[]) =>
    new Map(values.map(({ value, count }) => [value, count]));

  const nameIn = (table: { id: number; name: string }[], id: unknown) =>
    table.find((row) => row.id === id)?.name ?? null;
  const orNull = (values: unknown[]) => (values.length ? values : [null]);
  const VALUES: Record<string, (ticket: Row) => unknown> = {
    state: ({ state }) => state,
    priority: ({ priority }) => priority,
    service: ({ service }) => service,
    'service.pk': ({ service }) => service,
    service__name: ({ service }) => nameIn(helpdeskData.service, service),
    tags: ({ tags }) => orNull(tags),
    'tags.name': ({ tags }) => orNull(tags.map((tag: number) => nameIn(helpdeskData.tag, tag))),
  };
  const urgent = tickets.filter((ticket) => ticket.is_urgent);
  const LOW = node('and', [where('priority', '>', 1), where('priority', '<', 3)]);
  const SPELLINGS = ['service_id', 'serviceId', 'service.id'].map((path) => where(path, '=', 1));

  it.each<[string, object]>([
    ['state', node('and', [OPEN])],
    ['state', node('not', node('or', [OPEN, where('state', '*', 'pend')]))],
    ['state', where('status', '=', 'open')],
    ['state', where('state__startswith', '=', 'op')],
    ['priority', node('or', [LOW, where('priority', 'is_null')])],
    ['service', node('or', SPELLINGS)],
    ['service', over('some', 'service', where('id', '=', 1))],
    ['service.pk', where('service', '*', 'ing')],
    ['service__name', where('Service___name', '=', 'Email')],
    ['tags', node('or', [where('tags.id', 'in', [1]), over('none', 'tags')])],
    ['tags.name', over('every', 'tags', where('name', '!=', 'bug'))],
  ])('on %s leaves out %j', async (path, own) => {
    const values = await facetOf(path, node('and', [own, node('and', [own, URGENT])]));
    expect(countsIn(values)).toEqual(countBy(urgent.flatMap(VALUES[path])));
  });

  it.each<[string, object, (ticket: Row) => boolean]>([
    ['state', node('or', [OPEN, URGENT]), (one) => one.state === 'open' || one.is_urgent],
    ['state', where('state__upper', '=', 'OPEN'), (one) => one.state === 'open'],
    [
      'priority',
      where('priority', '=', { field: 'service' }),
      (one) => one.priority !== null && one.priority === one.service,
    ],
    ['service', where('service.name', '=', 'Billing'), (one) => one.service === 1],
    ['tags', over('some', 'tags', where('name', '=', 'bug')), (one) => one.tags.includes(1)],
  ])('on %s keeps %j, which is about more', async (path, filters, passes) => {
    const values = await facetOf(path, filters);
    expect(countsIn(values)).toEqual(countBy(tickets.filter(passes).flatMap(VALUES[path])));
  });

  it.each<[string, string, (value: any) => unknown]>([
    ['service', 'service.name', (id) => nameIn(helpdeskData.service, id)],
    ['tags', 'tags.name', (id) => nameIn(helpdeskData.tag, id)],
    ['state', 'state__upper', (state) => state.toUpperCase()],
    ['state', 'is_done', (state) => state !== 'open'],
    ['service', 'service_id', (id) => id],
    [
      'service',
      'service.tickets__count',
      (id) => tickets.filter((ticket) => id && ticket.service === id).length,
    ],
  ])('on %s has the label %s, and the same counts', async (path, label, labelOf) => {
    const values: FacetValue[] = await facetOf(path, URGENT, { label });
    const counts = countBy(urgent.flatMap(VALUES[path]));
    expect([values.length, countsIn(values)]).toEqual([counts.size, counts]);
    expect(values.map((each) => each.label)).toEqual(values.map(({ value }) => labelOf(value)));
  });

  it.each([
    ['state', 'title'],
    ['service', 'assigned_to.username'],
    ['service', 'service.tickets.title'],
    ['service.tier', 'service.name'],
    ['service.team', 'service.name'],
    ['state__length', 'state'],
    ['id', 'tags.name'],
    ['tags', 'comments__count'],
    ['tags', 'no_bug'],
    ['tags.name', 'no_bug'],
  ])('on %s refuses the label %s, which could have several values', async (path, label) => {
    const refusal = { code: 'type_mismatch', path: `facets.${path}.label` };
    expect(await facetOf(path, {}, { label })).toMatchObject(refusal);
  });

  it.each(['MAIL', '2'])('finds a value by its label or by itself: %s', async (search) => {
    const count = tickets.filter(({ service }) => service === 2).length;
    const values = await facetOf('service', {}, { label: 'service.name', search, limit: 5 });
    expect(values).toEqual([{ value: 2, count, label: 'Email' }]);
  });
});

describe('one row by its key', () => {
  const get = (path: string, query = {}, user?: number) =>
    app.get(`/aggregation/${path}`, query, { user });

  it('is the row that a page has, from one statement, by GET and from code', async () => {
    const include = { tags: { select: 'name' }, comments: { limit: 1, offset: 1 } };
    const request = { select: '*,service.name', include, timezone: 'Asia/Tokyo' };
    const [row] = (await rows('ticket', { ...request, page: { size: 1 } }, 1)).body.results;
    app.clearStatements();
    expect((await get('ticket/rows/1', request, 1)).body).toEqual(row);
    expect(app.statements).toHaveLength(1);
    const own = await app.app.get(RowService).get(Ticket, 1, { ...request, include: undefined });
    expect(own).toEqual({ ...row, tags: undefined, comments: undefined });
  });

  it('is not found alike if it is deleted, missing or impossible', async () => {
    const deleted = helpdeskData.ticket.find((ticket) => ticket.deleted_at)!.id;
    const { body: refusal } = await get('ticket/rows/100000', { select: 'id' });
    expect(refusal).toMatchObject({ statusCode: 404, code: 'not_found' });
    const keys = ['abc', deleted, '2.5', '9'.repeat(30), '%00', 'null', '1,2'];
    for (const [index, key] of keys.entries()) {
      expect((await get(`ticket/rows/${key}`, { select: 'id' })).body).toEqual(refusal);
      // The plan for such a key must not be kept for the next.
      const { id } = tickets[index];
      expect((await get(`ticket/rows/${id}`, { select: 'id' })).body).toEqual({ id });
    }
  });

  it.each<[string, object, number, string]>([
    ['comment/rows/1', {}, 403, 'forbidden'],
    ['ticket/rows/1', { include: { comments: {} } }, 403, 'forbidden'],
    ['user/rows/abc', { select: 'age' }, 400, 'unknown_field'],
    ['ticket/rows/1', { filters: where('id', '=', 2) }, 400, 'unknown_field'],
    ['ticket/rows/1', { key: 2 }, 400, 'unknown_field'],
    ['ticket/rows/1', { include: 'tags' }, 400, 'invalid_json'],
    ['nothing/rows/1', {}, 404, 'unknown_resource'],
  ])('refuses %s with %j', async (path, query, statusCode, code) => {
    expect((await get(path, query)).body).toMatchObject({ statusCode, code });
  });

  it('takes empty parameters for none, and can be CSV', async () => {
    const query = { select: '', include: '', timezone: '', search: '', format: 'csv' };
    expect((await get('tag/rows/1', query)).text).toBe('id,name\r\n1,bug\r\n');
  });

  it.each([undefined, null, { field: 'id' }])('refuses the key %j from code', async (key) => {
    const asking = app.app.get(RowService).get(Ticket, key as never);
    await expect(asking).rejects.toMatchObject({ code: 'invalid_request', path: 'key' });
  });

  it("is among the rows of a controller's query, and hides none of its own routes", async () => {
    const [yes, no] = [true, false].map((flag) => tickets.find((one) => one.is_urgent === flag)!);
    const query = { select: 'id', key: 'k' };
    expect((await app.get(`/urgent/${yes.id}`, query)).body).toEqual({ id: yes.id });
    expect((await app.get(`/urgent/${no.id}`, query)).body.code).toBe('not_found');
    expect((await app.get('/urgent/help')).body).toEqual({ help: true });
    expect((await app.get('/tags/1')).body).toEqual({ own: true });
  });
});

describe('what a user may not use', () => {
  it.each<[object, string]>([
    [{ select: 'age' }, 'select[0]'],
    [{ select: 'a', annotations: { a: { field: 'age' } } }, 'annotations.a.field'],
    [{ include: { manager: { select: 'age' } } }, 'include.manager.select[0]'],
    [{ order_by: 'job_title' }, 'order_by'],
    [{ include: { reports: { order_by: 'password_hash' } } }, 'include.reports.order_by'],
    [{ facets: ['age'] }, 'facets.age'],
    [{ facets: { manager: { label: 'manager.age' } } }, 'facets.manager.label'],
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
    { facets: { id: { label: 'comments__count' } } },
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
    expect((await app.get('/aggregation/team/rows/1')).body.code).toBe('unknown_resource');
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
  [{ include: { tags: { offset: -1 } } }, 'invalid_value', 'include.tags.offset'],
  [{ select: '*,titel' }, 'unknown_field', 'select[1]'],
  [{ facets: { state: { label: true } } }, 'invalid_request', 'facets.state.label'],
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
