import { checkbox, h, select, type Child, type Choice } from '../dom.js';
import type { Measure, Timeline } from '../model/exploration.js';
import { RELATIVE } from '../model/periods.js';
import { canStartTimeline, dateOf, startTimeline, stopTimeline } from '../model/timeline.js';
import { fieldLabel } from '../model/wording.js';
import { line, type Editing } from './context.js';
import { dayInput, periodInputs } from './date-inputs.js';
import { UNITS } from './field-picker.js';

const WINDOWS = [3, 7, 12, 30];
const RANGES: Choice[] = [
  ['', 'all dates'],
  ['between', 'between'],
  ...[...RELATIVE].map(([name, { label }]): Choice => [name, label.replace('is in ', '')]),
];

/** A timeline takes the place of a time key, and lets each measure use a date of its own. */
export function timelineEditor(editing: Editing): Child[] {
  const { exploration, schema } = editing.question;
  const { timeline } = exploration;
  if (!timeline && !canStartTimeline(exploration, schema)) return [];

  const toggle = checkbox('On a timeline', Boolean(timeline), () => {
    if (exploration.timeline) stopTimeline(exploration, schema);
    else startTimeline(exploration, schema, 'month');
    editing.reshaped();
  });
  toggle.title = 'Lets each measure count rows by a date of its own: opened, closed, still open.';
  if (!timeline) return [toggle];

  const units = UNITS.map((unit): Choice => [unit, `by ${unit}`]);
  const unit = select('Period', units, timeline.unit, (value) => {
    timeline.unit = value as Timeline['unit'];
    editing.reshaped();
  });
  return [toggle, line('Timeline', timeline, [unit, ...rangeControls(editing, timeline)])];
}

function rangeControls({ edited, reshaped }: Editing, timeline: Timeline): Child[] {
  const { range } = timeline;
  const kind = select('Range', RANGES, range?.operator ?? '', (operator) => {
    const values = RELATIVE.get(operator)?.usual ?? ['', ''];
    timeline.isWidened = undefined;
    timeline.range = operator ? { operator, values: [...values] } : undefined;
    reshaped();
  });
  if (!range) return [kind];
  if (RELATIVE.has(range.operator)) return [kind, ...periodInputs(range, edited)];

  const [from, to] = ['From', 'To'].map((label, end) =>
    dayInput(label, range.values[end] ?? '', (day) => {
      range.values[end] = day;
      timeline.isWidened = undefined;
      edited();
    }),
  );
  return [kind, h('div', { className: 'range' }, from, '–', to)];
}

/** Which date places a measure's rows on the timeline, and in how many periods they count. */
export function placementControls({ question, reshaped }: Editing, measure: Measure): Child[] {
  const { timeline } = question.exploration;
  if (!timeline) return [];
  const schema = question.schema.of(measure);
  const { unit } = timeline;
  const at = dateOf(measure, timeline);
  const dates = (word: string, prefix = '') =>
    [...new Set([...schema.dateFields, at])].map((path): Choice => [
      prefix + path,
      `${word} ${fieldLabel({ path }, schema)}`,
    ]);

  const spans: Choice[] = [
    ['', `in that ${unit}`],
    ...WINDOWS.map((count): Choice => [String(count), `over ${count} ${unit}s`]),
    ['all', 'so far'],
    ...dates('until', 'until '),
  ];
  const span = measure.until ? `until ${measure.until}` : String(measure.window ?? '');
  return [
    // Another resource's date is among its matches.
    !measure.resource &&
      select('Date', dates(measure.until ? 'from' : 'on'), at, (path) => {
        measure.at = path;
        reshaped();
      }),
    select('Counted', spans, span, (value) => {
      measure.until = /^until (.+)/.exec(value)?.[1];
      measure.window = value === 'all' ? value : Number(value) || undefined;
      reshaped();
    }),
  ];
}
