import { button, byId, h } from '../dom.js';
import { conjunction, type Exploration, type Timeline } from '../model/exploration.js';
import { operatorLabel } from '../model/operators.js';
import { periodText, RELATIVE } from '../model/periods.js';
import { planOf } from '../model/plan.js';
import type { Question } from '../model/question.js';
import { hasWholePeriods } from '../model/timeline.js';
import { capitalized, listed, words } from '../model/wording.js';

/** Below a title of the user's own stands the page's, which follows the question as it changes. */
export function showTitle({ exploration, schema }: Question) {
  const { keys, measures } = planOf(exploration, schema);
  const labels = (columns: { label: string }[]) => listed(columns.map(({ label }) => label));
  const asked = measures.filter(({ derived }) => !derived);
  const summary = labels(asked) + (keys.length ? ` by ${labels(keys)}` : '');
  const shown = exploration.view === 'rows' ? 'rows' : summary;
  const made = `${capitalized(words(schema.resource))}: ${shown}`;
  byId('title').textContent = document.title = exploration.title ?? made;
  Object.assign(byId('subtitle'), { textContent: made, hidden: !exploration.title });
}

export function clearHeading() {
  byId('title').textContent = document.title = 'Explorer';
  for (const id of ['subtitle', 'back', 'search']) byId(id).hidden = true;
  for (const id of ['filters', 'views']) byId(id).replaceChildren();
}

/** Every condition that narrows the answer stands above it, with a button that removes it. */
export function showFilters(question: Question, changed: () => void) {
  const { exploration } = question;
  const { timeline, search, view } = exploration;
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
  const range = timeline && view !== 'rows' && rangeText(timeline, exploration);
  if (range) chips.push(chip(range, () => (timeline.range = undefined)));
  if (search?.trim()) chips.push(chip(`search: ${search}`, () => (exploration.search = undefined)));
  byId('filters').replaceChildren(...chips);
}

function rangeText({ range, unit }: Timeline, exploration: Exploration) {
  if (!range?.values.some(Boolean)) return undefined;
  const [from, to] = range.values;
  const days = RELATIVE.has(range.operator)
    ? `${operatorLabel(range.operator).replace('is in ', '')} ${periodText(range)}`
    : [from && `from ${from}`, to && `to ${to}`].filter(Boolean).join(' ');
  const isWhole = hasWholePeriods(exploration);
  const isFine = unit === 'day' || unit === 'hour';
  return `timeline: ${days}${isWhole && !isFine ? `, in whole ${unit}s` : ''}`;
}
