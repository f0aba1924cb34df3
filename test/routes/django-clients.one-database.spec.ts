import { Controller } from '@nestjs/common';
import { AggregationRoute, defineResource } from 'nestjs-complex-filter';
import { Column, Entity, PrimaryColumn } from 'typeorm';
import { COUNT, where } from '../schemas/queries.js';
import { columnTypes, startApp, type TestApp } from '../support/index.js';

@Entity('book')
class Book {
  @PrimaryColumn() id!: number;
  @Column() title!: string;
  @Column() genre!: string;
  @Column('int', { nullable: true }) pages!: number | null;
  @Column({ ...columnTypes.json, nullable: true }) shelf!: object | null;
}

const BOOKS = [
  { id: 1, title: 'Salt', genre: 'food', pages: 100, shelf: { row: 1, range: 'A' } },
  { id: 2, title: 'Sand', genre: 'travel', pages: 300, shelf: {} },
  { id: 3, title: 'Smoke', genre: 'food', pages: null, shelf: null },
  { id: 4, title: 'salt marsh', genre: 'poetry', pages: 50, shelf: { row: 2 } },
];

@Controller('paged')
@AggregationRoute(Book, {
  ungrouped: 'list',
  pageSize: 2,
  havingLookups: ['gte'],
  orderings: ['value'],
})
class PagedController {}

@Controller('listed')
@AggregationRoute(Book, { ungrouped: 'list' })
class ListedController {}

let app: TestApp;
beforeAll(async () => {
  app = await startApp({
    entities: [Book],
    controllers: [PagedController, ListedController],
    options: { resources: [defineResource(Book, { search: ['title'] })] },
    seed: ({ manager }) => manager.insert(Book, BOOKS),
  });
});
afterAll(() => app.close());

const get = async (route: string, query: string) =>
  (await app.get(`${route}?aggregation=count&${query}`)).body;
const post = async (body: unknown, query = '') =>
  (await app.post(`/aggregation/book${query}`, body)).body;
const count = async (filters: unknown) => post({ ...COUNT, filters });

describe("django-filter's parameters", () => {
  it.each([
    ['genre=&pages__gt=&id__in=&pages__isnull=&search=&ordering=&value__gte=', 4],
    ['genre=+&pages__gt=60', 2],
    ['genre=food&genre=poetry', 3],
    ['genre=food&genre=', 2],
    ['pages__gt=10&pages__gt=200', 1],
    ['search=salt&genre=food', 1],
  ])('%s counts %d', async (query, value) => {
    expect(await get('/aggregation/book', query)).toEqual({ value });
  });
});

describe("django-rest-aggregation's clients", () => {
  const all = [{ group: 'all', value: 4 }];

  it('get a page of an answer without groups', async () => {
    const page = { next: null, previous: null };
    expect(await get('/paged/aggregation', '')).toEqual({ ...page, count: 1, results: all });
    expect(await get('/paged/aggregation', 'value__gte=5')).toEqual({
      ...page,
      count: 0,
      results: [],
    });
  });

  it('filter the value without groups', async () => {
    expect(await get('/listed/aggregation', 'value__gte=4')).toEqual(all);
    expect(await get('/listed/aggregation', 'value__gte=5')).toEqual([]);
    expect(await get('/listed/aggregation', 'value__range=3,4')).toEqual(all);
  });

  it('may order by what the answer lacks, or the route does not allow', async () => {
    const genres = (rows: { genre: string }[]) => rows.map(({ genre }) => genre);
    const listed = await get('/listed/aggregation', 'group_by=genre&ordering=title,value,-genre');
    expect(genres(listed)).toEqual(['travel', 'poetry', 'food']);
    const paged = await get('/paged/aggregation', 'group_by=genre&ordering=-genre,-value');
    expect(genres(paged.results)).toEqual(['food', 'poetry']);
    expect(await get('/listed/aggregation', 'ordering=title')).toEqual(all);
  });

  it('are refused a lookup that the route does not list, which would leave groups in', async () => {
    const answer = await get('/paged/aggregation', 'group_by=genre&value__gt=1');
    expect(answer).toMatchObject({ code: 'unknown_field', path: 'value__gt' });
  });
});

describe("drf-aggregation's clients", () => {
  it.each<[object, number]>([
    [{ type: 'count', field: '' }, 4],
    [{ type: 'count', field: 'pages' }, 3],
    [{ type: 'count', field: null, percentile: '', additional_filter: '', index_by_group: '' }, 4],
    [{ type: 'sum', field: 'pages', percentile: 0.5, name: 'n', additional_filter: {} }, 450],
    [{ type: 'percent', field: 'pages', additional_filter: where('genre', '=', 'food') }, 0.5],
  ])('measure %j', async (n, expected) => {
    expect((await post({ aggregations: { n } })).n).toBe(expected);
  });

  it.each([
    { type: 'sum', field: '' },
    { type: 'count', additional_filter: where('genre', '=', 'food') },
    { type: 'count', filters: where('genre', '=', 'food') },
  ])('are refused %j', async (n) => {
    expect(await post({ aggregations: { n } })).toMatchObject({ code: 'invalid_request' });
  });

  const food = { attribute: 'genre', operator: '=', value: 'food' };

  it('may keep keys of their own in a tree', async () => {
    const condition = {
      type: 'operator',
      id: 7,
      not: false,
      data: { ...food, label: 'Genre', meta: { type: 'text' } },
    };
    expect(await count({ type: 'and', uuid: 'a1', collapsed: true, data: [condition] })).toEqual({
      n: 2,
    });
  });

  it.each([
    { type: 'operator', data: food, not: true },
    { type: 'operator', data: { ...food, negated: true } },
    { type: 'operator', data: food, enabled: false },
    { type: 'operator', data: { attribute: 'pages', operator: '=', val: 3 } },
    { type: 'and', data: [], children: [{ type: 'operator', data: food }] },
    { type: 'and', data: [], more: [{ type: 'operator', data: food }] },
  ])('are refused a key that was meant to count, in %j', async (tree) => {
    expect(await count(tree)).toMatchObject({ code: 'invalid_request' });
  });

  it.each<[string, string, unknown, number]>([
    ['pages__isnull', '=', true, 1],
    ['pages__isnull', '=', false, 3],
    ['pages__isnull', '!=', true, 3],
    ['title__startswith', '=', 'Sa', 2],
    ['title__istartswith', '=', 'sa', 3],
    ['pages__range', '=', [50, 100], 2],
    ['pages__range', '!=', [50, 100], 2],
    ['title__length__gte', '=', 5, 2],
    ['genre__in', '=', ['food'], 2],
    ['shelf__row__isnull', '=', true, 2],
    ['shelf__row__gte', '=', 2, 1],
    ['shelf__range', '=', 'A', 1],
  ])('end an attribute in a lookup: %s %s %j', async (attribute, operator, value, n) => {
    expect(await count(where(attribute, operator, value))).toEqual({ n });
  });

  it('search beside a body and a filter', async () => {
    expect(await post(COUNT, '?search=salt')).toEqual({ n: 2 });
    const filters = encodeURIComponent(JSON.stringify(where('genre', '=', 'food')));
    expect(await post(COUNT, `?search=salt&filters=${filters}`)).toEqual({ n: 1 });
    expect(await post({ ...COUNT, group_by: 'genre' }, '?search=4')).toEqual([]);
  });
});

describe('a message', () => {
  it.each(['IN', 'In', ' in '])('is not needed for the operator %j', async (operator) => {
    expect(await count(where('id', operator, [1, 2]))).toEqual({ n: 2 });
    expect(await count(where('id', 'NOT IN', [1]))).toEqual({ n: 3 });
  });

  it.each([
    ['gte', " Use '>='."],
    ['eq', " Use '='."],
    ['$gt', " Use '>'."],
    ['LIKE', " Use '*'."],
    ['contains', " Use '*'."],
    ['startsWith', " Use 'starts_with'."],
    ['$nin', " Use 'not_in'."],
    ['betwen', " Did you mean 'between'?"],
    ['xy', ''],
  ])('leads from the operator %s to ours', async (operator, hint) => {
    const { code, message } = await count(where('id', operator, 1));
    expect([code, message]).toEqual([
      'unknown_operator',
      `There is no operator '${operator}'.${hint}`,
    ]);
  });

  it.each([
    ['tilte', " Did you mean 'title'?"],
    ['Genre', " Did you mean 'genre'?"],
    ['page', " Did you mean 'pages'?"],
    ['ix', ''],
    ['age', ''],
  ])('suggests a field for %s only if one is close', async (field, hint) => {
    expect((await count(where(field, '=', 1))).message).toBe(
      `Book has no field '${field}'.${hint}`,
    );
  });

  it.each(['application/x-www-form-urlencoded', 'text/plain'])(
    'names the content type %s',
    async (type) => {
      const { body } = await app.post('/aggregation/book', COUNT, {
        headers: { 'content-type': type },
      });
      expect(body.message).toBe(
        `Send the body with the header Content-Type: application/json, not as '${type}'.`,
      );
    },
  );

  it.each<[string, object, RegExp]>([
    ['a limit', { ...COUNT, group_by: 'genre', limit: 1e308 }, /from 0 to 9007199254740991/],
    [
      'a percentile',
      { aggregations: { p: { type: 'percentile', field: 'pages', percentile: 1e308 } } },
      /from 0 to 1, not 1e\+308/,
    ],
  ])('names the range of %s', async (_, body, range) => {
    expect((await post(body)).message).toMatch(range);
  });

  it('names the range of a number that was read with all its digits', async () => {
    const filters = JSON.stringify(where('pages', '>', 0)).replace('0', '1e308');
    expect((await count(filters)).message).toMatch(/not 1e308\. .* below 1e308/);
  });
});
