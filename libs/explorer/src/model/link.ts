import type { FilterTree } from '@lib/core';
import {
  conjunction,
  rulesOf,
  type Exploration,
  type Derivation,
  type FieldRef,
  type Measure,
  type RuleGroup,
  type Timeline,
} from './exploration.js';
import { splitList, takesList } from './operators.js';
import { Problem } from './problem.js';

const VERSION = 3;

interface SecondVersion extends Omit<Exploration, 'version' | 'measures' | 'timeline'> {
  version: 2;
  measures: (Omit<Measure, 'derived'> & { derived?: Derivation })[];
  timeline?: Omit<Timeline, 'range'> & { from: string; to: string };
}

/** What a link without a version holds. */
interface FirstVersion extends Omit<SecondVersion, 'version' | 'view' | 'listing'> {
  /** The steps of a drill-down. Each tree includes the trees before it. */
  trail: { label: string; tree: FilterTree; before: { filter: RuleGroup; keys: FieldRef[] } }[];
}

/** A link keeps the exploration in its fragment, which reaches no server's log. */
export const toFragment = (exploration: Exploration) =>
  `#${encodeURIComponent(JSON.stringify(exploration))}`;

export function fromFragment(fragment: string): Exploration | undefined {
  if (fragment.length <= 1) return undefined;
  try {
    const linked = JSON.parse(decodeURIComponent(fragment.slice(1))) as Linked;
    const exploration = upgraded(linked);
    if (isWhole(exploration)) return exploration;
  } catch {
    // This is reported below, like any other damage.
  }
  throw new Problem('This link is damaged', 'It may have been cut short. Ask for it again.');
}

type Linked = FirstVersion | SecondVersion | Exploration;

function upgraded(linked: Linked): Exploration {
  if (!('version' in linked)) return upgraded(fromFirst(linked));
  return linked.version === 2 ? fromSecond(linked) : linked;
}

/** The first version kept a list as one text, and a drill-down apart from the filter. */
function fromFirst({ trail, ...first }: FirstVersion): SecondVersion {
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

/** The second version had one derived column for a measure, and two days for a timeline. */
function fromSecond({ measures, timeline, ...second }: SecondVersion): Exploration {
  return {
    ...second,
    version: VERSION,
    measures: measures.map(({ derived, ...rest }) => ({ ...rest, derived: derived && [derived] })),
    timeline: timeline && {
      unit: timeline.unit,
      at: timeline.at,
      range: { operator: 'between', values: [timeline.from, timeline.to] },
      isWidened: true,
    },
  };
}

function isWhole({ version, resource, measures, keys, filter, listing }: Exploration): boolean {
  const rules = rulesOf(filter);
  return (
    version === VERSION &&
    typeof resource === 'string' &&
    measures.length > 0 &&
    measures.every(({ derived = [] }) => Array.isArray(derived)) &&
    Number.isInteger(listing.page) &&
    rules.every(({ values }) => Array.isArray(values)) &&
    [...measures, ...keys, ...rules].every(({ path }) => typeof path === 'string')
  );
}
