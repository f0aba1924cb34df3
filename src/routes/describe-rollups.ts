import type { RollupSet } from '@lib/capture';
import type { ResourceDescription, RollupDescription } from '@lib/core';

const COST =
  'Each statement that changes these fields also appends to a log, so the table takes about a ' +
  'fifth fewer single inserts a second, and a third fewer updates. It does not pay on a small ' +
  'table, on one that is mostly written, or with keys that have nearly as many values as rows.';

/** A rollup that has a hidden field is left out, since it would name that field. */
export function describeRollups(
  { all, isSupported }: RollupSet,
  { name: resource, fields, relations }: ResourceDescription,
): RollupDescription[] {
  if (!isSupported) return [];
  const visible = new Set([...fields, ...relations].map(({ name }) => name));
  const isVisible = (field?: string): boolean => !field || visible.has(field);
  return all
    .filter((rollup) => rollup.resource === resource)
    .map(({ name, fields }) => ({ name, ...fields, cost: COST }))
    .filter(({ time, keys, values }) => [time, ...keys, ...values].every(isVisible));
}
