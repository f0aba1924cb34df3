import type { AnswerRow } from '@lib/core';
import { h } from '../dom.js';
import { capitalized } from '../model/labels.js';
import type { Plan } from '../model/plan.js';
import { keyText, measureText, rowText } from './format.js';

const MAX_ROWS = 500;

export function table(
  rows: AnswerRow[],
  { keys, measures }: Plan,
  drill: (row: AnswerRow) => void,
): HTMLElement {
  const heading = (label: string, className = '') =>
    h('th', { scope: 'col', className }, capitalized(label));
  const isMadeUp = (row: AnswerRow, name: string) =>
    row._other === name || row[name] === null || row[name] === '';

  // The button has no handler of its own: its click, by mouse or keyboard, reaches the row.
  const line = (row: AnswerRow) =>
    h(
      'tr',
      { onclick: () => document.getSelection()?.toString() || drill(row) },
      ...keys.map((key) =>
        h('td', { className: isMadeUp(row, key.name) ? 'made-up' : '' }, keyText(row, key)),
      ),
      ...measures.map((measure) =>
        h(
          'td',
          { className: 'number', title: String(row[measure.name]) },
          measureText(row, measure),
        ),
      ),
      h(
        'td',
        { className: 'drill' },
        h('button', { ariaLabel: `Drill down into ${rowText(row, keys)}` }, '›'),
      ),
    );

  const head = h(
    'tr',
    {},
    ...keys.map(({ label }) => heading(label)),
    ...measures.map(({ label }) => heading(label, 'number')),
    h('td'),
  );
  return h(
    'div',
    { className: 'card table' },
    h('table', {}, h('thead', {}, head), h('tbody', {}, ...rows.slice(0, MAX_ROWS).map(line))),
    rows.length > MAX_ROWS &&
      h(
        'p',
        { className: 'hint' },
        `The first ${MAX_ROWS} of ${rows.length} rows. The CSV has them all.`,
      ),
  );
}
