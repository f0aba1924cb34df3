// Far from UTC and with a 45-minute offset, so that an answer that depends on the process's zone shows.
process.env.TZ = 'Pacific/Chatham';

export default {
  roots: ['<rootDir>/src', '<rootDir>/libs', '<rootDir>/test'],
  testRegex: '\\.spec\\.ts$',
  testTimeout: 60_000,
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['ts-jest', { useESM: true, tsconfig: { module: 'esnext', moduleResolution: 'bundler' } }] },
  moduleNameMapper: {
    '^@lib/(\\w+)$': '<rootDir>/libs/$1/src/index.ts',
    '^nestjs-complex-filter$': '<rootDir>/src/index.ts',
    '^nestjs-complex-filter/client$': '<rootDir>/libs/client/src/index.ts',
    '^nestjs-complex-filter/adapters$': '<rootDir>/libs/client/src/adapters/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
};
