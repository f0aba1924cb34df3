import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';

export default async function globalSetup() {
  if (process.env.TEST_SUITE === 'browser' || !existsSync('src/explorer/page.generated.js')) {
    await import('../../libs/explorer/build.mjs');
  }
  await import('../../scripts/duckdb.mjs');
  if (!process.env.TEST_DATABASE_URL) await startPgliteHost();
}

/** The host ends with this process. */
async function startPgliteHost() {
  const host = fork(new URL('pglite-host.mjs', import.meta.url), { execArgv: [] });
  const [port] = await once(host, 'message');
  process.env.PGLITE_HOST_PORT = String(port);
  host.unref();
  host.channel.unref();
}
