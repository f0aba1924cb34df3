import { type Expr, INTEGER, isNull, literal, or, FALSE, test, type Top, when } from '@lib/core';
import type { From } from '../from.js';
import type { NamedQuery } from '../nodes.js';
import type { Planner } from '../planner.js';
import { scalar } from '../terms.js';

/** A top N whose values are known. */
export interface TopValues extends Pick<Top, 'offset' | 'otherLabel'> {
  /** Among the keys. */
  readonly position: number;
  /** Each value with its place, from the first to the last that is kept. */
  readonly places: NamedQuery;
}

export const count = (value: number): Expr => literal(INTEGER, String(value));

/** Joins a query of keys and values. The null key is looked up apart, since only `=` gives a hash join. */
export function lookUp(key: Expr, table: NamedQuery, from: From, planner: Planner): { key: Expr; value: Expr } {
  const [joined, nulls] = [planner.open(table), planner.open(table)];
  from.join('left', joined.source, test('=', joined.cells[0], key));
  const ofNull = scalar(nulls.from.where(isNull(nulls.cells[0])).select([nulls.cells[1]]));
  return { key: joined.cells[0], value: when(isNull(key), ofNull, joined.cells[1]) };
}

/** Drops the rows that the top N leaves out, and adds the place as one more key. In Other, place and value are null. */
export function withTop<Rows extends { from: From; keys: readonly Expr[] }>(
  rows: Rows,
  top: TopValues | undefined,
  planner: Planner,
): Rows {
  if (!top) return rows;
  const { key, value: place } = lookUp(rows.keys[top.position], top.places, rows.from, planner);
  const hasOther = top.otherLabel !== undefined;
  if (top.offset || !hasOther)
    rows.from.where(or([test('>', place, count(top.offset)), hasOther ? isNull(place) : FALSE]));
  return { ...rows, keys: [...rows.keys.with(top.position, key), place] };
}
