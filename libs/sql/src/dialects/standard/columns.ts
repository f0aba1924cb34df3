import type { Column, Storage } from '@lib/core';
import type { SqlExpr } from '../../ast/expr.js';
import type { RenderContext } from '../dialect.js';

type Flag = Extract<Storage, { as: 'flag' }>;

/** Whether a flag is `wanted`. It is a plain test of the column, which an index can serve. */
export function flagIs(sql: string, { yes, no, others }: Flag, wanted: boolean): string {
  const isNamed = wanted !== others;
  return `(${sql} ${isNamed ? '=' : '<>'} ${others ? no : yes})`;
}

export const storeFlag = (sql: string, { yes, no }: Flag): string =>
  `CASE ${sql} WHEN TRUE THEN ${yes} WHEN FALSE THEN ${no} END`;

/** Ten to the power of `exponent`, as an exact number. */
export const powerOfTen = (exponent: number): string =>
  exponent < 0 ? `0.${'1'.padStart(-exponent, '0')}` : '1'.padEnd(exponent + 1, '0');

export const storedZone = ({ storage }: Column): string | undefined =>
  storage?.as === 'wall-clock' ? storage.zone : undefined;

/** A column as it is stored, if that is null exactly when its value is. An index can test it. */
export function nullWithValue(expr: SqlExpr, context: RenderContext): string | undefined {
  const stored = context.stored(expr);
  const makesNulls = stored?.column.zeroDates || stored?.column.storage?.as === 'iso-text';
  return makesNulls ? undefined : stored?.sql;
}
