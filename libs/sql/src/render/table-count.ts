import { enforce } from '@lib/core';
import type { Target } from '../plan/planner.js';

/** A named query, or an alias where it is given. */
const TABLE = /\bcf_\d+(_[a-z]+|\b(?!\.))/g;

/**
 * Counts a statement's tables as a database meets them: with every repeated argument, and in most with a copy of a named query
 * at each mention. MySQL gives each subquery in a FROM a megabyte, and stalls when they are thousands.
 */
export class TableCount {
  private readonly inNamed = new Map<string, number>();

  constructor(private readonly target: Target) {}

  /** Gives back the text, unless it holds too many. With `name`, it is that query's. */
  check(text: string, name?: string): string {
    let count = 0;
    for (const table of text.match(TABLE) ?? []) count += this.inNamed.get(table) ?? 1;
    enforce(this.target.limits, 'tables', count);
    if (name && !this.target.dialect.plansNamedOnce) this.inNamed.set(name, count);
    return text;
  }
}
