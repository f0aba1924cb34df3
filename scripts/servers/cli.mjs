import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { install, startServer } from './index.mjs';

const USAGE = `node scripts/servers/cli.mjs
  install TOOL...                           installs what is missing, and prints each tool's folder
  serve KIND [SETTING=VALUE]...             prints the URL of a new server, which ends with this
                                            process
  with KIND [SETTING=VALUE]... -- COMMAND   runs a command with TEST_DATABASE_URL and DATABASE_URL
                                            set to a new server`;

const interrupted = () => Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);

async function withServer([kind, ...pairs], use) {
  const settings = Object.fromEntries(pairs.map((pair) => pair.split(/=(.*)/s, 2)));
  const interruption = interrupted();
  const server = await startServer(kind, { settings });
  try {
    await use(server.url, interruption);
  } finally {
    await server.stop();
  }
}

const [action, ...args] = process.argv.slice(2);
const dashes = args.indexOf('--');

if (action === 'install') {
  for (const tool of args) console.log(install(tool));
} else if (action === 'serve') {
  await withServer(args, (url, interruption) => {
    console.log(url);
    return interruption;
  });
} else if (action === 'with' && dashes > 0) {
  const [command, ...rest] = args.slice(dashes + 1);
  await withServer(args.slice(0, dashes), async (url, interruption) => {
    const env = { ...process.env, TEST_DATABASE_URL: url, DATABASE_URL: url };
    const child = spawn(command, rest, { stdio: 'inherit', env });
    void interruption.then(() => child.kill());
    const [code] = await once(child, 'exit');
    process.exitCode = code ?? 1;
  });
} else {
  console.error(USAGE);
  process.exitCode = 2;
}
