/** The tables in $1 by their places in it, each with its partitions, where its rows are. */
export const WITH_PARTS = `
  WITH RECURSIVE part (place, id) AS (
    SELECT place, to_regclass(name)::oid
    FROM unnest($1::text[]) WITH ORDINALITY AS asked (name, place)
    UNION ALL
    SELECT place, inhrelid FROM part JOIN pg_inherits ON inhparent = id
  )`;
