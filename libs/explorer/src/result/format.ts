import type { FieldType, Label } from '@lib/core';
import { durationText, isNumeric } from '../model/amounts.js';
import { asText } from '../model/value-text.js';

export type Formatter = (value: unknown) => string;

export interface Formatted extends Pick<Label, 'format'> {
  type?: FieldType;
}

export const NO_VALUE = '–';

const MOST_DECIMALS = 8;
const SIGNIFICANT_DIGITS = 3;

/**
 * How one column's values are written. All its numbers have the same number of decimals, so that
 * they line up. A measure is rounded, and with `exact` a stored value is not.
 */
export function formatterOf(
  { type, format }: Formatted,
  values: unknown[],
  { timeZone, exact = false }: { timeZone: string; exact?: boolean },
): Formatter {
  const present = values.filter((value) => value !== null && value !== undefined);
  let write: Formatter = asText;
  if (type === 'duration') {
    write = durationText;
  } else if (type === 'instant' || type === 'date') {
    write = dateFormatter(type, format, timeZone);
  } else if (isNumeric(type) || present.every((value) => typeof value === 'number')) {
    const digits = decimalsOf(present.map(Number), exact);
    const numbers = new Intl.NumberFormat(
      undefined,
      format ?? {
        minimumFractionDigits: digits,
        maximumFractionDigits: digits,
        // A stored integer is often a key or a year.
        useGrouping: !(exact && type === 'integer'),
      },
    );
    // A number with too many digits for JSON comes as text, which Intl reads without loss.
    write = (value) => numbers.format(value as number);
  }
  return (value) => (value === null || value === undefined ? NO_VALUE : write(value));
}

/** Two decimals, or more where the numbers are small, and never more than one of them has. */
function decimalsOf(numbers: number[], exact: boolean): number {
  const largest = numbers.reduce((most, number) => Math.max(most, Math.abs(number)), 0);
  const forSmall = SIGNIFICANT_DIGITS - 1 - Math.floor(Math.log10(largest));
  const most = exact ? MOST_DECIMALS : Math.min(Math.max(2, forSmall), MOST_DECIMALS);
  let digits = 0;
  const fits = (number: number) => Number(number.toFixed(digits)) === number;
  while (digits < most && !numbers.every(fits)) digits++;
  return digits;
}

/** Without a format an instant is cut from the answer's text, which is in the chosen zone. */
function dateFormatter(type: FieldType, format: Label['format'], timeZone: string): Formatter {
  if (!format) return (value) => asText(value).slice(0, 16).replace('T', ' ');
  const dates = new Intl.DateTimeFormat(undefined, {
    timeZone: type === 'date' ? 'UTC' : timeZone,
    ...(format as Intl.DateTimeFormatOptions),
  });
  return (value) => {
    const date = new Date(value as string);
    return Number.isNaN(date.getTime()) ? asText(value) : dates.format(date);
  };
}

/** Intl takes only codes of three letters. Any other stands behind the number as it is. */
export const isCurrencyCode = (currency: string) => /^[A-Z]{3}$/.test(currency);

/** An amount with its currency's sign and decimals. With `exact`, it is never rounded. */
export function moneyText(value: unknown, currency: string, exact = false): string {
  const options: Intl.NumberFormatOptions = {
    ...(isCurrencyCode(currency) && { style: 'currency', currency }),
    ...(exact && { maximumFractionDigits: MOST_DECIMALS }),
  };
  const text = new Intl.NumberFormat(undefined, options).format(value as number);
  return isCurrencyCode(currency) ? text : `${text} ${currency}`;
}
