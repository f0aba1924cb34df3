// A maximum cannot be taken out of a running total again, but it can be merged. So the highest cost
// of the last 28 days is the highest of 28 days' highest, and only the days are repeated.
//
//   Aggregate by bucket: max(cost)
//     Spread bucket by day from created_at for 28
//       Scan ticket
//       SingleRow
//
// becomes
//
//   Aggregate by bucket: max(max)
//     Filter the buckets up to the last
//       Project bucket = day + step
//         Join each day with each step
//           Aggregate by day of created_at: max(cost)
//             Scan ticket
//           Sequence step from 0 to 27
//             SingleRow
import { define } from '../logical/columns.js';
import { isMergeable, merged } from '../logical/merging.js';
import { aggregate, type Rel } from '../logical/nodes.js';
import { repeatOver } from '../logical/placement.js';
import { transform } from '../logical/walk.js';
import { byInterval, type SpreadGrouping, spreadGroupingOf } from './intervals.js';
import type { Pass } from './pass.js';

export const spreadGroups: Pass = {
  name: 'spread-groups',
  run: (root) =>
    transform(root, (node) => {
      const grouping = spreadGroupingOf(node);
      const applies = grouping?.node.measures.every(({ value }) => isMergeable(value));
      return grouping && applies ? groupFirst(grouping) : undefined;
    }),
};

function groupFirst(grouping: SpreadGrouping): Rel {
  const { node, spread, series, time } = grouping;
  const parts = node.measures.map(({ column, value }) => define(value, column.name));
  const groups = byInterval(grouping, [], parts);
  const keys = series.map(({ column }, i) => ({ column, value: groups.series[i] }));
  return aggregate(
    repeatOver(groups.rel, groups, spread),
    [...keys, { column: time, value: spread.column }],
    node.measures.map(({ column, value }, i) => ({
      column,
      value: merged(value, parts[i].column),
    })),
  );
}
