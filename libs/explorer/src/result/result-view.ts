import { byId, h, redraw, type Child } from '../dom.js';

type DrawChart = () => { destroy(): void };

export const notice = (title: string, text: string, ...ways: Child[]) =>
  h('div', { className: 'card notice' }, h('h3', {}, title), h('p', {}, text), ...ways);

export const noRows = () => notice('No rows match', 'Loosen or remove a filter.');

/** The part of the page that holds the answer, or says why there is none. */
export class ResultView {
  private readonly element = byId('result');
  private charts: { draw: DrawChart; chart: ReturnType<DrawChart> }[] = [];

  loading() {
    this.element.ariaBusy = 'true';
    byId('status').textContent = 'Loading…';
  }

  show(status: string, ...content: Child[]) {
    for (const { chart } of this.charts.splice(0)) chart.destroy();
    redraw(
      this.element,
      content.filter((child) => child instanceof Node),
    );
    this.element.ariaBusy = 'false';
    byId('status').textContent = status;
  }

  alert(title: string, text: string, ...ways: Child[]) {
    this.show('', Object.assign(notice(title, text, ...ways), { role: 'alert' }));
  }

  /** Draws on a canvas that is already shown, since a chart takes its size and colours from it. */
  addChart(draw: DrawChart) {
    this.charts.push({ draw, chart: draw() });
  }

  redrawCharts() {
    for (const entry of this.charts) {
      entry.chart.destroy();
      entry.chart = entry.draw();
    }
  }
}
