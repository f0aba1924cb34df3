import { membersOf, type Pair } from './header-list.js';

interface Liking {
  readonly weight: number;
  /** How closely the range that gave the weight names the type. */
  readonly precedence: number;
}

const REFUSED: Liking = { weight: 0, precedence: -1 };

/**
 * Whether `Accept` puts one media type strictly before another (RFC 9110, 12.5.1). At the same
 * weight, the type that it names more closely goes first.
 */
export function prefers(accept: string | undefined, type: string, other: string): boolean {
  const ranges = membersOf(accept);
  const [own, others] = [likingOf(type, ranges), likingOf(other, ranges)];
  return own.weight > 0 && (own.weight - others.weight || own.precedence - others.precedence) > 0;
}

function likingOf(mediaType: string, ranges: readonly Pair[][]): Liking {
  const [[[type], ...parameters]] = membersOf(mediaType);
  const names = ['*/*', type.replace(/\/.*/, '/*'), type];
  const own = new Map(parameters as [string, string][]);
  let closest = REFUSED;
  for (const [[name], ...given] of ranges) {
    if (!names.includes(name)) continue;
    const weight = weightIn(given);
    // Other parameters are the application's, such as Nest's for versions.
    const known = given.filter(([key]) => own.has(key));
    // CSV in another character set than was asked for is still better than JSON that was not.
    const liking = known.every(([key, value]) => own.get(key) === value)
      ? { weight, precedence: 1 + names.indexOf(name) + known.length / (own.size + 1) }
      : { weight: weight && Number.MIN_VALUE, precedence: 0 };
    if (liking.precedence > closest.precedence) closest = liking;
  }
  return closest;
}

/** A weight that cannot be read counts as none. */
function weightIn(parameters: readonly Pair[]): number {
  const weight = parseFloat(parameters.find(([name]) => name === 'q')?.[1] ?? '');
  return weight >= 0 && weight <= 1 ? weight : 1;
}
