import { type Column, type Expr, type Path, pathId, toManyPaths } from '@lib/core';
import type { Grouping } from '../groups/top.js';
import type { Planner } from '../planner.js';
import type { StepWithoutTwins } from './twins.js';

const identifies = (column: Column): boolean => column.unique && !column.nullable;

/**
 * Whether the keys' to-many relations can put a measured row into one group twice. They cannot when the key tells the
 * related rows apart, as a tag's id or unique name does, and then the step that counts each row once is saved.
 */
export function repeatsRows(
  { keys, top }: Grouping,
  grain: readonly Path[],
  planner: Planner,
): boolean {
  const own = grain.map(pathId);
  const foreign = toManyPaths(keys).filter((path) => !own.includes(pathId(path)));
  if (!foreign.length) return false;
  const whole = keys.filter((_, i) => i !== top?.key || top.otherLabel === undefined);
  return !(
    foreign.every((path) => whole.some((key) => tellsApart(key, path))) &&
    planner.applies('unique-keys')
  );
}

/** Whether two rows at the end of a to-many path that belong to the same row always differ in `key`. */
export function tellsApart(key: Expr, path: Path): boolean {
  if (key.kind !== 'column' || pathId(key.path.slice(0, path.length)) !== pathId(path))
    return false;
  const { link } = path[path.length - 1];
  const rest = link.to.key.filter((column) => !link.on.some(([, to]) => to === column));
  const isRestOfKey = (columns: readonly Column[]): boolean =>
    rest.length > 0 && rest.every((column) => columns.includes(column));
  if ((key.path[path.length - 1] as StepWithoutTwins).distinctBy?.column === key.column)
    return true;
  const [next, ...further] = key.path.slice(path.length);
  if (!next) return identifies(key.column) || isRestOfKey([key.column]);
  // Only a junction's rows vanish with the rows that they lead to. Elsewhere several could lead to null.
  const alwaysLeadsOn =
    next.link.owned && next.link.enforced && (!next.visible || !!link.to.junction);
  const isTargetKey = next.link.to.key.length === 1 && next.link.to.key[0] === key.column;
  return (
    !further.length &&
    alwaysLeadsOn &&
    (identifies(key.column) || isTargetKey) &&
    isRestOfKey(next.link.on.map(([from]) => from))
  );
}
