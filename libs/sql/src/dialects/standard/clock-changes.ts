import { once, Zone } from '@lib/core';

const DAY = 86_400;

const startOfYear = (year: number): number => Date.UTC(year, 0, 1) / 1000;
/** No clock was changed before this. */
export const FIRST = startOfYear(1840);
/** From here on every zone follows a rule, and the calendar repeats after 400 years. */
export const REGULAR = startOfYear(2100);
export const CYCLE = 146_097 * DAY;
export const LAST_LISTED = REGULAR + CYCLE;

export interface Change {
  readonly at: number;
  readonly before: number;
  readonly after: number;
}

/** Shorter than the shortest time that an offset has lasted in each age. */
const strideAt = (instant: number): number =>
  (instant < startOfYear(1900) || instant > REGULAR ? 90 : 6) * DAY;

function findChanges(zone: Zone): Change[] {
  const changes: Change[] = [];
  let [known, before] = [FIRST, zone.lookUp(FIRST)];
  while (known < LAST_LISTED) {
    let changed = known + strideAt(known);
    if (zone.lookUp(changed) !== before) {
      while (changed - known > 1) {
        const middle = Math.floor((known + changed) / 2);
        if (zone.lookUp(middle) === before) known = middle;
        else changed = middle;
      }
      changes.push({ at: changed, before, after: (before = zone.lookUp(changed)) });
    }
    known = changed;
  }
  return changes;
}

const changesByZone = new Map<Zone, Change[]>();

/** A zone's clock changes in seconds since 1970, and its offsets: the one before the first change, then one after each. */
export function clockChanges(name: string): {
  changes: readonly Change[];
  offsets: readonly number[];
} {
  const zone = Zone.named(name);
  const changes = name === 'UTC' ? [] : once(changesByZone, zone, () => findChanges(zone));
  return { changes, offsets: [zone.lookUp(FIRST), ...changes.map((change) => change.after)] };
}
