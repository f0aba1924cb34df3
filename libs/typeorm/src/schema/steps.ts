import { isOneOf, NUMBERS, parseInstant, TEXTS, Zone } from '@lib/core';
import type { ValueTransformer } from 'typeorm';
import type { ColumnType } from './column-types.js';
import type { Content } from './stored-forms.js';

/**
 * A column's transformers as one pair of functions. On the database's side they take and give plain
 * values, whatever the driver uses: a uuid for its bytes, `YYYY-MM-DD` for a date.
 */
export interface Steps {
  readonly to: (shown: unknown) => unknown;
  readonly from: (stored: unknown) => unknown;
}

/** A transformer may throw on a value that is not meant for it. */
export function attempt<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}

const isDate = (value: unknown): value is Date =>
  Object.prototype.toString.call(value) === '[object Date]';

/** Milliseconds since 1970 of ISO text, a Date, or a date library's object, which prints as ISO. */
export function timeOf(value: unknown): number | undefined {
  if (isDate(value)) return value.getTime();
  const text =
    typeof value === 'object' ? attempt(() => JSON.parse(JSON.stringify(value)) as unknown) : value;
  const instant = typeof text === 'string' ? parseInstant(text, Zone.named('UTC')) : undefined;
  if (instant !== undefined) return Number(instant / 1000n);
  // A wrapper of the application's may only have the `valueOf` of the Date that it holds.
  const wrapsDate = typeof value === 'object' && Object.values(value ?? {}).some(isDate);
  return wrapsDate ? Number(value) : undefined;
}

export const localMidnight = (day: string): Date => new Date(`${day}T00:00:00`);

function localDayOf(date: Date): string {
  const day = new Date(0);
  day.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  return day.toISOString().slice(0, 10);
}

/** The day that a value stands for: its date in UTC if it is UTC's midnight, else its local one. */
export function dayOf(value: unknown): string | undefined {
  const time = timeOf(value);
  if (time === undefined || Number.isNaN(time)) return undefined;
  const date = new Date(time);
  return time % 86_400_000 ? localDayOf(date) : date.toISOString().slice(0, 10);
}

const toUuid = (bytes: unknown): unknown =>
  ArrayBuffer.isView(bytes)
    ? Buffer.from(bytes as Uint8Array)
        .toString('hex')
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
    : undefined;

function asText(value: unknown): unknown {
  if (isDate(value)) return value.toISOString();
  return typeof value === 'boolean' || typeof value === 'number' ? String(value) : value;
}

/** From a plain value to the one that TypeORM hands a transformer, and back. */
function driverSteps({ type, storage }: Content, gives: ColumnType['driverGives']): Steps {
  if (storage?.as === 'bytes') {
    return { from: (uuid) => Buffer.from(String(uuid).replaceAll('-', ''), 'hex'), to: toUuid };
  }
  if (gives === 'bit') {
    return {
      from: (bit) => Buffer.from([Number(bit)]),
      to: (bit) => Number(ArrayBuffer.isView(bit) ? (bit as Uint8Array)[0] : bit),
    };
  }
  if (gives === 'money') {
    return {
      from: (digits) => String(digits).replace(/^-?/, '$&$$'),
      to: (money) => String(money).replace(/[$,]/g, ''),
    };
  }
  const same = (value: unknown): unknown => value;
  if (type.kind === 'date')
    return { from: same, to: (day) => (isDate(day) ? localDayOf(day) : day) };
  if (typeof type.members?.[0] === 'number') return { from: Number, to: same };
  // Such a column never gives a boolean or a Date back. If it did in a trial, a transformer that
  // only trims texts would pass for one that stores those.
  if (isOneOf(type, [...TEXTS, 'time'])) return { from: asText, to: same };
  if (!isOneOf(type, NUMBERS)) return { from: same, to: same };
  // The drivers give a number that a double might change as text.
  return { from: type.kind === 'decimal' || type.bits === 64 ? String : Number, to: same };
}

export function stepsOf(
  transformer: ValueTransformer | ValueTransformer[],
  stored: Content,
  driverGives: ColumnType['driverGives'],
): Steps {
  const steps = [...[transformer].flat(), driverSteps(stored, driverGives)];
  return {
    to: (value) => steps.reduce((current, step): unknown => step.to(current), value),
    from: (value) => steps.reduceRight((current, step): unknown => step.from(current), value),
  };
}
