import { type Aggregate, nullOf, type Selection } from '@lib/core';
import type { Query } from '../nodes.js';
import type { Planner } from '../planner.js';
import { emulate } from './emulation.js';
import { grouped, mergeUnion } from './merging.js';
import { scanRows } from './scan-rows.js';
import { scansFor } from './scans.js';
import type { Grouping } from './top.js';

/** One row for each group: its keys, then its measures. */
export function groupRows(
  selection: Selection,
  grouping: Grouping,
  measures: readonly Aggregate[],
  planner: Planner,
): Query {
  const selects = scansFor(measures, grouping.keys.length > 0).flatMap((scan) => {
    const stream = emulate(scanRows(selection, grouping, scan, planner), planner);
    const values = measures.map(
      (measure) => stream.measures[scan.measures.indexOf(measure)] ?? nullOf(measure.type),
    );
    return grouped(stream.from, stream.keys, values);
  });
  const keyCount = selects[0].groupBy ?? 0;
  return selects.length === 1 ? selects : mergeUnion(selects, keyCount, measures, planner);
}
