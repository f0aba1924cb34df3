import type { FieldType, Label } from '@lib/core';
import { asText } from '../model/value-text.js';

export type Formatter = (value: unknown) => string;

export interface Formatted extends Pick<Label, 'format'> {
  type?: FieldType;
}

export const NO_VALUE = '–';

const DURATION = /^(-?)P(\d+)DT(\d+)H(\d+)M([\d.]+)S$/;
const MOST_DECIMALS = 8;
const SIGNIFICANT_DIGITS = 3;

export const isNumeric = (type?: FieldType) =>
  type === 'integer' || type === 'decimal' || type === 'float';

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

function durationText(value: unknown): string {
  const [, sign, ...parts] = DURATION.exec(asText(value)) ?? [];
  if (parts.length === 0) return asText(value);
  const units = parts.flatMap((amount, index) =>
    Number(amount) ? `${Number(Number(amount).toFixed(2))}${'dhms'[index]}` : [],
  );
  return sign + (units.join(' ') || '0s');
}

/** What a chart draws: hours for a duration, and NaN for what is no number. */
export function magnitude(value: unknown, { type }: Formatted): number | null {
  if (value === null || value === undefined) return null;
  const [, sign, ...parts] = (type === 'duration' && DURATION.exec(asText(value))) || [];
  if (parts.length === 0) {
    return typeof value === 'number' || isNumeric(type) ? Number(value) : NaN;
  }
  const [days, hours, minutes, seconds] = parts.map(Number);
  return (sign ? -1 : 1) * (days * 24 + hours + minutes / 60 + seconds / 3600);
}
