import type { BucketUnit, FilterTree } from '@lib/core';
import { and, condition, group } from '../../../client/src/tree.js';
import { mainDate } from './defaults.js';
import {
  bucketOf,
  conjunction,
  pathOf,
  rulesOf,
  type Exploration,
  type Measure,
  type Timeline,
} from './exploration.js';
import { filtersOf } from './filter-tree.js';
import { matchesOf } from './other-resources.js';
import { boundsOf, dayAfter, periodAround, RELATIVE } from './periods.js';
import { Problem } from './problem.js';
import type { Schema } from './schema.js';

/** A time in the first period of a timeline, and one in its last. */
export interface Ends {
  from: string;
  to: string;
  /** Where the range cuts through a period: its first day, and the day after its last. */
  cuts: { first?: string; after?: string };
}

/** A date of a to-many relation gives a row several times, and a timeline takes only one. */
export function canStartTimeline({ keys }: Exploration, schema: Schema): boolean {
  const key = keys.find(bucketOf);
  return key ? !schema.toManyPrefix(key) : schema.dateFields.length > 0;
}

/** The timeline takes the place of the first time key, with that key's date and period. */
export function startTimeline(exploration: Exploration, schema: Schema, usual: BucketUnit) {
  const key = exploration.keys.find(bucketOf);
  const filtered = rulesOf(exploration.filter).find(({ path }) => schema.dateFields.includes(path));
  exploration.keys = exploration.keys.filter((other) => other !== key);
  exploration.timeline = key
    ? { at: key.path, unit: bucketOf(key) as BucketUnit }
    : { at: filtered?.path ?? mainDate(schema) ?? schema.dateFields[0], unit: usual };
}

/** The time key comes back, with the first measure's date. */
export function stopTimeline(exploration: Exploration, schema: Schema) {
  const { measures } = exploration;
  const { at, unit } = exploration.timeline as Timeline;
  const path = measures[0].at ?? at;
  // Opened, closed and still open would all be the same count.
  const isRepeat = (measure: Measure, index: number) =>
    ((measure.at ?? at) !== path || (measure.until ?? measure.window)) &&
    measures.slice(0, index).some((other) => isSameMeasure(measure, other));
  exploration.measures = measures.filter((measure, index) => !isRepeat(measure, index));
  for (const measure of measures) if (measure.at === path) measure.at = undefined;
  exploration.filter = withRangeAsFilter(exploration, schema).filter;
  exploration.timeline = undefined;
  exploration.keys.unshift({ path, suffix: `trunc__${unit}` });
}

const isSameMeasure = (a: Measure, b: Measure) =>
  a.type === b.type && a.path === b.path && a.resource === b.resource;

/** Where no timeline is shown, a condition on a measure's date does its range's work. */
export function withRangeAsFilter(
  exploration: Exploration,
  schema: Schema,
  measure = exploration.measures[0],
): Exploration {
  const { timeline } = exploration;
  const range = timeline?.range;
  if (!timeline || !range?.values.some(Boolean)) return exploration;

  const path = measure.at ?? timeline.at;
  const [first, last] = range.values;
  const isOpen = range.operator === 'between' && !(first && last);
  const comparison = isOpen ? { operator: first ? '>=' : '<=', values: [first || last] } : range;
  const suffix = schema.memberAt(path)?.type === 'instant' ? 'date' : undefined;
  const filter = conjunction(exploration.filter);
  filter.items.push({ path, suffix, ...comparison });
  return { ...exploration, filter, timeline: { unit: timeline.unit, at: timeline.at } };
}

/** The date that places a measure's rows, as a path of the measure's own resource. */
export const dateOf = ({ at, paths }: Measure, timeline: Pick<Timeline, 'at'>) =>
  at ?? paths?.[timeline.at] ?? timeline.at;

/**
 * Where a timeline begins and ends today. They are found anew for each answer, since another zone,
 * date or filter moves them. Without rows there are none.
 */
export async function endsOf(
  exploration: Exploration,
  schema: Schema,
  signal: AbortSignal,
): Promise<Ends | undefined> {
  const { range, unit } = exploration.timeline as Timeline;
  const [first, last] =
    range && RELATIVE.has(range.operator)
      ? await daysOfPeriod(exploration, schema, signal)
      : (range?.values ?? []);
  if (first && last && first > last) {
    throw new Problem('The timeline ends before it begins', 'Swap its two days.');
  }
  const filled = first && last ? [] : await periodsWithRows(exploration, schema, signal);
  const from = first || filled.at(0);
  // A day stands for its midnight, which would leave out all its other hours.
  const to = last ? last + (unit === 'hour' ? 'T23:59:59' : '') : filled.at(-1);
  if (!from || !to) return undefined;

  const cutAt = (day?: string | null) => {
    const isInside = day && (unit === 'week' || periodAround(day, unit)[0] !== day);
    return isInside && !hasWholePeriods(exploration) ? day : undefined;
  };
  const cuts = { first: cutAt(first), after: cutAt(last && dayAfter(last, { days: 1 })) };
  if (from.slice(0, 10) <= to.slice(0, 10)) return { from, to, cuts };
  // The one end that is given lies beyond all the rows.
  return first ? { from, to: from, cuts } : { from: to, to, cuts };
}

/**
 * Whether the range is widened to whole periods. A backlog or a window is measured at a period's
 * end, and a change needs all of the period before. The measures beside them must then agree.
 */
export const hasWholePeriods = ({ timeline, measures }: Exploration) =>
  timeline?.isWidened ??
  measures.some(({ until, window, derived }) => until ?? window ?? derived?.includes('change'));

/** What a period's name must add where the range cuts it: " (from 2025-01-25)". */
export function cutText(start: string, unit: string, { cuts }: Ends): string {
  const [first, after] = periodAround(start, unit);
  const ends = [
    cuts.first && cuts.first > first && `from ${cuts.first}`,
    cuts.after && cuts.after < after && `to ${dayAfter(cuts.after, { days: -1 })}`,
  ].filter(Boolean);
  return ends.length > 0 ? ` (${ends.join(' ')})` : '';
}

/**
 * The server's periods are whole, so March on a timeline by year would be all of the year. This
 * leaves a measure only the rows of the range, or those of the same days so many years before.
 */
export function withinRange(date: string, { cuts }: Ends, yearsBack = 0): FilterTree | undefined {
  const bound = (operator: string, day?: string) =>
    day ? condition(date, operator, dayAfter(day, { months: -12 * yearsBack })) : undefined;
  return group('and', [bound('>=', cuts.first), bound('<', cuts.after)]);
}

/** Over more than a year, last year's rows are partly this year's too. */
export function isOverAYear({ from, to, cuts }: Ends, unit: string): boolean {
  const first = cuts.first ?? periodAround(from, unit)[0];
  return dayAfter(first, { months: 12 }) < (cuts.after ?? periodAround(to, unit)[1]);
}

/** The server knows today and the first day of a week. A timeline of one day makes it tell. */
async function daysOfPeriod(
  { timeline, timezone }: Exploration,
  { catalog, resource }: Schema,
  signal: AbortSignal,
) {
  const { at, range } = timeline as Required<Timeline>;
  const dayOf = async (value: unknown) => {
    const oneDay = { unit: 'day', at, from: value, to: value } as const;
    const request = { aggregations: { _rows: { type: 'count' } }, timeline: oneDay, timezone };
    const [{ time }] = await catalog.api.aggregate(resource, request, signal);
    return (time as string).slice(0, 10);
  };
  const [first, after] = await Promise.all(boundsOf(range).map(dayOf));
  return [first, dayAfter(after, { days: -1 })];
}

/** In order, the periods in which some measure has a row that passes the filter. */
async function periodsWithRows(exploration: Exploration, schema: Schema, signal: AbortSignal) {
  const { measures, timezone } = exploration;
  const timeline = exploration.timeline as Timeline;
  const filter = filtersOf(exploration, schema) ?? and();
  const queries = measures.map((measure) => {
    const paths = matchesOf(measure, exploration, schema);
    const filters: FilterTree = paths ? { type: 'with', data: { paths, filter } } : filter;
    const key = pathOf({ path: dateOf(measure, timeline), suffix: `trunc__${timeline.unit}` });
    return { resource: schema.of(measure).resource, key, filters };
  });
  const different = new Map(queries.map((query) => [JSON.stringify(query), query]));
  const answers = [...different.values()].map(async ({ resource, key, filters }) => {
    const request = {
      aggregations: { _rows: { type: 'count' } },
      group_by: key,
      filters,
      timezone,
    };
    const rows = await schema.catalog.api.aggregate(resource, request, signal);
    return rows.flatMap((row) => (row[key] as string | null) ?? []);
  });
  return (await Promise.all(answers)).flat().sort(byTime);
}

/** A day without a time goes before its hours, whatever the zone. */
function byTime(a: string, b: string): number {
  const haveTimes = a.includes('T') && b.includes('T');
  return haveTimes ? Date.parse(a) - Date.parse(b) : a.localeCompare(b);
}
