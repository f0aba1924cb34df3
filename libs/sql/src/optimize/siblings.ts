// Finds the rows that share a parent with this one by the foreign key, not through the parent.
//
//   Filter service.name = ? and some(service.ticket where state = ?)
//     Scan ticket
//
// becomes
//
//   Filter service.name = ? and some(ticket where state = ?)
//     Scan ticket
//
// The subquery is now tied to the ticket's own `service_id`, so the database is free to run it
// before the join. That is right only where the service exists, and row security can hide it from
// under any constraint. So another condition must need the service, as the one on its name does.
import * as core from '@lib/core';
import type { Expr, Link, Path, Step } from '@lib/core';
import { filter } from '../logical/nodes.js';
import { needsRow } from '../logical/properties.js';
import { transform } from '../logical/walk.js';
import type { Pass } from './pass.js';

export const siblings: Pass = {
  name: 'siblings',
  run: (plan) =>
    transform(plan, (node) => {
      if (node.kind !== 'filter') return undefined;
      const conditions = core.operandsOf('and', node.condition);
      const plain = conditions.filter((each) => !core.contains(each, isQuantifier));
      const exists = (parent: Step): boolean => plain.some((each) => needsRow(each, [parent]));
      const rewritten = conditions.map((each) => byForeignKey(each, exists) ?? each);
      if (rewritten.every((each, i) => each === conditions[i])) return undefined;
      return filter(node.input, core.and(rewritten));
    }),
};

const isQuantifier = ({ kind }: Expr): boolean => kind === 'some';

function byForeignKey(condition: Expr, exists: (parent: Step) => boolean): Expr | undefined {
  if (condition.kind === 'not') {
    const operand = byForeignKey(condition.operand, exists);
    return operand && { ...condition, operand };
  }
  if (condition.kind !== 'some' || condition.from.length > 1) return undefined;
  const path = [...condition.from, ...condition.path];
  const link = shortcutOf(path);
  if (!link || !exists(path[0])) return undefined;
  return { ...condition, from: [], path: [{ ...path[1], link }, ...path.slice(2)] };
}

/** One hop in place of the first two, if those go up a foreign key and down from the same key. */
function shortcutOf(path: Path): Link | undefined {
  // With a scope on the parent, an error in the subquery could tell of a hidden parent's rows.
  if (path.length < 2 || path[0].visible) return undefined;
  const [{ link: up }, { link: down }] = path;
  if (!up.enforced || !down.many || down.by || up.on.length > 1 || down.on.length !== 1) {
    return undefined;
  }
  const [[[own, key]], [[sameKey, theirs]]] = [up.on, down.on];
  // Two texts can each equal the key, under its collation, and still differ under their own.
  const isExact = [own, key, theirs].every(({ type }) => core.isOneOf(type, ['integer', 'uuid']));
  if (key !== sameKey || !isExact) return undefined;
  return core.newLink({ ...down, on: [[own, theirs]] });
}
