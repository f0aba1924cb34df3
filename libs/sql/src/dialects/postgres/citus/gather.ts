// Citus runs a subquery with a LIMIT or an OFFSET first, gathers its rows on the coordinator, and
// gives them to whichever nodes need them. Rows that were gathered can be joined to any table.
import * as core from '@lib/core';
import { and, tableColumn } from '../../../ast/build.js';
import type { FromItem, Select, SqlExpr } from '../../../ast/expr.js';
import * as walk from '../../../ast/walk.js';
import { isExact } from './equalities.js';

export const gathered = (select: Select): Select =>
  select.limit === undefined ? { ...select, fenced: true } : select;

const MIND_NO_REPEATS: readonly core.AggregateName[] = ['min', 'max', 'any', 'bit_and', 'bit_or'];

export const isOwnSql = (node: SqlExpr): boolean =>
  node.kind === 'fragment' ? !node.isDialects : node.kind === 'table-column' && !!node.column.query;

/** Whether a select gives the same if a row of its FROM clause comes once rather than twice. */
export function ignoresRepeats(select: Select): boolean {
  // The application's own SQL may be an aggregate.
  const counts = (node: SqlExpr): boolean =>
    node.kind === 'aggregate'
      ? !node.distinct && !MIND_NO_REPEATS.includes(node.name)
      : node.kind === 'window' || isOwnSql(node);
  const makesOneOfMany = select.groupBy ?? (select.limit === 1 && !select.offset);
  return !!makesOneOfMany && !walk.nodesIn(select).some(counts);
}

/**
 * The rows of a table that pass some conditions, with the columns that `reader` needs of them,
 * under their own names.
 */
export function rowsFor(
  reader: Select,
  from: FromItem,
  conditions: readonly SqlExpr[],
  isOnceEnough: boolean,
): Select {
  const { alias } = from;
  const read = walk
    .expressionsOf(reader)
    .flatMap(walk.readingsOf)
    .flatMap((node) => (node.alias === alias && node.kind === 'table-column' ? [node.column] : []));
  const rows = { from, joins: [], where: and(conditions) };
  // Nothing says which columns a virtual one is made from.
  if (!read.length || read.some(({ query }) => query)) {
    const all = { kind: 'fragment', type: core.OPAQUE, strings: [`${alias}.*`], args: [] } as const;
    return { ...rows, columns: [{ ...all, isDialects: true, alias }] };
  }
  const byName = new Map(read.map((each) => [each.name, tableColumn(alias, each, core.OPAQUE)]));
  const columns = [...byName.values()];
  const isGrouped = isOnceEnough && columns.every(isExact);
  return { ...rows, columns, groupBy: isGrouped ? [...columns.keys()] : undefined };
}
