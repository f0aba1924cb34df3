import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

/** Gives a way to run `program` with a small heap. Its servers end with the spec file. */
export function cappedServers(program: string, env = process.env) {
  const servers: ChildProcess[] = [];
  let folder: string;

  beforeAll(async () => {
    // Inside the project, so that the bundle finds its packages.
    mkdirSync('.cache', { recursive: true });
    folder = mkdtempSync('.cache/capped-');
    await build({
      entryPoints: [program],
      outfile: `${folder}/server.mjs`,
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
      keepNames: true,
    });
  });

  afterAll(async () => {
    for (const server of servers.filter(({ connected }) => connected)) {
      server.disconnect();
      await once(server, 'exit');
    }
    rmSync(folder, { recursive: true });
  });

  /** Gives the server's URL. */
  return (megabytes: number): Promise<string> => {
    const execArgv = [`--max-old-space-size=${megabytes}`];
    const server = fork(`${folder}/server.mjs`, { env, execArgv });
    servers.push(server);
    return new Promise((resolve, reject) =>
      server
        .once('message', resolve)
        .once('exit', (code) => reject(new Error(`The server ended with ${code}.`))),
    );
  };
}
