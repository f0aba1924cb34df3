import { type Call, isOneOf, type PrimitiveName } from '@lib/core';
import type { Pen, Primitive } from '../dialect.js';
import { isOfDecimals, operator } from '../standard/primitives.js';
import { checked, collate, text } from './values.js';

const INTEGER = String.raw`^\s*[+-]?[0-9]+\s*$`;
const NUMBER = String.raw`^\s*[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?\s*$`;

export const double = (value: string): string => `CAST(${value} AS DOUBLE)`;
export const decimal = (value: string): string => `CAST(${value} AS DECIMAL(65, 30))`;
export const matches = (value: string, regex: string, pen: Pen): string =>
  `(${collate(value)} REGEXP ${text(regex, pen)})`;

/** Through a decimal, since an unsigned operand would make a negative result an error. DIV reports an overflow. */
const arithmetic =
  (symbol: string): Primitive =>
  ([a, b], { type }) =>
    isOneOf(type, ['decimal', 'float'])
      ? `(${a} ${symbol} ${b})`
      : `((CAST(${a} AS DECIMAL(65)) ${symbol} ${b}) DIV 1)`;

/** `largest` is the size that the result's type stays below. */
function converted(value: string, result: string, regex: string, largest: string, { args }: Call, pen: Pen): string {
  const fits = `ABS(${double(value)}) < ${largest}`;
  return checked(args[0].type.kind === 'text' ? `(${matches(value, regex, pen)} AND ${fits})` : `(${fits})`, result);
}

export const NUMBERS = {
  add: arithmetic('+'),
  subtract: arithmetic('-'),
  multiply: arithmetic('*'),
  divide([a, b], { args }) {
    // A quotient has only four more digits after the point than its dividend.
    return isOfDecimals(args) ? double(`${a} * 1.${'0'.repeat(30)} / ${b}`) : `(${double(a)} / ${double(b)})`;
  },
  // Adding zero turns -0 into 0, which would otherwise be a group of its own.
  floor: ([number]) => `(FLOOR(${number}) + 0)`,
  ceil: ([number]) => `(CEIL(${number}) + 0)`,
  quotient: operator('DIV'),
  to_integer: ([value], call, pen) =>
    converted(value, `(CAST(${value} AS DECIMAL(65)) DIV 1)`, INTEGER, '1e35', call, pen),
  to_decimal: ([value], call, pen) => converted(value, decimal(value), NUMBER, '1e35', call, pen),
  to_float: ([value], call, pen) =>
    call.args[0].type.kind === 'text' ? converted(value, double(value), NUMBER, '1.7e308', call, pen) : double(value),
} satisfies Partial<Record<PrimitiveName, Primitive>>;
