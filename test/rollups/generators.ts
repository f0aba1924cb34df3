import fc from 'fast-check';
import { DateTime } from 'luxon';
import { arbitrary, type Dice } from '../language/properties/generators/dice.js';
import { all, either, where } from '../schemas/queries.js';
import { INSERT } from './shop.js';

export const SEED = Number(process.env.PROPERTY_SEED ?? 1);
export const SCALE = Number(process.env.PROPERTY_SCALE ?? 1);

/** Dice that always fall the same way for the same seed and `stream`. */
export function diceFor(stream: number): Dice {
  const anyDice = arbitrary((dice) => dice);
  return fc.sample(anyDice, { seed: SEED * 1000 + stream, numRuns: 1 })[0];
}

/** Offsets of quarter hours and beyond twelve hours, and clocks that change around midnight. */
const ZONES = [
  ...['UTC', 'UTC', 'Europe/Berlin', 'Asia/Kathmandu', 'America/Los_Angeles', '+05:30', '-12:00'],
  ...['Pacific/Auckland', 'Pacific/Kiritimati', 'Pacific/Apia', 'America/St_Johns'],
  ...['America/Sao_Paulo', 'America/Havana'],
];

/** St John's went back from 00:01 on 1 November 2009, and Apia left out 30 December 2011. */
const DAYS = [
  ...['2009-10-31', '2009-11-01', '2009-11-02', '2011-12-29', '2011-12-30', '2011-12-31'],
  ...['2012-01-01', '2017-10-15', '2018-02-18', '2020-11-01', '1969-12-31', '1970-01-01'],
  ...['2024-02-29', '2024-03-01', '2024-03-15', '2024-03-16', '2024-03-17', '2024-03-31'],
  ...['2024-04-01', '2024-04-07', '2024-10-27'],
];

/** On or just beside a quarter of an hour, since that is where days begin. */
function instant(dice: Dice): string {
  const quarters = dice.either(
    () => dice.int(0, 95),
    () => dice.int(0, 23) * 4,
    () => dice.pick([0, 10, 11, 14, 48]),
  );
  const beside = dice.pick([0, 0, 0, -1, 1, 30_000]);
  return new Date(Date.parse(dice.pick(DAYS)) + quarters * 900_000 + beside).toISOString();
}

const orNull = (dice: Dice, value: string | number) => (dice.chance(8) ? 'NULL' : value);

const VALUES: Record<string, (dice: Dice) => string | number> = {
  at: (dice) => orNull(dice, `'${instant(dice)}'`),
  '"shopId"': (dice) => orNull(dice, dice.int(1, 4)),
  state: (dice) => orNull(dice, dice.pick(["'new'", "'paid'", "'void'"])),
  amount: (dice) => orNull(dice, dice.int(-400, 400) / 8),
  items: (dice) => orNull(dice, dice.int(0, 30)),
  weight: (dice) => orNull(dice, dice.int(0, 99) / 10),
  '"deletedAt"': (dice) => (dice.chance(10) ? 'now()' : 'NULL'),
};

export function insertion(dice: Dice, most: number, least = 1): string {
  const row = () => `(${Object.values(VALUES).map((value) => value(dice))})`;
  return `${INSERT} VALUES ${dice.list(least, most, row)}`;
}

/** `own` keeps a writer to its own rows, so that any waiting would be the rollup's fault. */
export function write(dice: Dice, own = 'TRUE'): string {
  const rows = `${own} AND id % 37 = ${dice.int(0, 36)}`;
  const changes = dice.several(1, 3, Object.keys(VALUES)).map((name) => {
    return `${name} = ${VALUES[name](dice)}`;
  });
  return dice.either(
    () => insertion(dice, 25),
    () => `UPDATE sale SET ${changes} WHERE ${rows}`,
    () => `UPDATE sale SET at = at + interval '${dice.int(-30, 30)} hours' WHERE ${rows}`,
    () => `DELETE FROM sale WHERE ${rows}`,
  );
}

function condition(dice: Dice): any {
  return dice.either(
    () => where('at', dice.pick(['<', '<=', '>', '>=', '=']), instant(dice)),
    () => where('at', dice.pick(['<', '<=', '>', '>=', '=']), dice.pick(DAYS)),
    () => all(...[instant(dice), instant(dice)].sort().map((at, i) => where('at', '><'[i], at))),
    () => where(`at__${dice.pick(['month', 'day', 'iso_week_day'])}`, '<=', dice.int(1, 7)),
    () => where(dice.pick(['at', 'state', 'shop']), 'is_null', dice.chance(30)),
    () => where('state', dice.pick(['=', '!=']), 'paid'),
    () => where('shop.region', '=', 'north'),
    () => either(condition(dice), condition(dice)),
  );
}

function isByLocalDay(asked: any, storedZone = 'UTC'): boolean {
  return asked.timezone !== storedZone && /day|week/.test(JSON.stringify(asked));
}

/** Extremes by day are served only in the stored zone. A measure's filter can ask for a day. */
export const isServable = (asked: any, storedZone?: string) =>
  !(asked.aggregations.least && isByLocalDay(asked, storedZone));

const SHIFTS = [
  ...[{ years: 1 }, { months: 1 }, { months: -1 }, { months: 1, days: -1 }],
  ...[{ weeks: 52 }, { days: 1 }, { days: -1 }],
];

/** A few buckets around a day with rows, or around the day to which `shift` moves it. */
function timeline(dice: Dice, unit: string, shift: object) {
  const day = DateTime.fromISO(dice.pick(DAYS), { zone: 'utc' }).plus(dice.chance(70) ? shift : {});
  const [from, to] = [-dice.int(0, 2), dice.int(0, 2)].map((by) =>
    day.plus({ [unit]: by }).toISODate(),
  );
  return { unit, from, to, at: 'at' };
}

/** A measure of the shops if they can read the request, or else of the sales by other paths. */
function elsewhere(asked: object, measure: object): object {
  return /"(at|state)("|__)/.test(JSON.stringify(asked))
    ? { ...measure, resource: 'sale', paths: { state: 'shop.region' } }
    : { type: 'count', resource: 'shop', paths: { shop: 'id', 'shop.region': 'region' } };
}

/** A request about what the rollup of `startShop` keeps. */
export function request(dice: Dice): object {
  const timezone = dice.pick(ZONES);
  const measure = (type: string, field?: string) => {
    return { type, field, filter: dice.maybe(20, () => condition(dice)) };
  };
  const unit = dice.pick(['day', 'week', 'month', 'month', 'month', 'quarter', 'year']);
  const shift = dice.maybe(25, () => dice.pick(SHIFTS));
  const keys = [
    ...dice.list(0, shift ? 0 : 1, () => `at__trunc__${unit}`),
    ...dice.several(0, 2, ['state', 'shop', 'shop.region', 'at__year']),
  ];
  const last = keys.at(-1);
  const asked = {
    timezone,
    timeline: shift && timeline(dice, unit, shift),
    aggregations: {
      n: measure('count'),
      known: measure('count', dice.pick(['amount', 'weight', 'state', 'shop.region'])),
      total: measure('sum', 'amount'),
      mean: measure('average', 'items'),
      before: shift && { ...measure('sum', 'amount'), shift },
    } as Record<string, object>,
    group_by: last && keys,
    filters: dice.maybe(60, () => all(...dice.list(1, 2, () => condition(dice)))),
    totals: last && dice.maybe(20, () => true),
    limit:
      last === 'state'
        ? dice.maybe(40, () => ({ by_group: last, limit: 1, show_other: true }))
        : undefined,
  };
  if (dice.chance(25)) {
    const shared = [keys, asked.filters, asked.timeline];
    asked.aggregations.other = elsewhere(shared, { ...measure('sum', 'items'), shift });
  }
  if (!isByLocalDay(asked) && dice.chance(50)) {
    asked.aggregations.least = measure('min', dice.pick(['amount', 'weight']));
    asked.aggregations.most = { ...measure('max', 'items'), shift };
  }
  return JSON.parse(JSON.stringify(asked));
}
