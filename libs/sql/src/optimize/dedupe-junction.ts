// Grouped by `tags.name`, a ticket is counted twice only if two of its tags share a name. That is
// rare, and leaving out the second of such tags costs next to nothing. The key then tells a
// ticket's tags apart, so no Dedupe of all the rows is needed.
//
//   Aggregate by name#1 = ticket_tags.tag.name: count#2 = count()
//     Scan ticket
//
// becomes
//
//   Aggregate by name#1 = ticket_tags.tag.name: count#2 = count()
//     Expand ticket_tags, one for each name
//       Scan ticket
import * as core from '@lib/core';
import type { Expr } from '@lib/core';
import type { Grouping } from '../logical/grouping.js';
import type { Expand, Rel } from '../logical/nodes.js';
import { conditionsOf, isSelection } from '../logical/properties.js';
import { groupingPass } from './pass.js';

export const dedupeJunction = groupingPass('dedupe-junction', (grouping) => {
  if (!isSelection(grouping.rows)) return undefined;
  const rows = grouping.keptApart.reduce<Rel>((input, key) => {
    const expansion = expansionFor(key, grouping);
    return expansion ? { kind: 'expand', input, ...expansion } : input;
  }, grouping.rows);
  if (rows === grouping.rows) return undefined;
  const { node, top } = grouping;
  return { ...node, input: top ? { ...top, input: rows } : rows };
});

function expansionFor(
  key: Expr,
  grouping: Grouping,
): Pick<Expand, 'path' | 'distinctBy'> | undefined {
  if (key.kind !== 'column' || key.path.length !== 2) return undefined;
  const { column, path } = key;
  const [junction, target] = path;
  if (column.unique || column.nullable || column.storage) return undefined;
  if (!core.isOneOf(key.type, ['text', 'integer'])) return undefined;
  if (!junction.link.to.junction || !target.link.enforced || target.link.on.length > 1) {
    return undefined;
  }

  // The tag that is left out must not be the one that something else asks for.
  const others = [
    ...conditionsOf(grouping.rows),
    ...grouping.values.filter((value) => value !== key),
    ...grouping.measures.flatMap(({ filter, grain }) => [filter, ...grain.map(core.presenceOf)]),
  ];
  const paths = others.flatMap((other) => core.sharedPaths(other));
  if (paths.some(([first]) => first?.link === junction.link)) return undefined;
  return { path: [junction], distinctBy: { target, column } };
}
