// The drill-down of single measures. One that has a filter, a resource or a place on a timeline is
// taken over other rows than its group's, and so has a tree of its own.
import type { AggregationQuery, Key, Result, Source } from '../model/query.js';
import { sourcesOf } from '../model/query.js';
import { collect } from '../model/walk.js';
import type { DrilledMeasure } from '../parse/syntax.js';
import type { FilterTree } from '../wire/index.js';
import { type DrillDown, drillDownFilter, type Group, withOwnTrees } from './drill-down.js';
import { condition, timeConditions } from './timeline-filters.js';

/** Gives nothing if no measure needs one. On a timeline, a row without a bucket is a total. */
export function measureFilters(
  query: AggregationQuery,
  bucket: bigint | undefined,
  group: Group,
  drillDown: DrillDown,
): Record<string, FilterTree> | undefined {
  const measures = withOwnTrees(drillDown.measures, query.results, !!query.timeline);
  const trees = measures.map(([node, result]) => {
    const [{ placement, source = 0 } = {}] = collect([result.value], 'aggregate');
    const times =
      placement === undefined ? [] : timeConditions(query, placement, bucket, node, drillDown);
    // The timeline's `at` goes through a measure's paths, and the measure's own times do not.
    const hasOwnTimes = !!node.source && !!(node.placement?.path ?? node.placement?.active);
    const filters = [
      ...drillDown.filters,
      ...ownConditions(node, result, hasOwnTimes ? times : []),
      ...(hasOwnTimes ? [] : times),
    ];
    const own = readIn(sourcesOf(query)[source], query, group);
    return [
      node.name,
      drillDownFilter(own, { ...drillDown, filters }, node.source?.paths),
    ] as const;
  });
  return trees.length ? Object.fromEntries(trees) : undefined;
}

/** The same group, with its keys as a source reads them. */
function readIn(source: Source, root: Source, { values, other }: Group): Group {
  const keyOf = (key: Key): Key => source.keys[root.keys.indexOf(key)];
  return {
    values: values.map(({ key, value }) => ({ key: keyOf(key), value })),
    other: other && { ...other, keys: other.keys.map(keyOf) },
  };
}

/**
 * A filter is repeated as it is, where it means the same on a list route. A `measure` node stands
 * in for a named measure's, which stays on the server, and for one about a measure's related rows.
 */
function ownConditions(
  { type, settings, spec, filterTree, source }: DrilledMeasure,
  { measure, value }: Result,
  times: readonly FilterTree[],
): FilterTree[] {
  const filters = [...(filterTree ? [filterTree] : []), ...times];
  const isOfRelated = collect([value], 'aggregate').some(({ grain }) => grain.length);
  // Only the server knows which rows a measure of pairs counts.
  const isPlain = measure === 'inline' && !source && !isOfRelated && !settings.x;
  if (isPlain) {
    const isCounted = ['count', 'distinct'].includes(type) && settings.field;
    return [...filters, ...(isCounted ? [condition(isCounted, 'is_null', false)] : [])];
  }
  if (measure === 'named' && !filters.length) return [{ type: 'measure', data: type }];
  const filter = filters.length > 1 ? { type: 'and', data: filters } : filters.at(0);
  return [{ type: 'measure', data: { ...spec, ...(filter && { filter }) } } as FilterTree];
}
