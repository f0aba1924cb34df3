import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import compression from 'compression';
import { RowService } from 'nestjs-complex-filter';
import { PLATFORMS } from '../support/kit.js';
import { until } from '../running/slow.js';
import { type AppSetup, createDatabase } from '../support/index.js';
import { bytesIn, copies, csvBytes, EXPORT, Line, type LinesApp } from './lines.js';
import { stalled, startLines } from './lines.js';

/** Twenty megabytes, which is more than the sockets on the way can hold. */
const BODIES = copies(200, 'x'.repeat(100_000));
const BYTES = csvBytes('id,body', Array(200).fill(100_000));

let app: LinesApp;
afterEach(() => app.close());

/** On SQLite, where no pool bounds the exports. */
async function start(setup: AppSetup, bodies = BODIES) {
  app = await startLines(bodies, { ...setup, database: await createDatabase('sqljs::memory:') });
}

it("keeps the last turn from one user's stalled readers", async () => {
  await start({});
  const own = [await stalled(app.url, 1), await stalled(app.url, 1), await stalled(app.url, 1)];
  expect(own.map(({ statusCode }) => statusCode)).toEqual([200, 200, 503]);
  expect(await bytesIn(await stalled(app.url, 2))).toBe(BYTES);
});

it('lets the loop of a stream wait for as long as it likes', async () => {
  await start({ options: { limits: { readerTimeout: 20 } } });
  let count = 0;
  for await (const { id } of app.app.get(RowService).stream(Line, {})) {
    if (id === 1) await sleep(200);
    count++;
  }
  expect(count).toBe(BODIES.length);
});

describe.each(PLATFORMS)('on %s', (_, adapter) => {
  it('drops a reader that takes nothing, and keeps one that takes little', async () => {
    await start({ adapter: adapter(), options: { limits: { readerTimeout: 1_000 } } });
    const [idle, slow] = [await stalled(app.url, 1), await stalled(app.url, 2)];
    // At this pace Linux would not wake the server within the time-out.
    let bytes = 0;
    for (let round = 0; round < 30; round++) {
      await sleep(100);
      bytes += slow.read(65_536)?.length ?? 0;
    }
    await until(() => app.ended.length);
    expect(app.ended.map(({ error }) => error?.message)).toEqual([
      expect.stringContaining('limits.readerTimeout'),
    ]);
    await expect(bytesIn(idle)).rejects.toThrow('aborted');
    expect(bytes + (await bytesIn(slow))).toBe(BYTES);
  });

  it('answers HEAD without a statement, and still refuses a wrong request', async () => {
    await start({ adapter: adapter() }, ['x']);
    const { status, headers } = await app.send('HEAD', EXPORT, undefined);
    expect([status, headers.get('content-length')]).toEqual([200, null]);
    expect(headers.get('content-type')).toContain('text/csv');
    expect((await app.send('HEAD', `${EXPORT}&select=bod`, undefined)).status).toBe(400);
    expect(app.statements).toEqual([]);
  });
});

it.each([
  ['an export', EXPORT],
  ['a large page', '/aggregation/line/rows?page_size=20'],
])("stays below Node's limit of listeners with %s under compression()", async (_, path) => {
  let most = 0;
  let closed!: Promise<unknown>;
  function watch(_request: unknown, response: any, next: () => void) {
    closed = once(response, 'close');
    response.on('newListener', (name: string) => {
      most = Math.max(most, response.listenerCount(name) + 1);
    });
    next();
  }
  await start({ configure: (nest) => nest.use(watch, compression()) }, BODIES.slice(0, 20));
  const { text, headers } = await app.get(path);
  await closed;
  expect([headers.has('content-encoding'), text.length > 2_000_000]).toEqual([true, true]);
  // Node warns of the eleventh, and a logger or a tracer adds its own.
  expect(most).toBeLessThanOrEqual(6);
});
