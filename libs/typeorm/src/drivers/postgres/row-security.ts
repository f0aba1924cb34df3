import type { Location } from '../driver.js';

/** Whether a relation that $1 names has row security, or is a view of one. Null names all. */
const HAS_ROW_SECURITY = `
  WITH RECURSIVE reached (id) AS (
    SELECT oid FROM pg_class WHERE relname = ANY($1::name[]) OR ($1 IS NULL AND relrowsecurity)
    UNION
    SELECT refobjid FROM reached
    JOIN pg_rewrite ON ev_class = id
    JOIN pg_depend ON classid = 'pg_rewrite'::regclass AND objid = pg_rewrite.oid
      AND refclassid = 'pg_class'::regclass
  )
  SELECT FROM reached WHERE (SELECT relrowsecurity FROM pg_class WHERE oid = id) LIMIT 1`;

interface Client {
  query(text: string, values: unknown[]): Promise<{ rows: unknown[] }>;
}

/** This goes past TypeORM, whose logger and subscribers are for the application's statements. */
export async function hasRowSecurity(client: Client, tables?: readonly Location[]) {
  const names = tables?.map((location) => location.at(-1)) ?? null;
  return (await client.query(HAS_ROW_SECURITY, [names])).rows.length > 0;
}
