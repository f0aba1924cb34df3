// DuckDB plans a correlated EXISTS by first collecting the outer rows' distinct keys. For millions
// of rows that takes several times as long as the join itself. So where one equality is all that
// ties the subquery to the outer row, it is asked without any:
//
//     EXISTS (SELECT 1 FROM comment c WHERE c.ticket_id = t.id AND c.minutes > 100)
//     t.id IN (SELECT c.ticket_id FROM comment c WHERE c.minutes > 100)
import { BOOLEAN } from '@lib/core';
import { and, operandsOf, test } from '../../ast/build.js';
import type { Exists, Select, SqlExpr } from '../../ast/expr.js';
import { itemsOf } from '../../ast/walk.js';

/** Whether it is sure that an expression reads nothing but these aliases. */
function readsOnly(aliases: readonly string[], expr: SqlExpr): boolean {
  switch (expr.kind) {
    case 'literal':
      return true;
    case 'table-column':
    case 'output-column':
      return aliases.includes(expr.alias);
    case 'call':
      return expr.args.every((arg) => readsOnly(aliases, arg));
    case 'exists':
      return isPlainWithin(aliases, expr.select);
    default:
      return false;
  }
}

/** Whether a select only joins and filters tables, and reads no outer alias but these. */
function isPlainWithin(outer: readonly string[], select: Select): boolean {
  const { columns, joins, where, groupBy, order, limit } = select;
  const items = itemsOf(select);
  const aliases = [...outer, ...items.map(({ alias }) => alias)];
  return (
    !groupBy &&
    !order &&
    limit === undefined &&
    items.every(({ kind }) => kind === 'table') &&
    [...columns, ...joins.map(({ on }) => on), where].every((expr) => readsOnly(aliases, expr))
  );
}

export function asMembership({ select, negated }: Exists): SqlExpr | undefined {
  const own = itemsOf(select).map(({ alias }) => alias);
  const conditions = operandsOf('and', select.where);
  const tie = conditions.find((condition) => !readsOnly(own, condition));
  if (tie?.kind !== 'call' || tie.name !== '=') return undefined;
  const inner = tie.args.find((arg) => readsOnly(own, arg));
  const operand = tie.args.find((arg) => arg.kind === 'table-column' && !own.includes(arg.alias));
  const where = and(conditions.filter((condition) => condition !== tie));
  if (!inner || !operand || !isPlainWithin([], { ...select, where })) return undefined;

  const statement = { ctes: [], select: { ...select, columns: [inner], where } };
  // IN gives null where EXISTS gives false.
  const isMissing = test('is_not_true', { kind: 'subquery', type: BOOLEAN, statement, operand });
  return negated ? isMissing : test('not', isMissing);
}
