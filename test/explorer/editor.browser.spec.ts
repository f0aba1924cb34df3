import type { Page } from 'playwright-core';
import { typeInto } from '../support/browser.js';
import { byState, counted, earlyAndChosen, serviceOf, tagsOf, tally, tickets } from './expected.js';
import {
  addCondition,
  alertOf,
  allOf,
  changed,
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

describe('conditions', () => {
  it('nest, and one without a value is left out', async () => {
    const page = await open({});
    await addCondition(page, { Field: 'created at', Operator: '<=' });
    await typeInto(lastLine(page, 'Condition').getByLabel('Value'), '2024-10-27');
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
    expect((await filtersOf(page))[1]).toBe('none of tags › name is vip');
    await fill(page, 'Condition', { Operator: 'in', Value: 'bug', Which: 'every' });
    await expectTickets(page, (t) => has(t, 'bug') && tagsOf(t).every((n) => /bug|vip/.test(n)));
    await press(page, 'Remove condition');
    await fill(page, 'Condition', { Which: 'none' });
    await expectTickets(page, (t) => !has(t, 'bug') && !has(t, 'vip'));
  });

  it('ask for both tags in plain words, which "each of" cannot be taken for', async () => {
    const page = await open({});
    await addCondition(page, { Field: 'tags', Operator: 'all_of', Value: 'bug, VIP' });
    const both = (t) => tagsOf(t).includes('bug') && tagsOf(t).includes('vip');
    expect(tickets.filter(both)).toHaveLength(44);
    await expectTickets(page, both);
    expect(await filtersOf(page)).toEqual(['tags include all of bug, vip']);

    await fill(page, 'Condition', { Operator: 'in', Which: 'every' });
    expect(await filtersOf(page)).toEqual([
      'each of tags is one of bug, vip, or there are no tags',
    ]);
    expect(await page.getByLabel('Which').textContent()).not.toContain('all of');
  });

  it('keep a comma that belongs to a value of a list', async () => {
    const page = await open({});
    await addCondition(page, { Field: 'title', Operator: 'in', Value: 'Refund, then cancel' });
    expect((await tableOf(page)).reduce((sum, [, count]) => sum + Number(count), 0)).toBe(32);

    await press(page, 'Remove Refund, then cancel');
    await fill(page, 'Condition', { Value: 'vpn drops, Refund, then cancel,Printer jams' });
    await expectTickets(page, (t) =>
      /^(VPN drops|Refund, then cancel|Printer jams)$/.test(t.title),
    );
  });

  it('read numbers and lengths of time as people write them', async () => {
    const page = await open({});
    await addCondition(page, { Field: 'cost', Operator: '<', Value: '1,000' });
    await expectTickets(page, (t) => t.cost !== null && t.cost < 1000);
    expect(await filtersOf(page)).toEqual(['cost < 1000']);
    const read = {
      '€ 1.234,5': '1234.5',
      '1,234,567.25': '1234567.25',
      '12,5': '12.5',
      '0,125': '0.125',
    };
    for (const [typed, value] of Object.entries(read)) {
      await fill(page, 'Condition', { Value: typed });
      expect(await filtersOf(page)).toEqual([`cost < ${value}`]);
    }
    await fill(page, 'Condition', { Field: 'priority', Operator: 'in', Value: '1,2; 1,000' });
    expect(await filtersOf(page)).toEqual(['priority is one of 1, 2, 1000']);
    await fill(page, 'Condition', { Field: 'execution time', Operator: '>', Value: '1d 2h 30min' });
    await expectTickets(page, (t) => t.execution_time > 26.5 * 3600);
    expect(await filtersOf(page)).toEqual(['execution time > 1d 2h 30m']);
  });

  it("read 1.000 and 1,000 by the browser's language", async () => {
    const page = await open({}, { locale: 'de-DE' });
    await addCondition(page, { Field: 'cost', Operator: '<', Value: '1.000' });
    await expectTickets(page, (t) => t.cost !== null && t.cost < 1000);
    await fill(page, 'Condition', { Value: '100,250' });
    await expectTickets(page, (t) => t.cost !== null && t.cost < 100.25);
  });

  it('say in plain words which value does not fit, and show no numbers meanwhile', async () => {
    const page = await open({});
    await addCondition(page, { Field: 'service', Value: 'Emial' });
    expect(await alertOf(page)).toEqual([
      'Nothing under service is called “Emial”',
      'Did you mean Email?',
    ]);
    expect(await tableOf(page)).toEqual([]);
    await fill(page, 'Condition', { Field: 'cost', Value: 'a lot' });
    expect(await alertOf(page)).toEqual([
      '“a lot” does not fit cost',
      'Type a number, such as 1500.',
    ]);
  });

  it('are not applied while their box is empty', async () => {
    const page = await open({ filter: allOf({ path: 'state', operator: '=', values: ['open'] }) });
    const box = page.getByLabel('Value', { exact: true }).first();
    await box.press('ControlOrMeta+a');
    await box.press('Backspace');
    await expectTickets(page, () => true);
    await box.pressSequentially('  ');
    await box.press('Enter');
    await expectTickets(page, () => true);
    expect(await filtersOf(page)).toEqual([]);

    // Leaving the box gives its value only after the editor has been drawn again.
    await typeInto(box, 'pend');
    await press(page, 'Add measure');
    await page.locator('#filters li').waitFor();
    await settled(page);
    expect([await box.inputValue(), ...(await filtersOf(page))]).toEqual([
      'pending',
      'state is pending',
    ]);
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
    await typeInto(page.getByLabel('Value', { exact: true }), 'ОШИБКА');
    await options.first().waitFor();
    const titles = tally(
      tickets.filter((t) => /ошибка/i.test(t.title)),
      (t) => t.title,
    );
    expect((await options.allTextContents()).sort()).toEqual(
      [...Object.entries(titles), ['“ОШИБКА”', 'as typed']].map((parts) => parts.join('')).sort(),
    );
    await page.getByRole('option', { name: 'Ошибка входа', exact: true }).click();
    await expectTickets(page, (t) => t.title === 'Ошибка входа');

    await fill(page, 'Condition', { Field: 'assigned to' });
    await typeInto(page.getByLabel('Value', { exact: true }), 'lead 08');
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
      await changed(page, before);
      expect(await lastLine(page, 'Condition').locator(':focus').inputValue()).toBe(field);
    }
  });

  it('picks a value with Enter by its beginning or in another case, and no other', async () => {
    const page = await open({});
    await press(page, 'Add condition');
    const picks = { Open: 'open', ope: 'open', CLO: 'closed', ending: 'ending' };
    for (const [typed, value] of Object.entries(picks)) {
      await fill(page, 'Condition', { Value: typed });
      expect(await filtersOf(page)).toEqual([`state is ${value}`]);
      await expectTickets(page, (t) => t.state === value);
    }
  });

  it('types a year without asking for the years 2, 20 and 202', async () => {
    const rule = { path: 'created_at', suffix: 'date', operator: '>=', values: ['2024-03-01'] };
    const page = await open({ filter: allOf(rule) });
    await page.evaluate(() => {
      const send = window.fetch;
      (window as any).days = [];
      window.fetch = (url, init) => {
        (window as any).days.push(...(String(init?.body).match(/\d{4}-\d\d-\d\d/g) ?? []));
        return send(url, init);
      };
    });
    await page.getByLabel('Value', { exact: true }).focus();
    for (const key of ['ArrowRight', 'ArrowRight', ...'2025']) await page.keyboard.press(key);
    await expectTickets(page, (t) => t.created_at >= '2025-03-01');
    expect(await page.evaluate(() => (window as any).days)).toEqual(['2025-03-01']);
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
