// Throw-away database servers on loopback, for CI, the cluster specs and the benchmark.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chownSync,
  closeSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { install } from './install.mjs';
import { KINDS } from './kinds.mjs';

export { install };

// Database servers refuse to run as root.
const NOBODY = 65534;
const account = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return Number(port);
}

/**
 * Starts an empty server, installing it first if need be. `settings` are the server's own, by name.
 * `upstream` is the URL of the server that a PgBouncer or an nginx stands before, or that a
 * PostgreSQL replicates.
 *
 * @param {keyof typeof KINDS} kind
 * @param {{ settings?: Record<string, string | number>, upstream?: string }} [options]
 */
export async function startServer(kind, { settings = {}, upstream } = {}) {
  if (!KINDS[kind])
    throw new Error(`Unknown server "${kind}". Choose from: ${Object.keys(KINDS).join(', ')}.`);
  const bin = install(kind);
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), `${kind}-`));
  const recipe = KINDS[kind]({ bin, folder, port, settings, upstream });
  const server = control(recipe, folder);
  try {
    await initialize(recipe, folder);
    await server.resume();
  } catch (error) {
    await server.stop();
    throw error;
  }
  return { ...server, url: String(recipe.url), port, bin, folder };
}

async function initialize(recipe, folder) {
  if (account) chownSync(folder, account.uid, account.gid);
  for (const [name, text] of Object.entries(recipe.files ?? {}))
    writeFileSync(join(folder, name), text);
  if (!recipe.initialize) return;
  const [command, ...args] = recipe.initialize;
  await promisify(execFile)(command, args, { ...account, cwd: folder });
}

function control(recipe, folder) {
  const logFile = join(folder, 'log');
  let child;
  const isRunning = () =>
    child?.pid !== undefined && child.exitCode === null && child.signalCode === null;
  const isReady = () =>
    recipe.ping(recipe.url).then(
      () => true,
      () => false,
    );

  /** Starts the process, on the same port and data as before. */
  async function resume() {
    const [command, ...args] = recipe.serve;
    const log = openSync(logFile, 'a');
    child = spawn(command, args, { ...account, cwd: folder, stdio: ['ignore', log, log] });
    closeSync(log);
    await once(child, 'spawn');
    const deadline = Date.now() + 120_000;
    while (!(await isReady())) {
      if (!isRunning() || Date.now() > deadline)
        throw new Error(`${command} did not start:\n${readFileSync(logFile)}`);
      await sleep(100);
    }
  }

  /** Ends the process and keeps its data. */
  async function halt(signal = recipe.stopSignal) {
    if (!isRunning()) return;
    child.kill(signal);
    await once(child, 'exit');
  }

  async function restart() {
    await halt();
    await resume();
  }

  /** Ends the process and deletes its data. */
  async function stop() {
    await halt();
    rmSync(folder, { recursive: true, force: true });
  }

  return { resume, halt, restart, stop, pid: () => child.pid };
}
