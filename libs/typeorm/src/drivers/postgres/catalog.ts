import { DIALECTS } from '@lib/sql';
import type { DataSource } from 'typeorm';
import type { SystemCatalog, Location } from '../driver.js';

const VIEW_COLUMNS = `
  SELECT attname AS name, element.oid IS NOT NULL AS "isArray",
    CASE WHEN members IS NULL THEN format_type(COALESCE(element.oid, atttypid), NULL) ELSE 'enum' END AS type,
    members AS enum
  FROM pg_attribute
  LEFT JOIN pg_type element ON element.typarray = atttypid,
  LATERAL (
    SELECT json_agg(enumlabel ORDER BY enumsortorder) AS members
    FROM pg_enum WHERE enumtypid = COALESCE(element.oid, atttypid)
  ) labels
  WHERE attrelid = to_regclass($1) AND attnum > 0`;

/** A partitioned table's rows are in its partitions. One that was never analyzed has -1. */
const ROW_ESTIMATES = `
  WITH RECURSIVE part (place, id) AS (
    SELECT place, to_regclass(name)::oid FROM unnest($1::text[]) WITH ORDINALITY AS asked (name, place)
    UNION ALL
    SELECT place, inhrelid FROM part JOIN pg_inherits ON inhparent = id
  )
  SELECT sum(reltuples) FILTER (WHERE relkind <> 'p' AND reltuples >= 0) AS estimate
  FROM part LEFT JOIN pg_class ON pg_class.oid = id
  GROUP BY place ORDER BY place`;

const pathOf = (location: Location): string =>
  location.map((name) => DIALECTS.postgres.quote(name)).join('.');

export const postgresCatalog = (dataSource: DataSource): SystemCatalog => ({
  describe: (view) => dataSource.query(VIEW_COLUMNS, [pathOf(view)]),
  async estimateRows(tables) {
    const rows = await dataSource.query<{ estimate: number | null }[]>(ROW_ESTIMATES, [
      tables.map(pathOf),
    ]);
    return rows.map(({ estimate }) => estimate ?? undefined);
  },
});
