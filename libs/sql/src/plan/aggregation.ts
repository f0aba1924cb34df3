import { type AggregationQuery, and, BOOLEAN, column, type Expr, OPAQUE, retype } from '@lib/core';
import { output } from './answer/output.js';
import { rankValues } from './answer/ranking.js';
import { answerRows, withTotals } from './answer/rows.js';
import { Grouper } from './groups/grouper.js';
import type { Plan } from './nodes.js';
import type { Planner } from './planner.js';

/** `roots` is the caller's SELECT of the keys of the root rows. */
export function planAggregation(
  request: AggregationQuery,
  roots: string | undefined,
  planner: Planner,
): Plan {
  const query = roots
    ? { ...request, visible: and([request.visible, isAmong(roots, request)]) }
    : request;
  const grouper = new Grouper(query, planner);
  const top = query.top && rankValues(query, query.top, grouper, planner);
  const rows = withTotals(answerRows(query, top, grouper, planner), query, grouper, planner);
  return output(rows, query, top, planner);
}

/** As a condition rather than a FROM, since the caller's joins may repeat a root. */
function isAmong(roots: string, { table }: AggregationQuery): Expr {
  const args = table.key.map((key) => retype(column([], key), OPAQUE));
  const strings = ['(', ...args.slice(1).map(() => ', '), `) IN (${roots})`];
  return { kind: 'fragment', type: BOOLEAN, size: 1, strings, args };
}
