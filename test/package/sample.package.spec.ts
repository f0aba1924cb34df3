import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startServer } from '../../scripts/servers/index.mjs';
import { run, serve, type Served } from './processes.js';

const data = JSON.parse(readFileSync('sample/helpdesk.json', 'utf8'));
const liveTickets = data.ticket.filter((ticket) => !ticket.deleted_at).length;
const count = { aggregations: { n: { type: 'count' } } };

// The first start builds the sample, and the later ones leave that out.
const start = (env, ...flags: string[]) =>
  serve(['npm', 'start', ...flags], { env: { PORT: '0', ...env } });

async function countIn(resource: string, env: Record<string, string>) {
  const sample = await start(env, '--ignore-scripts');
  return (await sample.post(`/aggregation/${resource}`, count).finally(sample.stop)).body.n;
}

describe('npm start', () => {
  let sample: Served;

  beforeAll(async () => {
    sample = await start({});
  }, 180_000);
  afterAll(() => sample?.stop());

  it('prints a request that works', () => {
    const rows = JSON.parse(
      run('.', 'sh', '-c', sample.output.slice(sample.output.indexOf('curl '))),
    );
    expect(rows.reduce((sum, row) => sum + row.tickets, 0)).toBe(liveTickets);
  });

  it('serves the explorer and the OpenAPI document', async () => {
    expect((await sample.get('/')).headers.get('content-type')).toContain('text/html');
    expect((await sample.get('/docs')).status).toBe(200);
    expect(Object.keys((await sample.get('/docs-json')).body.paths)).toContain(
      '/aggregation/ticket',
    );
  });

  it('answers from the column store with COLUMN_STORE=1', async () => {
    const copied = await start({ COLUMN_STORE: '1' }, '--ignore-scripts');
    const { body } = await copied.post('/aggregation/ticket', count).finally(copied.stop);
    expect(body).toEqual({ n: liveTickets });
    expect(copied.output).toMatch(/The column store has: .*\bticket\b/);
  }, 180_000);

  it.each(['postgres-15', 'mysql', 'mariadb'] as const)(
    'runs on %s',
    async (kind) => {
      const server = await startServer(kind);
      expect(await countIn('ticket', { DATABASE_URL: server.url }).finally(server.stop)).toBe(
        liveTickets,
      );
    },
    300_000,
  );

  it.each(['sqlite', 'sqljs'])(
    'loads SAMPLE_DATA into a %s file once, and keeps it',
    async (scheme) => {
      const folder = mkdtempSync(join(tmpdir(), 'sample-'));
      const [DATABASE_URL, SAMPLE_DATA] = [
        `${scheme}:${join(folder, 'helpdesk.db')}`,
        join(folder, 'data.json'),
      ];
      writeFileSync(SAMPLE_DATA, JSON.stringify({ tag: [{ id: 1, name: 'only' }] }));
      try {
        expect(await countIn('tag', { DATABASE_URL, SAMPLE_DATA })).toBe(1);
        expect(await countIn('tag', { DATABASE_URL })).toBe(1);
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
  );
});
