// The SQL for the parts of single nodes: a measure, a window, an expansion, a row's identity.
import * as core from '@lib/core';
import * as sql from '../ast/build.js';
import type { From } from '../ast/build.js';
import type { SqlExpr } from '../ast/expr.js';
import type { Dedupe, Definition, Expand, WindowFunction } from '../logical/nodes.js';
import type { LowerContext } from './context.js';
import { joinRow, openRows, planScalar, planSorts, rowAt } from './joins.js';
import type { AliasBindings, TableRef } from './rows.js';

const { OPAQUE } = core;

export function planMeasure(measure: core.Aggregate, bindings: AliasBindings): SqlExpr {
  const { name, type, distinct, strings = [], origin } = measure;
  const args = measure.args.map((arg) => planScalar(arg, bindings));
  if (name === 'custom') return { kind: 'fragment', type, strings, args, origin };
  const filter = core.isTrue(measure.filter) ? undefined : planScalar(measure.filter, bindings);
  const order = planSorts(measure.order, bindings);
  const parts = { kind: 'aggregate', type, args, filter, distinct, order } as const;
  if (name !== 'sum_or_zero') return { ...parts, name };
  return sql.call('coalesce', type, { ...parts, name: 'sum' }, core.int(0));
}

export function planWindow(
  { column, value }: Definition<WindowFunction>,
  bindings: AliasBindings,
): SqlExpr {
  const { name, operand, partition = [], order = [], range } = value;
  return {
    kind: 'window',
    type: column.type,
    name,
    operand: operand && planScalar(operand, bindings),
    partition: partition.map((key) => planScalar(key, bindings)),
    order: planSorts(order, bindings),
    range: range && { ...range, by: planScalar(range.by, bindings) },
  };
}

/** Joins a to-many relation, so that its path means the joined row from here on. */
export function expandRows(node: Expand, from: From, bindings: AliasBindings): AliasBindings {
  const { path, distinctBy } = node;
  const { context } = bindings;
  const step = path[path.length - 1];
  const also =
    distinctBy && ((row: TableRef) => isFirstOfItsValue(row, step.link, distinctBy, context));
  const parent = rowAt(path.slice(0, -1), bindings);
  return bindings.withRow(path, joinRow(parent, step, { type: 'left', from, also }, context));
}

/** For a row of `ticket_tags`: the ticket has no tag of the same name with a lower id. */
function isFirstOfItsValue(
  junction: TableRef,
  toJunction: core.Link,
  { target, column }: NonNullable<Expand['distinctBy']>,
  context: LowerContext,
): SqlExpr {
  const [[, key]] = target.link.on;
  const [own, from] = openRows(junction, { link: target.link }, context);
  const inner = { type: 'inner', from } as const;
  const toSameValue = { ...target, link: core.newLink({ ...target.link, on: [[column, column]] }) };
  const twin = joinRow(own, toSameValue, inner, context);
  const back = core.newLink({
    ...toJunction,
    on: target.link.on.map(([near, far]) => [far, near]),
  });
  const sibling = joinRow(twin, { link: back }, inner, context);

  // Twins are rare. A planner expects a third of all pairs to pass `<`, and few to pass `=`.
  const isEarlier = sql.test('<', twin.read(key, OPAQUE), own.read(key, OPAQUE));
  from.where(sql.test('=', sql.when(isEarlier, core.int(1)), core.int(1)));
  for (const [, owner] of toJunction.on) {
    from.where(sql.test('=', sibling.read(owner, OPAQUE), junction.read(owner, OPAQUE)));
  }
  return sql.negate(sql.exists(from.select()));
}

/** The primary keys that tell one measured row from another. */
export function identityOf({ table: root, grain }: Dedupe, bindings: AliasBindings): SqlExpr[] {
  return [[], ...grain].flatMap((path) => {
    const { key, name, distribution } = path.at(-1)?.link.to ?? root;
    // With the distribution column among them, each shard can drop its own copies.
    const shardKey = distribution?.key;
    const isMissing = shardKey && !key.some((column) => column.name === shardKey.name);
    const columns = isMissing ? [...key, shardKey] : key;
    if (key.length) return columns.map((column) => rowAt(path, bindings).read(column, OPAQUE));
    const message = `${name} has no primary key, so it cannot be grouped by a to-many relation.`;
    throw new core.QueryError('unsupported', message);
  });
}
