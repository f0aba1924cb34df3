import { enforce } from '@lib/core';
import type { Backend } from '../backend.js';

/** The name of a CTE, or an alias where it is declared. */
const TABLE = /\bcf_\d+(_[a-z]+|\b(?!\.))/g;

/**
 * Counts a statement's tables as a database meets them. An argument that a dialect repeats counts
 * each time, and most databases copy a CTE to each place that reads it. MySQL gives each subquery
 * in a FROM a megabyte, and stalls when they are thousands.
 */
export class TableCount {
  private readonly inNamed = new Map<string, number>();

  constructor(private readonly backend: Backend) {}

  /** Gives back the text, unless it holds too many. With `name`, it is that query's. */
  check(text: string, name?: string): string {
    let count = 0;
    for (const table of text.match(TABLE) ?? []) count += this.inNamed.get(table) ?? 1;
    enforce(this.backend.limits, 'tables', count);
    if (name && !this.backend.dialect.plansNamedOnce) this.inNamed.set(name, count);
    return text;
  }
}
