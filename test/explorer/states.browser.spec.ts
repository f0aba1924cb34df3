import { Injectable, type ExecutionContext } from '@nestjs/common';
import { typeInto } from '../support/browser.js';
import { helpdeskData } from '../support/index.js';
import {
  addCondition,
  alertOf,
  copied,
  downloadedCsv,
  fill,
  filtersOf,
  press,
  signIn,
  statusOf,
  tableOf,
  useExplorer,
} from './explorer.js';

const MARKUP = '<img src=x onerror="alert(1)"><b>bold</b>';
const STATES = [MARKUP, '=1+1', '(none)', '(all others)'];
const TOKEN = 'Bearer s3cret';
let answering: Promise<unknown> = Promise.resolve();

@Injectable()
class TokenGuard {
  async canActivate(context: ExecutionContext) {
    await answering;
    return context.switchToHttp().getRequest().headers.authorization === TOKEN;
  }
}

const open = useExplorer({
  data: {
    ...helpdeskData,
    service: helpdeskData.service.map((row) => (row.id < 3 ? { ...row, name: 'Twin' } : row)),
    ticket: helpdeskData.ticket.map((row) => ({ ...row, state: STATES[row.id % STATES.length] })),
  },
  options: { guards: [TokenGuard], explorer: { path: '/' } },
});

async function openSignedIn(start?: string | object) {
  const page = await open(start);
  await signIn(page, TOKEN);
  return page;
}

it("is served without the module's guards, and asks the user to sign in", async () => {
  expect(await (await open()).getByRole('alert').textContent()).toContain('Sign in');
});

it('is signed in only once the server accepts the header, and can sign out', async () => {
  const page = await open({});
  const buttons = () => page.getByRole('banner').getByRole('button').allTextContents();
  await signIn(page, 'Bearer wrong');
  expect((await alertOf(page))[1]).toContain('did not accept');
  expect(await buttons()).toEqual(['Sign in']);

  await signIn(page, TOKEN);
  expect(await buttons()).toEqual(['Sign out']);
  await press(page, 'Sign out');
  expect((await alertOf(page))[0]).toBe('Sign in to see this');
  expect(await buttons()).toEqual(['Sign in']);
  expect(await page.locator('body').innerText()).not.toMatch(/Ticket|=1\+1/);
  expect(await page.getByLabel('Header value').inputValue()).toBe('');
});

it('says which letter a header cannot hold', async () => {
  const page = await open();
  await signIn(page, 'Bearer sеcret');
  const fault = page.getByRole('form', { name: 'Sign in' }).getByRole('alert');
  expect(await fault.textContent()).toBe(
    'The value has “е”, which a header cannot hold. Copy it again.',
  );
  await typeInto(page.getByLabel('Header name'), 'Schlüssel');
  await press(page, 'Apply');
  expect(await fault.textContent()).toContain('only the letters A to Z');
});

it('sends the auth header, and never gives it away', async () => {
  const page = await openSignedIn();
  expect(await tableOf(page)).not.toHaveLength(0);
  for (const button of ['Copy link', 'Copy as curl', 'Copy as TypeScript']) {
    expect(await copied(page, button)).not.toContain('s3cret');
  }
  expect(
    await page.evaluate(() => [localStorage.length, sessionStorage.length, document.cookie]),
  ).toEqual([0, 0, '']);
});

it('shows data only as text, in the page and in CSV', async () => {
  const page = await openSignedIn({});
  const csv = await downloadedCsv(page);
  expect(csv).toContain(`\r\n'=1+1,`);
  expect(csv).toContain(`\r\n"${MARKUP.replaceAll('"', '""')}",`);

  await press(page, `Break down state: ${MARKUP}`);
  expect(await filtersOf(page)).toEqual([`state: ${MARKUP}`]);
  expect(await page.locator('img, b').count()).toBe(0);
});

it('tells values from its own markers, and related rows that share a label apart', async () => {
  const page = await openSignedIn({});
  const keys = async () => (await tableOf(page)).map(([key]) => key);
  expect(await keys()).toEqual(expect.arrayContaining(['“(none)”', '“(all others)”']));
  await fill(page, 'Key', { Field: 'service' });
  expect(await keys()).toEqual(expect.arrayContaining(['Twin #1', 'Twin #2', '(none)']));
});

it('says that it is loading', async () => {
  const page = await openSignedIn();
  let release!: (value?: unknown) => void;
  answering = new Promise((resolve) => (release = resolve));
  await page.getByLabel('Part').selectOption('trunc__year');
  expect(await statusOf(page).finally(release)).toBe('Loading…');
  expect((await tableOf(page))[0][0]).toBe('2024');
});

it('shows a refusal, then an empty answer', async () => {
  const page = await openSignedIn();
  await addCondition(page, { Field: 'priority', Value: 'high' });
  expect(await page.getByRole('alert').textContent()).toContain('high');
  expect(await tableOf(page)).toEqual([]);

  await fill(page, 'Condition', { Value: '99' });
  expect(await page.locator('#result h3').textContent()).toBe('No rows match');
});

it('refuses a damaged link, and can start over', async () => {
  const page = await open('#%7B%22resource');
  await signIn(page, TOKEN);
  expect(await page.getByRole('alert').textContent()).toContain('damaged');
  await press(page, 'Start over');
  expect(await tableOf(page)).not.toHaveLength(0);
});
