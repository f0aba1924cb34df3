// What differs between servers. Each kind gets { bin, folder, port, settings, upstream }, and says
// which files to write, what to run once, what to run as the server, and how to reach and stop it.
// The zones are far from UTC, so that an answer that depends on the server's zone shows.
import { once } from 'node:events';
import { connect } from 'node:net';
import mysql2 from 'mysql2/promise';
import pg from 'pg';

const pairs = (settings) => Object.entries(settings).map(([name, value]) => `${name}=${value}`);
const flags = (settings) => pairs(settings).map((pair) => `--${pair}`);

async function pingPostgres(url) {
  const client = new pg.Client(url);
  await client.connect();
  await client.end();
}

async function pingMysql(url) {
  const connection = await mysql2.createConnection(url);
  await connection.end();
}

async function pingPort(url) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  await once(socket, 'connect').finally(() => socket.destroy());
}

/** With an `upstream`, a streaming replica of it. */
function postgres({ bin, folder, port, settings, upstream }) {
  const data = `--pgdata=${folder}/data`;
  const defaults = {
    listen_addresses: '127.0.0.1',
    unix_socket_directories: '',
    timezone: 'Asia/Kathmandu',
    max_connections: 200,
    fsync: 'off',
    full_page_writes: 'off',
  };
  return {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    initialize: upstream
      ? [
          `${bin}/pg_basebackup`,
          data,
          `--dbname=${upstream}`,
          '--write-recovery-conf',
          '--checkpoint=fast',
          '-N',
        ]
      : [
          `${bin}/initdb`,
          data,
          '--username=postgres',
          '--auth=trust',
          '--encoding=UTF8',
          '--locale=C.UTF-8',
          '-N',
        ],
    serve: [
      `${bin}/postgres`,
      '-D',
      `${folder}/data`,
      ...flags({ ...defaults, port, ...settings }),
    ],
    ping: pingPostgres,
    stopSignal: 'SIGINT',
  };
}

function pgbouncer({ bin, folder, port, settings, upstream }) {
  const target = new URL(upstream);
  const defaults = {
    listen_addr: '127.0.0.1',
    unix_socket_dir: '',
    auth_type: 'any',
    pool_mode: 'transaction',
  };
  const lines = [
    '[databases]',
    `* = host=${target.hostname} port=${target.port} user=${target.username}`,
    '[pgbouncer]',
    ...pairs({ ...defaults, listen_port: port, ...settings }),
  ];
  return {
    url: `postgres://${target.username}@127.0.0.1:${port}${target.pathname}`,
    files: { 'pgbouncer.ini': `${lines.join('\n')}\n` },
    serve: [`${bin}/pgbouncer`, `${folder}/pgbouncer.ini`],
    ping: pingPostgres,
    stopSignal: 'SIGQUIT',
  };
}

function mysqlFamily(scheme, program, { folder, port, settings }) {
  const defaults = {
    datadir: `${folder}/data`,
    socket: `${folder}/socket`,
    init_file: `${folder}/init.sql`,
    bind_address: '127.0.0.1',
    default_time_zone: '+05:45',
    innodb_flush_log_at_trx_commit: 0,
    innodb_doublewrite: 'OFF',
    innodb_flush_method: 'nosync',
  };
  return {
    url: `${scheme}://root@127.0.0.1:${port}/helpdesk`,
    files: {
      'init.sql':
        'CREATE DATABASE IF NOT EXISTS helpdesk CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;\n',
    },
    serve: [
      program,
      '--no-defaults',
      '--skip-log-bin',
      ...flags({ ...defaults, port, ...settings }),
    ],
    ping: pingMysql,
    stopSignal: 'SIGTERM',
  };
}

function mysql({ bin, folder, port, settings }) {
  return {
    ...mysqlFamily('mysql', `${bin}/mysqld`, {
      folder,
      port,
      settings: { mysqlx: 'OFF', ...settings },
    }),
    initialize: [
      `${bin}/mysqld`,
      '--no-defaults',
      '--initialize-insecure',
      `--datadir=${folder}/data`,
    ],
  };
}

function mariadb({ bin, folder, port, settings }) {
  const options = flags({ datadir: `${folder}/data`, 'auth-root-authentication-method': 'normal' });
  return {
    ...mysqlFamily('mariadb', `${bin}/mariadbd`, { folder, port, settings }),
    initialize: ['mariadb-install-db', '--no-defaults', '--skip-test-db', ...options],
  };
}

function valkey({ bin, port, settings }) {
  const all = Object.entries({ bind: '127.0.0.1', port, save: '', ...settings });
  return {
    url: `redis://127.0.0.1:${port}`,
    serve: [`${bin}/valkey-server`, ...all.flatMap(([name, value]) => [`--${name}`, `${value}`])],
    ping: pingPort,
    stopSignal: 'SIGTERM',
  };
}

/** A plain `proxy_pass`, as most applications have it. The settings are directives beside it. */
function nginx({ bin, folder, port, settings, upstream }) {
  const stores = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
  const directives = Object.entries({ proxy_pass: upstream, ...settings });
  const configuration = `daemon off; pid ${folder}/pid; error_log stderr; events {}
    http {
      access_log off;
      ${stores.map((name) => `${name}_temp_path ${folder}/${name};`).join(' ')}
      server {
        listen 127.0.0.1:${port};
        location / { ${directives.map(([name, value]) => `${name} ${value};`).join(' ')} }
      }
    }`;
  return {
    url: `http://127.0.0.1:${port}`,
    files: { 'nginx.conf': configuration },
    serve: [`${bin}/nginx`, '-e', 'stderr', '-p', folder, '-c', `${folder}/nginx.conf`],
    ping: pingPort,
    stopSignal: 'SIGTERM',
  };
}

export const KINDS = {
  'postgres-15': postgres,
  'postgres-newest': postgres,
  pgbouncer,
  nginx,
  mysql,
  mariadb,
  valkey,
};
