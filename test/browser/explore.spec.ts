import { startHelpdesk, type TestApp } from '../support/index.js';
import { fill, press, settled, tableOf, useBrowser } from './browser.js';
import { counted, serviceOf, tally, tickets } from './expected.js';

const open = useBrowser();
let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk.close());

const byMonthAndState = (ticket) => [ticket.created_at.slice(0, 7), ticket.state];

async function openWithOneKey(key: Record<string, string> = {}) {
  const page = await open(helpdesk.url);
  await press(page, 'Remove key');
  await fill(page, 'Key', key);
  return page;
}

it('opens on a chart of tickets by month and state', async () => {
  const page = await open(helpdesk.url);
  expect(counted(await tableOf(page))).toEqual(tally(tickets, byMonthAndState));
  expect(await page.getByRole('img', { name: 'Bar chart of count' }).isVisible()).toBe(true);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
});

it("buckets time in the browser's zone", async () => {
  const page = await open(helpdesk.url, 'Asia/Tokyo');
  const inTokyo = (ticket) =>
    new Date(Date.parse(ticket.created_at) + 9 * 3600_000).toISOString().slice(0, 7);
  expect(counted(await tableOf(page))).toEqual(tally(tickets, (t) => [inTokyo(t), t.state]));
});

it('switches the resource, and goes back with the browser', async () => {
  const page = await open(helpdesk.url);
  await page.getByLabel('Resource').selectOption('team');
  await page.getByRole('heading', { name: 'Team: count by region' }).waitFor();
  await page.goBack();
  await page.getByRole('heading', { name: /^Ticket: / }).waitFor();
  expect(counted(await tableOf(page))).toEqual(tally(tickets, byMonthAndState));
});

it('applies nested filters, and leaves out a condition without a value', async () => {
  const page = await openWithOneKey();
  await press(page, 'Add condition');
  await fill(page, 'Condition', { Field: 'created_at', Operator: '<=', Value: '2024-10-27' });
  await press(page, 'Add group');
  await fill(page, 'Condition', {
    Field: 'meta',
    'JSON key': 'client.build',
    Operator: '>',
    Value: '100',
  });
  await press(page, 'Add condition');
  await fill(page, 'Condition', {
    Field: 'service',
    'Field of service': 'name',
    Operator: 'in',
    Value: 'Email, Billing',
  });
  await press(page, 'Add condition');

  const matches = (t) =>
    t.created_at < '2024-10-28' &&
    (t.meta?.client?.build > 100 || ['Email', 'Billing'].includes(serviceOf(t)));
  expect(counted(await tableOf(page))).toEqual(tally(tickets.filter(matches), (t) => t.state));
});

it('shows measures without keys as numbers, and an average over time as a line', async () => {
  const page = await openWithOneKey({ Field: 'created_at' });
  await fill(page, 'Measure', { Field: 'execution_time', Function: 'average' });
  expect(
    await page.getByRole('img', { name: 'Line chart of average of execution time' }).isVisible(),
  ).toBe(true);

  await press(page, 'Remove key');
  await press(page, 'Add measure');
  expect(await page.locator('dt').last().textContent()).toBe('Average of priority');
  await fill(page, 'Measure', { Field: 'cost', Function: 'sum' });
  const cents = tickets.reduce((sum, ticket) => sum + Math.round(ticket.cost * 100), 0);
  const times = tickets.flatMap((ticket) => ticket.execution_time ?? []);
  const minutes = Math.floor(times.reduce((sum, seconds) => sum + seconds) / times.length / 60);
  expect(await page.locator('dd').allTextContents()).toEqual([
    expect.stringMatching(`^${Math.floor(minutes / 60)}h ${minutes % 60}m`),
    (cents / 100).toLocaleString('en-US'),
  ]);
});

it('keeps the top N through a relation, and drills into Other', async () => {
  const page = await openWithOneKey({ Field: 'service', 'Field of service': 'name' });
  await page.getByRole('spinbutton', { name: 'Top' }).fill('2');
  await page.keyboard.press('Enter');

  const ranked = Object.entries(tally(tickets, serviceOf)).sort(([, a], [, b]) => b - a);
  const topTwo = (from: number) => ({
    ...Object.fromEntries(ranked.slice(from, from + 2)),
    Other: ranked.slice(from + 2).reduce((sum, [, count]) => sum + count, 0),
  });
  expect(counted(await tableOf(page))).toEqual(topTwo(0));
  await page.getByRole('cell', { name: 'Other', exact: true }).click();
  expect(counted(await tableOf(page))).toEqual(topTwo(2));
});

it('drills down by keyboard, and back up by the trail', async () => {
  const page = await open(helpdesk.url);
  await page
    .getByRole('button', { name: 'Drill down into created at (month): 2024-03, state: closed' })
    .press('Enter');
  const inMarch = tickets.filter((t) => String(byMonthAndState(t)) === '2024-03,closed');
  expect(counted(await tableOf(page))).toEqual(
    tally(inMarch, (t) => [t.created_at.slice(0, 10), t.priority ?? '(none)']),
  );
  expect(await page.locator(':focus').textContent()).toBe(
    'Ticket: count by created at (day) and priority',
  );

  await press(page, 'All rows');
  expect(counted(await tableOf(page))).toEqual(tally(tickets, byMonthAndState));
});

it('drills down by a click on a bar, keeping the filter', async () => {
  const page = await openWithOneKey();
  await press(page, 'Add condition');
  await fill(page, 'Condition', { Field: 'is_urgent', Value: 'true' });
  await page.locator('canvas').click({ position: { x: 200, y: 22 } });
  await page.getByRole('button', { name: 'All rows' }).waitFor();

  const urgent = tickets.filter((t) => t.is_urgent);
  const [[largest]] = Object.entries(tally(urgent, (t) => t.state)).sort(([, a], [, b]) => b - a);
  const behind = urgent.filter((t) => t.state === largest);
  expect(counted(await tableOf(page))).toEqual(tally(behind, (t) => t.priority ?? '(none)'));
  expect(await page.locator('[aria-current]').textContent()).toBe(
    `is urgent is true, state: ${largest}`,
  );
});

it('keeps the focus on a control while the editor is redrawn', async () => {
  const page = await open(helpdesk.url);
  await page.getByLabel('Part').press('ArrowUp');
  await settled(page);
  expect(await page.locator(':focus').inputValue()).toBe('trunc__quarter');
});
