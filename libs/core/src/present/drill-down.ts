import { QueryError } from '../errors.js';
import { toManyPaths } from '../model/paths.js';
import type { Key } from '../model/query.js';
import type { ParsedRequest } from '../parse/syntax.js';
import type { Expression, FilterSettings, FilterTree } from '../wire/index.js';

/** The annotation that says whether a related row's value is outside Other. */
const OUTSIDE_OTHER = '_outside_other';

export interface DrillDown extends NonNullable<ParsedRequest['drillDown']> {
  readonly settings: Omit<FilterSettings, 'filter' | 'annotations'>;
}

/** What a row's keys are. The key that holds Other has the values that are not in it. */
export type Group = readonly { key: Key; value?: unknown; except?: readonly unknown[] }[];

/** By `in`, since `= ""` would also match null. */
function isIn(key: Key, values: readonly unknown[]): FilterTree {
  if (values.some((value) => typeof value === 'object' && value !== null && !('toJSON' in value))) {
    throw new QueryError(
      'unsupported',
      `No filter can select the list or object that '${key.name}' holds.`,
      'drill_down',
    );
  }
  return { type: 'operator', data: { attribute: key.name, operator: 'in', value: values } };
}

/** The tree that selects a group's root rows. It carries its zone and annotations, so it means the same on any route. */
export function drillDownFilter(
  group: Group,
  { filters, annotations, settings }: DrillDown,
): FilterTree {
  // All rows share the request's annotations, unless one must add to them.
  let named = (annotations ?? {}) as Readonly<Record<string, Expression>>;
  const conditions = group.map(({ key, value, except }): FilterTree => {
    if (!except) return isIn(key, [value]);
    if (!toManyPaths([key.group]).length) return { type: 'not', data: isIn(key, except) };
    // A negation would ask that no related row has such a value. Other holds the roots where one has none of them.
    named = { ...named, [OUTSIDE_OTHER]: isIn(key, except) };
    return { type: 'operator', data: { attribute: OUTSIDE_OTHER, operator: '=', value: false } };
  });
  const filter: FilterTree = { type: 'and', data: [...filters, ...conditions] };
  return {
    type: 'with',
    data: { ...settings, ...(Object.keys(named).length && { annotations: named }), filter },
  };
}
