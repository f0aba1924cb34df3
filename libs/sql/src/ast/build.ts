// Makes the nodes of the SQL tree, and leaves out what makes no difference.
import * as core from '@lib/core';
import type { Column, PrimitiveName, ValueType } from '@lib/core';
import type * as ast from './expr.js';
import type { SqlExpr } from './expr.js';

const { BOOLEAN, FALSE, TRUE } = core;

export const isTrue = (expr: SqlExpr): boolean => expr.kind === 'literal' && core.isTrue(expr);

export function retype(expr: SqlExpr, type: ValueType): SqlExpr {
  if (expr.kind === 'literal') return core.retype(expr, type) as core.Literal;
  return expr.type === type ? expr : { ...expr, type };
}

export function tableColumn(
  alias: string,
  column: Column,
  type: ValueType,
  nullable = true,
): ast.TableColumn {
  return { kind: 'table-column', type, alias, column, nullable };
}

/** What a subquery calls its column at a position. */
export const outputName = (position: number): string => `c${position}`;

/** The columns of a subquery, as the select around it reads them. */
export const outputsOf = (alias: string, query: ast.Query): ast.OutputColumn[] =>
  query[0].columns.map(({ type }, position) => {
    const sources = query.map(({ columns }) => columns[position]);
    return { kind: 'output-column', type, alias, position, sources };
  });

export const subquery = (alias: string, select: ast.Select): ast.FromItem => {
  return { kind: 'query', alias, query: [select] };
};

/** One row, for joins to hang from. */
export const oneRow = (alias: string): ast.FromItem => subquery(alias, new From().select());

/** SQL that a dialect writes itself, with `args` between its `strings`. */
export function dialectText(
  type: ValueType,
  strings: readonly string[],
  args: readonly SqlExpr[] = [],
): ast.SqlFragment {
  return { kind: 'fragment', type, strings, args, isDialects: true };
}

export function call(name: PrimitiveName, type: ValueType, ...args: SqlExpr[]): SqlExpr {
  return { kind: 'call', type, name, args };
}

export const test = (name: PrimitiveName, ...args: SqlExpr[]): SqlExpr =>
  call(name, BOOLEAN, ...args);

export function operandsOf(name: 'and' | 'or', condition: SqlExpr): readonly SqlExpr[] {
  return condition.kind === 'call' && condition.name === name ? condition.args : [condition];
}

function group(name: 'and' | 'or', conditions: readonly SqlExpr[]): SqlExpr {
  const [neutral, decisive] = name === 'and' ? [TRUE, FALSE] : [FALSE, TRUE];
  const operands: SqlExpr[] = [];
  for (const condition of conditions) {
    if (condition.kind !== 'literal') operands.push(...operandsOf(name, condition));
    else if (isTrue(condition) === isTrue(decisive)) return decisive;
  }
  return operands.length > 1 ? test(name, ...operands) : (operands[0] ?? neutral);
}

export const and = (conditions: readonly SqlExpr[]): SqlExpr => group('and', conditions);
export const or = (conditions: readonly SqlExpr[]): SqlExpr => group('or', conditions);

export function when(
  condition: SqlExpr,
  then: SqlExpr,
  otherwise: SqlExpr = core.nullOf(then.type),
): SqlExpr {
  if (condition.kind === 'literal') return isTrue(condition) ? then : retype(otherwise, then.type);
  return call('if', then.type, condition, then, otherwise);
}

export function aggregate(name: core.AggregateName, ...args: SqlExpr[]): ast.SqlAggregate {
  return { kind: 'aggregate', type: name === 'count' ? core.INTEGER : args[0].type, name, args };
}

export function exists(select: ast.Select): SqlExpr {
  // MySQL turns an EXISTS into a semi-join, and there loses the outer row that a list comes from.
  if ([select.from, ...select.joins.map(({ item }) => item)].some((it) => it?.kind === 'items')) {
    return negate(test('is_null', scalar({ ...select, limit: 1 })));
  }
  return { kind: 'exists', type: BOOLEAN, select, negated: false };
}

export function scalar(select: ast.Select): SqlExpr {
  return { kind: 'subquery', type: select.columns[0].type, statement: { ctes: [], select } };
}

/** These are null only where an argument is. */
const COMPARISONS: readonly PrimitiveName[] = [
  '=',
  '<',
  '<=',
  '>',
  '>=',
  'in',
  'search',
  'regex',
  'iregex',
];

/** Reading a column of another type can make a null of a stored value, such as a zero date. */
const isReadAsStored = (value: SqlExpr): boolean =>
  value.kind === 'table-column' && core.isOneOf(value.type, [...core.TEXTS, 'integer', 'decimal']);

/** Selects the rows that `condition` does not, in the forms that databases plan well. */
export function negate(condition: SqlExpr): SqlExpr {
  if (condition.kind === 'literal') return isTrue(condition) ? FALSE : TRUE;
  // NOT EXISTS becomes an anti-join.
  if (condition.kind === 'exists') return { ...condition, negated: !condition.negated };
  const alternatives = operandsOf('or', condition);
  if (alternatives.length > 1) return and(alternatives.map(negate));

  // A planner has statistics for `<>` and for IS NULL, and only a guess for IS NOT TRUE.
  if (condition.kind === 'call' && COMPARISONS.includes(condition.name)) {
    const columns = condition.args.filter(
      (arg) => arg.kind !== 'literal' || core.isNullLiteral(arg),
    );
    if (columns.every(isReadAsStored)) {
      return or([test('not', condition), ...columns.map((column) => test('is_null', column))]);
    }
  }
  return test('is_not_true', condition);
}

/** The tables and conditions of a select, while joins are still being added to it. */
export class From {
  private readonly joins: ast.JoinClause[] = [];
  private readonly conditions: SqlExpr[] = [];

  constructor(private readonly first?: ast.FromItem) {}

  join(type: ast.JoinClause['type'], item: ast.FromItem, on: SqlExpr): this {
    this.joins.push({ type, item, on });
    return this;
  }

  where(condition: SqlExpr): this {
    this.conditions.push(condition);
    return this;
  }

  /** Ask for the columns first, since each may add a join. */
  select(columns: readonly SqlExpr[] = [], clauses: ast.Clauses = {}): ast.Select {
    return {
      columns: columns.length ? columns : [core.int(1)],
      from: this.first,
      joins: [...this.joins],
      where: and(this.conditions),
      ...clauses,
    };
  }
}
