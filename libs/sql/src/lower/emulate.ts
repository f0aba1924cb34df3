// Computes the aggregates that a database lacks from windows and from the aggregates that all
// have. For a median, a window numbers each group's rows, and `min` and `max` pick the middle ones.
import * as core from '@lib/core';
import type { Aggregate as Measure, Expr, Sort } from '@lib/core';
import type { Dialect } from '../dialects/dialect.js';
import {
  ColumnSet,
  columnsIn,
  defineWindow,
  extend,
  keep,
  mapOperands,
  measure,
} from '../logical/columns.js';
import * as plan from '../logical/nodes.js';
import type { Aggregate, Definition, Rel, WindowFunction } from '../logical/nodes.js';

const { call, FLOAT, int, test } = core;

/** What an emulation can have computed beside each row. */
interface EachRow {
  /** The measure's argument, or null where the row fails the measure's filter. */
  argument(index: number): Expr;
  /** The measure's order, with the rows that fail its filter last. */
  order(): Sort[];
  /** A window over the row's whole group. */
  overGroup(window: WindowFunction): Expr;
}

/** Gives an expression of plain measures. */
type Emulation = (of: Measure, row: EachRow) => Expr;

const minus = (a: Expr, b: Expr): Expr => call('subtract', FLOAT, a, b);
const times = (a: Expr, b: Expr): Expr => call('multiply', FLOAT, a, b);
const float = (integer: Expr): Expr => call('to_float', FLOAT, integer);

function inOrder(row: EachRow): Record<'value' | 'place' | 'count', Expr> {
  const value = row.argument(0);
  return {
    value,
    place: float(row.overGroup({ name: 'row_number', order: [{ by: value, descending: false }] })),
    count: float(row.overGroup({ name: 'count', operand: value })),
  };
}

const EMULATIONS: Partial<Record<Measure['name'], Emulation>> = {
  first(_, row) {
    const place = row.overGroup({ name: 'row_number', order: row.order() });
    return measure('any', [core.when(test('=', place, int(1)), row.argument(0))]);
  },
  percentile_disc({ args: [, fraction] }, row) {
    const { value, place, count } = inOrder(row);
    return measure('min', [value], test('>=', place, times(fraction, count)));
  },
  percentile_cont({ args: [, fraction] }, row) {
    const { value, place, count } = inOrder(row);
    const [steps, wanted] = [minus(place, int(1)), times(fraction, minus(count, int(1)))];
    const below = measure('max', [value], test('<=', steps, wanted));
    const above = measure('min', [value], test('>=', steps, wanted));
    const between = measure('max', [minus(wanted, call('floor', FLOAT, wanted))]);
    return call('add', FLOAT, below, times(minus(above, below), between));
  },
  // From the means, since the difference of two sums of products loses its digits.
  co_moment(_, row) {
    const [y, x] = [row.argument(0), row.argument(1)].map((operand) => {
      const [sum, count] = (['sum', 'count'] as const).map((name) =>
        row.overGroup({ name, operand }),
      );
      return minus(operand, core.ratio(sum, count));
    });
    return measure('sum', [times(y, x)]);
  },
};

/** A plan with the same columns that the dialect can run, or nothing if it can run this one. */
export function emulate(node: Aggregate, { aggregates }: Dialect): Rel | undefined {
  const emulationOf = ({ name }: Measure): Emulation | undefined =>
    name in aggregates ? undefined : EMULATIONS[name];
  if (!node.measures.some(({ value }) => emulationOf(value))) return undefined;

  const [filters, columns] = [new ColumnSet(), new ColumnSet()];
  const keys = node.keys.map(({ column, value }) => ({ column, value: columns.add(value) }));
  const partition = keys.map(({ value }) => value);
  const windows = new Map<string, Definition<WindowFunction>>();
  const overGroup = (window: WindowFunction): Expr =>
    core.once(windows, JSON.stringify([window.name, idsIn(window)]), () =>
      defineWindow({ ...window, partition }),
    ).column;

  const measures = new ColumnSet<Measure>();
  const withColumns = (expr: Expr): Expr =>
    expr.kind === 'aggregate' ? measures.add(expr) : core.mapChildren(expr, withColumns);
  const results = node.measures.map(({ column, value }) => {
    const passes = filters.carry(value.filter);
    // The filter may be there to keep a cast from failing.
    const filtered = (operand: Expr): Expr => core.when(passes, operand);
    const argument = (index: number): Expr => columns.add(filtered(value.args[index]));
    const carried = (operand: Expr): Expr =>
      operand.kind === 'literal' ? operand : columns.add(filtered(operand));
    const order = (): Sort[] =>
      [{ by: int(1), descending: false }, ...value.order].map(({ by, descending }) => ({
        by: columns.carry(filtered(by)),
        descending,
      }));
    const computed = emulationOf(value)?.(value, { argument, order, overGroup }) ?? {
      ...mapOperands(value, carried),
      filter: columns.carry(passes),
    };
    return { column, value: withColumns(computed) };
  });

  const values = plan.project(extend(node.input, filters.definitions), columns.definitions);
  const rows = plan.window(values, [...windows.values()]);
  const groups = plan.aggregate(rows, keys, measures.definitions);
  return plan.project(groups, [...columnsIn(keys).map(keep), ...results]);
}

const idsIn = ({ operand, order = [] }: WindowFunction): unknown[] => [
  operand && core.fingerprint(operand),
  order.map(({ by, descending }) => [core.fingerprint(by), descending]),
];
