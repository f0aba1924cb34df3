import { givenOf, invalidValue, isOneOf, MOMENTS } from '@lib/core';
import type { Given, Literal, PrimitiveName } from '@lib/core';
import { isExistenceTest, type SqlCall, type SqlExpr } from '../../ast/expr.js';
import type { Primitive } from '../dialect.js';
import { nullWithValue } from './columns.js';

// Keywords are in capitals throughout: in an UPDATE, TypeORM takes any bare word that spells a
// property for a column.

/**
 * A database turns each EXISTS of a conjunction into a join, and the time to plan those grows
 * steeply with their number.
 */
const MOST_SEMI_JOINS = 8;
/** SQLite nests a chain of operators as deep as it is long, and stops at 1,000. */
const LONGEST_CHAIN = 16;

export const fn =
  (name: string): Primitive =>
  (args) =>
    `${name}(${args.join(', ')})`;

export const operator =
  (symbol: string): Primitive =>
  (args) =>
    chain(symbol, args);

export function chain(symbol: string, operands: readonly string[]): string {
  if (operands.length <= LONGEST_CHAIN) return `(${operands.join(` ${symbol} `)})`;
  const half = operands.length >> 1;
  return chain(symbol, [
    chain(symbol, operands.slice(0, half)),
    chain(symbol, operands.slice(half)),
  ]);
}

/** A literal's value to bind, or to pass to `derive` and `ask`. It may be a parameter. */
export const paramOf = <T = string>(literal: SqlExpr): Given<T> => givenOf(literal as Literal);

/** A literal's whole value. A statement that reads a client's value so serves no other value. */
export const valueOf = <T = string>(literal: SqlExpr): T => (literal as Literal).value as T;

export const isValue = (expr: SqlExpr): boolean =>
  expr.kind === 'literal' && paramOf<unknown>(expr) !== null;

/**
 * Whether a division is of exact numbers with fractions. As floats, 0.3 / 0.1 would be just below
 * 3.
 */
export function isOfDecimals(args: readonly SqlExpr[]): boolean {
  return (
    args.some(({ type }) => type.kind === 'decimal') &&
    args.every(({ type }) => type.kind !== 'float')
  );
}

/** For a database whose GREATEST and LEAST are null as soon as one argument is. */
export const skippingNulls =
  (name: string): Primitive =>
  (args) => {
    const rotations = args.map((_, i) => [...args.slice(i), ...args.slice(0, i)].join(', '));
    return `${name}(${rotations.map((each) => `COALESCE(${each})`).join(', ')})`;
  };

/** For a database whose only extreme values are times: days or microseconds since 1970. */
export function farMoment({ args, type }: SqlCall): bigint {
  const exported = valueOf(args[0]);
  return isOneOf(type, MOMENTS) && /\d/.test(exported) ? BigInt(exported) : refuseExtreme();
}

export function refuseExtreme(): never {
  const message =
    'Only PostgreSQL holds NaN, infinite values, numbers beyond the range of a double, ' +
    'and times this far outside the years 1 to 9999.';
  throw invalidValue(message);
}

export const STANDARD_PRIMITIVES = {
  and(args, call) {
    let joins = 0;
    const keptApart = (arg: string): string => `CASE WHEN ${arg} THEN TRUE ELSE FALSE END`;
    const isTooMany = (i: number) => isExistenceTest(call.args[i]) && ++joins > MOST_SEMI_JOINS;
    const conditions = args.map((arg, i) => (isTooMany(i) ? keptApart(arg) : arg));
    return chain('AND', conditions);
  },
  or: operator('OR'),
  not: ([condition]) => `(NOT ${condition})`,
  spelling: ([text]) => `HEX(${text})`,
  same_key: (args, call, context) => context.dialect.primitives.same(args, call, context),
  is_true: ([condition]) => `(${condition} IS TRUE)`,
  is_not_true([condition], { args: [operand] }, context) {
    if (operand.kind !== 'call' || operand.name !== 'is_null') return `(${condition} IS NOT TRUE)`;
    return (
      `(${nullWithValue(operand.args[0], context) ?? context.write(operand.args[0])} ` +
      `IS NOT NULL)`
    );
  },
  is_null: ([value], { args }, context) => `(${nullWithValue(args[0], context) ?? value} IS NULL)`,
  if: ([condition, then, otherwise], { args }) =>
    `CASE WHEN ${condition} ` +
    `THEN ${then}${paramOf<unknown>(args[2]) === null ? '' : ` ELSE ${otherwise}`} END`,
  switch: ([value, ...branches]) =>
    `CASE ${value} ${branches.map((sql, i) => `${i % 2 ? 'THEN' : 'WHEN'} ${sql}`).join(' ')} END`,
  coalesce: fn('COALESCE'),
  nullif: fn('NULLIF'),
  concat_ws: fn('CONCAT_WS'),
  lower: fn('LOWER'),
  upper: fn('UPPER'),
  length: fn('CHAR_LENGTH'),
  substr: fn('SUBSTR'),
  trim: fn('TRIM'),
  replace: fn('REPLACE'),
  mod: fn('MOD'),
  abs: fn('ABS'),
  round: fn('ROUND'),
  floor: fn('FLOOR'),
  ceil: fn('CEIL'),
  sqrt: fn('SQRT'),
  plus: operator('+'),
  minus: operator('-'),
  times: operator('*'),
  quotient: operator('/'),
  remainder: operator('%'),
  bucket_index: ([index]) => index,
  bucket_start: ([start]) => start,
} satisfies Partial<Record<PrimitiveName, Primitive>>;
