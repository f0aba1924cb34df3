import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// Outside the clone and outside the home folder, because the servers run as an unprivileged user.
const CACHE = process.env.TOOLS_CACHE ?? join(tmpdir(), 'nestjs-complex-filter-tools');

// Progress goes to stderr: stdout is for the answer that a shell captures.
const run = (command, args, env = {}) =>
  execFileSync(command, args, { stdio: ['ignore', 2, 2], env: { ...process.env, ...env } });

function debian(name, bin, program) {
  const apt = (...args) =>
    run('apt-get', ['-qq', '-o', 'DPkg::Lock::Timeout=600', ...args], {
      DEBIAN_FRONTEND: 'noninteractive',
    });
  const fetch = () => {
    apt('update');
    apt('install', '--yes', '--no-install-recommends', name);
  };
  return { bin, program, fetch };
}

function conda(spec, folder, program) {
  const prefix = join(CACHE, folder);
  const fetch = () => {
    mkdirSync(CACHE, { recursive: true });
    run('micromamba', [
      'create',
      '--yes',
      '--quiet',
      '--prefix',
      prefix,
      '--channel',
      'conda-forge',
      spec,
    ]);
  };
  return { bin: join(prefix, 'bin'), program, fetch };
}

const TOOLS = {
  'postgres-15': debian('postgresql-15', '/usr/lib/postgresql/15/bin', 'postgres'),
  'postgres-newest': conda('postgresql>=18', 'postgres-newest', 'postgres'),
  mysql: conda('mysql-server=8.4', 'mysql-8.4', 'mysqld'),
  mariadb: debian('mariadb-server', '/usr/sbin', 'mariadbd'),
  pgbouncer: debian('pgbouncer', '/usr/sbin', 'pgbouncer'),
  nginx: debian('nginx-light', '/usr/sbin', 'nginx'),
  valkey: conda('valkey-server', 'valkey', 'valkey-server'),
  chromium: debian('chromium-headless-shell', '/usr/bin', 'chromium-headless-shell'),
  firefox: debian('firefox-esr', '/usr/bin', 'firefox-esr'),
  libreoffice: debian('libreoffice-calc-nogui', '/usr/bin', 'soffice'),
  'node-24': conda('nodejs=24', 'node-24', 'node'),
};

/** Installs a tool unless it is there, and returns the folder of its programs. */
export function install(name) {
  const tool = TOOLS[name];
  if (!tool)
    throw new Error(`Unknown tool "${name}". Choose from: ${Object.keys(TOOLS).join(', ')}.`);
  if (!existsSync(join(tool.bin, tool.program))) tool.fetch();
  return tool.bin;
}
