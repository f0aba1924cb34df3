// A float is binned as a DECIMAL, which has 35 digits before the point and 30 after it. Only a
// float from one width to 1e18 widths needs that, so any width fits once its point has been moved.
import { DECIMAL, literal } from '@lib/core';
import Big from 'big.js';
import type { SqlExpr } from '../../ast/expr.js';
import type { Primitive, RenderContext } from '../dialect.js';
import { binStart, quickOr } from '../standard/bins.js';
import { isValue, valueOf } from '../standard/primitives.js';
import { checked } from './checks.js';
import { losslessText } from './floats.js';
import { decimal, double } from './numbers.js';

/** The powers of ten between which a width needs no moving. */
const PLAIN = { least: -13, most: 15 };

const startOr = (float: string, isNextEdge: string, start: string): string =>
  `CASE WHEN ${isNextEdge} THEN ${float} ELSE ${start} END`;

function plainly(float: string, width: string): string {
  const start = binStart(decimal(float), width);
  return startOr(float, `${double(`${start} + ${width}`)} = ${float}`, double(start));
}

/** A product with a power of ten would be rounded, so the exponent is changed in the text. */
function moved(float: string, given: Big, context: RenderContext): string {
  const text = `CONCAT(${losslessText(float)}, 'e0')`;
  const exponent = `CAST(SUBSTRING_INDEX(SUBSTRING_INDEX(${text}, 'e', 2), 'e', -1) AS SIGNED)`;
  const number = `CONCAT(SUBSTRING_INDEX(${text}, 'e', 1), 'e', ${exponent} - (${given.e}))`;
  const width = context.write(literal(DECIMAL, given.times(`1e${-given.e}`).round(30).toFixed()));
  const start = binStart(decimal(number), width);
  const next = `(${start} + ${width})`;

  const back = (edge: string): string => double(`CONCAT(${edge}, 'e${given.e}')`);
  // Past the largest double, that cast only warns.
  const fits = (edge: string): string =>
    `(ABS(${edge}) <= 1.7976931348623157e${Math.min(308 - given.e, 35)})`;
  return startOr(
    float,
    `${fits(next)} AND ${back(next)} = ${float}`,
    checked(fits(start), back(start)),
  );
}

function amongDecimals(float: string, width: string, of: SqlExpr, context: RenderContext): string {
  if (!isValue(of)) {
    // Unlike AND, this is null as soon as one side is.
    const fits = `LEAST(ABS(${width}) >= 1e${PLAIN.least}, ABS(${float}) < 1e34)`;
    return checked(fits, plainly(float, decimal(width)));
  }
  const given = new Big(valueOf(of));
  const isPlain = given.e >= PLAIN.least && given.e <= PLAIN.most;
  return isPlain ? plainly(float, decimal(width)) : moved(float, given, context);
}

export const bin: Primitive = ([number, width], { type, args }, context) => {
  if (type.kind !== 'float') return binStart(number, width);
  const size = `ABS(${double(width)})`;
  const besideZero = `IF(SIGN(${number}) = -SIGN(${width}), -${double(width)}, 0e0)`;
  const inDecimals =
    `CASE WHEN ABS(${number}) < ${size} THEN ${besideZero} ` +
    `WHEN ABS(${number}) / 1e18 > ${size} THEN ${number} ` +
    `ELSE ${amongDecimals(number, width, args[1], context)} END`;
  return quickOr(number, args[1], inDecimals);
};
