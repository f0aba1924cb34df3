import { Body, Controller, Post } from '@nestjs/common';
import { ApiProperty, ApiQuery, DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import {
  ComplexFilterModule,
  defineResource,
  Filter,
  Filterable,
  type RequestFilter,
} from 'nestjs-complex-filter';
import { Tag, Team, Ticket } from '../../sample/entities.js';
import { startHelpdesk, type TestApp } from '../support/index.js';

class Search {
  @ApiProperty() page!: number;
}

@Controller('own')
class OwnController {
  @Post()
  @ApiQuery({ name: 'ordering', description: 'Our own words.' })
  @Filterable(Ticket)
  search(@Filter() _filter: RequestFilter, @Body() _search: Search) {}
}

let helpdesk: TestApp;
let document: any;
beforeAll(async () => {
  helpdesk = await startHelpdesk({
    controllers: [OwnController],
    imports: [
      ComplexFilterModule.forFeature({ resources: [defineResource(Tag, { name: 'label' })] }),
    ],
    options: {
      filterParameter: 'q',
      resources: [Ticket, defineResource(Team, { endpoint: false })],
    },
    // Applications make the document before they listen.
    configure: (app) =>
      (document = SwaggerModule.createDocument(app, new DocumentBuilder().build())),
  });
  document = JSON.parse(JSON.stringify(document));
});
afterAll(() => helpdesk.close());

const TREE = { $ref: '#/components/schemas/FilterTree' };
const parameterOf = (operation: any, name: string) =>
  operation.parameters.filter((p) => p.name === name);

it("has a path for each resource with an endpoint, a feature's too", () => {
  expect(
    Object.keys(document.paths)
      .filter((path) => path.startsWith('/aggregation'))
      .sort(),
  ).toEqual([
    '/aggregation',
    '/aggregation/label',
    '/aggregation/label/rows',
    '/aggregation/label/rows/{key}',
    '/aggregation/ticket',
    '/aggregation/ticket/rows',
    '/aggregation/ticket/rows/{key}',
    '/aggregation/{resource}',
    '/aggregation/{resource}/meta',
    '/aggregation/{resource}/rows',
    '/aggregation/{resource}/rows/{key}',
  ]);
});

it.each([
  ['/aggregation/ticket', 'ticket.AggregationRequest'],
  ['/ticket/aggregation', 'AggregationRequest'],
])('describes %s, with examples that work', async (path, name) => {
  const { post, get } = document.paths[path];
  const { schema, examples } = post.requestBody.content['application/json'];
  expect(schema).toEqual({ $ref: `#/components/schemas/${name}` });
  expect(Object.keys(post.responses)).toEqual(['200', '400', '403', '503', '504']);
  const types: unknown[] = [];
  for (const format of parameterOf(get, 'format')[0].schema.enum) {
    const reply = await fetch(`${helpdesk.url}${path}?aggregation=count&format=${format}`);
    types.push((await reply.blob()).type.split(';')[0]);
  }
  expect(Object.keys(get.responses[200].content)).toEqual(types);
  expect(types).toHaveLength(3);
  expect(parameterOf(get, 'aggregation')).toMatchObject([{ in: 'query', required: true }]);
  const query = { q: document.components.schemas.FilterTree.example };
  expect((await helpdesk.post(path, examples.count.value, { query })).status).toBe(200);
});

it('describes one row, with its key and its 404', () => {
  const { get } = document.paths['/aggregation/{resource}/rows/{key}'];
  expect(get.parameters.map(({ name, schema }) => [name, typeof schema?.example])).toEqual([
    ['resource', 'string'],
    ...['key', 'select', 'include', 'timezone'].map((name) => [name, 'undefined']),
  ]);
  expect(Object.keys(get.responses)).toEqual(['200', '400', '403', '404', '503', '504']);
});

it('gives list routes the filter parameter, by its name in the options', () => {
  const { get } = document.paths['/ticket'];
  expect(parameterOf(get, 'q')).toMatchObject([
    { in: 'query', content: { 'application/json': { schema: TREE } } },
  ]);
  expect(Object.keys(get.responses)).toEqual(['200', '400']);
  expect(
    document.paths['/ticket/search'].post.requestBody.content['application/json'].schema.properties
      .q,
  ).toEqual(TREE);
});

it('keeps what the application says about its own route', () => {
  const { post } = document.paths['/own'];
  expect(parameterOf(post, 'ordering')).toMatchObject([{ description: 'Our own words.' }]);
  expect(post.requestBody.content['application/json'].schema).toEqual({
    $ref: '#/components/schemas/Search',
  });
  expect(Object.keys(post.responses)).toEqual(['201', '400']);
});

it('has a recursive tree, no reference that leads nowhere, and no operation id twice', () => {
  const { schemas } = document.components;
  expect(JSON.stringify(schemas.FilterTree)).toContain(TREE.$ref);
  const named = [...JSON.stringify(document).matchAll(/#\/components\/schemas\/([\w.]*)/g)].map(
    ([, name]) => name,
  );
  expect(new Set(named)).toEqual(new Set(Object.keys(schemas)));
  const ids = Object.values<any>(document.paths).flatMap((path) =>
    Object.values<any>(path).map((o) => o.operationId),
  );
  expect(new Set(ids).size).toBe(ids.length);
});
