import { h, input, select, type Choice } from '../dom.js';
import { bucketOf, type FieldRef, type Measure } from '../model/exploration.js';
import { capitalized, fieldLabel, words } from '../model/labels.js';
import { rankedKey } from '../model/plan.js';
import { categories, unusedCategory, unusedMeasure } from '../model/suggest.js';
import { addButton, line, removeButton, type Editing } from './context.js';
import { fieldPicker } from './field-picker.js';
import { filterEditor } from './filter-editor.js';

/** Aliases, and the measures that need more than a field or give a list. */
const NOT_OFFERED = /^(avg|min|max|percent|percentile|corr|covar_pop|regr_\w+|\w+_agg)$/;

const section = (title: string, ...children: (HTMLElement | undefined)[]) =>
  h('section', { ariaLabel: title }, h('h2', {}, title), ...children);

export function editor(editing: Editing): HTMLElement[] {
  const { exploration, catalog } = editing;
  const { resource, measures, keys, filter } = exploration;
  const resources = catalog.resources.map((name): Choice => [name, capitalized(words(name))]);
  const description = catalog.get(resource);
  const nextKey = () =>
    unusedCategory(description, exploration) ?? categories(description)[0] ?? { path: 'pk' };

  return [
    section('Data', select('Resource', resources, resource, editing.switchTo)),
    section(
      'Measures',
      ...measures.map((measure) => measureEditor(editing, measure)),
      addButton(editing, 'measure', measures, () => unusedMeasure(description, exploration)),
    ),
    section(
      'Group by',
      ...keys.map((key) => keyEditor(editing, key)),
      addButton(editing, 'key', keys, nextKey),
      topEditor(editing),
    ),
    section('Filters', filterEditor(editing, filter)),
    section('Time zone', zonePicker(editing)),
  ];
}

function measureEditor(editing: Editing, measure: Measure): HTMLElement {
  const { resource, measures } = editing.exploration;
  const typesFor = (field: FieldRef) =>
    field.path
      ? editing.catalog.valueOf(resource, field).measures.filter((type) => !NOT_OFFERED.test(type))
      : ['count'];

  const picker = fieldPicker(editing, measure, 'measure', ({ path }) => {
    const offered = typesFor({ path });
    const kept = measure.path ? [measure.type] : [];
    measure.type = [...kept, 'sum', 'distinct'].find((type) => offered.includes(type)) ?? 'count';
    measure.path = path;
    editing.reshaped();
  });
  const choices = typesFor(measure).map((type): Choice => [type, words(type)]);
  const type = select('Function', choices, measure.type, (value) => {
    measure.type = value;
    editing.edited();
  });
  return line(
    'Measure',
    [...picker, type],
    measures.length > 1 ? removeButton(editing, 'measure', measures, measure) : undefined,
  );
}

function keyEditor(editing: Editing, key: FieldRef): HTMLElement {
  const picker = fieldPicker(editing, key, 'group', ({ path, suffix }) => {
    Object.assign(key, { path, suffix });
    editing.reshaped();
  });
  return line('Key', picker, removeButton(editing, 'key', editing.exploration.keys, key));
}

function topEditor({ exploration, edited }: Editing): HTMLElement | undefined {
  const ranked = rankedKey(exploration.keys, bucketOf);
  if (!ranked) return undefined;

  const top = input(
    'Top',
    { type: 'number', min: '0', value: String(exploration.top || ''), placeholder: 'all' },
    ({ value }) => {
      exploration.top = Number(value);
      edited();
    },
  );
  const other = input(
    'Rest as Other',
    { type: 'checkbox', checked: exploration.showOther },
    ({ checked }) => {
      exploration.showOther = checked;
      edited();
    },
  );
  return h(
    'div',
    { className: 'top' },
    h('label', {}, 'Top', top, `of ${fieldLabel(ranked)}`),
    h('label', {}, other, 'Rest as Other'),
  );
}

function zonePicker({ exploration, edited }: Editing): HTMLElement {
  const zones = [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])].map((zone): Choice => [
    zone,
    zone,
  ]);
  return select('Time zone', zones, exploration.timezone, (zone) => {
    exploration.timezone = zone;
    edited();
  });
}
