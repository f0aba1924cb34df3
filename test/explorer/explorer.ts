import type { BrowserContextOptions, Page } from 'playwright-core';
import { startHelpdesk, type HelpdeskSetup, type TestApp } from '../support/index.js';
import { useBrowser } from '../support/browser.js';

/** Runs the sample and a browser for a spec. */
export function useExplorer(setup?: HelpdeskSetup) {
  const openPage = useBrowser();
  let helpdesk: TestApp;
  beforeAll(async () => (helpdesk = await startHelpdesk(setup)));
  afterAll(() => helpdesk.close());

  /** Opens the explorer at a link's fragment, or with these changes to "tickets by state". */
  return async (start: string | object = '', options?: BrowserContextOptions) => {
    const fragment = typeof start === 'string' ? start : fragmentOf(start);
    const page = await openPage(`${helpdesk.url}/${fragment}`, options);
    await settled(page);
    return page;
  };
}

function fragmentOf(changes: object): string {
  const exploration = {
    version: 2,
    resource: 'ticket',
    view: 'chart',
    measures: [COUNT],
    keys: [{ path: 'state' }],
    filter: allOf(),
    top: 0,
    showOther: true,
    timezone: 'UTC',
    listing: { page: 1 },
    ...changes,
  };
  return `#${encodeURIComponent(JSON.stringify(exploration))}`;
}

export const COUNT = { type: 'count', path: '' };
export const MONTH = { path: 'created_at', suffix: 'trunc__month' };
export const allOf = (...items: object[]) => ({ join: 'and', items });

export const settled = (page: Page) =>
  page.locator('#result[aria-busy="false"]').waitFor({ state: 'attached' });

/** The text of a part of the table, without the column of buttons that break a group down. */
export async function tableOf(page: Page, part = 'tbody'): Promise<string[][]> {
  await settled(page);
  return page
    .locator(`${part} tr`)
    .evaluateAll((rows) =>
      rows.map((row) =>
        [...row.querySelectorAll(':scope > :not(.drill)')].map((cell) => cell.textContent),
      ),
    );
}

export const statusOf = (page: Page) => page.getByRole('status').textContent();
export const filtersOf = (page: Page) => page.locator('#filters span').allTextContents();

/** The labels of the first chart's axes and legend. */
export const chartTextsOf = (page: Page): Promise<string[]> =>
  page
    .locator('canvas')
    .first()
    .evaluate((canvas) => [...(canvas as any).texts]);

export async function press(page: Page, name: string, nth = 0) {
  await page.getByRole('button', { name, exact: true }).nth(nth).click();
  await settled(page);
}

export const lastLine = (page: Page, line: string) =>
  page.getByRole('group', { name: line, exact: true }).last();

/** Sets controls of the last line of a kind, in order, by their labels. */
export async function fill(page: Page, line: string, values: Record<string, string>) {
  for (const [label, value] of Object.entries(values)) {
    const control = lastLine(page, line).getByLabel(label, { exact: true });
    const before = page.url();
    if (await control.evaluate((element) => element.tagName === 'SELECT')) {
      await control.selectOption(value);
    } else {
      await control.fill(value);
      await control.press('Enter');
      await page.waitForURL((url) => url.href !== before, { waitUntil: 'commit' });
    }
    await settled(page);
  }
}

export async function addCondition(page: Page, values: Record<string, string>) {
  await press(page, 'Add condition');
  await fill(page, 'Condition', values);
}

export async function signIn(page: Page, value: string) {
  await page.getByRole('button', { name: 'Sign in' }).last().click();
  await page.getByLabel('Header value').fill(value);
  await press(page, 'Apply');
}

export async function copied(page: Page, button: string): Promise<string> {
  await page.evaluate(() => document.getElementById('toast')!.replaceChildren());
  await press(page, button);
  await page.getByText(/^Copied/).waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

export async function downloadedCsv(page: Page): Promise<string> {
  const [file] = await Promise.all([page.waitForEvent('download'), press(page, 'Download CSV')]);
  return Buffer.concat(await (await file.createReadStream()).toArray()).toString();
}
