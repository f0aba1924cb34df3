import * as core from '@lib/core';
import type { Aggregate, ColumnRef, Expr, Step } from '@lib/core';
import type { Planner } from '../planner.js';
import type { Row } from '../rows/row.js';
import { exists, negate } from '../terms.js';

const { OPAQUE, test } = core;

/** A hop to a junction that, of the rows whose far ends agree in one column, takes only the first. */
export interface StepWithoutTwins extends Step {
  readonly distinctBy?: ColumnRef;
}

/**
 * Grouped by `tags.name`, a row is repeated only if two of its tags share a name, which is rare. Leaving out the
 * second of such twins costs next to nothing, and saves finding the repeats among all the rows.
 */
export function withoutTwins(
  keys: readonly Expr[],
  filter: Expr,
  measures: readonly Aggregate[],
  planner: Planner,
): Expr[] {
  return keys.map((key, index) => {
    if (key.kind !== 'column' || key.column.unique || key.column.nullable || key.path.length !== 2)
      return key;
    if (key.column.storage || !core.isOneOf(key.type, ['text', 'integer'])) return key;
    const [junction, target] = key.path;
    if (!junction.link.to.junction || !target.link.enforced || target.link.on.length > 1)
      return key;
    // The twin that is left out must not be the one that something else asks for.
    const others = [
      filter,
      ...keys.toSpliced(index, 1),
      ...measures.flatMap((each) => [each.filter, ...each.grain.map(core.presenceOf)]),
    ];
    const isMentioned = others
      .flatMap((other) => core.sharedPaths(other))
      .some((path) => path[0]?.link === junction.link);
    if (isMentioned || !planner.applies('twins')) return key;
    const step: StepWithoutTwins = { ...junction, distinctBy: { ...key, path: [target] } };
    return { ...key, path: [step, target] };
  });
}

/** The condition that a junction's row has no earlier twin. */
export function isFirstOfTwins(junction: Row, { link, distinctBy }: StepWithoutTwins): Expr {
  if (!distinctBy) return core.TRUE;
  const { column, path } = distinctBy;
  const [target] = path;
  const [[, key]] = target.link.on;
  const own = junction.open({ link: target.link });
  const twin = own.join(
    'inner',
    { ...target, link: { ...target.link, on: [[column, column]] } },
    own.from,
  );
  const back = { ...link, on: target.link.on.map(([from, to]) => [to, from] as const) };
  const sibling = twin.join('inner', { link: back }, own.from);
  own.from.where(test('<', twin.read(key, OPAQUE), own.read(key, OPAQUE)));
  for (const [, owner] of link.on)
    own.from.where(test('=', sibling.read(owner, OPAQUE), junction.read(owner, OPAQUE)));
  return negate(exists(own.from.select()));
}
