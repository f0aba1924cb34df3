import type { AnswerRow, FilterTree } from '@lib/core';
import type { Catalog } from './catalog.js';
import { bucketOf, emptyGroup, pathOf, type Exploration, type FieldRef } from './exploration.js';
import { filterLabel } from './labels.js';
import { unusedCategory } from './suggest.js';

const FINER: Record<string, string | undefined> = {
  year: 'month',
  quarter: 'month',
  month: 'day',
  week: 'day',
  day: 'hour',
};

/** Narrows to the rows behind one row of the answer, and looks at them one level closer. */
export function drillInto(
  exploration: Exploration,
  row: AnswerRow,
  rowLabel: string,
  catalog: Catalog,
): Exploration {
  const { resource, filter, keys, trail } = exploration;

  function closer(key: FieldRef): FieldRef | undefined {
    if (row._other === pathOf(key)) return key;
    const finer = FINER[bucketOf(key) ?? ''];
    const tooFine = finer === 'hour' && catalog.memberAt(resource, key.path)?.type === 'date';
    return finer && !tooFine && row[pathOf(key)] !== null
      ? { ...key, suffix: `trunc__${finer}` }
      : undefined;
  }

  const kept = keys.map(closer).filter((key) => key !== undefined);
  const added = kept.length < keys.length && unusedCategory(catalog.get(resource), exploration);
  const label = [filterLabel(filter), rowLabel].filter(Boolean).join(', ');
  const step = {
    label,
    tree: row._filter as FilterTree,
    before: structuredClone({ filter, keys }),
  };
  return {
    ...exploration,
    keys: added ? [...kept, added] : kept,
    filter: emptyGroup(),
    trail: [...trail, step],
  };
}

/** Undoes all but the first `depth` steps. */
export function drillBack(exploration: Exploration, depth: number): Exploration {
  return {
    ...exploration,
    ...exploration.trail[depth].before,
    trail: exploration.trail.slice(0, depth),
  };
}
