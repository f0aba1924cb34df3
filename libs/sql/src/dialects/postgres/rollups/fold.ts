// Folding moves the log into the cells. It changes how fast a rollup is read, and never an answer.
import { hasTimeIndex, PASSING } from './health.js';
import { type Layout, type Level, list, monthOf, quoteText, slotOf, utc } from './layout.js';
import { AS_OWNER } from './triggers.js';

/** The arguments of the advisory lock under which a rollup's cells are written. */
export const lockOf = (layout: Layout): string =>
  `1919904876, CAST(${quoteText(layout.name('cells'))} AS regclass)::oid::int4`;

/** The columns that `at` is followed by, in the log and in the cells. */
export const contentOf = ({ keys, totals }: Layout): string =>
  list(keys, ...totals.map(({ name }) => name));

export const insertCells = (layout: Layout): string =>
  `INSERT INTO ${layout.name('cells')} (level, hash, at, ${contentOf(layout)})`;

export const periodOf = (level: Level, at: string): string =>
  level === 'month' ? monthOf(at) : level === 'day' ? at : 'CAST(NULL AS timestamptz)';

/** Selects the cells of a level from the finer ones in `from`, which are called `c`. */
export function coarser({ keys, totals }: Layout, level: Level, from: string): string {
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

/** `fold(waits)` gives the number of log rows that it moved. */
export function foldFunction(layout: Layout): string {
  const { table, levels } = layout;
  const [log, state] = [layout.name('log'), layout.name('state')];
  const steps = [
    moveLog(layout),
    ...levels.slice(1).map((level, i) => refresh(layout, level, levels[i])),
    ...levels.map(
      (level) => `DELETE FROM ${layout.name('cells')} c USING ${touched(level)}
        WHERE ${isCell(level, 'u.hash', 'u.at')} AND c.n = 0`,
    ),
  ];
  const harmless = list(PASSING.filter((code) => code !== 'row_security').map(quoteText));
  return `CREATE FUNCTION ${layout.name('fold')}(waits boolean) RETURNS int8
    LANGUAGE plpgsql ${AS_OWNER} SET jit = off AS $function$
    #variable_conflict use_column
    <<fold>>
    DECLARE
      problem text;
      is_indexed boolean;
      hashes bytea[];
      days timestamptz[];
      folded int8;
    BEGIN
      LOCK TABLE ${table} IN ACCESS SHARE MODE;
      IF waits THEN
        PERFORM pg_advisory_xact_lock(${lockOf(layout)});
      ELSIF NOT pg_try_advisory_xact_lock(${lockOf(layout)}) THEN
        RETURN 0;
      END IF;
      IF NOT EXISTS (SELECT FROM ${log}) THEN RETURN 0; END IF;

      problem := ${layout.name('problem')}(${quoteText(table)});
      IF problem = 'snapshot' THEN RETURN 0; END IF;
      IF problem NOT IN (${harmless}) THEN
        -- The next build needs no log. An older snapshot may not know of the last build.
        IF current_setting('transaction_isolation') = 'read committed' THEN
          DELETE FROM ${log};
          INSERT INTO ${state} (damage)
          SELECT CASE problem WHEN 'row_security' THEN 'security' ELSE problem END
          WHERE problem <> 'unbuilt' AND NOT EXISTS (SELECT FROM ${state} WHERE damage IS NOT NULL);
        END IF;
        RETURN 0;
      END IF;

      is_indexed := ${hasTimeIndex(layout, `CAST(${quoteText(table)} AS regclass)`)};
      ${steps.join(';\n')};
      RETURN folded;
    END $function$`;
}

/** Selects `folded`. Unless it `waits`, it leaves the work to a fold that is under way. */
export const askFold = (layout: Layout, waits: boolean): string =>
  `SELECT ${layout.name('fold')}(${waits}) AS folded
  WHERE NOT current_setting('transaction_read_only')::bool`;
