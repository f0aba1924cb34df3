import type { DataSourceOptions } from 'typeorm';
import { describeTenants } from './tenants.js';
import { throwAwayServers } from '../support/cluster.js';

const start = throwAwayServers();
let serverUrl: string;
let bouncerPort: number;

beforeAll(async () => {
  serverUrl = (await start('postgres-15')).url;
  // With so few server connections, every tenant's transaction follows another's on the same one.
  const settings = { default_pool_size: 2 };
  bouncerPort = (await start('pgbouncer', { upstream: serverUrl, settings })).port;
});

describe('behind PgBouncer in transaction mode', () => {
  describeTenants(
    () => serverUrl,
    ({ url, options }) =>
      ({
        ...options,
        url: Object.assign(new URL(url), { port: bouncerPort }).href,
      }) as DataSourceOptions,
  );
});
