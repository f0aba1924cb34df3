import { DAY, formatWall, type PrimitiveName } from '@lib/core';
import type { Primitive } from '../dialect.js';
import { farMoment, refuseExtreme, valueOf } from '../standard/primitives.js';
import { checked } from './checks.js';
import { EPOCH, microsOf } from './values.js';
import type { WallClocks } from './zones.js';

const YEAR_ONE = "CAST('0001-01-01' AS DATE)";

export const daysOf = (date: string): string => `DATEDIFF(${date}, '1970-01-01')`;

const part =
  (name: string): Primitive =>
  ([date]) =>
    `CAST(${name}(${date}) AS SIGNED)`;

/** The year 0 can be stored. It has no leap day here, so its first two months count a day late. */
const inYearZero: Primitive = (_, call, context) => {
  const isDate = call.type.kind === 'date';
  const micros = farMoment(call) * (isDate ? DAY : 1n);
  const wall = formatWall(formatWall(micros, ' ') < '0000-03' ? micros - DAY : micros, ' ');
  if (!wall.startsWith('0000')) refuseExtreme();
  return `CAST(${context.bind(wall)} AS ${isDate ? 'DATE' : 'DATETIME(6)'})`;
};

export const timePrimitives = (clocks: WallClocks) =>
  ({
    extreme: inYearZero,
    micros: ([instant]) => microsOf(instant),
    from_micros: ([micros]) =>
      checked(
        `(${micros} BETWEEN -62135596800000000 AND 253402300799999999)`,
        `TIMESTAMPADD(MICROSECOND, ${micros}, ${EPOCH})`,
      ),
    local_seconds: ([instant], { args }) => clocks.wallSeconds(instant, valueOf(args[1])),
    local_date: ([instant], { args }) => `DATE(${clocks.toWall(instant, valueOf(args[1]))})`,
    start_of_day: ([date], { args }) =>
      clocks.fromWall(`CAST(${date} AS DATETIME(6))`, valueOf(args[1])),
    from_local_seconds: ([seconds], { args }) =>
      clocks.fromWall(`TIMESTAMPADD(SECOND, ${seconds}, ${EPOCH})`, valueOf(args[1])),
    days: ([date]) => daysOf(date),
    from_days: ([days]) => `DATE(TIMESTAMPADD(DAY, ${days}, ${EPOCH}))`,
    months: ([date]) => `(TIMESTAMPDIFF(MONTH, ${YEAR_ONE}, ${date}) + 12)`,
    from_months: ([months]) => `DATE(TIMESTAMPADD(MONTH, ${months} - 12, ${YEAR_ONE}))`,
    move_date: ([date, months, days]) =>
      `DATE(TIMESTAMPADD(DAY, ${days}, TIMESTAMPADD(MONTH, ${months}, ${date})))`,
    year: part('YEAR'),
    month: part('MONTH'),
    day: part('DAYOFMONTH'),
    day_of_year: part('DAYOFYEAR'),
  }) satisfies Partial<Record<PrimitiveName, Primitive>>;
