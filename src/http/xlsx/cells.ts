// What a value of an answer is in a sheet. Whatever a sheet would change is text.
import {
  DAY,
  parseDate,
  parseDuration,
  parseElapsed,
  survivesDouble,
  type TypeKind,
} from '@lib/core';
import { EPOCH, FIRST_DAY, MOST_PLACES, STYLE } from '../../../libs/xlsx/src/parts.js';
import type { Cell, Figure } from '../../../libs/xlsx/src/rows.js';
import { numberIn, plainOf } from '../table-values.js';

export function cellFor(value: unknown, kind?: TypeKind): Cell {
  if (value === null || value === undefined) return undefined;
  if (typeof value === 'boolean') return value;
  const readTime = kind && TIMES[kind];
  if (readTime && typeof value === 'string') return readTime(value) ?? value;
  const digits = numberIn(value, kind);
  if (digits !== undefined) return figureOf(digits, kind) ?? digits;
  const plain = plainOf(value);
  return typeof plain === 'string' ? plain : JSON.stringify(plain);
}

/** Excel takes the doubles below this for zero. */
const SMALLEST = 2 ** -1022;
/** The digits that a spreadsheet shows. It would show zeros for any more. */
const SHOWN_DIGITS = 15;

function figureOf(digits: string, kind?: TypeKind): Figure | undefined {
  const number = Number(digits);
  const size = Math.abs(number);
  if (!survivesDouble(digits) || (size && size < SMALLEST)) return undefined;
  // Outside this range, the general style would show an exponent.
  if (kind === 'float' || (size >= 1e-4 && size < 1e11) || !size) {
    return { number, style: STYLE.general };
  }
  const places = digits.split('.')[1]?.length ?? 0;
  const isShown = places <= MOST_PLACES && Number(number.toPrecision(SHOWN_DIGITS)) === number;
  return { number, style: isShown && !/e/i.test(digits) ? STYLE.places + places : STYLE.general };
}

/** The last whole second of the year 9999. A later time would be shown in the year 10000. */
const LAST_DAY = 2_958_465 + 86_399 / 86_400;
/** An answer gives an instant on the clock of the request's zone, and a sheet has no offsets. */
const INSTANT = /^(\d{4}-\d\d-\d\d)T([\d:.]+)(?:Z|[+-]\d\d:\d\d)$/;

function days(number: number, style: number, first = 0): Figure | undefined {
  return number >= first && number <= LAST_DAY ? { number, style } : undefined;
}

const sinceEpoch = (date: string): number => EPOCH + (parseDate(date) ?? NaN);
const inDays = (micros?: bigint): number => Number(micros) / Number(DAY);

const TIMES: Partial<Record<TypeKind, (text: string) => Figure | undefined>> = {
  date: (text) => days(sinceEpoch(text), STYLE.date, FIRST_DAY),
  instant(text) {
    const [, date = '', clock = ''] = INSTANT.exec(text) ?? [];
    return days(sinceEpoch(date) + inDays(parseElapsed(clock)), STYLE.instant, FIRST_DAY);
  },
  time(text) {
    const number = inDays(parseElapsed(text));
    return days(number, number < 1 ? STYLE.time : STYLE.elapsed);
  },
  duration: (text) => days(inDays(parseDuration(text)), STYLE.elapsed),
};
