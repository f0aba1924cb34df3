import type { PrimitiveName } from '@lib/core';
import type { SqlCall } from '../../ast/expr.js';
import type { RenderContext, Primitive } from '../dialect.js';
import { clockChanges } from '../standard/clock-changes.js';
import { valueOf } from '../standard/primitives.js';
import { atZone, cast, interval } from './values.js';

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

const part =
  (name: string): Primitive =>
  ([date]) =>
    cast(`DATE_PART('${name}', ${date})`, 'INT8');

export const TIME = {
  micros: ([instant]) => cast(`EXTRACT(EPOCH FROM ${instant}) * 1000000`, 'INT8'),
  from_micros: ([micros]) => `(TIMESTAMPTZ 'epoch' + ${interval(micros)})`,
  local_seconds: ([instant], call, context) =>
    cast(`DATE_PART('epoch', DATE_TRUNC('second', ${inZone(instant, call, context)}))`, 'INT8'),
  local_date: ([instant, , isListed], call, context) =>
    cast((isListed ? byListedChanges : inZone)(instant, call, context), 'DATE'),
  start_of_day([date], call, context) {
    const midnight = cast(date, 'TIMESTAMP');
    if (valueOf(call.args[1]) === 'UTC') return inZone(midnight, call, context);
    // Of a midnight that occurs twice PostgreSQL takes the second. The first follows the last second of the eve.
    const afterEve = `${inZone(`(${midnight} - INTERVAL '1 second')`, call, context)} + INTERVAL '1 second'`;
    return `LEAST(${inZone(midnight, call, context)}, ${afterEve})`;
  },
  days: ([date]) => `(${date} - ${EPOCH})`,
  from_days: ([days]) => `(${EPOCH} + ${cast(days, 'INT4')})`,
  // Converts each row's date once: 4,800 months have 146,097 days, and each starts within days of where that puts it.
  months([date]) {
    const days = `(${cast(`DATE_TRUNC('month', ${cast(date, 'TIMESTAMP')})`, 'DATE')} - DATE '0001-01-01 BC')`;
    return `((${days} * INT8 '4800' + 73048) / 146097)`;
  },
  from_months: ([months]) =>
    cast(`DATE '0001-01-01' + (${months} - 12) * INTERVAL '1 month'`, 'DATE'),
  year: part('year'),
  month: part('month'),
  day: part('day'),
  day_of_year: part('doy'),
} satisfies Partial<Record<PrimitiveName, Primitive>>;
