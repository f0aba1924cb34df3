// Computes a related value that lies behind a foreign key once for each key, not once for each row.
// The first ticket of a ticket's author is the same for all of that author's tickets, and finding
// it anew for each of them takes time in the square of their number.
//
//   Aggregate by n#1 = count(id of service.ticket): count#2 = count()
//     Scan ticket
//
// becomes
//
//   Aggregate by n#1 = related#2: count#3 = sum_or_zero(#4)
//     Lookup on service_id#5 = service_id#6
//       Aggregate by service_id#5 = service_id: #4 = count()
//         Scan ticket
//       Shared related 1
//         OptimizationFence
//           Project service_id#6, related#2 = if(is_not_true(is_null(service.id)), #7, 0)
//             Bind service_id = service_id#6
//               Aggregate by service_id#6 = service_id: #7 = count(id)
//                 Scan ticket
//
// Where the measures merge, only the groups look the value up, and otherwise each row does. The
// two groupings of the tickets then become one, by `shared-aggregate`.
import * as core from '@lib/core';
import type { Aggregate as Measure, Expr, Link, Related } from '@lib/core';
import { asStored, bind, carry } from '../logical/carry.js';
import { ColumnSet, columnsIn, keep, mapOperands, measure } from '../logical/columns.js';
import { canMerge, type Grouping, regroup } from '../logical/grouping.js';
import * as plan from '../logical/nodes.js';
import type { Match, Rel } from '../logical/nodes.js';
import { canFail, expansionsOf, isSelection, needsItsRow } from '../logical/properties.js';
import { groupingPass } from './pass.js';

export const relatedOnce = groupingPass('related-once', (grouping) => {
  const { node, rows, top, values } = grouping;
  if (!isSelection(rows) || expansionsOf(rows).length) return undefined;
  if (core.toManyPaths(values).length) return undefined;

  const byLink = new Map<Link, ColumnSet<Related>>();
  function lookedUp(expr: Expr): Expr {
    // Inside these, paths start at other rows.
    if (expr.kind === 'some' || expr.kind === 'not' || expr.kind === 'query') return expr;
    if (expr.kind === 'aggregate') {
      return { ...mapOperands(expr, lookedUp), filter: lookedUp(expr.filter) };
    }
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

  const lookUpAll = (input: Rel, keyOf = (key: Expr): Expr => key): Rel =>
    [...byLink].reduce((rel, [link, found]) => {
      const keys = carry(link.on.map(([column]) => column));
      const on = keys.map(({ column, value }): Match => [keyOf(value), column]);
      return plan.lookup(rel, forEachKey(rows, link, keys, found), on);
    }, input);

  const [link, ...others] = byLink.keys();
  const inGroups = others.length ? undefined : groupFirst(grouping, link, lookedUp, lookUpAll);
  if (inGroups) return inGroups;
  const input = lookUpAll(rows);
  return plan.aggregate(top ? { ...top, input, on } : input, keys, measured);
});

/** Groups the rows by the foreign key, in place of the values that it alone decides. */
function groupFirst(
  grouping: Grouping,
  link: Link,
  lookedUp: (expr: Expr) => Expr,
  lookUpAll: (groups: Rel, keyOf: (key: Expr) => Expr) => Rel,
): Rel | undefined {
  const isLate = (value: Expr) => core.contains(lookedUp(value), ({ kind }) => kind === 'ref');
  const readsRow = (value: Expr) => needsItsRow(value) || core.sharedPaths(value).length > 0;
  // Each finer group has one author, and no group gets two of the same author.
  const countsParents = ({ name, distinct, args: [arg] }: Measure): boolean =>
    name === 'count' && distinct && !grouping.top?.keepsOther && isKeyOf(link, arg);
  const measures = grouping.measures.filter((each) => !countsParents(each));
  if (grouping.measures.some(isLate) || !canMerge({ ...grouping, measures })) return undefined;
  if (grouping.values.filter(isLate).map(lookedUp).some(readsRow)) return undefined;

  const [keys, parts] = [new ColumnSet(), new ColumnSet<Measure>()];
  for (const [column] of link.on) keys.add(asStored(column), column.name);
  for (const value of grouping.values) if (!isLate(value)) keys.add(value);
  const partOf = (each: Measure): core.Ref => {
    if (!countsParents(each)) return parts.add(each);
    const isCounted = core.and([each.filter, core.isPresent(each.args[0])]);
    return parts.add(measure('max', [core.int(1)], isCounted));
  };
  grouping.measures.forEach(partOf);
  const groups = plan.aggregate(grouping.rows, keys.definitions, parts.definitions);
  return regroup(grouping, {
    rel: lookUpAll(groups, (key) => keys.find(key)),
    valueFor: (value) => (isLate(value) ? lookedUp(value) : keys.find(value)),
    partOf,
  });
}

/** Whether a value is the foreign key, or the key that it leads to. Texts may differ in case. */
function isKeyOf(link: Link, value: Expr): boolean {
  if (value.kind !== 'column' || link.on.length > 1 || value.path.length > 1) return false;
  const [[own, key]] = link.on;
  if (![own, key, value].every(({ type }) => core.isOneOf(type, ['integer', 'uuid']))) return false;
  return value.path.length
    ? value.path[0].link === link && value.column === key
    : value.column === own;
}

/**
 * The foreign key that alone decides a value, if there is one. A value that can fail stays where it
 * is, since a condition around it may be there to keep it from some rows.
 */
function foreignKeyOf(value: Related): Link | undefined {
  const [{ link }, ...rest] = [...value.from, ...value.path];
  if (core.toManyPaths([value]).length) return undefined;
  const readsOwnRow = core.contains(value, ({ kind }) => kind === 'outer');
  const isCostly = rest.some((step) => step.link.many);
  return link.owned && isCostly && !readsOwnRow && !canFail(value) ? link : undefined;
}

/** Only the keys that the rows have are computed, so that a narrow filter stays cheap. */
function forEachKey(
  rows: Rel,
  link: Link,
  keys: plan.Definition[],
  found: ColumnSet<Related>,
): Rel {
  const measures = new ColumnSet<Measure>();
  const values = found.definitions.map(({ column, value }) => {
    const own = asMeasureOf(rows, value);
    if (!own) return { column, value };
    // A row whose author is hidden has no related rows.
    const hasParent = core.isPresent(core.presenceOf([...value.from, ...value.path].slice(0, 1)));
    const otherwise = own.name === 'count' ? core.int(0) : undefined;
    const result = core.retype(measures.add(own), value.type);
    return { column, value: core.when(hasParent, result, otherwise) };
  });
  const columns = link.on.map(([column]) => column);
  const groups = bind(plan.aggregate(rows, keys, measures.definitions), columns, columnsIn(keys));
  // Without the fence, a database would move the subquery back to the rows.
  const computed = plan.project(groups, [...columnsIn(keys).map(keep), ...values]);
  return plan.shared('related', plan.fence(computed));
}

/**
 * If no filter narrows the rows, the tickets of a ticket's author are those of its own group. The
 * value is then a measure of that group, and needs no subquery.
 */
function asMeasureOf(rows: Rel, related: Related): Measure | undefined {
  const { pick, value, where, order } = related;
  const [up, down, ...further] = [...related.from, ...related.path];
  if (rows.kind !== 'scan' || further.length || down.link.by || down.link.list) return undefined;
  const leadsBack =
    down.link.to === rows.table &&
    down.link.on.length === 1 &&
    isKeyOf(up.link, core.column([up], down.link.on[0][0])) &&
    isKeyOf(up.link, core.column([], down.link.on[0][1])) &&
    core.fingerprint(down.visible ?? core.TRUE) === core.fingerprint(rows.visible);
  if (!leadsBack || core.toManyPaths([value, where]).length) return undefined;

  if (pick === 'count' || pick === 'sum') return measure(pick, [value], where);
  const isExtreme = order.length === 1 && core.fingerprint(order[0].by) === core.fingerprint(value);
  if (!isExtreme || !core.isOneOf(value.type, ['integer', 'decimal', 'date', 'instant'])) return;
  return measure(order[0].descending ? 'max' : 'min', [value], where);
}
