import * as core from '@lib/core';
import type { Expr, Selection } from '@lib/core';
import { LAST_LISTED } from '../../dialects/standard/clock-changes.js';
import type { Planner } from '../planner.js';
import type { SplitKey } from './split-key.js';

const { call, DATE, test, when } = core;

/** PostgreSQL leaves a GROUP BY to the shards only if it holds the key that the table is partitioned by. */
export function shardKeyOf({ table: { shardKey } }: Selection, planner: Planner): Expr | undefined {
  return shardKey && planner.applies('shards')
    ? core.retype(core.column([], shardKey), core.OPAQUE)
    : undefined;
}

/**
 * postgres_fdw sends no function that takes text to a shard, so none that takes a unit or the name of a zone. The
 * shards group by the local date, which a list of the zone's clock changes gives, and buckets are made from those days.
 */
export function byDay(key: Expr): SplitKey | undefined {
  const inputs: Expr[] = [];
  const asInput = (input: Expr): Expr => (inputs.push(input), input);

  function split(node: Expr): Expr | undefined {
    if (node.kind === 'literal') return node;
    if (node.kind === 'column')
      return node.type.kind === 'date' && !node.path.length ? asInput(node) : undefined;
    if (node.kind !== 'call' || core.traitsOf(node.name).fallible) return undefined;
    const [instant, zone] = node.args;
    if (node.name === 'local_date' && instant.kind === 'column' && !instant.path.length) {
      const end = core.literal(core.INSTANT, String(BigInt(LAST_LISTED) * core.SECOND));
      const listed = asInput(
        when(test('<', instant, end), call('local_date', DATE, instant, zone, core.TRUE)),
      );
      return call(
        'coalesce',
        DATE,
        listed,
        call('local_date', DATE, asInput(when(test('>=', instant, end), instant)), zone),
      );
    }
    const args = node.args.map(split);
    return args.every((arg) => arg !== undefined) ? { ...node, args } : undefined;
  }

  const rest = split(key);
  if (!rest || !inputs.length) return undefined;
  const onCells = (node: Expr, cellOf: (input: Expr) => Expr): Expr =>
    inputs.includes(node) ? cellOf(node) : core.mapChildren(node, (part) => onCells(part, cellOf));
  return { inputs, finish: (cellOf) => onCells(rest, cellOf) };
}
