import { execFile, spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { ServiceUnavailableException, type ExecutionContext } from '@nestjs/common';
import type { BrowserContextOptions, Page } from 'playwright-core';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';
import { expectAccessible } from '../support/accessibility.js';
import { typeInto, useBrowser } from '../support/browser.js';
import { byCost, idsOf, mentions, serviceOf, tickets } from '../explorer/expected.js';
import { install } from '../support/nested-package.js';
import {
  agGrid,
  eventually,
  reactAdmin,
  refine,
  tanStack,
  textsOf,
  type Example,
} from './examples-tables.js';

const REFUSAL = 'The help desk is closed for repairs.';

type Release = (passes: boolean) => void;

/** A guard that a test can tell to refuse the requests for tickets, or to keep one waiting. */
class Gate {
  static isOpen = true;
  static refusals = 0;
  static awaited?: { word: string; hold: (release: Release) => void };

  /** Holds the next request that has this word, and then gives the way to pass or refuse it. */
  static holdNext = (word = '') => new Promise<Release>((hold) => (Gate.awaited = { word, hold }));

  async canActivate(context: ExecutionContext) {
    const { url, body } = context.switchToHttp().getRequest();
    if (!url.includes('/ticket')) return true;
    let passes = Gate.isOpen;
    const { awaited } = Gate;
    if (awaited && JSON.stringify(body).includes(awaited.word)) {
      Gate.awaited = undefined;
      passes = await new Promise(awaited.hold);
    }
    if (passes) return true;
    Gate.refusals++;
    throw new ServiceUnavailableException(REFUSAL);
  }
}

const open = useBrowser();
let helpdesk: TestApp;
let server: ChildProcessWithoutNullStreams;
let url: string;
let compiled: Promise<unknown>;
beforeAll(async () => {
  install('examples');
  helpdesk = await startHelpdesk({ options: { guards: [Gate] } });
  server = spawn(process.execPath, ['examples/serve.mjs', helpdesk.url, '0']);
  url = String((await once(server.stdout, 'data'))[0]).trim();
  // The type check runs beside the browser's tests, which spend much of their time waiting.
  const tsc = ['node_modules/typescript/bin/tsc', '-p', 'examples'];
  compiled = new Promise((resolve) =>
    execFile(process.execPath, tsc, (failure, errors) => resolve({ failure, errors })),
  );
}, 180_000);
beforeEach(() => void Object.assign(Gate, { isOpen: true, awaited: undefined }));
afterAll(async () => {
  server.kill();
  await helpdesk.close();
});

const PHONE = { width: 375, height: 850 };
const found = tickets.filter(mentions('bug'));
const pageCountOf = (some: any[]) => Math.ceil(some.length / 10);
const cheapestFirst = (some: any[]) =>
  some.toSorted((a, b) => (a.cost ?? Infinity) - (b.cost ?? Infinity) || a.id - b.id);

async function openTable(example: Example, options?: BrowserContextOptions) {
  const page = await open(`${url}/${example.path}`, options);
  // Text that is fading in or out has too little contrast, and waiting for it takes time.
  await page.addStyleTag({ content: '* { transition: none !important }' });
  const ids = () => textsOf(page.locator(example.idCells));
  const position = async () =>
    /Page\s+(\d+)\s+of\s+(\d+)/
      .exec(await page.locator('main').innerText())
      ?.slice(1)
      .map(Number);
  const alert = page.locator('[role="alert"]:visible', { hasText: 'Retry' });

  return {
    page,
    alert,
    previous: page.getByRole('button', { name: /previous/i }),
    next: page.getByRole('button', { name: /next/i }),
    loading: page.getByRole('status').getByText('Loading…'),
    retry: () => alert.getByRole('button', { name: 'Retry' }).click(),
    search: (text: string) => typeInto(example.searchBox(page), text),
    sortBy: (name: string) => page.getByRole('columnheader').getByText(name).click(),

    /** Waits for this page of these tickets, with its number and their count, and no failure. */
    async expectPage(number: number, some: any[]) {
      const expected = idsOf(some.slice(number * 10 - 10, number * 10));
      expect(expected.length).toBeGreaterThan(0);
      await eventually(ids, expected);
      await eventually(position, [number, pageCountOf(some)]);
      await page.getByText(example.count(some.length)).waitFor();
      expect(await alert.count()).toBe(0);
    },

    async expectSorted(name: string, order: 'ascending' | 'descending') {
      const sorted = page.locator('[aria-sort$="scending"]');
      await sorted.getByText(name).waitFor();
      await sorted.locator(example.arrows[order]).waitFor();
      expect(await sorted.getAttribute('aria-sort')).toBe(order);
    },

    async expectEmpty() {
      await page.getByText(example.empty).first().waitFor();
      await eventually(ids, []);
    },

    async expectFailure() {
      await alert.getByText(REFUSAL).waitFor();
      await eventually(ids, []);
    },
  };
}

/** Watches the page's requests. The function that it gives waits until all are over and drawn. */
async function watchRequests(page: Page) {
  const requests = await page.evaluateHandle(() => {
    const all: Promise<unknown>[] = [];
    const send = window.fetch;
    window.fetch = (...args) => {
      const answer = send(...args);
      all.push(answer.then((one) => one.clone().text()).catch(() => {}));
      return answer;
    };
    return all;
  });
  return () =>
    requests.evaluate(async (all) => {
      await Promise.all(all);
      await new Promise(requestAnimationFrame);
      await new Promise(requestAnimationFrame);
    });
}

describe.each([reactAdmin, refine, tanStack, agGrid])('$path', (example) => {
  it('pages, searches, sorts and filters', async () => {
    const { page, previous, next, ...table } = await openTable(example);
    await table.expectPage(1, tickets);
    const headings = await page.getByRole('columnheader').allInnerTexts();
    expect(headings.flatMap((text) => text.match(/\w+/) ?? [])).toEqual(example.headings);
    const { id, title, cost } = tickets[1];
    const row = page.getByRole('row').filter({ has: page.getByText(cost) });
    const cells = [String(id), title, serviceOf(tickets[1]), cost];
    await eventually(async () => {
      const texts = await row.locator('td, [role="gridcell"]').allTextContents();
      return texts.filter((_, at) => example.headings[at] !== 'State');
    }, cells);
    await table.expectSorted('Id', 'ascending');
    expect(await previous.isDisabled()).toBe(true);
    await expectAccessible(page);

    await next.click();
    await table.expectPage(2, tickets);
    await table.search('BUG');
    await table.expectPage(1, found);

    await next.click();
    await table.expectPage(2, found);
    await table.sortBy('Cost');
    await table.expectPage(1, cheapestFirst(found));
    await table.expectSorted('Cost', 'ascending');
    await table.sortBy('Cost');
    await table.expectPage(1, byCost(found));
    await table.expectSorted('Cost', 'descending');

    await next.click();
    await table.expectPage(2, byCost(found));
    await example.filterByService(page, 'Email');
    const chosen = byCost(found.filter((ticket) => serviceOf(ticket) === 'Email'));
    const last = pageCountOf(chosen);
    expect(last).toBeGreaterThan(1);
    await table.expectPage(1, chosen);
    for (let number = 2; number <= last; number++) {
      await next.click();
      await table.expectPage(number, chosen);
    }
    expect(await next.isDisabled()).toBe(true);
    await previous.click();
    await table.expectPage(last - 1, chosen);

    // Only react-admin has a filter by day and a second screen, and it is slow to load again.
    if (example !== reactAdmin) return;
    await typeInto(page.getByLabel('Created until'), '2024-10-27');
    const early = chosen.filter((ticket) => ticket.created_at < '2024-10-28');
    await table.expectPage(1, early);
    await page.goto(`${url}/react-admin#/ticket/1/show`);
    await page.getByText(tickets[0].title).first().waitFor();
    const comments = helpdeskData.comment.filter((c) => c.ticket === 1 && !c.deleted_at);
    await eventually(() => textsOf(page.locator(example.idCells)), idsOf(comments.toReversed()));
    await expectAccessible(page);
  });

  it('shows loading, failures and an empty list, and ignores late answers, on a phone', async () => {
    const first = Gate.holdNext();
    const { page, next, ...table } = await openTable(example, { viewport: PHONE });
    await table.loading.waitFor();
    (await first)(false);
    await table.expectFailure();
    await table.retry();
    await table.expectPage(1, tickets);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(
      PHONE.width,
    );

    const allOver = await watchRequests(page);
    const slowSearch = Gate.holdNext('printer');
    await table.search('printer');
    const releaseSearch = await slowSearch;
    await table.loading.waitFor();
    await table.search('bug');
    await table.expectPage(1, found);
    releaseSearch(true);
    await allOver();
    await table.expectPage(1, found);

    const slowSort = Gate.holdNext();
    await table.sortBy('Title');
    const releaseSort = await slowSort;
    await table.sortBy('Cost');
    await table.expectPage(1, cheapestFirst(found));
    releaseSort(false);
    await allOver();
    await table.expectPage(1, cheapestFirst(found));

    // The browser has had an answer to this request before, and must not fall back on it.
    Gate.isOpen = false;
    await table.sortBy('Id');
    await table.expectFailure();
    await expectAccessible(page);
    Gate.isOpen = true;
    await table.retry();
    await table.expectPage(1, found);

    // When a later page fails, react-admin returns to the first and asks for that again.
    const [requests, pageAfter] = example === reactAdmin ? [2, 1] : [1, 2];
    Gate.isOpen = false;
    Gate.refusals = 0;
    await next.click();
    await eventually(async () => Gate.refusals, requests);
    await table.expectFailure();
    Gate.isOpen = true;
    await table.retry();
    await table.expectPage(pageAfter, found);

    await table.search('unheard-of');
    await table.expectEmpty();
    await expectAccessible(page);
  });
});

// AG Grid forgets its pages as soon as a filter changes. These keep them until the answer comes.
it.each([refine, tanStack])('$path comes back from a page past the end', async (example) => {
  const { page, next, ...table } = await openTable(example);
  await table.expectPage(1, tickets);
  const slowSearch = Gate.holdNext('unheard-of');
  await table.search('unheard-of');
  const release = await slowSearch;
  await next.click();
  await page.getByText('Page 1 of 1', { exact: true }).waitFor();
  release(true);
  await table.expectEmpty();
  expect(await next.isDisabled()).toBe(true);
});

it('compiles against the client that was generated from the sample', async () => {
  expect(await compiled).toEqual({ failure: null, errors: '' });
});
