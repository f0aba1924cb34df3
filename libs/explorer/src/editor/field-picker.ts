import type { FieldUse } from '@lib/core';
import { input, select, type Choice } from '../dom.js';
import { isRelation, type Member } from '../model/catalog.js';
import type { FieldRef } from '../model/exploration.js';
import { ranked } from '../model/ranking.js';
import type { Schema } from '../model/schema.js';
import { fieldLabel, suffixLabel } from '../model/wording.js';
import { Combobox, type Option } from './combobox.js';
import { searchFields, type FieldMatch } from './field-search.js';

export const UNITS = ['year', 'quarter', 'month', 'week', 'day', 'hour'] as const;

const OPTIONS_SHOWN = 60;
const BUCKETS = UNITS.map((unit): Choice => [`trunc__${unit}`, `by ${unit}`]);
const partsOf = (...names: string[]) => names.map((name): Choice => [name, suffixLabel(name)]);

/** What may be taken of a field. */
function suffixes(member: Member | undefined, use: FieldUse): Choice[] {
  if (use === 'measure' || (member?.type !== 'instant' && member?.type !== 'date')) return [];
  return [
    ...(use === 'group' ? BUCKETS : partsOf('date', 'year')),
    ...partsOf('month', 'iso_week_day', 'hour'),
  ].filter(([suffix]) => member.type === 'instant' || !suffix.endsWith('hour'));
}

/** A field as it is first picked: a date is grouped by month, and compared by whole days. */
export function fieldAt(path: string, member: Member | undefined, use: FieldUse): FieldRef {
  const usual = use === 'group' ? 'trunc__month' : 'date';
  return { path, suffix: suffixes(member, use).length ? usual : undefined };
}

export interface FieldPickerSettings {
  schema: Schema;
  field: FieldRef;
  use: FieldUse;
  pick: (field: FieldRef) => void;
  /** What the box says, if not the field's label. */
  text?: string;
  /** Offered before the fields. */
  extras?: Option[];
  /** Offers no parts of a date. */
  isBare?: boolean;
  /** Names the box, if not as "Field". */
  label?: string;
}

/** A box that finds a field by name through any relations, and the controls for its part. */
export function fieldPicker(settings: FieldPickerSettings): HTMLElement[] {
  const { schema, field, use, pick, text, extras = [], isBare, label = 'Field' } = settings;
  const members = schema.walk(field.path);
  const segments = field.path.split('.');
  const last = members.at(-1);
  const parts = isBare ? [] : suffixes(last, use);
  const column = last?.type === 'json' ? segments.slice(0, members.length).join('.') : field.path;

  const optionOf = ({ field: found, member, label }: FieldMatch): Option => ({
    label,
    hint: isRelation(member) ? undefined : member.type,
    deeper: isRelation(member) && member.resource && !found.suffix ? `${label} › ` : undefined,
    pick: () => pick(found.suffix ? found : fieldAt(found.path, member, use)),
  });
  async function optionsFor(typed: string): Promise<Option[]> {
    const fields = (await searchFields(typed, schema, use)).map(optionOf);
    const first = ranked(extras, typed, ({ label }) => [label]);
    const exact = fields.filter(({ label }) => label.toLowerCase() === typed.toLowerCase());
    return [...new Set([...exact, ...first, ...fields])].slice(0, OPTIONS_SHOWN);
  }

  const shown = { path: column, suffix: parts.length ? undefined : field.suffix };
  const { element } = new Combobox({
    label,
    text: text ?? fieldLabel(shown, schema),
    placeholder: 'Find a field',
    optionsFor,
    prefersOption: () => true,
  });
  element.classList.add('field');
  const controls = [element];
  if (parts.length) {
    const pickPart = (suffix: string) => pick({ path: field.path, suffix });
    controls.push(select('Part', parts, field.suffix ?? '', pickPart));
  }
  if (last?.type === 'json') {
    const properties = { value: segments.slice(members.length).join('.'), placeholder: 'key.key' };
    const pickKey = ({ value }: HTMLInputElement) =>
      pick({ path: value.trim() ? `${column}.${value.trim()}` : column });
    controls.push(input('JSON key', properties, pickKey));
  }
  return controls;
}
