import type { AnswerRow } from '@lib/core';
import { button, h, type Child } from '../dom.js';
import type { KeyColumn } from '../model/plan.js';
import type { Summary } from '../model/summary.js';
import { capitalized } from '../model/wording.js';
import type { Numbers, Ways } from './numbers.js';

export const MAX_ROWS = 500;

export const heading = (label: string, properties: Partial<HTMLTableCellElement> = {}) =>
  h('th', { scope: 'col', ...properties }, capitalized(label));

/** What the page made up for a missing value looks different from a value. */
export function keyCell(summary: Summary, row: AnswerRow, key: KeyColumn): HTMLElement {
  const isMadeUp = row._other === key.name || row[key.name] === null || row[key.name] === '';
  return h('td', { className: isMadeUp ? 'made-up' : '' }, summary.keyText(row, key));
}

/** A table in a card that scrolls sideways, and says so if it leaves rows out. */
export function tableCard(parts: Child[], rowCount: number): HTMLElement {
  const note = `The first ${MAX_ROWS} of ${rowCount} rows. The CSV has them all.`;
  return h(
    'div',
    { className: 'card table' },
    h('table', {}, ...parts),
    rowCount > MAX_ROWS && h('p', { className: 'hint' }, note),
  );
}

/** The groups of an answer, one to a line, with the total below them. */
export function groupTable(summary: Summary, numbers: Numbers, { drill }: Ways): HTMLElement {
  const { listed, total } = summary;
  const { keys, measures } = summary.plan;
  const figures = (row: AnswerRow) => measures.map((measure) => numbers.cell(row, measure));
  const drillCell = (row?: AnswerRow) => {
    const label = row && `Break down ${summary.rowText(row)}`;
    const control =
      row && drill && button('›', () => drill(row), { ariaLabel: label, title: label });
    return drill && h('td', { className: 'drill' }, control);
  };
  const line = (row: AnswerRow) =>
    h('tr', {}, ...keys.map((key) => keyCell(summary, row, key)), ...figures(row), drillCell(row));

  const head = h(
    'tr',
    {},
    ...keys.map(({ label }) => heading(label)),
    ...measures.map(({ label }) => heading(label, { className: 'number' })),
    drillCell(),
  );
  const totalHeading = heading('Total', { scope: 'row', colSpan: keys.length });
  return tableCard(
    [
      h('thead', {}, head),
      h('tbody', {}, ...listed.slice(0, MAX_ROWS).map(line)),
      total && h('tfoot', {}, h('tr', {}, totalHeading, ...figures(total), drillCell())),
    ],
    listed.length,
  );
}
