import * as core from '@lib/core';
import type { Aggregate, Expr } from '@lib/core';
import type { From } from '../from.js';
import type { Planner } from '../planner.js';
import { Subquery } from '../subquery.js';
import { aggregate, mapOperands, window } from '../terms.js';
import type { Stream } from './stream.js';

const { call, FLOAT, int, test, when } = core;

/** Puts a value that is computed beside each row, over its whole group, within reach of the aggregates. */
type Pass = (value: Expr) => Expr;
type Emulation = (measure: Aggregate, partition: readonly Expr[], pass: Pass) => Expr;

const minus = (a: Expr, b: Expr): Expr => call('subtract', FLOAT, a, b);
const times = (a: Expr, b: Expr): Expr => call('multiply', FLOAT, a, b);
const float = (integer: Expr): Expr => call('to_float', FLOAT, integer);

function inOrder(
  { args, filter }: Aggregate,
  partition: readonly Expr[],
  pass: Pass,
): Record<'value' | 'place' | 'count', Expr> {
  const value = when(filter, args[0]);
  return {
    value: pass(value),
    place: float(
      pass(window('row_number', { partition, order: [{ by: value, descending: false }] })),
    ),
    count: float(pass(window('count', { partition, operand: value }))),
  };
}

const EMULATIONS: Partial<Record<Aggregate['name'], Emulation>> = {
  percentile_disc(measure, partition, pass) {
    const { value, place, count } = inOrder(measure, partition, pass);
    return aggregate('min', [value], test('>=', place, times(measure.args[1], count)));
  },
  percentile_cont(measure, partition, pass) {
    const { value, place, count } = inOrder(measure, partition, pass);
    const [steps, wanted] = [minus(place, int(1)), times(measure.args[1], minus(count, int(1)))];
    const below = aggregate('max', [value], test('<=', steps, wanted));
    const above = aggregate('min', [value], test('>=', steps, wanted));
    const fraction = aggregate('max', [minus(wanted, call('floor', FLOAT, wanted))]);
    return call('add', FLOAT, below, times(minus(above, below), fraction));
  },
  // From the means, since the difference of two sums of products loses its digits.
  co_moment({ args, filter }, partition, pass) {
    const [y, x] = args.map((arg) => {
      const over = { partition, operand: when(filter, arg) };
      return minus(
        pass(over.operand),
        core.ratio(pass(window('sum', over)), pass(window('count', over))),
      );
    });
    return aggregate('sum', [times(y, x)]);
  },
};

/** Computes the aggregates that a database lacks from windows and the aggregates that all have. */
export function emulate(
  stream: Stream,
  planner: Planner,
): { from: From; keys: readonly Expr[]; measures: readonly Expr[] } {
  const { aggregates } = planner.target.dialect;
  const emulationOf = ({ name }: Aggregate): Emulation | undefined =>
    name in aggregates ? undefined : EMULATIONS[name];
  if (!stream.measures.some(emulationOf)) return stream;
  const inner = new Subquery(planner);
  const keys = stream.keys.map(inner.column);
  const measures = stream.measures.map(
    (measure) =>
      emulationOf(measure)?.(measure, stream.keys, inner.pass) ?? {
        ...mapOperands(measure, inner.pass),
        filter: inner.pass(measure.filter),
      },
  );
  return { from: inner.over(stream.from), keys, measures };
}
