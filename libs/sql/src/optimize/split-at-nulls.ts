// Reads the rows with a value and those without one apart, a page of each, where a page is sorted
// by an indexed column that may be null.
//
//   Limit 20
//     Project id#1 = id
//       Sort service_id
//         Filter service_id > 7 or is_null(service_id)
//           Scan ticket
//
// becomes
//
//   Limit 20
//     Project id#1 = id
//       Sort service_id
//         Bind id = id#2, service_id = service_id#3
//           UnionAll (id#2, service_id#3) = (id#4, service_id#5), (id#6, service_id#7)
//             Limit 20
//               Project id#4 = id, service_id#5 = service_id
//                 Sort service_id
//                   Filter is_not_true(is_null(service_id)) and service_id > 7
//                     Scan ticket
//             Limit 20
//               Project id#6 = id, service_id#7 = service_id
//                 Filter is_null(service_id)
//                   Scan ticket
//
// Nulls come last in both directions, but an index has them at one end. Nor can it start a scan
// from a cursor's `service_id > 7 OR service_id IS NULL`. It can give each half in order.
import * as core from '@lib/core';
import type { ColumnRef, Expr, Sort } from '@lib/core';
import { bind, carry, columnsReadBy } from '../logical/carry.js';
import { columnsIn, unionAll, valuesIn } from '../logical/columns.js';
import * as plan from '../logical/nodes.js';
import type { Definition, Limit, Rel } from '../logical/nodes.js';
import { transform } from '../logical/walk.js';
import type { Pass } from './pass.js';

const { and, FALSE, isNull, isPresent, TRUE } = core;

export const splitAtNulls: Pass = {
  name: 'split-at-nulls',
  run: (before, { lacksIndexes }) =>
    transform(before, (node) => (node.kind === 'limit' && !lacksIndexes ? split(node) : undefined)),
};

function split({ input: project, limit, offset }: Limit): Rel | undefined {
  if (project.kind !== 'project' || project.input.kind !== 'sort') return undefined;
  const { order, input: rows } = project.input;
  const [scan, condition] = rows.kind === 'filter' ? [rows.input, rows.condition] : [rows, TRUE];
  // A page that is read backwards is sorted first by whether the column is null.
  const by = nullTested(order[0].by) ?? order[0].by;
  if (scan.kind !== 'scan' || by.kind !== 'column' || by.path.length) return undefined;
  if (!by.column.indexed || !by.column.nullable || core.ask(offset, Boolean)) return undefined;

  const first = (from: Rel, sorts: readonly Sort[], values: readonly Definition[]): Rel =>
    plan.limit(plan.project(plan.sort(from, sorts), values), limit);
  const halves = halvesOf(by, condition, order).filter(({ where }) => !core.isFalse(where));
  if (!halves.length) return undefined;
  if (halves.length === 1) {
    return first(plan.filter(scan, halves[0].where), halves[0].order, project.definitions);
  }
  const columns = columnsReadBy([...valuesIn(project.definitions), ...order.map(({ by }) => by)]);
  const both = unionAll(
    halves.map((half) => {
      const carried = carry(columns);
      const input = first(plan.filter(scan, half.where), half.order, carried);
      return { input, values: columnsIn(carried) };
    }),
  );
  return first(bind(both, columns, both.columns), order, project.definitions);
}

const nullTested = (expr: Expr): Expr | undefined =>
  expr.kind === 'call' && expr.name === 'is_null' ? expr.args[0] : undefined;

const COMPARISONS = ['=', '<', '<=', '>', '>='];

/** Each half's condition and order, without what goes without saying in that half. */
function halvesOf(by: ColumnRef, condition: Expr, order: readonly Sort[]) {
  const isColumn = (expr?: Expr): boolean =>
    expr?.kind === 'column' && !expr.path.length && expr.column === by.column;

  function given(areNull: boolean, part: Expr): Expr {
    if (part.kind !== 'call') return part;
    const { name, args } = part;
    if (name === 'and' || name === 'or') return core[name](args.map((arg) => given(areNull, arg)));
    if (isColumn(nullTested(part))) return areNull ? TRUE : FALSE;
    if (name === 'is_not_true' && isColumn(nullTested(args[0]))) return areNull ? FALSE : TRUE;
    return areNull && COMPARISONS.includes(name) && isColumn(args[0]) ? FALSE : part;
  }

  const sorts = order.filter((sort) => !isColumn(nullTested(sort.by)));
  // A column that cannot be null is sorted without NULLS LAST, as the index has it.
  const neverNull = { ...by, column: { ...by.column, nullable: false } };
  return [
    {
      where: and([isPresent(by), given(false, condition)]),
      order: sorts.map((sort) => (isColumn(sort.by) ? { ...sort, by: neverNull } : sort)),
    },
    {
      where: and([isNull(by), given(true, condition)]),
      order: sorts.filter((sort) => !isColumn(sort.by)),
    },
  ];
}
