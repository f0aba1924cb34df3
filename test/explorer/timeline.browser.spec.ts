import { jest } from '@jest/globals';
import { stopCalendarAt } from '../support/calendar.js';
import {
  byState,
  comments,
  counted,
  idsOf,
  monthOf,
  openAtEndOf,
  percent,
  tally,
  tickets,
} from './expected.js';
import {
  addCondition,
  alertOf,
  allOf,
  choose,
  clickNumber,
  COUNT,
  fill,
  filtersOf,
  MONTH,
  press,
  settled,
  setTop,
  statusOf,
  tableOf,
  tick,
  useExplorer,
} from './explorer.js';

const open = useExplorer();

const OF_2025 = { path: 'created_at', suffix: 'year', operator: '=', values: ['2025'] };
const BY_MONTH = { unit: 'month', at: 'created_at' };
const BACKLOG = { ...COUNT, until: 'closed_at' };
const USE_AS_RANGE = 'Use it as the timeline’s range';

const sumOf = (table: string[][]) => table.reduce((sum, line) => sum + Number(line.at(-1)), 0);

it('compares opened, closed and still open, and shows the rows behind each', async () => {
  const page = await open({ keys: [] });
  await page.getByLabel('On a timeline').click();
  await settled(page);
  for (const placement of [{ Date: 'closed_at' }, { Counted: 'until closed_at' }]) {
    await press(page, 'Add measure');
    await fill(page, 'Measure', { Field: 'number of rows', ...(placement as object) });
  }

  const months = [...new Set([...tickets.map(monthOf), '2024-08', '2025-04'])].sort();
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
  await setTop(page, '2');
  const grouped = await tableOf(page);
  await page.getByLabel('On a timeline').click();
  const onTimeline = (await tableOf(page)).filter(([, , count]) => count !== '0');
  expect(onTimeline.sort()).toEqual(grouped.sort());
});

it("leads to a period's rows with a condition for each key, as a chart does", async () => {
  const page = await open({ measures: [{ ...COUNT, at: 'closed_at' }], timeline: BY_MONTH });
  await clickNumber(page, ['2024-03', 'closed']);
  const behind = tickets.filter((t) => t.closed_at?.startsWith('2024-03') && t.state === 'closed');
  expect((await tableOf(page)).map(([id]) => id)).toEqual(idsOf(behind));
  expect(await filtersOf(page)).toEqual(['closed at (month): 2024-03', 'state: closed']);
});

it('keeps the date and the period of the key that it replaces, and gives them back', async () => {
  const page = await open({ keys: [{ path: 'closed_at', suffix: 'trunc__quarter' }] });
  const grouped = await tableOf(page);
  const heading = [['Closed at (quarter)', 'Count']];
  await tick(page, 'On a timeline');
  expect(await tableOf(page, 'thead')).toEqual(heading);
  expect(await tableOf(page)).toEqual(grouped.filter(([quarter]) => quarter !== '(none)'));
  await tick(page, 'On a timeline');
  expect(await tableOf(page, 'thead')).toEqual(heading);
  expect(await tableOf(page)).toEqual(grouped);
});

it('has the whole range in any zone, and for any date', async () => {
  const page = await open({ keys: [MONTH] });
  await choose(page, 'Time zone', 'America/New_York');
  await tick(page, 'On a timeline');
  expect((await tableOf(page))[0]).toEqual(['2023-12', '1']);
  expect(sumOf(await tableOf(page))).toBe(480);
  await choose(page, 'Time zone', 'Asia/Tokyo');
  expect(sumOf(await tableOf(page))).toBe(480);

  for (const date of ['closed_at', 'due_date']) {
    await fill(page, 'Measure', { Date: date });
    expect(sumOf(await tableOf(page))).toBe(tickets.filter((ticket) => ticket[date]).length);
  }
});

it('has every hour of its last day, and refuses a range that runs backwards', async () => {
  const range = { operator: 'between', values: ['2024-03-01', '2024-03-02'] };
  const page = await open({ keys: [], timeline: { ...BY_MONTH, unit: 'hour', range } });
  expect(await tableOf(page)).toHaveLength(48);
  await fill(page, 'Timeline', { To: '2024-02-01' });
  expect((await alertOf(page))[0]).toBe('The timeline ends before it begins');
});

it('cuts a period at the end of its range, unless a change or a backlog needs it whole', async () => {
  const range = { operator: 'between', values: ['2025-01-25', '2025-02-28'] };
  const page = await open({ keys: [], timeline: { ...BY_MONTH, range } });
  const counts = tally(tickets, monthOf);
  const late = tickets.filter((t) => monthOf(t) === '2025-01' && t.created_at >= '2025-01-25');
  const cut = '2025-01 (from 2025-01-25)';
  expect(await tableOf(page)).toEqual([
    [cut, `${late.length}`],
    ['2025-02', `${counts['2025-02']}`],
  ]);

  await clickNumber(page, [cut]);
  const states = page.getByRole('group', { name: 'State', exact: true }).locator('label');
  expect((await tableOf(page)).map(([id]) => id)).toEqual(idsOf(late));
  await tick(states.filter({ hasText: 'open' }), 'open');
  expect(await states.count()).toBe(Object.keys(byState(late)).length);
  await page.goBack();

  await tick(page, 'change');
  expect(await filtersOf(page)).toEqual([
    'timeline: from 2025-01-25 to 2025-02-28, in whole months',
  ]);
  expect((await tableOf(page)).map(([month, , change]) => [month, change])).toEqual([
    ['2025-01', percent(counts['2025-01'] / counts['2024-12'] - 1)],
    ['2025-02', percent(counts['2025-02'] / counts['2025-01'] - 1)],
  ]);
});

describe('a filter on its date', () => {
  const backlogIn = (...months: string[]) => months.map((m) => [m, String(openAtEndOf(m).length)]);

  it("is offered as a backlog's range", async () => {
    const page = await open({ keys: [], timeline: BY_MONTH, filter: allOf(OF_2025) });
    expect(await page.getByRole('note').count()).toBe(0);
    await fill(page, 'Measure', { Counted: 'until closed_at' });
    await press(page, USE_AS_RANGE);
    const table = await tableOf(page);
    expect(table.slice(0, 3).map(([, count]) => count)).toEqual(['164', '174', '189']);
    expect(table.slice(-1)).toEqual(backlogIn('2025-12'));
    expect(await filtersOf(page)).toEqual([
      'timeline: from 2025-01-01 to 2025-12-31, in whole months',
    ]);
    expect(await page.getByRole('note').count()).toBe(0);
  });

  it('is offered as well where it is two conditions, or comes from a drill-down', async () => {
    const day = (operator: string, value: string) => ({
      ...OF_2025,
      suffix: 'date',
      operator,
      values: [value],
    });
    const filter = allOf(day('>', '2024-05-31'), day('<', '2024-08-01'));
    const page = await open({ keys: [], measures: [BACKLOG], timeline: BY_MONTH, filter });
    await press(page, USE_AS_RANGE);
    expect(await tableOf(page)).toEqual(backlogIn('2024-06', '2024-07'));

    const drilled = await open({ keys: [{ ...MONTH, suffix: 'trunc__quarter' }] });
    await press(drilled, 'Break down created at (quarter): 2024 Q4');
    await tick(drilled, 'On a timeline');
    await fill(drilled, 'Measure', { Counted: 'until closed_at' });
    await press(drilled, USE_AS_RANGE);
    expect(await tableOf(drilled)).toEqual(backlogIn('2024-10', '2024-11', '2024-12'));
  });

  it('becomes the range when last year is asked for', async () => {
    const page = await open({ keys: [MONTH], filter: allOf(OF_2025) });
    await tick(page, 'against last year');
    const counts = tally(tickets, monthOf);
    const [now, then] = [counts['2025-02'], counts['2024-02']];
    expect((await tableOf(page))[1]).toEqual([
      '2025-02',
      `${now}`,
      `${then}`,
      percent(now / then - 1),
    ]);
    expect(await page.locator('canvas').count()).toBe(1);

    await clickNumber(page, ['2025-02'], 1);
    const behind = tickets.filter((ticket) => monthOf(ticket) === '2024-02');
    expect((await tableOf(page)).map(([id]) => id)).toEqual(idsOf(behind));

    await page.goBack();
    await tick(page, 'On a timeline');
    expect(counted(await tableOf(page))).toEqual(
      tally(
        tickets.filter((t) => t.created_at >= '2025'),
        monthOf,
      ),
    );
  });
});

describe('last year', () => {
  const LAST_YEAR = { ...COUNT, derived: ['last_year'] };
  const countIn = (first: string, last: string, date = 'created_at') =>
    tickets.filter((t) => t[date] >= first && t[date].slice(0, 10) <= last).length;

  it('is of the same days, where they are only a part of a period', async () => {
    const days = {
      path: 'closed_at',
      suffix: 'date',
      operator: 'between',
      values: ['2025-02-10', '2025-03-20'],
    };
    const page = await open({ keys: [], filter: allOf(days) });
    const period = '2025 (from 2025-02-10 to 2025-03-20)';
    await tick(page, 'against last year');
    const [now, then] = ['2025', '2024'].map((year) =>
      countIn(`${year}-02-10`, `${year}-03-20`, 'closed_at'),
    );
    expect((await tableOf(page)).map((line) => line.slice(0, 3))).toEqual([
      [period, `${now}`, `${then}`],
    ]);
    await choose(page, 'Chart', 'number');
    expect((await page.locator('dd').allTextContents()).slice(0, 2)).toEqual([`${now}`, `${then}`]);

    await clickNumber(page, [period], 1);
    expect(await statusOf(page)).toBe(`${then} rows`);
    expect(await filtersOf(page)).toEqual([
      `behind “count a year earlier” in closed at (year): ${period}`,
    ]);
    await press(page, 'Chart');
    expect(await page.getByRole('note').textContent()).toContain('drops the rows');

    await page.evaluate(() => history.go(-2));
    await page.getByText('timeline: from').waitFor();
    await press(page, 'Rows');
    expect(await statusOf(page)).toBe(`${now} rows`);
    await press(page, 'Chart');
    expect((await tableOf(page))[0].slice(1, 3)).toEqual([`${now}`, `${then}`]);
  });

  it('is not compared with a total of more than a year', async () => {
    const page = await open({
      keys: [],
      measures: [LAST_YEAR],
      timeline: BY_MONTH,
      chart: 'number',
    });
    expect(await page.locator('dd').allTextContents()).toEqual(['480']);
    expect(await tableOf(page, 'tfoot')).toEqual([
      ['Total', '480', String(countIn('2024', '2024-03-31')), ''],
    ]);
  });

  it('is not compared where the last of two years is only begun', async () => {
    const range = { operator: 'between', values: ['2024-06-01', ''] };
    const timeline = { unit: 'year', at: 'created_at', range };
    const page = await open({ keys: [], measures: [LAST_YEAR], timeline, totals: true });
    expect((await tableOf(page, 'tfoot'))[0].at(-1)).toBe('');
  });

  it('says so when a filter drops its rows, also one that cannot be a range', async () => {
    const measures = [{ ...LAST_YEAR, resource: 'comment' }];
    const filter = allOf({ ...OF_2025, operator: 'in', values: ['2023', '2025'] });
    const page = await open({ keys: [], measures, timeline: BY_MONTH, filter });
    expect(await page.getByRole('note').textContent()).toContain('Remove it');
    await fill(page, 'Condition', { Operator: '=', Value: '2025' });
    await press(page, USE_AS_RANGE);
    expect((await tableOf(page))[0][2]).toBe(String(tally(comments, monthOf)['2024-01']));
  });
});

describe('a relative date', () => {
  // Only the server's calendar is set. The browser's says something else.
  afterEach(() => jest.useRealTimers());

  const createdIn = (first: string, last: string) =>
    tickets.filter(({ created_at }) => created_at >= first && created_at.slice(0, 10) <= last);

  it('stays relative in a link', async () => {
    stopCalendarAt('2024-03-30T08:00:00Z');
    const page = await open({});
    const expectDays = async (first: string, last: string) =>
      expect(counted(await tableOf(page))).toEqual(byState(createdIn(first, last)));
    await addCondition(page, { Field: 'created at', Operator: 'in_last' });
    expect(await filtersOf(page)).toEqual(['created at (date) is in the last 30 days']);
    await expectDays('2024-03-01', '2024-03-30');

    stopCalendarAt('2024-10-15T08:00:00Z');
    await page.reload();
    await expectDays('2024-09-16', '2024-10-15');
    await fill(page, 'Condition', { 'How many': '3', Unit: 'month' });
    await expectDays('2024-07-16', '2024-10-15');
    await fill(page, 'Condition', { Operator: 'in_next' });
    await expectDays('2024-10-15', '2024-11-13');
    await fill(page, 'Condition', { Operator: 'in_this', Unit: 'quarter' });
    await expectDays('2024-10-01', '2024-12-31');
    await fill(page, 'Condition', { Operator: 'in_previous' });
    await expectDays('2024-09-01', '2024-09-30');
  });

  it("stays relative as a timeline's range", async () => {
    stopCalendarAt('2024-08-10T08:00:00Z');
    const filter = allOf({
      ...OF_2025,
      suffix: 'date',
      operator: 'in_previous',
      values: ['quarter'],
    });
    const page = await open({ keys: [], measures: [BACKLOG], timeline: BY_MONTH, filter });
    await press(page, USE_AS_RANGE);
    const months = async () => (await tableOf(page)).map(([month]) => month);
    expect(await months()).toEqual(['2024-04', '2024-05', '2024-06']);
    stopCalendarAt('2025-01-01T08:00:00Z');
    await page.reload();
    expect(await months()).toEqual(['2024-10', '2024-11', '2024-12']);
  });
});
