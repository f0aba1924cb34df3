import type { BrowserContextOptions, Locator, Page } from 'playwright-core';
import { startHelpdesk, type HelpdeskSetup, type TestApp } from '../support/index.js';
import { sheetsIn } from '../rows/sheets.js';
import { downloadOf, typeInto, useBrowser } from '../support/browser.js';

/** Runs a browser for a spec, and the sample or another application with the page at its root. */
export function useExplorer(setup?: HelpdeskSetup | (() => Promise<TestApp>)) {
  const openPage = useBrowser();
  let app: TestApp;
  beforeAll(
    async () => (app = await (typeof setup === 'function' ? setup() : startHelpdesk(setup))),
  );
  afterAll(() => app.close());

  /** Opens the explorer at a link's fragment, or with these changes to "tickets by state". */
  return async (start: string | object = '', options?: BrowserContextOptions) => {
    const fragment = typeof start === 'string' ? start : fragmentOf(start);
    const page = await openPage(`${app.url}/${fragment}`, options);
    await settled(page);
    return page;
  };
}

function fragmentOf(changes: object): string {
  const exploration = {
    version: 3,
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
export const SERVICE = { path: 'service' };
export const TAGS = { path: 'tags' };
export const REST = '(all others)';
export const allOf = (...items: object[]) => ({ join: 'and', items });

export const settled = (page: Page) =>
  page.locator('#result[aria-busy="false"]').waitFor({ state: 'attached' });

/** The text of a part of the table, without the column of buttons that break a group down. */
export async function tableOf(page: Page, part = 'tbody'): Promise<string[][]> {
  await settled(page);
  return page
    .locator(`#result ${part} tr`)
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

export async function tick(within: Page | Locator, label: string) {
  await within.getByLabel(label, { exact: true }).click();
  await settled('page' in within ? within.page() : within);
}

export async function choose(page: Page, label: string, value: string) {
  await page.getByRole('combobox', { name: label, exact: true }).selectOption(value);
  await settled(page);
}

export async function enter(box: Locator, text: string) {
  await typeInto(box, text);
  await box.press('Enter');
  await settled(box.page());
}

export const setTop = (page: Page, top: string) =>
  enter(page.getByRole('spinbutton', { name: 'Top' }), top);

/** Waits until the question differs from the one at this address, and has its answer. */
export async function changed(page: Page, before: string) {
  await page.waitForFunction((url) => location.href !== url, before);
  await settled(page);
}

/** The heading and the text of what the page shows in place of an answer. */
export async function alertOf(page: Page): Promise<string[]> {
  await settled(page);
  return page.locator('#result [role="alert"] > :is(h3, p)').allTextContents();
}

/** Clicks a number in the line that begins with these keys. */
export async function clickNumber(page: Page, keys: string[], nth = 0) {
  const rows = await tableOf(page);
  const index = rows.findIndex((row) => keys.every((key, place) => row[place] === key));
  await page.locator('tbody tr').nth(index).locator('.figure').nth(nth).click();
  await settled(page);
}

export const lastLine = (page: Page, line: string) =>
  page.getByRole('group', { name: line, exact: true }).last();

/** Sets controls of the last line of a kind, in order, by their labels. */
export async function fill(page: Page, line: string, values: Record<string, string>) {
  for (const [label, value] of Object.entries(values)) {
    const control = lastLine(page, line).getByLabel(label, { exact: true });
    const kind = await control.evaluate((element) => element.role ?? element.tagName);
    if (kind === 'SELECT') {
      await control.selectOption(value);
    } else {
      await typeInto(control, value);
      const before = page.url();
      await control.press('Enter');
      // A box with options may have to ask for them before it knows its value.
      if (kind === 'combobox') await changed(page, before);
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
  await typeInto(page.getByLabel('Header value'), value);
  await press(page, 'Apply');
}

export async function copied(page: Page, button: string): Promise<string> {
  await page.evaluate(() => document.getElementById('toast')!.replaceChildren());
  await press(page, button);
  await page.getByText(/^Copied/).waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

export async function downloadedSheets(page: Page) {
  const { content } = await downloadOf(page, () => press(page, 'Download Excel'));
  return sheetsIn(content);
}

export async function downloadedCsv(page: Page): Promise<string> {
  const { content } = await downloadOf(page, () => press(page, 'Download CSV'));
  return content.toString();
}
