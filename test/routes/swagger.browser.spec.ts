import { startHelpdesk, type TestApp } from '../support/index.js';
import { useBrowser } from '../support/browser.js';

const open = useBrowser();
let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk.close());

/** Runs in the page, since a round trip for each of these many clicks would be slow. */
async function executeAll(operations: Element[]) {
  async function find(operation: Element, selector: string) {
    while (!operation.querySelector(selector)) await new Promise((done) => setTimeout(done, 10));
    return operation.querySelector(selector) as HTMLElement;
  }
  const outcomes: Record<string, string> = {};
  for (const operation of operations) {
    const summary = await find(operation, '.opblock-summary-control');
    summary.click();
    (await find(operation, '.try-out__btn')).click();
    (await find(operation, '.execute')).click();
    const status = '.live-responses-table .response .response-col_status, .validation-errors';
    outcomes[operation.id] = (await find(operation, status)).textContent;
    summary.click();
  }
  return outcomes;
}

it('answers every example in Swagger when Execute is pressed', async () => {
  const { paths } = (await helpdesk.get('/docs-json')).body;
  const page = await open(`${helpdesk.url}/docs`);
  await page.locator('.opblock').first().waitFor();

  const outcomes = Object.entries(await page.locator('.opblock').evaluateAll(executeAll));
  expect(outcomes).toHaveLength(Object.values<object>(paths).flatMap(Object.keys).length);
  expect(outcomes.filter(([, status]) => status !== '200')).toEqual([]);
}, 180_000);
