import type { Table } from '@lib/core';
import { type Grouping, groupingOf } from '../logical/grouping.js';
import type { Rel } from '../logical/nodes.js';
import { transform } from '../logical/walk.js';
import type { RollupOffer, RollupVerdict } from '../rollups/rollup.js';

/** What a pass may know beside the plan. */
export interface PassContext {
  /** The database's estimate of a table's rows, where it has one. */
  readonly rowsIn?: (table: Table) => number | undefined;
  /** Set for a copy that is only ever scanned. */
  readonly lacksIndexes?: boolean;
  readonly rollups?: readonly RollupOffer[];
  /** Told of each rollup that was considered. */
  readonly noteRollup?: (verdict: RollupVerdict) => void;
}

/** Changes how fast a plan is, and never what it answers. */
export interface Pass {
  readonly name: string;
  /** Gives the same object if there is nothing to change. */
  run(plan: Rel, context: PassContext): Rel;
}

/** A pass that offers each Aggregate to a rule, which gives nothing to keep it. */
export function groupingPass(
  name: string,
  rule: (grouping: Grouping, context: PassContext) => Rel | undefined,
): Pass {
  const run: Pass['run'] = (plan, context) =>
    transform(plan, (node) =>
      node.kind === 'aggregate' ? rule(groupingOf(node), context) : undefined,
    );
  return { name, run };
}
