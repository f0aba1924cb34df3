// The rows that a write appends to the log. `added` and `removed` hold the table's rows, and an
// update has both. Additions and removals stay apart, so that a reader knows which extremes may be
// gone.
import { list } from '../quoting.js';
import type { Layout } from './layout.js';

/** A row of the log for each of the table's. */
export function rowChanges(layout: Layout, added?: string, removed?: string): string {
  const signed = (row: string | undefined, sign: string): string[] => {
    const totals = layout.totals.map((total) => total.ofRow(sign));
    const columns = list('at', layout.keys, totals);
    return row ? [`SELECT ${columns} FROM (${layout.rowsOf(`${row} t`)}) r`] : [];
  };
  return [...signed(added, '1'), ...signed(removed, '-1')].join(' UNION ALL ');
}

/** A row for each group. What is in both sets makes no difference. */
export function setChanges(layout: Layout, added?: string, removed?: string): string {
  const { keys, inputs, totals } = layout;
  if (!removed) return layout.groupsOf(layout.rowsOf(`${added} t`));
  const signed = (rows: string, sign: number): string =>
    `SELECT *, ${sign} AS weight FROM (${layout.rowsOf(`${rows} t`)}) r`;
  const alike = list('at', keys, inputs);
  const rows = added
    ? `SELECT ${alike}, sum(weight) AS weight
      FROM (${signed(added, 1)} UNION ALL ${signed(removed, -1)}) r
      GROUP BY ${alike} HAVING sum(weight) <> 0`
    : signed(removed, -1);
  const weighted = totals.map((total) => `${total.merge}(${total.ofRow('weight')})`);
  return `SELECT ${list('at', keys, weighted)}
    FROM (${rows}) r GROUP BY ${list('at', keys)}, weight > 0`;
}
