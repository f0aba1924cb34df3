import { bucketOf, type FieldRef } from './exploration.js';
import type { RelatedLabels } from './related-labels.js';

/** What stands for no value, for empty text, and for the groups outside a top N. */
export const MARKERS = { none: '(none)', empty: '(empty)', other: '(all others)' };

const ISO = /^(\d{4})-(\d\d)-\d\d/;

const namer = (options: Intl.DateTimeFormatOptions, dateOf: (part: number) => number) => {
  const format = new Intl.DateTimeFormat(undefined, { ...options, timeZone: 'UTC' });
  return (part: number) => format.format(dateOf(part));
};

/** The parts of a date that have names. 2024 began on a Monday. */
export const NAMED_PARTS: Record<
  string,
  { count: number; name(part: number): string } | undefined
> = {
  month: { count: 12, name: namer({ month: 'long' }, (month) => Date.UTC(2024, month - 1)) },
  iso_week_day: { count: 7, name: namer({ weekday: 'long' }, (day) => Date.UTC(2024, 0, day)) },
};

export const asText = (value: unknown) =>
  typeof value === 'string' ? value : JSON.stringify(value);

/** How a key's or a rule's value is shown. `labels` is given for the key of a related row. */
export function valueText(value: unknown, field: FieldRef, labels?: RelatedLabels): string {
  if (value === null) return MARKERS.none;
  if (value === '') return MARKERS.empty;
  const bucket = bucketOf(field);
  if (bucket) return bucketText(asText(value), bucket);
  const part = NAMED_PARTS[field.suffix ?? ''];
  const number = Number(value);
  if (part && Number.isInteger(number) && number >= 1 && number <= part.count) {
    return part.name(number);
  }
  const text = labels ? labels.textOf(field.path, value) : asText(value);
  return Object.values(MARKERS).includes(text) ? `“${text}”` : text;
}

/** A bucket is cut from the answer's text: a `Date` would move it to the browser's zone. */
function bucketText(value: string, bucket: string): string {
  const [, year, month] = ISO.exec(value) ?? [];
  if (!year) return value;
  if (bucket === 'year') return year;
  if (bucket === 'quarter') return `${year} Q${Math.ceil(Number(month) / 3)}`;
  if (bucket === 'month') return `${year}-${month}`;
  return bucket === 'hour' ? value.slice(0, 16).replace('T', ' ') : value.slice(0, 10);
}
