import { checkbox, h, select, type Child, type Choice } from '../dom.js';
import { unusedMeasure } from '../model/defaults.js';
import { DERIVATIONS, derivationsFor } from '../model/derived.js';
import type { Derivation, FieldRef, Measure } from '../model/exploration.js';
import { pathsInUse } from '../model/other-resources.js';
import { rangeOffer, takeOffer } from '../model/range-offer.js';
import { startTimeline } from '../model/timeline.js';
import { fieldLabel, measureLabel, words } from '../model/wording.js';
import type { Option } from './combobox.js';
import { addButton, line, removeButton, removeFrom, section, type Editing } from './context.js';
import { fieldPicker } from './field-picker.js';
import { placementControls } from './timeline-editor.js';

/** Aliases, and the measures that need more than a field or give a list. */
const NOT_OFFERED = /^(avg|min|max|percent|percentile|first|last|corr|covar_pop|regr_\w+|\w+_agg)$/;

export function measuresSection(editing: Editing): HTMLElement {
  const { exploration, schema } = editing.question;
  const add = () => {
    const measure = unusedMeasure(schema, exploration);
    exploration.measures.push(measure);
    editing.reshaped(measure);
  };
  return section(
    'Measures',
    ...exploration.measures.map((measure) => measureEditor(editing, measure)),
    addButton('measure', add),
  );
}

function measureEditor(editing: Editing, measure: Measure): HTMLElement {
  const { measures } = editing.question.exploration;
  const schema = editing.question.schema.of(measure);
  const change = (changes: Partial<Measure>) => {
    Object.assign(measure, changes);
    editing.reshaped();
  };
  const typesFor = (field: FieldRef) =>
    schema.valueOf(field).measures.filter((type) => !NOT_OFFERED.test(type));

  function pick({ path }: FieldRef) {
    const adds = !schema.valueOf({ path }).isRelation;
    const wanted = [measure.path && measure.type, adds && 'sum', 'distinct'];
    const type = wanted.find((name) => name && typesFor({ path }).includes(name));
    change({ path, type: type || 'count' });
  }
  const labelOf = (type: string) =>
    type === 'count' ? 'number of rows' : measureLabel({ type, path: '' }, schema);
  const withoutField = ['count', ...(schema.description.measures ?? []).map(({ name }) => name)];
  const extras = withoutField.map((type): Option => ({
    label: labelOf(type),
    hint: 'measure',
    pick: () => change({ type, path: '' }),
  }));

  const text = measure.path ? undefined : labelOf(measure.type);
  const functions = typesFor(measure).map((type): Choice => [type, words(type)]);
  const controls: Child[] = [
    ...fieldPicker({ schema, field: measure, use: 'measure', pick, text, extras }),
    measure.path && select('Function', functions, measure.type, (type) => change({ type })),
    resourcePicker(editing, measure),
    ...placementControls(editing, measure),
    ...matchControls(editing, measure),
    derivationBoxes(editing, measure),
  ];
  const remove = removeButton('measure', removeFrom(measures, measure, editing));
  return line('Measure', measure, controls, measures.length > 1 ? remove : undefined);
}

/** Another resource's measure starts as its number of rows, since the fields differ. */
function resourcePicker({ question, reshaped }: Editing, measure: Measure): Child {
  const { exploration, catalog } = question;
  const { measures, resource: root } = exploration;
  const choices = catalog.resources.map((name): Choice => [name, `in ${words(name)}`]);
  const pick = (name: string) => {
    const resource = name === root ? undefined : name;
    measures[measures.indexOf(measure)] = { type: 'count', path: '', resource };
    reshaped();
  };
  return choices.length > 1 && select('Measured in', choices, measure.resource ?? root, pick);
}

/** For each field of the keys and the filter, the other resource's field that stands for it. */
function matchControls({ question, reshaped }: Editing, measure: Measure): Child[] {
  const { exploration, schema } = question;
  if (!measure.resource) return [];
  return pathsInUse(exploration, schema).map((path) => {
    const label = `For ${fieldLabel({ path }, schema)}`;
    const picker = fieldPicker({
      schema: schema.of(measure),
      field: { path: measure.paths?.[path] ?? '' },
      use: 'filter',
      isBare: true,
      label,
      pick(match) {
        measure.paths = { ...measure.paths, [path]: match.path };
        reshaped();
      },
    });
    return h(
      'div',
      { className: 'match' },
      h('span', { className: 'hint' }, `${label}, its`),
      ...picker,
    );
  });
}

function derivationBoxes({ question, edited, reshaped }: Editing, measure: Measure): Child {
  const { exploration, schema } = question;
  function set(kind: Derivation, isOn: boolean) {
    const others = (measure.derived ?? []).filter((other) => other !== kind);
    measure.derived = isOn ? [...others, kind] : others;
    if (kind !== 'last_year' || !isOn) return edited();
    // Last year's rows lie outside a filter on this year, so that filter becomes the range.
    if (!exploration.timeline) startTimeline(exploration, schema, 'year');
    const offer = rangeOffer(exploration, schema);
    if (offer) takeOffer(exploration, offer);
    reshaped();
  }
  const boxes = derivationsFor(measure, exploration, schema).map((kind) => {
    const isOn = measure.derived?.includes(kind) && (kind !== 'last_year' || exploration.timeline);
    return checkbox(DERIVATIONS[kind].label, Boolean(isOn), (checked) => set(kind, checked));
  });
  const group = { className: 'derived', role: 'group', ariaLabel: 'Further columns' };
  return boxes.length > 0 && h('div', group, ...boxes);
}
