// Reads the rows once where a request groups them several times: to rank a top N, for its rows,
// and for its totals.
//
//   UnionAll (state#4, count#5) = (state#1, count#2), (null, count#3)
//     Aggregate by state#1 = state: count#2 = count()
//       Scan ticket
//     Aggregate: count#3 = count()
//       Scan ticket
//
// becomes
//
//   UnionAll (state#4, count#5) = (state#1, count#2), (null, count#3)
//     Project state#1 = #6, count#2 = #7
//       Shared finest 1
//         Aggregate by #6 = state: #7 = count()
//           Scan ticket
//     Aggregate: count#3 = sum_or_zero(#7)
//       Shared finest 1, as above
//
// A grouping whose measures do not merge, as a median does not, goes on reading the rows.
import { type Aggregate as Measure, fingerprint, once } from '@lib/core';
import { ColumnSet } from '../logical/columns.js';
import { type Grouping, groupingOf, mergedAway, regroup } from '../logical/grouping.js';
import { mergesOver } from '../logical/merging.js';
import { type Aggregate, aggregate, type Rel, shared } from '../logical/nodes.js';
import { originOf } from '../logical/properties.js';
import { nodesOf, transform } from '../logical/walk.js';
import type { Pass } from './pass.js';

export const sharedAggregate: Pass = {
  name: 'shared-aggregate',
  run(plan) {
    const readers = new Map<Rel, Readers>();
    for (const groupings of groupingsBySource(plan)) {
      const found = readersOfFinest(groupings);
      if (found.served.length > 1) for (const { node } of found.served) readers.set(node, found);
    }
    if (!readers.size) return plan;

    const made = new Map<Readers, (grouping: Grouping) => Rel>();
    return transform(plan, (node, original) => {
      const found = readers.get(original);
      if (!found) return undefined;
      const grouping = groupingOf(node as Aggregate);
      return once(made, found, () => shareFinest(found, grouping.rows))(grouping);
    });
  },
};

function groupingsBySource(plan: Rel): Grouping[][] {
  const bySource = new Map<Rel, Grouping[]>();
  for (const node of nodesOf(plan)) {
    if (node.kind !== 'aggregate' || !['scan', 'bind'].includes(originOf(node.input).kind))
      continue;
    const grouping = groupingOf(node);
    once(bySource, grouping.rows, () => []).push(grouping);
  }
  return [...bySource.values()].filter((groupings) => groupings.length > 1);
}

/** The grouping with the most keys, and the groupings that can be computed from its groups. */
interface Readers {
  readonly finest: Grouping;
  readonly served: readonly Grouping[];
}

function readersOfFinest(groupings: readonly Grouping[]): Readers {
  const finest = groupings.reduce((a, b) => (b.values.length > a.values.length ? b : a));
  const available = new Set(finest.values.map(fingerprint));
  const canBeServed = (grouping: Grouping): boolean =>
    grouping.values.every((value) => available.has(fingerprint(value))) &&
    mergedAway(grouping, finest.values).every((value) =>
      grouping.measures.every((each) => mergesOver(value, each)),
    );
  return { finest, served: groupings.filter(canBeServed) };
}

/** Makes the finest groups, and gives the function that computes a grouping from them. */
function shareFinest({ finest, served }: Readers, rows: Rel): (grouping: Grouping) => Rel {
  const [keys, measures] = [new ColumnSet(), new ColumnSet<Measure>()];
  for (const value of finest.values) keys.add(value);
  for (const each of served.flatMap((grouping) => grouping.measures)) measures.add(each);
  const rel = shared('finest', aggregate(rows, keys.definitions, measures.definitions));
  return (grouping) =>
    regroup(grouping, {
      rel,
      valueFor: (value) => keys.find(value),
      partOf: (each) => measures.find(each),
      isSame: !mergedAway(grouping, finest.values).length,
    });
}
