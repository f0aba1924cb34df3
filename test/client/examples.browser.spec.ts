import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import type { Page } from 'playwright-core';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import { useBrowser } from '../support/browser.js';
import { byCost, idsOf, mentions, serviceOf, tickets } from '../explorer/expected.js';
import { install } from '../support/nested-package.js';
import { compile } from './compile.js';

const open = useBrowser();
let helpdesk: TestApp;
let server: ChildProcessWithoutNullStreams;
let url: string;
beforeAll(async () => {
  install('examples');
  helpdesk = await startHelpdesk();
  server = spawn(process.execPath, ['examples/serve.mjs', helpdesk.url, '0']);
  url = String((await once(server.stdout, 'data'))[0]).trim();
}, 180_000);
afterAll(async () => {
  server.kill();
  await helpdesk.close();
});

it('compiles against the client that was generated from the sample', () => {
  expect(compile('examples')).toEqual({ status: 0, errors: '' });
});

const FIRST_CELLS = 'tbody td:first-child';

/** Waits until the first cells that match hold these ids, since a framework draws when it likes. */
async function expectIds(page: Page, some: any[], cells = FIRST_CELLS) {
  const ids = idsOf(some.slice(0, 10));
  expect(ids.length).toBeGreaterThan(0);
  const read = () =>
    page.locator(cells).evaluateAll((all) =>
      all
        .sort((a, b) => a.getBoundingClientRect().y - b.getBoundingClientRect().y)
        .slice(0, 10)
        .map((cell) => cell.textContent),
    );
  const deadline = Date.now() + 20_000;
  while (String(await read()) !== String(ids) && Date.now() < deadline) {
    await page.waitForTimeout(50);
  }
  expect(await read()).toEqual(ids);
}

const found = tickets.filter(mentions('bug'));

it('react-admin lists, searches, filters, sorts, pages and follows references', async () => {
  const page = await open(`${url}/react-admin`);
  await expectIds(page, tickets);
  await page.getByText(`1-10 of ${tickets.length}`).waitFor();
  await page.locator('tbody tr').first().getByText(serviceOf(tickets[0])).waitFor();

  await page.getByPlaceholder('Search').fill('BUG');
  await expectIds(page, found);
  await page.getByText('Cost', { exact: true }).click();
  await page.waitForURL(/order=ASC.*sort=cost/);
  await page.getByText('Cost', { exact: true }).click();
  await expectIds(page, byCost(found));
  await page.getByRole('button', { name: 'Go to next page' }).click();
  await expectIds(page, byCost(found).slice(10));

  await page.getByLabel('Created until').fill('2024-10-27');
  await page.getByRole('combobox', { name: 'Service' }).fill('mai');
  await page.getByRole('option', { name: 'Email' }).click();
  const chosen = found.filter((t) => t.created_at < '2024-10-28' && serviceOf(t) === 'Email');
  await expectIds(page, byCost(chosen));

  await page.goto(`${url}/react-admin#/ticket/1/show`);
  await page.getByText(tickets[0].title).first().waitFor();
  const comments = helpdeskData.comment.filter((c) => c.ticket === 1 && !c.deleted_at);
  await expectIds(page, comments.toReversed());
});

it('Refine searches, sorts and pages', async () => {
  const page = await open(`${url}/refine`);
  await expectIds(page, byCost(tickets));
  await page.getByPlaceholder('Search').fill('bug');
  await expectIds(page, byCost(found));
  await page.getByText(`${found.length} tickets`).waitFor();
  await page.getByRole('button', { name: 'Next' }).click();
  await expectIds(page, byCost(found).slice(10));
});

it('TanStack Table searches, filters, sorts and pages', async () => {
  const page = await open(`${url}/tanstack-table`);
  await expectIds(page, tickets);
  await page.getByPlaceholder('Search').fill('bug');
  await page.getByPlaceholder('Service').fill('ING');
  await page.getByRole('button', { name: 'Cost' }).click();
  const chosen = byCost(found.filter((t) => serviceOf(t).includes('ing')));
  await expectIds(page, chosen);
  await page.getByText(`${chosen.length} tickets`).waitFor();
  await page.getByRole('button', { name: 'Next' }).click();
  await expectIds(page, chosen.slice(10));
});

it('AG Grid scrolls, filters and sorts', async () => {
  const page = await open(`${url}/ag-grid`);
  const cells = '.ag-cell[col-id="id"]';
  await expectIds(page, tickets, cells);
  await page.mouse.move(600, 400);
  await page.mouse.wheel(0, 5000);
  await page.locator(`[row-index="125"] ${cells}`, { hasText: String(tickets[125].id) }).waitFor();
  await page.mouse.wheel(0, -9000);

  await page.getByLabel('Service Name Filter Input').fill('ING');
  const chosen = tickets.filter((t) => serviceOf(t).includes('ing'));
  await expectIds(page, chosen, cells);
  const service = page.locator('[row-index="0"] [col-id="service.name"]');
  expect(await service.textContent()).toBe(serviceOf(chosen[0]));

  await page.getByText('Cost', { exact: true }).click();
  await page.locator('[aria-sort="ascending"]').waitFor();
  await page.getByText('Cost', { exact: true }).click();
  await expectIds(page, byCost(chosen), cells);
});
