import { checkbox, h, input, select, type Child, type Choice } from '../dom.js';
import { categories, unusedCategory } from '../model/defaults.js';
import { rankedKey, withKeys, type FieldRef } from '../model/exploration.js';
import { columnsOf, listable } from '../model/listing.js';
import { capitalized, fieldLabel, memberLabel, words } from '../model/wording.js';
import { addButton, line, removeButton, section, type Editing } from './context.js';
import { displaySection } from './display-editor.js';
import { fieldPicker } from './field-picker.js';
import { filterEditor } from './filter-editor.js';
import { measuresSection } from './measure-editor.js';
import { timelineEditor } from './timeline-editor.js';

export function editor(editing: Editing): HTMLElement[] {
  const { exploration, catalog } = editing.question;
  const { resource, filter, view } = exploration;
  const resources = catalog.resources.map((name): Choice => [name, capitalized(words(name))]);
  const filters = section('Filters', filterEditor(editing, filter));
  return [
    section('Data', select('Resource', resources, resource, editing.switchTo)),
    ...(view === 'rows'
      ? [filters, columnsSection(editing)]
      : [measuresSection(editing), keysSection(editing), filters]),
    displaySection(editing),
  ];
}

function keysSection(editing: Editing): HTMLElement {
  const { exploration, schema } = editing.question;
  const { keys, timeline, view, chart } = exploration;
  const setKeys = (next: FieldRef[], added?: FieldRef) => {
    Object.assign(exploration, withKeys(exploration, next));
    editing.reshaped(added);
  };
  const add = () => {
    const key = unusedCategory(schema, exploration) ?? categories(schema)[0] ?? { path: 'pk' };
    setKeys([...keys, key], key);
  };
  function keyEditor(field: FieldRef, index: number) {
    const pick = (picked: FieldRef) => setKeys(keys.with(index, picked));
    const remove = removeButton('key', () => setKeys(keys.toSpliced(index, 1)));
    return line('Key', field, fieldPicker({ schema, field, use: 'group', pick }), remove);
  }
  const totals = checkbox('Total', Boolean(exploration.totals), (checked) => {
    exploration.totals = checked;
    editing.edited();
  });

  return section(
    'Group by',
    ...keys.map(keyEditor),
    addButton('key', add),
    topEditor(editing),
    view === 'chart' && chart !== 'number' && (keys.length > 0 || timeline) && totals,
    ...timelineEditor(editing),
  );
}

function topEditor({ question: { exploration, schema }, edited }: Editing): Child {
  const ranked = rankedKey(exploration.keys);
  if (!ranked) return undefined;

  const value = String(exploration.top || '');
  const top = input('Top', { type: 'number', min: '0', value, placeholder: 'all' }, (element) => {
    exploration.top = Number(element.value);
    edited();
  });
  const other = checkbox('Show the rest', exploration.showOther, (checked) => {
    exploration.showOther = checked;
    edited();
  });
  return h(
    'div',
    { className: 'top' },
    h('label', {}, 'Top', top, `of ${fieldLabel(ranked, schema)}`),
    other,
  );
}

function columnsSection({ question: { exploration, schema }, edited }: Editing): HTMLElement {
  const shown = new Set(columnsOf(exploration, schema).map(({ name }) => name));
  const boxes = listable(schema).map((member) =>
    checkbox(memberLabel(member), shown.has(member.name), (checked) => {
      if (checked) shown.add(member.name);
      else shown.delete(member.name);
      exploration.listing.columns = [...shown];
      edited();
    }),
  );
  return section('Columns', h('div', { className: 'columns' }, ...boxes));
}
