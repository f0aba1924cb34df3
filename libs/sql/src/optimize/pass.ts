import type { Table } from '@lib/core';
import type { Rel } from '../logical/nodes.js';
import type { RollupOffer, RollupVerdict } from '../rollups/rollup.js';

/** What a pass may know beside the plan. */
export interface PassContext {
  /** The database's estimate of a table's rows, where it has one. */
  readonly rowsIn?: (table: Table) => number | undefined;
  readonly rollups?: readonly RollupOffer[];
  /** Told of each rollup that was considered. */
  readonly noteRollup?: (verdict: RollupVerdict) => void;
}

/** Changes how fast a plan is, and never what it answers. */
export interface Pass {
  readonly name: string;
  /** The name that it was released under. `explain` reports that one, and both can be skipped. */
  readonly releasedAs?: string;
  /** Gives the same object if there is nothing to change. */
  run(plan: Rel, context: PassContext): Rel;
}
