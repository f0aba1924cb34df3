import { rulesOf, type Exploration } from './exploration.js';

/** In the fragment, which reaches no server's log. */
export const toFragment = (exploration: Exploration) =>
  `#${encodeURIComponent(JSON.stringify(exploration))}`;

export function fromFragment(fragment: string): Exploration | undefined {
  if (fragment.length <= 1) return undefined;
  try {
    const exploration = JSON.parse(decodeURIComponent(fragment.slice(1))) as Exploration;
    if (isWhole(exploration)) return exploration;
  } catch {
    // Reported below, like any other damage.
  }
  throw new Error('This link is damaged. It may have been cut short.');
}

function isWhole({ resource, measures, keys, filter, trail }: Exploration): boolean {
  const rules = rulesOf(filter);
  return (
    typeof resource === 'string' &&
    Array.isArray(trail) &&
    rules.every(({ values }) => Array.isArray(values)) &&
    [...measures, ...keys, ...rules].every(({ path }) => typeof path === 'string')
  );
}
