import type { Page } from 'playwright-core';
import {
  byCost,
  byState,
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
  downloadedCsv,
  fill,
  filtersOf,
  MONTH,
  press,
  settled,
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

async function clickNumber(page: Page, ...keys: string[]) {
  const rows = await tableOf(page);
  const index = rows.findIndex((row) => keys.every((key, place) => row[place] === key));
  await page.locator('tbody tr').nth(index).locator('.figure').first().click();
}

describe('the rows behind', () => {
  it('a number in the table', async () => {
    const page = await open();
    await clickNumber(page, '2024-03', 'closed');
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

    await page.getByRole('searchbox').fill('BUG');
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
    const facet = (name: string) => page.getByRole('group', { name, exact: true });
    const tick = async (name: string, value: string) => {
      await facet(name).getByLabel(value, { exact: true }).click();
      await settled(page);
    };
    await tick('Service', 'Email');
    await tick('State', 'open');
    await tick('Service', '(none)');
    const chosen = tickets.filter((t) => /Email|none/.test(serviceOf(t)));
    await expectRows(
      page,
      chosen.filter((t) => t.state === 'open'),
    );
    expect((await facet('State').locator('label').allTextContents()).sort()).toEqual(
      Object.entries(byState(chosen))
        .map((entry) => entry.join(''))
        .sort(),
    );
    expect(await filtersOf(page)).toEqual([
      'service is one of Email, (none)',
      'state is one of open',
    ]);

    await tick('State', 'open');
    await expectRows(page, chosen);
  });

  it('downloads all its rows as CSV, and stays when that fails', async () => {
    const filter = allOf({ path: 'service', operator: '=', values: ['2'] });
    const listing = { page: 1, columns: ['id', 'state', 'service'] };
    const page = await open({ view: 'rows', filter, listing });
    await page.getByRole('region', { name: 'Columns' }).getByLabel('state').uncheck();
    const ofEmail = tickets.filter((t) => t.service === 2);
    const lines = ofEmail.map(({ id }) => `${id},2,Email\r\n`);
    expect(await downloadedCsv(page)).toBe(`\uFEFFid,service,service.name\r\n${lines.join('')}`);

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
