// Single writes, sent by pgbench.
import { execFile, execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { install } from '../scripts/servers/index.mjs';

const tool = (name: string): string => `${install('postgres-15')}/${name}`;

export const writes = (tickets: number) => ({
  Inserts: `
    INSERT INTO ticket (id, title, state, cost, is_urgent, flags, created_at, service_id, created_by_id)
    VALUES (nextval('next_ticket'), 'New', 'open', 10, false, 0, now(), 1 + :id % 60, 1 + :id % 2000)`,
  Updates: `UPDATE ticket SET cost = cost + 1 WHERE id = 1 + :id % ${tickets}`,
});

/** A small run is there to check that it works. */
export const lengthFor = (tickets: number) =>
  tickets < 100_000 ? { seconds: 1, rounds: 1 } : { seconds: 3, rounds: 5 };

/** `withPlain` also copies the database, as `plain`, before it has any trigger. */
export function prepareWrites(url: string, tickets: number, withPlain: boolean): void {
  const psql = (sql: string) => execFileSync(tool('psql'), [url, '-qc', sql]);
  psql(`CREATE SEQUENCE next_ticket START ${tickets + 1}`);
  if (withPlain) psql('CREATE DATABASE plain TEMPLATE postgres');
}

function pgbench(url: string, statement: string, options: string[], signal?: AbortSignal) {
  const args = ['--no-vacuum', '--protocol=extended', ...options, '--file=-', url];
  const running = promisify(execFile)(tool('pgbench'), args, { signal });
  running.child.stdin?.end(`\\set id random(1, 1000000000)\n${statement}`);
  return running;
}

/** From two clients, as fast as they can. */
export async function writesPerSecond(url: string, statement: string, seconds: number) {
  const { stdout } = await pgbench(url, statement, ['--client=2', `--time=${seconds}`]);
  return Number(/tps = ([\d.]+)/.exec(stdout)?.[1]);
}

/** Each second, `rate` writes come in while `work` runs: inserts and updates in turn. */
export async function whileWriting<T>(
  url: string,
  tickets: number,
  rate: number,
  work: () => Promise<T>,
): Promise<T> {
  const stop = new AbortController();
  const writers = Object.values(writes(tickets)).map((statement, _, all) =>
    pgbench(url, statement, [`--rate=${rate / all.length}`, '--time=86400'], stop.signal),
  );
  try {
    // The writers take a moment to connect, and end only by failing.
    return await Promise.race([sleep(200).then(work), Promise.all(writers) as Promise<never>]);
  } finally {
    stop.abort();
  }
}
