import type { FilterTree } from '@lib/core';
import { and, condition } from '../tree.js';

export interface AdapterOptions {
  /** The path for a column or field, where the two differ. */
  path?: (field: string) => string;
}

/** The model asks for something that a filter tree cannot say. Leaving it out would select the wrong rows. */
export class UntranslatableError extends Error {
  override readonly name = 'UntranslatableError';

  constructor(what: string, field?: string) {
    super(`Cannot translate ${what}${field === undefined ? '' : ` on '${field}'`}.`);
  }
}

/** `undefined` stands for a condition that the user has not finished, which the widgets ignore too. */
export type Translation = FilterTree | undefined;

export function entryOf<T>(
  table: Record<string, T>,
  kind: string,
  name: unknown,
  field?: string,
): T {
  if (typeof name === 'string' && Object.hasOwn(table, name)) return table[name];
  throw new UntranslatableError(`the ${kind} '${String(name)}'`, field);
}

export function group(type: 'and' | 'or', parts: readonly Translation[]): Translation {
  const data = parts.filter((part) => part !== undefined);
  return data.length > 1 ? { type, data } : data[0];
}

export const orEverything = (translation: Translation): FilterTree => translation ?? and();

export const isUnset = (value: unknown) =>
  value === undefined || value === null || value === '' || Number.isNaN(value);

/** Our negations select nulls; this is for those of a widget that do not. */
export const withoutNulls = (path: string, filter: FilterTree) =>
  and(condition(path, 'is_null', false), filter);

export const ignoringCase = (path: string, operator: '=' | '!=', text: string) =>
  condition(`${path}__lower`, operator, text.toLowerCase());
