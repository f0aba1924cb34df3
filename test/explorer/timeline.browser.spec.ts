import { idsOf, monthOf, tickets } from './expected.js';
import { fill, press, settled, statusOf, tableOf, useExplorer } from './explorer.js';

const open = useExplorer();

const openAtEndOf = (month: string) =>
  tickets.filter((t) => monthOf(t) <= month && !(t.closed_at?.slice(0, 7) <= month));

it('compares opened, closed and still open, and shows the rows behind each', async () => {
  const page = await open({ keys: [] });
  await page.getByLabel('On a timeline').click();
  await settled(page);
  for (const placement of [{ Date: 'closed_at' }, { Counted: 'until closed_at' }]) {
    await press(page, 'Add measure');
    await fill(page, 'Measure', { Field: 'number of rows', ...(placement as object) });
  }

  const months = [...new Set([...tickets.map(monthOf), '2024-08'])].sort();
  const lineOf = (month: string) => [
    tickets.filter((t) => monthOf(t) === month),
    tickets.filter((t) => t.closed_at?.startsWith(month)),
    openAtEndOf(month),
  ];
  expect(await tableOf(page)).toEqual(
    months.map((month) => [month, ...lineOf(month).map(({ length }) => String(length))]),
  );
  expect(await page.locator('canvas').count()).toBe(1);

  await page.locator('tbody tr').nth(1).locator('.figure').last().click();
  const backlog = openAtEndOf(months[1]);
  expect((await tableOf(page)).map(([id]) => id)).toEqual(idsOf(backlog));
  expect(await statusOf(page)).toBe(`${backlog.length} rows`);
});

it('keeps the keys and the top N of a chart, and its numbers', async () => {
  const page = await open();
  await page.getByRole('spinbutton', { name: 'Top' }).fill('2');
  await page.keyboard.press('Enter');
  const grouped = await tableOf(page);
  await page.getByLabel('On a timeline').click();
  const onTimeline = (await tableOf(page)).filter(([, , count]) => count !== '0');
  expect(onTimeline.sort()).toEqual(grouped.sort());
});
