// Rewrites a statement so that Citus can run it, with as much as possible done on the shards.
import type { Distribution } from '@lib/core';
import type { SelectStatement } from '../../../ast/expr.js';
import { itemsOf, mapSelects, selectsIn, selectsWithin } from '../../../ast/walk.js';
import type { DistributeContext } from '../../dialect.js';
import { withoutFarConstants } from './constants.js';
import { withInnerJoins } from './equalities.js';
import { Pinning } from './one-shard.js';
import { place } from './placement.js';
import { forCaller, forPlanner } from './planning.js';
import { distributionOf } from './sites.js';

export function distribute(given: SelectStatement, context: DistributeContext): SelectStatement {
  const items = selectsWithin(selectsIn(given)).flatMap(itemsOf);
  const tables = items.flatMap((item) => distributionOf(item) ?? []);
  const isColocated = areColocated(tables);
  // A statement that goes to one node runs there as on a plain PostgreSQL.
  if (isColocated && tables.every(({ kind }) => kind !== 'sharded')) return given;

  const pinning = new Pinning();
  const pinned = pinning.statement(withoutFarConstants(mapSelects(given, withInnerJoins)));
  if (isColocated && pinning.hasOneValue) return pinned;

  const placed = place(pinned, context);
  return context.isCallers ? forCaller(placed, context) : forPlanner(placed, context);
}

function areColocated(tables: readonly Distribution[]): boolean {
  const own = tables.filter(({ kind }) => kind !== 'reference');
  return (
    own.every(({ group }) => group && group === own[0].group) &&
    (own.length === tables.length || !own.some(({ lacksReferences }) => lacksReferences))
  );
}
