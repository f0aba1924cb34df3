import pg from 'pg';

// Far from UTC and with a 45-minute offset, so that an answer that depends on the process's zone
// shows.
process.env.TZ = 'Pacific/Chatham';

const { TEST_DATABASE_URL: url = '', TEST_SUITE: suite } = process.env;

async function hasCitus() {
  const client = new pg.Client(url);
  await client.connect();
  const found = client.query("SELECT FROM pg_extension WHERE extname = 'citus'");
  return (await found.finally(() => client.end())).rowCount > 0;
}

// A spec says in its name what it needs, as in `arrays.postgres.spec.ts`, and is left out of the
// runs that cannot serve it.
const served = {
  postgres: !url || url.startsWith('postgres'),
  mysql: /^(mysql|mariadb):/.test(url),
  sqlite: /^(sqlite|sqljs):/.test(url),
  server: /^(postgres|mysql|mariadb)/.test(url),
  citus: url.startsWith('postgres') && (await hasCitus()),
  'one-database': !url || !!process.env.TEST_ALL,
  // These start servers, a browser or applications of their own, and each has its npm script.
  cluster: suite === 'cluster',
  browser: suite === 'browser',
  package: suite === 'package',
};
const unserved = Object.keys(served).filter((need) => !served[need]);

export default {
  roots: ['<rootDir>/test'],
  testRegex: `${suite ? `\\.${suite}` : ''}\\.spec\\.ts$`,
  testPathIgnorePatterns: [
    '/node_modules/',
    ...unserved.map((need) => `\\.${need}\\.([a-z-]+\\.)?spec\\.ts$`),
  ],
  testTimeout: 60_000,
  testEnvironment: '<rootDir>/test/support/cached-code.mjs',
  testSequencer: '<rootDir>/test/support/sequencer.mjs',
  globalSetup: '<rootDir>/test/support/global-setup.mjs',
  resolver: '<rootDir>/test/support/resolver.cjs',
  setupFiles: ['<rootDir>/test/support/environment.ts'],
  // Jest never frees the ES modules of a finished spec file, so a worker that has grown is
  // replaced.
  workerIdleMemoryLimit: '1500MB',
  // A worker of that size needs more than the default half second to end by itself.
  workerGracefulExitTimeout: 10_000,
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['ts-jest', { useESM: true, tsconfig: '<rootDir>/tsconfig.jest.json' }] },
  moduleNameMapper: {
    '^@lib/(\\w+)$': '<rootDir>/libs/$1/src/index.ts',
    '^nestjs-complex-filter$': '<rootDir>/src/index.ts',
    '^nestjs-complex-filter/(casl|testing)$': '<rootDir>/src/$1/index.ts',
    '^nestjs-complex-filter/client$': '<rootDir>/libs/client/src/index.ts',
    '^nestjs-complex-filter/adapters$': '<rootDir>/libs/client/src/adapters/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
};
