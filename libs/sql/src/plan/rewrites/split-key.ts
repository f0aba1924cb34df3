import type { Expr } from '@lib/core';
import type { From } from '../from.js';

/** A key in two steps: what the rows are grouped by first, and how the key follows from that. */
export interface SplitKey {
  readonly inputs: readonly Expr[];
  finish(cellOf: (input: Expr) => Expr, from: From): Expr;
}

export const whole = (key: Expr): SplitKey => ({ inputs: [key], finish: (cellOf) => cellOf(key) });
