import { FIRST_INSTANT, LAST_INSTANT } from '@lib/core';
import { type Change, clockChanges, CYCLE, FIRST, REGULAR } from '../standard/clock-changes.js';
import { EPOCH, microsOf } from './values.js';

// Many servers lack the zone tables that CONVERT_TZ needs, so a statement carries its zone's clock
// changes with it.

/** What TO_SECONDS gives for the start of 1970. */
const EPOCH_SECONDS = 719_528 * 86_400;

/** Past the ends of the calendar a DATETIME would become null, so it stops at them. */
function shifted(datetime: string, seconds: string): string {
  const micros = `${microsOf(datetime)} + ${seconds} * 1000000`;
  return (
    `TIMESTAMPADD(MICROSECOND, LEAST(GREATEST(${micros}, ` +
    `${FIRST_INSTANT}), ${LAST_INSTANT}), ${EPOCH})`
  );
}

/** Converts a DATETIME between UTC and a zone's wall clock. */
export interface WallClocks {
  toWall(instant: string, zone: string): string;
  /** Whole seconds since 1970 on the wall clock. */
  wallSeconds(instant: string, zone: string): string;
  /**
   * A time that a clock change skips is read with the offset before the change, and one that occurs
   * twice as its first turn.
   */
  fromWall(wall: string, zone: string): string;
}

/** `searched` can rewrite the number that is looked up among the clock changes. */
export function wallClocks(searched = (seconds: string): string => seconds): WallClocks {
  /** Seconds east of UTC. `startOf` says where on the DATETIME's clock a change takes effect. */
  function offset(datetime: string, zone: string, startOf: (change: Change) => number): string {
    const { changes, offsets } = clockChanges(zone);
    if (!changes.length) return `(${offsets[0]})`;
    const sinceRegular = `TO_SECONDS(${datetime}) - ${EPOCH_SECONDS + REGULAR}`;
    const inCycle = `MOD(GREATEST(${sinceRegular}, ${FIRST - REGULAR}), ${CYCLE})`;
    const starts = changes.map((change) => startOf(change) - REGULAR);
    // INTERVAL finds its place among constants by bisection.
    const place = `INTERVAL(${searched(inCycle)}, ${starts.join()})`;
    return `CAST(ELT(1 + ${place}, ${offsets.join()}) AS SIGNED)`;
  }

  const offsetAt = (instant: string, zone: string): string => offset(instant, zone, ({ at }) => at);

  return {
    toWall(instant, zone) {
      if (zone === 'UTC') return instant;
      return shifted(instant, offsetAt(instant, zone));
    },
    wallSeconds(instant, zone) {
      const east = zone === 'UTC' ? '' : ` + ${offsetAt(instant, zone)}`;
      return `(TO_SECONDS(${instant}) - ${EPOCH_SECONDS}${east})`;
    },
    fromWall(wall, zone) {
      if (zone === 'UTC') return wall;
      const startOf = ({ at, before, after }: Change): number => at + Math.max(before, after);
      return shifted(wall, `-${offset(wall, zone, startOf)}`);
    },
  };
}
