import { Injectable, type ExecutionContext } from '@nestjs/common';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import { copied, fill, press, settled, tableOf, useBrowser } from './browser.js';

const MARKUP = '<img src=x onerror="alert(1)"><b>bold</b>';
const TOKEN = 'Bearer s3cret';
let answering: Promise<unknown> = Promise.resolve();

@Injectable()
class TokenGuard {
  async canActivate(context: ExecutionContext) {
    await answering;
    return context.switchToHttp().getRequest().headers.authorization === TOKEN;
  }
}

const open = useBrowser();
let helpdesk: TestApp;
beforeAll(async () => {
  const data = {
    ...helpdeskData,
    ticket: helpdeskData.ticket.map((ticket) => ({ ...ticket, state: MARKUP })),
  };
  helpdesk = await startHelpdesk({ data, options: { guards: [TokenGuard] } });
});
afterAll(() => helpdesk.close());

async function signIn(url = helpdesk.url) {
  const page = await open(url);
  await page.getByText('Auth header', { exact: true }).click();
  await page.getByLabel('Header value').fill(TOKEN);
  await press(page, 'Apply');
  return page;
}

it("is served without the module's guards, and asks for the header", async () => {
  const page = await open(helpdesk.url);
  expect(await page.getByRole('alert').textContent()).toContain('Is the auth header set?');
});

it('sends the auth header, and never gives it away', async () => {
  const page = await signIn();
  expect(await tableOf(page)).not.toHaveLength(0);
  for (const button of ['Copy link', 'Copy as curl', 'Copy as TypeScript']) {
    expect(await copied(page, button)).not.toContain('s3cret');
  }
  expect(
    await page.evaluate(() => [localStorage.length, sessionStorage.length, document.cookie]),
  ).toEqual([0, 0, '']);
});

it('shows data only as text', async () => {
  const page = await signIn();
  await page.getByRole('cell', { name: MARKUP, exact: true }).first().click();
  await settled(page);
  expect(await page.locator('[aria-current]').textContent()).toContain(MARKUP);
  expect(await page.locator('img, b').count()).toBe(0);
});

it('says that it is loading', async () => {
  const page = await signIn();
  let release!: (value?: unknown) => void;
  answering = new Promise((resolve) => (release = resolve));
  await page.getByLabel('Part').selectOption('trunc__year');
  const status = await page.getByRole('status').textContent().finally(release);
  expect(status).toBe('Loading…');
  expect((await tableOf(page))[0][0]).toBe('2024');
});

it("shows the server's error, then an empty answer", async () => {
  const page = await signIn();
  await press(page, 'Add condition');
  await fill(page, 'Condition', { Field: 'priority', Value: 'high' });
  expect(await page.getByRole('alert').textContent()).toContain('high');
  expect(await tableOf(page)).toEqual([]);

  await fill(page, 'Condition', { Value: '99' });
  expect(await page.locator('#result h3').textContent()).toBe('No rows match');
});

it('refuses a damaged link, and can start over', async () => {
  const page = await signIn(`${helpdesk.url}/#%7B%22resource`);
  expect(await page.getByRole('alert').textContent()).toContain('damaged');
  await press(page, 'Start over');
  expect(await tableOf(page)).not.toHaveLength(0);
});
