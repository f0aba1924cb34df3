import * as core from '@lib/core';
import type { Aggregate, Expr, Selection } from '@lib/core';
import { groupRows } from '../groups/group-rows.js';
import { isMergeable, merge, mergesOver } from '../groups/merging.js';
import { type Grouping, withPlace } from '../groups/top.js';
import type { Query } from '../nodes.js';
import type { Planner } from '../planner.js';
import { lateJoins } from './late-joins.js';
import { byDay, shardKeyOf } from './shards.js';
import { whole } from './split-key.js';

/** Groups the rows by something cheaper than the keys, and then those groups by the keys. */
export function groupEarly(
  selection: Selection,
  { keys, top }: Grouping,
  measures: readonly Aggregate[],
  planner: Planner,
): Query | undefined {
  const other = top?.otherLabel === undefined ? undefined : keys[top.key];
  if (!measures.every((measure) => isMergeable(measure) && (!other || mergesOver(other, measure))))
    return undefined;
  const shardKey = shardKeyOf(selection, planner);
  const joinLate = lateJoins(measures, planner);
  const found = keys.map((key) => joinLate(key) ?? (shardKey && byDay(key)));
  if (!shardKey && !found.some(Boolean)) return undefined;

  const splits = found.map((split, i) => split ?? whole(keys[i]));
  const inputs = core.distinctExprs([
    ...(shardKey ? [shardKey] : []),
    ...splits.flatMap((split) => split.inputs),
  ]);
  const { from, cells } = planner.open(groupRows(selection, { keys: inputs }, measures, planner));
  const cellOf = (input: Expr): Expr =>
    cells[inputs.map(core.fingerprint).indexOf(core.fingerprint(input))];
  const finished = splits.map((split) => split.finish(cellOf, from));
  return merge(from, withPlace(finished, top, from, planner), measures, cells.slice(inputs.length));
}
