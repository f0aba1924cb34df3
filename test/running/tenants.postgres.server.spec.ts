import { describeTenants } from './tenants.js';

describeTenants(() => process.env.TEST_DATABASE_URL);
