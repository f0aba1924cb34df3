import KeyvValkey from '@keyv/valkey';
import { Keyv } from 'keyv';
import { AggregationService } from 'nestjs-complex-filter';
import { until } from './slow.js';
import { createDatabase, startHelpdesk, type TestApp } from '../support/index.js';
import { throwAwayServers } from '../support/cluster.js';

const start = throwAwayServers();
let valkey: Awaited<ReturnType<typeof start>>;
let stores: KeyvValkey[];
let instances: TestApp[];

beforeAll(async () => {
  valkey = await start('valkey');
  const database = await createDatabase((await start('postgres-15')).url);
  stores = [new KeyvValkey(valkey.url), new KeyvValkey(valkey.url)];
  instances = [];
  for (const store of stores) {
    const cache = { ttl: 60_000, store: new Keyv({ store }).on('error', () => {}) };
    instances.push(await startHelpdesk({ database, options: { cache } }));
  }
});

describe('two instances with one Valkey', () => {
  beforeEach(() => instances.forEach((instance) => instance.clearStatements()));
  afterAll(async () => {
    for (const instance of instances) await instance.close();
    for (const store of stores) store.redis.disconnect();
  });

  const request = {
    annotations: { huge: { call: 'cast', args: ['9007199254740993', 'integer'] } },
    aggregations: { n: { type: 'count' }, huge: { type: 'max', field: 'huge' } },
  };
  const ANSWER = { n: 480, huge: '9007199254740993' };
  const statements = () => instances.map((instance) => instance.statements.length);

  it('share results, with their exact values, their age and their tag', async () => {
    const first = await instances[0].post('/aggregation/ticket', request);
    // The result, beside the versions of its tables.
    await until(async () => (await stores[0].redis.keys('*')).some((key) => !/:version/.test(key)));
    const second = await instances[1].post('/aggregation/ticket', request);
    expect([first.body, second.body]).toEqual([ANSWER, ANSWER]);
    expect(second.headers.get('age')).toMatch(/^\d+$/);

    expect(second.headers.get('etag')).toBe(first.headers.get('etag'));
    const csv = await instances[1].post('/aggregation/ticket?format=csv', request);
    expect(csv.headers.get('content-type')).toMatch(/^text\/csv/);
    expect(csv.text).toBe('n,huge\r\n480,9007199254740993\r\n');
    expect(statements()).toEqual([1, 0]);
  });

  const clearOn = ({ app }: TestApp) => app.get(AggregationService).clearCache('ticket');

  it('clear it for each other', async () => {
    await clearOn(instances[0]);
    await instances[1].post('/aggregation/ticket', request);
    expect(statements()).toEqual([0, 1]);
  });

  async function expectMisses() {
    for (const each of instances) {
      expect((await each.post('/aggregation/ticket', request)).body).toEqual(ANSWER);
    }
    expect(statements()).toEqual([1, 1]);
  }

  it('ask the database while it hangs', async () => {
    process.kill(valkey.pid()!, 'SIGSTOP');
    await expectMisses().finally(() => process.kill(valkey.pid()!, 'SIGCONT'));
  });

  it('ask the database when it is down', async () => {
    await valkey.halt();
    await expectMisses();
    await expect(clearOn(instances[0])).rejects.toThrow("The cache's store");
  });
});
