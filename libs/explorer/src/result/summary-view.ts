import type { AnswerRow } from '@lib/core';
import { button, byId, h } from '../dom.js';
import { pathOf, rankedKey } from '../model/exploration.js';
import type { MeasureColumn } from '../model/plan.js';
import { distinct, type Summary } from '../model/summary.js';
import { capitalized, plural } from '../model/wording.js';
import { drawChart, MAX_SERIES, shapeOf, type Drawing } from './chart.js';
import { magnitude } from './format.js';
import { Numbers, type Ways } from './numbers.js';
import { MAX_PIVOT_COLUMNS, pivotTable, pivotWidth } from './pivot.js';
import { noRows, notice, type ResultView } from './result-view.js';
import { gridOf } from './series.js';
import { groupTable } from './table.js';

const MAX_POINTS = { horizontal: 60, vertical: 2000 };
const TOO_MANY = 'Set a top N, or choose fewer or coarser keys.';

/** Shows an answer as single numbers, as charts above a table, or as a pivot table. */
export function showSummary(
  view: ResultView,
  summary: Summary,
  ways: Ways,
  margins: AnswerRow[][],
) {
  const { groups, total, plan, question } = summary;
  const numbers = new Numbers(summary, ways, total ? [...groups, total] : groups);
  const status = statusOf(summary);
  if (question.exploration.view === 'pivot')
    return view.show(status, pivot(summary, margins, ways));
  if (plan.keys.length === 0) return view.show('', tiles(summary, numbers));
  if (summary.listed.length === 0) return view.show('', noRows());

  const grid = gridOf(summary);
  const onClick: Drawing['onClick'] = (...click) => showMenu(summary, ways, ...click);
  const figures = chartsOf(summary, grid.splitBy.length === 0).map((measures) =>
    figure({ grid, measures, numbers, onClick }),
  );
  view.show(status, ...figures.map(({ element }) => element), groupTable(summary, numbers, ways));
  for (const { draw } of figures) if (draw) view.addChart(draw);
}

/** The number of groups, and the top N if it may have left some out. */
function statusOf({ listed, groups, plan, question }: Summary): string {
  const { keys, top, showOther } = question.exploration;
  const field = rankedKey(keys);
  const ranked = plan.keys.find(({ name }) => field && name === pathOf(field));
  const count = plural(listed.length, 'group');
  if (!ranked || top < 1 || distinct(groups, [ranked]).size < top + Number(showOther)) return count;
  const rest = showOther ? 'the rest together' : 'any others are left out';
  return `${count} · The top ${top} of ${ranked.label} by ${plan.measures[0].label}, and ${rest}`;
}

/**
 * The measures of each chart. A derived column is drawn in place of its measure. On a timeline,
 * measures of the same kind share a chart, so that opened and closed can be compared.
 */
function chartsOf({ plan, groups, question }: Summary, isOneSeries: boolean): MeasureColumn[][] {
  const drawn = plan.measures.filter(
    (column) =>
      !plan.measures.some(({ of }) => of === column.name) &&
      !groups.some((row) => Number.isNaN(magnitude(row[column.name], column))),
  );
  if (!question.exploration.timeline || !isOneSeries) return drawn.map((column) => [column]);
  const kindOf = ({ measure, of }: MeasureColumn) =>
    JSON.stringify([measure.type, measure.path, of && measure.derived]);
  const kinds = [...new Set(drawn.map(kindOf))];
  return kinds.map((kind) => drawn.filter((column) => kindOf(column) === kind));
}

function figure(drawing: Drawing) {
  const { grid, measures } = drawing;
  const { type, horizontal } = shapeOf(drawing);
  const label = measures.map((measure) => measure.label).join(', ');
  const caption = capitalized(label) + (measures[0].type === 'duration' ? ', in hours' : '');
  const element = h('figure', { className: 'card' }, h('figcaption', {}, caption));

  const mostPoints = MAX_POINTS[horizontal ? 'horizontal' : 'vertical'];
  if (grid.series.length * measures.length > MAX_SERIES || grid.labels.length > mostPoints) {
    element.append(h('p', { className: 'hint' }, `Too many groups to draw. ${TOO_MANY}`));
    return { element };
  }
  const canvas = h('canvas', { role: 'img', ariaLabel: `${capitalized(type)} chart of ${label}` });
  const frame = h('div', { className: 'frame' }, canvas);
  if (horizontal) frame.style.height = `${80 + grid.labels.length * 30}px`;
  element.append(frame);
  return { element, draw: () => drawChart(canvas, drawing) };
}

/** Offers what can be done with the bar or point that was clicked. */
function showMenu(
  summary: Summary,
  { rows, drill }: Ways,
  row: AnswerRow,
  measure: MeasureColumn,
  { clientX, clientY }: MouseEvent,
) {
  const menu = byId('menu');
  const item = (text: string, go: () => void) =>
    button(text, () => {
      menu.hidePopover();
      go();
    });
  const items = [
    ...(rows ? [item('Show the rows', () => rows(row, measure))] : []),
    ...(drill ? [item('Break down', () => drill(row))] : []),
  ];
  if (items.length === 0) return;
  menu.replaceChildren(h('p', { className: 'hint' }, summary.rowText(row)), ...items);
  menu.showPopover();
  menu.style.left = `${Math.min(clientX, innerWidth - menu.offsetWidth - 8)}px`;
  menu.style.top = `${Math.min(clientY, innerHeight - menu.offsetHeight - 8)}px`;
  items[0].focus();
}

function pivot(summary: Summary, margins: AnswerRow[][], ways: Ways): HTMLElement {
  if (summary.plan.keys.length < 2) {
    return notice('A pivot table needs two keys', 'The last key runs across, and the others down.');
  }
  return pivotWidth(summary) > MAX_PIVOT_COLUMNS
    ? notice('Too many columns', TOO_MANY)
    : pivotTable(summary, margins, ways);
}

function tiles({ groups: [row], plan }: Summary, numbers: Numbers): HTMLElement {
  const tile = (measure: MeasureColumn) =>
    h(
      'div',
      { className: 'card' },
      h('dt', {}, capitalized(measure.label)),
      h('dd', {}, numbers.link(row, measure)),
    );
  return h('dl', { className: 'tiles' }, ...plan.measures.map(tile));
}
