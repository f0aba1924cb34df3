import type { AggregationRequest, AggregationSpec, FieldType, Label } from '@lib/core';
import {
  bucketOf,
  pathOf,
  rankedKey,
  type Derivation,
  type Exploration,
  type FieldRef,
  type Measure,
} from './exploration.js';
import { filtersOf } from './filter-tree.js';
import type { Schema } from './schema.js';
import { MARKERS } from './value-text.js';
import { fieldLabel, measureLabel } from './wording.js';

export interface KeyColumn {
  name: string;
  label: string;
  field: FieldRef;
  bucket?: string;
  /** It is read along an axis, so it is not sorted by size. */
  ordered: boolean;
  /** A row may be in several of its groups. */
  overlaps: boolean;
}

export interface MeasureColumn extends Pick<Label, 'format'> {
  name: string;
  label: string;
  type?: FieldType;
  /** The values of several groups add up to the value of their union. */
  additive: boolean;
  measure: Measure;
  /** The name of the column that this one is derived from. */
  of?: string;
}

/** The request for an exploration, and the columns that its answer will have. */
export interface Plan {
  request: AggregationRequest & { aggregations: Record<string, AggregationSpec> };
  keys: KeyColumn[];
  measures: MeasureColumn[];
}

const ORDERED_TYPES = ['integer', 'decimal', 'float', 'date', 'instant', 'time'];
const COUNTS = ['count', 'distinct'];
/** The measures whose result is of the same kind as their field: a sum of euros is in euros. */
const LIKE_THEIR_FIELD = ['sum', 'average', 'minimum', 'maximum', 'median', 'stddev'];

export function planOf(exploration: Exploration, schema: Schema): Plan {
  const { timeline, timezone, totals } = exploration;
  const keys = keyColumns(exploration, schema);
  const taken = new Set(keys.map(({ name }) => name));
  const aggregations: Record<string, AggregationSpec> = {};
  const measures: MeasureColumn[] = [];

  for (const measure of exploration.measures) {
    const { type, path, derived } = measure;
    const name = freeName(path ? `${type}_${path.replaceAll('.', '_')}` : type, taken);
    const column = measureColumn(name, measure, exploration, schema);
    measures.push(column);
    aggregations[name] = {
      type,
      field: path ? pathOf(measure) : undefined,
      ...(timeline && placement(measure, timeline.at)),
    };
    if (derived && derivationsOf(measure, exploration, schema).includes(derived)) {
      const derivedName = freeName(`${name}_${derived}`, taken);
      const [spec, shown] = DERIVATIONS[derived](column, keys, exploration);
      aggregations[derivedName] = { type: derived, of: name, ...spec };
      measures.push({ ...column, name: derivedName, of: name, ...shown });
    }
  }

  const request: Plan['request'] = {
    aggregations,
    timeline,
    ...grouping(exploration, keys, measures[0].name),
    totals: (totals && keys.length > 0) || undefined,
    filters: filtersOf(exploration, schema),
    timezone,
  };
  return { request, keys, measures };
}

function keyColumns({ keys, timeline }: Exploration, schema: Schema): KeyColumn[] {
  const columns = [...new Map(keys.map((key) => [pathOf(key), key]))].map(
    ([name, field]): KeyColumn => {
      const { type = '', isRelation } = schema.valueOf(field);
      return {
        name,
        field,
        label: fieldLabel(field, schema),
        bucket: bucketOf(field),
        ordered: !isRelation && ORDERED_TYPES.includes(type),
        overlaps: schema.toManyPrefix(field) !== undefined,
      };
    },
  );
  if (!timeline) return columns;
  const { unit, at } = timeline;
  const field = { path: at, suffix: `trunc__${unit}` };
  return [
    { name: 'time', label: unit, field, bucket: unit, ordered: true, overlaps: false },
    ...columns,
  ];
}

function measureColumn(
  name: string,
  measure: Measure,
  { timeline }: Exploration,
  schema: Schema,
): MeasureColumn {
  const label = measureLabel(measure, schema);
  const { type, format }: Pick<MeasureColumn, 'type' | 'format'> =
    schema.namedMeasure(measure) ??
    (LIKE_THEIR_FIELD.includes(measure.type)
      ? schema.valueOf(measure)
      : { type: COUNTS.includes(measure.type) ? 'integer' : undefined });
  return {
    name,
    label: timeline ? `${label} ${placementLabel(measure, timeline, schema)}` : label,
    type,
    format,
    additive: isAdditive(measure, schema),
    measure,
  };
}

function isAdditive(measure: Measure, schema: Schema): boolean {
  return schema.namedMeasure(measure)?.additive ?? ['count', 'sum'].includes(measure.type);
}

function placement({ at, until, window }: Measure, usual: string): Partial<AggregationSpec> {
  return until ? { active: [at ?? usual, until] } : { at, window };
}

function placementLabel(
  { at, until, window }: Measure,
  timeline: { at: string; unit: string },
  schema: Schema,
): string {
  const date = fieldLabel({ path: at ?? timeline.at }, schema);
  if (until) return `from ${date} until ${fieldLabel({ path: until }, schema)}`;
  if (!window) return `on ${date}`;
  return `on ${date} (${window === 'all' ? 'so far' : `last ${window} ${timeline.unit}s`})`;
}

/** The derived columns that mean something here. A share of averages would not. */
export function derivationsOf(
  measure: Measure,
  { keys, timeline }: Exploration,
  schema: Schema,
): Derivation[] {
  const overTime = Boolean(timeline) || keys.some(bucketOf);
  const countsOnce = !timeline || !(measure.until ?? measure.window);
  const adds = isAdditive(measure, schema) && countsOnce;
  const offered = {
    share: adds && (overTime || keys.length > 0),
    change: overTime,
    running_total: adds && overTime,
  };
  return (Object.keys(offered) as Derivation[]).filter((name) => offered[name]);
}

type Derive = (
  base: MeasureColumn,
  keys: KeyColumn[],
  exploration: Exploration,
) => [settings: Partial<AggregationSpec>, shown: Partial<MeasureColumn>];

const DERIVATIONS: Record<Derivation, Derive> = {
  // With several keys, a share is taken within each step of the chart's axis.
  share({ label }, keys, { top, showOther }) {
    const within = keys.length > 1 ? axisOf(keys) : undefined;
    return [
      { within: within && [within.name], over: top > 0 && !showOther ? 'all' : undefined },
      {
        label: `share of ${label}${within ? ` in each ${within.bucket ?? within.label}` : ''}`,
        type: 'float',
        format: { style: 'percent', minimumFractionDigits: 1 },
      },
    ];
  },
  change: ({ label }) => [
    {},
    {
      label: `change in ${label}`,
      type: 'float',
      additive: false,
      format: { style: 'percent', minimumFractionDigits: 1, signDisplay: 'exceptZero' },
    },
  ],
  running_total: ({ label }) => [{}, { label: `running total of ${label}` }],
};

/** The key along which a chart is drawn. */
export const axisOf = (keys: KeyColumn[]) => keys.find((key) => key.bucket) ?? keys[0];

function grouping(
  { keys: fields, top, showOther, timeline }: Exploration,
  columns: KeyColumn[],
  measure: string,
): Omit<AggregationRequest, 'aggregations'> {
  const keys = columns.slice(timeline ? 1 : 0);
  if (keys.length === 0) return {};
  const ranked = rankedKey(fields);
  const bySize = ({ name }: KeyColumn) =>
    keys.length === 1 ? `-${measure}` : `-${name}__${measure}`;
  return {
    group_by: keys.map(({ name }) => name),
    order_by: timeline ? undefined : keys.map((key) => (key.ordered ? key.name : bySize(key))),
    limit:
      ranked && top > 0
        ? {
            limit: top,
            by_group: pathOf(ranked),
            by_aggregation: measure,
            show_other: showOther,
            other_label: showOther ? MARKERS.other : undefined,
          }
        : undefined,
    fill: (!timeline && keys.some((key) => key.bucket)) || undefined,
  };
}

function freeName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let copy = 2; taken.has(name); copy++) name = `${wanted}_${copy}`;
  taken.add(name);
  return name;
}
