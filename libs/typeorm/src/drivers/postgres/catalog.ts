import { DIALECTS } from '@lib/sql';
import type { DataSource } from 'typeorm';
import type { DescribedColumn, Location, SystemCatalog } from '../driver.js';
import { distributionsOf, rowsInShards } from './citus/catalog.js';
import { WITH_PARTS } from './partitions.js';

/**
 * The columns of the tables in $1. Each has its type without domains and arrays, which can nest in
 * any order, and says whether it had either.
 */
const COLUMNS = `
  WITH RECURSIVE typed (place, name, id, is_array, is_domain, collation_id) AS (
    SELECT place, attname, atttypid, false, false, attcollation
    FROM unnest($1::text[]) WITH ORDINALITY AS asked (name, place)
    JOIN pg_attribute ON attrelid = to_regclass(asked.name) AND attnum > 0 AND NOT attisdropped
    UNION ALL
    SELECT place, name, CASE typtype WHEN 'd' THEN typbasetype ELSE typelem END,
      is_array OR typtype <> 'd', is_domain OR typtype = 'd', collation_id
    FROM typed JOIN pg_type ON pg_type.oid = id WHERE typtype = 'd' OR typcategory = 'A'
  )
  SELECT place, name, is_array AS "isArray", is_domain AS "isDomain",
    typname IN ('citext', 'bpchar')
      OR collation_id IN (SELECT oid FROM pg_collation WHERE NOT collisdeterministic) AS "isLoose",
    (SELECT collname FROM pg_collation WHERE oid = collation_id AND collname <> 'default')
      AS collated,
    format_type(id, -1) AS "sqlType", format_type(id, NULL) AS type,
    (SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = id) AS enum
  FROM typed JOIN pg_type ON pg_type.oid = id WHERE typtype <> 'd' AND typcategory <> 'A'`;

interface ColumnRow extends DescribedColumn {
  /** Of its table in the list, from 1. */
  readonly place: string;
  readonly sqlType: string;
  readonly isDomain: boolean;
  readonly isLoose: boolean;
  readonly collated: string | null;
}

/** A table that was never analyzed has -1. */
const ROW_ESTIMATES = `
  ${WITH_PARTS}
  SELECT sum(reltuples) FILTER (WHERE relkind <> 'p' AND reltuples >= 0) AS estimate
  FROM part LEFT JOIN pg_class ON pg_class.oid = id
  GROUP BY place ORDER BY place`;

const ENCODING = "SELECT current_setting('server_encoding') AS name";

const pathOf = (location: Location): string =>
  location.map((name) => DIALECTS.postgres.quote(name)).join('.');

export const postgresCatalog = (dataSource: DataSource): SystemCatalog => ({
  async describe(view) {
    const rows = await dataSource.query<ColumnRow[]>(COLUMNS, [[pathOf(view)]]);
    return rows.map((row) => (row.enum ? { ...row, type: 'enum' } : row));
  },
  async encoding() {
    const [{ name }] = await dataSource.query<{ name: string }[]>(ENCODING);
    return name === 'UTF8' ? undefined : name;
  },
  async inspect(tables) {
    const unusual = `SELECT * FROM (${COLUMNS}) c WHERE "isDomain" OR "isLoose" OR collated <> ''`;
    const rows = await dataSource.query<ColumnRow[]>(unusual, [tables.map(pathOf)]);
    return tables.map((_, i) =>
      rows
        .filter(({ place }) => Number(place) === i + 1)
        .map(({ name, sqlType, isArray, isDomain, isLoose, collated }) => {
          const baseType = isDomain ? sqlType + (isArray ? '[]' : '') : undefined;
          const collation = collated ?? undefined;
          return { name, quirks: { baseType, collation, equalsLoosely: isLoose } };
        }),
    );
  },
  distributions: (tables) => distributionsOf(tables.map(pathOf), dataSource),
  async estimateRows(tables) {
    const paths = tables.map(pathOf);
    const rows = await dataSource.query<{ estimate: number | null }[]>(ROW_ESTIMATES, [paths]);
    const inShards = await rowsInShards(paths, dataSource);
    return rows.map(
      ({ estimate }, i) => (inShards.has(i) ? inShards.get(i) : estimate) ?? undefined,
    );
  },
});
