// A filter on a timeline's date looks like a choice of its range, but it drops rows. Under
// "created at (year) is 2025", a backlog lacks the tickets of 2024 that are still open, and last
// year is empty.
import { isSpread } from './columns.js';
import {
  conjunction,
  isGroup,
  isRule,
  isSelection,
  type Comparison,
  type Exploration,
  type FilterItem,
  type Rule,
  type Selection,
  type View,
} from './exploration.js';
import { isFinished } from './filter-tree.js';
import { testsPresence } from './operators.js';
import { dayAfter, PERIOD_UNITS, periodAround, RELATIVE } from './periods.js';
import type { Schema } from './schema.js';
import { withRangeAsFilter } from './timeline.js';

/** Conditions that drop rows which the timeline needs, and the range that could replace them. */
export interface RangeOffer {
  items: FilterItem[];
  range?: Comparison;
}

/** The first and the last day. An empty one is an open end. */
type Days = [first: string, last: string];

export function rangeOffer(exploration: Exploration, schema: Schema): RangeOffer | undefined {
  const { timeline, measures, filter } = exploration;
  if (!timeline) return undefined;
  const dates = measures.map(({ at }) => at ?? timeline.at);
  const hasLastYear = measures.some(({ derived }) => derived?.includes('last_year'));
  const looksBack = hasLastYear || measures.some((measure) => isSpread(measure, exploration));
  const placesRows = (path = '') =>
    dates.includes(path) && (looksBack || dates.some((date) => date !== path));
  // "Closed in 2025" is as wrong for last year's tickets when the timeline is of another date.
  const dropsRows = (item: FilterItem): boolean =>
    isGroup(item)
      ? item.items.some(dropsRows)
      : choosesTime(item, schema) && (hasLastYear || placesRows(item.path));

  const dropping = conjunction(filter).items.filter(dropsRows);
  const own = dropping.filter(
    (item): item is Rule | Selection => !isGroup(item) && placesRows(item.path),
  );
  return asRange(own) ?? (dropping.length > 0 ? { items: dropping } : undefined);
}

/** Whether a condition picks a stretch of time. One on the day of the week holds in any year. */
function choosesTime(item: Rule | Selection, schema: Schema): boolean {
  if (isSelection(item)) return item.isOfTimeline ?? daysOf(item) !== undefined;
  const isDate = ['date', 'instant'].includes(schema.memberAt(item.path)?.type ?? '');
  const isStretch = ['year', 'date', undefined].includes(item.suffix);
  return isDate && isStretch && isFinished(item) && !testsPresence(item.operator);
}

function asRange(conditions: (Rule | Selection)[]): RangeOffer | undefined {
  const relative = conditions.filter(isRule).find(({ operator }) => RELATIVE.has(operator));
  if (relative) {
    return { items: [relative], range: { operator: relative.operator, values: relative.values } };
  }
  const items = conditions.filter(daysOf);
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
  const { timeline } = exploration;
  if (!timeline || !range) return;
  const kept = conjunction(exploration.filter).items.filter((item) => !items.includes(item));
  exploration.filter = { join: 'and', items: kept };
  Object.assign(timeline, { range, isWidened: undefined });
}

/** Rows are listed without a timeline, so its range is a filter there, and a range again after. */
export function inView(exploration: Exploration, view: View, schema: Schema): Exploration {
  if (view === 'rows') return { ...withRangeAsFilter(exploration, schema), view };
  const next = {
    ...exploration,
    view,
    timeline: exploration.timeline && { ...exploration.timeline },
  };
  const offer = exploration.view === 'rows' && rangeOffer(next, schema);
  if (offer) takeOffer(next, offer);
  return next;
}

function daysOfBucket(start: string, unit: string): Days | undefined {
  const isDay = /^\d{4}-\d\d-\d\d/.test(start) && !Number.isNaN(Date.parse(start.slice(0, 10)));
  if (!isDay || !PERIOD_UNITS.some((each) => each === unit)) return undefined;
  const [first, after] = periodAround(start, unit);
  return [first, dayAfter(after, { days: -1 })];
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
