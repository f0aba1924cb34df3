import { type Expr, fingerprint, once } from '@lib/core';
import type { From } from './from.js';
import type { Clauses } from './nodes.js';
import type { Planner } from './planner.js';
import { cell } from './terms.js';

/** Collects the columns of a subquery, and gives back each as the select around it sees it. */
export class Subquery {
  private readonly alias: string;
  private readonly columns: Expr[] = [];
  private readonly passed = new Map<string, Expr>();

  constructor(private readonly planner: Planner) {
    this.alias = planner.alias();
  }

  get width(): number {
    return this.columns.length;
  }

  /** A literal needs no column, and equal values share one. */
  readonly pass = (value: Expr): Expr => (value.kind === 'literal' ? value : this.column(value));

  readonly column = (value: Expr): Expr =>
    once(this.passed, fingerprint(value), () =>
      cell(this.alias, this.columns.push(value) - 1, value.type),
    );

  over(from: From, clauses?: Clauses): From {
    return this.planner.open(
      [from.select(this.width ? this.columns : undefined, clauses)],
      this.alias,
    ).from;
  }
}
