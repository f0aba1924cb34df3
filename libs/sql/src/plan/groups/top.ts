import { type Expr, FALSE, INTEGER, isNull, literal, or, test, type Top, when } from '@lib/core';
import type { From } from '../from.js';
import type { NamedQuery } from '../nodes.js';
import type { Planner } from '../planner.js';
import { scalar } from '../terms.js';

/** A top N whose values are known. */
export interface TopValues extends Pick<Top, 'offset' | 'otherLabel'> {
  readonly key: number;
  /** Each value with its place, from the first to the last that is kept. */
  readonly places: NamedQuery;
}

/** What rows are grouped by. With `top`, one of the keys gives way to its value's place. */
export interface Grouping {
  readonly keys: readonly Expr[];
  readonly top?: TopValues;
}

export const count = (value: number): Expr => literal(INTEGER, String(value));

/** Joins a query of keys and values. Where only `=` gives a fast join, the null key is looked up apart. */
export function lookUp(key: Expr, table: NamedQuery, from: From, planner: Planner): Expr {
  const { joinsOnSame } = planner.target.dialect;
  const joined = planner.open(table);
  from.join('left', joined.source, test(joinsOnSame ? 'same' : '=', joined.cells[0], key));
  if (joinsOnSame) return joined.cells[1];
  const nulls = planner.open(table);
  const ofNull = scalar(nulls.from.where(isNull(nulls.cells[0])).select([nulls.cells[1]]));
  return when(isNull(key), ofNull, joined.cells[1]);
}

/** Drops the rows that the top N leaves out, and replaces its key by the value's place, which is null for Other. */
export function withPlace(
  keys: readonly Expr[],
  top: TopValues | undefined,
  from: From,
  planner: Planner,
): readonly Expr[] {
  if (!top) return keys;
  const place = lookUp(keys[top.key], top.places, from, planner);
  const hasOther = top.otherLabel !== undefined;
  if (top.offset || !hasOther)
    from.where(or([test('>', place, count(top.offset)), hasOther ? isNull(place) : FALSE]));
  return keys.with(top.key, place);
}

/** The way back from a place to the key's value. */
export function valueAt(place: Expr, { places }: TopValues, from: From, planner: Planner): Expr {
  const { source, cells } = planner.open(places);
  from.join('left', source, test('=', cells[1], place));
  return cells[0];
}
