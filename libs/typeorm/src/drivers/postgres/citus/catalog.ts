// What Citus adds to PostgreSQL: a catalog of where each table is, and how large its shards are.
import { type Distribution, OPAQUE } from '@lib/core';
import type { DataSource } from 'typeorm';

const IS_INSTALLED = `SELECT FROM pg_extension WHERE extname = 'citus'`;

/**
 * A table that is not there yet, as in a tenant's schema, counts as local. A view can read any
 * tables, so each is a group of its own.
 */
const DISTRIBUTIONS = `
  SELECT column_to_column_name(logicalrelid, partkey) AS key, logicalrelid IS NOT NULL AS "isManaged",
    CASE WHEN repmodel = 't' AND partmethod = 'n' THEN NULL
      WHEN colocationid > 0 THEN colocationid::text
      WHEN relkind = 'v' OR partkey IS NOT NULL THEN name ELSE 'local' END AS "group",
    NOT EXISTS (SELECT FROM pg_dist_node WHERE groupid = 0) AS "isApart"
  FROM unnest($1::text[]) WITH ORDINALITY AS asked (name, place)
  LEFT JOIN pg_class ON pg_class.oid = to_regclass(name)
  LEFT JOIN pg_dist_partition ON logicalrelid = pg_class.oid
  ORDER BY place`;

interface DistributionRow {
  readonly key: string | null;
  readonly group: string | null;
  readonly isManaged: boolean;
  /** Whether the coordinator is no node of the cluster, and so has no reference tables. */
  readonly isApart: boolean;
}

/**
 * The coordinator's own tables are empty, so each node is asked once about all of its shards. A
 * reference table has the same shard on each. A partitioned table's rows are in its partitions.
 */
const ROW_ESTIMATES = `
  WITH RECURSIVE part (place, id) AS (
    SELECT place, to_regclass(name)::oid
    FROM unnest($1::text[]) WITH ORDINALITY AS asked (name, place)
    UNION ALL
    SELECT place, inhrelid FROM part JOIN pg_inherits ON inhparent = id
  ), shard AS (
    SELECT place, shard_name(logicalrelid, shardid) AS name
    FROM part JOIN pg_dist_shard ON logicalrelid = id
  ), size AS (
    SELECT key AS name, max(value::float8) AS estimate
    FROM run_command_on_all_nodes(format(
      $$SELECT COALESCE(json_object_agg(name, reltuples), '{}') FROM unnest(%L::text[]) name
      JOIN pg_class ON oid = to_regclass(name) WHERE relkind <> 'p' AND reltuples >= 0$$,
      ARRAY(SELECT name FROM shard)
    )), json_each_text(CASE WHEN success THEN result::json END)
    GROUP BY key
  )
  SELECT place, sum(estimate) AS estimate FROM shard LEFT JOIN size USING (name) GROUP BY place`;

/** The tests set this, to have the statements for Citus run on a plain PostgreSQL. */
export const assumed: { distributionOf?: (path: string) => DistributionRow } = {};

const isInstalled = async (dataSource: DataSource): Promise<boolean> =>
  (await dataSource.query<object[]>(IS_INSTALLED)).length > 0;

/** Gives none where Citus manages none of the tables. */
export async function distributionsOf(
  paths: readonly string[],
  dataSource: DataSource,
): Promise<Distribution[]> {
  const rows = (await isInstalled(dataSource))
    ? await dataSource.query<DistributionRow[]>(DISTRIBUTIONS, [paths])
    : paths.flatMap((path) => assumed.distributionOf?.(path) ?? []);
  if (!rows.some(({ isManaged }) => isManaged)) return [];
  return rows.map(({ key, group, isApart }) => ({
    group: group ?? undefined,
    key: key ? { name: key, type: OPAQUE, nullable: false, unique: false } : undefined,
    lacksReferences: group === 'local' && isApart,
  }));
}

/** By the position of each path that Citus manages. */
export async function rowsInShards(
  paths: readonly string[],
  dataSource: DataSource,
): Promise<Map<number, number | null>> {
  if (!(await isInstalled(dataSource))) return new Map();
  type Row = { place: string; estimate: number | null };
  const rows = await dataSource.query<Row[]>(ROW_ESTIMATES, [paths]);
  return new Map(rows.map(({ place, estimate }) => [Number(place) - 1, estimate]));
}
