import { createServer, request as httpRequest } from 'node:http';
import {
  Client,
  ClientCredentialsProvider,
  StreamableHTTPClientTransport,
} from '@modelcontextprotocol/client';
import { UnauthorizedException } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { AssistantService, ComplexFilterModule, defineResource, sql } from 'nestjs-complex-filter';
import { map } from 'rxjs';
import type { TestApp } from '../support/index.js';
import { COUNT, PLATFORMS, where } from '../support/kit.js';
import { Customer, Order, orders, startShop, TokenGuard } from '../support/shop.js';

const ACCEPT = { accept: 'application/json, text/event-stream' };
const STAFF = { authorization: 'Bearer staff' };
const PING = { jsonrpc: '2.0', id: 1, method: 'ping' };
const calling = (name: string, input: object) => ({
  ...PING,
  method: 'tools/call',
  params: { name, arguments: input },
});

async function connect(url: string, transport: object, options?: object) {
  const client = new Client({ name: 'test', version: '1' }, options);
  await client.connect(new StreamableHTTPClientTransport(new URL(url), transport));
  return client;
}
const dataOf = ({ content }: any) => JSON.parse(content[0].text);

describe.each(PLATFORMS)('on %s', (_, adapter) => {
  const PATH = '/api/aggregation/mcp';
  let shop: TestApp;
  beforeAll(async () => {
    shop = await startShop({
      adapter: adapter(),
      options: { mcp: { origins: ['https://chat.example/'] } },
      nest: { rawBody: true },
      configure(app) {
        app.setGlobalPrefix('api');
        app.useGlobalInterceptors({
          intercept: (_, next) => next.handle().pipe(map((data) => ({ data }))),
        });
      },
    });
  });
  afterAll(() => shop.close());
  const post = (body: unknown, headers: object = STAFF) =>
    shop.post(PATH, body, { headers: { ...ACCEPT, ...headers } });

  it.each([
    ['2026-07-28', 'auto'],
    ['2025-11-25', 'legacy'],
  ])('serves the official client in the revision %s, as its user', async (revision, mode) => {
    const requestInit = { headers: { authorization: 'Bearer c4' } };
    const client = await connect(
      shop.url + PATH,
      { requestInit },
      { versionNegotiation: { mode } },
    );
    expect(client.getNegotiatedProtocolVersion()).toBe(revision);

    const { tools } = await client.listTools();
    expect(tools).toMatchObject(shop.app.get(AssistantService).tools);
    expect(tools.map(({ annotations }) => annotations?.readOnlyHint)).toEqual(Array(4).fill(true));
    const call = (name: string, input: object) =>
      client.callTool({ name, arguments: { resource: 'order', ...input } });
    const n = orders.filter(({ customer }) => customer.code === 'c4').length;
    expect(dataOf(await call('aggregate', COUNT)).result).toEqual({ n });
    expect(dataOf(await call('list_rows', { select: ['id'] })).count).toBe(n);

    const refused = await call('list_rows', { select: ['margin'] });
    expect([refused.isError, dataOf(refused).path]).toEqual([true, 'select[0]']);
    await expect(call('delete_rows', {})).rejects.toMatchObject({ code: -32602 });
    await client.close();
  });

  it('keeps no session, and holds no stream open', async () => {
    const { status, headers } = await post(calling('aggregate', { resource: 'order', ...COUNT }));
    expect([status, headers.get('mcp-session-id')]).toEqual([200, null]);
    expect((await post({ jsonrpc: '2.0', method: 'notifications/initialized' })).status).toBe(202);
    for (const method of ['GET', 'DELETE']) {
      const reply = await shop.send(method, PATH, undefined, { headers: { ...ACCEPT, ...STAFF } });
      expect([reply.status, reply.headers.get('allow')]).toEqual([405, 'POST']);
    }

    const _meta = {
      'io.modelcontextprotocol/protocolVersion': '2026-07-28',
      'io.modelcontextprotocol/clientCapabilities': {},
    };
    const params = { _meta, notifications: { toolsListChanged: true } };
    const modern = { 'mcp-protocol-version': '2026-07-28', 'mcp-method': 'subscriptions/listen' };
    const listening = await post(
      { ...PING, method: 'subscriptions/listen', params },
      { ...STAFF, ...modern },
    );
    expect(listening.body.error.message).toMatch(/limit/);
  });

  it.each([
    [[PING, PING], {}, 400],
    [{}, {}, 400],
    ['{"jsonrpc":', {}, 400],
    [PING, { 'content-type': 'text/plain' }, 415],
    [PING, { 'mcp-protocol-version': '1999-01-01' }, 400],
  ])('refuses %j with %j', async (body, headers, status) => {
    expect((await post(body, { ...STAFF, ...headers })).status).toBe(status);
  });

  it('reads a long number by its digits', async () => {
    const input = { resource: 'order', ...COUNT, filters: where('total', '>=', 'DIGITS') };
    const body = JSON.stringify(calling('aggregate', input));
    const { text } = await post(body.replace('"DIGITS"', '99.500000000000000001'));
    expect(text).toContain(`\\"n\\":${orders.filter(({ total }) => +total > 99.5).length}}`);
  });

  it.each([{}, { authorization: 'Bearer expired' }])(
    'challenges a client with %j',
    async (sent) => {
      const { status, headers } = await post(PING, sent);
      expect([status, headers.get('www-authenticate')]).toEqual([401, 'Bearer realm="mcp"']);
    },
  );

  it('refuses pages of other origins, also under DNS rebinding', async () => {
    const statusFor = (origin: string, host = new URL(shop.url).host) =>
      new Promise((resolve) => {
        const headers = { ...ACCEPT, ...STAFF, 'content-type': 'application/json', origin, host };
        httpRequest(shop.url + PATH, { method: 'POST', headers, agent: false }, (reply) =>
          resolve(reply.resume().statusCode),
        ).end(JSON.stringify(PING));
      });
    expect(await statusFor(shop.url)).toBe(200);
    expect(await statusFor('https://chat.example')).toBe(200);
    expect(await statusFor('https://shop.example', 'shop.example')).toBe(200);
    expect(await statusFor('https://other.example')).toBe(403);
    expect(await statusFor('http://other.example', 'other.example')).toBe(403);
    expect(await statusFor('null')).toBe(403);
  });

  it('leads the official client to its authorization server, past a global guard', async () => {
    let asked: URLSearchParams | undefined;
    const issuing = createServer(async (request, response) => {
      const about = { issuer, authorization_endpoint: issuer, token_endpoint: `${issuer}/token` };
      if (request.method === 'POST')
        asked = new URLSearchParams((await request.toArray()).join(''));
      const answer = asked
        ? { access_token: 'staff', token_type: 'Bearer' }
        : { ...about, response_types_supported: ['code'] };
      response.setHeader('content-type', 'application/json').end(JSON.stringify(answer));
    });
    const listen = async (server: any) => {
      await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
      return `http://127.0.0.1:${server.address().port}`;
    };
    // The public address must be known before the application starts, so it is a proxy's.
    const proxy = createServer((request, response) => {
      const { method, headers } = request;
      request.pipe(
        httpRequest(guarded.url + request.url, { method, headers, agent: false }, (reply) =>
          reply.pipe(response.writeHead(reply.statusCode!, reply.headers)),
        ),
      );
    });
    const [issuer, url] = [await listen(issuing), (await listen(proxy)) + PATH];
    const guarded = await startShop({
      adapter: adapter(),
      options: { guards: undefined, mcp: { oauth: { url, issuer, scopes: ['read'] } } },
      providers: [{ provide: APP_GUARD, useClass: TokenGuard }],
      configure: (app) => app.setGlobalPrefix('api'),
    });
    try {
      const authProvider = new ClientCredentialsProvider({
        clientId: 'a',
        clientSecret: 'b',
        expectedIssuer: issuer,
      });
      const client = await connect(url, { authProvider });
      const answer = await client.callTool({
        name: 'aggregate',
        arguments: { resource: 'order', ...COUNT },
      });
      expect(dataOf(answer).result).toEqual({ n: orders.length });
      expect(Object.fromEntries(asked!)).toMatchObject({ resource: url, scope: 'read' });
      await client.close();
    } finally {
      for (const server of [issuing, proxy]) server.close().closeAllConnections();
      await guarded.close();
    }
  });
});

describe('a visitor', () => {
  const statusesWith = async (resources: any[], ...bodies: object[]) => {
    const shop = await startShop({ options: { guards: undefined, mcp: true, resources } });
    const posts = bodies.map((body) => shop.post('/aggregation/mcp', body, { headers: ACCEPT }));
    return (await Promise.all(posts).finally(shop.close)).map(({ status }) => status);
  };

  it('must sign in where no option names a guard', async () => {
    expect(await statusesWith([Order], PING)).toEqual([401]);
  });

  it("must sign in where the guards are the resources' own", async () => {
    expect(await statusesWith([defineResource(Order, { guards: [TokenGuard] })], PING)).toEqual([
      401,
    ]);
  });

  const passportLike = { canActivate: () => Promise.reject(new UnauthorizedException()) };
  it.each([{}, { guards: [passportLike] }, { guards: [TokenGuard] }])(
    'may use an open resource, and must sign in for the next',
    async (options) => {
      const resources = [defineResource(Order, options), defineResource(Customer, { guards: [] })];
      const calls = ['customer', 'order'].map((resource) => calling('list_rows', { resource }));
      expect(await statusesWith(resources, ...calls)).toEqual([200, 401]);
    },
  );
});

it("keeps a fault of the application's from the model", async () => {
  const computed = { broken: sql`no_such_function()`.as('integer') };
  const options = { mcp: true, resources: [defineResource(Order, { computed })] };
  const shop = await startShop({ options, nest: { logger: false } });
  const body = calling('list_rows', { resource: 'order', select: 'broken' });
  const headers = { ...ACCEPT, ...STAFF };
  const { text } = await shop.post('/aggregation/mcp', body, { headers }).finally(shop.close);
  expect(text).toContain('"isError":true');
  expect(text).not.toContain('no_such_function');
});

it('is not served unless asked for', async () => {
  const shop = await startShop();
  const reply = await shop.post('/aggregation/mcp', PING, { headers: STAFF }).finally(shop.close);
  expect(reply.body.code).toBe('unknown_resource');
});

it('refuses options that cannot work', async () => {
  const forRoot = (options: object) => () => ComplexFilterModule.forRoot(options);
  expect(forRoot({ mcp: true, prefix: false })).toThrow('needs the routes');
  expect(forRoot({ mcp: { origin: [] } })).toThrow("Did you mean 'origins'?");
  expect(forRoot({ mcp: { origins: ['*'] } })).toThrow('is no address');
  expect(forRoot({ mcp: { oauth: { url: 'https://shop.example/mcp' } } })).toThrow('is no address');
  const resources = [defineResource(Order, { name: 'mcp' })];
  await expect(startShop({ options: { mcp: true, resources } })).rejects.toThrow("name 'mcp'");
});
