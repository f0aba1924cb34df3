import type { RollupVerdict } from '@lib/sql';
import type { ColumnStoreChoice, Outcome } from './executor.js';

/**
 * How a request would be answered.
 *
 * @example
 * const { sql, rewrites } = await aggregations.explain(Ticket, request);
 */
export interface Explanation {
  readonly sql: string;
  readonly values: unknown[];
  /** The database's own description of how it would run the statement. */
  readonly plan: string;
  /** The passes that changed the statement. */
  readonly rewrites: string[];
  /** The library's own plan after those passes, one node on each line. */
  readonly logicalPlan: string;
  /** The rollups of the tables that are aggregated: which one answers, or why none can. */
  readonly rollups: RollupChoice[];
  /** Set if the module has a column store. Where that answers, `sql` and `plan` are DuckDB's. */
  readonly columnStore?: ColumnStoreChoice;
}

/**
 * What `explain` says of a rollup.
 *
 * @example
 * { name: 'daily', used: false, reason: "'priority' is not one of the rollup's keys" }
 */
export interface RollupChoice {
  readonly name: string;
  readonly used: boolean;
  readonly reason?: string;
}

export function explanationOf({ rows, statement, columnStore }: Outcome): Explanation {
  const { text: sql, values, rewrites, rollupVerdicts, describe } = statement;
  // A line for each row, as the database's own client would show it.
  const plan = rows.map((row) => Object.values(row).join(' | ')).join('\n');
  const rollups = choicesOf(rollupVerdicts);
  const explained = {
    sql,
    values,
    plan,
    rewrites: [...rewrites],
    logicalPlan: describe(),
    rollups,
  };
  return columnStore ? { ...explained, columnStore } : explained;
}

/** A statement can aggregate several times. A rollup counts as used if it serves one of them. */
function choicesOf(verdicts: readonly RollupVerdict[]): RollupChoice[] {
  return [...new Set(verdicts.map(({ rollup }) => rollup))].map((rollup) => {
    const own = verdicts.filter((verdict) => verdict.rollup === rollup);
    const { name } = rollup;
    return own.some(({ reason }) => !reason)
      ? { name, used: true }
      : { name, used: false, reason: own[0].reason };
  });
}
