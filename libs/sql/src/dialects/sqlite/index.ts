import { formatDate, isInt64, isOneOf, type ValueType } from '@lib/core';
import type { AggregateWriter, Dialect, Primitive } from '../dialect.js';
import { filterClause, STANDARD_AGGREGATES, STANDARD_WINDOWS } from '../standard/aggregates.js';
import { comparisons } from '../standard/comparisons.js';
import {
  chain,
  farMoment,
  fn,
  isOfDecimals,
  operator,
  refuseExtreme,
  skippingNulls,
  STANDARD_PRIMITIVES,
  valueOf,
} from '../standard/primitives.js';
import { read, store } from './columns.js';
import { daysOf, digitsOf, DOCUMENTS, ITEMS } from './documents.js';
import { inCalendar, integer, literal, numeric, wallSeconds } from './values.js';

const kindOf = (type: ValueType): string =>
  isOneOf(type, ['decimal', 'float']) ? type.kind : 'integer';
const asType = (sql: string, type: ValueType): string =>
  type.kind === 'float' ? sql : numeric(sql);

/** SQLite's own arithmetic turns decimals, and integers that overflow, into floats. */
const exactly =
  (name: string): Primitive =>
  ([a, b = '0'], { type }) =>
    asType(`cf_exact('${name}', QUOTE(${a}), QUOTE(${b}), '${kindOf(type)}')`, type);

const arithmetic =
  (name: string, symbol: string): Primitive =>
  (args, call, context) =>
    call.type.kind === 'float'
      ? `cf_finite(${args.join(` ${symbol} `)})`
      : exactly(name)(args, call, context);

const fromText: Primitive = ([text], { type }) =>
  asType(`cf_number(${text}, '${kindOf(type)}')`, type);

const converting =
  (ofNumber: Primitive): Primitive =>
  (args, call, context) =>
    (call.args[0].type.kind === 'text' ? fromText : ofNumber)(args, call, context);

const datePart =
  (format: string): Primitive =>
  ([date]) =>
    integer(`STRFTIME('${format}', ${date})`);

/** Decimals are held as floats, so their sum is rounded back to the digits that they can have. */
function withoutDust(sum: string, { kind, scale }: ValueType): string {
  if (kind !== 'decimal') return sum;
  if (scale !== undefined)
    return numeric(`cf_exact('round', QUOTE(${sum}), '${scale}', 'decimal')`);
  return (
    `CASE WHEN TYPEOF(${sum}) = 'real' ` +
    `THEN ${numeric(`PRINTF('%.15g', ${sum})`)} ELSE ${sum} END`
  );
}

/** There are no aggregates of bits, so each bit has one of its own. */
const ofBits =
  (name: string, finish = ''): AggregateWriter =>
  ({ args: [value], filter }) =>
    chain(
      '|',
      Array.from(
        { length: 64 },
        (_, bit) =>
          `((${name}((${value} >> ${bit}) & 1)${filterClause(filter)}${finish}) << ${bit})`,
      ),
    );

export const sqlite: Dialect = {
  name: 'sqlite',
  quote: (identifier) => `"${identifier.replaceAll('"', '""')}"`,
  statement: (sql) => sql.positional(),
  explain: (text) => `EXPLAIN QUERY PLAN ${text}`,
  literal,
  read,
  store,
  hasNullsLast: true,
  joinsOnSame: true,
  noLimit: 'LIMIT -1 OFFSET 0',

  primitives: {
    ...STANDARD_PRIMITIVES,
    ...comparisons({
      likeness: () => 'rough',
      // A time can also be stored as a number, and every number is less than any text.
      orOtherForms: (bounds, column) => `(${bounds} OR ${column} < '')`,
    }),
    ...DOCUMENTS,
    same: operator('IS'),
    in: operator('IN'),
    greatest: skippingNulls('MAX'),
    least: skippingNulls('MIN'),

    search([text, part, place], { args }) {
      const [haystack, needle] = [text, part].map((side) =>
        valueOf<boolean>(args[3]) ? `cf_fold(${side})` : side,
      );
      return `cf_search(${haystack}, ${needle}, ${place})`;
    },
    contains_folded: fn('cf_contains_folded'),
    regex: ([text, regex]) => `cf_regex(${text}, ${regex}, '')`,
    iregex: ([text, regex]) => `cf_regex(${text}, ${regex}, 'i')`,
    // Some versions' own CONCAT_WS skips empty texts.
    // SQL cannot raise an error of its own, but ZEROBLOB refuses this length without building it.
    unless_too_long: ([isTooLong, text]) =>
      `CASE LENGTH(ZEROBLOB(CASE WHEN ${isTooLong} ` +
      `THEN 9000000000 ELSE 0 END)) WHEN 0 THEN ${text} END`,
    concat_ws: ([separator, ...parts]) =>
      `SUBSTR(${chain(
        '||',
        parts.map((part) => `COALESCE(${separator} || ${part}, '')`),
      )}, LENGTH(${separator}) + 1)`,
    lower: fn('cf_lower'),
    upper: fn('cf_upper'),
    length: fn('LENGTH'),

    add: arithmetic('add', '+'),
    subtract: arithmetic('subtract', '-'),
    multiply: arithmetic('multiply', '*'),
    divide(args, call, context) {
      return isOfDecimals(call.args)
        ? exactly('divide')(args, call, context)
        : `cf_finite(CAST(${args[0]} AS REAL) / ${args[1]})`;
    },
    mod: exactly('mod'),
    bin: exactly('bin'),
    round: exactly('round'),
    floor: exactly('floor'),
    ceil: exactly('ceil'),
    sqrt: fn('cf_sqrt'),

    to_text([value], { args: [{ type }] }) {
      if (type.scale)
        return `CASE WHEN ${value} IS NOT NULL THEN PRINTF('%.${type.scale}f', ${value}) END`;
      return isOneOf(type, ['decimal', 'float']) ? digitsOf(value) : `CAST(${value} AS TEXT)`;
    },
    to_integer: converting(exactly('round')),
    to_decimal: converting(([number]) => number),
    to_float: converting(([number]) => `CAST(${number} AS REAL)`),
    to_date: fn('cf_date'),

    // An instant is any integer. A date's year has four digits, so it can be 0.
    extreme(_, call, context) {
      const moment = farMoment(call);
      if (call.type.kind === 'instant') {
        return isInt64(String(moment)) ? integer(context.bind(String(moment))) : refuseExtreme();
      }
      const date = formatDate(Number(moment));
      return date.startsWith('0000') ? context.bind(date) : refuseExtreme();
    },
    micros: ([instant]) => instant,
    from_micros: ([micros]) => integer(`cf_in_calendar(${micros} || '')`),
    local_seconds: ([instant], { args }, context) =>
      wallSeconds(instant, valueOf(args[1]), context),
    local_date: ([instant], { args }, context) =>
      `DATE(${inCalendar(wallSeconds(instant, valueOf(args[1]), context))}, 'unixepoch')`,
    start_of_day: ([date, zone]) =>
      `(${inCalendar(integer(`cf_utc_seconds(UNIXEPOCH(${date}), ${zone})`))} * 1000000)`,
    from_local_seconds: ([seconds, zone]) =>
      `(${inCalendar(integer(`cf_utc_seconds(${seconds}, ${zone})`))} * 1000000)`,
    days: ([date]) => daysOf(date),
    from_days: ([days]) => `DATE(${days} + 2440587.5)`,
    months: ([date]) =>
      `(${integer(`STRFTIME('%Y', ${date})`)} * 12 + STRFTIME('%m', ${date}) - 1)`,
    from_months: ([months]) => `DATE('0000-01-01', ${months} || ' months')`,
    // SQLite lets 31 January run over into March, so the day is held to the month's last.
    move_date([date, months, days]) {
      const sameDay = `DATE(${date}, ${months} || ' months')`;
      const lastDay = `DATE(${date}, 'start of month', (${months} + 1) || ' months', '-1 day')`;
      return `DATE(MIN(${sameDay}, ${lastDay}), ${days} || ' days')`;
    },
    year: datePart('%Y'),
    month: datePart('%m'),
    day: datePart('%d'),
    day_of_year: datePart('%j'),
  },

  aggregates: {
    ...STANDARD_AGGREGATES,
    sum: (parts, context) =>
      withoutDust(STANDARD_AGGREGATES.sum(parts, context), parts.aggregate.type),
    join: ({ args: [text, delimiter], order, filter }) =>
      `GROUP_CONCAT(${text}, ${delimiter}${order})${filterClause(filter)}`,
    bit_and: ofBits('MIN'),
    bit_or: ofBits('MAX'),
    bit_xor: ofBits('SUM', ' & 1'),
  },

  items: ITEMS,

  windows: {
    ...STANDARD_WINDOWS,
    sum: (operand, over, type) => withoutDust(`SUM(${operand}) ${over}`, type),
  },
};
