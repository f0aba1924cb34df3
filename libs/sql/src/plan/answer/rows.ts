import * as core from '@lib/core';
import type { AggregationQuery, Bucket, Expr, Sort } from '@lib/core';
import type { From } from '../from.js';
import type { Grouper } from '../groups/grouper.js';
import type { TopValues } from '../groups/top.js';
import type { Planner } from '../planner.js';
import { fillGroups, OVERFLOW } from './fill.js';
import { Frame } from './frame.js';
import { requestedOrder } from './ranking.js';
import { shielded } from './shield.js';

const { and, FALSE, int, isNull, isPresent, NULL, or } = core;

/** The finished rows of an answer, before their values are turned into text. */
export interface AnswerRows {
  readonly from: From;
  /** What each row was grouped by. */
  readonly keys: readonly Expr[];
  readonly results: readonly Expr[];
  /** What sorts the rows before their keys do. */
  readonly order: readonly Sort[];
  readonly isOther: Expr;
  readonly tooMany: Expr;
  /** With totals: how many keys each row keeps. */
  readonly keptKeys?: Expr;
}

/** The groups, filled, with their derived columns, that pass `having`. */
export function answerRows(
  query: AggregationQuery,
  top: TopValues | undefined,
  grouper: Grouper,
  planner: Planner,
): AnswerRows {
  const { keys, fill, having } = query;
  const results = query.results.map((result) => result.value);
  const found = shielded(grouper.group([...keys.keys()], results, top), query, having);
  const groups = fill ? fillGroups(found, fill, keys[fill.key].bucket as Bucket, planner) : found;
  const frame = Frame.of(groups, planner).withWindows(results, planner);

  const isOther = frame.top && top?.otherLabel !== undefined ? isNull(frame.top.place) : FALSE;
  const tooMany = fill ? core.test('=', frame.value(OVERFLOW), int(1)) : FALSE;
  frame.from.where(or([frame.value(withOtherNotNull(having, frame.top)), tooMany]));
  return {
    isOther,
    tooMany,
    from: frame.from,
    keys: keys.map((_, index) => frame.key(index)),
    results: results.map(frame.value),
    order: [{ by: isOther, descending: false }, ...requestedOrder(query, frame, grouper, planner)],
  };
}

const isAboutKey = (value: Expr, key: number): boolean =>
  core.collect([value], 'key').some(({ index }) => index === key) &&
  !core.collect([value], 'aggregate').length;

/** Other's key is held as null, but a `having` that drops the null group must not drop it. */
function withOtherNotNull(condition: Expr, top: Frame['top']): Expr {
  if (!top) return condition;
  const [subject] = condition.kind === 'call' && condition.name === 'is_null' ? condition.args : [];
  if (subject && isAboutKey(subject, top.key)) return and([condition, isPresent(top.place)]);
  return core.mapChildren(condition, (part) => withOtherNotNull(part, top));
}

/** Appends each level of totals, computed from all the filtered rows. */
export function withTotals(
  rows: AnswerRows,
  query: AggregationQuery,
  grouper: Grouper,
  planner: Planner,
): AnswerRows {
  if (!query.totals.length) return rows;
  const results = query.results.map((result) => result.value);
  const sorts = rows.order.filter(({ by }) => by.kind !== 'literal');
  const totals = query.totals.map(({ length: kept }) => {
    const frame = Frame.of(grouper.group([...Array(kept).keys()], results), planner);
    const values = [...rows.keys.map((_, index) => frame.key(index)), ...results.map(frame.value)];
    return frame.from.select([int(kept), FALSE, FALSE, ...values, ...sorts.map(() => NULL)]);
  });
  const own = [
    int(rows.keys.length),
    rows.isOther,
    rows.tooMany,
    ...rows.keys,
    ...rows.results,
    ...sorts.map(({ by }) => by),
  ];
  const { from, cells } = planner.open([rows.from.select(own), ...totals]);
  const [keptKeys, isOther, tooMany, ...values] = cells;
  return {
    from,
    keptKeys,
    isOther,
    tooMany,
    keys: values.splice(0, rows.keys.length),
    results: values.splice(0, results.length),
    order: [
      { by: keptKeys, descending: true },
      ...sorts.map((sort, i) => ({ ...sort, by: values[i] })),
    ],
  };
}
