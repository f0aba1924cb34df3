import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { copied, fill, press, tableOf, useBrowser } from './browser.js';
import { counted, tally, tickets } from './expected.js';

const run = promisify(execFile);
const open = useBrowser();
let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk.close());

const rowsOf = (some: any[]) =>
  Object.entries(tally(some, (ticket) => ticket.state))
    .map(([state, count]) => ({ state, count }))
    .sort((a, b) => b.count - a.count || a.state.localeCompare(b.state));

/** Tickets by state, with a filter that leaves none out but that a shell or a URL would mangle. */
async function openByState() {
  const page = await open(helpdesk.url);
  await press(page, 'Remove key');
  await press(page, 'Add condition');
  await fill(page, 'Condition', {
    Field: 'title',
    Operator: '!=',
    Value: `it's "$HOME" \\ 100% #1`,
  });
  return page;
}

it('downloads CSV', async () => {
  const page = await openByState();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    press(page, 'Download CSV'),
  ]);
  const lines = rowsOf(tickets).map(({ state, count }) => `${state},${count}\r\n`);
  expect(download.suggestedFilename()).toBe('ticket.csv');
  expect(await readFile(await download.path(), 'utf8')).toBe(
    `\uFEFFstate,count\r\n${lines.join('')}`,
  );
});

it('copies a curl command that runs, with the auth header from a variable', async () => {
  const page = await openByState();
  await page.getByText('Auth header', { exact: true }).click();
  await page.getByLabel('Header name').fill('x-user-id');
  await page.getByLabel('Header value').fill('5');
  await press(page, 'Apply');
  await press(page, 'Add condition');
  await fill(page, 'Condition', { Field: 'assigned_to', Operator: 'me' });

  const env = { PATH: process.env.PATH, AUTH: '3' };
  const { stdout } = await run('sh', ['-c', await copied(page, 'Copy as curl')], { env });
  expect(JSON.parse(stdout)).toEqual(rowsOf(tickets.filter((ticket) => ticket.assigned_to === 3)));
});

it('copies TypeScript that runs', async () => {
  const contents = `${await copied(await openByState(), 'Copy as TypeScript')} console.log(JSON.stringify(answer));`;
  const stdin = { contents, loader: 'ts', resolveDir: 'test' } as const;
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    format: 'esm',
    tsconfig: 'tsconfig.json',
    write: false,
  });
  const { stdout } = await run(process.execPath, [
    '--input-type=module',
    '--eval',
    outputFiles[0].text,
  ]);
  expect(JSON.parse(stdout)).toEqual(rowsOf(tickets));
});

it('shows the text where there is no clipboard', async () => {
  const page = await open(helpdesk.url);
  await page.evaluate(
    () => Object.defineProperty(navigator, 'clipboard', { value: undefined }) && null,
  );
  await press(page, 'Copy link');
  expect(await page.getByRole('dialog').getByRole('textbox').inputValue()).toBe(page.url());
});

it('shares a drilled-down view by its link', async () => {
  const page = await openByState();
  await page.getByRole('cell', { name: 'open', exact: true }).click();
  await tableOf(page);

  const shared = await open(await copied(page, 'Copy link'));
  const behind = tickets.filter((ticket) => ticket.state === 'open');
  expect(counted(await tableOf(shared))).toEqual(
    tally(behind, (ticket) => ticket.priority ?? '(none)'),
  );
});
