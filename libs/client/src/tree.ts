import type { Condition, FilterTree } from '@lib/core';
import { stringify } from './json.js';

export const and = (...filters: FilterTree[]): FilterTree => ({ type: 'and', data: filters });
export const or = (...filters: FilterTree[]): FilterTree => ({ type: 'or', data: filters });
export const not = (filter: FilterTree): FilterTree => ({ type: 'not', data: filter });

/**
 * An `undefined` value stays in the tree, where the server refuses it in a scope. JSON would drop it and so ask for
 * "is null"; the hidden `toJSON` throws instead, whoever serializes the tree.
 */
export function condition(attribute: string, operator: string, ...value: unknown[]): FilterTree {
  const data: Condition = value.length
    ? { attribute, operator, value: toWire(value[0]) }
    : { attribute, operator };
  Object.defineProperty(data, 'toJSON', {
    value: (): unknown => JSON.parse(stringify({ ...data })),
  });
  return { type: 'operator', data };
}

function toWire(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toWire);
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'bigint' ? String(value) : value;
}

/**
 * Finds words, and phrases in double quotes, in the resource's `search` paths.
 *
 * @example search('printer "paper jam"')
 */
export const search = (text: string): FilterTree => ({ type: 'search', data: text });
