import type { Primitive } from '../dialect.js';
import { binStart, quickOr } from '../standard/bins.js';
import { exactly } from './floats.js';
import { cast } from './values.js';

/** Gives a quotient so many digits that it is never rounded up to a whole number. */
const ONE = `1.${'0'.repeat(40)}`;
/** What lies beyond this is no double, and a cast of it would fail. */
const LARGEST = '1.7976931348623158e308';

/** A remainder would be NaN for an infinite float, which is a bin of its own. */
export const bin: Primitive = (operands, { type, args }, context) => {
  if (type.kind !== 'float') return binStart(cast(operands[0], 'NUMERIC'), operands[1]);
  const [float] = operands;
  const [number, width] = operands.map((operand, i) =>
    args[i].type.kind === 'float' ? exactly(operand, args[i], context) : operand,
  );
  const steps = `FLOOR(${number} * ${ONE} / ${width})`;
  const next = `NULLIF(LEAST(ABS((${steps} + 1) * ${width}), ${LARGEST}), ${LARGEST})`;
  const inDecimals =
    `CASE WHEN ${cast(next, 'FLOAT8')} = ABS(${float}) THEN ${float} ` +
    `ELSE ${cast(`${steps} * ${width}`, 'FLOAT8')} END`;
  return quickOr(float, args[1], inDecimals);
};
