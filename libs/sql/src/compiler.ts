import { enforce, type NestedQuery, once } from '@lib/core';
import type { SelectStatement } from './ast/expr.js';
import type { Backend } from './backend.js';
import type { Dialect } from './dialects/dialect.js';
import { buildNested, type Plan } from './logical/build.js';
import type { Rel } from './logical/nodes.js';
import { print } from './logical/print.js';
import type { LowerContext } from './lower/context.js';
import { lower } from './lower/lower.js';
import { Optimizer } from './optimize/index.js';
import { writeStatement } from './render/select.js';
import { Writer } from './render/writer.js';
import type { RollupVerdict } from './rollups/rollup.js';
import type { Sql } from './sql.js';

export interface CompiledQuery {
  readonly sql: Sql;
  /** The passes that changed the plan. */
  readonly rewrites: string[];
  readonly rollups: readonly RollupVerdict[];
  /** The plan after the passes, and then those of the queries inside it. */
  readonly describe: () => string;
}

/** Takes the plans of one statement through the passes, and lowers and renders them. */
export class Compiler implements LowerContext {
  readonly dialect: Dialect;
  readonly optimizer: Optimizer;
  private readonly plans: Rel[] = [];
  private readonly nestedPlans = new Map<NestedQuery['query'], Rel>();
  private readonly rollups: RollupVerdict[] = [];
  private tables = 0;

  constructor(private readonly backend: Backend) {
    this.dialect = backend.dialect;
    const noteRollup = (verdict: RollupVerdict): void => void this.rollups.push(verdict);
    this.optimizer = new Optimizer({ ...backend, noteRollup }, backend.skipRewrites);
  }

  compile({ rel, names }: Plan): CompiledQuery {
    const statement = lower(this.optimized(rel), this);
    const writer = new Writer(this.backend);
    return {
      sql: writer.withValues(writeStatement(statement, names, writer)),
      rewrites: [...this.optimizer.applied],
      rollups: this.rollups,
      describe: () => this.plans.map(print).join('\n\n'),
    };
  }

  /** Numbered, so that no path is too long for one. The prefix keeps it apart from the caller's. */
  alias(): string {
    enforce(this.backend.limits, 'tables', ++this.tables);
    return `cf_${this.tables}`;
  }

  nested(node: NestedQuery): SelectStatement {
    const make = (): Rel => this.optimized(buildNested(node, this.backend.limits));
    return lower(once(this.nestedPlans, node.query, make), this);
  }

  private optimized(naive: Rel): Rel {
    const plan = this.optimizer.optimize(naive);
    this.plans.push(plan);
    return plan;
  }
}
