// Citus runs a subquery with a LIMIT or an OFFSET first, gathers its rows on the coordinator, and
// gives them to whichever nodes need them. Rows that were gathered can be joined to any table.
import * as core from '@lib/core';
import { and, dialectText, From, outputsOf, subquery, tableColumn } from '../../../ast/build.js';
import type { FromItem, Select, SqlExpr } from '../../../ast/expr.js';
import * as walk from '../../../ast/walk.js';
import { isIdempotent } from '../../../logical/merging.js';
import type { DistributeContext } from '../../dialect.js';
import { canFail } from './decorrelate.js';
import { isExact } from './equalities.js';
import { isOwnSql } from './sites.js';

export const gathered = (select: Select): Select =>
  select.limit === undefined ? { ...select, fenced: true } : select;

export const isGathered = (select: Select): boolean =>
  (!!select.fenced || select.limit !== undefined) && !walk.outerReadingsOf(select).length;

/** In a union, the OFFSET of a gathered select would be taken for that of the whole. */
export function asBranch(select: Select, context: DistributeContext): Select {
  const item = subquery(context.alias(), select);
  const outputs = outputsOf(item.alias, [select]);
  // A null takes its type from the other branches, and would be text if it came from a subquery.
  const values = select.columns.map((value, i) => (value.kind === 'literal' ? value : outputs[i]));
  return new From(item).select(values);
}

/** Whether a condition can be tested while a table's rows are gathered. */
export const canMove = (condition: SqlExpr, alias: string): boolean =>
  walk.readsOnly([alias], condition) && !canFail(new From().select([condition]));

/** Whether a select gives the same if a row of its FROM clause comes once rather than twice. */
export function ignoresRepeats(select: Select): boolean {
  const counts = (node: SqlExpr): boolean =>
    node.kind === 'aggregate'
      ? !node.distinct && node.name !== 'any' && !isIdempotent(node)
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
    return { ...rows, columns: [{ ...dialectText(core.OPAQUE, [`${alias}.*`]), alias }] };
  }
  const byName = new Map(read.map((each) => [each.name, tableColumn(alias, each, core.OPAQUE)]));
  const columns = [...byName.values()];
  const isGrouped = isOnceEnough && columns.every(isExact);
  return { ...rows, columns, groupBy: isGrouped ? [...columns.keys()] : undefined };
}
