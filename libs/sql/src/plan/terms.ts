import * as core from '@lib/core';
import type { Aggregate, Column, Expr, ValueType } from '@lib/core';
import type { Cell, Select, Stored, Subselect, Term, WindowCall } from './nodes.js';

const { BOOLEAN, INTEGER, TRUE, fingerprint } = core;

export const termOf = (expr: Expr): Term | undefined =>
  expr.kind === 'planned' ? (expr as Term) : undefined;

export function stored(alias: string, column: Column, type: ValueType): Stored {
  return {
    kind: 'planned',
    term: 'stored',
    id: `${alias}.${column.name}`,
    size: 1,
    type,
    alias,
    column,
  };
}

export function cell(alias: string, position: number, type: ValueType): Cell {
  return {
    kind: 'planned',
    term: 'cell',
    id: `${alias}.${position}`,
    size: 1,
    type,
    alias,
    position,
  };
}

function subselect(term: Subselect['term'], type: ValueType, select: Select): Subselect {
  return { kind: 'planned', term, id: `${term} ${select.source?.alias}`, size: 1, type, select };
}

export const exists = (select: Select): Expr => subselect('exists', BOOLEAN, select);
export const scalar = (select: Select): Expr => subselect('scalar', select.columns[0].type, select);

type Over = Partial<Pick<WindowCall, 'operand' | 'partition' | 'order' | 'range'>>;

export function window(
  name: WindowCall['name'],
  { operand, partition = [], order = [], range }: Over,
): WindowCall {
  const type = operand && name !== 'count' ? operand.type : INTEGER;
  const sorts = order.map(({ by, descending }) => fingerprint(by) + descending);
  const frame = range && [fingerprint(range.by), range.back, range.until];
  const id = [name, operand && fingerprint(operand), partition.map(fingerprint), sorts, frame].join(
    ';',
  );
  return {
    kind: 'planned',
    term: 'window',
    id,
    size: 1,
    type,
    name,
    operand,
    partition,
    order,
    range,
  };
}

export function aggregate(
  name: Aggregate['name'],
  args: readonly Expr[],
  filter: Expr = TRUE,
): Aggregate {
  const type = name === 'count' ? INTEGER : args[0].type;
  return {
    kind: 'aggregate',
    type,
    size: 1,
    name,
    args,
    filter,
    grain: [],
    order: [],
    distinct: false,
  };
}

/** The same aggregate of other arguments, sorted by other values. Its filter is left as it is. */
export function mapOperands(measure: Aggregate, map: (operand: Expr) => Expr): Aggregate {
  const order = measure.order.map((sort) => ({ ...sort, by: map(sort.by) }));
  return { ...measure, args: measure.args.map((arg) => map(arg)), order };
}

/** Selects what `condition` does not, in the forms that databases turn into anti-joins. */
export function negate(condition: Expr): Expr {
  const term = termOf(condition);
  if (term?.term === 'exists') return subselect('not_exists', BOOLEAN, term.select);
  if (term?.term === 'not_exists') return exists(term.select);
  const alternatives = core.operandsOf('or', condition);
  return alternatives.length > 1 ? core.and(alternatives.map(negate)) : core.isNotTrue(condition);
}
