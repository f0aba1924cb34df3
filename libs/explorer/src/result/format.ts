import type { AnswerRow } from '@lib/core';
import type { KeyColumn, MeasureColumn } from '../model/plan.js';

const DURATION = /^(-?)P(\d+)DT(\d+)H(\d+)M([\d.]+)S$/;
const ISO = /^(\d{4})-(\d\d)-\d\d/;

const numbers = new Intl.NumberFormat(undefined, {
  maximumFractionDigits: 2,
  maximumSignificantDigits: 3,
  roundingPriority: 'morePrecision',
});

const asText = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value));

/** A bucket is cut from the answer's text: a `Date` would move it to the browser's zone. */
function bucketText(value: string, bucket: string): string {
  const [, year, month] = ISO.exec(value) ?? [];
  if (!year) return value;
  if (bucket === 'year') return year;
  if (bucket === 'quarter') return `${year} Q${Math.ceil(Number(month) / 3)}`;
  if (bucket === 'month') return `${year}-${month}`;
  return bucket === 'hour' ? value.slice(0, 16).replace('T', ' ') : value.slice(0, 10);
}

export function keyText(row: AnswerRow, { name, bucket }: KeyColumn): string {
  const value = row[name];
  if (value === null) return '(none)';
  if (value === '') return '(empty)';
  return bucket ? bucketText(asText(value), bucket) : asText(value);
}

export const rowText = (row: AnswerRow, keys: KeyColumn[]) =>
  keys.map((key) => `${key.label}: ${keyText(row, key)}`).join(', ');

export function measureText(row: AnswerRow, { name, duration }: MeasureColumn): string {
  const value = row[name];
  if (value === null) return '–';
  if (typeof value === 'number') return numbers.format(value);
  const [, sign, ...parts] = (duration && DURATION.exec(asText(value))) || [];
  if (parts.length === 0) return asText(value);
  const units = parts.map((amount, index) =>
    Number(amount) ? `${numbers.format(Number(amount))}${'dhms'[index]}` : '',
  );
  return sign + (units.filter(Boolean).join(' ') || '0s');
}

/** What a chart draws: hours for a duration, NaN for what is no number. */
export function magnitude(row: AnswerRow, { name, duration }: MeasureColumn): number | null {
  const value = row[name];
  if (value === null) return null;
  const [, sign, days, hours, minutes, seconds] = (duration && DURATION.exec(asText(value))) || [];
  if (days === undefined) return typeof value === 'object' ? NaN : Number(value);
  return (
    (sign ? -1 : 1) *
    (Number(days) * 24 + Number(hours) + Number(minutes) / 60 + Number(seconds) / 3600)
  );
}
