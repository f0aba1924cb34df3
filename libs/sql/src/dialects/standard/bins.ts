import type { SqlExpr } from '../../ast/expr.js';
import { isValue, valueOf } from './primitives.js';

/**
 * The start of an exact number's bin. A quotient would be rounded before it is floored. A remainder
 * has the sign of the number, and the second one gives it that of the width.
 */
export const binStart = (number: string, width: string): string =>
  `(${number} - MOD(MOD(${number}, ${width}) + ${width}, ${width}))`;

/** The highest power of ten that a double holds exactly. */
const MOST_DECIMALS = 22;
const MOST_UNITS = 1e9;

export interface BinInFloats {
  /** The number of widths in the float. */
  readonly steps: string;
  readonly start: string;
  /** The size of float up to which `start` is right. */
  readonly largest: string;
}

/**
 * A float's bin without decimals, if the width is a constant of few digits. With a width of 0.25,
 * an edge is a whole number times 25, over 100. Floats hold both exactly up to 15 digits, so their
 * quotient is the float that is nearest to the edge.
 */
export function binInFloats(float: string, width: SqlExpr): BinInFloats | undefined {
  if (!isValue(width)) return undefined;
  const [whole, fraction = ''] = valueOf(width).split('.');
  const [units, power] = [Number(whole + fraction), `1e${fraction.length}`];
  if (fraction.length > MOST_DECIMALS || Math.abs(units) > MOST_UNITS) return undefined;
  const steps = `(${float} * ${power} / ${units})`;
  const edge = (back: number): string => `((ROUND(${steps}) - ${back}) * ${units} / ${power})`;
  const isReached = `${edge(0)} ${units > 0 ? '<=' : '>='} ${float}`;
  // Adding zero turns -0 into 0.
  const start = `(CASE WHEN ${isReached} THEN ${edge(0)} ELSE ${edge(1)} END + 0)`;
  return { steps, start, largest: `1e${14 - fraction.length}` };
}

/** Decimals are several times slower. A quotient of the very smallest floats would underflow. */
export function quickOr(float: string, width: SqlExpr, inDecimals: string): string {
  const quick = binInFloats(float, width);
  if (!quick) return inDecimals;
  const isUsual = `ABS(${float}) BETWEEN 1e-300 AND ${quick.largest}`;
  return `CASE WHEN ${isUsual} THEN ${quick.start} ELSE ${inDecimals} END`;
}
