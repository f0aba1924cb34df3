import { once, Zone } from '@lib/core';

// Many servers lack the zone tables that CONVERT_TZ needs, so a statement carries its zone's clock changes with it.

const DAY = 86_400;
/** What TO_SECONDS gives for the start of 1970. */
export const EPOCH_SECONDS = 719_528 * DAY;

const startOfYear = (year: number): number => Date.UTC(year, 0, 1) / 1000;
/** No clock was changed before this. */
const FIRST = startOfYear(1840);
/** From here on every zone follows a rule, and the calendar repeats after 400 years. */
const REGULAR = startOfYear(2100);
const CYCLE = 146_097 * DAY;

interface Change {
  readonly at: number;
  readonly before: number;
  readonly after: number;
}

/** Shorter than the shortest time that an offset has lasted in each age. */
const strideAt = (instant: number): number => (instant < startOfYear(1900) || instant > REGULAR ? 90 : 6) * DAY;

function findChanges(zone: Zone): Change[] {
  const changes: Change[] = [];
  let [known, before] = [FIRST, zone.lookUp(FIRST)];
  while (known < REGULAR + CYCLE) {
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

/** Seconds east of UTC at a DATETIME. `startOf` says where on that DATETIME's clock a change takes effect. */
function offset(datetime: string, name: string, startOf: (change: Change) => number): string {
  const zone = Zone.named(name);
  const changes = once(changesByZone, zone, () => findChanges(zone));
  if (!changes.length) return `(${zone.lookUp(0)})`;
  const sinceRegular = `MOD(GREATEST(TO_SECONDS(${datetime}) - ${EPOCH_SECONDS + REGULAR}, ${FIRST - REGULAR}), ${CYCLE})`;
  const starts = changes.map((change) => startOf(change) - REGULAR);
  const offsets = [changes[0].before, ...changes.map((change) => change.after)];
  // INTERVAL finds its place among constants by bisection.
  return `CAST(ELT(1 + INTERVAL(${sinceRegular}, ${starts.join()}), ${offsets.join()}) AS SIGNED)`;
}

export function toWall(instant: string, zone: string): string {
  return zone === 'UTC' ? instant : `TIMESTAMPADD(SECOND, ${offset(instant, zone, ({ at }) => at)}, ${instant})`;
}

/** A time that a clock change skips is read with the offset before it. `repeated` picks one that occurs twice. */
export function fromWall(wall: string, zone: string, repeated: 'first' | 'second'): string {
  const startOf = ({ at, before, after }: Change): number =>
    at + (repeated === 'first' ? Math.max(before, after) : after);
  return zone === 'UTC' ? wall : `TIMESTAMPADD(SECOND, -${offset(wall, zone, startOf)}, ${wall})`;
}
