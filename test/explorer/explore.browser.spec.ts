import {
  byMonthAndState,
  byState,
  costOf,
  counted,
  monthOf,
  ranking,
  serviceOf,
  tagsOf,
  tally,
  tickets,
  withCents,
} from './expected.js';
import {
  allOf,
  chartTextsOf,
  COUNT,
  downloadedCsv,
  fill,
  filtersOf,
  MONTH,
  press,
  statusOf,
  tableOf,
  useExplorer,
} from './explorer.js';

const open = useExplorer();

const REST = '(all others)';
const SERVICE = { path: 'service' };
const services = ranking(tally(tickets, serviceOf));
const percent = (part: number) => `${(part * 100).toFixed(1)}%`;

describe('a chart', () => {
  it('shows tickets by month and state at first', async () => {
    const page = await open();
    expect(counted(await tableOf(page))).toEqual(tally(tickets, byMonthAndState));
    expect(await page.getByRole('img', { name: 'Bar chart of count' }).isVisible()).toBe(true);
    if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
  });

  it("buckets time in the browser's zone", async () => {
    const page = await open('', { timezoneId: 'Asia/Tokyo' });
    const inTokyo = (ticket) =>
      new Date(Date.parse(ticket.created_at) + 9 * 3600_000).toISOString().slice(0, 7);
    expect(counted(await tableOf(page))).toEqual(tally(tickets, (t) => [inTokyo(t), t.state]));
  });

  it('switches the resource, and goes back with the browser', async () => {
    const page = await open();
    await page.getByLabel('Resource').selectOption('team');
    await page.getByRole('heading', { name: 'Team: count by region' }).waitFor();
    await page.goBack();
    await page.getByRole('heading', { name: /^Ticket: / }).waitFor();
    expect(counted(await tableOf(page))).toEqual(tally(tickets, byMonthAndState));
  });

  it('has whole numbers on the axis of a count', async () => {
    const page = await open({ resource: 'team', keys: [{ path: 'region' }] });
    expect((await chartTextsOf(page)).filter((text) => /\d/.test(text))).toEqual(['0', '1', '2']);
  });

  it('offers only the functions that need nothing but the field', async () => {
    const page = await open({ keys: [], measures: [{ type: 'sum', path: 'priority' }] });
    const options = page.getByLabel('Function').locator('option');
    const types = await options.evaluateAll((all) => all.map((one) => one.getAttribute('value')));
    expect(types).toEqual(expect.arrayContaining(['sum', 'median', 'stddev']));

    const measures = types.map((type) => ({ type, path: 'priority' }));
    expect(await (await open({ keys: [], measures })).locator('dd').count()).toBe(types.length);
  });

  it('shows an average over time as a line, and measures without keys as numbers', async () => {
    const page = await open({ keys: [MONTH] });
    await fill(page, 'Measure', { Field: 'execution time', Function: 'average' });
    const chart = page.getByRole('img', { name: 'Line chart of average of execution time' });
    expect(await chart.isVisible()).toBe(true);

    await press(page, 'Remove key');
    await press(page, 'Add measure');
    await fill(page, 'Measure', { Field: 'cost', Function: 'sum' });
    const times = tickets.flatMap((ticket) => ticket.execution_time ?? []);
    const minutes = Math.floor(times.reduce((sum, seconds) => sum + seconds) / times.length / 60);
    expect(await page.locator('dd').allTextContents()).toEqual([
      expect.stringMatching(`^${Math.floor(minutes / 60)}h ${minutes % 60}m`),
      expect.stringContaining(withCents(costOf(tickets))),
    ]);
  });

  it('gives all numbers of a column the same decimals', async () => {
    const measures = [{ type: 'maximum', path: 'score' }];
    const best = (month: string) =>
      Math.max(...tickets.filter((t) => monthOf(t) === month).map(({ score }) => score ?? -1e9));
    const table = await tableOf(await open({ measures, keys: [MONTH] }));
    expect(table.map(([, score]) => score)).toEqual(table.map(([month]) => withCents(best(month))));
    expect(table.some(([, score]) => score.endsWith('0'))).toBe(true);
  });

  it('names related rows, weekdays and months', async () => {
    const page = await open({ keys: [SERVICE] });
    expect(counted(await tableOf(page))).toEqual(tally(tickets, serviceOf));

    await fill(page, 'Key', { Field: 'created by' });
    expect((await tableOf(page)).map(([user]) => user)).toContain('agent05 analyst');

    const named = (options: Intl.DateTimeFormatOptions) => (ticket) =>
      new Date(ticket.created_at).toLocaleDateString('en-US', { ...options, timeZone: 'UTC' });
    await fill(page, 'Key', { Field: 'created at', Part: 'iso_week_day' });
    expect(counted(await tableOf(page))).toEqual(tally(tickets, named({ weekday: 'long' })));
    expect((await tableOf(page))[0][0]).toBe('Monday');
    await fill(page, 'Key', { Part: 'month' });
    expect(counted(await tableOf(page))).toEqual(tally(tickets, named({ month: 'long' })));
  });
});

describe('derived columns and totals', () => {
  it('adds a share, a change or a running total', async () => {
    const counts = tally(tickets, monthOf);
    const page = await open({ keys: [MONTH] });
    const lastOf = async (month: string) => (await tableOf(page)).find(([m]) => m === month)![2];

    await fill(page, 'Measure', { Show: 'share' });
    expect(await lastOf('2024-02')).toBe(percent(counts['2024-02'] / tickets.length));
    await fill(page, 'Measure', { Show: 'change' });
    expect(await lastOf('2024-02')).toBe(`+${percent(counts['2024-02'] / counts['2024-01'] - 1)}`);
    expect(await lastOf('2024-08')).toBe('-100.0%');
    await fill(page, 'Measure', { Show: 'running_total' });
    expect(await lastOf('2025-03')).toBe(String(tickets.length));
  });

  it('measures the total on the rows, so that a ticket with two tags counts once', async () => {
    const page = await open({ keys: [{ path: 'tags' }] });
    await page.getByLabel('Total').check();
    expect(await tableOf(page, 'tfoot')).toEqual([['Total', String(tickets.length)]]);
  });

  it('makes a pivot table whose margins are true averages, also for the rest', async () => {
    const measures = [COUNT, { type: 'average', path: 'score' }];
    const page = await open({ measures, keys: [MONTH, SERVICE], top: 2 });
    await press(page, 'Pivot');

    const top = services.slice(0, 2).map(([name]) => name);
    const columnOf = (ticket) => (top.includes(serviceOf(ticket)) ? serviceOf(ticket) : REST);
    const figures = (some: any[]) => {
      const scores = some.flatMap(({ score }) => score ?? []);
      return [String(some.length), withCents(scores.reduce((a, b) => a + b) / scores.length)];
    };
    const lineOf = (some: any[]) => [
      ...[...top, REST].flatMap((name) => figures(some.filter((t) => columnOf(t) === name))),
      ...figures(some),
    ];
    expect((await tableOf(page, 'thead'))[0].slice(1)).toEqual([...top, REST, 'Total']);
    expect((await tableOf(page))[1]).toEqual([
      '2024-02',
      ...lineOf(tickets.filter((t) => monthOf(t) === '2024-02')),
    ]);
    expect(await tableOf(page, 'tfoot')).toEqual([['Total', ...lineOf(tickets)]]);
  });
});

describe('a top N', () => {
  const topOf = (from: number, size: number) => ({
    ...Object.fromEntries(services.slice(from, from + size)),
    [REST]: services.slice(from + size).reduce((sum, [, count]) => sum + count, 0),
  });

  it('is said above the chart, and can be broken down further', async () => {
    const page = await open({ keys: [SERVICE] });
    await page.getByRole('spinbutton', { name: 'Top' }).fill('2');
    await page.keyboard.press('Enter');
    expect(counted(await tableOf(page))).toEqual(topOf(0, 2));
    expect(await statusOf(page)).toContain('The top 2 of service by count');

    await press(page, `Break down service: ${REST}`);
    expect(counted(await tableOf(page))).toEqual(topOf(2, 2));
    expect(await filtersOf(page)).toEqual(['service: other than Email, Billing']);
  });

  it('tells the rest from a real "Other" in the legend, the filters and the CSV', async () => {
    const top = services.findIndex(([name]) => name === 'Other') + 1;
    const page = await open({ keys: [MONTH, { path: 'service.name' }], top });
    expect(await chartTextsOf(page)).toEqual(expect.arrayContaining(['Other', REST]));
    const csv = await downloadedCsv(page);
    const others = tickets.filter((t) => monthOf(t) === '2024-09' && serviceOf(t) === 'Other');
    expect(csv).toContain(`2024-09,Other,${others.length}\r\n`);
    expect(csv).toContain(`2024-09,${REST},`);

    await press(page, 'Break down created at (month): 2024-09, service › name: Other');
    expect(await filtersOf(page)).toEqual(['created at (month): 2024-09', 'service › name: Other']);
  });

  it('lists the rest beside its month', async () => {
    const table = await tableOf(await open({ keys: [MONTH, SERVICE], top: 2 }));
    const months = table.map(([month]) => month);
    expect(months).toEqual(months.toSorted());
    expect(table.filter(([month]) => month === '2024-02').at(-1)![1]).toBe(REST);
  });

  it('is dropped with the key that it ranked', async () => {
    const page = await open({ keys: [SERVICE], top: 2 });
    await fill(page, 'Key', { Field: 'created at', Part: 'hour' });
    const hourOf = (ticket) => Number(ticket.created_at.slice(11, 13));
    expect(counted(await tableOf(page))).toEqual(tally(tickets, hourOf));

    const drilled = await open({ top: 2 });
    await press(drilled, 'Break down state: open');
    const behind = tickets.filter(({ state }) => state === 'open');
    expect(counted(await tableOf(drilled))).toEqual(tally(behind, (t) => t.priority ?? '(none)'));
  });

  it('breaks down the rest of a to-many key into the groups that it holds', async () => {
    const tags = ranking(
      tally(
        tickets.flatMap((t) => (t.tags.length ? tagsOf(t) : '(none)')),
        String,
      ),
    );
    const page = await open({ keys: [{ path: 'tags' }], top: 4 });
    await press(page, `Break down tags: ${REST}`);
    expect(counted(await tableOf(page))).toEqual(Object.fromEntries(tags.slice(4)));
  });
});

describe('drilling down', () => {
  it('shows its filters, lists no empty days, and lets a filter be removed', async () => {
    const page = await open();
    const name = 'Break down created at (month): 2024-03, state: closed';
    await page.getByRole('button', { name }).press('Enter');
    const inMarch = tickets.filter((t) => monthOf(t) === '2024-03');
    const byDayAndPriority = (t) => [t.created_at.slice(0, 10), t.priority ?? '(none)'];
    expect(counted(await tableOf(page))).toEqual(
      tally(
        inMarch.filter((t) => t.state === 'closed'),
        byDayAndPriority,
      ),
    );
    expect(await page.locator(':focus').textContent()).toBe(
      'Ticket: count by created at (day) and priority',
    );
    expect(await filtersOf(page)).toEqual(['created at (month): 2024-03', 'state: closed']);

    await press(page, 'Remove the filter state: closed');
    expect(counted(await tableOf(page))).toEqual(tally(inMarch, byDayAndPriority));

    await page.getByRole('button', { name: '‹ Back' }).click();
    await page.getByRole('heading', { name: /and state$/ }).waitFor();
    expect(counted(await tableOf(page))).toEqual(tally(tickets, byMonthAndState));
  });

  it('starts from a click on a bar, and keeps a filter of alternatives whole', async () => {
    const items = [
      { path: 'is_urgent', operator: '=', values: ['true'] },
      { path: 'priority', operator: '=', values: ['1'] },
    ];
    const page = await open({ filter: { ...allOf(...items), join: 'or' } });
    await page.locator('canvas').click({ position: { x: 200, y: 22 } });
    await press(page, 'Break down');

    const some = tickets.filter((t) => t.is_urgent || t.priority === 1);
    const [[largest]] = ranking(byState(some));
    const behind = some.filter((t) => t.state === largest);
    expect(counted(await tableOf(page))).toEqual(tally(behind, (t) => t.priority ?? '(none)'));
    expect(await filtersOf(page)).toEqual([
      '(is urgent is true or priority is 1)',
      `state: ${largest}`,
    ]);
  });
});
