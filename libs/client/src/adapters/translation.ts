import type { FilterTree } from '@lib/core';
import { and, condition, not, or } from '../tree.js';

/**
 * What every adapter takes.
 *
 * @example { path: (field) => (field === 'service' ? 'service.name' : field) }
 */
export interface AdapterOptions {
  /** The path for a column or field, where the two differ. */
  path?: (field: string) => string;
}

/**
 * The model asks for something that a filter tree cannot say. Leaving it out would select the wrong
 * rows.
 *
 * @example if (error instanceof UntranslatableError) showWarning(error.message);
 */
export class UntranslatableError extends Error {
  override readonly name = 'UntranslatableError';

  constructor(what: string, field?: string) {
    super(`Cannot translate ${what}${field === undefined ? '' : ` on '${field}'`}.`);
  }
}

/** `undefined` stands for a condition that the user has not finished, which is left out. */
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

/** What one of a widget's operators makes of a path and a value. */
export type Operator = (path: string, value: unknown) => Translation;

export const negated =
  <Args extends unknown[]>(positive: (...args: Args) => Translation) =>
  (...args: Args): Translation => {
    const filter = positive(...args);
    return filter && not(filter);
  };

export const orEverything = (translation: Translation): FilterTree => translation ?? and();

export const isUnset = (value: unknown) =>
  value === undefined || value === null || value === '' || Number.isNaN(value);

/** Our negations select nulls; this is for those of a widget that do not. */
export const withoutNulls = (path: string, filter: FilterTree) =>
  and(condition(path, 'is_null', false), filter);

/** Past this many texts, a condition for each would come near the server's limit on conditions. */
const COMPARED_ONE_BY_ONE = 50;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

const hasLetterCase = (text: string) => text.toLowerCase() !== text.toUpperCase();

/** It compares the text form of a value, so it also serves a column whose type is unknown. */
export const equalsAnyCase = (path: string, text: string) =>
  condition(path, 'equals_any_case', text);

/** Selects the rows whose value, as text, is one of these in any letter case. */
export function oneOfAnyCase(path: string, texts: readonly string[]): FilterTree {
  if (texts.length > 0 && texts.length <= COMPARED_ONE_BY_ONE) {
    return or(...texts.map((text) => equalsAnyCase(path, text)));
  }
  const words = texts.filter((text) => hasLetterCase(text) && !UUID.test(text));
  const exactly = condition(path, 'in', texts);
  const lowered = words.map((word) => word.toLowerCase());
  return words.length ? or(exactly, condition(`${path}__lower`, 'in', lowered)) : exactly;
}

/** The server refuses a JSON number that may have lost digits, and reads any digits as text. */
export const exactNumber = (value: unknown) =>
  Number.isInteger(value) && !Number.isSafeInteger(value) ? BigInt(value as number) : value;

const DAY = /^\d{4}-\d\d-\d\d$/;

/** A date input gives a day, and "until March 10" includes that day's afternoon. */
export function compareByDay(path: string, operator: string, value: unknown): FilterTree {
  const isDay = [value].flat().every((end) => typeof end === 'string' && DAY.test(end));
  return condition(isDay && !path.endsWith('__date') ? `${path}__date` : path, operator, value);
}
