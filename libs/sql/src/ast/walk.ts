// Ways to read and to change a SQL tree. Its nodes are shared, so whatever is worked out for one
// is remembered, and what a change does not touch stays the same object.
import { once, TRUE } from '@lib/core';
import { outputName } from './build.js';
import type * as ast from './expr.js';
import type { Select, SqlExpr } from './expr.js';

type Mapper = (expr: SqlExpr) => SqlExpr;

const mapSorts = (order: readonly ast.SqlSort[], map: Mapper): ast.SqlSort[] =>
  order.map((sort) => ({ ...sort, by: map(sort.by) }));

function copyWith(expr: SqlExpr, map: Mapper): SqlExpr {
  switch (expr.kind) {
    case 'call':
    case 'fragment':
      return { ...expr, args: expr.args.map(map) };
    case 'aggregate': {
      const { args, filter, order } = expr;
      const sorts = order && mapSorts(order, map);
      return { ...expr, args: args.map(map), filter: filter && map(filter), order: sorts };
    }
    case 'window':
      return {
        ...expr,
        operand: expr.operand && map(expr.operand),
        partition: expr.partition.map(map),
        order: mapSorts(expr.order, map),
        range: expr.range && { ...expr.range, by: map(expr.range.by) },
      };
    case 'subquery':
      return { ...expr, operand: expr.operand && map(expr.operand) };
    default:
      expr.kind satisfies 'literal' | 'table-column' | 'output-column' | 'exists';
      return expr;
  }
}

/** Maps the parts of an expression that belong to the same select as it does. */
export function mapParts(expr: SqlExpr, map: Mapper): SqlExpr {
  let isChanged = false;
  const copy = copyWith(expr, (part) => {
    const mapped = map(part);
    isChanged ||= mapped !== part;
    return mapped;
  });
  return isChanged ? copy : expr;
}

export function partsOf(expr: SqlExpr): SqlExpr[] {
  const parts: SqlExpr[] = [];
  copyWith(expr, (part) => (parts.push(part), part));
  return parts;
}

/** Gives a function that offers each node of an expression to `rule`, from the leaves up. */
export function rewriter(rule: Mapper): Mapper {
  const done = new Map<SqlExpr, SqlExpr>();
  const visit: Mapper = (expr) => once(done, expr, () => rule(mapParts(expr, visit)));
  return visit;
}

/** A select's FROM clause, in which the first item counts as an inner join. */
export const sourcesOf = ({ from, joins }: Select): ast.JoinClause[] =>
  from ? [{ type: 'inner', item: from, on: TRUE }, ...joins] : [];

export function withSources(select: Select, [first, ...joins]: readonly ast.JoinClause[]): Select {
  return { ...select, from: first?.item, joins };
}

export const itemsOf = (select: Select): ast.FromItem[] =>
  sourcesOf(select).map(({ item }) => item);

/** Maps what a select lists, filters by and sorts by, which is all but its FROM clause. */
export const mapClauses = (select: Select, map: Mapper): Select => ({
  ...select,
  columns: select.columns.map(map),
  where: map(select.where),
  order: select.order && mapSorts(select.order, map),
});

export const mapSource = ({ type, item, on }: ast.JoinClause, map: Mapper): ast.JoinClause => ({
  type,
  item: item.kind === 'items' ? { ...item, list: map(item.list) } : item,
  on: map(on),
});

/** Maps a select's clauses, and the expressions in its FROM clause too. */
export function mapExpressions(select: Select, map: Mapper): Select {
  const sources = sourcesOf(select).map((source) => mapSource(source, map));
  return withSources(mapClauses(select, map), sources);
}

export const expressionsIn = ({ item, on }: ast.JoinClause): SqlExpr[] =>
  item.kind === 'items' ? [item.list, on] : [on];

export function expressionsOf(select: Select): SqlExpr[] {
  const { columns, where, order = [] } = select;
  const ofSources = sourcesOf(select).flatMap(expressionsIn);
  return [...ofSources, ...columns, where, ...order.map(({ by }) => by)];
}

/** The nodes of a select's own expressions, each once. */
export function nodesIn(select: Select): SqlExpr[] {
  const nodes = new Set(expressionsOf(select));
  for (const node of nodes) for (const part of partsOf(node)) nodes.add(part);
  return [...nodes];
}

type Nested = ast.Exists | ast.Subquery;

export const isNested = (expr: SqlExpr): expr is Nested =>
  expr.kind === 'exists' || expr.kind === 'subquery';

export const statementOf = (expr: Nested): ast.SelectStatement =>
  expr.kind === 'exists' ? { ctes: [], select: expr.select } : expr.statement;

export const withStatement = (expr: Nested, statement: ast.SelectStatement): SqlExpr =>
  expr.kind === 'exists' ? { ...expr, select: statement.select } : { ...expr, statement };

export const selectsIn = ({ ctes, select }: ast.SelectStatement): Select[] => [
  ...ctes.flatMap(({ query }) => query),
  select,
];

export const selectsOf = (expr: SqlExpr): Select[] =>
  isNested(expr) ? selectsIn(statementOf(expr)) : [];

/** Offers every select of a statement to `rule`, from the innermost out. */
export function mapSelects(
  whole: ast.SelectStatement,
  rule: (select: Select) => Select,
): ast.SelectStatement {
  const inExpression = rewriter((node) =>
    isNested(node) ? withStatement(node, inStatement(statementOf(node))) : node,
  );
  function visit(select: Select): Select {
    const sources = sourcesOf(select).map((source) => {
      const { item } = source;
      return item.kind === 'query'
        ? { ...source, item: { ...item, query: item.query.map(visit) } }
        : source;
    });
    return rule(mapExpressions(withSources(select, sources), inExpression));
  }
  function inStatement({ ctes, select }: ast.SelectStatement): ast.SelectStatement {
    return {
      ctes: ctes.map((cte) => ({ ...cte, query: cte.query.map(visit) })),
      select: visit(select),
    };
  }
  return inStatement(whole);
}

/** These selects and all that are inside them, each once. */
export function selectsWithin(outermost: readonly Select[]): Select[] {
  const selects = new Set(outermost);
  for (const select of selects) {
    const inFrom = itemsOf(select).flatMap((item) => (item.kind === 'query' ? item.query : []));
    for (const inner of [...inFrom, ...nodesIn(select).flatMap(selectsOf)]) selects.add(inner);
  }
  return [...selects];
}

export type AnyColumn = ast.TableColumn | ast.OutputColumn;

export const isColumn = (expr: SqlExpr): expr is AnyColumn =>
  expr.kind === 'table-column' || expr.kind === 'output-column';

/** The same for two readings of one column, whatever their types. */
export const idOf = (column: AnyColumn): string =>
  `${column.alias}.${'column' in column ? column.column.name : outputName(column.position)}`;

/** A node that reads a FROM item: a column, or the dialect's text for an item of a list. */
export type Reading = SqlExpr & { readonly alias: string };

const readings = new WeakMap<SqlExpr, readonly Reading[]>();

/** What an expression reads of the FROM items around it, also from inside its subqueries. */
export function readingsOf(expr: SqlExpr): readonly Reading[] {
  if ('alias' in expr && expr.alias) return [expr as Reading];
  return once(readings, expr, () => [
    ...new Set([...partsOf(expr).flatMap(readingsOf), ...selectsOf(expr).flatMap(outerReadingsOf)]),
  ]);
}

/** What a subquery reads of the selects around it. It is correlated if there is anything. */
export function outerReadingsOf(select: Select): Reading[] {
  const own = itemsOf(select).map(({ alias }) => alias);
  return expressionsOf(select)
    .flatMap(readingsOf)
    .filter(({ alias }) => !own.includes(alias));
}

export const readsOnly = (aliases: readonly string[], expr: SqlExpr): boolean =>
  readingsOf(expr).every(({ alias }) => aliases.includes(alias));
