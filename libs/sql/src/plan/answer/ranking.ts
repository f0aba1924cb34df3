import {
  type AggregationQuery,
  type Expr,
  fingerprint,
  type Sort,
  test,
  type Top,
} from '@lib/core';
import type { Grouper } from '../groups/grouper.js';
import { count, lookUp, type TopValues } from '../groups/top.js';
import type { Planner } from '../planner.js';
import { window } from '../terms.js';
import { Frame } from './frame.js';
import { shielded } from './shield.js';

/** Ranks the values of one key, on the rows grouped by that key alone. */
export function rankValues(
  query: AggregationQuery,
  top: Top,
  grouper: Grouper,
  planner: Planner,
): TopValues {
  const [key] = top.keys;
  const { ranking, eligible, offset, limit, otherLabel } = top;
  const wanted = [eligible, ...ranking.map((sort) => sort.by)];
  const frame = Frame.of(
    shielded(grouper.group([key], wanted), query, eligible),
    planner,
  ).withWindows(wanted, planner);
  const order = ranking.map((sort) => ({ ...sort, by: frame.value(sort.by) }));
  const { from, cells } = planner.open([
    frame.from
      .where(frame.value(eligible))
      .select([frame.key(key), window('row_number', { order })]),
  ]);
  from.where(test('<=', cells[1], count(offset + limit)));
  return { key, offset, otherLabel, places: planner.name('top', [from.select(cells)]) };
}

/** What the request's `order_by` sorts the answer's rows by. */
export function requestedOrder(
  { order, keys, top }: AggregationQuery,
  frame: Frame,
  grouper: Grouper,
  planner: Planner,
): Sort[] {
  const place = frame.top && { by: frame.top.place, descending: false };
  if (place && !order.length) return [place];
  return order.map(({ by, descending, alone }) => {
    if (alone === undefined || keys.length === 1) return { by: frame.value(by), descending };
    const [ranked, tieBreak] = top?.keys[0] === alone ? top.ranking : [];
    const isRanking =
      ranked?.descending === descending &&
      fingerprint(ranked.by) === fingerprint(by) &&
      !tieBreak.descending;
    return place && isRanking
      ? place
      : { by: valueAlone(by, alone, frame, grouper, planner), descending };
  });
}

function valueAlone(
  value: Expr,
  key: number,
  frame: Frame,
  grouper: Grouper,
  planner: Planner,
): Expr {
  const alone = Frame.of(grouper.group([key], [value]), planner).withWindows([value], planner);
  const table = planner.name('alone', [alone.from.select([alone.key(key), alone.value(value)])]);
  return lookUp(frame.key(key), table, frame.from, planner);
}
