// Gives each select a site, and has whatever it reads from elsewhere gathered beforehand:
//
// - A correlated subquery is computed once for all of its keys, where that is possible.
// - Any other table is replaced by a subquery for the rows and columns that are needed of it.
//
// Citus would do a part of this by itself, but not for a correlated subquery, and with whole tables
// where a page's few keys would do.
import { BOOLEAN } from '@lib/core';
import * as sql from '../../../ast/build.js';
import { From } from '../../../ast/build.js';
import type * as ast from '../../../ast/expr.js';
import type { FromItem, JoinClause, Select, SqlExpr } from '../../../ast/expr.js';
import * as walk from '../../../ast/walk.js';
import { tooInvolvedForEachRow } from '../../../lower/context.js';
import type { DistributeContext } from '../../dialect.js';
import { type Decorrelated, decorrelate, flattened, type Tie, tiesIn } from './decorrelate.js';
import { conditionsOn } from './equalities.js';
import { asBranch, canMove, gathered, ignoresRepeats, rowsFor } from './gather.js';
import { mergeable } from './merging.js';
import * as sites from './sites.js';
import type { Placed, Site } from './sites.js';

/** The time to plan joins grows steeply with their number. Past it, a value is a subquery again. */
const MOST_JOINS = 24;

/** What the selects of a statement, or of a nested query, have in common. */
interface Statement {
  readonly context: DistributeContext;
  readonly ctes: ast.Cte[];
}

interface Surroundings {
  /** Set for a correlated subquery. */
  readonly outer?: Placement;
  /** Set if only the existence of a row is asked for. */
  readonly isTest?: boolean;
  readonly isCallers?: boolean;
  /** Further conditions on its rows, whose subqueries have been placed. */
  readonly wanted?: readonly SqlExpr[];
}

export function place(given: ast.SelectStatement, context: DistributeContext): ast.SelectStatement {
  const { ctes, select } = placeStatement(given, context, context.isCallers);
  // An export reads the statement as a subquery, and each shard would sort only its own rows.
  return { ctes, select: select.order ? gathered(select) : select };
}

function placeStatement(given: ast.SelectStatement, context: DistributeContext, isCallers = false) {
  const statement: Statement = { context, ctes: [] };
  for (const cte of given.ctes) {
    const query = gatherQuery(cte.query, statement);
    statement.ctes.push({ ...cte, query });
  }
  return { ...new Placement(given.select, statement, { isCallers }).run(), ctes: statement.ctes };
}

function gatherQuery(query: ast.Query, statement: Statement): ast.Query {
  return query.map((branch) => {
    const { select, site } = new Placement(branch, statement).run();
    if (!site) return select;
    return query.length > 1 ? asBranch(gathered(select), statement.context) : gathered(select);
  });
}

/** Places one select, going through its FROM clause from left to right. */
class Placement {
  private site?: Site;
  private readonly sources: JoinClause[] = [];
  /** Whether `sources` have rows that are at the site alone. */
  private hasOwnRows = false;
  private needsStandIn = false;

  constructor(
    private select: Select,
    private readonly statement: Statement,
    private readonly around: Surroundings = {},
  ) {
    this.site = around.outer?.site;
  }

  run(): Placed {
    const { outer, isCallers, wanted = [] } = this.around;
    const { context } = this.statement;
    for (const source of walk.sourcesOf(this.select)) this.add(source);
    const clauses = walk.mapClauses(this.select, this.placer(!isCallers));
    const { site, sources } = this;
    const where = sql.and([clauses.where, ...wanted]);
    const select = walk.withSources({ ...clauses, where }, sources);

    if (outer) {
      this.needsStandIn ||= !this.hasOwnRows && sites.hasSubqueries(select);
      if (!this.needsStandIn || !outer.site?.keys.length) return { select };
      return { select: walk.withSources(select, [sites.standIn(outer.site, context), ...sources]) };
    }
    return sites.isSharded(site) && !isCallers
      ? mergeable(select, site, context)
      : { select, site };
  }

  private add(given: JoinClause): void {
    const { item, own } = this.locate(given.item);
    const located = { ...given, item };
    const source = !own || this.takes(located, own) ? located : this.gatherSource(located);
    this.sources.push(walk.mapSource(source, this.placer(false)));
  }

  /** Lets rows that are at `own` join the select there, if they give it its site or are at it. */
  private takes(source: JoinClause, own: Site): boolean {
    const { site } = this;
    // No shard could tell that a row has no partner, so an outer join gives no site.
    const givesSite = !site && !this.around.outer && source.type === 'inner';
    const isAtSite = site && sites.isColocated(own, site, conditionsOn(source, this.select));
    if (!givesSite && !isAtSite) return false;
    this.site = site ? { ...site, keys: [...site.keys, ...own.keys] } : own;
    this.needsStandIn ||= !this.hasOwnRows && source.type === 'left';
    this.hasOwnRows = true;
    return true;
  }

  /** Places what is inside a FROM item, and says where its rows are if they are not at hand. */
  private locate(item: FromItem): { item: FromItem; own?: Site } {
    const { statement } = this;
    if (item.kind !== 'query') return { item, own: sites.siteOfTable(item, this.site) };
    if (item.query.length > 1)
      return { item: { ...item, query: gatherQuery(item.query, statement) } };
    const { select, site } = new Placement(item.query[0], statement).run();
    const kept = site && sites.keptOnShards(select, site, item.alias);
    if (kept) return { item: { ...item, query: [kept.select] }, own: kept.site };
    return { item: { ...item, query: [site ? gathered(select) : select] } };
  }

  /** The conditions that are about a table alone leave the select, to be tested on its shards. */
  private gatherSource(source: JoinClause): JoinClause {
    const { item, type } = source;
    if (item.kind === 'query')
      return { ...source, item: { ...item, query: item.query.map(gathered) } };
    const conditions = conditionsOn(source, this.select);
    const moved = conditions.filter((condition) => canMove(condition, item.alias));
    const rest = (whole: SqlExpr): SqlExpr =>
      sql.and(sql.operandsOf('and', whole).filter((condition) => !moved.includes(condition)));
    const on = rest(source.on);
    const { where, joins } = this.select;
    this.select = {
      ...this.select,
      joins: joins.map((join) => (join.item === item ? { ...join, on } : join)),
      where: type === 'inner' ? rest(where) : where,
    };
    const isOnceEnough = this.around.isTest || ignoresRepeats(this.select);
    const rows = rowsFor(this.select, item, moved, isOnceEnough);
    const query = [this.gather(rows, tiesIn(conditions, [item.alias]))];
    return { type, item: { kind: 'query', alias: item.alias, query, keepsNames: true }, on };
  }

  /** Gives the function that places the subqueries in an expression. */
  private placer(mayJoin: boolean): (expr: SqlExpr) => SqlExpr {
    return walk.rewriter((node) => {
      if (!walk.isNested(node)) return node;
      const isTest = node.kind === 'exists';
      const given = walk.statementOf(node);
      if (!walk.outerReadingsOf(given.select).length) {
        const { ctes, select, site } = placeStatement(given, this.statement.context);
        return walk.withStatement(node, { ctes, select: site ? gathered(select) : select });
      }
      if (given.ctes.length) throw tooInvolvedForEachRow();
      const flat = isTest && sites.isSharded(this.site) ? flattened(given.select) : undefined;
      if (
        flat &&
        !sites.hasSubqueries(flat) &&
        !walk.itemsOf(flat).some((item) => sites.siteOfTable(item))
      ) {
        return { ...node, select: flat };
      }
      const apart = !this.canHold(given.select) && decorrelate(given.select, isTest);
      if (apart) return this.lookUp(node, apart, mayJoin);
      const { select } = new Placement(given.select, this.statement, { outer: this, isTest }).run();
      return walk.withStatement(node, { ctes: [], select });
    });
  }

  /** Whether a correlated subquery can run here as it is, as far as its first table goes. */
  private canHold(select: Select): boolean {
    const { site } = this;
    for (const source of walk.sourcesOf(select)) {
      const own = sites.siteOfTable(source.item, site);
      if (own) return !!site && sites.isColocated(own, site, conditionsOn(source, select));
    }
    return !sites.isSharded(site) || !sites.hasSubqueries(select);
  }

  private lookUp(node: ast.Exists | ast.Subquery, apart: Decorrelated, mayJoin: boolean): SqlExpr {
    const { byKey, ties } = apart;
    const { context } = this.statement;
    const item = sql.subquery(context.alias(), this.gather(byKey, ties));
    const columns = sql.outputsOf(item.alias, [byKey]);
    const on = sql.and(ties.map(([, outer], i) => sql.test('=', columns[i], outer)));
    if (node.kind === 'exists') return { ...node, select: new From(item).where(on).select() };

    const value = sql.retype(apart.valueFrom(columns.slice(ties.length)), node.type);
    if (mayJoin && this.sources.length < MOST_JOINS) {
      this.sources.push({ type: 'left', item, on });
      return value;
    }
    const one = sql.oneRow(context.alias());
    return sql.scalar(new From(one).join('left', item, on).select([value]));
  }

  /** Where the keys come from rows that were gathered, such as a page, only their rows are read. */
  private gather(rows: Select, ties: readonly Tie[]): Select {
    const wanted = ties.flatMap(([operand, outer]): SqlExpr[] => {
      const select = this.shareValuesOf(outer);
      return select
        ? [{ kind: 'subquery', type: BOOLEAN, statement: { ctes: [], select }, operand }]
        : [];
    });
    return gathered(new Placement(rows, this.statement, { wanted }).run().select);
  }

  /** Gives a select for a column's values, from as little of the outermost FROM as it needs. */
  private shareValuesOf(column: walk.AnyColumn): Select | undefined {
    const { sources, statement } = this;
    if (this.around.outer) return this.around.outer.shareValuesOf(column);
    if (this.site || !sources.some(({ item }) => item.alias === column.alias)) return undefined;
    const [{ item: first }] = sources;
    if (first.kind === 'table') return undefined;
    // The first item is read in several places now, and must give the same rows to all.
    if (first.kind === 'query') {
      const name = `${statement.context.alias()}_rows`;
      statement.ctes.push({ name, query: first.query });
      sources[0] = { ...sources[0], item: { kind: 'cte', alias: first.alias, name } };
    }
    const needed = new Set([first.alias, column.alias]);
    for (const source of sources.toReversed()) {
      if (!needed.has(source.item.alias)) continue;
      for (const { alias } of walk.expressionsIn(source).flatMap(walk.readingsOf))
        needed.add(alias);
    }
    const from = sources.filter(({ item }) => needed.has(item.alias));
    return walk.withSources(new From().select([column]), from);
  }
}
