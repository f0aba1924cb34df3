// Computes a related value that lies behind a foreign key once for each key, not once for each row.
// The first ticket of a ticket's author is the same for all of that author's tickets, and finding
// it anew for each of them takes time in the square of their number.
//
//   Aggregate by n#1 = count(id of service.ticket): count#2 = count()
//     Scan ticket
//
// becomes
//
//   Aggregate by n#1 = related#2: count#3 = count()
//     Lookup on service_id = service_id#4
//       Scan ticket
//       Shared related 1
//         OptimizationFence
//           Project service_id#4, related#2 = count(id of service.ticket)
//             Bind service_id = service_id#4
//               Aggregate by service_id#4 = service_id
//                 Scan ticket
import * as core from '@lib/core';
import type { Aggregate as Measure, Expr, Link, Related } from '@lib/core';
import { ColumnSet, columnsIn, keep } from '../logical/columns.js';
import { groupingOf } from '../logical/grouping.js';
import * as plan from '../logical/nodes.js';
import type { Match, Rel } from '../logical/nodes.js';
import { canFail, expansionsOf, isSelection } from '../logical/properties.js';
import { transform } from '../logical/walk.js';
import type { Pass } from './pass.js';

export const relatedOnce: Pass = {
  name: 'related-once',
  run: (before) =>
    transform(before, (node) => (node.kind === 'aggregate' ? withLookups(node) : undefined)),
};

function withLookups(node: plan.Aggregate): Rel | undefined {
  const { rows, top, values, measures } = groupingOf(node);
  if (!isSelection(rows) || expansionsOf(rows).length) return undefined;
  if (core.toManyPaths([...values, ...measures]).length) return undefined;

  const byLink = new Map<Link, ColumnSet>();
  function lookedUp(expr: Expr): Expr {
    // Inside these, paths start at other rows.
    if (expr.kind === 'some' || expr.kind === 'not' || expr.kind === 'query') return expr;
    if (expr.kind !== 'related') return core.mapChildren(expr, lookedUp);
    const link = foreignKeyOf(expr);
    return link ? core.once(byLink, link, () => new ColumnSet()).add(expr, 'related') : expr;
  }
  const keys = node.keys.map(({ column, value }) => ({ column, value: lookedUp(value) }));
  const measured = node.measures.map(({ column, value }) => {
    return { column, value: lookedUp(value) as Measure };
  });
  const on = top?.on.map(([value, column]): Match => [lookedUp(value), column]) ?? [];
  if (!byLink.size) return undefined;

  const input = [...byLink].reduce((rel, [link, found]) => lookUp(rel, rows, link, found), rows);
  return plan.aggregate(top ? { ...top, input, on } : input, keys, measured);
}

/**
 * The foreign key that alone decides a value, if there is one. A value that can fail stays where it
 * is, since a condition around it may be there to keep it from some rows.
 */
function foreignKeyOf(value: Related): Link | undefined {
  const [{ link }, ...rest] = [...value.from, ...value.path];
  const readsOwnRow = core.contains(value, ({ kind }) => kind === 'outer');
  const isCostly = rest.some((step) => step.link.many);
  return link.owned && isCostly && !readsOwnRow && !canFail(value) ? link : undefined;
}

/** Only the keys that the rows have are computed, so that a narrow filter stays cheap. */
function lookUp(input: Rel, rows: Rel, link: Link, values: ColumnSet): Rel {
  const keys = new ColumnSet();
  const fields = link.on.map(([column]) => {
    const asStored = core.retype(core.column([], column), core.OPAQUE);
    return { path: [], column, value: keys.add(asStored, column.name) };
  });
  const groups = plan.aggregate(rows, keys.definitions, []);
  const bound: Rel = { kind: 'bind', input: groups, fields, stored: true, visible: core.TRUE };
  const kept = columnsIn(keys.definitions).map(keep);
  // Without the fence, a database would move the subquery back to the rows.
  const computed = plan.fence(plan.project(bound, [...kept, ...values.definitions]));
  const other = plan.shared('related', computed);
  return plan.lookup(
    input,
    other,
    keys.definitions.map(({ column, value }) => [value, column]),
  );
}
