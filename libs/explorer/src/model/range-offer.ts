// A filter on a timeline's date looks like a choice of its range, but it drops rows. Under
// "created at (year) is 2025", a backlog lacks the tickets of 2024 that are still open, and last
// year is empty.
import {
  conjunction,
  isRule,
  isSelection,
  type Comparison,
  type Exploration,
  type FilterItem,
  type Rule,
  type Selection,
} from './exploration.js';
import { isFinished } from './filter-tree.js';
import { dayAfter, RELATIVE } from './periods.js';
import { dateOf } from './timeline.js';

/** Conditions that would do better as the timeline's range. */
export interface RangeOffer {
  items: FilterItem[];
  range: Comparison;
}

/** The first and the last day. An empty one is an open end. */
type Days = [first: string, last: string];

export function rangeOffer({ timeline, measures, filter }: Exploration): RangeOffer | undefined {
  if (!timeline) return undefined;
  const own = measures.filter(({ resource }) => !resource);
  const isCutShort = (path?: string) =>
    own.some((measure) => dateOf(measure, timeline) === path) &&
    own.some(
      (measure) =>
        measure.until ??
        measure.window ??
        (measure.derived?.includes('last_year') || dateOf(measure, timeline) !== path),
    );
  const onDates = conjunction(filter).items.filter(
    (item): item is Rule | Selection =>
      (isSelection(item) || (isRule(item) && isFinished(item))) && isCutShort(item.path),
  );

  const relative = onDates.filter(isRule).find(({ operator }) => RELATIVE.has(operator));
  if (relative) {
    return { items: [relative], range: { operator: relative.operator, values: relative.values } };
  }
  const items = onDates.filter(daysOf);
  const days = items.map(daysOf) as Days[];
  const given = (end: 0 | 1) =>
    days
      .map((ends) => ends[end])
      .filter(Boolean)
      .sort();
  const values = [given(0).at(-1) ?? '', given(1).at(0) ?? ''];
  return items.length > 0 ? { items, range: { operator: 'between', values } } : undefined;
}

export function takeOffer(exploration: Exploration, { items, range }: RangeOffer) {
  const kept = conjunction(exploration.filter).items.filter((item) => !items.includes(item));
  exploration.filter = { join: 'and', items: kept };
  if (exploration.timeline) exploration.timeline.range = range;
}

const LENGTHS: Record<string, Parameters<typeof dayAfter>[1] | undefined> = {
  year: { months: 12, days: -1 },
  quarter: { months: 3, days: -1 },
  month: { months: 1, days: -1 },
  week: { days: 6 },
  day: {},
};

function daysOfBucket(start: string, unit: string): Days | undefined {
  const [first, length] = [start.slice(0, 10), LENGTHS[unit]];
  const isDay = /^\d{4}-\d\d-\d\d$/.test(first) && !Number.isNaN(Date.parse(first));
  return isDay && length ? [first, dayAfter(first, length)] : undefined;
}

const BY_OPERATOR: Record<string, ((value: Days, upper?: Days) => Days) | undefined> = {
  '=': (value) => value,
  '>=': ([first]) => [first, ''],
  '>': ([, last]) => [dayAfter(last, { days: 1 }), ''],
  '<=': ([, last]) => ['', last],
  '<': ([first]) => ['', dayAfter(first, { days: -1 })],
  between: ([first], upper) => [first, upper?.[1] ?? ''],
};

/** The days that a condition lets through, if they are in one piece. */
function daysOf(item: Rule | Selection): Days | undefined {
  if (isSelection(item)) {
    const inner = item.tree.type === 'with' ? item.tree.data.filter : undefined;
    if (inner?.type !== 'operator' || !('data' in inner)) return undefined;
    const { attribute, value } = inner.data;
    return daysOfBucket(String(value), attribute.split('__trunc__')[1]);
  }
  const [value, upper] = item.values.map((text) =>
    item.suffix === 'year' ? daysOfBucket(`${text}-01-01`, 'year') : daysOfBucket(`${text}`, 'day'),
  );
  const operator = item.operator === 'in' && item.values.length === 1 ? '=' : item.operator;
  return value && BY_OPERATOR[operator]?.(value, upper);
}
