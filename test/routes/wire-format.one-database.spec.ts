// Holds the JSON Schemas, as OpenAPI publishes them, against what the server takes and sends.
import { readdirSync, readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { AggregationService, RowService } from 'nestjs-complex-filter';
import { Ticket } from '../../sample/entities.js';
import { PAGES, rowsUnder } from '../docs/pages.js';
import { exchangesOf, send } from '../docs/requests.js';
import { startHelpdesk, type TestApp } from '../support/index.js';

let helpdesk: TestApp;
let paths: any;
let components: any;
beforeAll(async () => {
  helpdesk = await startHelpdesk();
  ({ paths, components } = (await helpdesk.get('/docs-json')).body);
});
afterAll(() => helpdesk.close());

const COUNT = { aggregations: { n: { type: 'count' } } };
const TREE = { type: 'and', data: [] };
const measuring = (measure: object) => ({ aggregations: { n: measure } });
const where = (operator: string, value?: unknown) => ({
  ...COUNT,
  filters: { type: 'operator', data: { attribute: 'cost', operator, value } },
});

const aggregate = (body: any) => helpdesk.app.get(AggregationService).aggregate(Ticket, body);
const list = (body: any) => helpdesk.app.get(RowService).list(Ticket, body);
const refusalOf = (answer: Promise<unknown>): Promise<string> =>
  answer.then(
    () => '',
    (error) => error.message,
  );

/** The objects that a schema allows, through its references and alternatives. */
function formsOf(schema: any): any[] {
  if (schema.$ref) return formsOf(components.schemas[schema.$ref.split('/').at(-1)]);
  const parts = schema.anyOf ?? schema.oneOf ?? schema.allOf;
  return parts ? parts.flatMap(formsOf) : schema.type === 'object' ? [schema] : [];
}

/** The objects at a path such as `RowsRequest.facets.*`. `[with]` picks a form by its `type`. */
function formsAt(path: string): any[] {
  const [name, ...steps] = path.split(/\.|(?=\[)/);
  const inside = (form: any, step: string) => {
    if (step.startsWith('[')) {
      return (form.properties.type?.enum?.includes(step.slice(1, -1)) ?? true) ? [form] : [];
    }
    return formsOf((step === '*' ? form.additionalProperties : form.properties?.[step]) ?? {});
  };
  return steps.reduce(
    (forms, step) => forms.flatMap((form) => inside(form, step)),
    formsOf({ $ref: name }),
  );
}

const keysIn = (forms: any[]) => [
  ...new Set(forms.flatMap((form) => Object.keys(form.properties))),
];

describe('the parser and the schema know the same keys', () => {
  // A key that the parser takes is spelled somewhere in its source, so every word there is tried.
  const words = readdirSync('libs/core/src/parse').flatMap(
    (file) =>
      readFileSync(`libs/core/src/parse/${file}`, 'utf8')
        .replace(/\/\*[^]*?\*\/|\/\/.*/g, '')
        .match(/\b[a-z]\w*/g) ?? [],
  );

  /** The value holds a tree, since a node passes over an unknown key that holds anything else. */
  async function taken(keys: string[], ask: (extra: object) => Promise<unknown>) {
    const known: string[] = [];
    for (const key of new Set(keys)) {
      const refusal = await refusalOf(ask({ [key]: [TREE] }));
      if (!/^Unknown key|^Only percent takes/.test(refusal)) known.push(key);
    }
    return known.sort();
  }

  const filtered = (filters: object) => list({ filters });
  const condition = { attribute: 'id', operator: '=', value: 1 };
  const annotated = (expression: object) => list({ annotations: { a: expression } });

  it.each<[path: string, ask: (extra: object) => Promise<unknown>]>([
    ['AggregationRequest', (extra) => aggregate({ ...COUNT, ...extra })],
    ['AggregationRequest.limit', (limit) => aggregate({ ...COUNT, limit })],
    ['AggregationRequest.page', (page) => aggregate({ ...COUNT, page })],
    ['AggregationRequest.fill', (fill) => aggregate({ ...COUNT, fill })],
    ['AggregationRequest.timeline', (timeline) => aggregate({ ...COUNT, timeline })],
    ['AggregationSpec.shift', (shift) => aggregate(measuring({ type: 'count', shift }))],
    ['RowsRequest', list],
    ['RowsRequest.page', (page) => list({ page })],
    ['RowsRequest.facets.*', (state) => list({ facets: { state } })],
    ['RowsInclude', (tags) => list({ include: { tags } })],
    ['FilterTree[and]', (extra) => filtered({ ...TREE, ...extra })],
    ['FilterTree[some].data', (data) => filtered({ type: 'some', data })],
    ['FilterTree[with].data', (data) => filtered({ type: 'with', data })],
    [
      'FilterTree[operator].data',
      (extra) => filtered({ type: 'operator', data: { ...condition, ...extra } }),
    ],
  ])('in %s', async (path, ask) => {
    const keys = keysIn(formsAt(path)).sort();
    expect(await taken([...words, ...keys], ask)).toEqual(keys);
  });

  it.each(['field', 'call', 'from', 'query', 'outer'])('in the expression {%s}', async (first) => {
    const keys = keysIn(formsAt('FilterExpression').filter((form) => form.required[0] === first));
    // These two would make it another kind of expression.
    const others = words.filter((word) => word !== 'type' && word !== 'from');
    const ask = (extra: object) => annotated({ [first]: 'id', ...extra });
    expect(await taken([...others, ...keys], ask)).toEqual(keys.sort());
  });

  it('in the types of node', async () => {
    const types = formsAt('FilterTree').flatMap((form) => form.properties.type.enum);
    const [, named] = /one of (.*), not/.exec(await refusalOf(filtered({ type: '?' })))!;
    expect(named.split(', ').sort()).toEqual(types.sort());
  });

  const MEASURE = 'AggregationRequest.aggregations.*';
  const builtInForms = () => formsAt(MEASURE).filter((form) => form.properties.type?.enum);
  /** What the Django packages' clients leave in a measure is passed over. */
  const LEFTOVERS = ['name', 'id', 'key', 'label', 'title', 'output_type', 'outputType'];

  it('in each type of measure', async () => {
    const common = formsAt(MEASURE).filter((form) => !form.properties.type);
    const settings = keysIn(formsAt(MEASURE));
    for (const form of builtInForms()) {
      for (const type of form.properties.type.enum) {
        const passedOver = [...LEFTOVERS, 'percentile', ...(type === 'percent' ? ['field'] : [])];
        const keys = new Set([...keysIn([form, ...common]), ...passedOver]);
        const tried = [...settings, ...LEFTOVERS, ...(type === 'count' ? words : [])];
        const found = await taken(tried, (extra) => aggregate(measuring({ type, ...extra })));
        expect({ type, keys: found }).toEqual({ type, keys: [...keys].sort() });
      }
    }
  });

  it('and the same settings that a measure cannot do without', async () => {
    const values = {
      ...{ field: 'priority', y: 'cost', x: 'priority', of: 'n', ordering: 'id', periods: 2 },
      ...{ percentile: 0.5, additional_filter: TREE, expression: 1 },
    };
    const ask = (type: string, settings: string[]) => {
      const measure = { type, ...Object.fromEntries(settings.map((key) => [key, values[key]])) };
      const aggregations = { ...COUNT.aggregations, m: measure };
      return refusalOf(aggregate({ aggregations, group_by: 'created_at__trunc__year' }));
    };
    for (const { properties, required } of builtInForms()) {
      const needs: string[] = required.filter((key) => key !== 'type');
      // These take a field or something else in its place, and a schema cannot demand either.
      const isEitherOr = properties.fields || properties.condition;
      for (const type of properties.type.enum) {
        expect([type, await ask(type, needs)]).toEqual([
          type,
          isEitherOr ? 'aggregations.m.field is missing.' : '',
        ]);
        for (const left of needs) {
          const others = needs.filter((key) => key !== left);
          expect(await ask(type, others)).toBe(`aggregations.m.${left} is missing.`);
        }
      }
    }
  });
});

describe('the schemas', () => {
  const ajv = new Ajv({ nullable: true });
  const validators = new Map<object, Ajv.ValidateFunction>();
  function faultsOf({ content }: any, value: unknown) {
    const { schema } = content['application/json'];
    if (!validators.has(schema))
      validators.set(schema, ajv.compile({ allOf: [schema], components }));
    const validate = validators.get(schema)!;
    return validate(value) ? [] : validate.errors;
  }

  it("take the manual's requests, and their answers", async () => {
    let checked = 0;
    for (const { request } of PAGES.flatMap(exchangesOf)) {
      const [, method, path] = /^(\w+) ([^?\s]*)/.exec(request.code)!;
      const route = path
        .replace(/^\/aggregation\/\w+/, '/aggregation/{resource}')
        .replace(/\/rows\/.+/, '/rows/{key}');
      const operation = route.startsWith('/aggregation') && paths[route]?.[method.toLowerCase()];
      if (!operation) continue;
      const { status, body } = await send(helpdesk, request);
      if (status !== 200 && status !== 400) continue;
      const sent = request.code.trim().split('\n\n')[1];
      const faults = [
        ...(status === 200 && sent ? faultsOf(operation.requestBody, JSON.parse(sent))! : []),
        ...(body ? faultsOf(operation.responses[status], body)! : []),
      ];
      expect({ request: request.code, faults }).toEqual({ request: request.code, faults: [] });
      checked++;
    }
    expect(checked).toBeGreaterThan(30);
  });

  it('take a batch of rows, of a page of groups, and as CSV', async () => {
    const groups = { resource: 'ticket', ...COUNT, group_by: 'state', page: { size: 2 } };
    const batch = { requests: { groups, rows: { resource: 'tag', rows: {} } } };
    const { requestBody, responses } = paths['/aggregation'].post;
    expect(faultsOf(requestBody, batch)).toEqual([]);
    for (const format of ['json', 'csv']) {
      const { body } = await helpdesk.post('/aggregation', batch, { query: { format } });
      expect(body.results).toMatchObject({ groups: { status: 200 }, rows: { status: 200 } });
      expect(faultsOf(responses[200], body)).toEqual([]);
    }
  });

  it('take the trees of a drill-down', async () => {
    const { requestBody } = paths['/aggregation/{resource}/rows'].post;
    const { body } = await helpdesk.post('/aggregation/ticket', {
      aggregations: {
        spend: { type: 'spend', shift: { years: 1 } },
        replies: { type: 'count', resource: 'comment', paths: { state: 'ticket.state' } },
      },
      timeline: { unit: 'year', from: '2025-01-01', to: '2025-01-01', at: 'created_at' },
      group_by: 'state',
      drill_down: true,
    });
    const trees = Object.values(body[0]._filters);
    expect(trees.map((filters) => faultsOf(requestBody, { filters }))).toEqual([[], []]);
  });

  it("take every resource's meta", async () => {
    const { responses } = paths['/aggregation/{resource}/meta'].get;
    for (const { name } of (await helpdesk.get('/aggregation')).body.resources) {
      const { body } = await helpdesk.get(`/aggregation/${name}/meta`);
      expect(faultsOf(responses[200], body)).toEqual([]);
    }
  });

  it.each([
    ['a range with one end', where('between', [1])],
    ['a list as a text', where('starts_with_case', ['a'])],
    ['a word as a flag', where('is_null', 'perhaps')],
    ['a measure node without a measure', { ...COUNT, filters: { type: 'measure', data: 1 } }],
    ['a sum of nothing', measuring({ type: 'sum' })],
    ['a percentile without its fraction', measuring({ type: 'percentile', field: 'cost' })],
  ])('refuse %s, as the server does', async (_, body) => {
    expect(faultsOf(paths['/aggregation/{resource}'].post.requestBody, body)).not.toEqual([]);
    expect((await helpdesk.post('/aggregation/ticket', body)).status).toBe(400);
  });

  it("name the manual's operators, but for those that are off", () => {
    const listed = namesUnder('docs/filters.md', 'Operators').filter((name) => !/regex/.test(name));
    const forms = formsAt('FilterTree[operator].data');
    expect(forms.flatMap((form) => form.properties.operator.enum ?? []).sort()).toEqual(listed);
  });
});

const namesUnder = (page: string, heading: string) =>
  rowsUnder(page, heading)
    .flatMap(([cell]) => [...cell.matchAll(/`([^`]+)`/g)].map(([, name]) => name))
    .sort();

describe('the parameters', () => {
  const namesOf = ({ parameters }: any) =>
    parameters.flatMap((parameter) => (parameter.in === 'query' ? parameter.name : [])).sort();

  it('of a GET aggregation are those of the manual', () => {
    const isCondition =
      /^(value.*|i?(exact|contains|startswith|endswith)|[gl]te?|in|range|isnull)$/;
    const listed = namesUnder('docs/aggregation-routes.md', 'GET').filter(
      (name) => !isCondition.test(name) && name !== '_' && name !== 'outputType',
    );
    expect(namesOf(paths['/aggregation/ticket'].get)).toEqual(listed);
  });

  it.each([
    ['/aggregation/ticket', COUNT],
    ['/aggregation/ticket/rows', {}],
    ['/aggregation', { requests: { all: { resource: 'ticket', ...COUNT } } }],
  ])('of POST %s are those that it takes', async (path, body) => {
    const query = {
      bom: 1,
      delimiter: ';',
      filters: TREE,
      format: 'csv',
      headers: 'labels',
      search: 'printer',
    };
    expect(namesOf(paths[path].post)).toEqual(Object.keys(query));
    expect((await helpdesk.post(path, body, { query })).status).toBe(200);
  });
});
