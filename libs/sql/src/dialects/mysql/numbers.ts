import { isOneOf, type PrimitiveName } from '@lib/core';
import type { SqlCall, SqlExpr } from '../../ast/expr.js';
import type { RenderContext, Primitive } from '../dialect.js';
import { isOfDecimals, operator } from '../standard/primitives.js';
import { checked } from './checks.js';
import { collate, text } from './values.js';

const INTEGER = String.raw`^\s*[+-]?[0-9]+\s*$`;
const NUMBER = String.raw`^\s*[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?\s*$`;

export const double = (value: string): string => `CAST(${value} AS DOUBLE)`;
export const decimal = (value: string): string => `CAST(${value} AS DECIMAL(65, 30))`;
export const matches = (value: string, regex: string, context: RenderContext): string =>
  `(${collate(value)} REGEXP ${text(regex, context)})`;

/**
 * Through a decimal, since an unsigned operand would make a negative result an error. DIV reports
 * an overflow.
 */
const arithmetic =
  (symbol: string): Primitive =>
  ([a, b], { type }) =>
    isOneOf(type, ['decimal', 'float'])
      ? `(${a} ${symbol} ${b})`
      : `((CAST(${a} AS DECIMAL(65)) ${symbol} ${b}) DIV 1)`;

/** `largest` is the size that the result's type stays below. */
function converted(
  value: string,
  result: string,
  regex: string,
  largest: string,
  { args }: SqlCall,
  context: RenderContext,
): string {
  const fits = `ABS(${double(value)}) < ${largest}`;
  return checked(
    args[0].type.kind === 'text' ? `(${matches(value, regex, context)} AND ${fits})` : `(${fits})`,
    result,
  );
}

export const NUMBERS = {
  add: arithmetic('+'),
  subtract: arithmetic('-'),
  multiply: arithmetic('*'),
  divide([a, b], { args }) {
    // A quotient has only four more digits after the point than its dividend.
    return isOfDecimals(args)
      ? double(`${a} * 1.${'0'.repeat(30)} / ${b}`)
      : `(${double(a)} / ${double(b)})`;
  },
  // Adding zero turns -0 into 0, which would otherwise be a group of its own.
  floor: ([number]) => `(FLOOR(${number}) + 0)`,
  ceil: ([number]) => `(CEIL(${number}) + 0)`,
  quotient: operator('DIV'),
  to_integer: ([value], call, context) =>
    converted(value, `(CAST(${value} AS DECIMAL(65)) DIV 1)`, INTEGER, '1e35', call, context),
  to_decimal: ([value], call, context) =>
    converted(value, decimal(value), NUMBER, '1e35', call, context),
  to_float: ([value], call, context) =>
    call.args[0].type.kind === 'text'
      ? converted(value, double(value), NUMBER, '1.7e308', call, context)
      : double(value),
} satisfies Partial<Record<PrimitiveName, Primitive>>;

/**
 * To look a fraction up in an index of integers, MySQL rounds it, and then takes the rows of 3 for
 * those of 2.5. So the test is made once more, on a value that no index has.
 */
export const mindingFractions =
  (equality: Primitive): Primitive =>
  (args, call, context) => {
    const isFraction = ({ type }: SqlExpr): boolean =>
      isOneOf(type.element ?? type, ['decimal', 'float']);
    const whole = call.args.findIndex(
      (side, i) =>
        context.stored(side)?.column.type.kind === 'integer' && isFraction(call.args[1 - i]),
    );
    const plain = equality(args, call, context);
    if (whole < 0) return plain;
    const unindexed = args.map((arg, i) => (i === whole ? `(${arg} + 0)` : arg));
    return `(${plain} AND ${equality(unindexed, call, context)})`;
  };
