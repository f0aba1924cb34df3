import type { AggregationAnswer, AnswerRow } from '@lib/core';
import { ApiError } from '../api.js';
import { byId, h } from '../dom.js';
import { capitalized } from '../model/labels.js';
import type { MeasureColumn, Plan } from '../model/plan.js';
import { drawChart, MAX_SERIES, shapeOf } from './chart.js';
import { magnitude, measureText } from './format.js';
import { gridOf, type Grid } from './series.js';
import { table } from './table.js';

type Drill = (row: AnswerRow) => void;

const MAX_POINTS = { horizontal: 60, vertical: 2000 };

const notice = (title: string, text: string, ...more: HTMLElement[]) =>
  h('div', { className: 'card notice' }, h('h3', {}, title), h('p', {}, text), ...more);

export class ResultView {
  private readonly element = byId('result');
  private charts: { destroy(): void }[] = [];

  loading() {
    this.element.ariaBusy = 'true';
    byId('status').textContent = 'Loading…';
  }

  empty(title: string, text: string) {
    this.show('', notice(title, text));
  }

  error(error: unknown, ...ways: HTMLElement[]) {
    const refused = error instanceof ApiError && (error.status === 401 || error.status === 403);
    const text = error instanceof Error ? error.message : String(error);
    const title = refused ? 'Not allowed. Is the auth header set?' : 'That did not work';
    this.show('', Object.assign(notice(title, text, ...ways), { role: 'alert' }));
  }

  answer(answer: AggregationAnswer, plan: Plan, drill: Drill) {
    if (!Array.isArray(answer)) return this.show('1 row', tiles(answer, plan));
    if (answer.length === 0) return this.empty('No rows match', 'Loosen or remove a filter.');

    this.show(answer.length === 1 ? '1 row' : `${answer.length} rows`);
    const grid = gridOf(answer, plan.keys);
    const numeric = plan.measures.filter(
      (measure) => !answer.some((row) => Number.isNaN(magnitude(row, measure))),
    );
    for (const measure of numeric) this.addChart(grid, measure, drill);
    this.element.append(table(answer, plan, drill));
  }

  private addChart(grid: Grid, measure: MeasureColumn, drill: Drill) {
    const { type, horizontal } = shapeOf(grid, measure);
    const caption = capitalized(measure.label) + (measure.duration ? ', in hours' : '');
    const figure = h('figure', { className: 'card' }, h('figcaption', {}, caption));
    this.element.append(figure);

    if (
      grid.series.length > MAX_SERIES ||
      grid.labels.length > MAX_POINTS[horizontal ? 'horizontal' : 'vertical']
    ) {
      return figure.append(
        h(
          'p',
          { className: 'hint' },
          'Too many groups to draw. Set a top N, or choose fewer or coarser keys.',
        ),
      );
    }
    const canvas = h('canvas', {
      role: 'img',
      ariaLabel: `${capitalized(type)} chart of ${measure.label}`,
    });
    const frame = h('div', { className: 'frame' }, canvas);
    if (horizontal) frame.style.height = `${80 + grid.labels.length * 30}px`;
    figure.append(frame);
    this.charts.push(drawChart(canvas, grid, measure, drill));
  }

  private show(status: string, ...content: HTMLElement[]) {
    for (const chart of this.charts.splice(0)) chart.destroy();
    this.element.replaceChildren(...content);
    this.element.ariaBusy = 'false';
    byId('status').textContent = status;
  }
}

function tiles(row: AnswerRow, { measures }: Plan): HTMLElement {
  const tile = (measure: MeasureColumn) =>
    h(
      'div',
      { className: 'card' },
      h('dt', {}, capitalized(measure.label)),
      h('dd', {}, measureText(row, measure)),
    );
  return h('dl', { className: 'tiles' }, ...measures.map(tile));
}
