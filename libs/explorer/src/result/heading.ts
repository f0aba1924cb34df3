import { button, byId, h } from '../dom.js';
import { conjunction } from '../model/exploration.js';
import { planOf } from '../model/plan.js';
import type { Question } from '../model/question.js';
import { capitalized, words } from '../model/wording.js';

const list = new Intl.ListFormat('en');

export function showTitle({ exploration, schema }: Question) {
  const { keys, measures } = planOf(exploration, schema);
  const labels = (columns: { label: string }[]) => list.format(columns.map(({ label }) => label));
  const asked = measures.filter(({ of }) => !of);
  const summary = labels(asked) + (keys.length ? ` by ${labels(keys)}` : '');
  const shown = exploration.view === 'rows' ? 'rows' : summary;
  byId('title').textContent = document.title = `${capitalized(words(schema.resource))}: ${shown}`;
}

/** Every condition that narrows the answer stands above it, with a button that removes it. */
export function showFilters(question: Question, changed: () => void) {
  const { exploration } = question;
  const chip = (text: string, remove: () => void) => {
    const onclick = () => {
      remove();
      byId('title').focus();
      changed();
    };
    const control = button('×', onclick, { ariaLabel: `Remove the filter ${text}` });
    return h('li', {}, h('span', {}, text), control);
  };

  const { items } = conjunction(exploration.filter);
  const chips = items
    .filter((item) => question.describe(item))
    .map((item) =>
      chip(question.describe(item), () => {
        exploration.filter = { join: 'and', items: items.filter((other) => other !== item) };
      }),
    );
  if (exploration.search?.trim()) {
    chips.push(chip(`search: ${exploration.search}`, () => (exploration.search = undefined)));
  }
  byId('filters').replaceChildren(...chips);
}
