import { checkbox, h, input, select, type Choice } from '../dom.js';
import type { ChartKind } from '../model/exploration.js';
import { section, type Editing } from './context.js';

const CHARTS: [ChartKind | '', string][] = [
  ['', 'Automatic'],
  ['bar', 'Bars'],
  ['line', 'Lines'],
  ['area', 'Areas'],
  ['number', 'One big number'],
];

const labelled = (control: HTMLElement) =>
  h('label', { className: 'setting' }, control.ariaLabel, control);

/** How the answer is shown. */
export function displaySection(editing: Editing): HTMLElement {
  const { question, edited, reshaped, restyled, retitled } = editing;
  const { exploration } = question;
  const { view, keys, timeline } = exploration;
  const hasChart = view === 'chart' && (keys.length > 0 || timeline);

  const chart = select('Chart', CHARTS, exploration.chart ?? '', (kind) => {
    exploration.chart = (kind || undefined) as ChartKind | undefined;
    reshaped();
  });
  const labels = checkbox('Numbers on the chart', Boolean(exploration.labels), (checked) => {
    exploration.labels = checked;
    restyled();
  });
  const title = input(
    'Title',
    { value: exploration.title ?? '', placeholder: 'Automatic' },
    (box) => {
      exploration.title = box.value.trim() || undefined;
      retitled();
    },
  );
  const names = [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])];
  const zones = names.map((zone): Choice => [zone, zone]);
  const zone = select('Time zone', zones, exploration.timezone, (name) => {
    exploration.timezone = name;
    edited();
  });

  return section(
    'Display',
    hasChart && labelled(chart),
    hasChart && exploration.chart !== 'number' && labels,
    labelled(title),
    labelled(zone),
  );
}
