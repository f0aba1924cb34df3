import { didYouMean, invalidRequest, invalidValue, type QueryError, quote } from '../errors.js';
import { WEEKDAYS } from '../values/units.js';
import type { WeekStart } from '../wire/index.js';

export type JsonObject = Readonly<Record<string, unknown>>;

export const isAbsent = (value: unknown): value is null | undefined =>
  value === undefined || value === null;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * An object as JSON makes it, rather than an instance of a class. Realms, as in a test runner, make
 * no difference.
 */
export function isPlainObject(value: unknown): value is JsonObject {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export const child = (at: string, key: string): string =>
  at ? `${at}.${key.slice(0, 80)}` : key.slice(0, 80);

export function wrongShape(expected: string, value: unknown, at: string): QueryError {
  const message =
    value === undefined
      ? `${at || 'The body'} is missing.`
      : `Expected ${expected}, not ${quote(value)}.`;
  return invalidRequest(message, at || undefined);
}

export function refuseUnknownKeys(object: JsonObject, known: readonly string[], at: string): void {
  for (const key of Object.keys(object)) {
    if (known.includes(key)) continue;
    throw invalidRequest(`Unknown key ${quote(key)}.${didYouMean(key, known)}`, child(at, key));
  }
}

export function expectObject(value: unknown, at: string, known?: readonly string[]): JsonObject {
  if (!isObject(value)) throw wrongShape('an object', value, at);
  if (known) refuseUnknownKeys(value, known, at);
  return value;
}

export function expectList(value: unknown, at: string): readonly unknown[] {
  if (!Array.isArray(value)) throw wrongShape('a list', value, at);
  return value;
}

export function expectString(value: unknown, at: string): string {
  if (typeof value !== 'string') throw wrongShape('a string', value, at);
  return value;
}

export function optionalString(value: unknown, at: string): string | undefined {
  return isAbsent(value) ? undefined : expectString(value, at);
}

/** A comma inside a path's quoted segment, as in `meta."a,b"`, separates nothing. */
function splitAtCommas(names: string): string[] {
  const parts: string[] = [];
  let start = 0;
  for (const { 0: token, index } of names.matchAll(/(?<=\.|__)"[^"]*(?:""[^"]*)*"|,/g)) {
    if (token !== ',') continue;
    parts.push(names.slice(start, index));
    start = index + 1;
  }
  return [...parts, names.slice(start)];
}

/** A list of names, or one comma-separated string of them. */
export function nameList(value: unknown, at: string): string[] {
  if (isAbsent(value) || value === '') return [];
  if (typeof value === 'string') return splitAtCommas(value).map((name) => name.trim());
  return expectList(value, at).map((name, i) => expectString(name, `${at}[${i}]`));
}

/** A term of an ordering: a name, after `-` if it descends. */
export function splitDirection(term: string): { name: string; descending: boolean } {
  const descending = term.startsWith('-');
  return { name: descending ? term.slice(1) : term, descending };
}

export function optionalWeekStart(value: unknown, at: string): WeekStart | undefined {
  if (isAbsent(value)) return undefined;
  const day = WEEKDAYS.find((name) => typeof value === 'string' && name === value.toLowerCase());
  if (day) return day;
  const message = `A week starts on a day such as 'monday' or 'sunday', not on ${quote(value)}.`;
  throw invalidValue(message, at);
}

export function optionalBoolean(value: unknown, at: string): boolean | undefined {
  if (isAbsent(value) || typeof value === 'boolean') return value ?? undefined;
  throw wrongShape('true or false', value, at);
}

/** It may come as text, as it does from a query string or a form. */
export function wholeNumber(value: unknown, least: number, at: string): number {
  const number = typeof value === 'string' && /^\s*\d+\s*$/.test(value) ? Number(value) : value;
  if (Number.isSafeInteger(number) && (number as number) >= least) return number as number;
  throw invalidValue(`Expected a whole number of at least ${least}, not ${quote(value)}.`, at);
}

export function optionalMonth(value: unknown, at: string): number | undefined {
  if (isAbsent(value)) return undefined;
  if (typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= 12) {
    return value;
  }
  throw invalidValue(`Expected a month from 1 to 12, not ${quote(value)}.`, at);
}
