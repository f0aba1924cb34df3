// The columns that an exploration's answer has: what each is called, what it holds, and how it is
// asked for.
import type { AggregationSpec, AnswerRow, FieldType, Label } from '@lib/core';
import {
  bucketOf,
  pathOf,
  type Derivation,
  type Exploration,
  type FieldRef,
  type Measure,
  type Timeline,
} from './exploration.js';
import type { Schema } from './schema.js';
import { dateOf } from './timeline.js';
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
  /** Set for money. `currency` is its path, if this user may find out what it is. */
  money?: { currency?: string };
  /** The column whose rows a click on one of these numbers shows. A change has none of its own. */
  rowsOf?: string;
  /** Set for a column that is derived from another. */
  derived?: { kind: Derivation; of: string };
  /** What the server is asked for. A column without it has `compute`. */
  spec?: AggregationSpec;
  /** `whole` is the total of the groups that share the row's keys `within`. */
  compute?: (row: AnswerRow, whole?: AnswerRow) => number | null;
  within?: KeyColumn[];
}

const ORDERED_TYPES = ['integer', 'decimal', 'float', 'date', 'instant', 'time'];
/** The measures whose result is of the same kind as their field: a sum of euros is in euros. */
const LIKE_THEIR_FIELD = ['sum', 'average', 'minimum', 'maximum', 'median', 'stddev'];
const RESULT_TYPES: Record<string, FieldType | undefined> = {
  count: 'integer',
  distinct: 'integer',
  variance: 'float',
};

/** Whether a timeline is only a time key: every measure counts by its date, in one period. */
function isPlain({ timeline, measures }: Exploration): boolean {
  const isUsual = ({ at, until, window, resource }: Measure) =>
    (at ?? timeline?.at) === timeline?.at && !(until ?? window ?? resource);
  return !timeline || measures.every(isUsual);
}

export function keyColumns(exploration: Exploration, schema: Schema): KeyColumn[] {
  const { keys, timeline, measures } = exploration;
  const overlapsFor = (measure: Measure, field: FieldRef) =>
    schema.of(measure).toManyPrefix({ ...field, path: measure.paths?.[field.path] ?? field.path });
  const columns = [...new Map(keys.map((key) => [pathOf(key), key]))].map(
    ([name, field]): KeyColumn => {
      const { type = '', isRelation } = schema.valueOf(field);
      return {
        name,
        field,
        label: fieldLabel(field, schema),
        bucket: bucketOf(field),
        ordered: !isRelation && ORDERED_TYPES.includes(type),
        overlaps: measures.some((measure) => overlapsFor(measure, field)),
      };
    },
  );
  if (!timeline) return columns;
  const { unit, at } = timeline;
  const field = { path: at, suffix: `trunc__${unit}` };
  const label = isPlain(exploration) ? fieldLabel(field, schema) : unit;
  return [{ name: 'time', label, field, bucket: unit, ordered: true, overlaps: false }, ...columns];
}

/** The key along which a chart is drawn. */
export const axisOf = (keys: KeyColumn[]) => keys.find((key) => key.bucket) ?? keys[0];

export function measureColumn(
  name: string,
  measure: Measure,
  exploration: Exploration,
  schema: Schema,
): MeasureColumn {
  const { timeline } = exploration;
  const own = schema.of(measure);
  const named = own.namedMeasure(measure);
  const label = measureLabel(measure, schema);
  const like =
    named ?? (LIKE_THEIR_FIELD.includes(measure.type) ? own.valueOf(measure) : undefined);
  const currency = like?.currency;
  const isCurrencyOpen = currency && own.valueOf({ path: currency }).measures.includes('minimum');
  return {
    name,
    label:
      timeline && !isPlain(exploration)
        ? `${label} ${placementLabel(measure, timeline, own)}`
        : label,
    type: typeOf(measure, like?.type),
    format: like?.format,
    additive: named?.additive ?? ['count', 'sum'].includes(measure.type),
    measure,
    money: like?.money ? { currency: isCurrencyOpen ? currency : undefined } : undefined,
    rowsOf: name,
    spec: {
      type: measure.type,
      field: measure.path ? pathOf(measure) : undefined,
      resource: measure.resource,
      ...(timeline && placement(measure, timeline)),
    },
  };
}

function typeOf({ type }: Measure, ofField?: FieldType): FieldType | undefined {
  // What lies inside JSON has no type, but only numbers can be added up.
  const isOfNumbers = ofField === 'json' && ['sum', 'average', 'stddev'].includes(type);
  return isOfNumbers ? 'float' : (ofField ?? RESULT_TYPES[type]);
}

/** On a timeline, such a measure counts one row in several periods. */
export const isSpread = ({ until, window }: Measure, { timeline }: Exploration) =>
  Boolean(timeline && (until ?? window));

function placement(measure: Measure, timeline: Timeline): Partial<AggregationSpec> {
  const { at, until, window } = measure;
  return until ? { active: [dateOf(measure, timeline), until] } : { at, window };
}

function placementLabel(measure: Measure, timeline: Timeline, schema: Schema): string {
  const { until, window } = measure;
  const date = fieldLabel({ path: dateOf(measure, timeline) }, schema);
  if (until) return `from ${date} until ${fieldLabel({ path: until }, schema)}`;
  if (!window) return `on ${date}`;
  return `on ${date} (${window === 'all' ? 'so far' : `last ${window} ${timeline.unit}s`})`;
}
