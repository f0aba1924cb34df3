import type { PrimitiveName } from '@lib/core';
import type { SqlCall } from '../../ast/expr.js';
import type { RenderContext, Primitive } from '../dialect.js';
import { clockChanges } from '../standard/clock-changes.js';
import { valueOf } from '../standard/primitives.js';
import { atZone, cast, FIRST, interval, LAST } from './values.js';

const EPOCH = "DATE '1970-01-01'";

const inZone = (sql: string, { args }: SqlCall, context: RenderContext): string =>
  atZone(sql, valueOf(args[1]), context);

function byListedChanges(instant: string, call: SqlCall, context: RenderContext): string {
  const { changes, offsets } = clockChanges(valueOf(call.args[1]));
  const starts = cast(
    context.bind(changes.map(({ at }) => new Date(at * 1000).toISOString())),
    'TIMESTAMPTZ[]',
  );
  const intervals = cast(context.bind(offsets.map((offset) => `${offset} seconds`)), 'INTERVAL[]');
  return `(${instant} AT TIME ZONE (${intervals})[1 + WIDTH_BUCKET(${instant}, ${starts})])`;
}

/** Far beyond the index of any finite bucket, and still safe to count from. */
const INFINITE_INDEX = 2n * 10n ** 18n;

/** Null for an infinite date or instant, on which arithmetic would fail. */
const finite = (moment: string): string => `NULLIF(NULLIF(${moment}, 'infinity'), '-infinity')`;

/**
 * Where a repeated hour begins, PostgreSQL takes its second turn. The first turn is found by
 * converting the second before it, which occurs only once.
 */
function firstInstantAt(wall: string, call: SqlCall, context: RenderContext): string {
  if (valueOf(call.args[1]) === 'UTC') return inZone(wall, call, context);
  const before = inZone(`(${wall} - INTERVAL '1 second')`, call, context);
  return `LEAST(${inZone(wall, call, context)}, ${before} + INTERVAL '1 second')`;
}

/** The same anywhere within a repeated hour, by trying the offset of the day before. */
function firstTurnOf(wall: string, call: SqlCall, context: RenderContext): string {
  const own = inZone(wall, call, context);
  if (valueOf(call.args[1]) === 'UTC') return own;
  const eve = inZone(`(${wall} - INTERVAL '24 hours')`, call, context);
  const early = `(${eve} + INTERVAL '24 hours')`;
  return `CASE ${inZone(early, call, context)} WHEN ${wall} THEN ${early} ELSE ${own} END`;
}

const part =
  (name: string) =>
  ([date]: readonly string[]): string =>
    cast(`DATE_PART('${name}', ${date})`, 'INT8');

function localDate(
  [instant, , isListed]: readonly string[],
  call: SqlCall,
  context: RenderContext,
) {
  const date = cast((isListed ? byListedChanges : inZone)(instant, call, context), 'DATE');
  if (valueOf(call.args[1]) === 'UTC') return date;
  const inCalendar = `DATE_SMALLER(DATE_LARGER(${date}, '0001-01-01'), '9999-12-31')`;
  return `CASE WHEN ${instant} BETWEEN ${FIRST} AND ${LAST} THEN ${inCalendar} ELSE ${date} END`;
}

export const TIME = {
  micros: ([instant]) => cast(`EXTRACT(EPOCH FROM ${finite(instant)}) * 1000000`, 'INT8'),
  from_micros: ([micros]) => `(TIMESTAMPTZ 'epoch' + ${interval(micros)})`,
  local_seconds([instant], call, context) {
    const wall = inZone(finite(instant), call, context);
    return cast(`DATE_PART('epoch', DATE_TRUNC('second', ${wall}))`, 'INT8');
  },
  local_date: localDate,
  start_of_day([date], call, context) {
    const start = firstInstantAt(cast(date, 'TIMESTAMP'), call, context);
    if (valueOf(call.args[1]) === 'UTC') return start;
    return `GREATEST(${start}, CASE ${date} WHEN DATE '0001-01-01' THEN ${FIRST} END)`;
  },
  from_local_seconds([seconds], call, context) {
    const wall = `(TIMESTAMP 'epoch' + ${seconds} * INTERVAL '1 second')`;
    return `TIMESTAMPTZ_LARGER(${firstTurnOf(wall, call, context)}, ${FIRST})`;
  },
  bucket_index: ([index, moment]) =>
    `COALESCE(${index}, CASE ${moment} WHEN 'infinity' ` +
    `THEN ${INFINITE_INDEX} WHEN '-infinity' THEN -${INFINITE_INDEX} END)`,
  bucket_start: ([start, index]) =>
    `CASE ${index} WHEN ${INFINITE_INDEX} THEN 'infinity' ` +
    `WHEN -${INFINITE_INDEX} THEN '-infinity' ELSE ${start} END`,
  days: ([date]) => `(${finite(date)} - ${EPOCH})`,
  from_days: ([days]) => `(${EPOCH} + ${cast(days, 'INT4')})`,
  // Converts each row's date once: 4,800 months have 146,097 days, and each starts within days of
  // where that puts it.
  months([date]) {
    const days =
      `(${cast(`DATE_TRUNC('month', ${cast(finite(date), 'TIMESTAMP')})`, 'DATE')} ` +
      `- DATE '0001-01-01 BC')`;
    return `((${days} * INT8 '4800' + 73048) / 146097)`;
  },
  from_months: ([months]) =>
    cast(`DATE '0001-01-01' + (${months} - 12) * INTERVAL '1 month'`, 'DATE'),
  move_date: ([date], { args: [, months, days] }) =>
    cast(`${date} + INTERVAL '${valueOf(months)} months ${valueOf(days)} days'`, 'DATE'),
  // Of an infinite date, the other parts are null by themselves.
  year: ([date]) => part('year')([finite(date)]),
  month: part('month'),
  day: part('day'),
  day_of_year: part('doy'),
} satisfies Partial<Record<PrimitiveName, Primitive>>;
