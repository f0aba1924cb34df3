import type { Page } from 'playwright-core';
import { typeInto } from '../support/browser.js';
import { helpdeskData } from '../support/index.js';
import {
  byCost,
  byState,
  byTag,
  comments,
  tally,
  costOf,
  counted,
  idsOf,
  mentions,
  monthOf,
  serviceOf,
  tagsOf,
  tickets,
  withCents,
} from './expected.js';
import {
  allOf,
  chartTextsOf,
  clickNumber,
  downloadedSheets,
  enter,
  tick,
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

async function expectRows(page: Page, some: any[], skipped = 0) {
  const shown = (await tableOf(page)).map(([id]) => id);
  expect(shown).toEqual(idsOf(some.slice(skipped, skipped + 50)));
  expect(await statusOf(page)).toBe(`${some.length} rows`);
}

const facet = (page: Page, name: string) => page.getByRole('group', { name, exact: true });
const valuesIn = (page: Page, name: string) => facet(page, name).locator('label').allTextContents();

describe('the rows behind', () => {
  it('a number in the table', async () => {
    const page = await open();
    await clickNumber(page, ['2024-03', 'closed']);
    await expectRows(
      page,
      tickets.filter((t) => monthOf(t) === '2024-03' && t.state === 'closed'),
    );
    expect(await filtersOf(page)).toEqual(['created at (month): 2024-03', 'state: closed']);
  });

  it('a bar, whose key is a to-many relation', async () => {
    const page = await open({ keys: [{ path: 'tags' }] });
    const [[largest]] = await tableOf(page);
    await page.locator('canvas').click({ position: { x: 200, y: 22 } });
    await press(page, 'Show the rows');
    const groupsOf = (ticket) => (ticket.tags.length ? tagsOf(ticket) : ['(none)']);
    await expectRows(
      page,
      tickets.filter((t) => groupsOf(t).includes(largest)),
    );
  });

  it('the rest of a top N, in the margin of a pivot table', async () => {
    const page = await open({ view: 'pivot', keys: [MONTH, { path: 'service' }], top: 2 });
    await page.locator('tfoot .figure').nth(2).click();
    await expectRows(
      page,
      tickets.filter((t) => !/Email|Billing/.test(serviceOf(t))),
    );
  });

  it('a named measure with a filter of its own', async () => {
    const page = await open({ measures: [{ type: 'urgent', path: '' }] });
    expect(await tableOf(page)).toContainEqual(['closed', '40']);
    await clickNumber(page, ['closed']);
    await expectRows(
      page,
      tickets.filter((t) => t.state === 'closed' && t.is_urgent),
    );
    expect(await filtersOf(page)).toEqual(['state: closed', 'counted in Urgent tickets']);
  });

  it('a count of related rows, which says whose they are', async () => {
    const page = await open({ keys: [], measures: [{ type: 'count', path: 'comments' }] });
    await page.locator('dd button').click();
    await expectRows(
      page,
      tickets.filter((t) => comments.some(({ ticket }) => ticket === t)),
    );
    expect(await filtersOf(page)).toEqual(['each ticket that has some of these comments']);
  });

  it('the count of a field', async () => {
    const page = await open({ keys: [], measures: [{ type: 'count', path: 'closed_at' }] });
    await page.locator('dd button').click();
    await expectRows(
      page,
      tickets.filter((t) => t.closed_at),
    );
  });
});

describe('the table of rows', () => {
  it('searches, sorts and pages, and shows the labels of related rows', async () => {
    const page = await open();
    await press(page, 'Rows');
    await expectRows(page, tickets);
    expect((await tableOf(page))[1]).toEqual(
      expect.arrayContaining(['545.48', '2024-02-29 23:30', 'Printing', 'agent03 analyst']),
    );

    await typeInto(page.getByLabel('Search', { exact: true }), 'BUG');
    await page.keyboard.press('Enter');
    const found = tickets.filter(mentions('bug'));
    await expectRows(page, found);
    await press(page, 'Sort by Cost');
    await press(page, 'Sort by Cost');
    await expectRows(page, byCost(found));
    await press(page, 'Next');
    await expectRows(page, byCost(found), 50);

    await press(page, 'Chart');
    await press(page, 'Remove key');
    expect(counted(await tableOf(page))).toEqual(byState(found));
  });

  it('has facets, each of which keeps offering its other values', async () => {
    const page = await open({ view: 'rows' });
    await tick(facet(page, 'Service'), 'Email');
    await tick(facet(page, 'State'), 'open');
    await tick(facet(page, 'Service'), '(none)');
    const chosen = tickets.filter((t) => /Email|none/.test(serviceOf(t)));
    await expectRows(
      page,
      chosen.filter((t) => t.state === 'open'),
    );
    expect((await valuesIn(page, 'State')).sort()).toEqual(
      Object.entries(byState(chosen))
        .map((entry) => entry.join(''))
        .sort(),
    );
    expect(await filtersOf(page)).toEqual([
      'service is one of Email, (none)',
      'state is one of open',
    ]);

    await tick(facet(page, 'State'), 'open');
    await expectRows(page, chosen);
  });

  it('gives as many rows as a facet says, whatever narrowed its field before', async () => {
    const page = await open();
    await clickNumber(page, ['2024-02', 'closed']);
    expect(await valuesIn(page, 'State')).toContain('open8');
    await tick(facet(page, 'State'), 'open');
    await expectRows(
      page,
      tickets.filter((t) => monthOf(t) === '2024-02' && t.state === 'open'),
    );

    const filter = allOf(
      allOf(
        { path: 'state', operator: '!=', values: ['open'] },
        { path: 'service.id', operator: '>', values: ['7'] },
      ),
      { path: 'tags', operator: 'all_of', values: ['1', '6'], quantifier: 'some' },
    );
    const filtered = await open({ view: 'rows', filter });
    for (const [name, value] of Object.entries({
      Tags: 'outage',
      Service: 'Email',
      State: 'open',
    })) {
      const said = (await valuesIn(filtered, name)).find((text) => text.startsWith(value))!;
      await tick(facet(filtered, name), value);
      expect(await statusOf(filtered)).toMatch(new RegExp(`^${said.slice(value.length)} rows?$`));
    }
  });

  it("offers more of a facet's values, and a search among them", async () => {
    const page = await open({ view: 'rows' });
    const nameOf = (id: number) => {
      const user = helpdeskData.user.find((each) => each.id === id);
      return `${user.username} ${user.job_title}`;
    };
    const all = Object.entries(tally(tickets, (t) => nameOf(t.created_by))).map((pair) =>
      pair.join(''),
    );
    const labels = facet(page, 'Created by').locator('label');
    expect(await labels.count()).toBe(8);
    expect(await facet(page, 'State').locator('button, [type="search"]').count()).toBe(0);
    await press(page, 'More of created by');
    await labels.nth(8).waitFor();
    expect((await valuesIn(page, 'Created by')).sort()).toEqual(all.sort());
    expect(await page.getByRole('button', { name: 'More of created by' }).count()).toBe(0);

    await enter(page.getByLabel('Search created by'), 'LEAD');
    await labels.nth(8).waitFor({ state: 'detached' });
    const leads = all.filter((text) => text.includes('lead'));
    expect((await valuesIn(page, 'Created by')).sort()).toEqual(leads);
    await tick(facet(page, 'Created by'), nameOf(8));
    await expectRows(
      page,
      tickets.filter((t) => t.created_by === 8),
    );
    expect((await valuesIn(page, 'Created by')).sort()).toEqual(leads);
  });

  it('has columns and facets of to-many relations', async () => {
    const page = await open({ view: 'rows', listing: { page: 1, columns: ['id'] } });
    const columns = page.getByRole('region', { name: 'Columns' });
    await tick(columns, 'tags');
    await tick(columns, 'comments');
    const commentsOn = (ticket) => comments.filter((comment) => comment.ticket === ticket).length;
    const lineOf = (t) => [String(t.id), tagsOf(t).join(', ') || '–', String(commentsOn(t))];
    expect(await tableOf(page)).toEqual(tickets.slice(0, 50).map(lineOf));
    const counts = Object.entries(byTag(tickets)).map((pair) => pair.join(''));
    expect((await valuesIn(page, 'Tags')).sort()).toEqual(counts.sort());

    await tick(facet(page, 'Tags'), 'vip');
    await tick(facet(page, 'Tags'), '(none)');
    await press(page, 'Sort by Comments');
    const chosen = tickets.filter((t) => tagsOf(t).includes('vip') || t.tags.length === 0);
    const sorted = chosen.toSorted((a, b) => commentsOn(a) - commentsOn(b));
    await expectRows(page, sorted);
    expect(Object.values(await downloadedSheets(page))).toEqual([
      [
        ['Id', 'Tags', 'Comments (count)'],
        ...sorted.map((t) => [t.id, tagsOf(t).sort().join(', ') || null, commentsOn(t)]),
      ],
    ]);
  });

  it("shows one row's detail, which a link keeps open", async () => {
    const page = await open({ view: 'rows', listing: { page: 1, columns: ['id', 'state'] } });
    await page.locator('tbody tr').nth(1).click();
    const detail = page.getByRole('dialog', { name: 'Ticket 2' });
    await detail.waitFor();
    await page.reload();
    await detail.waitFor();

    const [terms, values] = await Promise.all(
      ['dt', 'dd'].map((tag) => detail.locator(tag).allTextContents()),
    );
    expect(Object.fromEntries(terms.map((term, place) => [term, values[place]]))).toMatchObject({
      Title: tickets[1].title,
      Cost: tickets[1].cost,
      Service: serviceOf(tickets[1]),
      Tags: tagsOf(tickets[1]).join(', '),
    });
    const own = comments.filter(({ ticket }) => ticket === tickets[1]);
    expect(await detail.locator('tbody td:first-child').allTextContents()).toEqual(idsOf(own));

    await page.keyboard.press('Escape');
    await page.waitForFunction(() => !location.hash.includes('opened'));
    await expectRows(page, tickets);
  });

  it('downloads all its rows as CSV, and stays when that fails', async () => {
    const filter = allOf({ path: 'service', operator: '=', values: ['2'] });
    const listing = { page: 1, columns: ['id', 'state', 'service'] };
    const page = await open({ view: 'rows', filter, listing });
    await page.getByRole('region', { name: 'Columns' }).getByLabel('state').uncheck();
    const ofEmail = tickets.filter((t) => t.service === 2);
    const lines = ofEmail.map(({ id }) => `${id},Email\r\n`);
    expect(await downloadedCsv(page)).toBe(`\uFEFFId,Service\r\n${lines.join('')}`);

    await page.context().setOffline(true);
    await press(page, 'Download CSV');
    expect(await page.getByRole('alert').textContent()).toContain('The export failed');
    await expectRows(page, ofEmail);
  });
});

it('offers named measures with their labels and formats', async () => {
  const page = await open({});
  await fill(page, 'Measure', { Field: 'spend' });
  const closed = tickets.filter(({ state }) => state === 'closed');
  expect(await tableOf(page, 'thead')).toEqual([['State', 'Spend']]);
  expect(await tableOf(page)).toContainEqual(['closed', `€${withCents(costOf(closed))}`]);
  expect(await chartTextsOf(page)).toContain('€0');
});

it('measures another resource beside the tickets, and shows its rows', async () => {
  const page = await open({});
  await press(page, 'Add measure');
  await fill(page, 'Measure', { 'Measured in': 'comment', Field: 'minutes' });
  const minutesOf = (some: any[]) => some.reduce((sum, { minutes }) => sum + Number(minutes), 0);
  const ofOpen = comments.filter(({ ticket }) => ticket?.state === 'open');
  const lineOf = (some: any[], key: string, count: number) => [
    key,
    `${count}`,
    minutesOf(some).toLocaleString('en-US'),
  ];
  expect(await tableOf(page, 'thead')).toEqual([['State', 'Count', 'Sum of minutes in comment']]);
  expect(await tableOf(page)).toContainEqual(lineOf(ofOpen, 'open', byState(tickets).open));
  expect(await statusOf(page)).toContain('Comment goes by its ticket › state');

  await clickNumber(page, ['open'], 1);
  await expectRows(page, ofOpen);
  await page.goBack();

  // A comment has a month of its own, unless the ticket's is chosen.
  await fill(page, 'Key', { Field: 'created at' });
  const written = comments.filter((comment) => monthOf(comment) === '2024-08');
  expect(await tableOf(page)).toContainEqual(lineOf(written, '2024-08', 0));
  await fill(page, 'Measure', { 'For created at': 'ticket.created at' });
  const ofMay = comments.filter(({ ticket }) => ticket && monthOf(ticket) === '2024-05');
  expect(await tableOf(page)).toContainEqual(
    lineOf(ofMay, '2024-05', tally(tickets, monthOf)['2024-05']),
  );

  // Only a ticket is ever closed.
  await fill(page, 'Key', { Field: 'closed at', Part: 'trunc__year' });
  const closed = (ticket) => ticket?.closed_at?.startsWith('2025');
  const ofClosed = comments.filter(({ ticket }) => closed(ticket));
  expect(await tableOf(page)).toContainEqual(
    lineOf(ofClosed, '2025', tickets.filter(closed).length),
  );

  await fill(page, 'Measure', { 'Measured in': 'team' });
  expect(await page.getByRole('alert').textContent()).toContain(
    'the field of team that stands for closed at',
  );
});
