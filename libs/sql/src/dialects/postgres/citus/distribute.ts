// Rewrites a statement so that Citus can run it across shards.
//
// A select runs at one *site*: on the shards of the first distributed table that it reads, or, if
// it reads none, on a single node. There it can read reference tables, and the tables that are
// colocated with that first one and joined to it by their distribution columns. Everything else
// must be gathered beforehand:
//
// - A correlated subquery is computed once for all of its keys, if that is possible.
// - Any other table is replaced by a subquery for the rows and columns that are needed of it.
//
// Citus would do a part of this by itself, but not for a correlated subquery, and with whole tables
// where a page's few keys would do.
import * as core from '@lib/core';
import * as sql from '../../../ast/build.js';
import { From } from '../../../ast/build.js';
import type * as ast from '../../../ast/expr.js';
import type { Select, SqlExpr } from '../../../ast/expr.js';
import * as walk from '../../../ast/walk.js';
import type { DistributeContext } from '../../dialect.js';
import { canFail, decorrelate, type Tie, tieIn } from './decorrelate.js';
import { conditionsOn, equalColumns, isBare, withInnerJoins } from './equalities.js';
import { gathered, ignoresRepeats, isOwnSql, rowsFor } from './gather.js';
import { Pinning } from './one-shard.js';

const { OPAQUE, TRUE } = core;

/** Where the rows of a select, or of one of its FROM items, are. */
interface Site {
  readonly table: core.Table;
  /** The distribution column of its first table, and then the columns that equal it or are null. */
  readonly keys: readonly walk.AnyColumn[];
}

/** What a select knows of the selects that it is correlated with. */
interface Around {
  readonly site?: Site;
  /** The FROM clause of the outermost, if that starts from gathered rows such as a page. */
  readonly driver?: ast.JoinClause[];
}

interface Placed {
  readonly select: Select;
  readonly site?: Site;
}

const distributionOf = ({ table }: Site): core.Distribution => table.distribution!;

function tableOf(item: ast.FromItem): core.Table | undefined {
  if (item.kind === 'rollup') return item.reading.rollup.table;
  return item.kind === 'table' ? item.table : undefined;
}

/** Nothing for rows that every node has or can make. `from` is where they are to be read. */
function siteOf(item: ast.FromItem, from?: Site): Site | undefined {
  const table = tableOf(item);
  if (!table?.distribution) return undefined;
  const { group, key } = table.distribution;
  if (!group && !(from && distributionOf(from).lacksReferences)) return undefined;
  return { table, keys: key ? [sql.tableColumn(item.alias, key, OPAQUE)] : [] };
}

function isColocated(own: Site, site: Site, conditions: readonly SqlExpr[]): boolean {
  const isKeyOf = ({ keys }: Site, column: walk.AnyColumn): boolean =>
    keys.some((key) => walk.idOf(key) === walk.idOf(column));
  const joinsKeys = ([a, b]: Tie): boolean => isKeyOf(own, a) && isKeyOf(site, b);
  return (
    distributionOf(own).group === distributionOf(site).group &&
    (!own.keys.length || conditions.flatMap(equalColumns).some(joinsKeys))
  );
}

export function distribute(
  given: ast.SelectStatement,
  context: DistributeContext,
): ast.SelectStatement {
  const selects = walk.selectsWithin([given.select, ...given.ctes.flatMap(({ query }) => query)]);
  const all = selects.flatMap(walk.itemsOf).flatMap((item) => tableOf(item)?.distribution ?? []);
  const groups = new Set(all.map(({ group }) => group));
  if (!all.some(({ lacksReferences }) => lacksReferences)) groups.delete(undefined);
  if (groups.size < 2 && !all.some(({ key }) => key)) return given;

  const pinning = new Pinning();
  const pinned = pinning.statement(given);
  if (groups.size < 2 && pinning.hasOneValue) return pinned;
  const { ctes, select } = new Distributor(context).statement(pinned, context.isCallers);
  return { ctes, select };
}

class Distributor {
  private readonly ctes: ast.Cte[] = [];

  constructor(private readonly context: DistributeContext) {}

  statement({ ctes, select }: ast.SelectStatement, isCallers = false) {
    for (const cte of ctes) this.ctes.push({ ...cte, query: this.gatheredQuery(cte.query) });
    return { ...this.select(select, undefined, isCallers), ctes: this.ctes };
  }

  /** The select of the caller's own statement takes no joins from us. */
  private select(given: Select, around?: Around, isCallers = false, isTest = false): Placed {
    const select = withInnerJoins(given);
    const sources: ast.JoinClause[] = [];
    let { site, driver } = around ?? {};
    let { where } = select;
    /** Whether the FROM clause so far has rows that are on one shard only, and whether it must. */
    let [isOnShards, needsStandIn] = [false, false];

    for (const source of walk.sourcesOf(select)) {
      const { type } = source;
      let { on } = source;
      let [item, own] = this.item(source.item, site);
      const conditions = conditionsOn(source, { ...select, where });
      if (own && !site && !around && type === 'inner') {
        [site, isOnShards, driver] = [own, true, undefined];
      } else if (own && site && isColocated(own, site, conditions)) {
        site = { ...site, keys: [...site.keys, ...own.keys] };
        needsStandIn ||= !isOnShards && type === 'left';
        isOnShards = true;
      } else if (own && item.kind === 'query') {
        item = { ...item, query: item.query.map(gathered) };
      } else if (own && item.kind === 'table') {
        const moved = conditions.filter((each) => canMove(each, item.alias));
        const without = (condition: SqlExpr): SqlExpr =>
          sql.and(sql.operandsOf('and', condition).filter((each) => !moved.includes(each)));
        on = without(on);
        if (type === 'inner') where = without(where);
        const joins = select.joins.map((join) => (join.item === item ? { ...join, on } : join));
        const reader = { ...select, joins, where };
        const ties = conditions.flatMap((each) =>
          [tieIn(each, [item.alias])].filter((tie) => !!tie),
        );
        const rows = rowsFor(reader, item, moved, isTest || ignoresRepeats(select));
        item = this.gather(rows, ties, item.alias, driver, true);
      }
      const place = this.placer({ site, driver });
      if (item.kind === 'items') item = { ...item, list: place(item.list) };
      sources.push({ type, item, on: place(on) });
      if (!around && !site && sources.length === 1 && item.kind !== 'table') driver = sources;
    }

    const clauses = walk.mapClauses(
      { ...select, where },
      this.placer({ site, driver }, isCallers ? undefined : sources),
    );
    const placed = withSources(clauses, sources);
    needsStandIn ||= !isOnShards && hasSubqueries(placed);
    if (!around?.site?.keys.length || !needsStandIn) return { select: placed, site };
    return { select: withSources(clauses, [this.standIn(around.site), ...sources]), site };
  }

  /** A subquery in FROM stays on the shards if each of its rows comes from one of them. */
  private item(item: ast.FromItem, from?: Site): [ast.FromItem, Site | undefined] {
    if (item.kind !== 'query') return [item, siteOf(item, from)];
    if (item.query.length > 1)
      return [{ ...item, query: this.gatheredQuery(item.query) }, undefined];
    const { select, site } = this.select(item.query[0]);
    const key = site?.keys.at(0);
    const isKey = (value: SqlExpr): boolean =>
      isBare(value) && walk.idOf(value) === walk.idOf(key!);
    const { groupBy, limit, fenced } = select;
    const mixesShards = (): boolean =>
      groupBy
        ? !groupBy.some((position) => isKey(select.columns[position]))
        : walk.nodesIn(select).some(({ kind }) => kind === 'window');
    if (!site || !key || limit !== undefined || fenced || mixesShards()) {
      return [{ ...item, query: [site ? gathered(select) : select] }, undefined];
    }
    const columns = select.columns.some(isKey) ? select.columns : [...select.columns, key];
    const outputs = sql.outputsOf(item.alias, [{ ...select, columns }]);
    const keys = site.keys.flatMap((each) =>
      outputs.filter(
        ({ sources: [value] }) => isBare(value) && walk.idOf(value) === walk.idOf(each),
      ),
    );
    return [
      { ...item, query: [{ ...select, columns }] },
      { ...site, keys },
    ];
  }

  private gatheredQuery(query: ast.Query): ast.Query {
    return query.map((branch) => {
      const { select, site } = this.select(branch);
      if (!site) return select;
      if (query.length === 1) return gathered(select);
      // An OFFSET would be taken for that of the whole union.
      const item = {
        kind: 'query',
        alias: this.context.alias(),
        query: [gathered(select)],
      } as const;
      // A null takes its type from the other branches, and would be text if it came from a subquery.
      const values = sql.outputsOf(item.alias, item.query).map((column) => {
        return column.sources[0].kind === 'literal' ? column.sources[0] : column;
      });
      return new From(item).select(values);
    });
  }

  /** Gives the function that places the subqueries in an expression. It may add to `sources`. */
  private placer(around: Around, sources?: ast.JoinClause[]): (expr: SqlExpr) => SqlExpr {
    return walk.rewriter((node) => {
      if (node.kind !== 'exists' && node.kind !== 'subquery') return node;
      const isTest = node.kind === 'exists';
      const statement = isTest ? { ctes: [], select: node.select } : node.statement;
      const rewritten = ({ ctes, select }: ast.SelectStatement): SqlExpr =>
        isTest ? { ...node, select } : { ...node, statement: { ctes, select } };

      if (!walk.outerReadingsOf(statement.select).length) {
        const { ctes, select, site } = new Distributor(this.context).statement(statement);
        return rewritten({ ctes, select: site ? gathered(select) : select });
      }
      const apart = !canStay(statement.select, around) && decorrelate(statement.select, isTest);
      if (!apart) {
        return rewritten({ ctes: [], ...this.select(statement.select, around, false, isTest) });
      }

      const item = this.gather(apart.byKey, apart.ties, this.context.alias(), around.driver);
      const columns = sql.outputsOf(item.alias, [apart.byKey]);
      const on = sql.and(apart.ties.map(([, outer], i) => sql.test('=', columns[i], outer)));
      if (isTest) return { ...node, select: new From(item).where(on).select() };
      const value = sql.retype(apart.valueFrom(columns.slice(apart.ties.length)), node.type);
      if (sources) return (sources.push({ type: 'left', item, on }), value);
      const one = {
        kind: 'query',
        alias: this.context.alias(),
        query: [new From().select()],
      } as const;
      return sql.scalar(new From(one).join('left', item, on).select([value]));
    });
  }

  /** Where the keys come from rows that are gathered already, only those keys' rows are. */
  private gather(
    rows: Select,
    ties: readonly Tie[],
    alias: string,
    driver: ast.JoinClause[] = [],
    keepsNames = false,
  ): ast.FromItem {
    const wanted = ties
      .filter(([, outer]) => driver.some(({ item }) => item.alias === outer.alias))
      .map(([operand, outer]): SqlExpr => {
        const statement = { ctes: [], select: this.valuesOf(outer, driver) };
        return { kind: 'subquery', type: core.BOOLEAN, statement, operand };
      });
    const { select } = this.select(rows);
    const where = sql.and([select.where, ...wanted]);
    return { kind: 'query', alias, query: [gathered({ ...select, where })], keepsNames };
  }

  /** Selects a column from as little of a FROM clause as it needs. */
  private valuesOf(column: walk.AnyColumn, driver: ast.JoinClause[]): Select {
    const [{ item: first }] = driver;
    // It is read in several places now, and must give the same rows to all.
    if (first.kind === 'query') {
      const name = `${this.context.alias()}_rows`;
      this.ctes.push({ name, query: first.query });
      driver[0] = { ...driver[0], item: { kind: 'cte', alias: first.alias, name } };
    }
    const needed = new Set([first.alias, column.alias]);
    for (const { item, on } of driver.toReversed()) {
      if (!needed.has(item.alias)) continue;
      const parts = item.kind === 'items' ? [item.list, on] : [on];
      for (const { alias } of parts.flatMap(walk.readingsOf)) needed.add(alias);
    }
    const sources = driver.filter(({ item }) => needed.has(item.alias));
    return withSources(new From().select([column]), sources);
  }

  /**
   * One row, which Citus takes to be on the outer row's shard. A correlated subquery needs such a
   * row before it can have an outer join to a distributed table, or subqueries of its own.
   */
  private standIn({ table, keys: [outer] }: Site): ast.JoinClause {
    const [inner, none, one] = [0, 1, 2].map(() => this.context.alias());
    const key = sql.tableColumn(inner, table.distribution!.key!, OPAQUE);
    const rows = new From({ kind: 'table', alias: inner, table })
      .where(sql.test('=', key, sql.retype(outer, OPAQUE)))
      .select([], { limit: 0 });
    const count = new From({ kind: 'query', alias: none, query: [rows] }).select([
      sql.aggregate('count'),
    ]);
    return { type: 'inner', item: { kind: 'query', alias: one, query: [count] }, on: TRUE };
  }
}

function withSources(select: Select, [first, ...joins]: readonly ast.JoinClause[]): Select {
  return { ...select, from: first?.item, joins };
}

/** The application's own SQL may hold one too. */
const hasSubqueries = (select: Select): boolean =>
  walk.nodesIn(select).some((node) => walk.selectsOf(node).length > 0 || isOwnSql(node));

/** Whether a correlated subquery can run at the outer row's site with its first table as it is. */
function canStay(given: Select, { site }: Around): boolean {
  const select = withInnerJoins(given);
  for (const source of walk.sourcesOf(select)) {
    const own = siteOf(source.item, site);
    if (own) return !!site && isColocated(own, site, conditionsOn(source, select));
  }
  return !site?.keys.length || !hasSubqueries(select);
}

/** Whether a condition can be tested while a table's rows are gathered. */
const canMove = (condition: SqlExpr, alias: string): boolean =>
  walk.readsOnly([alias], condition) &&
  !walk
    .selectsWithin([new From().select([condition])])
    .flatMap(walk.nodesIn)
    .some(canFail);
