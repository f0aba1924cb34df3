import { didYouMean, type Expr, invalidValue, quote } from '@lib/core';
import type { Rel } from '../logical/nodes.js';
import { antiJoins } from './anti-joins.js';
import { currenciesFirst } from './currencies-first.js';
import { dateRanges } from './date-ranges.js';
import { dedupeJunction } from './dedupe-junction.js';
import { eagerAggregation } from './eager-aggregation.js';
import { fanOut } from './fan-out.js';
import { foreignKeys } from './foreign-keys.js';
import type { Pass, PassContext } from './pass.js';
import { rankedGroups } from './ranked-groups.js';
import { relatedOnce } from './related-once.js';
import { rollup } from './rollup.js';
import { runningSums } from './running-sums.js';
import { shards } from './shards.js';
import { sharedAggregate } from './shared-aggregate.js';
import { sharedFacets } from './shared-facets.js';
import { siblings } from './siblings.js';
import { splitAtNulls } from './split-at-nulls.js';
import { spreadGroups } from './spread-groups.js';
import { uniqueKeys } from './unique-keys.js';

const EXPRESSION_PASSES = [foreignKeys, dateRanges];

/**
 * The steps in their order. Up to `fanOut`, a grouping is one Aggregate over the rows, which is
 * easy to replace. After it, the joins that repeat rows are in the plan.
 */
const STEPS: readonly (Pass | typeof fanOut)[] = [
  sharedFacets,
  runningSums,
  spreadGroups,
  ...EXPRESSION_PASSES,
  splitAtNulls,
  currenciesFirst,
  rankedGroups,
  sharedAggregate,
  rollup,
  antiJoins,
  siblings,
  relatedOnce,
  // Again, since that pass groups the rows twice.
  sharedAggregate,
  dedupeJunction,
  eagerAggregation,
  shards,
  fanOut,
  uniqueKeys,
];

/** What runs for each row reads few rows, and should stay one select, as MySQL needs. */
const PER_ROW: typeof STEPS = [...EXPRESSION_PASSES, fanOut];

/** No pass, but it is listed among them where the column store answers, and skipped like one. */
export const COLUMN_STORE = 'column-store';

/** Each pass can be switched off by its name, to show that no answer needs it. */
export const REWRITE_NAMES: readonly string[] = [
  ...new Set(STEPS.flatMap((step) => (typeof step === 'function' ? [] : step.name))),
  COLUMN_STORE,
];

/** Runs the passes for one statement, and notes which of them changed something. */
export class Optimizer {
  /** The tests set this, to check each plan as it is built and after each step that changes it. */
  static check?: (plan: Rel, step: string, before?: Rel) => void;

  readonly applied = new Set<string>();

  constructor(
    private readonly context: PassContext,
    private readonly skipped: readonly string[] = [],
  ) {
    for (const name of skipped.filter((each) => !REWRITE_NAMES.includes(each))) {
      const message = `There is no rewrite ${quote(name)}.${didYouMean(name, REWRITE_NAMES)}`;
      throw invalidValue(message, 'skipRewrites');
    }
  }

  optimize(plan: Rel, isPerRow = false): Rel {
    Optimizer.check?.(plan, 'build');
    return (isPerRow ? PER_ROW : STEPS).reduce((before, step) => {
      const after =
        typeof step === 'function'
          ? step(before)
          : this.attempt(step, before, () => step.run(before, this.context));
      if (after !== before) Optimizer.check?.(after, step.name, before);
      return after;
    }, plan);
  }

  /** For an expression that stands in the caller's own statement. */
  simplify(expr: Expr): Expr {
    return EXPRESSION_PASSES.reduce(
      (before, pass) => this.attempt(pass, before, () => pass.rewrite(before)),
      expr,
    );
  }

  private attempt<T>({ name }: Pass, before: T, run: () => T): T {
    if (this.skipped.includes(name)) return before;
    const after = run();
    if (after !== before) this.applied.add(name);
    return after;
  }
}
