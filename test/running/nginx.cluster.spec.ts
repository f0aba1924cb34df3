import compression from 'compression';
import { map } from 'rxjs';
import { PLATFORMS } from '../support/kit.js';
import { copies, EXPORT, type LinesApp, startLines } from '../rows/lines.js';
import { sheetsIn } from '../rows/sheets.js';
import { where } from '../schemas/queries.js';
import { createDatabase, httpClient } from '../support/index.js';
import { throwAwayServers } from '../support/cluster.js';

const ROWS = 6_000;
const BODY = '0'.repeat(2_000);
const LINES = Array.from({ length: ROWS }, (_, i) => `${i + 1},${BODY}`);
const FILE = ['id,body', ...LINES, ''].join('\r\n');
const GOOD = { select: 'id,body', filters: where('id', '<=', ROWS) };

const start = throwAwayServers();
let database: string;
beforeAll(async () => (database = (await start('postgres-15')).url));

describe.each([
  ...PLATFORMS.map(([name, adapter]) => [name, adapter, false] as const),
  ['Express with compression()', PLATFORMS[0][1], true] as const,
])('behind a plain proxy_pass, on %s', (_, adapter, isCompressed) => {
  let app: LinesApp;
  let client: ReturnType<typeof httpClient>;
  let wrap: (data: unknown) => unknown;
  let versions: Set<string>;

  beforeAll(async () => {
    app = await startLines([...copies(ROWS, BODY), 'no number'], {
      adapter: adapter(),
      database: await createDatabase(database),
      nest: { logger: false },
      configure(nest) {
        if (isCompressed) nest.use(compression());
        nest.useGlobalInterceptors({ intercept: (_, next) => next.handle().pipe(map(wrap)) });
      },
    });
    app.app.getHttpServer().on('request', ({ httpVersion }) => versions.add(httpVersion));
    client = httpClient((await start('nginx', { upstream: app.url })).url);
  });
  beforeEach(() => ([wrap, versions] = [(data) => data, new Set()]));
  afterAll(() => app.close());

  it.each([
    ['an export', GOOD],
    ['a long page of CSV', { ...GOOD, page: { size: ROWS } }],
  ])('%s arrives whole, and says how long it is', async (_, request) => {
    const { text, headers } = await client.post(EXPORT, request);
    expect([...versions]).toEqual(['1.0']);
    expect(text === FILE).toBe(true);
    // With the length, not even the death of the process can pass for the end of the file.
    expect(headers.get('content-length')).toBe(isCompressed ? null : String(FILE.length));
  });

  it('a workbook arrives whole, and says how long it is', async () => {
    const { bytes, headers } = await client.post('/aggregation/line/rows?format=xlsx', GOOD);
    expect(sheetsIn(bytes).line.map(String).join('\r\n') === FILE.trim()).toBe(true);
    expect(headers.get('content-length')).toBe(String(bytes.length));
  });

  it('an export that fails on its last row gets the status of that failure', async () => {
    const annotations = { n: { call: 'cast', args: [{ field: 'body' }, 'integer'] } };
    const { status, body } = await client.post(EXPORT, { select: 'id,body,n', annotations });
    expect([status, body?.code]).toEqual([400, 'invalid_value']);
  });

  it('a long answer that fails half-way does not end as if it were whole', async () => {
    wrap = (data) => ({ data, unwritable: 1n });
    const outcome = await client
      .post('/aggregation/line/rows', { ...GOOD, page: { size: ROWS } })
      .then(
        ({ status }) => status,
        (error) => error.message,
      );
    // nginx answers by itself if it had passed on nothing yet.
    expect(['terminated', 502]).toContain(outcome);
  });
});
