// Where a top N ranks whole groups, computes their measures in the ranking. The rows then need not
// be joined to it, which is slow when there are many groups.
//
//   Aggregate by state#1 = state#2: cost#3 = sum(cost)
//     TopN on state = state#2
//       Scan ticket
//       Filter place#4 <= 3
//         Window place#4 = row_number() by count#5 desc
//           Aggregate by state#2 = state: count#5 = count()
//             Scan ticket
//
// becomes
//
//   Project state#1 = state#2, cost#3 = #4
//     Filter place#5 <= 3
//       Window place#5 = row_number() by count#6 desc
//         Aggregate by state#2 = state: count#6 = count(), #4 = sum(cost)
//           Scan ticket
import * as core from '@lib/core';
import type { Aggregate as Measure } from '@lib/core';
import { ColumnSet, columnsIn, keep, valuesIn } from '../logical/columns.js';
import { count } from '../logical/groups.js';
import { filter, project, type Rel } from '../logical/nodes.js';
import { groupingPass } from './pass.js';

export const rankedGroups = groupingPass('ranked-groups', ({ node, top, rows, values }) => {
  if (!top || top.keepsOther) return undefined;
  const ranking = rankingIn(top.other);
  if (ranking.kind !== 'aggregate' || ranking.input !== rows) return undefined;
  if (core.distinctExprs(valuesIn(ranking.keys)).length !== values.length) return undefined;

  const all = new ColumnSet<Measure>(ranking.measures);
  const measures = node.measures.map((each) => ({ ...each, value: all.add(each.value) }));
  const widened = (rel: Rel): Rel => {
    if (rel === ranking || !('input' in rel)) return { ...ranking, measures: all.definitions };
    const input = widened(rel.input);
    if (rel.kind !== 'project') return rel.kind === 'shared' ? input : { ...rel, input };
    return project(input, [...rel.definitions, ...columnsIn(all.definitions).map(keep)]);
  };
  const ranked = new Map(top.on.map(([value, column]) => [core.fingerprint(value), column]));
  const keys = node.keys.map(({ column, value }) => {
    return { column, value: ranked.get(core.fingerprint(value)) ?? value };
  });
  const isKept = top.offset ? core.test('>', top.place, count(top.offset)) : core.TRUE;
  return project(filter(widened(top.other), isKept), [...keys, ...measures]);
});

/** The node whose rows are ranked. Those above it only add columns to its rows, or drop some. */
const rankingIn = (rel: Rel): Rel =>
  'input' in rel && ['shared', 'project', 'filter', 'window', 'fence'].includes(rel.kind)
    ? rankingIn(rel.input)
    : rel;
