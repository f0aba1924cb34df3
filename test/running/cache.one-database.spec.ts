import { setTimeout as sleep } from 'node:timers/promises';
import { Keyv } from 'keyv';
import { AggregationService, type CacheOptions, type QueryEvent } from 'nestjs-complex-filter';
import { Tag, Ticket } from '../../sample/entities.js';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import { COUNT, countOf, PLATFORMS, resourcesWith, where } from '../support/kit.js';

let helpdesk: TestApp;
let isOpen = true;
const TAGS = helpdeskData.tag.length;
const resources = resourcesWith([
  Ticket,
  {
    scope: ({ userId }) => (userId ? where('created_by', '=', userId) : true),
    guards: [{ canActivate: () => isOpen }],
  },
]);

function serve(cache: CacheOptions | undefined, adapter?: () => any) {
  beforeAll(
    async () =>
      (helpdesk = await startHelpdesk({ adapter: adapter?.(), options: { cache, resources } })),
  );
  beforeEach(() => helpdesk.clearStatements());
  afterAll(() => helpdesk.close());
}

describe('by default', () => {
  serve(undefined);

  it('nothing is kept', async () => {
    await helpdesk.post('/aggregation/tag', COUNT);
    const { headers } = await helpdesk.post('/aggregation/tag', COUNT);
    expect([helpdesk.statements.length, headers.get('age')]).toEqual([2, null]);
  });
});

describe.each(PLATFORMS)('in memory, on %s', (_, adapter) => {
  serve({ ttl: 60_000 }, adapter);

  it('answers again without the database, byte for byte, as JSON and as CSV', async () => {
    const aggregations = {
      huge: { type: 'max', field: 'huge' },
      cost: { type: 'sum', field: 'cost' },
      last: { type: 'max', field: 'created_at' },
    };
    const annotations = { huge: { call: 'cast', args: ['9007199254740993', 'integer'] } };
    const request = { annotations, aggregations, group_by: 'state' };
    const ask = (format: string) => helpdesk.post(`/aggregation/ticket?format=${format}`, request);
    const [json, csv, again] = [await ask('json'), await ask('csv'), await ask('json')];
    expect(helpdesk.statements).toHaveLength(1);
    expect(again.text).toBe(json.text);
    expect(json.body[0].huge).toBe('9007199254740993');
    expect(csv.text).toContain(`${json.body[0].state},9007199254740993,${json.body[0].cost},`);
    expect(csv.headers.get('content-type')).toMatch(/^text\/csv/);
  });

  it('runs the guards and the scopes for every caller', async () => {
    const ask = (user: number) => helpdesk.post('/aggregation/ticket', COUNT, { user });
    for (const user of [3, 4, 3, 4]) {
      expect((await ask(user)).body).toEqual({
        n: countOf((ticket) => ticket.created_by === user),
      });
    }
    expect(helpdesk.statements.filter((text) => /count\(/i.test(text))).toHaveLength(2);
    isOpen = false;
    expect((await ask(3).finally(() => (isOpen = true))).status).toBe(403);
  });

  const BATCH = { requests: { a: { resource: 'tag', ...COUNT } } };

  it.each([
    ['GET', '/aggregation/tag?aggregation=count', 304, undefined],
    ['HEAD', '/aggregation/tag?aggregation=count', 304, undefined],
    ['GET', '/aggregation/tag?aggregation=count&format=csv', 304, undefined],
    ['GET', '/aggregation/tag?aggregation=count&format=xlsx', 304, undefined],
    ['POST', '/aggregation/tag', 412, COUNT],
    ['POST', '/aggregation', 412, BATCH],
  ])('%s %s is a %i for a client that has the answer', async (method, path, status, body) => {
    const ask = (tag: string) =>
      helpdesk.send(method, path, body, { headers: { 'if-none-match': tag } });
    const first = await ask('W/"another", "*"');
    expect([first.status, first.headers.get('cache-control')]).toEqual([200, 'private, no-cache']);
    const tag = first.headers.get('etag')!;
    for (const condition of [`"an,other", ${tag}`, tag.replace('W/', ''), '*']) {
      const { text, headers, ...reply } = await ask(condition);
      expect([reply.status, text, headers.get('etag')]).toEqual([status, '', tag]);
    }
  });

  it('If-None-Match: * names an export too, and leaves a refusal as it is', async () => {
    const headers = { 'if-none-match': '*' };
    const replies = [
      await helpdesk.get('/aggregation/tag/rows', { format: 'csv' }, { headers }),
      await helpdesk.post('/aggregation/tag/rows?format=csv', {}, { headers }),
      await helpdesk.post('/aggregation/tag', { ...COUNT, group_by: 'nam' }, { headers }),
    ];
    expect(replies.map(({ status }) => status)).toEqual([304, 412, 400]);
    expect(helpdesk.statements).toEqual([]);
  });

  it.each([
    ['GET', '/aggregation/tag?aggregation=count', undefined],
    ['POST', '/aggregation/tag/rows', { page: { size: 2 } }],
    ['POST', '/aggregation', BATCH],
    ['POST', '/ticket/aggregation', COUNT],
  ])('%s %s goes past it with Cache-Control: no-cache', async (method, path, body) => {
    await helpdesk.send(method, path, body);
    helpdesk.clearStatements();
    await helpdesk.send(method, path, body);
    expect(helpdesk.statements).toHaveLength(0);
    await helpdesk.send(method, path, body, { headers: { 'cache-control': 'no-cache' } });
    expect(helpdesk.statements).toHaveLength(1);
  });

  it("is not used for a call that says so, nor in the caller's transaction", async () => {
    const count = (context?: object) =>
      helpdesk.app.get(AggregationService).aggregate(Tag, COUNT as any, context);
    await count();
    await helpdesk.dataSource.transaction(async (manager) => {
      await manager.insert(Tag, { id: 900, name: 'new' });
      expect(await count({ manager })).toEqual({ n: TAGS + 1 });
    });
    expect([await count(), await count({ cache: false })]).toEqual([{ n: TAGS }, { n: TAGS + 1 }]);
  });
});

describe('in a Keyv', () => {
  serve({ ttl: 2_500, store: new Keyv() });

  it('an answer says how old it is, and is read again when its time is up', async () => {
    const events: QueryEvent[] = [];
    helpdesk.app.get(AggregationService).events.subscribe((event) => events.push(event));
    const ask = () => helpdesk.post('/aggregation/tag', COUNT);
    const first = await ask();
    await helpdesk.dataSource.manager.insert(Tag, { id: 900, name: 'new' });
    await sleep(1_050);
    const second = await ask();
    expect([first.headers.get('age'), second.body]).toEqual(['0', { n: TAGS }]);
    expect(Number(second.headers.get('age'))).toBeGreaterThanOrEqual(1);
    expect(events.map(({ age }) => age && age >= 1_000)).toEqual([undefined, true]);
    await sleep(1_500);
    const third = await ask();
    expect([third.headers.get('age'), third.body]).toEqual(['0', { n: TAGS + 1 }]);
    expect(third.headers.get('etag')).not.toBe(first.headers.get('etag'));
  });
});

describe('in a store that misbehaves', () => {
  let reply: (key: string) => unknown;
  serve({ ttl: 60_000, store: { get: (key) => reply(key), set: (key) => reply(key) } });

  it.each<[string, typeof reply]>([
    ['throws', () => JSON.parse('{')],
    ['rejects', () => Promise.reject(new Error('down'))],
    ['never answers', () => new Promise(() => {})],
    ['holds something else', () => '{"rows": 3}'],
    [
      'keeps results for ever',
      (key) =>
        key.includes(':version')
          ? 'v'
          : JSON.stringify({ at: 0, versions: 'v', rows: [{ v0: '1' }] }),
    ],
  ])('one that %s costs a miss', async (_, behaviour) => {
    reply = behaviour;
    expect((await helpdesk.post('/aggregation/tag', COUNT)).body).toEqual({ n: TAGS });
  });
});
