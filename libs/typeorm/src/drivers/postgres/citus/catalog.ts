// What Citus adds to PostgreSQL: a catalog of where each table is, and how large its shards are.
import { type Distribution, OPAQUE } from '@lib/core';
import type { DataSource } from 'typeorm';
import { WITH_PARTS } from '../partitions.js';

/** The group of the tables on the coordinator. */
const LOCAL = 'local';

const IS_INSTALLED = `SELECT FROM pg_extension WHERE extname = 'citus'`;

/**
 * A table that is not there yet, as in a tenant's schema, counts as local, and so does a view that
 * reads no table of Citus's. Citus can take no value at all as one of a domain.
 */
const DISTRIBUTIONS = `
  WITH RECURSIVE asked AS (
    SELECT place, to_regclass(name)::oid AS id
    FROM unnest($1::text[]) WITH ORDINALITY a (name, place)
  ), source (place, id) AS (
    SELECT place, id FROM asked
    UNION
    SELECT place, refobjid FROM source JOIN pg_class v ON v.oid = id AND relkind = 'v'
    JOIN pg_rewrite r ON ev_class = id
    JOIN pg_depend ON classid = 'pg_rewrite'::regclass AND objid = r.oid
      AND refclassid = 'pg_class'::regclass
  ), keyed AS (
    SELECT place, id, column_to_column_name(id, partkey) AS key, repmodel, colocationid,
      place IN (SELECT place FROM source JOIN pg_dist_partition ON logicalrelid = id) AS is_managed
    FROM asked LEFT JOIN pg_dist_partition ON logicalrelid = id
  )
  SELECT key,
    CASE WHEN key IS NOT NULL OR (is_managed AND repmodel IS NULL) THEN 'sharded'
      WHEN repmodel = 't' THEN 'reference' ELSE 'whole' END AS kind,
    CASE WHEN NOT is_managed OR (key IS NULL AND colocationid = 0) THEN '${LOCAL}'
      ELSE NULLIF(colocationid, 0)::text END AS "group",
    CASE WHEN typtype = 'd' THEN 0 WHEN typname = 'varchar' THEN NULLIF(atttypmod, -1) - 4
      END AS "longestKey",
    NOT EXISTS (SELECT FROM pg_dist_node WHERE groupid = 0) AS "isApart"
  FROM keyed LEFT JOIN pg_attribute ON attrelid = id AND attname = key
  LEFT JOIN pg_type ON pg_type.oid = atttypid
  ORDER BY place`;

interface DistributionRow extends Pick<Distribution, 'kind'> {
  readonly key?: string | null;
  readonly group?: string | null;
  readonly longestKey?: number | null;
  /** Whether the coordinator is no node of the cluster, and so has no reference tables. */
  readonly isApart?: boolean;
}

/**
 * The coordinator's own tables are empty, so each node is asked once about all of its shards. A
 * reference table has the same shard on each.
 */
const ROW_ESTIMATES = `
  ${WITH_PARTS}, shard AS (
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
  if (rows.every(({ group }) => group === LOCAL)) return [];
  return rows.map(({ kind, key, group, longestKey, isApart }) => ({
    kind,
    group: kind === 'reference' ? undefined : (group ?? undefined),
    key: key ? { name: key, type: OPAQUE, nullable: false, unique: false } : undefined,
    longestKey: longestKey ?? undefined,
    lacksReferences: group === LOCAL && isApart,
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
