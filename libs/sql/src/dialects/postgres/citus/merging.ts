// Citus splits a select that aggregates into a part for the shards and a part that merges their
// results. Citus 13.2 splits some selects wrongly, and these get another spelling.
import * as core from '@lib/core';
import * as sql from '../../../ast/build.js';
import type { Select, SqlAggregate, SqlExpr } from '../../../ast/expr.js';
import * as walk from '../../../ast/walk.js';
import type { DistributeContext } from '../../dialect.js';
import { canFail } from './decorrelate.js';
import { disguised } from './equalities.js';
import { gathered } from './gather.js';
import { hasSubqueries, isOwnSql, type Placed, type Site } from './sites.js';

export function mergeable(select: Select, site: Site, context: DistributeContext): Placed {
  const respell = walk.rewriter((node) =>
    node.kind === 'aggregate' ? withCollationKept(withFilterInside(node)) : node,
  );
  const safe = (value: SqlExpr): SqlExpr =>
    mayBeNullKey(value, select, site) ? disguised(value) : respell(value);
  // What DISTINCT ON names must be spelt as in the order.
  const order = select.order?.map((sort) =>
    select.distinctOn ? { ...sort, by: safe(sort.by) } : sort,
  );
  return overPlainRows({ ...select, columns: select.columns.map(safe), order }, site, context);
}

/**
 * Citus takes groups by any distribution column to lie on one shard each, and does not merge them.
 * But after an outer join, which a view may have too, every shard has a group for null.
 */
function mayBeNullKey(value: SqlExpr, { joins }: Select, { keys }: Site): boolean {
  if (!walk.isColumn(value)) return false;
  const isOuter = joins.some(({ type, item }) => type === 'left' && item.alias === value.alias);
  return !keys.length || (isOuter && keys.some((key) => walk.idOf(key) === walk.idOf(value)));
}

/**
 * A filter may be there to keep a cast from failing. But for an aggregate that does not merge, the
 * shards compute the arguments of every row, and the coordinator filters them.
 */
function withFilterInside(aggregate: SqlAggregate): SqlAggregate {
  const { filter } = aggregate;
  if (!filter) return aggregate;
  return walk.mapParts(aggregate, (part) => {
    const ofPart = new sql.From().select([part]);
    const mayFail = canFail(ofPart) || walk.nodesIn(ofPart).some(isOwnSql);
    return mayFail && part !== filter && walk.readingsOf(part).length
      ? sql.when(filter, part)
      : part;
  }) as SqlAggregate;
}

/** The merge of two extremes of `citext` has no collation, and fails. Distinct values need none. */
function withCollationKept(aggregate: SqlAggregate): SqlAggregate {
  const isLoose = (node: SqlExpr): boolean =>
    node.kind === 'table-column' && !!node.column.equalsLoosely;
  const { name, type, args } = aggregate;
  const isExtreme = (name === 'min' || name === 'max') && type.kind === 'text';
  return isExtreme && walk.readingsOf(args[0]).some(isLoose)
    ? { ...aggregate, distinct: true }
    : aggregate;
}

/**
 * A subquery can end up in the part that merges, where it cannot run. So each row's values come
 * from a select of their own, which the shards' planner flattens again. For a window they are
 * gathered.
 */
function overPlainRows(select: Select, site: Site, context: DistributeContext): Placed {
  const { groupBy } = select;
  const overRows = { ...select, from: undefined, joins: [], where: core.TRUE };
  const hasWindows = walk.nodesIn(overRows).some(({ kind }) => kind === 'window');
  const maySplitBadly = groupBy && hasSubqueries(overRows);
  if (!hasWindows && !maySplitBadly) return { select, site };

  const alias = context.alias();
  const values: SqlExpr[] = [];
  const carry = (value: SqlExpr): SqlExpr => {
    if (value.kind === 'literal') return value;
    const position = values.includes(value) ? values.indexOf(value) : values.push(value) - 1;
    return { kind: 'output-column', type: value.type, alias, position, sources: [value] };
  };
  const isOverRows = (node: SqlExpr): boolean =>
    node.kind === 'aggregate' || node.kind === 'window' || walk.partsOf(node).some(isOverRows);
  const split = (node: SqlExpr): SqlExpr =>
    isOverRows(node) ? walk.mapParts(node, split) : carry(node);
  // What is no key is a measure, also where it is the application's own SQL.
  const columns = select.columns.map((column, position) =>
    groupBy?.includes(position) === false ? walk.mapParts(column, split) : split(column),
  );
  const order = select.order?.map((sort) => ({ ...sort, by: split(sort.by) }));
  const keys = site.keys.slice(0, 1).map(carry) as walk.AnyColumn[];

  const rows = { columns: values, from: select.from, joins: select.joins, where: select.where };
  const from = sql.subquery(alias, hasWindows ? gathered(rows) : rows);
  return {
    select: { ...overRows, columns, order, from },
    site: hasWindows ? undefined : { ...site, keys },
  };
}
