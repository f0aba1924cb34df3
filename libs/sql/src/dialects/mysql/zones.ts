import type { RenderContext } from '../dialect.js';
import { type Change, clockChanges, CYCLE, FIRST, REGULAR } from '../standard/clock-changes.js';

// Many servers lack the zone tables that CONVERT_TZ needs, so a statement carries its zone's clock changes with it.

/** What TO_SECONDS gives for the start of 1970. */
export const EPOCH_SECONDS = 719_528 * 86_400;

/** Seconds east of UTC at a DATETIME. `startOf` says where on that DATETIME's clock a change takes effect. */
function offset(
  datetime: string,
  name: string,
  startOf: (change: Change) => number,
  context: RenderContext,
): string {
  const { changes, offsets } = clockChanges(name);
  if (!changes.length) return `(${offsets[0]})`;
  const sinceRegular = `MOD(GREATEST(TO_SECONDS(${datetime}) - ${EPOCH_SECONDS + REGULAR}, ${FIRST - REGULAR}), ${CYCLE})`;
  const starts = changes.map((change) => startOf(change) - REGULAR);

  // MariaDB damages an INTERVAL when it copies a condition into a view or a subquery. It copies none that holds one.
  const pin = context.dialect.name === 'mariadb' ? ' + (SELECT 0 FROM (SELECT 1) cf_one)' : '';
  // INTERVAL finds its place among constants by bisection.
  return `CAST(ELT(1 + INTERVAL(${sinceRegular}${pin}, ${starts.join()}), ${offsets.join()}) AS SIGNED)`;
}

export function toWall(instant: string, zone: string, context: RenderContext): string {
  return zone === 'UTC'
    ? instant
    : `TIMESTAMPADD(SECOND, ${offset(instant, zone, ({ at }) => at, context)}, ${instant})`;
}

/** A time that a clock change skips is read with the offset before it. `repeated` picks one that occurs twice. */
export function fromWall(
  wall: string,
  zone: string,
  repeated: 'first' | 'second',
  context: RenderContext,
): string {
  const startOf = ({ at, before, after }: Change): number =>
    at + (repeated === 'first' ? Math.max(before, after) : after);
  return zone === 'UTC'
    ? wall
    : `TIMESTAMPADD(SECOND, -${offset(wall, zone, startOf, context)}, ${wall})`;
}
