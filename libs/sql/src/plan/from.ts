import { and, type Expr, int } from '@lib/core';
import type { Clauses, Join, Select, Source } from './nodes.js';

/** The tables and conditions of a select, while joins are still being added to it. */
export class From {
  private readonly joins: Join[] = [];
  private readonly conditions: Expr[] = [];

  constructor(readonly source?: Source) {}

  join(kind: Join['kind'], source: Source, on: Expr): this {
    this.joins.push({ kind, source, on });
    return this;
  }

  where(condition: Expr): this {
    this.conditions.push(condition);
    return this;
  }

  select(columns: readonly Expr[] = [int(1)], clauses: Clauses = {}): Select {
    return {
      columns,
      source: this.source,
      joins: [...this.joins],
      where: and(this.conditions),
      ...clauses,
    };
  }
}
