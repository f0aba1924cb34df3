import { list } from '../quoting.js';
import { periodOf } from './fold.js';
import type { Layout } from './layout.js';

/**
 * Selects `differences`: the number of cells, with their part of the log, that are not what the
 * table holds. It reads the whole table, in one snapshot.
 */
export function askDifferences(layout: Layout): string {
  const { keys, totals, levels, table } = layout;
  const names = totals.map(({ name }) => name);
  const atEachLevel = (side: string, from: string): string[] =>
    levels.map(
      (level) =>
        `SELECT ${list(`'${side}'`, `'${level}'`, periodOf(level, 'at'), keys, names)} ` +
        `FROM ${from}`,
    );
  const parts = [
    ...atEachLevel('table', 'counted'),
    ...atEachLevel('log', layout.name('log')),
    `SELECT ${list("'cells'", 'level', 'at', keys, names)} FROM ${layout.name('cells')}`,
  ];
  const differs = totals.map(({ name, merge }) => {
    const of = (condition: string): string => `${merge}(${name}) FILTER (WHERE ${condition})`;
    const actual = of("side = 'table'");
    if (merge === 'sum') return `COALESCE(${actual}, 0) <> COALESCE(${of("side <> 'table'")}, 0)`;
    // An extreme that the log has removed is not trusted by readers either.
    const kept = of("side <> 'table' AND n > 0");
    return `(${actual} IS DISTINCT FROM ${kept} AND ${kept} IS DISTINCT FROM ${of('n < 0')})`;
  });
  return `
    WITH counted AS MATERIALIZED (${layout.groupsOf(layout.rowsOf(`${table} t`))})
    SELECT count(*) AS differences FROM (
      SELECT FROM (${parts.join(' UNION ALL ')}) r (${list('side', 'level', 'at', keys, names)})
      GROUP BY ${list('level', 'at', keys)} HAVING ${differs.join(' OR ')}) r`;
}
