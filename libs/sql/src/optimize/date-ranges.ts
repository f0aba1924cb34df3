// Turns a condition on a date, a year or a bucket into a range of the column itself, which an
// index can serve.
//
//   Filter year(local_date(created_at, ?)) = 2024
//     Scan ticket
//
// becomes
//
//   Filter created_at >= ? and created_at < ?
//     Scan ticket
import * as core from '@lib/core';
import type { Bucket, Call, Expr, TimeUnit } from '@lib/core';
import { expressionPass } from './expressions.js';

const { and, ask, derive, localDays, SECOND, test, Zone } = core;

const MOST_RANGES = 16;

/**
 * A function of a column that never falls, such as its year. It is known by two days for each
 * value: the year reaches 2024 on 1 January 2024, and has passed it on 1 January 2025.
 */
interface Steps {
  readonly moment: Expr;
  readonly zone: string;
  daysAround(value: string): readonly [reached: number, passed: number] | undefined;
}

export const dateRanges = expressionPass('date-ranges', asDateRange);

function asDateRange(node: Expr): Expr | undefined {
  if (node.kind !== 'call' || !['=', '<', '<=', '>', '>=', 'in'].includes(node.name))
    return undefined;
  const [subject, compared] = node.args;
  if (compared.kind !== 'literal' || core.isNullLiteral(compared)) return undefined;
  const steps = stepsOf(subject);
  if (steps?.moment.kind !== 'column') return undefined;
  const spans = derive(core.givenOf<string | string[]>(compared), (given) => spansOf(given, steps));
  if (ask(spans, (known) => !known.length)) return undefined;
  return core.or(core.itemsOf(spans).map((span) => rangeOf(node.name, steps.moment, span)));
}

/** The moments at which a value is reached and passed, as the values of literals. */
type Span = readonly [reached: string, passed: string];

/** Gives none unless every value has one. */
function spansOf(given: string | string[], steps: Steps): Span[] {
  const values = [given].flat();
  if (values.length > MOST_RANGES) return [];
  const spans = values.map((value) => steps.daysAround(value)?.map((day) => startOf(day, steps)));
  return spans.every((span) => span?.every(Boolean)) ? (spans as unknown as Span[]) : [];
}

function rangeOf(relation: Call['name'], moment: Expr, span: core.Given<Span>): Expr {
  const type = moment.type.kind === 'date' ? core.DATE : core.INSTANT;
  const [reached, passed] = [0, 1].map((end) =>
    core.literal(
      type,
      derive(span, (ends) => ends[end]),
    ),
  );
  if (relation === '<' || relation === '<=') {
    return test('<', moment, relation === '<' ? reached : passed);
  }
  if (relation === '>' || relation === '>=') {
    return test('>=', moment, relation === '>' ? passed : reached);
  }
  return and([test('>=', moment, reached), test('<', moment, passed)]);
}

function startOf(day: number, { moment, zone: name }: Steps): string | undefined {
  if (!(day > core.FIRST_DAY && day <= core.LAST_DAY)) return undefined;
  const zone = Zone.named(moment.type.kind === 'date' ? 'UTC' : name);
  const start = core.startOfDay(day, zone);
  // A clock that is set back just after midnight shows the day before once more. That day is then
  // two ranges, and the condition is left as it is.
  const returnsToEve = [60n, 1800n].some(
    (seconds) => localDays(start + seconds * SECOND, zone) < day,
  );
  if (returnsToEve || !core.isInCalendar(start)) return undefined;
  return moment.type.kind === 'date' ? core.formatDate(day) : String(start);
}

function stepsOf(subject: Expr): Steps | undefined {
  if (subject.kind === 'bucket') {
    return subject.scale.wholeDays && !subject.numbered ? bucketSteps(subject) : undefined;
  }
  if (subject.kind !== 'call') return undefined;
  if (subject.name === 'local_date')
    return { ...momentBehind(subject), daysAround: daysAroundDate };
  return subject.name === 'year'
    ? { ...momentBehind(subject.args[0]), daysAround: daysAroundYear }
    : undefined;
}

function momentBehind(date: Expr): Pick<Steps, 'moment' | 'zone'> {
  if (date.kind !== 'call' || date.name !== 'local_date') return { moment: date, zone: 'UTC' };
  return { moment: date.args[0], zone: (date.args[1] as core.Literal).value as string };
}

function daysAroundDate(date: string): [number, number] {
  const day = core.parseDate(date) as number;
  return [day, day + 1];
}

function daysAroundYear(year: string): [number, number] {
  const firstDay = (of: number): number => new Date(0).setUTCFullYear(of, 0, 1) / 86_400_000;
  return [firstDay(Math.ceil(Number(year))), firstDay(Math.floor(Number(year)) + 1)];
}

function bucketSteps({ operand, unit, calendar }: Bucket): Steps {
  const zone = Zone.named(calendar.zone);
  const isDate = operand.type.kind === 'date';
  return {
    moment: operand,
    zone: calendar.zone,
    daysAround(value) {
      const day = isDate ? (core.parseDate(value) as number) : localDays(BigInt(value), zone);
      const [first, next] = [0, 1].map((offset) =>
        core.bucketFirstDay(day, unit as TimeUnit, offset, calendar),
      );
      const isStart = isDate ? day === first : BigInt(value) === core.startOfDay(first, zone);
      return [isStart ? first : next, next];
    },
  };
}
