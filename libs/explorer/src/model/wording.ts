import { isRelation, type Member } from './catalog.js';
import type { FieldRef, Measure } from './exploration.js';
import type { Schema } from './schema.js';

const PARTS: Record<string, string | undefined> = {
  month: 'month of year',
  iso_week_day: 'day of week',
  hour: 'hour of day',
  count: 'how many',
  pk: 'key',
};

/** `createdAt` and `created_at` both become "created at". */
export const words = (name: string) =>
  name.replace(/(?<=[a-z])[A-Z]/g, (c) => ` ${c.toLowerCase()}`).replace(/[_-]+/g, ' ');

export const capitalized = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export const plural = (count: number, noun: string) =>
  `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

export const memberLabel = ({ name, label }: Pick<Member, 'name' | 'label'>) =>
  label ?? words(name);

export const suffixLabel = (suffix: string) =>
  PARTS[suffix] ?? words(suffix.replace('trunc__', ''));

export function fieldLabel({ path, suffix }: FieldRef, schema: Schema): string {
  const members = schema.walk(path);
  const label = path
    .split('.')
    .map((name, depth) => memberLabel(members[depth] ?? { name }))
    .join(' › ');
  return suffix ? `${label} (${suffixLabel(suffix)})` : label;
}

export function measureLabel(measure: Measure, schema: Schema): string {
  const own = schema.of(measure);
  const label = measure.path
    ? `${words(measure.type)} of ${fieldLabel(measure, own)}${repeatText(measure, own)}`
    : memberLabel(own.namedMeasure(measure) ?? { name: measure.type });
  return measure.resource ? `${label} in ${words(measure.resource)}` : label;
}

/** A service's rate, summed over tickets, is added for each ticket and not for each service. */
function repeatText(measure: Measure, schema: Schema): string {
  const isRepeated = schema.walk(measure.path).some(isRelation) && !schema.toManyPrefix(measure);
  const isAffected = !['distinct', 'minimum', 'maximum'].includes(measure.type);
  return isRepeated && isAffected ? ` (once for each ${words(schema.resource)})` : '';
}

const list = new Intl.ListFormat('en');

/** "A, B, and C". */
export const listed = (parts: string[]) => list.format(parts);
