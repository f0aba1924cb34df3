import type { Aggregate, Call, Expr } from '@lib/core';

export type { WindowCall } from '../plan/nodes.js';

export type SqlExpr = Expr;
export type SqlCall = Call;
export type SqlAggregate = Aggregate;

/** Whether a condition is `EXISTS` or `NOT EXISTS`. */
export const isExistenceTest = (expr: SqlExpr): boolean =>
  expr.kind === 'planned' &&
  ['exists', 'not_exists'].includes((expr as { term?: string }).term ?? '');
