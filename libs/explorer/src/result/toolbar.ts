import { button, byId, onSearch, redraw } from '../dom.js';
import type { View } from '../model/exploration.js';
import type { Question } from '../model/question.js';

const VIEWS: [View, string][] = [
  ['chart', 'Chart'],
  ['pivot', 'Pivot'],
  ['rows', 'Rows'],
];

/** The switch between the views, and the search box. */
export function showToolbar(
  { exploration, schema }: Question,
  { switchTo, searched }: { switchTo: (view: View) => void; searched: () => void },
) {
  const { rows, searchable } = schema.description;
  const buttons = VIEWS.filter(([view]) => view !== 'rows' || rows).map(([view, text]) =>
    button(text, () => switchTo(view), { ariaPressed: String(view === exploration.view) }),
  );
  redraw(byId('views'), buttons);

  const box = byId<HTMLInputElement>('search');
  box.hidden = !searchable;
  box.value = exploration.search ?? '';
  onSearch(box, (text) => {
    exploration.search = text || undefined;
    searched();
  });
}
