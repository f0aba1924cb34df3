// Reads the rows once for the facets and the count of a request for rows. Each facet leaves the
// conditions on its own path out, so whether a row passes those becomes one more key.
//
//   UnionAll (n#3) = (n#1), (n#2)
//     Aggregate by state#4 = state: n#1 = count()
//       Scan ticket
//     Aggregate by tenant_id#5 = tenant_id: n#2 = count()
//       Filter state = ?
//         Scan ticket
//
// becomes
//
//   UnionAll (n#3) = (n#1), (n#2)
//     Aggregate by state#4 = #5: n#1 = sum_or_zero(#6)
//       Shared facets 1
//         Aggregate by #5 = state, #7 = tenant_id, #8 = is_true(state = ?): #6 = count()
//           Scan ticket
//     Aggregate by tenant_id#9 = #7: n#2 = sum_or_zero(#6)
//       Filter #8
//         Shared facets 1, as above
//
// That pays while the combinations of values are far fewer than the rows.
import * as core from '@lib/core';
import type { Aggregate as Measure, Expr } from '@lib/core';
import { ColumnSet, valuesIn } from '../logical/columns.js';
import { groupingOf, regroup } from '../logical/grouping.js';
import { type Aggregate, aggregate, filter, type Rel, shared } from '../logical/nodes.js';
import { canFail, conditionsOf, isSelection, originOf } from '../logical/properties.js';
import { nodesOf, transform } from '../logical/walk.js';
import type { Pass } from './pass.js';

const { and } = core;

export const sharedFacets: Pass = {
  name: 'shared-facets',
  run(plan) {
    const facets = nodesOf(plan).filter(isPlainFacet);
    const all = conditionsIn(facets);
    const sharing = facets.filter((facet) =>
      [...valuesIn(facet.keys), ...leftOutBy(facet, all)].every(suitsAnyRow),
    );
    if (sharing.length < 2) return plan;
    const fromShared = share(sharing);
    return transform(plan, (node) => fromShared.get(node));
  },
};

const MANY_VALUED: readonly core.TypeKind[] = ['decimal', 'float', 'instant', 'duration', 'array'];

const hasManyValues = (key: Expr): boolean =>
  core.isOneOf(key.type, MANY_VALUED) ||
  (key.kind === 'column' && !key.path.length && key.column.unique);

const isPlainFacet = (node: Rel): node is Aggregate =>
  node.kind === 'aggregate' &&
  !!node.isWholeFacet &&
  isSelection(node.input) &&
  !valuesIn(node.keys).some(hasManyValues);

/** A value that can fail must not be tried on more rows than its facet reads. */
const suitsAnyRow = (value: Expr): boolean => !core.toManyPaths([value]).length && !canFail(value);

const conditionsIn = (facets: readonly Aggregate[]): Expr[] => [
  ...new Set(facets.flatMap(({ input }) => conditionsOf(input))),
];

function leftOutBy(facet: Aggregate, conditions: readonly Expr[]): Expr[] {
  const own = new Set(conditionsOf(facet.input));
  return conditions.filter((condition) => !own.has(condition));
}

/** Counts the rows by all the facets at once, and gives each facet as a sum of those counts. */
function share(facets: readonly Aggregate[]): Map<Rel, Rel> {
  const all = conditionsIn(facets);
  const leftOut = facets.map((facet) => leftOutBy(facet, all));
  // The conditions, gathered by the facets that leave them out.
  const gathered = new Map<string, { lackedBy: boolean[]; conditions: Expr[] }>();
  for (const condition of new Set(leftOut.flat())) {
    const lackedBy = leftOut.map((conditions) => conditions.includes(condition));
    core
      .once(gathered, lackedBy.join(), () => ({ lackedBy, conditions: [] }))
      .conditions.push(condition);
  }

  const [keys, measures] = [new ColumnSet(), new ColumnSet<Measure>()];
  for (const key of facets.flatMap((facet) => valuesIn(facet.keys))) keys.add(key);
  for (const each of facets.flatMap((facet) => valuesIn(facet.measures))) measures.add(each);
  const optional = [...gathered.values()].map(({ lackedBy, conditions }) => {
    const condition = and(conditions);
    return { lackedBy, condition, holds: keys.add(core.test('is_true', condition)) };
  });

  // A row that fails two conditions, of which each facet keeps one, counts for none.
  const [a, b] = optional;
  const keepsOne = optional.length > 1 && facets.every((_, i) => !a.lackedBy[i] || !b.lackedBy[i]);
  const common = all.filter((condition) => !leftOut.flat().includes(condition));
  const isOfUse = and([...common, keepsOne ? core.or([a.condition, b.condition]) : core.TRUE]);
  const rows = filter(originOf(facets[0].input), isOfUse);
  const finest = shared('facets', aggregate(rows, keys.definitions, measures.definitions));
  return new Map(
    facets.map((facet, i) => {
      const kept = optional.filter(({ lackedBy }) => !lackedBy[i]).map(({ holds }) => holds);
      const sums = regroup(groupingOf(facet), {
        rel: filter(finest, and(kept)),
        valueFor: (key) => keys.find(key),
        partOf: (each) => measures.find(each),
      });
      return [facet, sums];
    }),
  );
}
