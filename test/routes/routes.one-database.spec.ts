import { Controller, Get, Param, UseGuards, ValidationPipe, VersioningType } from '@nestjs/common';
import { AggregationRoute, type ValueFunction } from 'nestjs-complex-filter';
import { DataSource } from 'typeorm';
import { Ticket } from '../../sample/entities.js';
import { helpdeskData, httpClient, startHelpdesk, type TestApp } from '../support/index.js';
import { COUNT, countOf, PLATFORMS, tickets, where } from '../support/kit.js';

@Controller('services/:service/tickets')
@UseGuards({ canActivate: (context) => context.switchToHttp().getRequest().params.service !== '9' })
@AggregationRoute(Ticket, {
  query: (own: ServiceTickets, request: any) => own.rows(request.params.service),
})
@AggregationRoute(Ticket, {
  path: 'chart',
  methods: ['GET'],
  valueName: 'total',
  havingLookups: ['gt'],
  orderings: ['total'],
  pageSize: 3,
  ignoreParameters: ['theme'],
  mapRow: ({ state, total }) => ({ label: String(state).toUpperCase(), total }),
})
@AggregationRoute(Ticket, { path: 'forgetful', query: () => undefined as never })
class ServiceTickets {
  constructor(private readonly db: DataSource) {}

  rows(service: string) {
    return this.db.createQueryBuilder(Ticket, 't').where('t.service = :service', { service });
  }

  @Get(':id')
  one(@Param('id') id: string) {
    return { id };
  }
}

const BIG = '9007199254740993';
const NAMES = [
  '=1+1',
  '+1',
  '-1+1',
  '@SUM(A1)',
  '\t=1',
  ' =1',
  'a,"b"',
  'two\nlines',
  'a;=1',
  '',
  'plain',
];
const tags = NAMES.map((name, i) => ({ id: i + 1, name }));
const data = {
  ...helpdeskData,
  tag: tags,
  comment: [{ ...helpdeskData.comment[0], minutes: BIG }],
};
const inState = (state: string) => countOf((ticket) => ticket.state === state);
const STATES = ['closed', 'open', 'pending', 'resolved'];

const turns = { running: 0, most: 0, nows: new Set<number>() };
const slowly: ValueFunction = {
  name: 'slowly',
  async compute(_, { now }) {
    turns.nows.add(now.getTime());
    turns.most = Math.max(turns.most, ++turns.running);
    await new Promise((resolve) => setTimeout(resolve, 5));
    turns.running--;
    return 0;
  },
};

describe.each(PLATFORMS)(
  'on %s, under a global prefix, a version and a strict pipe',
  (_, adapter) => {
    let helpdesk: TestApp;
    let api: ReturnType<typeof httpClient>;
    beforeAll(async () => {
      const strict = {
        whitelist: true,
        forbidNonWhitelisted: true,
        transform: true,
        validateCustomDecorators: true,
      };
      helpdesk = await startHelpdesk({
        data,
        adapter: adapter(),
        nest: { logger: false },
        controllers: [ServiceTickets],
        options: { functions: [slowly], limits: { batchRequests: 6, batchConcurrency: 2 } },
        configure: (app) =>
          app
            .setGlobalPrefix('api')
            .enableVersioning({ type: VersioningType.URI, defaultVersion: '2' })
            .useGlobalPipes(new ValidationPipe(strict))
            .enableCors({ origin: ['https://example.com'] }),
      });
      api = httpClient(`${helpdesk.url}/api/v2`);
    });
    afterAll(() => helpdesk.close());

    describe('POST and GET', () => {
      it('ANDs the filter of the query string with that of the body', async () => {
        const body = { ...COUNT, filters: where('state', '=', 'open') };
        const reply = await api.post('/aggregation/ticket', body, {
          query: { filters: where('priority', '=', 1) },
        });
        expect([reply.status, reply.body]).toEqual([
          200,
          { n: countOf((t) => t.state === 'open' && t.priority === 1) },
        ]);
      });

      it('answers errors with a code and a path', async () => {
        expect(
          (await api.post('/aggregation/ticket', { ...COUNT, group_by: 'prioritee' })).body,
        ).toEqual({
          statusCode: 400,
          error: 'Bad Request',
          code: 'unknown_field',
          path: 'group_by[0]',
          message: "Ticket has no field 'prioritee'. Did you mean 'priority'?",
        });
        expect((await api.post('/aggregation/ticket')).body).toMatchObject({
          code: 'invalid_request',
        });
        expect((await api.get('/aggregation/__proto__/meta')).body).toMatchObject({
          statusCode: 404,
        });
      });

      it.each(['filters[type]=and', 'filters={}&filters={}', `${'_=1&'.repeat(1100)}filters=%7B`])(
        'never passes over a filter, case %#',
        async (query) => {
          expect((await api.get(`/ticket?${query}`)).status).toBe(400);
          expect((await api.get(`/aggregation/ticket?aggregation=count&${query}`)).status).toBe(
            400,
          );
          expect((await api.post(`/aggregation/ticket?${query}`, COUNT)).status).toBe(400);
        },
      );

      it('refuses a condition in the query string of a POST', async () => {
        expect((await api.post('/aggregation/ticket?state=open', COUNT)).body).toMatchObject({
          code: 'unknown_field',
        });
      });

      it('keeps the digits of a number in the body', async () => {
        const filters = (digits: string) =>
          JSON.stringify(where('minutes', '=', 0)).replace('0', digits);
        const count = async (digits: string) =>
          (
            await api.post(
              '/aggregation/comment',
              `{"aggregations":{"n":{"type":"count"}},"filters":${filters(digits)}}`,
            )
          ).body;
        expect([await count(BIG), await count('9007199254740992')]).toEqual([{ n: 1 }, { n: 0 }]);
      });

      it('links pages to each other', async () => {
        const first = await api.get('/aggregation/ticket', {
          aggregation: 'count',
          group_by: 'state',
          page_size: 3,
        });
        const second = await (await fetch(first.body.next)).json();
        expect(first.body).toMatchObject({ count: 4, previous: null });
        expect(second).toMatchObject({
          count: 4,
          next: null,
          results: [{ state: 'resolved', value: inState('resolved') }],
        });
        expect(await (await fetch(second.previous)).json()).toEqual(first.body);
        const third = await (await fetch(first.body.next.replace('page=2', 'page=3'))).json();
        expect(third).toMatchObject({ code: 'invalid_value', path: 'page' });
      });

      it('gives rows a filter that selects them on a list route', async () => {
        const request = {
          ...COUNT,
          group_by: 'created_at__trunc__year',
          timezone: 'Asia/Tokyo',
          drill_down: true,
        };
        const [{ n, _filter }] = (await api.post('/aggregation/ticket', request)).body;
        expect(n).toBe(
          countOf((ticket) => new Date(ticket.created_at) < new Date('2025-01-01T00:00+09:00')),
        );
        expect((await api.get('/ticket', { filters: _filter })).body).toHaveLength(n);
      });
    });

    describe('CSV', () => {
      const byState = `state,value\r\n${STATES.map((state) => `${state},${inState(state)}\r\n`).join('')}`;
      const body = { aggregations: { value: { type: 'count' } }, group_by: 'state' };

      it.each(['/aggregation/ticket', '/ticket/aggregation'])(
        'is on %s, by parameter or by header',
        async (path) => {
          const reply = await api.post(path, body, { headers: { accept: 'text/csv' } });
          expect(reply.text).toBe(byState);
          expect(reply.headers.get('content-type')).toMatch(/^text\/csv; charset=utf-8/);
          expect(reply.headers.get('vary')).toBe('Origin, Accept');
          const query = { aggregation: 'count', group_by: 'state', format: 'csv', bom: 1 };
          expect((await api.get(path, query)).text).toBe(`\uFEFF${byState}`);
        },
      );

      it.each([
        ['application/json, text/csv;q=0.5', 'json'],
        ['text/csv;q=0', 'json'],
        ['*/*', 'json'],
        ['application/json;q=0.2, text/CSV, */*', 'csv'],
      ])('Accept: %s gives %s', async (accept, type) => {
        const reply = await api.post('/aggregation/ticket', body, { headers: { accept } });
        expect(reply.headers.get('content-type')).toContain(type);
      });

      it('keeps formulas as text, in headers too, and negative numbers as numbers', async () => {
        const request = {
          annotations: { minus: { call: 'subtract', args: [0, { field: 'id' }] } },
          aggregations: {
            '=name': { type: 'maximum', field: 'name' },
            2024: { type: 'sum', field: 'minus' },
          },
          group_by: 'id',
        };
        const cells = [
          `'=1+1`,
          `'+1`,
          `'-1+1`,
          `'@SUM(A1)`,
          `"'\t=1"`,
          `' =1`,
          '"a,""b"""',
          '"two\nlines"',
          '"a;=1"',
        ];
        const lines = [...cells, '""', 'plain'].map((cell, i) => `${i + 1},-${i + 1},${cell}\r\n`);
        expect((await api.post('/aggregation/tag?format=csv', request)).text).toBe(
          `id,2024,'=name\r\n${lines.join('')}`,
        );
      });

      it('has a header without rows, an empty cell for null, and errors in JSON', async () => {
        const filters = where('id', '<', 0);
        const aggregations = { n: { type: 'count' }, top: { type: 'maximum', field: 'id' } };
        expect((await api.post('/aggregation/ticket?format=csv', { ...body, filters })).text).toBe(
          'state,value\r\n',
        );
        expect(
          (await api.post('/aggregation/ticket?format=csv', { aggregations, filters })).text,
        ).toBe('n,top\r\n0,\r\n');
        expect((await api.post('/aggregation/ticket?format=csv', {})).body).toMatchObject({
          code: 'invalid_request',
        });
        expect((await api.post('/aggregation/ticket?format=xml', body)).body).toMatchObject({
          code: 'invalid_value',
        });
      });

      it('is the data of each part of a batch', async () => {
        const reply = await api.post('/aggregation?format=csv', {
          requests: { a: { resource: 'ticket', ...body } },
        });
        expect(reply.body.results).toEqual({ a: { status: 200, data: byState } });
      });
    });

    describe('a batch', () => {
      const parts = (count: number, part: object) => ({
        requests: Object.fromEntries(Array.from({ length: count }, (_, i) => [`part${i}`, part])),
      });

      it('leaves the other parts standing when one fails', async () => {
        const requests = {
          tickets: { resource: 'ticket', ...COUNT },
          misspelt: { resource: 'ticket', ...COUNT, group_by: 'stat' },
          missing: { resource: 'invoice', ...COUNT },
          shapeless: 5,
          tags: { resource: 'tag', ...COUNT },
        };
        expect((await api.post('/aggregation', { requests })).body.results).toMatchObject({
          tickets: { status: 200, data: { n: tickets.length } },
          misspelt: { status: 400, error: { code: 'unknown_field', path: 'group_by[0]' } },
          missing: { status: 404, error: { code: 'unknown_resource' } },
          shapeless: { status: 400, error: { code: 'invalid_request' } },
          tags: { status: 200, data: { n: tags.length } },
        });
      });

      it('has one now, and runs only so many parts at a time', async () => {
        turns.nows.clear();
        const part = { resource: 'tag', ...COUNT, filters: where('id', '>', { func: 'slowly' }) };
        const { results } = (await api.post('/aggregation', parts(6, part))).body;
        expect(Object.values(results)).toEqual(
          Array(6).fill({ status: 200, data: { n: tags.length } }),
        );
        expect([turns.most, turns.nows.size]).toEqual([2, 1]);
        expect((await api.post('/aggregation', parts(7, part))).body).toMatchObject({
          code: 'limit_exceeded',
        });
      });
    });

    describe("a route on the application's controller", () => {
      it("starts from the controller's query, before its :id and behind its guards", async () => {
        const n = countOf((ticket) => ticket.service === 2);
        expect(
          (await api.get('/services/2/tickets/aggregation', { aggregation: 'count' })).body,
        ).toEqual({ value: n });
        expect((await api.post('/services/2/tickets/aggregation', COUNT)).body).toEqual({ n });
        expect((await api.get('/services/2/tickets/7')).body).toEqual({ id: '7' });
        expect((await api.post('/services/9/tickets/aggregation', COUNT)).status).toBe(403);
      });

      it('does not answer for all rows when the query gives nothing', async () => {
        expect((await api.post('/services/2/tickets/forgetful', COUNT)).status).toBe(500);
      });

      it('takes its options', async () => {
        const chart = (query: object) =>
          api.get('/services/2/tickets/chart', {
            aggregation: 'count',
            group_by: 'state',
            theme: 'dark',
            ...query,
          });
        const rows = STATES.map((state) => ({ label: state.toUpperCase(), total: inState(state) }));
        const ranked = rows.toSorted((a, b) => b.total - a.total);
        expect((await chart({ ordering: '-total' })).body).toMatchObject({
          count: 4,
          results: ranked.slice(0, 3),
        });
        expect((await chart({ total__gt: ranked[1].total, format: 'csv' })).text).toBe(
          `total,label\r\n${ranked[0].total},${ranked[0].label}\r\n`,
        );
        expect((await chart({ total__lt: 5 })).body.code).toBe('unknown_field');
        expect((await chart({ ordering: 'state,-total' })).body.results).toEqual(
          ranked.slice(0, 3),
        );
        expect((await api.post('/services/2/tickets/chart', COUNT)).status).toBe(404);
      });
    });
  },
);
