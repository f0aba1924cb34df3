import type { AnswerRow } from '@lib/core';
import { button, h, scrolling } from '../dom.js';
import type { KeyColumn } from '../model/columns.js';
import type { Summary } from '../model/summary.js';
import type { FigureColumn, Table } from '../model/table.js';
import { capitalized } from '../model/wording.js';
import type { Numbers, Ways } from './numbers.js';

const MAX_ROWS = 500;

export type Direction = 'ascending' | 'descending';

/** A heading whose clicks sort one way, then the other, and then not at all. */
export function sortingHeading(
  label: string,
  current: Direction | undefined,
  first: Direction,
  sort: (next?: Direction) => void,
) {
  const second = first === 'ascending' ? 'descending' : 'ascending';
  const next = current === second ? undefined : current ? second : first;
  const control = button(label, () => sort(next), { ariaLabel: `Sort by ${label}` });
  return h('th', { scope: 'col', ariaSort: current ?? null }, control);
}

/** The groups of an answer, or a pivot table, in a card that scrolls sideways. */
export function tableCard(
  summary: Summary,
  table: Table,
  numbers: Numbers,
  ways: Ways,
  sorted: () => void,
): HTMLElement {
  const { keys, columns, lines, totalLabel } = table;
  const isPivot = Boolean(summary.plan.pivot);
  const drill = isPivot ? undefined : ways.drill;

  const figure = (row: AnswerRow | undefined, { measure, isTotal }: FigureColumn) => {
    const cell = numbers.cell(row, measure);
    cell.classList.toggle('total', Boolean(isTotal));
    return cell;
  };
  const drillCell = (row?: AnswerRow) => {
    const label = row && `Break down ${summary.rowText(row)}`;
    const control =
      row && drill && button('›', () => drill(row), { ariaLabel: label, title: label });
    return drill && h('td', { className: 'drill' }, control);
  };
  const line = (row: AnswerRow) =>
    h(
      'tr',
      {},
      ...keys.map((key, place) => asKey(keyCell(summary, row, key), place)),
      ...columns.map((column) => figure(column.rowAt(row), column)),
      drillCell(row),
    );
  const foot =
    totalLabel &&
    h(
      'tr',
      {},
      asKey(h('th', { scope: 'row', colSpan: keys.length }, totalLabel), 0),
      ...columns.map((column) => figure(column.total, column)),
      drillCell(),
    );
  const [firstHead, ...moreHeads] = headings(summary, table, sorted);

  const element = h(
    'table',
    { className: isPivot ? 'pivot' : '' },
    h(
      'thead',
      {},
      h('tr', {}, ...firstHead, drillCell()),
      ...moreHeads.map((cells) => h('tr', {}, ...cells)),
    ),
    h('tbody', {}, ...lines.slice(0, MAX_ROWS).map(line)),
    foot && h('tfoot', {}, foot),
  );
  element.style.setProperty('--keys', String(keys.length));
  const note = `The first ${MAX_ROWS} of ${lines.length} rows. A download has them all.`;
  const card = h(
    'div',
    { className: 'card table' },
    element,
    lines.length > MAX_ROWS && h('p', { className: 'hint' }, note),
  );
  return scrolling(isPivot ? 'pivot' : 'groups', card);
}

/** One row of headings, or two for a pivot table with several measures. */
function headings(summary: Summary, { keys, columns }: Table, sorted: () => void) {
  const { exploration } = summary.question;
  const { measures, pivot } = summary.plan;
  function heading(column: string, label: string, first: Direction) {
    const { sort } = exploration;
    const direction = sort?.descending ? 'descending' : 'ascending';
    return sortingHeading(label, sort?.column === column ? direction : undefined, first, (next) => {
      exploration.sort = next && { column, descending: next === 'descending' };
      sorted();
    });
  }
  const isSplit = Boolean(pivot) && measures.length > 1;
  const ofKeys = keys.map(({ name, label }, place) =>
    Object.assign(asKey(heading(name, capitalized(label), 'ascending'), place), {
      rowSpan: isSplit ? 2 : 1,
    }),
  );
  const ofFigures = columns.map(({ id, group, measure }) => {
    const label = (isSplit ? undefined : group) ?? capitalized(measure.label);
    return Object.assign(heading(id, label, 'descending'), { className: 'number' });
  });
  if (!isSplit) return [[...ofKeys, ...ofFigures]];

  const ofGroups = columns
    .filter(({ measure }) => measure === measures[0])
    .map(({ group }) =>
      h('th', { scope: 'col', className: 'number', colSpan: measures.length }, group),
    );
  return [[...ofKeys, ...ofGroups], ofFigures];
}

/** In a pivot table the style sheet holds such cells in view, side by side. */
function asKey(cell: HTMLElement, place: number): HTMLElement {
  cell.classList.add('key');
  cell.style.setProperty('--place', String(place));
  return cell;
}

/** What the page made up for a missing value looks different from a value. */
function keyCell(summary: Summary, row: AnswerRow, key: KeyColumn): HTMLElement {
  const isMadeUp = row._other === key.name || row[key.name] === null || row[key.name] === '';
  return h('td', { className: isMadeUp ? 'made-up' : '' }, summary.keyText(row, key));
}
