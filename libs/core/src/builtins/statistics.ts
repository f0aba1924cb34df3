import { call, int, isPresent, literal, or, test, when } from '../model/build.js';
import type { Expr } from '../model/expr.js';
import { FLOAT, NUMBERS } from '../model/types.js';
import type { MeasuredRows, MeasureArgs } from '../resolve/measure-args.js';
import { calculate, ratio } from '../functions/arithmetic.js';
import { asNumber, toFloat } from '../functions/conversions.js';
import { averageOf, countOf, extremeOf, type Measure, ofField } from './measures.js';

const ZERO = literal(FLOAT, '0');
const sqrt = (value: Expr): Expr => call('sqrt', FLOAT, value);

/**
 * The sum of (y − ȳ)(x − x̄). Of a constant it is exactly 0, where rounding would leave dust to
 * divide by.
 */
function spread(rows: MeasuredRows, y: Expr, x: Expr): Expr {
  const isConstant = (value: Expr): Expr =>
    test('=', extremeOf(rows, 'min', value), extremeOf(rows, 'max', value));
  return when(
    or([...new Set([y, x])].map(isConstant)),
    ZERO,
    rows.aggregate('co_moment', FLOAT, [y, x]),
  );
}

function covariance(rows: MeasuredRows, y: Expr, x: Expr, input: MeasureArgs): Expr {
  const count = countOf(rows, x);
  return ratio(
    spread(rows, y, x),
    input.parsed.sample ? calculate('subtract', count, int(1)) : count,
  );
}

function ofSpread(finish: (variance: Expr) => Expr): Measure {
  function build(rows: MeasuredRows, value: Expr, input: MeasureArgs): Expr {
    const x = toFloat(asNumber(value, input.place('field')));
    return finish(covariance(rows, x, x, input));
  }
  return ofField([...NUMBERS, 'json'], build, 'sample');
}

function ofPairs(
  build: (rows: MeasuredRows, y: Expr, x: Expr, input: MeasureArgs) => Expr,
  ...more: Measure['settings']
): Measure {
  return {
    types: [...NUMBERS, 'json'],
    settings: ['y', 'x', 'filter', ...more],
    needs: ['y', 'x'],
    async build(input) {
      const y = toFloat(asNumber(await input.path('y', input.required('y')), input.place('y')));
      const x = toFloat(asNumber(await input.path('x', input.required('x')), input.place('x')));
      // A pair with a null is skipped as a null is. Its row still counts as one of the measure's.
      return build(await input.rowsOf(y, x), when(isPresent(x), y), when(isPresent(y), x), input);
    },
  };
}

const slope = (rows: MeasuredRows, y: Expr, x: Expr): Expr =>
  ratio(spread(rows, y, x), spread(rows, x, x));

function correlation(rows: MeasuredRows, y: Expr, x: Expr): Expr {
  return ratio(
    spread(rows, y, x),
    sqrt(calculate('multiply', spread(rows, x, x), spread(rows, y, y))),
  );
}

/** As in PostgreSQL: null for a constant x, and 1 for a constant y. */
function determination(rows: MeasuredRows, y: Expr, x: Expr): Expr {
  const [xy, xx, yy] = [spread(rows, y, x), spread(rows, x, x), spread(rows, y, y)];
  const squared = ratio(calculate('multiply', xy, xy), calculate('multiply', xx, yy));
  return when(test('>', xx, ZERO), when(test('=', yy, ZERO), literal(FLOAT, '1'), squared));
}

export const STATISTICS: Record<string, Measure> = {
  variance: ofSpread((variance) => variance),
  stddev: ofSpread(sqrt),
  corr: ofPairs(correlation),
  covar_pop: ofPairs(covariance, 'sample'),
  regr_count: ofPairs((rows, _, x) => countOf(rows, x)),
  regr_avgx: ofPairs((rows, _, x) => averageOf(rows, x)),
  regr_avgy: ofPairs((rows, y) => averageOf(rows, y)),
  regr_sxx: ofPairs((rows, _, x) => spread(rows, x, x)),
  regr_sxy: ofPairs(spread),
  regr_syy: ofPairs((rows, y) => spread(rows, y, y)),
  regr_slope: ofPairs(slope),
  regr_r2: ofPairs(determination),
  regr_intercept: ofPairs((rows, y, x) =>
    calculate(
      'subtract',
      averageOf(rows, y),
      calculate('multiply', slope(rows, y, x), averageOf(rows, x)),
    ),
  ),
};
