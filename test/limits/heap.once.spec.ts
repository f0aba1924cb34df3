import { fork, type ChildProcess } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { httpClient } from '../support/http.js';
import { COUNT, MULTIPLYING, nested, times } from './requests.js';

const HEAP_MEGABYTES = 128;

let folder: string;
let server: ChildProcess;
let client: ReturnType<typeof httpClient>;

beforeAll(async () => {
  // Inside the project, so that the bundle finds its packages.
  mkdirSync('.cache', { recursive: true });
  folder = mkdtempSync('.cache/capped-');
  const outfile = `${folder}/server.mjs`;
  await build({
    entryPoints: ['test/limits/capped-server.ts'],
    outfile,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    keepNames: true,
  });

  const env = { ...process.env, TEST_DATABASE_URL: 'sqljs::memory:' };
  server = fork(outfile, { env, execArgv: [`--max-old-space-size=${HEAP_MEGABYTES}`] });
  const url = await new Promise<string>((resolve, reject) =>
    server
      .once('message', resolve)
      .once('exit', (code) => reject(new Error(`The server ended with ${code}.`))),
  );
  client = httpClient(url);
});

afterAll(() => {
  server?.kill();
  rmSync(folder, { recursive: true });
});

it(`a server with a heap of ${HEAP_MEGABYTES} MB refuses every multiplying input, and goes on answering`, async () => {
  for (const [name, body, refusal] of MULTIPLYING) {
    const { status, text } = await client.post('/aggregation/ticket', body);
    expect(`${name}: ${status} ${text.slice(0, 500)}`).toMatch(new RegExp(`: 400 .*${refusal}`));
  }
  expect((await client.post('/aggregation/ticket', { aggregations: COUNT })).body).toEqual({
    n: 480,
  });
});

it('refuses SQL that the dialect would multiply, before writing it', async () => {
  const greatest = (...args: unknown[]) => ({ call: 'greatest', args });
  const annotations = {
    deep: nested(11, { field: 'id' }, (inner) => greatest(inner, 1)),
    wide: greatest(...times(90, () => ({ field: 'deep' }))),
  };
  const { body } = await client.post('/aggregation/ticket', {
    annotations,
    aggregations: COUNT,
    group_by: 'wide',
  });
  expect(body.message).toContain('limits.statementSize');
});
