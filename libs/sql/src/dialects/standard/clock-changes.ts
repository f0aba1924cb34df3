import { once, Zone } from '@lib/core';

const DAY = 86_400;
const WEEK = 7 * DAY;

const startOfYear = (year: number): number => Date.UTC(year, 0, 1) / 1000;
/** No clock was changed before this. */
export const FIRST = startOfYear(1840);
/** Until then no offset lasted only for weeks. */
const EARLY = startOfYear(1900);
/** From here on every zone follows a rule, and the calendar repeats after 400 years. */
export const REGULAR = startOfYear(2100);
export const CYCLE = 146_097 * DAY;
export const LAST_LISTED = REGULAR + CYCLE;

export interface Change {
  readonly at: number;
  readonly before: number;
  readonly after: number;
}

/** A stride is shorter than the shortest time that an offset has lasted in that age. */
function strideAt(instant: number, changes: readonly Change[]): number {
  if (instant < EARLY) return 90 * DAY;
  if (instant < REGULAR) return 6 * DAY;
  // A yearly rule repeats each change 52 or 53 weeks later.
  const yearAgo = changes.at(-2)?.at ?? 0;
  if (yearAgo > REGULAR) return Math.max(yearAgo + 52 * WEEK - instant, WEEK);
  return instant < REGULAR + 104 * WEEK ? 90 * DAY : CYCLE;
}

/** The first second in (`known`, `changed`] that no longer has the offset `before`. */
function findChange(
  zone: Zone,
  known: number,
  changed: number,
  before: number,
  like?: Change,
): number {
  // Most changes come at the same time of the week as the one a year earlier, which saves a search.
  const guess = like ? like.at + Math.floor((changed - like.at) / WEEK) * WEEK : known;
  const guesses = guess > known ? [guess - 1, guess] : [];
  while (changed - known > 1) {
    const middle = guesses.shift() ?? Math.floor((known + changed) / 2);
    if (zone.lookUp(middle) === before) known = Math.max(known, middle);
    else changed = Math.min(changed, middle);
  }
  return changed;
}

/** JavaScript cannot list a zone's changes, so they are found by asking its offset in strides. */
function findChanges(zone: Zone): Change[] {
  const changes: Change[] = [];
  let [known, before] = [FIRST, zone.lookUp(FIRST)];
  while (known < LAST_LISTED) {
    const next = known + strideAt(known, changes);
    if (zone.lookUp(next) === before) {
      known = next;
    } else {
      known = findChange(zone, known, next, before, changes.at(-2));
      changes.push({ at: known, before, after: (before = zone.lookUp(known)) });
    }
  }
  return changes;
}

const changesByZone = new Map<Zone, Change[]>();

/**
 * A zone's clock changes in seconds since 1970, and its offsets: the one before the first change,
 * then the one after each.
 */
export function clockChanges(name: string): {
  changes: readonly Change[];
  offsets: readonly number[];
} {
  const zone = Zone.named(name);
  const changes =
    zone.fixedOffset !== undefined ? [] : once(changesByZone, zone, () => findChanges(zone));
  return { changes, offsets: [zone.lookUp(FIRST), ...changes.map((change) => change.after)] };
}
