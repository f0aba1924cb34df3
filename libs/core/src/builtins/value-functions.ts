import { DateTime, FixedOffsetZone } from 'luxon';
import { entryOf, invalidValue, quote } from '../errors.js';
import type { QueryContext, ValueFunction } from '../extend/providers.js';
import type { JsonObject } from '../parse/shape.js';
import { bucketStart } from '../values/buckets.js';
import { plainDigits } from '../values/numbers.js';
import { formatDate, formatInstant, isInCalendar, localDays, parseDate } from '../values/time.js';
import { readUnit, UNIT_SIZES } from '../values/units.js';
import { Zone } from '../values/zone.js';
import type { TimeUnit } from '../wire/index.js';

const IRREGULAR_PLURALS: Record<string, TimeUnit> = {
  centuries: 'century',
  millennia: 'millennium',
};

const microsOf = (date: Date): bigint => BigInt(date.getTime()) * 1000n;

function only(kwargs: JsonObject, known: readonly string[]): JsonObject {
  const unknown = Object.keys(kwargs).find((key) => !known.includes(key));
  if (unknown === undefined) return kwargs;
  throw invalidValue(`This function does not take ${quote(unknown)}.`);
}

function wholeNumber(value: unknown, name: string): number {
  const number = Number(plainDigits(value));
  if (Number.isSafeInteger(number)) return number;
  throw invalidValue(
    `${quote(name)} must be a whole number between -2^53 and 2^53, not ${quote(value)}.`,
  );
}

function instantText(instant: bigint | undefined): string {
  if (instant !== undefined && isInCalendar(instant))
    return formatInstant(instant, Zone.named('UTC'));
  throw invalidValue('That time is outside the years 1 to 9999.');
}

function date(kwargs: JsonObject): string {
  const parts = ['year', 'month', 'day'];
  only(kwargs, parts);
  const spelled = parts
    .map((part, i) => String(wholeNumber(kwargs[part], part)).padStart(i ? 2 : 4, '0'))
    .join('-');
  if (parseDate(spelled) === undefined) throw invalidValue(`There is no date ${spelled}.`);
  return spelled;
}

/** Days and longer units go by the calendar of the request's zone, shorter ones by the clock. */
function ago(kwargs: JsonObject, { now, timezone }: QueryContext): string {
  if (!Object.keys(kwargs).length) throw invalidValue('ago needs an amount, such as {"days": 7}.');
  const back = { months: 0n, days: 0n, micros: 0n };
  for (const [name, amount] of Object.entries(kwargs)) {
    const unit =
      entryOf(IRREGULAR_PLURALS, name) ??
      readUnit(entryOf(UNIT_SIZES, name) ? name : name.replace(/s$/, ''));
    back[UNIT_SIZES[unit].of] +=
      BigInt(wholeNumber(amount, name)) * BigInt(UNIT_SIZES[unit].length);
  }
  const { fixedOffset } = Zone.named(timezone);
  const zone = fixedOffset === undefined ? timezone : FixedOffsetZone.instance(fixedOffset / 60);
  const day = DateTime.fromJSDate(now, { zone }).minus({
    months: Number(back.months),
    days: Number(back.days),
  });
  return instantText(day.isValid ? microsOf(day.toJSDate()) - back.micros : undefined);
}

function startOf(kwargs: JsonObject, context: QueryContext): string {
  const { now, timezone, weekStart, fiscalYearStart } = context;
  const { unit, offset } = only(kwargs, ['unit', 'offset']);
  const calendar = { zone: timezone, weekStart, fiscalYearStart };
  return instantText(
    bucketStart(
      microsOf(now),
      readUnit(unit),
      wholeNumber(offset ?? 0, 'offset'),
      calendar,
      Zone.named(timezone),
    ),
  );
}

const withoutArguments =
  (compute: (context: QueryContext) => unknown): ValueFunction['compute'] =>
  (kwargs, context) => {
    only(kwargs, []);
    return compute(context);
  };

export const BUILT_IN_FUNCTIONS: readonly ValueFunction[] = [
  { name: 'now', compute: withoutArguments(({ now }) => now) },
  {
    name: 'today',
    compute: withoutArguments(({ now, timezone }) =>
      formatDate(localDays(microsOf(now), Zone.named(timezone))),
    ),
  },
  { name: 'date', compute: date },
  { name: 'ago', compute: ago },
  { name: 'start_of', compute: startOf },
];
