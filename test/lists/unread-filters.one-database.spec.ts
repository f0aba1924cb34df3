import { once } from 'node:events';
import { connect } from 'node:http2';
import { text as readText } from 'node:stream/consumers';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import {
  Body,
  Controller,
  Delete,
  Get,
  Patch,
  Query,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Filter, Filterable, type RequestFilter } from 'nestjs-complex-filter';
import { DataSource } from 'typeorm';
import { Tag, Ticket } from '../../sample/entities.js';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { countOf, PLATFORMS, resourcesWith, where } from '../support/kit.js';

/** Each handler says how many rows it would have changed. */
@Controller('bulk')
@Filterable(Ticket)
class BulkController {
  constructor(private readonly db: DataSource) {}

  @Delete()
  async remove(@Filter() filter: RequestFilter<Ticket>) {
    return { n: await this.db.manager.countBy(Ticket, filter.where) };
  }

  @Patch()
  async change(@Filter() filter: RequestFilter<Ticket>, @Body() own: unknown) {
    return { ...(await this.remove(filter)), own };
  }

  @Delete('strict')
  @Filterable(Ticket, { required: true })
  strict(@Filter() filter: RequestFilter<Ticket>) {
    return this.remove(filter);
  }

  @Get('own-statement')
  async ownStatement(@Filter() filter: RequestFilter<Ticket>) {
    await this.remove(filter);
    return this.db.query("SELECT 'abc'::integer");
  }

  @Get('own-condition')
  ownCondition(@Filter() filter: RequestFilter, @Query('id') id: string) {
    return filter.run(this.db.createQueryBuilder(Ticket, 't').where('t.id = :id', { id }));
  }
}

const open = where('state', '=', 'open') as { type: 'operator'; data: object };
const OPEN = { n: countOf(({ state }) => state === 'open') };
const json = JSON.stringify;

describe.each(PLATFORMS)('on %s', (_, adapter) => {
  let helpdesk: TestApp;
  beforeAll(async () => {
    helpdesk = await startHelpdesk({
      adapter: adapter(),
      controllers: [BulkController],
      nest: { logger: false },
    });
  });
  afterAll(() => helpdesk.close());

  it.each<[string, string, unknown?]>([
    ['a body key', '', { filter: open }],
    ['a body key, beside an empty filter', '', { filters: null, where: open }],
    ['a nested key', '', { query: { all: [open] } }],
    ['a key that holds JSON text', '', { filter: json(open) }],
    ['a bare condition', '', open.data],
    ['a list of trees', '', [open]],
    ['a parameter', `?filter=${json(open)}`],
    ['a parameter in other letters', `?Filters=${json(open)}`],
    ['a parameter with broken JSON', `?filter=${json(open).slice(0, -2)}`],
    ['a parameter encoded twice', `?filter=${encodeURIComponent(encodeURIComponent(json(open)))}`],
    ['a parameter with brackets', '?filter[type]=operator&filter[data][attribute]=state'],
    ['a parameter without a name', `?${json(open)}`],
  ])('a filter sent as %s is refused, with the right name', async (_, query, ...[body]) => {
    for (const method of ['DELETE', 'PATCH']) {
      const reply = await helpdesk.send(method, `/bulk${query}`, body);
      expect(reply.body).toMatchObject({
        code: 'invalid_request',
        message: expect.stringMatching(/['"]filters['"]/),
      });
    }
  });

  it.each(['text/plain', 'application/x-www-form-urlencoded', 'application/octet-stream'])(
    'the right JSON sent as %s is refused, with that type',
    async (type) => {
      for (const [method, query] of [
        ['DELETE'],
        ['PATCH'],
        ['DELETE', { filters: where('id', '>', 0) }],
      ] as const) {
        const sending = { query, headers: { 'content-type': type } };
        const { status, body } = await helpdesk.send(method, '/bulk', { filters: open }, sending);
        // Fastify itself refuses a type for which it has no parser.
        if (status !== 415)
          expect(body).toMatchObject({ statusCode: 400, message: expect.stringContaining(type) });
      }
    },
  );

  it("a route's own keys and parameters keep working", async () => {
    const own = { type: 'and', operator: 'Ann', note: 'the "operator": left', filter: 'coffee' };
    expect((await helpdesk.send('PATCH', '/bulk?filter=all', own)).body).toEqual({ n: 480, own });
    const saved = { view: open };
    const reply = await helpdesk.send('PATCH', '/bulk', saved, { query: { filters: open } });
    expect(reply.body).toEqual({ ...OPEN, own: saved });
  });

  it('required refuses a request without a condition', async () => {
    const remove = (filters?: unknown) =>
      helpdesk.send('DELETE', '/bulk/strict', undefined, { query: { filters } });
    const empty = { type: 'and', data: [] };
    for (const filters of [undefined, '', empty, { type: 'and', data: [empty] }]) {
      expect((await remove(filters)).body).toMatchObject({ statusCode: 400, path: 'filters' });
    }
    expect((await remove(open)).body).toEqual(OPEN);
  });

  it("a failure of the handler's own SQL stays the application's", async () => {
    expect((await helpdesk.get('/bulk/own-statement', { filters: open })).status).toBe(500);
    expect((await helpdesk.get('/bulk/own-condition', { filters: open, id: 'abc' })).status).toBe(
      500,
    );
  });
});

it('over HTTP/2, a body without content-length is read or refused', async () => {
  const helpdesk = await startHelpdesk({
    adapter: new FastifyAdapter({ http2: true }),
    controllers: [BulkController],
  });
  const session = connect(helpdesk.url);
  async function remove(body: string, headers: object) {
    const stream = session.request(
      { ':method': 'DELETE', ':path': '/bulk', ...headers },
      { endStream: false },
    );
    await once(stream.end(body), 'response');
    return JSON.parse(await readText(stream));
  }
  try {
    expect(await remove(json({ filters: open }), { 'content-type': 'application/json' })).toEqual(
      OPEN,
    );
    expect([400, 415]).toContain((await remove(json({ filters: open }), {})).statusCode);
    expect(await remove('', {})).toEqual({ n: 480 });
  } finally {
    session.close();
    await helpdesk.close();
  }
});

it("a cache on the controller does not answer before the resource's guards", async () => {
  const requestOf = (context: any) => context.switchToHttp().getRequest();
  const signIn = {
    canActivate: (context) => ((requestOf(context).role = requestOf(context).headers.role), true),
  };
  const onlyAdmins = { canActivate: (context) => requestOf(context).role === 'admin' };

  @Controller('cached')
  @UseInterceptors(CacheInterceptor)
  class CachedController {
    @Get()
    @UseGuards(signIn)
    @Filterable(Tag)
    list(@Filter() filter: RequestFilter<Tag>) {
      return filter.run((manager) => manager.findBy(Tag, filter.where));
    }
  }

  const helpdesk = await startHelpdesk({
    imports: [CacheModule.register({ ttl: 60_000 })],
    controllers: [CachedController],
    options: { resources: resourcesWith([Tag, { guards: [onlyAdmins] }]) },
  });
  const statuses: number[] = [];
  for (const role of ['guest', 'admin', 'guest']) {
    statuses.push((await helpdesk.get('/cached', {}, { headers: { role } })).status);
  }
  await helpdesk.close();
  expect(statuses).toEqual([403, 200, 403]);
});
