// Drops a Dedupe that has nothing to remove. Grouped by a tag's id, or by a name that is unique,
// no ticket is in one group twice.
//
//   Aggregate by tag#1 = #2: count#3 = count()
//     Dedupe by #2 = ticket_tags.tag.id, one for each ticket
//       Expand ticket_tags
//         Scan ticket
//
// becomes
//
//   Aggregate by tag#1 = #2: count#3 = count()
//     Project #2 = ticket_tags.tag.id
//       Expand ticket_tags
//         Scan ticket
import { valuesIn } from '../logical/columns.js';
import { project } from '../logical/nodes.js';
import { pipelineOf, tellsApart } from '../logical/properties.js';
import { transform } from '../logical/walk.js';
import type { Pass } from './pass.js';

export const uniqueKeys: Pass = {
  name: 'unique-keys',
  run: (plan) =>
    transform(plan, (node) => {
      if (node.kind !== 'dedupe') return undefined;
      // Without Other, a ranked value is as good a key as its place.
      const ranked = pipelineOf(node.input).flatMap((each) =>
        each.kind === 'top-n' && !each.keepsOther ? each.on.map(([value]) => value) : [],
      );
      const keys = [...valuesIn(node.keys), ...ranked];
      const isUnique = node.repeatedBy.every((path) =>
        keys.some((key) => tellsApart(key, path, node.input)),
      );
      if (!isUnique) return undefined;
      return project(node.input, [...node.keys, ...node.values, ...node.conditions]);
    }),
};
