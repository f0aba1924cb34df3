import type { FieldUse } from '@lib/core';
import { input, select, type Choice } from '../dom.js';
import { isRelation, membersOf, type Member, type Step } from '../model/catalog.js';
import type { FieldRef } from '../model/exploration.js';
import { words } from '../model/labels.js';
import type { Editing } from './context.js';

const BUCKETS = ['year', 'quarter', 'month', 'week', 'day', 'hour'].map((unit): Choice => [
  `trunc__${unit}`,
  `by ${unit}`,
]);
const PARTS: Choice[] = [
  ['month', 'month of year'],
  ['iso_week_day', 'day of week'],
  ['hour', 'hour of day'],
];

/** What may be taken of a field. The first is the default. */
function suffixes(member: Member | undefined, use: FieldUse): Choice[] {
  if (use === 'measure' || (member?.type !== 'instant' && member?.type !== 'date')) return [];
  const all: Choice[] =
    use === 'group' ? [...BUCKETS, ...PARTS] : [['date', 'date'], ['year', 'year'], ...PARTS];
  return all.filter(([suffix]) => member.type === 'instant' || !suffix.endsWith('hour'));
}

export function fieldAt(path: string, member: Member | undefined, use: FieldUse): FieldRef {
  return {
    path,
    suffix: suffixes(member, use).length ? (use === 'group' ? 'trunc__month' : 'date') : undefined,
  };
}

/** One list per segment of the path, so that any depth of relations is in reach. */
export function fieldPicker(
  editing: Editing,
  field: FieldRef,
  use: FieldUse,
  pick: (field: FieldRef) => void,
) {
  const steps = editing.catalog.walk(editing.exploration.resource, field.path);
  const segments = field.path.split('.');
  const COUNT = '__count';

  function segmentList({ owner }: Step, depth: number) {
    const before = segments.slice(0, depth);
    const via = steps[depth - 1]?.member;
    const members = membersOf(owner).filter(
      (member) => member.uses.includes(use) || (isRelation(member) && member.resource),
    );
    const choices: Choice[] = members.map((member) => [
      member.name,
      words(member.name) + (isRelation(member) ? ' ›' : ''),
    ]);
    if (isRelation(via) && via.many && use !== 'measure') choices.unshift([COUNT, '(how many)']);
    if (via) choices.unshift(['', '(key)']);
    else if (use === 'measure') choices.unshift(['', 'rows']);

    const value = segments[depth] ?? (field.suffix === 'count' ? COUNT : '');
    return select(via ? `Field of ${words(via.name)}` : 'Field', choices, value, (name) => {
      if (name === COUNT) return pick({ path: before.join('.'), suffix: 'count' });
      const path = [...before, name].filter(Boolean).join('.');
      pick(
        fieldAt(
          path,
          members.find((member) => member.name === name),
          use,
        ),
      );
    });
  }

  const controls: HTMLElement[] = steps.map(segmentList);
  const last = steps[steps.length - 1].member;
  const parts = suffixes(last, use);
  if (parts.length) {
    controls.push(
      select('Part', parts, field.suffix ?? '', (suffix) => pick({ path: field.path, suffix })),
    );
  }
  if (last?.type === 'json') {
    const column = segments.slice(0, steps.length);
    const properties = { value: segments.slice(steps.length).join('.'), placeholder: 'key.key' };
    controls.push(
      input('JSON key', properties, ({ value }) =>
        pick({ path: [...column, value].filter(Boolean).join('.') }),
      ),
    );
  }
  return controls;
}
