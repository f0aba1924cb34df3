// Statements that Citus 13.2 should take, and refuses or answers wrongly. Each gets another
// spelling of the same meaning.
import * as core from '@lib/core';
import * as sql from '../../../ast/build.js';
import type { Select, SelectStatement, SqlExpr } from '../../../ast/expr.js';
import * as walk from '../../../ast/walk.js';
import type { DistributeContext } from '../../dialect.js';
import { isValue, paramOf } from '../../standard/primitives.js';
import { canFail } from './decorrelate.js';
import { COMPARISONS, isBare } from './equalities.js';
import { gathered, isGathered } from './gather.js';
import { hasSubqueries, isOwnSql, type Site, tableOf } from './sites.js';

/** The same value, in which Citus does not recognize a distribution column. */
const hidden = (column: SqlExpr): SqlExpr =>
  sql.dialectText(column.type, ['COALESCE(', ', ', ')'], [column, column]);

/**
 * To find the shard, Citus casts a constant to the distribution column's type. So `id > 3000000000`
 * fails for an `integer`, as does a test of any column that `id` is joined to.
 */
export function withoutFarConstants(select: Select): Select {
  const rewrite = walk.rewriter((node) => {
    if (node.kind !== 'call' || !COMPARISONS.includes(node.name)) return node;
    const args = node.args.map((arg, i) => {
      const other = node.args[1 - i];
      const isTested = isBare(arg) && arg.type.kind === 'integer' && !walk.readingsOf(other).length;
      return isTested && !fits(other, arg.type) ? hidden(arg) : arg;
    });
    return args.every((arg, i) => arg === node.args[i]) ? node : { ...node, args };
  });
  return walk.mapExpressions(select, rewrite);
}

function fits(constant: SqlExpr, { bits = 64 }: core.ValueType): boolean {
  if (constant.kind === 'subquery') return true;
  if (!isValue(constant)) return false;
  const isInRange = (value: unknown): boolean =>
    /^-?\d+$/.test(String(value)) &&
    BigInt.asIntN(bits, BigInt(String(value))) === BigInt(String(value));
  return core.ask(paramOf<unknown>(constant), (value) => [value].flat().every(isInRange));
}

/**
 * Citus takes groups by any distribution column to lie on one shard each, and does not merge them.
 * But after an outer join every shard has a group for null, so that would come several times.
 */
export function withOuterKeysHidden(select: Select, { keys }: Site): Select {
  const outer = select.joins.filter(({ type }) => type === 'left').map(({ item }) => item.alias);
  const ids = keys.filter(({ alias }) => outer.includes(alias)).map(walk.idOf);
  const isOuterKey = (value: SqlExpr): boolean =>
    walk.isColumn(value) && ids.includes(walk.idOf(value));
  return {
    ...select,
    columns: select.columns.map((each) => (isOuterKey(each) ? hidden(each) : each)),
  };
}

/**
 * A measure's filter may be there to keep a cast from failing. But for an aggregate that they cannot
 * compute in part, the shards compute the arguments of every row, and the coordinator filters them.
 */
export function withFiltersInside(select: Select): Select {
  const rewrite = walk.rewriter((node) => {
    if (node.kind !== 'aggregate' || !node.filter) return node;
    const { filter } = node;
    return walk.mapParts(node, (part) => {
      const ofPart = new sql.From().select([part]);
      const mayFail = canFail(ofPart) || walk.nodesIn(ofPart).some(isOwnSql);
      return mayFail && walk.readingsOf(part).length && part !== filter
        ? sql.when(filter, part)
        : part;
    });
  });
  return { ...select, columns: select.columns.map(rewrite) };
}

/**
 * Citus splits a select that aggregates into a part for the shards and a part that merges, and can
 * leave a subquery in the second, where it cannot run. So each row's values come from a select of
 * their own, which the shards' planner flattens again. For a window those rows are gathered.
 */
export function overPlainRows(
  select: Select,
  site: Site,
  context: DistributeContext,
): { select: Select; site?: Site } {
  const { groupBy } = select;
  const nodes = walk.nodesIn({ ...select, from: undefined, joins: [], where: core.TRUE });
  const hasWindows = nodes.some(({ kind }) => kind === 'window');
  const maySplitBadly =
    groupBy && nodes.some((node) => walk.selectsOf(node).length || isOwnSql(node));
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
  const key = carry(site.keys[0]) as walk.AnyColumn;

  const rows = { columns: values, from: select.from, joins: select.joins, where: select.where };
  const from = sql.subquery(alias, hasWindows ? gathered(rows) : rows);
  return {
    select: { ...select, columns, order, from, joins: [], where: core.TRUE },
    site: hasWindows ? undefined : { ...site, keys: [key] },
  };
}

const isOnShards = (select: Select): boolean =>
  walk
    .itemsOf(select)
    .some((item) =>
      item.kind === 'query'
        ? item.query.some((each) => !isGathered(each) && isOnShards(each))
        : tableOf(item)?.distribution?.key,
    );

/**
 * If the planner makes a WHERE vanish, as by turning its EXISTS into a join, Citus looks again
 * whether the select is its business. It overlooks gathered rows then, does not deliver them, and
 * answers as if there were none. So such a select has its condition in a join with one row.
 */
export function withoutWhere(select: Select, context: DistributeContext): Select {
  const { joins, where } = select;
  const within = walk.selectsWithin([select]);
  const items = within.flatMap(walk.itemsOf);
  const mayReadGathered =
    items.some(({ kind }) => kind === 'cte') || (within.length > 1 && items.some(tableOf));
  if (sql.isTrue(where) || !mayReadGathered || isOnShards(select)) return select;
  if (walk.outerReadingsOf(select).length || select.from?.alias === context.callersAlias)
    return select;
  const item = sql.subquery(context.alias(), new sql.From().select());
  return { ...select, joins: [...joins, { type: 'inner', item, on: where }], where: core.TRUE };
}

const OUTER_JOIN = sql.dialectText(core.BOOLEAN, [
  'SELECT TRUE FROM GENERATE_SERIES(1, 1) cf_a LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE',
]);

/**
 * Before PostgreSQL 17, Citus is not told of a join that has a condition without a column of its
 * own select, which the planner also derives, as from `u.id = outer.author_id AND u.id = 5`. If it
 * has heard of no outer join at all, it refuses each statement that is written with one. So every
 * part that it plans by itself gets an outer join that it does hear of, and that is never run.
 */
export function withOuterJoinsNoticed(
  statement: SelectStatement,
  context: DistributeContext,
): SelectStatement {
  function noticed(select: Select): Select {
    const within = walk.selectsWithin([select]);
    const hasOuterJoin = within.some(({ joins }) => joins.some(({ type }) => type === 'left'));
    const readsShards = within
      .flatMap(walk.itemsOf)
      .some((item) => tableOf(item)?.distribution?.group);
    if (!hasOuterJoin || !readsShards || select.joins.at(-1)?.on === OUTER_JOIN) return select;
    const item = sql.subquery(context.alias(), new sql.From().select());
    return { ...select, joins: [...select.joins, { type: 'left', item, on: OUTER_JOIN }] };
  }
  const { ctes, select } = walk.mapSelects(statement, (each) =>
    isGathered(each) ? noticed(each) : each,
  );
  return {
    ctes: ctes.map((cte) => ({ ...cte, query: cte.query.map(noticed) })),
    select: context.callersAlias ? noticedInCondition(select) : noticed(select),
  };
}

/** The caller's statement takes no join from us, and may have outer joins of its own. */
function noticedInCondition(select: Select): Select {
  const { from, where } = select;
  const [key] = tableOf(from!)?.key ?? [];
  const isFalse = where.kind === 'literal' && !sql.isTrue(where);
  if (!key || !(isFalse || hasSubqueries(select))) return select;
  const isMissing = sql.test('is_null', sql.tableColumn(from!.alias, key, core.OPAQUE));
  const always = sql.or([sql.test('is_not_true', isMissing), OUTER_JOIN]);
  const never = sql.test('is_not_true', always);
  return { ...select, where: isFalse ? never : sql.and([where, always]) };
}
