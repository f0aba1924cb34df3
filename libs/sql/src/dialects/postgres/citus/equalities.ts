// What the conditions of a select say about its columns. Citus goes by equalities alone.
import * as core from '@lib/core';
import { dialectText, operandsOf } from '../../../ast/build.js';
import type { JoinClause, Select, SqlExpr } from '../../../ast/expr.js';
import { type AnyColumn, isColumn } from '../../../ast/walk.js';

export const COMPARISONS: readonly core.PrimitiveName[] = ['=', '<', '<=', '>', '>=', 'in'];

/** Whether a value is a column that is written without any conversion. */
export function isBare(expr: SqlExpr): expr is AnyColumn {
  if (expr.kind !== 'table-column') return isColumn(expr);
  const { query, storage, baseType } = expr.column;
  return !query && (expr.type.kind === 'opaque' || !(storage ?? baseType));
}

/** The same value, in which Citus does not recognize a distribution column. */
export const disguised = (column: SqlExpr): SqlExpr =>
  dialectText(column.type, ['COALESCE(', ', ', ')'], [column, column]);

/** A column, and the columns that subqueries have passed on as it. */
export const originsOf = (expr: SqlExpr): AnyColumn[] =>
  isColumn(expr) ? [expr, ...(expr.sources ?? []).flatMap(originsOf)] : [];

/** The table's column whose values a column has, as they are stored. */
function storedAs(expr: SqlExpr): core.Column | undefined {
  if (expr.kind === 'table-column')
    return (expr.column.storage ?? expr.column.query) ? undefined : expr.column;
  const sources = expr.kind === 'output-column' ? expr.sources.map(storedAs) : [];
  return sources.every((each) => each === sources[0]) ? sources[0] : undefined;
}

/**
 * Whether two values of a column are equal only if they are alike in every way, so that one can
 * stand for the other. That is not so for 1.0 and 1.00, or for a text that ignores letter case.
 */
export function isExact(expr: SqlExpr): boolean {
  const column = storedAs(expr);
  const kinds = [...core.TEXTS, ...core.MOMENTS, 'integer', 'boolean'] as const;
  return !!column && core.isOneOf(column.type, kinds) && !column.equalsLoosely;
}

/** Whether two columns mean the same by equality, so that what equals one equals the other. */
export function compareAlike(one: SqlExpr, other: SqlExpr): boolean {
  const [a, b] = [storedAs(one), storedAs(other)];
  return !!a && !!b && a.type.kind === b.type.kind && !a.equalsLoosely === !b.equalsLoosely;
}

/** The two columns of an equality, both ways round. */
export function equalColumns(condition: SqlExpr): [AnyColumn, AnyColumn][] {
  if (condition.kind !== 'call' || condition.name !== '=') return [];
  const [a, b] = condition.args;
  // These are compared as text, unless they are taken as they are stored.
  const isCast = ({ type }: SqlExpr): boolean => core.isOneOf(type, ['uuid', 'enum']);
  if (!isBare(a) || !isBare(b) || isCast(a) || isCast(b)) return [];
  return [
    [a, b],
    [b, a],
  ];
}

/** The conditions that a row of a FROM item has passed, unless it is an outer join's null row. */
export const conditionsOn = ({ type, on }: JoinClause, { where }: Select): SqlExpr[] => [
  ...operandsOf('and', on),
  ...(type === 'inner' ? operandsOf('and', where) : []),
];

/** The aliases whose null rows cannot pass a condition. */
function aliasesNeededBy(condition: SqlExpr): string[] {
  if (condition.kind !== 'call') return [];
  const { name, args } = condition;
  if (name === 'and') return args.flatMap(aliasesNeededBy);
  const [first] = args;
  const isPresenceTest =
    name === 'is_not_true' && first.kind === 'call' && first.name === 'is_null';
  const operands = isPresenceTest ? first.args : COMPARISONS.includes(name) ? args : [];
  return operands.filter(isBare).map(({ alias }) => alias);
}

/**
 * Makes an inner join of each outer join whose null row would be dropped anyway. PostgreSQL does
 * the same, but Citus decides what can stay on the shards from the statement as it is written.
 */
export function withInnerJoins(select: Select): Select {
  const needed = new Set(aliasesNeededBy(select.where));
  const joins = select.joins.toReversed().map((join): JoinClause => {
    if (join.type === 'left' && !needed.has(join.item.alias)) return join;
    for (const alias of aliasesNeededBy(join.on)) needed.add(alias);
    return { ...join, type: 'inner' };
  });
  return { ...select, joins: joins.reverse() };
}
