// Computes a count or a sum over each row's buckets without repeating the rows. A ticket adds one
// in the first bucket that it counts in, and takes one away after the last: when it is closed, or
// when it leaves the window. The count is the running sum of those changes.
//
//   Aggregate by bucket: count()
//     Spread bucket by day from created_at for 28
//       Scan ticket
//       SingleRow
//
// becomes
//
//   Project bucket, so_far
//     Window so_far = sum(change) up to this bucket
//       Aggregate by bucket: change = sum(change)
//         UnionAll of (day, count), (day + 28, -count), and (bucket, null)
//           Filter the changes up to the last bucket
//             Join each day with both its sides
//               Aggregate by day of created_at: count()
//                 Scan ticket
//               UnionAll of the two sides
//                 SingleRow
//                 SingleRow
//           Sequence of the buckets
//             SingleRow
//
// A distinct count is a count of intervals too, once those of each value no longer overlap. An
// author who wrote on days 1 and 3 is in the windows of 7 days [1, 8) and [3, 10), which are cut to
// [1, 8) and [8, 10). So a longer window costs nothing more.
import * as core from '@lib/core';
import type { Aggregate as Measure, Expr, Ref } from '@lib/core';
import {
  ColumnSet,
  columnsIn,
  define,
  defineWindow,
  measure,
  unionAll,
} from '../logical/columns.js';
import { isSubtractable } from '../logical/merging.js';
import * as plan from '../logical/nodes.js';
import type { Branch, Definition, Rel } from '../logical/nodes.js';
import { lastOf, whole } from '../logical/placement.js';
import { inEveryBucket } from '../logical/timeline.js';
import { transform } from '../logical/walk.js';
import { byInterval, type Intervals, type SpreadGrouping, spreadGroupingOf } from './intervals.js';
import type { Pass } from './pass.js';

const { call, int, INTEGER, test, when } = core;

export const runningSums: Pass = {
  name: 'running-sums',
  run: (root) =>
    transform(root, (node) => {
      const grouping = spreadGroupingOf(node);
      const applies = grouping?.node.measures.every(({ value }) => isSubtractable(value));
      return grouping && applies ? asRunningSums(grouping) : undefined;
    }),
};

/** Intervals, and what each adds to some of the totals while it lasts. */
interface Amounts extends Intervals {
  readonly amounts: ReadonlyMap<Ref, Expr>;
}

function asRunningSums(grouping: SpreadGrouping): Rel {
  const { node, spread, series, time } = grouping;
  const totals = new ColumnSet<Measure>();
  for (const { value } of node.measures) {
    totals.add(value, value.name);
    if (value.name === 'sum') totals.add(countOfValues(value), 'count');
  }
  const distinct = totals.definitions.filter(({ value }) => value.distinct);
  const plain = totals.definitions.filter(({ value }) => !value.distinct);
  const sources = [
    ...(plain.length ? [plainAmounts(grouping, plain)] : []),
    ...distinct.map((each) => distinctAmounts(grouping, each)),
  ];

  const changes = columnsIn(totals.definitions);
  const columns = { series: columnsIn(series), time, measures: totals.definitions };
  const last = whole(lastOf(spread.range));
  const branches = sources.map((source) => changesOf(source, changes, last));
  const { rel } = inEveryBucket(branches, columns, spread.range, spread.mostGroups);

  const range = { by: time, back: 'all', until: 0 } as const;
  const sums = changes.map((operand) =>
    defineWindow({ name: 'sum', operand, partition: columns.series, range }, 'so_far'),
  );
  const soFar = (of: Measure): Ref => sums[changes.indexOf(totals.find(of))].column;
  // Once its last value has left, a sum is null again, not 0.
  const results = node.measures.map(({ column, value }) => ({
    column,
    value:
      value.name === 'sum'
        ? when(test('>', soFar(countOfValues(value)), int(0)), soFar(value))
        : soFar(value),
  }));
  const keys = columnsIn(node.keys).map((column) => ({ column, value: column }));
  return plan.project(plan.window(rel, sums), [...keys, ...results]);
}

const countOfValues = (of: Measure): Measure => ({
  ...of,
  name: 'count',
  type: INTEGER,
  distinct: false,
});

function plainAmounts(grouping: SpreadGrouping, totals: readonly Definition<Measure>[]): Amounts {
  const parts = totals.map(({ column, value }) => define(value, column.name));
  const amounts = new Map(totals.map(({ column }, i) => [column, parts[i].column]));
  return { ...byInterval(grouping, [], parts), amounts };
}

/** Each interval of a value begins where the earlier ones of that value have ended. */
function distinctAmounts(grouping: SpreadGrouping, total: Definition<Measure>): Amounts {
  const value = define(total.value.args[0], 'value');
  const rows = define(countOfValues(total.value), 'rows');
  const { rel, series, start, from, until } = byInterval(grouping, [value], [rows]);
  const order = [start, ...(grouping.spread.placement.end ? [until] : [])].map((by) => ({
    by,
    descending: false,
  }));
  const ofValue = { partition: [...series, value.column], order };

  let ordered = plan.filter(rel, test('>', rows.column, int(0)));
  let reach = until;
  if (grouping.spread.placement.end) {
    // These intervals differ in length, so the one before is not always the one that ends last.
    const furthest = defineWindow({ name: 'max', operand: until, ...ofValue }, 'reach');
    ordered = plan.window(ordered, [furthest]);
    reach = furthest.column;
  }
  const covered = defineWindow({ name: 'lag', operand: reach, ...ofValue }, 'covered');

  const keys = series.map((key) => define(key, key.name));
  const cut = [
    define(call('greatest', INTEGER, from, covered.column), 'from'),
    define(until, 'until'),
  ];
  const count = define(measure('count', []), 'values');
  return {
    rel: plan.aggregate(plan.window(ordered, [covered]), [...keys, ...cut], [count]),
    series: columnsIn(keys),
    start: cut[0].column,
    from: cut[0].column,
    until: cut[1].column,
    amounts: new Map([[total.column, count.column]]),
  };
}

/** Two rows for each interval: one that adds its amounts, and one that takes them away again. */
function changesOf(source: Amounts, totals: readonly Ref[], last: Expr): Branch {
  const { series, from, until, amounts } = source;
  const sides = unionAll([0, 1].map((side) => ({ input: plan.SINGLE_ROW, values: [int(side)] })));
  const isStart = test('=', sides.columns[0], int(0));
  const bucket = when(isStart, from, until);
  const change = (amount: Expr): Expr =>
    when(isStart, amount, call('subtract', amount.type, int(0), amount));
  const values = totals.map((total) => {
    const amount = amounts.get(total);
    return amount ? change(amount) : core.nullOf(total.type);
  });

  const both = plan.join('inner', source.rel, sides, core.TRUE);
  const input = plan.filter(both, core.and([test('<', from, until), test('<=', bucket, last)]));
  return { input, values: [...series, bucket, ...values] };
}
