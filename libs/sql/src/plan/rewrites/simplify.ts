import { type Expr, rewrite } from '@lib/core';
import type { Planner } from '../planner.js';
import { asDateRange } from './date-ranges.js';
import { fromForeignKey } from './foreign-keys.js';
import type { RewriteName } from './names.js';

/** The rewrites of single expressions. Each gives nothing for a node that it does not fit. */
const RULES: readonly (readonly [RewriteName, (node: Expr) => Expr | undefined])[] = [
  ['foreign-keys', fromForeignKey],
  ['date-ranges', asDateRange],
];

export function simplify(expr: Expr, planner: Planner): Expr {
  return rewrite(expr, (node) => {
    for (const [name, rule] of RULES) {
      const simpler = rule(node);
      if (simpler && planner.applies(name)) return simpler;
    }
    return node;
  });
}
