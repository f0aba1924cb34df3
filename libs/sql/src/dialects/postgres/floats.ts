// A float's text is its shortest decimal, unless the session's `extra_float_digits` is below 1.
// Then it is cut to 15 digits or fewer. A filter runs in the application's own statement, where
// nothing can be set, so every conversion has a second form that no setting changes.
import { containsSql, type SqlExpr } from '../../ast/expr.js';
import type { RenderContext } from '../dialect.js';
import { cast } from './values.js';

/** The planner settles this test and drops the other form, so it costs nothing for each row. */
const PRINTS_IN_FULL = "CAST(FLOAT8 '1.0000000000000002' AS TEXT) = '1.0000000000000002'";

const inDigits = (float: string, digits: number): string =>
  `TO_CHAR(${float}, '9.${'9'.repeat(digits - 1)}EEEE')`;

/**
 * The branches of a CASE that gives the shortest decimal. A plain cast gives the fewest digits, and
 * `longer` are tried after it. The last of them is always enough.
 */
function shortest(float: string, type: string, longer: readonly number[]): string {
  const decimals = [float, ...longer.map((digits) => inDigits(float, digits))].map((rounded) =>
    cast(rounded, 'NUMERIC'),
  );
  // PostgreSQL prints no decimal that lies halfway between two floats, so each is nudged both ways.
  const readsBack = (decimal: string): string =>
    ['+', '-']
      .map((sign) => `${cast(`${decimal} * (1 ${sign} 1e-30)`, type)} = ${float}`)
      .join(' AND ');
  const tried = decimals.slice(0, -1).map((each) => `WHEN ${readsBack(each)} THEN ${each}`);
  return `${tried.join(' ')} ELSE ${decimals.at(-1)}`;
}

/** The largest doubles would overflow if they were rounded to fewer digits. */
const shortestOfDouble = (float: string): string =>
  `CASE WHEN ABS(${float}) BETWEEN 1.797693134862315e308 AND 1.7976931348623157e308 ` +
  `THEN ${cast(inDigits(float, 17), 'NUMERIC')} ${shortest(float, 'FLOAT8', [16, 17])} END`;

/** A `real` as the double of its shortest decimal. A plain cast would make 0.1 0.10000000149. */
export const fromSingle = (real: string): string =>
  `CASE WHEN ${PRINTS_IN_FULL} THEN ${cast(cast(real, 'TEXT'), 'FLOAT8')} ` +
  `ELSE ${cast(`CASE ${shortest(real, 'FLOAT4', [7, 8, 9])} END`, 'FLOAT8')} END`;

/**
 * A double as its shortest decimal. A plain cast would keep only 15 digits. `expr` is what `float`
 * was written from, if that may hold a window.
 */
export function exactly(float: string, expr?: SqlExpr, context?: RenderContext): string {
  // A subquery names the float once, however long it is. But it would take a window from its rows,
  // and Citus refuses it in many places.
  const hasWindow = expr && containsSql(expr, ({ kind }) => kind === 'window');
  const searched =
    hasWindow || context?.isDistributed
      ? shortestOfDouble(float)
      : `(SELECT ${shortestOfDouble('cf_float')} FROM (SELECT ${float} OFFSET 0) cf_one(cf_float))`;
  const printed = cast(cast(float, 'TEXT'), 'NUMERIC');
  return `CASE WHEN ${PRINTS_IN_FULL} THEN ${printed} ELSE ${searched} END`;
}

/** A text that reads back as the same double, though it may not be the shortest one. */
export const losslessText = (float: string): string =>
  `CASE WHEN ${PRINTS_IN_FULL} OR ABS(${float}) >= FLOAT8 'Infinity' ` +
  `THEN ${cast(float, 'TEXT')} ELSE ${inDigits(float, 17)} END`;
