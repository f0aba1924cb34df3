import type { Locator, Page } from 'playwright-core';
import { expectAccessible } from '../support/accessibility.js';
import { typeInto } from '../support/browser.js';
import {
  addCondition,
  allOf,
  choose,
  COUNT,
  fill,
  lastLine,
  MONTH,
  press,
  SERVICE,
  settled,
  TAGS,
  useExplorer,
} from './explorer.js';

const open = useExplorer();

const PHONE = { viewport: { width: 360, height: 700 }, isMobile: true };

const boxOf = async (element: Locator) => (await element.first().boundingBox())!;
const scrollOf = (element: Locator) =>
  element.evaluate(({ scrollLeft: left, scrollTop: top }) => ({ left, top }));
const scroll = (element: Locator, to: ScrollToOptions) =>
  element.evaluate((own, to) => own.scrollTo(to), to);

/** Playwright's own click may scroll first, and a finger does not. */
async function tap(control: Locator) {
  const { x, y, width, height } = await boxOf(control);
  await control.page().mouse.click(x + width / 2, y + height / 2);
  await settled(control.page());
}
const buttonOf = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const widthOf = (page: Page) => page.evaluate(() => document.documentElement.scrollWidth);

describe('on a phone', () => {
  it('the answer comes first, and Edit opens in view wherever the page is scrolled to', async () => {
    const page = await open('', PHONE);
    expect((await boxOf(page.locator('canvas'))).y).toBeLessThan(350);
    expect(await widthOf(page)).toBe(360);

    await scroll(page.locator('html'), { top: 1200 });
    await tap(buttonOf(page, 'Edit'));
    const { y } = await boxOf(page.getByLabel('Resource'));
    expect(y > 0 && y < 200).toBe(true);
    await expectAccessible(page);
    await tap(buttonOf(page, 'Done'));
    expect((await scrollOf(page.locator('html'))).top).toBe(1200);

    await tap(buttonOf(page, 'Edit'));
    await addCondition(page, { Field: 'comments.author.job title' });
    expect(await widthOf(page)).toBe(360);
  });

  it("a pivot table's row labels stay in view, and one digit is large enough to tap", async () => {
    const keys = [{ path: 'state' }, { path: 'is_urgent' }, MONTH];
    const page = await open({ view: 'pivot', keys }, PHONE);
    const labels = page.locator('tbody tr').first().locator('.key');
    const before = await Promise.all([0, 1].map((place) => boxOf(labels.nth(place))));
    await scroll(page.locator('.card.table'), { left: 500 });
    expect((await scrollOf(page.locator('.card.table'))).left).toBe(500);
    for (const place of [0, 1]) {
      expect((await boxOf(labels.nth(place))).x).toBeCloseTo(before[place].x, -0.5);
    }
    expect(before[1].x + before[1].width).toBeLessThan(200);

    const { width, height } = await boxOf(page.locator('.figure', { hasText: /^\d$/ }));
    expect(Math.min(width, height)).toBeGreaterThanOrEqual(44);
    expect(await widthOf(page)).toBe(360);
    await expectAccessible(page);
  });
});

describe('the scroll position', () => {
  it('stays when rows are sorted or a facet is ticked, and a new page starts at its top', async () => {
    const page = await open({ view: 'rows' });
    const [table, facets] = [page.locator('.rows .table'), page.locator('.facets')];
    const offsetIn = async (frame: Locator, control: Locator) => {
      const [outer, inner] = [await boxOf(frame), await boxOf(control)];
      return { x: inner.x - outer.x, y: inner.y - outer.y };
    };
    await scroll(table, { left: 400, top: 300 });
    const heading = page.getByRole('button', { name: 'Sort by Cost' });
    const { x } = await offsetIn(table, heading);
    await tap(buttonOf(page, 'Sort by Cost'));
    expect((await offsetIn(table, heading)).x).toBeCloseTo(x, -0.5);
    const sorted = await scrollOf(table);
    expect(sorted.top).toBe(300);

    const box = facets.getByLabel('bug', { exact: true });
    await box.scrollIntoViewIfNeeded();
    const { y } = await offsetIn(facets, box);
    expect((await scrollOf(facets)).top).toBeGreaterThan(300);
    await tap(box);
    expect((await offsetIn(facets, box)).y).toBeCloseTo(y, -0.5);
    expect(await scrollOf(table)).toEqual(sorted);

    await tap(buttonOf(page, 'Next'));
    expect(await scrollOf(table)).toEqual({ left: sorted.left, top: 0 });
  });

  it('stays when groups are sorted', async () => {
    const page = await open();
    await scroll(page.locator('main'), { top: 400 });
    await tap(buttonOf(page, 'Sort by Count'));
    expect((await scrollOf(page.locator('main'))).top).toBe(400);
  });
});

it('follows the system until the switch is flipped, and then remembers it', async () => {
  const page = await open('', { colorScheme: 'dark' });
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(await background()).toBe('rgb(17, 20, 28)');
  await expectAccessible(page);
  await page.getByRole('switch', { name: 'Dark mode' }).click();
  await page.reload();
  expect(await background()).toBe('rgb(245, 246, 250)');
});

describe('an automatic check of accessibility finds nothing', () => {
  it('in a full editor, its lists, a chart, a pivot table and a refusal', async () => {
    const page = await open({
      title: 'Load',
      measures: [
        { ...COUNT, until: 'closed_at', derived: ['change'] },
        { ...COUNT, resource: 'comment' },
      ],
      keys: [{ path: 'is_urgent' }],
      totals: true,
      timeline: {
        unit: 'quarter',
        at: 'created_at',
        range: { operator: 'between', values: ['', ''] },
      },
      filter: allOf(
        { path: 'created_at', suffix: 'date', operator: 'in_last', values: ['year', '90'] },
        { ...TAGS, operator: 'in', values: ['1', '2'], quantifier: 'some' },
        { join: 'or', items: [{ ...SERVICE, operator: '=', values: [] }] },
      ),
    });
    await typeInto(lastLine(page, 'Condition').getByRole('combobox', { name: 'Value' }), 'i');
    await page.getByRole('option', { name: 'Billing' }).waitFor();
    await expectAccessible(page);
    await page.keyboard.press('Escape');

    await choose(page, 'Chart', 'number');
    await expectAccessible(page);
    await press(page, 'Pivot');
    await expectAccessible(page);
    await fill(page, 'Condition', { Value: 'Emial' });
    await press(page, 'Sign in');
    await press(page, 'Apply');
    await expectAccessible(page);
  });

  it("in a bar's menu, the rows and a row's detail", async () => {
    const page = await open({ keys: [SERVICE], listing: { page: 1, columns: ['title', 'tags'] } });
    await page.locator('canvas').click({ position: { x: 200, y: 22 } });
    await page.getByRole('dialog').waitFor();
    await expectAccessible(page);
    await press(page, 'Show the rows');
    await expectAccessible(page);
    await page
      .getByRole('button', { name: /^Open row/ })
      .first()
      .click();
    await page.getByRole('dialog').waitFor();
    await settled(page);
    await expectAccessible(page);
  });
});
