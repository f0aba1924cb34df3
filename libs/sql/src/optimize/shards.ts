// PostgreSQL leaves a GROUP BY to the shards only if it holds the column that the table is
// partitioned by. So the rows are first grouped by that column too, and those groups are merged.
//
//   Aggregate by state#1 = state: count#2 = count()
//     Scan ticket
//
// becomes
//
//   Aggregate by state#1 = #2: count#3 = sum_or_zero(#4)
//     Aggregate by tenant_id#5 = tenant_id, #2 = state: #4 = count()
//       Scan ticket
import * as core from '@lib/core';
import type { Aggregate as Measure, Expr } from '@lib/core';
import { LAST_LISTED } from '../dialects/standard/clock-changes.js';
import { asStored } from '../logical/carry.js';
import { columnFor, ColumnSet } from '../logical/columns.js';
import { canMerge, regroup } from '../logical/grouping.js';
import { aggregate } from '../logical/nodes.js';
import { isSelection, originOf } from '../logical/properties.js';
import { groupingPass } from './pass.js';

const { call, DATE, fingerprint, test, when } = core;

export const shards = groupingPass('shards', (grouping) => {
  const origin = originOf(grouping.rows);
  const shardKey = origin.kind === 'scan' && origin.table.shardKey;
  if (!shardKey || !isSelection(grouping.rows) || !canMerge(grouping)) return undefined;

  const [keys, measures] = [new ColumnSet(), new ColumnSet<Measure>()];
  keys.add(asStored(shardKey), shardKey.name);
  const fromGroups = (key: Expr): Expr => (isOfDays(key) ? byDay(key, keys) : keys.add(key));
  const values = new Map(grouping.values.map((key) => [fingerprint(key), fromGroups(key)]));
  for (const each of grouping.measures) measures.add(each);
  return regroup(grouping, {
    rel: aggregate(grouping.rows, keys.definitions, measures.definitions),
    valueFor: (key) => columnFor(values, fingerprint(key)),
    partOf: (each) => measures.find(each),
  });
});

const isOwnColumn = (node: Expr): boolean => node.kind === 'column' && !node.path.length;

/** Whether a key follows from the dates of the row's own columns, and from nothing else. */
function isOfDays(node: Expr): boolean {
  if (node.kind === 'bucket') return isOfDays(core.expandBucket(node));
  if (node.kind === 'column') return isOwnColumn(node) && node.type.kind === 'date';
  if (node.kind !== 'call' || core.isFallible(node)) return false;
  if (node.name === 'local_date' && isOwnColumn(node.args[0])) return true;
  const operands = node.args.filter((arg) => arg.kind !== 'literal');
  return operands.length > 0 && operands.every(isOfDays);
}

/**
 * postgres_fdw sends a shard no function that takes text, so none that takes a unit or the name of
 * a zone. The shards therefore group by the local date, which a list of the zone's clock changes
 * gives them, and the key is computed from those days. An instant past the end of the list is
 * grouped by as it is.
 */
function byDay(node: Expr, keys: ColumnSet): Expr {
  if (node.kind === 'bucket') return byDay(core.expandBucket(node), keys);
  if (node.kind === 'column') return keys.add(node);
  if (node.kind !== 'call' || node.name !== 'local_date' || !isOwnColumn(node.args[0])) {
    return core.mapChildren(node, (part) => byDay(part, keys));
  }
  const [instant, zone] = node.args;
  const end = core.literal(core.INSTANT, String(BigInt(LAST_LISTED) * core.SECOND));
  const listed = when(test('<', instant, end), call('local_date', DATE, instant, zone, core.TRUE));
  const unlisted = when(test('>=', instant, end), instant);
  const [day, rest] = [keys.add(listed, 'day'), keys.add(unlisted)];
  return call('coalesce', DATE, day, call('local_date', DATE, rest, zone));
}
