// How the cells are written. A build fills them from the table. A fold moves the log into them,
// which changes how fast a rollup is read, and never an answer.
import { list, quoteText } from '../quoting.js';
import { type Layout, type Level, monthOf, slotOf, utc } from './layout.js';

/** The columns that `at` is followed by, in the log and in the cells. */
const contentOf = ({ keys, totals }: Layout): string =>
  list(keys, ...totals.map(({ name }) => name));

const insertCells = (layout: Layout): string =>
  `INSERT INTO ${layout.name('cells')} (level, hash, at, ${contentOf(layout)})`;

export const periodOf = (level: Level, at: string): string =>
  level === 'month' ? monthOf(at) : level === 'day' ? at : 'CAST(NULL AS timestamptz)';

/** Selects the cells of a level from the finer ones in `from`, which are called `c`. */
function coarser({ keys, totals }: Layout, level: Level, from: string): string {
  const merged = totals.map(({ name, merge }) => `${merge}(c.${name})`);
  const own = keys.map((key) => `c.${key}`);
  return `SELECT ${list(`'${level}'`, 'c.hash', periodOf(level, 'c.at'), own, merged)}
    FROM ${from} GROUP BY ${list('2', '3', own)}`;
}

/** Whether the cell `c` is the one of that level, hash and period. */
export const isCell = (level: Level, hash: string, at: string): string =>
  `c.hash = ${hash} AND c.level = '${level}' AND ${slotOf('c.at')} = ${slotOf(at)}`;

const orReplace = ({ totals }: Layout): string =>
  `ON CONFLICT (hash, level, (${slotOf('at')})) DO UPDATE
  SET ${list(totals.map(({ name }) => `${name} = excluded.${name}`))}`;

export function createTables(layout: Layout): string[] {
  const { prefix, table, keys, totals } = layout;
  const [cells, log] = [layout.name('cells'), layout.name('log')];
  // COALESCE keeps a column's type and collation, and drops its length and its domain.
  const columns = [...keys, ...totals.map(({ name }) => name)].map(
    (name) => `COALESCE(${name}, NULL) AS ${name}`,
  );
  return [
    `CREATE TABLE ${log}
    WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000)
    AS SELECT ${list('at', columns)}
    FROM (${layout.groupsOf(layout.rowsOf(`${table} t`))}) r WITH NO DATA`,
    `CREATE TABLE ${cells} (level text NOT NULL, LIKE ${log}, hash bytea NOT NULL)
    WITH (fillfactor = 90)`,
    `CREATE UNIQUE INDEX ${prefix}_by_keys ON ${cells} (hash, level, (${slotOf('at')}))`,
    `CREATE INDEX ${prefix}_by_time ON ${cells} (level, at)`,
    `CREATE INDEX ${prefix}_odd ON ${cells} (level) WHERE odd <> 0`,
  ];
}

/**
 * Fills the cells while writers go on. The first statement counts the rows in its snapshot, and
 * deletes the log in that same snapshot. What is left in the log is just what it did not see.
 */
export function build(layout: Layout): string[] {
  const { table, levels } = layout;
  const cells = layout.name('cells');
  return [
    `WITH counted AS (DELETE FROM ${layout.name('log')})
    ${insertCells(layout)}
    SELECT '${levels[0]}', ${layout.hashOf('g')}, at, ${contentOf(layout)}
    FROM (${layout.groupsOf(layout.rowsOf(`${table} t`))}) g ORDER BY at`,
    ...levels.slice(1).map((level, i) => {
      const finer = `${cells} c WHERE c.level = '${levels[i]}'`;
      return `${insertCells(layout)} ${coarser(layout, level, finer)} ORDER BY 3`;
    }),
    `ANALYZE ${cells}`,
  ];
}

/** Whether the table holds an amount that cannot be summed, such as NaN. */
export const hasOddAmounts = (layout: Layout): string => `(SELECT sum(odd) <> 0 FROM (
  SELECT odd FROM ${layout.name('cells')} WHERE odd <> 0 AND level = 'all'
  UNION ALL SELECT odd FROM ${layout.name('log')} WHERE odd <> 0) r)`;

/** Whether the rows of a few hours can be found without reading all of the table with this oid. */
export function hasTimeIndex({ rollup: { time } }: Layout, table: string): string {
  if (!time) return 'FALSE';
  return `EXISTS (
    SELECT FROM pg_index JOIN pg_class i ON i.oid = indexrelid JOIN pg_am ON pg_am.oid = i.relam
    JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[0]
    WHERE indrelid = ${table} AND attname = ${quoteText(time.name)}
      AND amname = 'btree' AND indisvalid AND indpred IS NULL)`;
}

/** Selects the table's groups for the days in the query `doubted`. */
function recount(layout: Layout): string {
  const { table } = layout;
  const undated = layout.rowsOf(`${table} t WHERE ${layout.isUndated('t')}
    AND EXISTS (SELECT FROM doubted WHERE isfinite(at) IS NOT TRUE)`);
  if (!layout.rollup.time) return layout.groupsOf(undated);
  const [starts, ends] = ["d.at - INTERVAL '12 hours'", "d.at + INTERVAL '12 hours'"];
  const byIndex = layout.rowsOf(`doubted d, LATERAL (
      SELECT * FROM ${table} t WHERE ${layout.isBetween('t', `(${starts})`, `(${ends})`)} OFFSET 0
    ) t WHERE fold.is_indexed AND isfinite(d.at)`);
  const inOnePass = layout.rowsOf(`${table} t
    WHERE NOT fold.is_indexed AND EXISTS (SELECT FROM doubted WHERE isfinite(at))
      AND ${layout.timeOf('t')} <@
        (SELECT range_agg(tstzrange(${starts}, ${ends})) FROM doubted d WHERE isfinite(d.at))`);
  return layout.groupsOf([undated, byIndex, inOnePass].join(' UNION ALL '));
}

/**
 * One statement, so that it deletes exactly the changes that it adds up, and so that the table is
 * read as it was after just those changes. That is needed where a cell has lost an extreme.
 */
function moveLog(layout: Layout): string {
  const { keys, totals, levels } = layout;
  const extremes = totals.filter(({ merge }) => merge !== 'sum');
  const changes = totals.flatMap(({ name, merge }) =>
    merge === 'sum'
      ? `sum(${name}) AS ${name}`
      : [
          `${merge}(${name}) FILTER (WHERE n > 0) AS ${name}`,
          `${merge}(${name}) FILTER (WHERE n < 0) AS lost_${name}`,
        ],
  );
  const merged = totals.map(({ name, merge }) =>
    merge === 'sum'
      ? `COALESCE(c.${name}, 0) + COALESCE(m.${name}, 0) AS ${name}`
      : `${merge === 'min' ? 'LEAST' : 'GREATEST'}(c.${name}, m.${name}) AS ${name}`,
  );
  const isDoubted = extremes.map(({ name }) => `lost_${name} = ${name}`).join(' OR ') || 'FALSE';
  // An emptied cell is not looked for in the table, and so gets null.
  const settled = totals.map(({ name, merge }) =>
    merge === 'sum' ? `m.${name}` : `CASE WHEN is_doubted THEN t.${name} ELSE m.${name} END`,
  );
  const own = keys.map((key) => `m.${key}`);
  const lost = extremes.map(({ name }) => `lost_${name}`);
  return `
    WITH moved AS (DELETE FROM ${layout.name('log')} RETURNING *),
    changes AS (SELECT ${list('at', keys, changes)} FROM moved GROUP BY ${list('at', keys)}),
    merged AS (
      SELECT *, ${isDoubted} AS is_doubted FROM (
        SELECT ${list('m.hash', 'm.at', own, merged, lost)}
        FROM (SELECT *, ${layout.hashOf('m')} AS hash FROM changes m) m
        LEFT JOIN ${layout.name('cells')} c ON ${isCell(levels[0], 'm.hash', 'm.at')}) m),
    doubted AS (SELECT DISTINCT at FROM merged WHERE is_doubted AND n > 0),
    recounted AS MATERIALIZED (SELECT *, ${layout.hashOf('t')} AS hash FROM (${recount(layout)}) t),
    written AS (
      ${insertCells(layout)}
      SELECT ${list(`'${levels[0]}'`, 'm.hash', 'm.at', own, settled)}
      -- No nested loop can run a full join, whatever the estimates are.
      FROM merged m FULL JOIN recounted t
        ON (t.hash, ${slotOf('t.at')}) = (m.hash, ${slotOf('m.at')})
      WHERE num_nonnulls(m.hash) = 1
      ${orReplace(layout)} RETURNING hash, at)
    SELECT array_agg(hash), array_agg(at), (SELECT count(*) FROM moved)
    INTO hashes, days, folded FROM written`;
}

/** The cells of a level that the fold has changed. */
const touched = (level: Level): string =>
  `(SELECT DISTINCT hash, ${periodOf(level, 'at')} AS at FROM unnest(hashes, days) u (hash, at)) u`;

/** Remakes the touched cells of a level from the finer ones, which settles their extremes too. */
function refresh(layout: Layout, level: Level, finer: Level): string {
  const month = `date_trunc('month', ${utc(slotOf('u.at'))})`;
  const inMonth = `AND ${monthOf('c.at')} IS NOT DISTINCT FROM u.at
    AND ${slotOf('c.at')} BETWEEN ${utc(month)} AND ${utc(`(${month} + INTERVAL '1 month')`)}`;
  const parts = `${touched(level)}, LATERAL (
    SELECT * FROM ${layout.name('cells')} c
    WHERE c.hash = u.hash AND c.level = '${finer}' ${level === 'month' ? inMonth : ''} OFFSET 0) c`;
  return `${insertCells(layout)} ${coarser(layout, level, parts)} ${orReplace(layout)}`;
}

/** A block that returns the number of log rows that it has moved. `table` is the table's oid. */
export function fold(layout: Layout, table: string): string {
  const { levels } = layout;
  const steps = [
    moveLog(layout),
    ...levels.slice(1).map((level, i) => refresh(layout, level, levels[i])),
    ...levels.map(
      (level) => `DELETE FROM ${layout.name('cells')} c USING ${touched(level)}
        WHERE ${isCell(level, 'u.hash', 'u.at')} AND c.n = 0`,
    ),
  ];
  return `<<fold>>
    DECLARE
      is_indexed boolean := ${hasTimeIndex(layout, table)};
      hashes bytea[];
      days timestamptz[];
      folded int8;
    BEGIN
      ${steps.join(';\n')};
      RETURN folded;
    END`;
}
