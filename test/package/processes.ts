import { spawn, spawnSync, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { httpClient } from '../support/http.js';

/** Runs a command to its end and returns what it printed. */
export function run(cwd: string, command: string, ...args: string[]): string {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** Starts a server and waits until it prints its URL. */
export async function serve([command, ...args]: string[], { cwd, env }: SpawnOptions) {
  // A process group of its own, so that stopping npm stops what npm started.
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, detached: true });
  let output = '';
  const url = await new Promise<string>((resolve, reject) => {
    child.stderr.on('data', (chunk) => (output += chunk));
    child.stdout.on('data', (chunk) => {
      output += chunk;
      const printed = /http:\/\/127\.0\.0\.1:\d+/.exec(output);
      if (printed) resolve(printed[0]);
    });
    child.on('error', reject).on('close', () => reject(new Error(`${command} ended:\n${output}`)));
  });

  async function stop() {
    if (child.exitCode !== null || child.signalCode !== null) return;
    process.kill(-child.pid!);
    await once(child, 'close');
  }
  return { ...httpClient(url), output, stop };
}

export type Served = Awaited<ReturnType<typeof serve>>;
