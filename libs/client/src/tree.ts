import type { Condition, FilterTree } from '@lib/core';
import { stringify } from './json.js';

/**
 * Holds if all of the filters do. Those that are `undefined` are left out.
 *
 * @example and(where('state', '=', 'open'), text ? search(text) : undefined)
 */
export const and = (...filters: (FilterTree | undefined)[]): FilterTree => ({
  type: 'and',
  data: filters.filter((filter) => filter !== undefined),
});

/**
 * Holds if one of the filters does.
 *
 * @example or(where('is_urgent', '=', true), where('priority', '>', 3))
 */
export const or = (...filters: FilterTree[]): FilterTree => ({ type: 'or', data: filters });

/**
 * Holds for exactly the rows that the filter leaves out, also those with a null.
 *
 * @example not(where('tags.name', '=', 'bug'))
 */
export const not = (filter: FilterTree): FilterTree => ({ type: 'not', data: filter });

/** Joins the parts that are there. One part needs no group, and none gives no filter. */
export function group(
  type: 'and' | 'or',
  parts: readonly (FilterTree | undefined)[],
): FilterTree | undefined {
  const data = parts.filter((part) => part !== undefined);
  return data.length > 1 ? { type, data } : data[0];
}

/**
 * An `undefined` value stays in the tree, where the server refuses it in a scope. JSON would drop
 * it and so ask for "is null"; the hidden `toJSON` throws instead, whoever serializes the tree.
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
