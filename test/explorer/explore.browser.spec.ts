import type { Page } from 'playwright-core';
import {
  byMonthAndState,
  byState,
  costOf,
  counted,
  monthOf,
  ranking,
  serviceOf,
  tally,
  tickets,
  withCents,
} from './expected.js';
import {
  addCondition,
  allOf,
  chartTextsOf,
  choose,
  enter,
  fill,
  filtersOf,
  MONTH,
  press,
  REST,
  SERVICE,
  settled,
  tableOf,
  tick,
  useExplorer,
} from './explorer.js';

const open = useExplorer();

const services = ranking(tally(tickets, serviceOf));

describe('a chart', () => {
  it('shows tickets by month and state at first', async () => {
    const page = await open();
    expect(counted(await tableOf(page))).toEqual(tally(tickets, byMonthAndState));
    expect(await page.getByRole('img', { name: 'Bar chart of count' }).isVisible()).toBe(true);
    if (process.env.SCREENSHOT) {
      await tick(page, 'Numbers on the chart');
      await page.screenshot({ path: process.env.SCREENSHOT });
    }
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

describe('the display', () => {
  it('has bars, lines, areas or one big number, with the numbers written on them', async () => {
    const page = await open({});
    const counts = Object.values(byState(tickets)).map(String);
    expect(await chartTextsOf(page)).not.toEqual(expect.arrayContaining(counts));
    await tick(page, 'Numbers on the chart');
    for (const [kind, name] of Object.entries({ bar: 'Bar', line: 'Line', area: 'Area' })) {
      await choose(page, 'Chart', kind);
      await page.getByRole('img', { name: `${name} chart of count` }).waitFor();
      expect(await chartTextsOf(page)).toEqual(expect.arrayContaining(counts));
    }
    await choose(page, 'Chart', 'number');
    await page.reload();
    await settled(page);
    expect(await page.locator('dd').allTextContents()).toEqual([String(tickets.length)]);
  });

  it("has a title of one's own above the page's, and drops it for another question", async () => {
    const page = await open({});
    await enter(page.getByLabel('Title'), '<b>Our</b> load');
    await page.reload();
    await settled(page);
    const texts = () => page.locator('.heading :is(h2, #subtitle):visible').allTextContents();
    expect(await texts()).toEqual(['<b>Our</b> load', 'Ticket: count by state']);
    // The box loses the focus under this click, which must still arrive.
    await page.getByLabel('Title').pressSequentially('!');
    await press(page, 'Break down state: open');
    expect(await texts()).toEqual(['Ticket: count by priority']);
  });

  it('is sorted by a heading, in the table, the chart and the link', async () => {
    const page = await open({ keys: [SERVICE], top: 4 });
    const keys = async () => (await tableOf(page)).map(([key]) => key);
    const bySize = services.slice(0, 4).map(([name]) => name);
    await press(page, 'Sort by Count');
    await press(page, 'Sort by Count');
    expect(await keys()).toEqual([...bySize.toReversed(), REST]);

    await press(page, 'Sort by Service');
    await page.reload();
    const byName = [...bySize.filter((name) => name !== '(none)').sort(), '(none)', REST];
    const expected = byName.filter((name) => name !== '(none)' || bySize.includes(name));
    expect(await keys()).toEqual(expected);
    expect((await chartTextsOf(page)).filter((text) => !/\d/.test(text))).toEqual(expected);
    expect(await page.locator('th[aria-sort="ascending"]').textContent()).toBe('Service');
  });

  it("sorts a pivot table's lines by one of its columns", async () => {
    const page = await open({ view: 'pivot', keys: [SERVICE, { path: 'state' }] });
    await press(page, 'Sort by pending');
    const place = (await tableOf(page, 'thead'))[0].indexOf('pending');
    const pending = tally(
      tickets.filter(({ state }) => state === 'pending'),
      serviceOf,
    );
    const column = (await tableOf(page)).map((line) => line[place]).filter(Boolean);
    expect(column).toEqual(ranking(pending).map(([, count]) => String(count)));
  });

  it('keeps the colour of a value when a filter changes the order or hides others', async () => {
    const page = await open({ keys: [MONTH, SERVICE] });
    await recordLegend(page);
    const legend = () => page.locator('canvas').evaluate((canvas) => (canvas as any).legend);
    const names = services.map(([name]) => name);
    const colorsOf = async () => {
      const colors = await legend();
      return Object.fromEntries(
        names.flatMap((name) => (colors[name] ? [[name, colors[name]]] : [])),
      );
    };
    await tick(page, 'Total');
    const before = await colorsOf();
    expect(new Set(Object.values(before)).size).toBe(names.length);

    await addCondition(page, { Field: 'service', Operator: '!=', Value: 'Email' });
    await addCondition(page, { Value: 'pending' });
    const after = await colorsOf();
    expect(Object.keys(after).length).toBeGreaterThan(3);
    expect(after).not.toHaveProperty('Email');
    expect(before).toMatchObject(after);
  });
});

/** A legend fills a box and then writes its name. This keeps the pairs in the canvas's `legend`. */
function recordLegend(page: Page) {
  return page.evaluate(() => {
    const prototype = CanvasRenderingContext2D.prototype as any;
    const { fill, fillText } = prototype;
    prototype.fill = function (...given) {
      this.filled = this.fillStyle;
      fill.apply(this, given);
    };
    prototype.fillText = function (text, ...place) {
      (this.canvas.legend ??= {})[text] = this.filled;
      fillText.call(this, text, ...place);
    };
  });
}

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
