import { button, byId, replaceKeepingFocus } from '../dom.js';
import type { View } from '../model/exploration.js';
import type { Question } from '../model/question.js';

const VIEWS: [View, string][] = [
  ['chart', 'Chart'],
  ['pivot', 'Pivot'],
  ['rows', 'Rows'],
];
const TYPING_PAUSE = 300;

let typing: ReturnType<typeof setTimeout> | undefined;

/** The switch between the views, and the search box. */
export function showToolbar(
  { exploration, schema }: Question,
  { switchTo, searched }: { switchTo: (view: View) => void; searched: () => void },
) {
  const { rows, searchable } = schema.description;
  const buttons = VIEWS.filter(([view]) => view !== 'rows' || rows).map(([view, text]) =>
    button(text, () => switchTo(view), { ariaPressed: String(view === exploration.view) }),
  );
  replaceKeepingFocus(byId('views'), buttons);

  const box = byId<HTMLInputElement>('search');
  const search = () => {
    clearTimeout(typing);
    if (box.value === (exploration.search ?? '')) return;
    exploration.search = box.value || undefined;
    searched();
  };
  clearTimeout(typing);
  box.hidden = !searchable;
  box.value = exploration.search ?? '';
  box.onchange = search;
  box.oninput = () => {
    clearTimeout(typing);
    typing = setTimeout(search, TYPING_PAUSE);
  };
}
