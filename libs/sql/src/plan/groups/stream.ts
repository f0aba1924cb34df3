import { type Aggregate, type Expr, int, test, TRUE, when } from '@lib/core';
import type { From } from '../from.js';
import type { Planner } from '../planner.js';
import { Subquery } from '../subquery.js';
import { aggregate, mapOperands, window } from '../terms.js';

/** Rows on their way to a GROUP BY, with what they will be grouped by and measured with. */
export interface Stream {
  readonly from: From;
  readonly keys: readonly Expr[];
  readonly measures: readonly Aggregate[];
}

/** Leaves one row in each group for each `identity`. It passes a measure's filter if any of its copies did. */
export function countOnce(
  { from, keys, measures }: Stream,
  identity: readonly Expr[],
  planner: Planner,
): Stream {
  const inner = new Subquery(planner);
  const outerKeys = keys.map(inner.column);
  identity.forEach(inner.column);
  // Not every opaque value can be grouped by.
  const isOpaque = (operand: Expr): boolean =>
    operand.type.kind === 'opaque' && operand.kind !== 'literal';
  const grouped = measures.map((measure) =>
    mapOperands(measure, (operand) => (isOpaque(operand) ? operand : inner.pass(operand))),
  );
  const groupBy = inner.width;

  const passedOnAny = (filter: Expr): Expr =>
    filter.kind === 'literal'
      ? filter
      : test('=', inner.pass(aggregate('max', [when(filter, int(1))])), int(1));
  const outerMeasures = grouped.map((measure) => ({
    ...mapOperands(measure, (operand) =>
      isOpaque(operand) ? inner.pass(aggregate('any', [operand])) : operand,
    ),
    filter: passedOnAny(measure.filter),
  }));
  return { from: inner.over(from, { groupBy }), keys: outerKeys, measures: outerMeasures };
}

/** What `distinct` tells a measure's rows apart by. */
export function distinctValuesOf({ name, args }: Aggregate): Expr[] {
  return (name === 'join' ? args.slice(2) : args).filter((arg) => arg.kind !== 'literal');
}

/** Leaves the first row in each group for each value. The measures agree in their values and order, and have no filter. */
export function firstOfEachValue({ from, keys, measures }: Stream, planner: Planner): Stream {
  const inner = new Subquery(planner);
  const [{ order }] = measures;
  const place = inner.column(
    window('row_number', { partition: [...keys, ...distinctValuesOf(measures[0])], order }),
  );
  const outer = {
    keys: keys.map(inner.column),
    measures: measures.map((measure) => ({
      ...mapOperands(measure, inner.pass),
      distinct: false,
      filter: TRUE,
    })),
  };
  return { ...outer, from: inner.over(from).where(test('=', place, int(1))) };
}
