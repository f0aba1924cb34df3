// Where an answer is right and yet likely not what was meant, the page says why and offers the fix.
import { button, h } from '../dom.js';
import { withKeys } from '../model/exploration.js';
import { currencyOf, MIXED } from '../model/money.js';
import { rangeOffer, takeOffer } from '../model/range-offer.js';
import type { Summary } from '../model/summary.js';
import { listed } from '../model/wording.js';

export function offersFor(summary: Summary, changed: () => void): HTMLElement[] {
  const { question, plan, groups } = summary;
  const { exploration } = question;
  const note = (text: string, control?: HTMLElement) =>
    h('div', { className: 'card offer', role: 'note' }, h('p', {}, text), control);
  const action = (text: string, take: () => void) =>
    button(text, () => {
      take();
      changed();
    });
  const offers: HTMLElement[] = [];

  const range = rangeOffer(exploration, question.schema);
  if (range) {
    const filters = listed(range.items.map((item) => `“${question.describe(item)}”`));
    const text = `${filters} also drops the rows from other times that these numbers need.`;
    const take = () => takeOffer(exploration, range);
    offers.push(
      range.range
        ? note(text, action('Use it as the timeline’s range', take))
        : note(`${text} Remove it, and give the timeline a range.`),
    );
  }

  const mixed = plan.measures.find((each) => groups.some((row) => currencyOf(row, each) === MIXED));
  const path = !mixed?.measure.resource && mixed?.money?.currency;
  if (path && question.schema.valueOf({ path }).uses.includes('group')) {
    const group = () =>
      Object.assign(exploration, withKeys(exploration, [...exploration.keys, { path }]));
    offers.push(
      note('Amounts in different currencies do not add up.', action('Group by currency', group)),
    );
  }
  return offers;
}
