import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type BrowserContext, type Page } from 'playwright-core';

function findChromium(): string {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const candidates = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM_PATH ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error('Put chromium on PATH, or set CHROMIUM_PATH.');
  return found;
}

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/**
 * Runs Chromium for a spec, and gives a way to open a page in a new profile. A test fails if its page throws, breaks
 * its Content-Security-Policy or asks another origin for anything.
 */
export function useBrowser() {
  let browser: Browser;
  const contexts: BrowserContext[] = [];
  const faults: string[] = [];

  beforeAll(
    async () => (browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS })),
  );
  afterAll(() => browser?.close());
  afterEach(async () => {
    await Promise.all(contexts.splice(0).map((context) => context.close()));
    expect(faults.splice(0)).toEqual([]);
  });

  return async (url: string, timezoneId = 'UTC') => {
    const permissions = ['clipboard-read', 'clipboard-write'];
    const context = await browser.newContext({
      viewport: { width: 1360, height: 850 },
      locale: 'en-US',
      timezoneId,
      permissions,
    });
    contexts.push(context);
    context.setDefaultTimeout(20_000);

    const page = await context.newPage();
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'console',
      (message) =>
        /Content.Security.Policy|Trusted/i.test(message.text()) && faults.push(message.text()),
    );
    page.on(
      'request',
      (request) =>
        new URL(request.url()).origin !== new URL(url).origin && faults.push(request.url()),
    );
    await page.goto(url);
    await settled(page);
    return page;
  };
}

export const settled = (page: Page) =>
  page.locator('#result[aria-busy="false"]').waitFor({ state: 'attached' });

/** The table's text, without its column of drill-down buttons. */
export async function tableOf(page: Page): Promise<string[][]> {
  await settled(page);
  return page
    .locator('tbody tr')
    .evaluateAll((rows) =>
      rows.map((row) => [...row.children].slice(0, -1).map((cell) => cell.textContent)),
    );
}

export async function press(page: Page, name: string, nth = 0) {
  await page.getByRole('button', { name, exact: true }).nth(nth).click();
  await settled(page);
}

/** Sets controls of the last line of a kind, in order, by their labels. */
export async function fill(
  page: Page,
  line: 'Measure' | 'Key' | 'Condition',
  values: Record<string, string>,
) {
  for (const [label, value] of Object.entries(values)) {
    const control = page
      .getByRole('group', { name: line, exact: true })
      .last()
      .getByLabel(label, { exact: true });
    if (await control.evaluate((element) => element.tagName === 'SELECT'))
      await control.selectOption(value);
    else await control.fill(value).then(() => control.blur());
    await settled(page);
  }
}

export async function copied(page: Page, button: string): Promise<string> {
  await page.evaluate(() => document.getElementById('status')!.replaceChildren());
  await press(page, button);
  await page.getByRole('status').getByText('Copied').waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}
