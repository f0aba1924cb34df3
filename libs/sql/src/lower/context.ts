import { type NestedQuery, type QueryError, unsupported } from '@lib/core';
import { From, oneRow } from '../ast/build.js';
import type { SelectStatement, SqlExpr } from '../ast/expr.js';
import type { Dialect } from '../dialects/dialect.js';

/** What the parts of one statement share while it is lowered. */
export interface LowerContext {
  readonly dialect: Dialect;
  /** A new alias. It counts towards the limit on tables. */
  alias(): string;
  /** A query inside the request has a plan of its own. */
  nested(query: NestedQuery, args: readonly SqlExpr[]): SelectStatement;
}

/** The context inside a query that runs for each row of the statement around it. */
export class CorrelatedContext implements LowerContext {
  readonly dialect: Dialect;
  /** Whether what has been lowered so far reads that row. */
  private hasRead = false;

  constructor(
    private readonly around: LowerContext,
    private readonly args: readonly SqlExpr[],
    /** Set if a subquery in FROM cannot read that row. */
    private readonly lacksLateral: boolean,
  ) {
    this.dialect = around.dialect;
  }

  alias(): string {
    return this.around.alias();
  }

  nested(query: NestedQuery, args: readonly SqlExpr[]): SelectStatement {
    return this.around.nested(query, args);
  }

  argument(index: number): SqlExpr {
    this.hasRead = true;
    return this.args[index];
  }

  /** To be called before what has been lowered becomes a subquery in FROM. */
  checkDerivedTable(): void {
    if (this.hasRead && this.lacksLateral) throw tooInvolvedForEachRow();
  }
}

export const tooInvolvedForEachRow = (): QueryError =>
  unsupported(
    'In this place, MySQL, MariaDB or Citus runs a query with outer only if that has one stage, ' +
      'and counts, adds or takes an extreme. PostgreSQL and SQLite can run it.',
  );

/** One row, for LEFT JOINs to hang from. */
export function singleRow(context: LowerContext): From {
  return new From(oneRow(context.alias()));
}
