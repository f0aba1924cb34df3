// Far from UTC and with a 45-minute offset, so that an answer that depends on the process's zone
// shows.
process.env.TZ = 'Pacific/Chatham';

const { TEST_DATABASE_URL: url = '', TEST_SUITE: suite } = process.env;

// A spec that needs one kind of database says so in its name, as in `arrays.postgres.spec.ts`, and
// is left out of the runs that cannot serve it.
const served = {
  postgres: !url || url.startsWith('postgres'),
  mysql: /^(mysql|mariadb):/.test(url),
  sqlite: /^(sqlite|sqljs):/.test(url),
  server: /^(postgres|mysql|mariadb)/.test(url),
  once: !url || !!process.env.TEST_ONCE,
};
const unserved = Object.keys(served).filter((need) => !served[need]);

// These start servers, a browser or applications of their own, and each has its npm script.
const SEPARATE_SUITES = ['cluster', 'browser', 'package'];

// The specs beside the source, and the client's, do not vary by database, so they are in the
// default run only.
const roots = suite ? [`test/${suite}`] : url ? ['test'] : ['test', 'src', 'libs'];

export default {
  roots: roots.map((root) => `<rootDir>/${root}`),
  testRegex: '\\.spec\\.ts$',
  testPathIgnorePatterns: [
    '/node_modules/',
    ...SEPARATE_SUITES.filter((name) => name !== suite).map((name) => `<rootDir>/test/${name}/`),
    ...(url ? ['<rootDir>/test/client/'] : []),
    ...unserved.map((need) => `\\.${need}\\.([a-z]+\\.)?spec\\.ts$`),
  ],
  testTimeout: 60_000,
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
