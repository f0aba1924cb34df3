import * as core from '@lib/core';
import type { Aggregate, Expr, Path, Selection } from '@lib/core';
import { groupRows } from '../plan/groups/group-rows.js';
import { isMergeable, merge, mergesOver } from '../plan/groups/merging.js';
import type { Grouping } from '../plan/groups/scan-rows.js';
import { withTop } from '../plan/groups/top.js';
import type { Query } from '../plan/nodes.js';
import type { Planner } from '../plan/planner.js';
import { Row } from '../plan/rows/row.js';
import { Scope, toManyPrefix } from '../plan/rows/scope.js';
import { isFallible, value } from '../plan/rows/values.js';
import { tellsApart } from './unique-keys.js';

const { column, fingerprint, OPAQUE, retype } = core;

/**
 * Groups in two steps. `late-joins` groups by foreign keys first, and joins the few groups to their names afterwards.
 * `shards` adds the shard key to the first step, since only then does PostgreSQL leave that step to the shards.
 */
export function groupEarly(
  selection: Selection,
  { keys, top }: Grouping,
  measures: readonly Aggregate[],
  planner: Planner,
): Query | undefined {
  const other = top?.otherLabel === undefined ? undefined : keys[top.position];
  if (!measures.every((measure) => isMergeable(measure) && (!other || mergesOver(other, measure)))) return undefined;
  const { shardKey } = selection.table;
  const shard = shardKey && planner.applies('shards') ? [retype(column([], shardKey), OPAQUE)] : [];
  const foreignKeys = keys.map((key) => {
    const found = foreignKeysOf(key, measures);
    return found && planner.applies('late-joins') ? found : undefined;
  });
  if (!shard.length && !foreignKeys.some(Boolean)) return undefined;

  const inputs = core.distinctExprs([...shard, ...keys.flatMap((key, i) => foreignKeys[i] ?? [key])]);
  const { from, cells } = planner.open(groupRows(selection, { keys: inputs }, measures, planner));
  const cellOf = (input: Expr): Expr => cells[inputs.findIndex((each) => fingerprint(each) === fingerprint(input))];
  const rowAt = (path: Path): Row => new Row(planner, (of) => cellOf(retype(column(path, of), OPAQUE)), from);
  const holders = foreignKeys.flatMap((found) => found ?? []).flatMap((input) => core.sharedPaths(input));
  const scope = holders.reduce((known, path) => known.with(path, rowAt(path)), Scope.of(rowAt([])));
  const late = withTop(
    { from, keys: keys.map((key, i) => (foreignKeys[i] ? value(key, scope) : cellOf(key))) },
    top,
    planner,
  );
  return merge(from, late.keys, measures, cells.slice(inputs.length));
}

/** The foreign keys that a key's value follows from, if it follows from nothing else. */
function foreignKeysOf(key: Expr, measures: readonly Aggregate[]): Expr[] | undefined {
  if (core.contains(key, (node) => isFallible(node) || ['not', 'some', 'related', 'fragment'].includes(node.kind)))
    return undefined;
  const mergesNothing = core.toManyPaths([key]).every((path) => tellsApart(key, path));
  if (!mergesNothing && !measures.every((measure) => mergesOver(key, measure))) return undefined;
  const hops = core
    .sharedPaths(key)
    .map((path) => ({ holder: toManyPrefix(path), step: path.at(toManyPrefix(path).length) }));
  if (!hops.length || !hops.every(({ step }) => step?.link.owned)) return undefined;
  return hops.flatMap(({ holder, step }) => step?.link.on.map(([own]) => retype(column(holder, own), OPAQUE)) ?? []);
}
