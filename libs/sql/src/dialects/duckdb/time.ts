// An instant is microseconds since 1970, so the calendar is arithmetic on integers. DuckDB's own
// zones are slow, and have other rules than the server may have. Offsets are looked up in lists.
import { once, type PrimitiveName, Zone } from '@lib/core';
import type { SqlCall } from '../../ast/expr.js';
import type { Primitive, RenderContext } from '../dialect.js';
import { valueOf } from '../standard/primitives.js';
import { CALENDAR, cast, type Facts, refuse, unless, ZONED, type ZoneFacts } from './facts.js';

const DAY = 86_400;
const EPOCH = "DATE '1970-01-01'";
/** The calendar's first day. Counted from there, no division has to round a negative number. */
const FIRST_DAY = 719_162;
/** A stretch of two to the power of this many seconds is 97 days. */
const LONGEST_STRETCH = 23;
const SHORTEST_STRETCH = 19;

/**
 * Time is cut into stretches so short that the offset changes at most once in each. For each
 * stretch, `changes` has when it does, and `offsets` what it is at the start. Both are SQL lists.
 */
interface Stretches {
  readonly bits: number;
  readonly changes: string;
  readonly offsets: string;
}

function stretchesOf(changes: readonly number[], offsets: readonly number[]): Stretches {
  for (let bits = LONGEST_STRETCH; bits >= SHORTEST_STRETCH; bits--) {
    const stretchOf = (time: number): number => Math.floor((time - ZONED.from) / 2 ** bits);
    const places = changes.map(stretchOf);
    if (new Set(places).size < places.length) continue;
    const lists: [number[], number[]] = [[], []];
    for (let stretch = 0, next = 0; stretch <= stretchOf(ZONED.to) + 1; stretch++) {
      lists[1].push(offsets[next]);
      lists[0].push(places[next] === stretch ? changes[next++] : 0);
    }
    return { bits, changes: `[${lists[0].join()}]`, offsets: `[${lists[1].join()}]` };
  }
  return refuse('this time zone');
}

const known = new WeakMap<ZoneFacts, Record<'instant' | 'wall', Stretches>>();

/** On the wall clock, PostgreSQL takes the new offset from the first time that shows it. */
const lookupsOf = (zone: ZoneFacts) =>
  once(known, zone, () => ({
    instant: stretchesOf(zone.changes, zone.offsets),
    wall: stretchesOf(
      zone.changes.map((at, i) => at + zone.offsets[i + 1]),
      zone.offsets,
    ),
  }));

const floorDivide = (number: string, by: number, first: bigint): string =>
  `((${number} + ${first}) // ${by} - ${first / BigInt(by)})`;
const secondsOf = (instant: string): string => floorDivide(instant, 1e6, -BigInt(CALENDAR.first));
const dateOf = (days: string): string => `(${EPOCH} + ${cast(days, 'INTEGER')})`;
const daysOf = (date: string): string => `(${date} - ${EPOCH})`;

const inCalendar = (instant: string): string =>
  unless(
    `${instant} NOT BETWEEN ${CALENDAR.first} AND ${CALENDAR.last}`,
    'a time outside the years 1 to 9999',
    instant,
  );

export function times(facts: Facts) {
  /** Seconds east of UTC, at a time in seconds since 1970. Nothing in UTC. */
  function offsetAt(time: string, of: 'instant' | 'wall', call: SqlCall, context: RenderContext) {
    const { fixedOffset, currentName } = Zone.named(valueOf(call.args[1]));
    const isFar = `${time} NOT BETWEEN ${ZONED.from + DAY} AND ${ZONED.to - DAY}`;
    const guarded = (offset: string) => unless(isFar, 'a local time in another century', offset);
    if (fixedOffset !== undefined) return fixedOffset ? guarded(String(fixedOffset)) : undefined;
    const { bits, ...lists } = lookupsOf(facts.zone(currentName))[of];
    const [changes, offsets] = [lists.changes, lists.offsets].map((list) =>
      cast(cast(context.bind(list), 'VARCHAR'), 'BIGINT[]'),
    );
    const stretch = `((${time} + ${-ZONED.from}) >> ${bits})`;
    const isPast = cast(`${time} >= ${changes}[${stretch} + 1]`, 'BIGINT');
    return `${offsets}[${guarded(`${stretch} + 1`)} + ${isPast}]`;
  }

  const localSeconds: Primitive = ([instant], call, context) => {
    const seconds = secondsOf(instant);
    const offset = offsetAt(seconds, 'instant', call, context);
    return offset ? `(${seconds} + ${offset})` : seconds;
  };

  /** Of a time that occurs twice, the first turn is found by way of the second before it. */
  function firstInstantAt(wall: string, call: SqlCall, context: RenderContext): string {
    const [own, before] = [wall, `(${wall} - 1)`].map((at) => offsetAt(at, 'wall', call, context));
    if (!own) return inCalendar(`(${wall} * 1000000)`);
    return `((${wall} - GREATEST(${own}, ${before})) * 1000000)`;
  }

  /** The same anywhere within a repeated hour, by trying the offset of the day before. */
  function firstTurnOf(wall: string, call: SqlCall, context: RenderContext): string {
    const [own, eve] = [wall, `(${wall} - ${DAY})`].map((at) =>
      offsetAt(at, 'wall', call, context),
    );
    if (!own) return inCalendar(`(${wall} * 1000000)`);
    const holds = `${offsetAt(`(${wall} - ${eve})`, 'instant', call, context)} = ${eve}`;
    return `((${wall} - CASE WHEN ${holds} THEN ${eve} ELSE ${own} END) * 1000000)`;
  }

  return {
    micros: ([instant]) => instant,
    from_micros: ([micros]) => inCalendar(cast(micros, 'BIGINT')),
    local_seconds: localSeconds,
    local_date: (args, call, context) =>
      dateOf(
        valueOf(call.args[1]) === 'UTC'
          ? floorDivide(args[0], DAY * 1e6, -BigInt(CALENDAR.first))
          : floorDivide(localSeconds(args, call, context), DAY, BigInt(FIRST_DAY * DAY)),
      ),
    start_of_day: ([date], call, context) =>
      firstInstantAt(`(${daysOf(date)} * ${DAY})`, call, context),
    from_local_seconds: ([seconds], call, context) =>
      firstTurnOf(cast(seconds, 'BIGINT'), call, context),
    days: ([date]) => daysOf(date),
    from_days: ([days]) => dateOf(days),
    months: ([date]) => `(YEAR(${date}) * 12 + MONTH(${date}) - 1)`,
    from_months([months]) {
      const count = cast(months, 'BIGINT');
      return `MAKE_DATE(${count} // 12, ${count} % 12 + 1, 1)`;
    },
    move_date: ([date, months, days]) =>
      `(${cast(`${date} + TO_MONTHS(${cast(months, 'INTEGER')})`, 'DATE')} + ` +
      `${cast(days, 'INTEGER')})`,
    year: ([date]) => `YEAR(${date})`,
    month: ([date]) => `MONTH(${date})`,
    day: ([date]) => `DAY(${date})`,
    day_of_year: ([date]) => `DAYOFYEAR(${date})`,
  } satisfies Partial<Record<PrimitiveName, Primitive>>;
}
