import { startHelpdesk, type TestApp } from '../support/index.js';
import { useBrowser } from '../support/browser.js';

const open = useBrowser();
let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk.close());

/**
 * Runs in the page, since a round trip for each of these many clicks would be slow. The page is
 * given one operation at a time, because each schema that it has once shown slows every later step.
 */
async function execute({ api, path, method }: { api: any; path: string; method: string }) {
  const operation = api.paths[path][method];
  async function find<Found extends HTMLElement>(selector: string) {
    const within = `.opblock[id$="-${operation.operationId}"] :is(${selector})`;
    while (!document.querySelector(within)) await new Promise((done) => setTimeout(done, 10));
    return document.querySelector(within) as Found;
  }
  const { specActions } = (window as any).ui;
  specActions.updateSpec(JSON.stringify({ ...api, paths: { [path]: { [method]: operation } } }));

  (await find('.opblock-summary-control')).click();
  (await find('.try-out__btn')).click();
  const button = await find('.execute');
  // No example can name a row of the application's, so this types a key, as a person would.
  if (path.endsWith('{key}')) {
    (await find('[data-param-name=key] input')).focus();
    document.execCommand('insertText', false, '1');
    // The box reports its value after a pause in the typing.
    await new Promise((done) => setTimeout(done, 600));
  }
  button.click();
  const status = '.live-responses-table .response .response-col_status, .validation-errors';
  return (await find(status)).textContent;
}

it('answers every example in Swagger when Execute is pressed', async () => {
  const api = (await helpdesk.get('/docs-json')).body;
  const operations = Object.entries<object>(api.paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => ({ path, method })),
  );
  const page = await open(`${helpdesk.url}/docs`);
  await page.locator('.opblock').first().waitFor();
  expect(await page.locator('.opblock').count()).toBe(operations.length);

  for (const operation of operations) {
    const status = await page.evaluate(execute, { api, ...operation });
    expect({ ...operation, status }).toEqual({ ...operation, status: '200' });
  }
}, 180_000);
