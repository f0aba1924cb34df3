// Runs the data source and the providers inside the libraries that call them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { build } from 'esbuild';
import type { Page } from 'playwright-core';
import { Comment, Service, Tag, Team, Ticket, User } from '../../sample/entities.js';
import { serviceOf, tickets } from '../explorer/expected.js';
import { useBrowser } from '../support/browser.js';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import { install } from '../support/nested-package.js';

const open = useBrowser();
let helpdesk: TestApp;
beforeAll(async () => {
  install('test/client/widgets');
  install('examples');
  const { outputFiles } = await build({
    entryPoints: ['test/client/widgets/grids.ts', 'test/client/widgets/frameworks.ts'],
    outdir: 'unwritten',
    bundle: true,
    write: false,
    define: { 'process.env.NODE_ENV': '"production"' },
    logLevel: 'error',
  });
  helpdesk = await startHelpdesk({
    // None of these has anything to search.
    options: { resources: [Comment, Service, Tag, Team, Ticket, User] },
    configure(app) {
      for (const name of ['grids', 'frameworks']) {
        const { text } = outputFiles.find(({ path }) => path.endsWith(`${name}.js`))!;
        const html = `<!doctype html><body><script src="/${name}.js"></script>`;
        app.use(`/${name}.js`, (_, response) => response.type('js').end(text));
        app.use(`/${name}`, (_, response) => response.type('html').end(html));
      }
    },
  });
}, 180_000);
afterAll(() => helpdesk.close());

/** Calls a function that the page's script has put on `window`. */
const run = (page: Page, name: string, ...args: unknown[]) =>
  page.evaluate((given) => (window as any)[given.name](...given.args), { name, args });

const waitFor = async (page: Page, expression: string) =>
  (await page.waitForFunction(expression)).jsonValue();

describe('the infinite row model of AG Grid', () => {
  async function show(version: string, options: object, givesApi: boolean) {
    const page = await open(`${helpdesk.url}/grids`);
    const warnings: string[] = [];
    page.on(
      'console',
      (line) => /^agGridDatasource/.test(line.text()) && warnings.push(line.text()),
    );
    await run(page, 'showGrid', version, options, givesApi);
    return { page, warnings };
  }

  async function expectFirstRow(page: Page, ticket: any) {
    const cell = (id: string) => page.locator(`[row-index="0"] [col-id="${id}"]`);
    await cell('id').getByText(String(ticket.id), { exact: true }).waitFor();
    expect(await cell('title').textContent()).toBe(ticket.title);
    expect(await cell('service.name').textContent()).toBe(serviceOf(ticket));
  }

  it.each(['32', '33', '34', 'current'])('%s is served by its columns', async (version) => {
    const { page, warnings } = await show(version, {}, version !== 'current');
    await expectFirstRow(page, tickets[0]);

    await page.evaluate(`
      api.setFilterModel({ rank: { filterType: 'number', type: 'inRange', filter: 2, filterTo: 4 } });
      api.applyColumnState({ state: [{ colId: 'rank', sort: 'desc' }] });`);
    const chosen = tickets.filter(({ priority }) => priority >= 2 && priority <= 4);
    await waitFor(page, `api.getDisplayedRowCount() === ${chosen.length}`);
    await expectFirstRow(page, chosen.toSorted((a, b) => b.priority - a.priority)[0]);
    expect(warnings).toEqual([]);
  });

  it.each([
    ['32', 'option `api`'],
    ['lean', 'ColumnApiModule'],
  ])('%s shows rows though it hides its columns, and says what it needs', async (version, need) => {
    const { page, warnings } = await show(version, { select: ['service.name'] }, false);
    await expectFirstRow(page, tickets[0]);
    expect(warnings).toEqual([expect.stringContaining(need)]);
  });
});

describe('Refine', () => {
  const [{ id, title, state }] = tickets;
  const resource = 'ticket';
  const READS: [hook: string, props: object][] = [
    ['useList', { resource }],
    ['useOne', { resource, id }],
    ['useMany', { resource, ids: [id] }],
  ];

  async function firstRecord(page: Page, ...args: unknown[]) {
    await run(page, 'inRefine', ...args);
    const query = '(hook.query ?? hook.tableQuery)';
    await waitFor(page, `!${query}.isPending`);
    const first = await page.evaluate(`${query}.error?.message ?? [${query}.data.data].flat()[0]`);
    await run(page, 'unmount');
    return first;
  }

  it.each([
    '?include=all&select=state',
    '?include[tags][select]=name&select[0]=state&select[1]=cost',
    '#/?include[0]=x&select=state&select=a+b',
  ])('keeps %s out of its requests', async (address) => {
    const page = await open(`${helpdesk.url}/frameworks${address}`);
    for (const [hook, props] of [...READS, ['useTable', { resource }]]) {
      expect(await firstRecord(page, hook, props, address.startsWith('#'))).toEqual({ id, title });
    }
  });

  it("follows a hook's own meta, whatever the address says", async () => {
    const page = await open(`${helpdesk.url}/frameworks?include[service][select]=id&select=cost`);
    const meta = { select: 'state', include: { tags: {} } };
    const tags = helpdeskData.tag.filter((tag) => tickets[0].tags.includes(tag.id));
    expect(await firstRecord(page, 'useTable', { resource, meta })).toEqual({ id, state, tags });
  });

  it('shows the status of an error', async () => {
    const page = await open(`${helpdesk.url}/frameworks`);
    for (const [hook, props] of READS) {
      await page.evaluate('window.notice = undefined');
      await run(page, 'inRefine', hook, { ...props, resource: 'nothing' });
      expect(await waitFor(page, 'window.notice')).toBe('Error (status code: 404)');
      await run(page, 'unmount');
    }
  });

  it('cancels a request that nothing waits for', async () => {
    const page = await open(`${helpdesk.url}/frameworks`);
    // The request is held, so that it cannot end by itself.
    await page.route('**/rows', () => {});
    for (const [hook, props] of READS) {
      await Promise.all([page.waitForRequest('**/rows'), run(page, 'inRefine', hook, props)]);
      const [request] = await Promise.all([
        page.waitForEvent('requestfailed'),
        run(page, 'unmount'),
      ]);
      expect(request.failure()?.errorText).toBe('net::ERR_ABORTED');
    }
  });

  it('writes through an instance of a class', async () => {
    const page = await open(`${helpdesk.url}/frameworks`);
    await run(page, 'inRefine', 'useCreate', { resource });
    expect(await page.evaluate('hook.mutateAsync({ values: {} })')).toEqual({ data: { id: 1 } });
  });
});

describe('react-admin', () => {
  it('writes through an instance of a class', async () => {
    const page = await open(`${helpdesk.url}/frameworks`);
    await run(page, 'inReactAdmin');
    expect(await page.evaluate("hook.create('ticket', { data: {} })")).toEqual({ data: { id: 1 } });
  });

  it('autocompletes from a resource that has nothing to search', async () => {
    const server = spawn(process.execPath, ['examples/serve.mjs', helpdesk.url, '0']);
    try {
      const url = String((await once(server.stdout, 'data'))[0]).trim();
      const page = await open(`${url}/react-admin`);
      const answer = page.waitForResponse(
        (one) => one.ok() && !!one.request().postData()?.includes('"MAI"'),
      );
      await page.getByRole('combobox', { name: 'Service' }).fill('MAI');
      await answer;
      await page.getByRole('option').nth(1).waitFor({ state: 'detached' });
      const names = helpdeskData.service.map(({ name }) => name).filter((one) => /mai/i.test(one));
      expect(await page.getByRole('option').allTextContents()).toEqual(names);
    } finally {
      server.kill();
    }
  });
});
