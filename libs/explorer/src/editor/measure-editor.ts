import { select, type Child, type Choice } from '../dom.js';
import { unusedMeasure } from '../model/defaults.js';
import type { Derivation, FieldRef, Measure } from '../model/exploration.js';
import { derivationsOf } from '../model/plan.js';
import { measureLabel, words } from '../model/wording.js';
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
  const { exploration, schema } = editing.question;
  const { measures } = exploration;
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
    ...placementControls(editing, measure),
    derivationPicker(editing, measure),
  ];
  const remove = removeButton('measure', removeFrom(measures, measure, editing));
  return line('Measure', measure, controls, measures.length > 1 ? remove : undefined);
}

function derivationPicker({ question, edited }: Editing, measure: Measure): Child {
  const offered = derivationsOf(measure, question.exploration, question.schema);
  const choices = offered.map((name): Choice => [name, `with ${words(name)}`]);
  const chosen = offered.find((name) => name === measure.derived) ?? '';
  const pick = (value: string) => {
    measure.derived = (value || undefined) as Derivation | undefined;
    edited();
  };
  return offered.length > 0 && select('Show', [['', 'as it is'], ...choices], chosen, pick);
}
