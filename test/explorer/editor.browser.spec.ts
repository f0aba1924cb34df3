import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { helpdeskData } from '../support/index.js';
import {
  byMonthAndState,
  byState,
  counted,
  monthOf,
  serviceOf,
  tagsOf,
  tally,
  tickets,
} from './expected.js';
import {
  addCondition,
  fill,
  filtersOf,
  lastLine,
  press,
  settled,
  signIn,
  tableOf,
  useExplorer,
} from './explorer.js';

const open = useExplorer();

async function expectTickets(page: Page, passes: (ticket: any) => boolean) {
  expect(counted(await tableOf(page))).toEqual(byState(tickets.filter(passes)));
}

const earlyAndChosen = (t) =>
  t.created_at < '2024-10-28' &&
  (t.meta?.client?.build > 100 || ['Email', 'Billing'].includes(serviceOf(t)));

describe('conditions', () => {
  it('nest, and one without a value is left out', async () => {
    const page = await open({});
    await addCondition(page, { Field: 'created at', Operator: '<=' });
    await lastLine(page, 'Condition').getByLabel('Value').fill('2024-10-27');
    await press(page, 'Add group');
    await fill(page, 'Condition', {
      Field: 'meta',
      'JSON key': 'client.build',
      Operator: '>',
      Value: '100',
    });
    await addCondition(page, { Field: 'service.name', Operator: 'in', Value: 'Email, Billing' });
    await press(page, 'Add condition');
    await expectTickets(page, earlyAndChosen);
  });

  it('ask a user who is signed out to sign in for "is me"', async () => {
    const page = await open({});
    await addCondition(page, { Field: 'assigned to', Operator: 'me' });
    expect(await page.getByRole('alert').textContent()).toContain('Sign in');
    expect(await tableOf(page)).toEqual([]);

    await signIn(page, '3');
    await expectTickets(page, (t) => t.assigned_to === 3);
  });

  it('find both tags, and offer any, all and none', async () => {
    const page = await open({});
    await addCondition(page, { Field: 'tags', Value: 'bug' });
    await addCondition(page, { Field: 'tags name', Value: 'vip' });
    const has = (ticket, tag: string) => tagsOf(ticket).includes(tag);
    await expectTickets(page, (t) => has(t, 'bug') && has(t, 'vip'));
    expect(await filtersOf(page)).toEqual(['any of tags is bug', 'any of tags › name is vip']);

    await fill(page, 'Condition', { Operator: '!=' });
    await expectTickets(page, (t) => has(t, 'bug') && !has(t, 'vip'));
    await fill(page, 'Condition', { Operator: 'in', Value: 'bug', Which: 'every' });
    await expectTickets(page, (t) => has(t, 'bug') && tagsOf(t).every((n) => /bug|vip/.test(n)));
    await press(page, 'Remove condition');
    await fill(page, 'Condition', { Which: 'none' });
    await expectTickets(page, (t) => !has(t, 'bug') && !has(t, 'vip'));
  });

  it("compare a relation's key with a number, and its name with a text", async () => {
    const page = await open({});
    await addCondition(page, { Field: 'service', Operator: '>', Value: '7' });
    await expectTickets(page, (t) => t.service > 7);
    await fill(page, 'Condition', { Operator: '*', Value: 'ing' });
    await expectTickets(page, (t) => serviceOf(t).includes('ing'));
  });

  it('suggest values as one types', async () => {
    const page = await open({});
    const options = page.getByRole('listbox').getByRole('option');
    await addCondition(page, { Field: 'title' });
    await page.getByLabel('Value', { exact: true }).fill('ОШИБКА');
    await options.first().waitFor();
    const titles = tally(
      tickets.filter((t) => /ошибка/i.test(t.title)),
      (t) => t.title,
    );
    expect((await options.allTextContents()).sort()).toEqual(
      Object.entries(titles)
        .map(([title, count]) => `${title}${count}`)
        .sort(),
    );
    await page.getByRole('option', { name: 'Ошибка входа', exact: true }).click();
    await expectTickets(page, (t) => t.title === 'Ошибка входа');

    await fill(page, 'Condition', { Field: 'assigned to' });
    await page.getByLabel('Value', { exact: true }).fill('lead 08');
    await page.getByRole('option', { name: 'agent08 lead' }).click();
    await expectTickets(page, (t) => t.assigned_to === 8);
    await page.reload();
    await settled(page);
    expect(await filtersOf(page)).toEqual(['assigned to is agent08 lead']);
  });
});

describe('the keyboard', () => {
  it('is in a new condition, where Enter picks the best match', async () => {
    const page = await open({});
    await press(page, 'Add condition');
    const picks = {
      cost: 'cost',
      created_by: 'created by',
      CLOSED: 'closed at',
      urgent: 'is urgent',
      tier: 'service › tier',
      'service.team.reg': 'service › team › region',
    };
    for (const [typed, field] of Object.entries(picks)) {
      const before = page.url();
      await page.keyboard.type(typed);
      await page.keyboard.press('Enter');
      await page.waitForURL((url) => url.href !== before, { waitUntil: 'commit' });
      await settled(page);
      expect(await lastLine(page, 'Condition').locator(':focus').inputValue()).toBe(field);
    }
  });

  it('stays on a control while the editor is redrawn', async () => {
    const page = await open();
    await page.getByLabel('Part').press('ArrowUp');
    await settled(page);
    expect(await page.locator(':focus').inputValue()).toBe('trunc__quarter');
  });

  it('closes the sign-in panel with Escape', async () => {
    const page = await open();
    await press(page, 'Sign in');
    expect(await page.getByLabel('Header name').inputValue()).toBe('x-user-id');
    await page.keyboard.press('Escape');
    expect(await page.getByLabel('Header name').isVisible()).toBe(false);
  });
});

describe('the layout', () => {
  it('fits a phone, with the answer first', async () => {
    const page = await open('', { viewport: { width: 360, height: 700 }, isMobile: true });
    const width = () => page.evaluate(() => document.documentElement.scrollWidth);
    expect((await page.locator('canvas').boundingBox())!.y).toBeLessThan(350);
    expect(await width()).toBe(360);
    await press(page, 'Edit');
    await addCondition(page, { Field: 'comments.author.job title' });
    expect(await width()).toBe(360);
  });

  it('follows the system until the switch is flipped, and then remembers it', async () => {
    const page = await open('', { colorScheme: 'dark' });
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await background()).toBe('rgb(17, 20, 28)');
    await page.getByRole('switch', { name: 'Dark mode' }).click();
    await page.reload();
    expect(await background()).toBe('rgb(245, 246, 250)');
  });
});

// The first release of the page made these links. People have saved such links, so never edit them.
describe('a link of the first version', () => {
  const links = JSON.parse(readFileSync('test/explorer/first-links.json', 'utf8'));
  const some = (passes: (ticket: any) => boolean) => byState(tickets.filter(passes));
  const internalHalfHours = helpdeskData.comment.filter(
    (comment) => !comment.deleted_at && Number(comment.minutes) === 30 && comment.is_internal,
  );
  const drilled = tickets.filter(
    (t) => !t.is_urgent && monthOf(t) === '2024-03' && t.state === 'closed' && t.cost > 100,
  );
  const topTwo = (t) => (/Email|Billing/.test(serviceOf(t)) ? serviceOf(t) : '(all others)');

  it.each(
    Object.entries({
      first: tally(tickets, byMonthAndState),
      nested: some(earlyAndChosen),
      sameComment: some((t) => internalHalfHours.some((comment) => comment.ticket === t.id)),
      byLookup: some((t) => t.service !== null && serviceOf(t) > 'M'),
      drilled: tally(drilled, (t) => t.priority ?? '(none)'),
      topTwo: tally(tickets, topTwo),
    }),
  )('keeps its meaning: %s', async (name, expected) => {
    expect(counted(await tableOf(await open(links[name])))).toEqual(expected);
  });
});
