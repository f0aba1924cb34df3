import type { AnswerRow } from '@lib/core';
import { button, byId, h } from '../dom.js';
import type { MeasureColumn } from '../model/columns.js';
import { matchText } from '../model/other-resources.js';
import type { Summary } from '../model/summary.js';
import { pivotWidth, tableOf } from '../model/table.js';
import { capitalized, plural } from '../model/wording.js';
import { drawChart, type ChartSettings } from './chart.js';
import { drawingsOf, type Drawing } from './drawings.js';
import { Numbers, type Ways } from './numbers.js';
import { offersFor } from './offers.js';
import { noRows, notice, type ResultView } from './result-view.js';
import { tableCard } from './table.js';

const MAX_PIVOT_COLUMNS = 100;

/** The view changes the exploration in place, and then calls one of these. */
export interface SummaryControls extends Ways {
  sorted: () => void;
  reshaped: () => void;
}

/** Shows an answer as single numbers, as charts above a table, or as a pivot table. */
export function showSummary(view: ResultView, summary: Summary, controls: SummaryControls) {
  const { groups, total, plan } = summary;
  const { exploration } = summary.question;
  const numbers = new Numbers(summary, controls);
  const offers = offersFor(summary, controls.reshaped);
  const show = (...content: HTMLElement[]) => view.show(statusOf(summary), ...offers, ...content);

  if (exploration.view === 'pivot' && !plan.pivot) {
    return show(notice('A pivot table needs two keys', 'The last runs across, the others down.'));
  }
  if (plan.keys.length === 0) return show(tiles(groups[0], plan.measures, numbers));
  if (summary.listed.length === 0) return show(noRows());
  if (plan.pivot && pivotWidth(summary) > MAX_PIVOT_COLUMNS) {
    const room = `A pivot table has room for ${MAX_PIVOT_COLUMNS} values of its last key.`;
    return show(notice('Too many columns', `${room} Put another key last, or add a filter.`));
  }

  const table = tableOf(summary);
  const card = tableCard(summary, table, numbers, controls, controls.sorted);
  if (plan.pivot) return show(card);
  if (exploration.chart === 'number' && total) {
    // A total is all of itself, and has no period before it. Only a year's has a last year.
    const measures = plan.measures.filter(
      ({ derived }) => !derived || (derived.kind === 'last_year' && !summary.isOverAYear),
    );
    return show(tiles(total, measures, numbers, table.totalLabel), card);
  }

  const settings: ChartSettings = {
    numbers,
    hasLabels: Boolean(exploration.labels),
    onClick: (...click) => showMenu(summary, controls, ...click),
  };
  const figures = drawingsOf(summary, table.lines).map((drawing) => figure(drawing, settings));
  show(...figures.map(({ element }) => element), card);
  for (const { draw } of figures) if (draw) view.addChart(draw);
}

/** The number of groups, the top N if it may have left some out, and how resources are matched. */
function statusOf({ listed, isCut, plan, question: { exploration, schema } }: Summary): string {
  const { top, showOther, measures } = exploration;
  const rest = showOther ? 'the rest together' : 'any others are left out';
  const parts = [
    plan.keys.length > 0 && listed.length > 0 && plural(listed.length, 'group'),
    isCut &&
      `The top ${top} of ${plan.ranked?.label}, ranked by ${plan.measures[0].label}, and ${rest}`,
    ...new Set(measures.map((measure) => matchText(measure, exploration, schema))),
  ];
  return parts.filter(Boolean).join(' · ');
}

function figure(drawing: Drawing, settings: ChartSettings) {
  const { caption, kind, horizontal, labels, series, obstacle } = drawing;
  const element = h('figure', { className: 'card' }, h('figcaption', {}, capitalized(caption)));
  if (series.length === 0) {
    element.append(h('p', { className: 'hint' }, obstacle));
    return { element };
  }
  const canvas = h('canvas', {
    role: 'img',
    ariaLabel: `${capitalized(kind)} chart of ${caption}`,
  });
  const frame = h('div', { className: 'frame' }, canvas);
  if (horizontal) frame.style.height = `${80 + labels.length * 30}px`;
  element.append(frame);
  return { element, draw: () => drawChart(canvas, drawing, settings) };
}

/** Offers what can be done with the bar or point that was clicked. */
function showMenu(
  summary: Summary,
  { toRows, drill }: Ways,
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
  const showRows = toRows(row, measure);
  const items = [
    ...(showRows ? [item('Show the rows', showRows)] : []),
    ...(drill ? [item('Break down', () => drill(row))] : []),
  ];
  if (items.length === 0) return;
  menu.replaceChildren(h('p', { className: 'hint' }, summary.rowText(row)), ...items);
  menu.showPopover();
  menu.style.left = `${Math.min(clientX, innerWidth - menu.offsetWidth - 8)}px`;
  menu.style.top = `${Math.min(clientY, innerHeight - menu.offsetHeight - 8)}px`;
  items[0].focus();
}

function tiles(row: AnswerRow, measures: MeasureColumn[], numbers: Numbers, note?: string) {
  const tile = (measure: MeasureColumn) =>
    h(
      'div',
      { className: 'card' },
      h('dt', {}, capitalized(measure.label), note && h('small', { className: 'hint' }, note)),
      h('dd', {}, numbers.link(row, measure)),
    );
  return h('dl', { className: 'tiles' }, ...measures.map(tile));
}
