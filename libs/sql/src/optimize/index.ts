import { didYouMean, type Expr, QueryError, quote } from '@lib/core';
import type { Rel } from '../logical/nodes.js';
import { antiJoins } from './anti-joins.js';
import { dateRanges } from './date-ranges.js';
import { dedupeJunction } from './dedupe-junction.js';
import { eagerAggregation } from './eager-aggregation.js';
import { fanOut } from './fan-out.js';
import { foreignKeys } from './foreign-keys.js';
import type { Pass, PassContext } from './pass.js';
import { relatedOnce } from './related-once.js';
import { rollup } from './rollup.js';
import { runningSums } from './running-sums.js';
import { shards } from './shards.js';
import { sharedAggregate } from './shared-aggregate.js';
import { siblings } from './siblings.js';
import { spreadGroups } from './spread-groups.js';
import { uniqueKeys } from './unique-keys.js';

const EXPRESSION_PASSES = [foreignKeys, dateRanges];

/**
 * The steps in their order. Up to `fanOut`, a grouping is one Aggregate over the rows, which is
 * easy to replace. After it, the joins that repeat rows are in the plan.
 */
const STEPS: readonly (Pass | typeof fanOut)[] = [
  runningSums,
  spreadGroups,
  ...EXPRESSION_PASSES,
  sharedAggregate,
  rollup,
  antiJoins,
  siblings,
  relatedOnce,
  dedupeJunction,
  eagerAggregation,
  shards,
  fanOut,
  uniqueKeys,
];

const PASSES = STEPS.filter((step) => typeof step !== 'function');
const reportedName = ({ name, releasedAs }: Pass): string => releasedAs ?? name;

/**
 * The passes as `explain` reports them. Each can be switched off, to show that no answer needs it.
 */
export const REWRITE_NAMES: readonly string[] = PASSES.map(reportedName);

/** Runs the passes for one statement, and notes which of them changed something. */
export class Optimizer {
  readonly applied = new Set<string>();
  private readonly skipped: readonly Pass[];

  constructor(
    private readonly context: PassContext,
    skip: readonly string[] = [],
  ) {
    this.skipped = skip.map(passNamed);
  }

  optimize(plan: Rel): Rel {
    return STEPS.reduce((before, step) => {
      if (typeof step === 'function') return step(before);
      return this.attempt(step, before, () => step.run(before, this.context));
    }, plan);
  }

  /** For an expression that stands in the caller's own statement. */
  simplify(expr: Expr): Expr {
    return EXPRESSION_PASSES.reduce(
      (before, pass) => this.attempt(pass, before, () => pass.rewrite(before)),
      expr,
    );
  }

  private attempt<T>(pass: Pass, before: T, run: () => T): T {
    if (this.skipped.includes(pass)) return before;
    const after = run();
    if (after !== before) this.applied.add(reportedName(pass));
    return after;
  }
}

function passNamed(name: string): Pass {
  const pass = PASSES.find((each) => each.name === name || each.releasedAs === name);
  if (pass) return pass;
  const message = `There is no rewrite ${quote(name)}.${didYouMean(name, REWRITE_NAMES)}`;
  throw new QueryError('invalid_value', message, 'skipRewrites');
}
