/** Whether a relation that $1 names has row security, or is a view of one that has. */
const HAS_ROW_SECURITY = `
  WITH RECURSIVE reached (id) AS (
    SELECT oid FROM pg_class WHERE relname = ANY($1::name[])
    UNION
    SELECT refobjid FROM reached
    JOIN pg_rewrite ON ev_class = id
    JOIN pg_depend ON classid = 'pg_rewrite'::regclass AND objid = pg_rewrite.oid
      AND refclassid = 'pg_class'::regclass
  )
  SELECT FROM reached WHERE (SELECT relrowsecurity FROM pg_class WHERE oid = id) LIMIT 1`;

const NAME = /"((?:[^"]|"")+)"|[\p{L}_][\p{L}\d_$]*/gu;

interface Client {
  query(text: string, values: unknown[]): Promise<{ rows: unknown[] }>;
}

/**
 * The application's own SQL can name any table, so every word of the statement is looked up. That
 * goes past TypeORM, whose logger and subscribers are there for the application's statements.
 */
export async function hasRowSecurity(client: Client, statement: string): Promise<boolean> {
  const names = Array.from(
    statement.matchAll(NAME),
    ([word, quoted]) => quoted?.replaceAll('""', '"') ?? word.toLowerCase(),
  );
  const { rows } = await client.query(HAS_ROW_SECURITY, [[...new Set(names)]]);
  return rows.length > 0;
}
