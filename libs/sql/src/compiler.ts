import {
  type Column,
  enforce,
  type NestedQuery,
  once,
  type Table,
  type ValueType,
} from '@lib/core';
import type { SelectStatement, SqlExpr } from './ast/expr.js';
import type { Backend } from './backend.js';
import type { Dialect } from './dialects/dialect.js';
import { buildNested, type Plan } from './logical/build.js';
import { columnsOf } from './logical/columns.js';
import type { Rel } from './logical/nodes.js';
import { print } from './logical/print.js';
import { CorrelatedContext, type LowerContext } from './lower/context.js';
import { lower } from './lower/lower.js';
import { decorrelate } from './optimize/decorrelate.js';
import { Optimizer } from './optimize/index.js';
import { Writer } from './render/writer.js';
import type { Rollup, RollupVerdict } from './rollups/rollup.js';
import type { Sql } from './sql.js';

/** A column of a statement's result. Its type is text wherever the value is exported. */
export interface OutputColumn {
  readonly name: string;
  readonly type: ValueType;
}

/** A statement, with what it reads and gives, so that nobody has to look into its text. */
export interface CompiledQuery {
  readonly sql: Sql;
  readonly output: readonly OutputColumn[];
  /** The tables of entities and junctions that it reads, also through a scope or a rollup. */
  readonly tables: readonly Table[];
  /** Those of them whose own rows it reads, and the columns that it takes from these. */
  readonly scanned: readonly Table[];
  readonly columns: readonly Column[];
  readonly rollups: readonly Rollup[];
  /**
   * False if it holds the application's own SQL: a fragment, a virtual column or a builder's roots.
   * That SQL may read further tables.
   */
  readonly isPortable: boolean;
  /** The passes that changed the plan. */
  readonly rewrites: string[];
  /** Each rollup that was considered, and why it could not answer. */
  readonly rollupVerdicts: readonly RollupVerdict[];
  /** The plan after the passes, and then those of the queries inside it. */
  readonly describe: () => string;
}

/** Takes the plans of one statement through the passes, and lowers and renders them. */
export class Compiler implements LowerContext {
  readonly dialect: Dialect;
  readonly optimizer: Optimizer;
  private readonly plans: Rel[] = [];
  private readonly nestedPlans = new Map<NestedQuery['query'], Rel>();
  private readonly rollupVerdicts: RollupVerdict[] = [];
  private tables = 0;

  constructor(private readonly backend: Backend) {
    this.dialect = backend.dialect;
    const noteRollup = (verdict: RollupVerdict): void => void this.rollupVerdicts.push(verdict);
    this.optimizer = new Optimizer({ ...backend, noteRollup }, backend.skipRewrites);
  }

  compile({ rel, names }: Plan): CompiledQuery {
    const statement = this.distributed(lower(this.optimized(rel), this));
    const writer = new Writer(this.backend);
    const sql = writer.withValues(writer.selects.statement(statement, names));
    const [scanned, rollups] = [[...writer.selects.tables], [...writer.selects.rollups]];
    return {
      sql,
      output: columnsOf(rel).map(({ type }, i) => ({ name: names[i], type })),
      tables: [...new Set([...scanned, ...rollups.map(({ table }) => table)])],
      scanned,
      columns: [...writer.columns],
      rollups,
      isPortable: !writer.hasForeignSql,
      rewrites: [...this.optimizer.applied],
      rollupVerdicts: this.rollupVerdicts,
      describe: () => this.plans.map(print).join('\n\n'),
    };
  }

  /** Numbered, so that no path is too long for one. The prefix keeps it apart from the caller's. */
  alias(): string {
    enforce(this.backend.limits, 'tables', ++this.tables);
    return `cf_${this.tables}`;
  }

  nested(node: NestedQuery, args: readonly SqlExpr[]): SelectStatement {
    const make = (): Rel => this.optimized(buildNested(node, this.backend.limits), args.length > 0);
    const lacksLateral = !!this.dialect.lacksLateral || !!this.backend.isDistributed;
    const context = args.length ? new CorrelatedContext(this, args, lacksLateral) : this;
    return lower(once(this.nestedPlans, node.query, make), context);
  }

  distributed(statement: SelectStatement, isCallers = false): SelectStatement {
    if (!this.backend.isDistributed) return statement;
    return (
      this.dialect.distribute?.(statement, { alias: () => this.alias(), isCallers }) ?? statement
    );
  }

  private optimized(naive: Rel, isPerRow = false): Rel {
    const plan = this.optimizer.optimize(decorrelate(naive, this.backend.limits), isPerRow);
    this.plans.push(plan);
    return plan;
  }
}
