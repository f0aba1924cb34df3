import {
  byTag,
  counted,
  monthOf,
  openAtEndOf,
  percent,
  ranking,
  serviceOf,
  tally,
  tickets,
  withCents,
} from './expected.js';
import {
  alertOf,
  chartTextsOf,
  COUNT,
  downloadedCsv,
  fill,
  filtersOf,
  MONTH,
  press,
  REST,
  SERVICE,
  setTop,
  statusOf,
  tableOf,
  TAGS,
  tick,
  useExplorer,
} from './explorer.js';

const open = useExplorer();

const services = ranking(tally(tickets, serviceOf));

it('adds a share, a change and a running total to one measure', async () => {
  const counts = tally(tickets, monthOf);
  const page = await open({ keys: [MONTH] });
  for (const kind of ['share', 'change', 'running total']) await tick(page, kind);
  const lineOf = async (month: string) => (await tableOf(page)).find(([m]) => m === month)!;

  const [january, february] = [counts['2024-01'], counts['2024-02']];
  expect(await lineOf('2024-02')).toEqual([
    '2024-02',
    String(february),
    percent(february / tickets.length),
    `+${percent(february / january - 1)}`,
    String(january + february),
  ]);
  expect((await lineOf('2024-08'))[3]).toBe('-100.0%');
  expect(await page.locator('canvas').count()).toBe(3);

  await tick(page, 'change');
  expect((await lineOf('2025-03')).slice(3)).toEqual([String(tickets.length)]);
});

it('offers a change only of what has a size', async () => {
  const measures = [{ type: 'maximum', path: 'closed_at', derived: ['change'] }];
  const page = await open({ keys: [MONTH], measures });
  expect(await tableOf(page, 'thead')).toEqual([['Created at (month)', 'Maximum of closed at']]);
  expect(await page.getByLabel('change', { exact: true }).count()).toBe(0);
});

it('takes a share of the total that is shown, whatever the top N', async () => {
  const page = await open({ keys: [TAGS] });
  await tick(page, 'share');
  await tick(page, 'Total');
  const lines = ranking(byTag(tickets)).map(([tag, n]) => [tag, String(n), percent(n / 480)]);
  expect(lines[0]).toEqual(['outage', '131', '27.3%']);
  expect((await tableOf(page)).sort()).toEqual(lines.toSorted());
  const total = [['Total (each row once, whatever its tags)', '480', '100.0%']];
  expect(await tableOf(page, 'tfoot')).toEqual(total);

  await setTop(page, '2');
  expect((await tableOf(page)).slice(0, 2)).toEqual(lines.slice(0, 2));
  await tick(page, 'Show the rest');
  expect(await tableOf(page)).toEqual(lines.slice(0, 2));
});

it("takes a share within each step of the axis of that step's own total", async () => {
  const measures = [{ ...COUNT, derived: ['share'] }];
  const table = await tableOf(await open({ measures, keys: [SERVICE, TAGS], top: 1 }));
  const linesOf = (name: string, some: any[]) =>
    Object.entries(byTag(some)).map(([tag, n]) => [name, tag, String(n), percent(n / some.length)]);
  expect(table.sort()).toEqual(
    [
      ...linesOf(
        'Email',
        tickets.filter((t) => serviceOf(t) === 'Email'),
      ),
      ...linesOf(
        REST,
        tickets.filter((t) => serviceOf(t) !== 'Email'),
      ),
    ].sort(),
  );
});

it('says what a total is where the lines do not add up to it', async () => {
  const page = await open({ keys: [SERVICE], top: 3, totals: true });
  expect(await tableOf(page, 'tfoot')).toEqual([['Total', '480']]);
  await tick(page, 'Show the rest');
  expect(await tableOf(page, 'tfoot')).toEqual([
    ['Total (with any groups outside the top 3)', '480'],
  ]);

  await press(page, 'Remove key');
  await tick(page, 'On a timeline');
  await fill(page, 'Measure', { Counted: 'until closed_at' });
  const everOpen = new Set(tickets.flatMap((ticket) => openAtEndOf(monthOf(ticket))));
  expect(await tableOf(page, 'tfoot')).toEqual([
    ['Total (each row that counts in any month, once)', String(everOpen.size)],
  ]);
});

it('has the total of the rest in a pivot table on a timeline', async () => {
  const timeline = { unit: 'year', at: 'created_at' };
  const page = await open({ view: 'pivot', keys: [SERVICE], top: 2, timeline });
  const [[, first], [, second]] = services;
  const totals = [first, second, tickets.length - first - second, tickets.length];
  expect(await tableOf(page, 'tfoot')).toEqual([['Total', ...totals.map(String)]]);
});

it('makes a pivot table whose margins are true averages, also for the rest', async () => {
  const measures = [COUNT, { type: 'average', path: 'score' }];
  const page = await open({ measures, keys: [MONTH, SERVICE], top: 2 });
  await press(page, 'Pivot');

  const total = 'Total (measured on all its rows together)';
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
  expect((await tableOf(page, 'thead'))[0].slice(1)).toEqual([...top, REST, total]);
  expect((await tableOf(page))[1]).toEqual([
    '2024-02',
    ...lineOf(tickets.filter((t) => monthOf(t) === '2024-02')),
  ]);
  expect(await tableOf(page, 'tfoot')).toEqual([[total, ...lineOf(tickets)]]);
});

describe('a top N', () => {
  const topOf = (from: number, size: number) => ({
    ...Object.fromEntries(services.slice(from, from + size)),
    [REST]: services.slice(from + size).reduce((sum, [, count]) => sum + count, 0),
  });

  it('is said above the chart, and can be broken down further', async () => {
    const page = await open({ keys: [SERVICE] });
    await setTop(page, '2');
    expect(counted(await tableOf(page))).toEqual(topOf(0, 2));
    expect(await statusOf(page)).toContain('The top 2 of service, ranked by count');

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

  it('is drawn with twelve values and the rest, and says what helps beyond that', async () => {
    const page = await open({ keys: [MONTH, { path: 'title' }], top: 12 });
    const titles = ranking(tally(tickets, (ticket) => ticket.title)).map(([title]) => title);
    expect(await chartTextsOf(page)).toEqual(expect.arrayContaining([...titles.slice(0, 8), REST]));

    await setTop(page, '13');
    expect(await page.locator('figure p').textContent()).toBe(
      'A chart has room for 12 series, and this has 13. Set Top to 12 or less.',
    );
    await setTop(page, '2.5');
    expect((await alertOf(page))[0]).toBe('Top takes a whole number');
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
    const tags = ranking(byTag(tickets));
    const page = await open({ keys: [{ path: 'tags' }], top: 4 });
    await press(page, `Break down tags: ${REST}`);
    expect(counted(await tableOf(page))).toEqual(Object.fromEntries(tags.slice(4)));
  });
});
