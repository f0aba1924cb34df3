import { button, byId, h } from '../dom.js';
import type { Exploration } from '../model/exploration.js';
import { capitalized, words } from '../model/labels.js';
import type { Plan } from '../model/plan.js';

const list = new Intl.ListFormat('en');

export function showTitle({ resource, keys, measures }: Plan) {
  const labels = (columns: { label: string }[]) => list.format(columns.map(({ label }) => label));
  const title = `${capitalized(words(resource))}: ${labels(measures)}${keys.length ? ` by ${labels(keys)}` : ''}`;
  byId('title').textContent = document.title = title;
}

export function showTrail({ trail }: Exploration, goBack: (depth: number) => void) {
  const labels = trail.length ? ['All rows', ...trail.map(({ label }) => label)] : [];
  const crumb = (label: string, depth: number) =>
    depth < trail.length
      ? button(label, () => goBack(depth))
      : h('span', { ariaCurrent: 'step' }, label);
  byId('trail').replaceChildren(...labels.map(crumb));
}
