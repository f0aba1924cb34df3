import type { AggregationRequest, AggregationSpec } from '@lib/core';
import { keyColumns, measureColumn, type KeyColumn, type MeasureColumn } from './columns.js';
import { derivedColumns } from './derived.js';
import { pathOf, rankedKey, type Exploration } from './exploration.js';
import { filtersOf } from './filter-tree.js';
import { currencySpecs } from './money.js';
import { matchesOf } from './other-resources.js';
import type { Schema } from './schema.js';
import { dateOf, withinRange, type Ends } from './timeline.js';
import { MARKERS } from './value-text.js';

/** The columns that an exploration's answer will have. */
export interface Plan {
  keys: KeyColumn[];
  measures: MeasureColumn[];
  /** The key whose values a top N counts, if there is a top N. */
  ranked?: KeyColumn;
  /** In a pivot table the last key runs across, and the others run down. */
  pivot?: { down: KeyColumn[]; across: KeyColumn[] };
  /** For each kind of total that is needed, the keys that it keeps. The grand total keeps none. */
  totals: KeyColumn[][];
}

export type Request = AggregationRequest & { aggregations: Record<string, AggregationSpec> };

export const namesOf = (columns: { name: string }[]) => columns.map(({ name }) => name);

export function planOf(exploration: Exploration, schema: Schema): Plan {
  const { view, top, chart } = exploration;
  const keys = keyColumns(exploration, schema);
  const taken = new Set(namesOf(keys));
  function freeName(wanted: string): string {
    let name = wanted;
    for (let copy = 2; taken.has(name); copy++) name = `${wanted}_${copy}`;
    taken.add(name);
    return name;
  }
  const measures = exploration.measures.flatMap((measure) => {
    const { type, path, resource } = measure;
    const name = [resource, type, path].filter(Boolean).join('_').replace(/[.-]/g, '_');
    const base = measureColumn(freeName(name), measure, exploration, schema);
    return [base, ...derivedColumns({ base, keys, exploration }, freeName)];
  });

  const field = top > 0 ? rankedKey(exploration.keys) : undefined;
  const ranked = field && keys.find(({ name }) => name === pathOf(field));
  const isPivot = view === 'pivot' && keys.length > 1;
  const pivot = isPivot ? { down: keys.slice(0, -1), across: keys.slice(-1) } : undefined;
  const totals = [
    ...(pivot ? [pivot.down, pivot.across, []] : []),
    ...(exploration.totals || chart === 'number' ? [[]] : []),
    ...measures.flatMap(({ within }) => (within ? [within] : [])),
  ];
  const different = new Map(totals.map((kept) => [String(namesOf(kept)), kept]));
  return { keys, measures, ranked, pivot, totals: [...different.values()] };
}

/**
 * Whether a total comes with the groups. The others are requests of their own, since the totals of
 * one request have no row for the rest of a top N. Without its time, a timeline cannot be one.
 */
export const comesWithGroups = (kept: KeyColumn[], { timeline }: Exploration) =>
  timeline ? !namesOf(kept).includes('time') : kept.length === 0;

/** The request for the groups. */
export function requestOf(
  plan: Plan,
  exploration: Exploration,
  schema: Schema,
  ends?: Ends,
): Request {
  const { timeline, timezone } = exploration;
  const totals = plan.totals.filter((kept) => comesWithGroups(kept, exploration));
  const hasTotals = plan.keys.length > 0 && totals.length > 0;
  return {
    aggregations: aggregationsOf(plan, exploration, schema, ends),
    timeline: timeline &&
      ends && { unit: timeline.unit, at: timeline.at, from: ends.from, to: ends.to },
    ...grouping(plan, exploration),
    totals: hasTotals ? totals.every(({ length }) => !length) || totals.map(namesOf) : undefined,
    filters: filtersOf(exploration, schema),
    timezone,
  };
}

/** The same request by fewer keys. Averages and distinct counts do not add up from the groups. */
export function totalRequest(request: Request, kept: KeyColumn[], { ranked }: Plan): Request {
  const { timeline, filters, timezone, limit } = request;
  const measured = Object.entries(request.aggregations).filter(([, { of }]) => !of);
  const keys = namesOf(kept).filter((name) => !(timeline && name === 'time'));
  return {
    aggregations: Object.fromEntries(measured),
    timeline,
    group_by: keys.length > 0 ? keys : undefined,
    limit: ranked && kept.includes(ranked) ? limit : undefined,
    filters,
    timezone,
  };
}

function aggregationsOf({ measures }: Plan, exploration: Exploration, schema: Schema, ends?: Ends) {
  const { timeline } = exploration;
  function entriesOf({ name, spec, measure, money }: MeasureColumn): [string, AggregationSpec][] {
    if (!spec) return [];
    if (spec.of) return [[name, spec]];
    const filter =
      timeline && ends && withinRange(dateOf(measure, timeline), ends, spec.shift?.years);
    const whole = { ...spec, filter, paths: matchesOf(measure, exploration, schema) };
    return [[name, whole], ...(money?.currency ? currencySpecs(name, whole, money.currency) : [])];
  }
  return Object.fromEntries(measures.flatMap(entriesOf));
}

function grouping(
  { keys: columns, measures: [{ name: measure }], ranked }: Plan,
  { top, showOther, timeline }: Exploration,
): Omit<AggregationRequest, 'aggregations'> {
  const keys = columns.slice(timeline ? 1 : 0);
  if (keys.length === 0) return {};
  const bySize = ({ name }: KeyColumn) =>
    keys.length === 1 ? `-${measure}` : `-${name}__${measure}`;
  return {
    group_by: namesOf(keys),
    order_by: timeline ? undefined : keys.map((key) => (key.ordered ? key.name : bySize(key))),
    limit: ranked && {
      limit: top,
      by_group: ranked.name,
      by_aggregation: measure,
      show_other: showOther,
      other_label: showOther ? MARKERS.other : undefined,
    },
    fill: (!timeline && keys.some((key) => key.bucket)) || undefined,
  };
}
