import type { RollupVerdict } from '@lib/sql';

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

/** A statement can aggregate several times. A rollup counts as used if it serves one of them. */
export function choicesOf(verdicts: readonly RollupVerdict[]): RollupChoice[] {
  return [...new Set(verdicts.map(({ rollup }) => rollup))].map((rollup) => {
    const own = verdicts.filter((verdict) => verdict.rollup === rollup);
    const { name } = rollup;
    return own.some(({ reason }) => !reason)
      ? { name, used: true }
      : { name, used: false, reason: own[0].reason };
  });
}
