// A select runs at one *site*: on the shards of the first distributed table that it reads or, if it
// reads none, on a single node. There it can also read the reference tables, and the tables that
// are colocated with that first one and joined to it by their distribution columns.
import { type Distribution, OPAQUE, type Table, TRUE } from '@lib/core';
import * as sql from '../../../ast/build.js';
import type { FromItem, JoinClause, Select, SqlExpr } from '../../../ast/expr.js';
import { type AnyColumn, idOf, isNested, nodesIn } from '../../../ast/walk.js';
import type { DistributeContext } from '../../dialect.js';
import { equalColumns, isBare } from './equalities.js';

export interface Site {
  readonly table: Table;
  /** The table's distribution column if it has one, and then those that equal it or are null. */
  readonly keys: readonly AnyColumn[];
}

/** A select, and where it runs. Without a site it runs on any one node. */
export interface Placed {
  readonly select: Select;
  readonly site?: Site;
}

export const isSharded = (site?: Site): site is Site =>
  site?.table.distribution?.kind === 'sharded';

const isAmong = (columns: readonly AnyColumn[], value: SqlExpr): boolean =>
  isBare(value) && columns.some((column) => idOf(column) === idOf(value));

export function tableOf(item: FromItem): Table | undefined {
  if (item.kind === 'rollup') return item.reading.rollup.table;
  return item.kind === 'table' ? item.table : undefined;
}

export const distributionOf = (item: FromItem): Distribution | undefined =>
  tableOf(item)?.distribution;

/** Where a table's rows are. Nothing if they are at hand for a select at `reader`. */
export function siteOfTable(item: FromItem, reader?: Site): Site | undefined {
  const table = tableOf(item);
  if (!table?.distribution) return undefined;
  const { kind, key } = table.distribution;
  if (kind === 'reference' && !reader?.table.distribution?.lacksReferences) return undefined;
  return { table, keys: key ? [sql.tableColumn(item.alias, key, OPAQUE)] : [] };
}

/** Whether the rows that pass some conditions are at the site of the row they are joined to. */
export function isColocated(own: Site, site: Site, conditions: readonly SqlExpr[]): boolean {
  const [group, other] = [own, site].map(({ table }) => table.distribution?.group);
  const pairs = conditions.flatMap(equalColumns);
  const joinsKeys = pairs.some(([a, b]) => isAmong(own.keys, a) && isAmong(site.keys, b));
  return !!group && group === other && (!own.keys.length || joinsKeys);
}

/**
 * A subquery in FROM stays on the shards if each of its rows comes from one of them. It then lists
 * the distribution column too, so that the select around it can join by that.
 */
export function keptOnShards(
  select: Select,
  site: Site,
  alias: string,
): Required<Placed> | undefined {
  const { groupBy, limit, fenced } = select;
  const [key] = site.keys;
  const isKey = (value: SqlExpr): boolean => isAmong([key], value);
  if (!key || limit !== undefined || fenced) return undefined;
  if (groupBy && !groupBy.some((position) => isKey(select.columns[position]))) return undefined;

  const columns = select.columns.some(isKey) ? select.columns : [...select.columns, key];
  const outputs = sql.outputsOf(alias, [{ ...select, columns }]);
  const keys = site.keys.flatMap((each) => outputs.filter((_, i) => isAmong([each], columns[i])));
  return { select: { ...select, columns }, site: { ...site, keys } };
}

/** The application's own SQL may hold a subquery, or be an aggregate. */
export const isOwnSql = (node: SqlExpr): boolean =>
  node.kind === 'fragment' ? !node.isDialects : node.kind === 'table-column' && !!node.column.query;

export const hasSubqueries = (select: Select): boolean =>
  nodesIn(select).some((node) => isNested(node) || isOwnSql(node));

/**
 * One row, which reads nothing, and which Citus takes to be on the outer row's shard. A correlated
 * subquery must start from such a row to have an outer join to a distributed table, or subqueries
 * of its own:
 *
 *     (SELECT COUNT(*) FROM (SELECT 1 FROM ticket WHERE id = outer.id LIMIT 0))
 */
export function standIn({ table, keys: [outer] }: Site, context: DistributeContext): JoinClause {
  const alias = context.alias();
  const key = sql.tableColumn(alias, table.distribution!.key!, OPAQUE);
  const none = new sql.From({ kind: 'table', alias, table })
    .where(sql.test('=', key, sql.retype(outer, OPAQUE)))
    .select([], { limit: 0 });
  const count = new sql.From(sql.subquery(context.alias(), none)).select([sql.aggregate('count')]);
  return { type: 'inner', item: sql.subquery(context.alias(), count), on: TRUE };
}
