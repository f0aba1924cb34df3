import type { AggregationRequest, AggregationSpec } from '@lib/core';
import type { Catalog } from './catalog.js';
import { bucketOf, pathOf, type Exploration, type FieldRef, type Measure } from './exploration.js';
import { joined, toTree } from './filter-tree.js';
import { fieldLabel, measureLabel } from './labels.js';

export interface KeyColumn {
  name: string;
  label: string;
  bucket?: string;
  /** Read along an axis, so not sorted by size. */
  ordered: boolean;
  /** A row may be in several of its groups. */
  overlaps: boolean;
}

export interface MeasureColumn {
  name: string;
  label: string;
  additive: boolean;
  duration: boolean;
}

/** The request for an exploration, and the columns that its answer will have. */
export interface Plan {
  resource: string;
  request: AggregationRequest;
  keys: KeyColumn[];
  measures: MeasureColumn[];
}

export function planOf(exploration: Exploration, catalog: Catalog): Plan {
  const { resource, filter, trail, timezone } = exploration;
  const typeOf = (field: FieldRef) => catalog.valueOf(resource, field).type;

  const keys = [...new Map(exploration.keys.map((key) => [pathOf(key), key]))].map(
    ([name, key]) => ({
      name,
      label: fieldLabel(key),
      bucket: bucketOf(key),
      ordered: ['integer', 'decimal', 'float', 'date', 'instant', 'time'].includes(
        typeOf(key) ?? '',
      ),
      overlaps: key.suffix !== 'count' && catalog.crossesMany(resource, key.path),
    }),
  );

  const taken = new Set(keys.map(({ name }) => name));
  const aggregations: Record<string, AggregationSpec> = {};
  const measures = exploration.measures.map((measure) => {
    const name = freeName(measure, taken);
    const { type, path } = measure;
    aggregations[name] = path ? { type, field: pathOf(measure) } : { type };
    const duration = typeOf(measure) === 'duration' && type !== 'count' && type !== 'distinct';
    return {
      name,
      label: measureLabel(measure),
      additive: type === 'count' || type === 'sum',
      duration,
    };
  });

  const filters = joined('and', [trail.at(-1)?.tree, toTree(filter, typeOf)]);
  const request = {
    aggregations,
    ...grouping(exploration, keys, measures[0].name),
    filters,
    timezone,
  };
  return { resource, request, keys, measures };
}

/** The key whose values a top N counts. Time buckets are never ranked. */
export const rankedKey = <Key>(keys: Key[], isBucket: (key: Key) => unknown) =>
  keys.find((key) => !isBucket(key));

function grouping(
  { top, showOther }: Exploration,
  keys: KeyColumn[],
  measure: string,
): Partial<AggregationRequest> {
  if (keys.length === 0) return {};
  const ranked = rankedKey(keys, (key) => key.bucket);
  const bySize = ({ name }: KeyColumn) =>
    keys.length === 1 ? `-${measure}` : `-${name}__${measure}`;
  return {
    group_by: keys.map(({ name }) => name),
    order_by: keys.map((key) => (key.ordered ? key.name : bySize(key))),
    limit:
      ranked && top > 0
        ? { limit: top, by_group: ranked.name, by_aggregation: measure, show_other: showOther }
        : undefined,
    fill: keys.some((key) => key.bucket) || undefined,
  };
}

function freeName({ type, path }: Measure, taken: Set<string>): string {
  const base = path ? `${type}_${path.replaceAll('.', '_')}` : type;
  let name = base;
  for (let copy = 2; taken.has(name); copy++) name = `${base}_${copy}`;
  taken.add(name);
  return name;
}
