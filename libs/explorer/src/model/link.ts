import type { FilterTree } from '@lib/core';
import {
  conjunction,
  rulesOf,
  type Exploration,
  type FieldRef,
  type RuleGroup,
} from './exploration.js';
import { splitList, takesList } from './operators.js';

/** What a link without a version holds. */
interface FirstVersion extends Omit<Exploration, 'version' | 'view' | 'listing'> {
  /** The steps of a drill-down. Each tree includes the trees before it. */
  trail: { label: string; tree: FilterTree; before: { filter: RuleGroup; keys: FieldRef[] } }[];
}

/** A link keeps the exploration in its fragment, which reaches no server's log. */
export const toFragment = (exploration: Exploration) =>
  `#${encodeURIComponent(JSON.stringify(exploration))}`;

export function fromFragment(fragment: string): Exploration | undefined {
  if (fragment.length <= 1) return undefined;
  try {
    const linked = JSON.parse(decodeURIComponent(fragment.slice(1))) as Exploration | FirstVersion;
    const exploration = 'version' in linked ? linked : upgrade(linked);
    if (isWhole(exploration)) return exploration;
  } catch {
    // This is reported below, like any other damage.
  }
  throw new Error('This link is damaged. It may have been cut short.');
}

/** The first version kept a list as one text, and a drill-down apart from the filter. */
function upgrade({ trail, ...first }: FirstVersion): Exploration {
  for (const rule of rulesOf(first.filter)) {
    if (takesList(rule.operator)) rule.values = splitList(rule.values[0] ?? '');
  }
  const last = trail.at(-1);
  const filter = last ? conjunction(first.filter) : first.filter;
  if (last) {
    filter.items.unshift({ label: trail.map(({ label }) => label).join(', '), tree: last.tree });
  }
  return { ...first, version: 2, view: 'chart', filter, listing: { page: 1 } };
}

function isWhole({ version, resource, measures, keys, filter, listing }: Exploration): boolean {
  const rules = rulesOf(filter);
  return (
    version === 2 &&
    typeof resource === 'string' &&
    measures.length > 0 &&
    Number.isInteger(listing.page) &&
    rules.every(({ values }) => Array.isArray(values)) &&
    [...measures, ...keys, ...rules].every(({ path }) => typeof path === 'string')
  );
}
