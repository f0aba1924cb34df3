// Where UTC days and months do not fit a question.
//
// A question's answer for a row changes only at certain instants, its cuts: the ends of a range,
// and the midnights of a time zone. A cell counts all of its rows as if they were in its middle.
// That is wrong just for the rows that have a cut between them and that middle, which are those
// between the cut and the nearest UTC midnight:
//
//     00:00Z          12:00Z           22:00Z  00:00Z
//       |---------------*----------------|######|        # belongs to Berlin's next day
//
// These pieces are read from the table, taken away at the middle and added where they belong. In
// the same way, the days between a cut and the nearest start of a month correct the month's cell.
// Nothing can be taken away from an extreme, so for those a period that is cut is left out whole
// and replaced. So is one whose extreme the log may have removed.
//
// A column without a zone is kept by the days of its own wall clock, so nothing that is stored
// depends on the zone or on its rules. The cuts are moved onto that clock instead.
import { isCell, periodOf } from './fold.js';
import type { Layout, Level } from './layout.js';

/** Selects the periods of a level in which the log has removed what may be a cell's extreme. */
function doubted(layout: Layout, level: Level): string {
  const reaches = layout.totals.flatMap(({ name, merge }) => {
    const isInside = `l.${name} ${merge === 'min' ? '>' : '<'} c.${name}`;
    return merge === 'sum' ? [] : `(l.${name} IS NOT NULL AND (${isInside}) IS NOT TRUE)`;
  });
  const period = periodOf(level, 'l.at');
  return `
    SELECT DISTINCT ${period} AS at FROM ${layout.name('log')} l
    LEFT JOIN LATERAL (
      SELECT * FROM ${layout.name('cells')} c
      WHERE ${isCell(level, layout.hashOf('l'), period)} OFFSET 0) c ON TRUE
    WHERE replaces AND l.n < 0 AND (${reaches.join(' OR ') || 'FALSE'})`;
}

/**
 * What the clock of the zone `stored` shows at an instant. Near a clock change a stored time can be
 * skipped or repeated, so the offsets of the day before and the day after count too.
 */
const onWallClock = (pick: 'LEAST' | 'GREATEST', instant: string): string => `CAST(${pick}(
  (${instant} - INTERVAL '24 hours') AT TIME ZONE stored + INTERVAL '24 hours',
  ${instant} AT TIME ZONE stored,
  (${instant} + INTERVAL '24 hours') AT TIME ZONE stored - INTERVAL '24 hours') AS timestamptz)`;

function piecesQuery(layout: Layout): string {
  const hasWallClock = !!layout.rollup.time?.storage;
  const [cells, log] = [layout.name('cells'), layout.name('log')];
  const ceiling = (unit: string, instant: string): string =>
    `date_trunc('${unit}', ${instant} - INTERVAL '1 microsecond') + INTERVAL '1 ${unit}'`;
  const nearest = (cut: string): string => ceiling('day', `${cut} - INTERVAL '12 hours'`);
  const midnights = `
    (midnight - INTERVAL '1 day') AT TIME ZONE zone + INTERVAL '24 hours',
    midnight AT TIME ZONE zone,
    (midnight + INTERVAL '1 day') AT TIME ZONE zone - INTERVAL '24 hours'`;
  // Two zones can be more than a day apart, so a midnight of the next month can fall into this one.
  const margin = hasWallClock ? "CAST('1 ' || grain AS interval)" : "INTERVAL '0'";
  const [early, late] = hasWallClock
    ? [onWallClock('LEAST', 'early'), onWallClock('GREATEST', 'late')]
    : ['early', 'late'];
  return `
    WITH RECURSIVE folded (at) AS (
      SELECT since - INTERVAL '1 month'
      UNION ALL
      SELECT (SELECT min(c.at) FROM ${cells} c WHERE c.level = 'month' AND c.at > folded.at)
      FROM folded WHERE folded.at <= until),
    months AS (
      SELECT DISTINCT CAST(date_trunc('month', at) AS timestamp) AS month
      FROM (SELECT at FROM folded UNION SELECT at FROM ${log}) r
      WHERE isfinite(at) AND cardinality(zones) > 0),
    -- Near a clock change a midnight can be skipped or repeated. It is then only known to lie
    -- between the instants that the offsets of the day before and the day after give it.
    instants AS (
      SELECT LEAST(${midnights}) AS early, GREATEST(${midnights}) AS late
      FROM unnest(zones) zone, (
        SELECT DISTINCT generate_series(month - ${margin}, month + INTERVAL '1 month' + ${margin},
          CAST('1 ' || grain AS interval)) AS midnight FROM months) m
      UNION SELECT cut, cut FROM unnest(cuts) cut WHERE isfinite(cut)),
    bounds AS (SELECT ${early} AS early, ${late} AS late FROM instants),
    rounded AS (
      SELECT early, late,
        CASE WHEN replaces THEN date_trunc('day', early) ELSE ${nearest('early')} END AS first,
        CASE WHEN replaces THEN ${ceiling('day', 'late')} ELSE ${nearest('late')} END AS last
      FROM bounds WHERE late >= since AND early <= until),
    doubted_days AS (${doubted(layout, 'day')}),
    doubted_months AS (${doubted(layout, 'month')} AND grain = 'month'),
    days AS (
      SELECT COALESCE(range_agg(span), '{}') AS spans FROM (
        SELECT CASE WHEN cut - month < INTERVAL '16 days' THEN tstzrange(month, cut)
          ELSE tstzrange(cut, month + INTERVAL '1 month') END
        FROM rounded, unnest(ARRAY[first, last]) cut, date_trunc('month', cut) month
        WHERE NOT replaces
        UNION ALL
        SELECT tstzrange(date_trunc('month', first), ${ceiling('month', 'last')})
        FROM rounded WHERE replaces
        UNION ALL
        SELECT tstzrange(date_trunc('month', at), ${ceiling('month', 'at')})
        FROM doubted_months WHERE isfinite(at)
      ) r (span) WHERE grain = 'month'),
    windows AS (
      SELECT LEAST(early, first) AS opens, GREATEST(late, last) AS closes FROM rounded
      UNION ALL
      SELECT at - INTERVAL '12 hours', at + INTERVAL '12 hours' FROM doubted_days, days
      WHERE isfinite(at) AND (grain = 'day' OR at <@ spans)
        AND at + INTERVAL '12 hours' >= since AND at - INTERVAL '12 hours' <= until),
    points AS (
      SELECT point, lead(point) OVER (ORDER BY point) AS next FROM (
        SELECT unnest(ARRAY[early, late, first, last]) FROM rounded
        UNION SELECT unnest(ARRAY[opens, closes]) FROM windows) r (point))
    SELECT 'rows', point, next,
      point <@ (SELECT COALESCE(range_agg(tstzrange(early, late)), '{}') FROM rounded)
    FROM points WHERE point <@ (SELECT range_agg(tstzrange(opens, closes)) FROM windows)
    UNION ALL
    SELECT 'days', lower(span), upper(span), FALSE FROM days, unnest(spans) span
    UNION ALL
    SELECT 'undated', NULL, NULL, FALSE
    WHERE EXISTS (SELECT FROM doubted_days WHERE isfinite(at) IS NOT TRUE)`;
}

/**
 * `pieces` gives ranges of time that do not overlap: those to read from the table (`rows`), those
 * to read from the days' cells (`days`), and whether to read the rows without a day (`undated`).
 * No cut lies inside a range of rows, unless it `is_mixed`.
 *
 * The cuts are `cuts`, and the midnights in `zones` that start a `grain`. Only those from `since`
 * to `until` matter. `replaces` is set for extremes. `stored` is the zone of a time without one.
 * It claims to give one row, which keeps the estimated cost of its callers below that at which
 * PostgreSQL would compile them.
 *
 * Its own sets are tiny, but are estimated at millions. Setting up hash tables of that size would
 * take ten times as long as the rest, so it sorts.
 */
export function piecesFunction(layout: Layout): string {
  const query = layout.rollup.time
    ? piecesQuery(layout)
    : `SELECT 'undated', at, at, FALSE FROM (${doubted(layout, 'all')}) r`;
  return `CREATE FUNCTION ${layout.name('pieces')}(grain text, zones text[], cuts timestamptz[],
      since timestamptz, until timestamptz, replaces boolean, stored text)
    RETURNS TABLE (source text, starts timestamptz, ends timestamptz, is_mixed boolean)
    LANGUAGE plpgsql STABLE ROWS 1
    SET TimeZone = 'UTC' SET plan_cache_mode = force_generic_plan
    SET jit = off SET enable_hashagg = off AS $function$
    BEGIN
      RETURN QUERY ${query};
    END $function$`;
}
