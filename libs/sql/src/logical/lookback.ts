// Which buckets of a timeline its derived columns read, beside those that it shows.
import * as core from '@lib/core';
import type { Expr } from '@lib/core';
import type { Buckets } from './placement.js';

/** For each bucket that is shown, those from `back` to `until` before it. */
export interface Lookback {
  readonly back: number;
  readonly until: number;
}

/** Nested ones add up: the change of last year's value reads 12 and 13 months back. */
export function lookbacksOf(exprs: readonly Expr[]): Lookback[] {
  const found = new Map<string, Lookback>();
  const visit = (expr: Expr, around: Lookback): void => {
    const range = expr.kind === 'window' ? expr.range : undefined;
    const own =
      range && range.back !== 'all'
        ? { back: around.back + range.back, until: around.until + range.until }
        : around;
    if (own.back) found.set(`${own.back} ${own.until}`, own);
    for (const part of core.childrenOf(expr)) visit(part, own);
  };
  for (const expr of exprs) visit(expr, { back: 0, until: 0 });
  return [...found.values()];
}

/** The buckets that a whole range looks back on. */
export const earlier = (range: Buckets, { back, until }: Lookback): Buckets =>
  core.derive(range, ({ first, last }) => ({
    first: first - BigInt(back),
    last: last - BigInt(until),
  }));
