// Rewrites a statement so that Citus can run it, with as much as possible done on the shards.
import type { SelectStatement } from '../../../ast/expr.js';
import { itemsOf, mapSelects, selectsIn, selectsWithin } from '../../../ast/walk.js';
import type { DistributeContext } from '../../dialect.js';
import { withInnerJoins } from './equalities.js';
import { Pinning } from './one-shard.js';
import { place } from './placement.js';
import { tableOf } from './sites.js';
import { withOuterJoinsNoticed, withoutFarConstants, withoutWhere } from './workarounds.js';

export function distribute(given: SelectStatement, context: DistributeContext): SelectStatement {
  const items = selectsWithin(selectsIn(given)).flatMap(itemsOf);
  const distributions = items.flatMap((item) => tableOf(item)?.distribution ?? []);
  const groups = new Set(distributions.map(({ group }) => group));
  if (!distributions.some(({ lacksReferences }) => lacksReferences)) groups.delete(undefined);
  const isColocated = groups.size < 2;
  // A statement that goes to one node runs there as on a plain PostgreSQL.
  if (isColocated && !distributions.some(({ key }) => key)) return given;

  const pinning = new Pinning();
  const pinned = pinning.statement(
    mapSelects(given, (select) => withoutFarConstants(withInnerJoins(select))),
  );
  if (isColocated && pinning.hasOneValue) return pinned;
  const placed = mapSelects(place(pinned, context), (select) => withoutWhere(select, context));
  return withOuterJoinsNoticed(placed, context);
}
