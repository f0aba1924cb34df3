import { checkbox, h, input, select, type Child, type Choice } from '../dom.js';
import { firstTimeline } from '../model/defaults.js';
import { bucketOf, type Measure, type Timeline } from '../model/exploration.js';
import { fieldLabel } from '../model/wording.js';
import { line, type Editing } from './context.js';
import { UNITS } from './field-picker.js';

const WINDOWS = [3, 7, 12, 30];

/** A timeline takes the place of a time key, and lets each measure use a date of its own. */
export function timelineEditor(editing: Editing): Child[] {
  const { exploration, schema } = editing.question;
  const { timeline, keys, timezone } = exploration;
  if (schema.dateFields.length === 0) return [];

  const start = async () => {
    exploration.timeline = await firstTimeline(schema, timezone);
    exploration.keys = keys.filter((key) => !bucketOf(key));
  };
  const stop = ({ at, unit }: Timeline) => {
    exploration.timeline = undefined;
    keys.unshift({ path: at, suffix: `trunc__${unit}` });
    editing.reshaped();
  };
  const toggle = checkbox('On a timeline', Boolean(timeline), () =>
    timeline ? stop(timeline) : editing.prepare(start),
  );
  toggle.title = 'Lets each measure count rows by a date of its own: opened, closed, still open.';
  if (!timeline) return [toggle];

  const units = UNITS.map((unit): Choice => [unit, `by ${unit}`]);
  const unit = select('Period', units, timeline.unit, (value) => {
    timeline.unit = value as Timeline['unit'];
    editing.reshaped();
  });
  const end = (label: string, name: 'from' | 'to') =>
    input(label, { type: 'date', value: timeline[name], required: true }, ({ value }) => {
      if (!value) return;
      timeline[name] = value;
      editing.edited();
    });
  const range = h('div', { className: 'range' }, end('From', 'from'), '–', end('To', 'to'));
  return [toggle, line('Timeline', timeline, [unit, range])];
}

/** Which date places a measure's rows on the timeline, and in how many periods they count. */
export function placementControls({ question, reshaped }: Editing, measure: Measure): Child[] {
  const { schema, exploration } = question;
  if (!exploration.timeline) return [];
  const { unit, at } = exploration.timeline;
  const dates = (word: string, prefix = '') =>
    schema.dateFields.map((path): Choice => [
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
    select('Date', dates(measure.until ? 'from' : 'on'), measure.at ?? at, (path) => {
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
