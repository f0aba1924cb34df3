import type { AnswerRow } from '@lib/core';
import { h } from '../dom.js';
import type { KeyColumn } from '../model/plan.js';
import { distinct, identity, type Summary } from '../model/summary.js';
import { Numbers, type Ways } from './numbers.js';
import { valuesOf } from './series.js';
import { heading, keyCell, MAX_ROWS, tableCard } from './table.js';

export const MAX_PIVOT_COLUMNS = 100;

/** The last key runs across a pivot table, and the others run down. */
const sidesOf = (keys: KeyColumn[]) => ({ down: keys.slice(0, -1), across: keys.slice(-1) });

export const pivotWidth = ({ listed, plan }: Summary) =>
  distinct(listed, sidesOf(plan.keys).across).size;

/**
 * The totals of each line, of each column and of all. The server measures them on the underlying
 * rows, since averages and distinct counts do not add up. Each is a request of its own, because
 * the totals of one request have no row for the rest of a top N.
 */
export async function marginsOf(summary: Summary, signal: AbortSignal): Promise<AnswerRow[][]> {
  if (summary.question.exploration.timeline) return [];
  const { down, across } = sidesOf(summary.plan.keys);
  const margins = await Promise.all([down, across, []].map((keys) => summary.margin(keys, signal)));
  return margins.map(({ groups }) => groups);
}

export function pivotTable(summary: Summary, margins: AnswerRow[][], ways: Ways): HTMLElement {
  const { listed, plan } = summary;
  const { measures } = plan;
  const { down, across } = sidesOf(plan.keys);
  const [lineTotals = [], columnTotals = [], [grandTotal] = []] = margins;
  const hasTotals = margins.length > 0;
  const numbers = new Numbers(summary, ways, [...listed, ...margins.flat()]);

  const lines = valuesOf(listed, down);
  const columns = valuesOf(listed, across);
  const cells = new Map(listed.map((row) => [identity(row, down) + identity(row, across), row]));
  const [ofLine, ofColumn] = [distinct(lineTotals, down), distinct(columnTotals, across)];
  const figures = (row?: AnswerRow) => measures.map((measure) => numbers.cell(row, measure));

  const titles = columns.map(([, row]) => summary.keyText(row, across[0]));
  if (hasTotals) titles.push('Total');
  const titleOf = (text: string) =>
    h('th', { scope: 'col', className: 'number', colSpan: measures.length }, text);
  const names = titles.flatMap(() =>
    measures.map(({ label }) => heading(label, { className: 'number' })),
  );
  const rowSpan = measures.length > 1 ? 2 : 1;
  const head = h(
    'thead',
    {},
    h('tr', {}, ...down.map(({ label }) => heading(label, { rowSpan })), ...titles.map(titleOf)),
    rowSpan > 1 && h('tr', {}, ...names),
  );

  const line = ([id, row]: [string, AnswerRow]) =>
    h(
      'tr',
      {},
      ...down.map((key) => keyCell(summary, row, key)),
      ...columns.flatMap(([column]) => figures(cells.get(id + column))),
      ...(hasTotals ? figures(ofLine.get(id)).map(asTotal) : []),
    );
  const foot = h(
    'tr',
    {},
    heading('Total', { scope: 'row', colSpan: down.length }),
    ...columns.flatMap(([column]) => figures(ofColumn.get(column))),
    ...figures(grandTotal),
  );
  const body = h('tbody', {}, ...lines.slice(0, MAX_ROWS).map(line));
  return tableCard([head, body, hasTotals && h('tfoot', {}, foot)], lines.length);
}

function asTotal(cell: HTMLElement): HTMLElement {
  cell.classList.add('total');
  return cell;
}
