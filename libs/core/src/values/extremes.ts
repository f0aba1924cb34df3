// Some values that a database holds are beyond what every database does: NaN, the infinities, times
// outside the years 1 to 9999, and decimals outside the range of a double. Answers show them, so
// filters and cursors must take them. They are no literals, with which the planner would calculate.
import { call, text } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { isOneOf, MOMENTS, type ValueType } from '../model/types.js';
import { doubleDigits } from './numbers.js';
import { CYCLE, DAY, FIRST_DAY, isInCalendar, LAST_DAY, parseDate, parseInstant } from './time.js';
import type { Zone } from './zone.js';

const NOT_FINITE = ['NaN', 'Infinity', '-Infinity'];
/** As many digits as PostgreSQL's `numeric` has. */
const LONG_DECIMAL = /^-?\d{1,131072}(\.\d{1,16383})?$/;
/** A space stands for the `+` that a URL turned into one. */
const FAR_YEAR = /^([+ -]\d{6,7}|0000)(-.*)$/;

export const mayBeExtreme = (type: ValueType): boolean =>
  isOneOf(type, ['decimal', 'float', ...MOMENTS]);

/** `exported` is the value as the primitive `export` gives it. */
export const extreme = (exported: string, type: ValueType): Expr =>
  call('extreme', type, text(exported));

/** Whether a text of the primitive `export` is of such a value. */
export function isExtreme(exported: string, { kind }: ValueType): boolean {
  if (NOT_FINITE.includes(exported))
    return kind === 'decimal' || kind === 'float' || exported !== 'NaN';
  if (kind === 'decimal') return LONG_DECIMAL.test(exported) && !doubleDigits(exported);
  if (kind === 'instant') return /^-?\d{1,19}$/.test(exported) && !isInCalendar(BigInt(exported));
  const days = kind === 'date' && /^-?\d{1,10}$/.test(exported) ? Number(exported) : 0;
  return days < FIRST_DAY || days > LAST_DAY;
}

/** If a client's value spells such a value as answers do: its text in the primitive `export`. */
export function readExtreme(value: unknown, type: ValueType, zone: Zone): string | undefined {
  if (typeof value !== 'string' || type.codec) return undefined;
  // A numeric with a precision cannot be infinite.
  if (type.scale !== undefined && value.endsWith('Infinity')) return undefined;
  const exported = isOneOf(type, MOMENTS) ? readFarMoment(value, type, zone) : value;
  return exported && isExtreme(exported, type) ? exported : undefined;
}

function readFarMoment(value: string, { kind }: ValueType, zone: Zone): string | undefined {
  if (/^-?infinity$/i.test(value)) return value.startsWith('-') ? '-Infinity' : 'Infinity';
  const [, year, rest] = FAR_YEAR.exec(value) ?? [];
  if (!year) return undefined;
  // It is read in a like year near its own end of the calendar, where a zone has the same rules.
  const cycles = Math.floor(Number(year) / CYCLE.years) - (Number(year) > 0 ? 23 : 3);
  const near = `${Number(year) - cycles * CYCLE.years}${rest}`;
  const days = BigInt(cycles * CYCLE.days);
  const read = kind === 'date' ? parseDate(near) : parseInstant(near, zone);
  if (read === undefined) return undefined;
  return String(BigInt(read) + (kind === 'date' ? days : days * DAY));
}
