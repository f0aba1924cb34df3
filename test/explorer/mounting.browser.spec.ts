import { VersioningType } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { map } from 'rxjs';
import { startHelpdesk, type HelpdeskSetup, type TestApp } from '../support/index.js';
import { useBrowser } from '../support/browser.js';
import { byMonthAndState, counted, tally, tickets } from './expected.js';
import { tableOf } from './explorer.js';

const open = useBrowser();
let helpdesk: TestApp;
afterEach(() => helpdesk.close());

const versioned = (exclude: string[]) => (app) =>
  app
    .setGlobalPrefix('api', { exclude })
    .enableVersioning({ type: VersioningType.URI, defaultVersion: '2' });

describe.each([
  ['Express', () => new ExpressAdapter()],
  ['Fastify', () => new FastifyAdapter()],
])('on %s', (_, adapter) => {
  it.each<[string, HelpdeskSetup]>([
    ['/aggregation/explorer', { options: { explorer: true } }],
    [
      '/api/v2/stats/all/explorer',
      { options: { explorer: true, prefix: 'stats/all' }, configure: versioned([]) },
    ],
    ['/api/v2', { options: { explorer: { path: '/' } }, configure: versioned([]) }],
    [
      '/v2/admin/data',
      { options: { explorer: { path: 'admin/data' } }, configure: versioned(['admin/data']) },
    ],
  ])('finds the API from %s', async (path, setup) => {
    helpdesk = await startHelpdesk({ ...setup, adapter: adapter() });
    const page = await open(helpdesk.url + path);
    expect(counted(await tableOf(page))).toEqual(tally(tickets, byMonthAndState));

    const policy = (await helpdesk.get(path)).headers.get('content-security-policy');
    expect(policy).toMatch(/^default-src 'none'; script-src 'sha256-[^']+';/);
  });
});

it('reads answers that an interceptor has wrapped', async () => {
  const intercept = (_, next) => next.handle().pipe(map((data) => ({ ok: true, data })));
  helpdesk = await startHelpdesk({ configure: (app) => app.useGlobalInterceptors({ intercept }) });
  expect(counted(await tableOf(await open(helpdesk.url)))).toEqual(tally(tickets, byMonthAndState));
});

it('is off by default', async () => {
  helpdesk = await startHelpdesk({ options: { explorer: undefined } });
  expect((await helpdesk.get('/')).status).toBe(404);
  expect((await helpdesk.get('/aggregation/explorer')).headers.get('content-type')).toContain(
    'json',
  );
});
