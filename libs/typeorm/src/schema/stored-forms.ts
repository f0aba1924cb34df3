import * as core from '@lib/core';
import type { Column, ValueType } from '@lib/core';
import { type DurationUnit, MICROS_PER_UNIT, type StoredForm } from './options.js';

/** What a column holds. */
export interface Content extends Pick<Column, 'type' | 'storage'> {
  readonly unusable?: string;
}

const { isOneOf, NUMBERS } = core;

export const UNIX_UNITS = ['seconds', 'milliseconds', 'microseconds'] as const;
const MOST_DECIMALS = 18;

/** How a column holds a duration, or the time since 1970, as a number of this unit. */
export const countOf = (unit: DurationUnit) =>
  ({ as: 'number', microsPerUnit: MICROS_PER_UNIT[unit] }) as const;

export const unixTime = (unit: (typeof UNIX_UNITS)[number]): Content => ({
  type: core.INSTANT,
  storage: countOf(unit),
});

export const isoText = (type: ValueType, zone: string): Content => ({
  type,
  storage: { as: 'iso-text', zone },
});

/** A value as a constant of SQL, if it needs no escaping on any database. */
function constantOf(value: unknown, { kind }: ValueType): string | undefined {
  if (!['string', 'number', 'boolean'].includes(typeof value)) return undefined;
  if (kind === 'boolean') return Number(value) ? 'TRUE' : 'FALSE';
  if (kind === 'text' || kind === 'enum') {
    return /^[\w+-]*$/.test(String(value)) ? `'${String(value)}'` : undefined;
  }
  return Number.isInteger(Number(value)) ? `(${Number(value)})` : undefined;
}

/** A boolean in a column of the type `stored`, unless the two values cannot stand for one. */
export function flag(stored: ValueType, values: unknown[], others = false): Content | undefined {
  const [yes, no] = values.map((value) => constantOf(value, stored));
  if (!yes || !no || yes === no) return undefined;
  if (!isOneOf(stored, [...NUMBERS, 'text', 'enum', 'boolean'])) return undefined;
  return { type: core.BOOLEAN, storage: { as: 'flag', yes, no, others } };
}

/** What a resource's `storedAs` makes of a column, or nothing if the form does not fit it. */
export function declared(form: StoredForm, stored: Content, zone: string): Content | undefined {
  const { type } = stored;
  if (form === 'plain') return stored;
  if (typeof form === 'object' && form !== null) {
    if ('true' in form) return flag(type, [form.true, form.false]);
    const { decimals } = form;
    const fits = Number.isInteger(decimals) && decimals > 0 && decimals <= MOST_DECIMALS;
    if (!fits || (type.kind !== 'integer' && type.scale !== 0)) return undefined;
    return { type: { ...core.DECIMAL, scale: decimals }, storage: { as: 'scaled', decimals } };
  }
  if (form === 'uuid') return stored.storage?.as === 'bytes' ? stored : undefined;
  if (form === 'iso-date' || form === 'iso-instant') {
    if (type.kind !== 'text') return undefined;
    return isoText(form === 'iso-date' ? core.DATE : core.INSTANT, zone);
  }
  const unit = UNIX_UNITS.find((name) => form === `unix-${name}`);
  // SQLite keeps a number as it is in a column of any type.
  return unit && isOneOf(type, [...NUMBERS, 'instant']) ? unixTime(unit) : undefined;
}
