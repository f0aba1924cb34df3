import Big from 'big.js';

/** Integers and decimals are `Exact`. A plain number is a double. */
export const Exact = Big();
Exact.DP = 40;
Exact.NE = -100;
Exact.PE = 100;

export const SECOND = 1_000_000n;
export const DAY = 86_400n * SECOND;

abstract class Microseconds {
  constructor(readonly micros: bigint) {}
}
export class Instant extends Microseconds {
  declare private instant: never;
}
/** A date, as its midnight in UTC. */
export class Day extends Microseconds {
  declare private day: never;
}
export class Duration extends Microseconds {
  declare private duration: never;
}

/** A value from inside a JSON field, which no filter value is converted for. */
export class Json {
  constructor(readonly value: unknown) {}
}

/** Stands for the key of Other, which is not null and equals no real value. */
export const OTHER = Symbol('Other');

export const isExact = (value: unknown): value is Big => value instanceof Exact;
export const isNumber = (value: unknown) => isExact(value) || typeof value === 'number';
export const whole = (value: number | bigint) => new Exact(String(value));

/** A duration counts as its microseconds. */
export const exact = (value: any): Big =>
  value instanceof Duration ? whole(value.micros) : new Exact(value);
export const double = (value: any) => Number(exact(value).toString());
export const microsOf = (count: Big) => BigInt(count.round().toFixed());
export const seconds = (count: any) => new Duration(microsOf(exact(count).times(1e6)));

/** `result` in the kind of the values that it was computed from. */
export function like(sources: unknown[], result: Big) {
  if (sources.some((source) => source instanceof Duration)) return new Duration(microsOf(result));
  return sources.every(isExact) ? result : double(result);
}

export const total = (values: any[]): Big =>
  values.reduce((sum, value) => sum.plus(exact(value)), whole(0));
export const sum = (values: any[]) => (values.length ? like(values, total(values)) : null);
export const ratio = (a: any, b: any) =>
  a === null || b === null || exact(b).eq(0) ? null : double(exact(a).div(exact(b)));

/** For results that are doubles whatever went in, unless that was durations. */
export const inexact = (sources: unknown[], result: Big) => like([...sources, 0], result);
export const mean = (values: any[]) =>
  values.length ? inexact(values, total(values).div(values.length)) : null;
export const present = (values: any[]) => values.filter((value) => value !== null);

/** Orders two values of one type. Text goes by code point. */
export function compare(a: any, b: any): number {
  if (a instanceof Json) return compare(a.value, b instanceof Json ? b.value : b);
  if (Array.isArray(a))
    return a.reduce((order, item, index) => order || nullsLast(item, b[index]), 0);
  if (isNumber(a)) return exact(a).cmp(exact(b));
  if (a instanceof Microseconds) return Math.sign(Number(a.micros - b.micros));
  if (typeof a === 'string') return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return Number(a) - Number(b);
}

export function nullsLast(a: any, b: any, descending = false): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return descending ? compare(b, a) : compare(a, b);
}

export const sorted = (values: any[]) => values.toSorted(nullsLast);

/** The same text for equal values. */
export function identity(value: any): string {
  if (Array.isArray(value)) return JSON.stringify(value.map(identity));
  if (isNumber(value)) return exact(value).plus(0).toFixed();
  if (value instanceof Microseconds) return String(value.micros);
  return typeof value === 'symbol' ? value.toString() : JSON.stringify(value);
}

export function groupBy<T>(items: T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = identity(keyOf(item));
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

export const uniqueBy = <T>(items: T[], keyOf: (item: T) => unknown) =>
  groupBy(items, keyOf).map(([first]) => first);

export const names = (list: string | string[] = []) =>
  typeof list === 'string' ? list.split(',') : list;

/** `-name` as `['name', true]`. */
export const directed = (term: string): [string, boolean] => [
  term.replace(/^-/, ''),
  term.startsWith('-'),
];
