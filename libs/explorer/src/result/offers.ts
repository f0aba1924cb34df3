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
  const offer = (text: string, action: string, take: () => void) => {
    const control = button(action, () => {
      take();
      changed();
    });
    return h('div', { className: 'card offer', role: 'note' }, h('p', {}, text), control);
  };
  const offers: HTMLElement[] = [];

  const range = rangeOffer(exploration);
  if (range) {
    const filters = listed(range.items.map((item) => `“${question.describe(item)}”`));
    const text = `${filters} also drops the rows from other times that these numbers need.`;
    offers.push(offer(text, 'Use it as the timeline’s range', () => takeOffer(exploration, range)));
  }

  const mixed = plan.measures.find((each) => groups.some((row) => currencyOf(row, each) === MIXED));
  const path = !mixed?.measure.resource && mixed?.money?.currency;
  if (path && question.schema.valueOf({ path }).uses.includes('group')) {
    const group = () =>
      Object.assign(exploration, withKeys(exploration, [...exploration.keys, { path }]));
    offers.push(
      offer('Amounts in different currencies do not add up.', 'Group by currency', group),
    );
  }
  return offers;
}
