-- A count
SELECT (cf_2.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
) cf_2;

-- A related value behind a foreign key
WITH cf_2_finest AS (
  SELECT cf_1."created_by_id" AS c0, COUNT(*) AS c1, COUNT(1) AS c2
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
), cf_7_related AS (
  SELECT cf_5.c0 AS c0, CASE WHEN (cf_6."id" IS NOT NULL) THEN cf_5.c1 ELSE 0 END AS c1
  FROM (
    SELECT cf_4.c0 AS c0, cf_4.c2 AS c1
    FROM cf_2_finest cf_4
  ) cf_5
  LEFT JOIN "user" cf_6 ON (cf_6."id" = cf_5.c0) LIMIT -1 OFFSET 0
) SELECT (cf_9.c0 || '') AS k0, (cf_9.c1 || '') AS v0
FROM (
  SELECT cf_8.c1 AS c0, COALESCE(SUM(cf_3.c1), 0) AS c1
  FROM cf_2_finest cf_3
  LEFT JOIN cf_7_related cf_8 ON (cf_8.c0 IS cf_3.c0)
  GROUP BY 1
) cf_9
ORDER BY cf_9.c0 NULLS LAST LIMIT 100001;

-- A plain group
SELECT (cf_2.c0 || '') AS k0, (cf_2.c1 || '') AS v0, cf_digits(QUOTE(cf_2.c2)) AS v1
FROM (
  SELECT cf_1."state" AS c0, COUNT(*) AS c1, CAST(cf_exact('round', QUOTE(SUM(cf_1."cost")), '2',
      'decimal') AS NUMERIC) AS c2
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
) cf_2
ORDER BY cf_2.c0 NULLS LAST LIMIT 100001;

-- An average of durations
SELECT (CAST(cf_exact('round', QUOTE(CAST(cf_exact('round', QUOTE(cf_finite(CAST(cf_2.c0 AS REAL) /
    NULLIF(cf_2.c1, 0))), QUOTE(0), 'decimal') AS NUMERIC)), QUOTE(0), 'integer') AS NUMERIC) || '')
    AS v0
FROM (
  SELECT SUM(CASE TYPEOF(cf_1."execution_time") WHEN 'integer' THEN cf_1."execution_time" * 1000000
      ELSE CAST(ROUND(cf_1."execution_time" * 1000000) AS INTEGER) END) AS c0, COUNT(CASE TYPEOF(
      cf_1."execution_time") WHEN 'integer' THEN cf_1."execution_time" * 1000000 ELSE CAST(ROUND(
      cf_1."execution_time" * 1000000) AS INTEGER) END) AS c1
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
) cf_2;

-- A comparison and a list
SELECT (cf_2.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."priority" >= CAST(? AS INTEGER)) AND (cf_1."state"
      IN (
    SELECT cf_list.value
    FROM JSON_EACH(?) cf_list
  )))
) cf_2;

-- A text search
SELECT (cf_2.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND cf_search(cf_fold(cf_1."title"), cf_fold(?), ?))
) cf_2;

-- A JSON key
SELECT (cf_2.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (CASE WHEN JSON_TYPE(NULLIF(COALESCE(CASE WHEN INSTR(
      cf_1."meta", '\u') THEN cf_with_stand_ins(JSON(cf_1."meta")) ELSE JSON(cf_1."meta") END -> ?,
      NULL), 'null')) IN ('text') THEN NULLIF(COALESCE(CASE WHEN INSTR(cf_1."meta", '\u') THEN
      cf_with_stand_ins(JSON(cf_1."meta")) ELSE JSON(cf_1."meta") END -> ?, NULL), 'null') ->> '$'
      END = ?))
) cf_2;

-- A foreign key
SELECT (cf_2.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."service_id" = CAST(? AS INTEGER)))
) cf_2;

-- A to-one relation
SELECT (cf_4.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  LEFT JOIN "service" cf_2 ON (cf_2."id" = cf_1."service_id")
  LEFT JOIN "team" cf_3 ON (cf_3."id" = cf_2."team_id")
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_3."name" = ?))
) cf_4;

-- A negation of a column
SELECT (cf_2.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND ((NOT (cf_1."state" = ?)) OR (cf_1."state" IS NULL)))
) cf_2;

-- A negation over a to-one relation
SELECT (cf_3.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (NOT EXISTS (
    SELECT 1
    FROM "service" cf_2
    WHERE ((cf_2."id" = cf_1."service_id") AND (cf_2."name" = ?))
  )))
) cf_3;

-- A negation over a to-many relation
SELECT (cf_4.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (NOT EXISTS (
    SELECT 1
    FROM "ticket_tags" cf_2
    LEFT JOIN "tag" cf_3 ON (cf_3."id" = cf_2."tag_id")
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_3."name" = ?))
  )))
) cf_4;

-- Two conditions on one related row
SELECT (cf_3.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND EXISTS (
    SELECT 1
    FROM "comment" cf_2
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_2."deleted_at" IS NULL) AND (cf_2."minutes" > CAST
        (? AS INTEGER)) AND (cf_2."is_internal" <> FALSE))
  ))
) cf_3;

-- A condition that holds without related rows
SELECT (cf_3.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND ((NOT EXISTS (
    SELECT 1
    FROM "comment" cf_2
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_2."deleted_at" IS NULL) AND (cf_2."minutes" IS NOT
        NULL))
  )) OR (cf_1."priority" = CAST(? AS INTEGER))))
) cf_3;

-- A tag by its id
SELECT (cf_3.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND EXISTS (
    SELECT 1
    FROM "ticket_tags" cf_2
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_2."tag_id" IS NOT NULL) AND (cf_2."tag_id" = CAST(
        ? AS INTEGER)))
  ))
) cf_3;

-- Every related row
SELECT (cf_3.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (NOT EXISTS (
    SELECT 1
    FROM "comment" cf_2
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_2."deleted_at" IS NULL) AND ((NOT (cf_2."minutes"
        < CAST(? AS INTEGER))) OR (cf_2."minutes" IS NULL)))
  )))
) cf_3;

-- A year as a range
SELECT (cf_2.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND ((((cf_1."created_at" >= ?)) OR cf_1."created_at" < '') AND
      (CASE WHEN cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(
      cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) * 1000
      ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END >= CAST(? AS INTEGER))) AND ((((
      cf_1."created_at" < ?)) OR cf_1."created_at" < '') AND (CASE WHEN cf_1."created_at" GLOB
      '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) * 1000000 +
      CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) * 1000 ELSE CAST(cf_instant(cf_1."created_at",
      ?) AS INTEGER) END < CAST(? AS INTEGER))))
) cf_2;

-- A cast on permitted rows
SELECT (cf_2.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (CASE WHEN (cf_1."deleted_at" IS NULL) THEN CAST(cf_exact(
      'round', QUOTE(CAST(cf_exact('round', QUOTE(CAST(cf_number(COALESCE(CASE WHEN JSON_TYPE(NULLIF
      (COALESCE(CASE WHEN INSTR(cf_1."meta", '\u') THEN cf_with_stand_ins(JSON(cf_1."meta")) ELSE
      JSON(cf_1."meta") END -> ?, NULL), 'null')) IN ('text') THEN NULLIF(COALESCE(CASE WHEN INSTR(
      cf_1."meta", '\u') THEN cf_with_stand_ins(JSON(cf_1."meta")) ELSE JSON(cf_1."meta") END -> ?,
      NULL), 'null') ->> '$' END, NULLIF(COALESCE(CASE WHEN INSTR(cf_1."meta", '\u') THEN
      cf_with_stand_ins(JSON(cf_1."meta")) ELSE JSON(cf_1."meta") END -> ?, NULL), 'null')),
      'decimal') AS NUMERIC)), QUOTE(0), 'decimal') AS NUMERIC)), QUOTE(0), 'integer') AS NUMERIC)
      END = CAST(? AS INTEGER)))
) cf_2;

-- A key two relations away
SELECT (cf_5.c0 || '') AS k0, (cf_5.c1 || '') AS v0, cf_digits(QUOTE(cf_5.c2)) AS v1
FROM (
  SELECT cf_4."name" AS c0, COALESCE(SUM(cf_2.c1), 0) AS c1, CAST(cf_exact('round', QUOTE(SUM(
      cf_2.c2)), '2', 'decimal') AS NUMERIC) AS c2
  FROM (
    SELECT cf_1."service_id" AS c0, COUNT(*) AS c1, CAST(cf_exact('round', QUOTE(SUM(cf_1."cost")),
        '2', 'decimal') AS NUMERIC) AS c2
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
  ) cf_2
  LEFT JOIN "service" cf_3 ON (cf_3."id" = cf_2.c0)
  LEFT JOIN "team" cf_4 ON (cf_4."id" = cf_3."team_id")
  GROUP BY 1
) cf_5
ORDER BY cf_5.c0 NULLS LAST LIMIT 100001;

-- A key that the filter joins anyway
SELECT (cf_3.c0 || '') AS k0, (cf_3.c1 || '') AS v0
FROM (
  SELECT cf_2."name" AS c0, COUNT(*) AS c1
  FROM "ticket" cf_1
  LEFT JOIN "service" cf_2 ON (cf_2."id" = cf_1."service_id")
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_2."tier" = CAST(? AS INTEGER)))
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A many-to-many key
SELECT (cf_8.c0 || '') AS k0, (cf_8.c1 || '') AS v0, cf_digits(QUOTE(cf_8.c2)) AS v1
FROM (
  SELECT cf_7."name" AS c0, COALESCE(SUM(cf_6.c1), 0) AS c1, CAST(cf_exact('round', QUOTE(SUM(
      cf_6.c2)), '2', 'decimal') AS NUMERIC) AS c2
  FROM (
    SELECT cf_2."tag_id" AS c0, COUNT(*) AS c1, CAST(cf_exact('round', QUOTE(SUM(cf_1."cost")), '2',
        'decimal') AS NUMERIC) AS c2
    FROM "ticket" cf_1
    LEFT JOIN "ticket_tags" cf_2 ON ((cf_2."ticket_id" = cf_1."id") AND (NOT EXISTS (
      SELECT 1
      FROM "tag" cf_3
      JOIN "tag" cf_4 ON (cf_4."name" = cf_3."name")
      JOIN "ticket_tags" cf_5 ON (cf_5."tag_id" = cf_4."id")
      WHERE ((cf_3."id" = cf_2."tag_id") AND (CASE WHEN (cf_4."id" < cf_3."id") THEN 1 END = 1) AND 
          (cf_5."ticket_id" = cf_2."ticket_id"))
    )))
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
  ) cf_6
  LEFT JOIN "tag" cf_7 ON (cf_7."id" = cf_6.c0)
  GROUP BY 1
) cf_8
ORDER BY cf_8.c0 NULLS LAST LIMIT 100001;

-- A many-to-many key that is unique
SELECT (cf_3.c0 || '') AS k0, (cf_3.c1 || '') AS v0, cf_digits(QUOTE(cf_3.c2)) AS v1
FROM (
  SELECT cf_2."tag_id" AS c0, COUNT(*) AS c1, CAST(cf_exact('round', QUOTE(SUM(cf_1."cost")), '2',
      'decimal') AS NUMERIC) AS c2
  FROM "ticket" cf_1
  LEFT JOIN "ticket_tags" cf_2 ON (cf_2."ticket_id" = cf_1."id")
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A one-to-many key
SELECT (cf_4.c0 || '') AS k0, (cf_4.c1 || '') AS v0, cf_digits(QUOTE(cf_4.c2)) AS v1
FROM (
  SELECT cf_3.c0 AS c0, COUNT(*) AS c1, CAST(cf_exact('round', QUOTE(SUM(cf_3.c1)), '2', 'decimal')
      AS NUMERIC) AS c2
  FROM (
    SELECT cf_2."author_id" AS c0, cf_1."cost" AS c1, cf_1."id" AS c2
    FROM "ticket" cf_1
    LEFT JOIN "comment" cf_2 ON ((cf_2."ticket_id" = cf_1."id") AND (cf_2."deleted_at" IS NULL))
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1, 2, 3
  ) cf_3
  GROUP BY 1
) cf_4
ORDER BY cf_4.c0 NULLS LAST LIMIT 100001;

-- Measures of two grains
SELECT (cf_5.c0 || '') AS k0, cf_digits(QUOTE(cf_5.c1)) AS v0, (cf_5.c2 || '') AS v1
FROM (
  SELECT cf_4.c0 AS c0, CAST(cf_exact('round', QUOTE(SUM(cf_4.c1)), '2', 'decimal') AS NUMERIC) AS
      c1, SUM(cf_4.c2) AS c2
  FROM (
    SELECT cf_1."state" AS c0, CAST(cf_exact('round', QUOTE(SUM(cf_1."cost")), '2', 'decimal') AS
        NUMERIC) AS c1, NULL AS c2
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
    UNION ALL SELECT cf_2."state" AS c0, NULL AS c1, SUM(cf_3."minutes") AS c2
    FROM "ticket" cf_2
    LEFT JOIN "comment" cf_3 ON ((cf_3."ticket_id" = cf_2."id") AND (cf_3."deleted_at" IS NULL))
    WHERE ((cf_2."deleted_at" IS NULL) AND (cf_3."ticket_id" IS NOT NULL))
    GROUP BY 1
  ) cf_4
  GROUP BY 1
) cf_5
ORDER BY cf_5.c0 NULLS LAST LIMIT 100001;

-- A count of related rows as a key
SELECT (cf_3.c0 || '') AS k0, (cf_3.c1 || '') AS v0
FROM (
  SELECT (
    SELECT COUNT(1)
    FROM "comment" cf_2
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_2."deleted_at" IS NULL))
  ) AS c0, COUNT(*) AS c1
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A filtered measure through a to-one relation
SELECT cf_digits(QUOTE(cf_3.c0)) AS v0, cf_digits(QUOTE(cf_3.c1)) AS v1
FROM (
  SELECT CAST(cf_exact('round', QUOTE(SUM(cf_1."cost")), '2', 'decimal') AS NUMERIC) AS c0, CASE
      WHEN TYPEOF(SUM(CAST(cf_exact('multiply', QUOTE(cf_1."cost"), QUOTE(CAST(? AS INTEGER)),
      'decimal') AS NUMERIC)) FILTER (WHERE (cf_2."name" = ?))) = 'real' THEN CAST(PRINTF('%.15g',
      SUM(CAST(cf_exact('multiply', QUOTE(cf_1."cost"), QUOTE(CAST(? AS INTEGER)), 'decimal') AS
      NUMERIC)) FILTER (WHERE (cf_2."name" = ?))) AS NUMERIC) ELSE SUM(CAST(cf_exact('multiply',
      QUOTE(cf_1."cost"), QUOTE(CAST(? AS INTEGER)), 'decimal') AS NUMERIC)) FILTER (WHERE (
      cf_2."name" = ?)) END AS c1
  FROM "ticket" cf_1
  LEFT JOIN "service" cf_2 ON (cf_2."id" = cf_1."service_id")
  WHERE (cf_1."deleted_at" IS NULL)
) cf_3;

-- A percent
SELECT (cf_2.c0 || '') AS k0, cf_digits(QUOTE(cf_finite(CAST(cf_2.c1 AS REAL) / NULLIF(cf_2.c2, 0)))
    ) AS v0, (cf_2.c1 || '') AS v1, (cf_2.c2 || '') AS v2
FROM (
  SELECT cf_1."state" AS c0, COUNT(*) FILTER (WHERE (cf_1."is_urgent" <> FALSE)) AS c1, COUNT(*) AS
      c2
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
) cf_2
ORDER BY cf_2.c0 NULLS LAST LIMIT 100001;

-- A distinct count
SELECT (cf_2.c0 || '') AS k0, (cf_2.c1 || '') AS v0
FROM (
  SELECT cf_1."state" AS c0, COUNT(DISTINCT cf_1."created_by_id") AS c1
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
) cf_2
ORDER BY cf_2.c0 NULLS LAST LIMIT 100001;

-- A median
SELECT (cf_3.c0 || '') AS k0, cf_digits(QUOTE(cf_finite(cf_3.c1 + cf_finite(cf_finite(cf_3.c2 -
    cf_3.c1) * cf_3.c3)))) AS v0
FROM (
  SELECT cf_2.c0 AS c0, MAX(cf_2.c1) FILTER (WHERE (cf_finite(CAST(cf_2.c2 AS REAL) - 1) <=
      cf_finite(cf_number(?, 'float') * cf_finite(CAST(cf_2.c3 AS REAL) - 1)))) AS c1, MIN(cf_2.c1)
      FILTER (WHERE (cf_finite(CAST(cf_2.c2 AS REAL) - 1) >= cf_finite(cf_number(?, 'float') *
      cf_finite(CAST(cf_2.c3 AS REAL) - 1)))) AS c2, MAX(cf_finite(cf_finite(cf_number(?, 'float') *
      cf_finite(CAST(cf_2.c3 AS REAL) - 1)) - cf_exact('floor', QUOTE(cf_finite(cf_number(?, 'float'
      ) * cf_finite(CAST(cf_2.c3 AS REAL) - 1))), QUOTE(0), 'float'))) AS c3
  FROM (
    SELECT cf_1."state" AS c0, CAST(cf_1."cost" AS REAL) AS c1, ROW_NUMBER() OVER (PARTITION BY
        cf_1."state" ORDER BY CAST(cf_1."cost" AS REAL) NULLS LAST) AS c2, COUNT(CAST(cf_1."cost" AS
        REAL)) OVER (PARTITION BY cf_1."state") AS c3
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A standard deviation
SELECT cf_digits(QUOTE(cf_sqrt(cf_finite(CAST(CASE WHEN (cf_3.c0 = cf_3.c1) THEN cf_number(?,
    'float') ELSE cf_3.c2 END AS REAL) / NULLIF(cf_3.c3, 0))))) AS v0
FROM (
  SELECT MIN(cf_2.c0) AS c0, MAX(cf_2.c0) AS c1, SUM(cf_finite(cf_finite(cf_2.c0 - cf_finite(CAST(
      cf_2.c1 AS REAL) / NULLIF(cf_2.c2, 0))) * cf_finite(cf_2.c0 - cf_finite(CAST(cf_2.c1 AS REAL)
      / NULLIF(cf_2.c2, 0))))) AS c2, COUNT(cf_2.c0) AS c3
  FROM (
    SELECT cf_1."score" AS c0, SUM(cf_1."score") OVER () AS c1, COUNT(cf_1."score") OVER () AS c2
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
  ) cf_2
) cf_3;

-- A list of distinct values
SELECT (cf_5.c0 || '') AS k0, CASE WHEN (SUM(COALESCE(LENGTH((CASE WHEN (cf_5.c1 IS NOT NULL) THEN
    SUBSTR((COALESCE(? || ?, '') || COALESCE(? || cf_5.c1, '') || COALESCE(? || ?, '')), LENGTH(?) +
    1) END || '')), 0)) OVER () <= CAST(? AS INTEGER)) THEN (CASE WHEN (cf_5.c1 IS NOT NULL) THEN
    SUBSTR((COALESCE(? || ?, '') || COALESCE(? || cf_5.c1, '') || COALESCE(? || ?, '')), LENGTH(?) +
    1) END || '') END AS v0, (SUM(COALESCE(LENGTH((CASE WHEN (cf_5.c1 IS NOT NULL) THEN SUBSTR((
    COALESCE(? || ?, '') || COALESCE(? || cf_5.c1, '') || COALESCE(? || ?, '')), LENGTH(?) + 1) END
    || '')), 0)) OVER () || '') AS text_length
FROM (
  SELECT cf_4.c0 AS c0, MAX(cf_4.c1) AS c1
  FROM (
    SELECT cf_1."state" AS c0, NULL AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
    UNION ALL SELECT cf_3.c0 AS c0, GROUP_CONCAT(cf_3.c2, ? ORDER BY cf_3.c1 NULLS LAST) AS c1
    FROM (
      SELECT cf_2."state" AS c0, cf_2."priority" AS c1, (JSON_ARRAY((cf_2."priority" || '')) || '')
          AS c2, ROW_NUMBER() OVER (PARTITION BY cf_2."state", cf_2."priority" ORDER BY
          cf_2."priority" NULLS LAST) AS c3
      FROM "ticket" cf_2
      WHERE (cf_2."deleted_at" IS NULL)
    ) cf_3
    WHERE (cf_3.c3 = 1)
    GROUP BY 1
  ) cf_4
  GROUP BY 1
) cf_5
ORDER BY cf_5.c0 NULLS LAST LIMIT 100001;

-- The first in an order
SELECT (cf_3.c0 || '') AS k0, (cf_3.c1 || '') AS v0
FROM (
  SELECT cf_2.c0 AS c0, MAX(CASE WHEN (cf_2.c4 = 1) THEN cf_2.c3 END) AS c1
  FROM (
    SELECT cf_1."state" AS c0, CASE WHEN cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN
        UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21)
        AS INTEGER) * 1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END AS c1,
        cf_1."id" AS c2, cf_1."title" AS c3, ROW_NUMBER() OVER (PARTITION BY cf_1."state" ORDER BY
        CASE WHEN cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(
        cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) * 1000
        ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END, cf_1."id") AS c4
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- Months in a zone
SELECT ((MIN(MAX(CAST(cf_utc_seconds(UNIXEPOCH(DATE('0000-01-01', cf_3.c0 || ' months')), ?) AS
    INTEGER), -62135596800), 253402300799) * 1000000) || '') AS k0, (cf_3.c1 || '') AS v0
FROM (
  SELECT (CAST(STRFTIME('%Y', cf_2.c0) AS INTEGER) * 12 + STRFTIME('%m', cf_2.c0) - 1) AS c0,
      COALESCE(SUM(cf_2.c1), 0) AS c1
  FROM (
    SELECT DATE(MIN(MAX(CAST(cf_wall_seconds(((CASE WHEN cf_1."created_at" GLOB
        '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) * 1000000 +
        CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) * 1000 ELSE CAST(cf_instant(
        cf_1."created_at", ?) AS INTEGER) END + 1000000000000000000) / 1000000 - 1000000000000), ?)
        AS INTEGER), -62135596800), 253402300799), 'unixepoch') AS c0, COUNT(*) AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- Filled days
WITH RECURSIVE cf_2_groups AS (
  SELECT CAST(JULIANDAY(DATE(MIN(MAX(((CASE WHEN cf_1."created_at" GLOB
      '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) * 1000000 +
      CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) * 1000 ELSE CAST(cf_instant(cf_1."created_at",
      ?) AS INTEGER) END + 1000000000000000000) / 1000000 - 1000000000000), -62135596800),
      253402300799), 'unixepoch')) - 2440587.5 AS INTEGER) AS c0, COUNT(*) AS c1
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
), cf_4_series AS (
  SELECT MIN(cf_3.c0) AS c0, MAX(cf_3.c0) AS c1
  FROM cf_2_groups cf_3
), cf_6_bounds AS (
  SELECT MIN(cf_5.c0) AS c0, MAX(cf_5.c1) AS c1, COUNT(*) AS c2
  FROM cf_4_series cf_5
), cf_12_numbers AS (
  SELECT CAST(cf_exact('round', QUOTE(cf_11.c0), QUOTE(0), 'integer') AS NUMERIC) AS c0, cf_11.c1 AS
      c1
  FROM cf_6_bounds cf_11
  WHERE ((cf_11.c2 > 0) AND (cf_finite(CAST(((cf_11.c1 - cf_11.c0) + 1) AS REAL) * CAST(cf_11.c2 AS
      REAL)) <= cf_number(?, 'float')) AND (cf_11.c0 <= cf_11.c1))
  UNION ALL SELECT (cf_13.c0 + 1) AS c0, cf_13.c1 AS c1
  FROM cf_12_numbers cf_13
  WHERE (cf_13.c0 < cf_13.c1)
) SELECT ((MIN(MAX(CAST(cf_utc_seconds(UNIXEPOCH(DATE(cf_18.c0 + 2440587.5)), ?) AS INTEGER),
    -62135596800), 253402300799) * 1000000) || '') AS k0, (cf_18.c1 || '') AS v0, (CASE WHEN (
    cf_9.c0 >= 0) THEN 1 END || '') AS too_many_rows, (CASE WHEN (cf_18.c2 IS NULL) THEN 1 END || ''
    ) AS is_placeholder
FROM (
  SELECT MAX(cf_8.c0) AS c0
  FROM (
    SELECT 0 AS c0
    FROM cf_6_bounds cf_7
    WHERE (cf_finite(CAST(((cf_7.c1 - cf_7.c0) + 1) AS REAL) * CAST(cf_7.c2 AS REAL)) > cf_number(?,
        'float'))
  ) cf_8
) cf_9
LEFT JOIN (
  SELECT cf_17.c0 AS c0, cf_17.c1 AS c1, 1 AS c2
  FROM (
    SELECT cf_16.c0 AS c0, COALESCE(SUM(cf_16.c1), 0) AS c1
    FROM (
      SELECT cf_10.c0 AS c0, cf_10.c1 AS c1
      FROM cf_2_groups cf_10
      UNION ALL SELECT cf_14.c0 AS c0, NULL AS c1
      FROM cf_12_numbers cf_14
      JOIN cf_4_series cf_15 ON 1
    ) cf_16
    GROUP BY 1
  ) cf_17
) cf_18 ON 1
ORDER BY cf_18.c0 NULLS LAST LIMIT 100002;

-- A running total and a change
SELECT ((MIN(MAX(CAST(cf_utc_seconds(UNIXEPOCH(DATE('0000-01-01', cf_3.c0 || ' months')), ?) AS
    INTEGER), -62135596800), 253402300799) * 1000000) || '') AS k0, (cf_3.c1 || '') AS v0, (CASE
    WHEN (cf_3.c0 IS NOT NULL) THEN SUM(cf_3.c1) OVER (PARTITION BY (cf_3.c0 IS NULL) ORDER BY
    cf_3.c0 RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) END || '') AS v1, cf_digits(QUOTE(
    cf_finite(CAST(CAST(cf_exact('subtract', QUOTE(cf_3.c1), QUOTE(CASE WHEN (cf_3.c0 IS NOT NULL)
    THEN FIRST_VALUE(cf_3.c1) OVER (PARTITION BY (cf_3.c0 IS NULL) ORDER BY cf_3.c0 RANGE BETWEEN 1
    PRECEDING AND 1 PRECEDING) END), 'integer') AS NUMERIC) AS REAL) / NULLIF(ABS(CASE WHEN (cf_3.c0
    IS NOT NULL) THEN FIRST_VALUE(cf_3.c1) OVER (PARTITION BY (cf_3.c0 IS NULL) ORDER BY cf_3.c0
    RANGE BETWEEN 1 PRECEDING AND 1 PRECEDING) END), 0)))) AS v2
FROM (
  SELECT (CAST(STRFTIME('%Y', cf_2.c0) AS INTEGER) * 12 + STRFTIME('%m', cf_2.c0) - 1) AS c0,
      COALESCE(SUM(cf_2.c1), 0) AS c1
  FROM (
    SELECT DATE(MIN(MAX(((CASE WHEN cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN
        UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21)
        AS INTEGER) * 1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END +
        1000000000000000000) / 1000000 - 1000000000000), -62135596800), 253402300799), 'unixepoch')
        AS c0, COUNT(*) AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A share with having
SELECT (cf_3.c0 || '') AS k0, (cf_3.c1 || '') AS v0, cf_digits(QUOTE(cf_finite(CAST(cf_3.c1 AS REAL)
    / NULLIF(cf_3.c2, 0)))) AS v1
FROM (
  SELECT cf_2.c0 AS c0, cf_2.c1 AS c1, SUM(cf_2.c1) OVER () AS c2
  FROM (
    SELECT cf_1."state" AS c0, COUNT(*) AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
  ) cf_2
) cf_3
WHERE (cf_finite(CAST(cf_3.c1 AS REAL) / NULLIF(cf_3.c2, 0)) > cf_number(?, 'float'))
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A top N with Other
WITH cf_4_finest AS (
  SELECT cf_3."name" AS c0, COALESCE(SUM(cf_2.c1), 0) AS c1
  FROM (
    SELECT cf_1."service_id" AS c0, COUNT(*) AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
  ) cf_2
  LEFT JOIN "service" cf_3 ON (cf_3."id" = cf_2.c0)
  GROUP BY 1
), cf_8_top AS (
  SELECT cf_7.c0 AS c0, cf_7.c2 AS c1
  FROM (
    SELECT cf_6.c0 AS c0, cf_6.c1 AS c1, ROW_NUMBER() OVER (ORDER BY cf_6.c1 DESC NULLS LAST,
        cf_6.c0 NULLS LAST) AS c2
    FROM cf_4_finest cf_6
  ) cf_7
  WHERE (cf_7.c2 <= CAST(? AS INTEGER))
) SELECT (cf_10.c0 || '') AS k0, (cf_10.c2 || '') AS v0, (CASE WHEN (cf_10.c1 IS NULL) THEN 1 END ||
    '') AS is_other
FROM (
  SELECT cf_9.c0 AS c0, cf_9.c1 AS c1, COALESCE(SUM(cf_5.c1), 0) AS c2
  FROM cf_4_finest cf_5
  LEFT JOIN cf_8_top cf_9 ON (cf_9.c0 IS cf_5.c0)
  GROUP BY 1, 2
) cf_10
ORDER BY (cf_10.c1 IS NULL) NULLS LAST, cf_10.c1 NULLS LAST, cf_10.c0 NULLS LAST LIMIT 100001;

-- A top N with a median
WITH cf_5_top AS (
  SELECT cf_4.c0 AS c0, cf_4.c2 AS c1
  FROM (
    SELECT cf_3.c0 AS c0, cf_3.c1 AS c1, ROW_NUMBER() OVER (ORDER BY cf_3.c1 DESC NULLS LAST,
        cf_3.c0 NULLS LAST) AS c2
    FROM (
      SELECT cf_2."state" AS c0, COUNT(*) AS c1
      FROM "ticket" cf_2
      WHERE (cf_2."deleted_at" IS NULL)
      GROUP BY 1
    ) cf_3
  ) cf_4
  WHERE (cf_4.c2 <= CAST(? AS INTEGER))
) SELECT (cf_8.c0 || '') AS k0, (cf_8.c2 || '') AS v0, cf_digits(QUOTE(cf_finite(cf_8.c3 + cf_finite
    (cf_finite(cf_8.c4 - cf_8.c3) * cf_8.c5)))) AS v1, (CASE WHEN (cf_8.c1 IS NULL) THEN 1 END || ''
    ) AS is_other
FROM (
  SELECT cf_7.c0 AS c0, cf_7.c1 AS c1, COUNT(*) AS c2, MAX(cf_7.c2) FILTER (WHERE (cf_finite(CAST(
      cf_7.c3 AS REAL) - 1) <= cf_finite(cf_number(?, 'float') * cf_finite(CAST(cf_7.c4 AS REAL) - 1
      )))) AS c3, MIN(cf_7.c2) FILTER (WHERE (cf_finite(CAST(cf_7.c3 AS REAL) - 1) >= cf_finite(
      cf_number(?, 'float') * cf_finite(CAST(cf_7.c4 AS REAL) - 1)))) AS c4, MAX(cf_finite(cf_finite
      (cf_number(?, 'float') * cf_finite(CAST(cf_7.c4 AS REAL) - 1)) - cf_exact('floor', QUOTE(
      cf_finite(cf_number(?, 'float') * cf_finite(CAST(cf_7.c4 AS REAL) - 1))), QUOTE(0), 'float')))
      AS c5
  FROM (
    SELECT cf_6.c0 AS c0, cf_6.c1 AS c1, CAST(cf_1."cost" AS REAL) AS c2, ROW_NUMBER() OVER (
        PARTITION BY cf_6.c0, cf_6.c1 ORDER BY CAST(cf_1."cost" AS REAL) NULLS LAST) AS c3, COUNT(
        CAST(cf_1."cost" AS REAL)) OVER (PARTITION BY cf_6.c0, cf_6.c1) AS c4
    FROM "ticket" cf_1
    LEFT JOIN cf_5_top cf_6 ON (cf_6.c0 IS cf_1."state")
    WHERE (cf_1."deleted_at" IS NULL)
  ) cf_7
  GROUP BY 1, 2
) cf_8
ORDER BY (cf_8.c1 IS NULL) NULLS LAST, cf_8.c1 NULLS LAST, cf_8.c0 NULLS LAST LIMIT 100001;

-- A top N within each state
SELECT (cf_3.c0 || '') AS k0, (cf_3.c1 || '') AS k1, (cf_3.c2 || '') AS v0
FROM (
  SELECT cf_2.c0 AS c0, cf_2.c1 AS c1, cf_2.c2 AS c2, ROW_NUMBER() OVER (PARTITION BY cf_2.c0 ORDER
      BY cf_2.c2 DESC NULLS LAST, cf_2.c1 NULLS LAST) AS c3
  FROM (
    SELECT cf_1."state" AS c0, cf_1."created_by_id" AS c1, COUNT(*) AS c2
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1, 2
  ) cf_2
) cf_3
WHERE (cf_3.c3 <= CAST(? AS INTEGER))
ORDER BY cf_3.c0 NULLS LAST, cf_3.c3 NULLS LAST, cf_3.c0 NULLS LAST, cf_3.c1 NULLS LAST LIMIT 100001;

-- A rank over all groups
WITH cf_2_finest AS (
  SELECT cf_1."created_by_id" AS c0, COUNT(*) AS c1
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
), cf_6_all AS (
  SELECT cf_5.c0 AS c0, cf_5.c1 AS c1, RANK() OVER (ORDER BY cf_5.c1 DESC NULLS LAST) AS c2
  FROM cf_2_finest cf_5
) SELECT (cf_4.c0 || '') AS k0, (cf_4.c1 || '') AS v0, (CASE WHEN (cf_4.c1 IS NOT NULL) THEN CASE
    WHEN (cf_4.c2 IS NOT NULL) THEN cf_8.c1 END END || '') AS v1
FROM (
  SELECT cf_3.c0 AS c0, cf_3.c1 AS c1, ROW_NUMBER() OVER (ORDER BY cf_3.c1 DESC NULLS LAST, cf_3.c0
      NULLS LAST) AS c2
  FROM cf_2_finest cf_3
) cf_4
LEFT JOIN (
  SELECT cf_7.c0 AS c0, cf_7.c2 AS c1
  FROM cf_6_all cf_7
  GROUP BY 1, 2
) cf_8 ON (cf_8.c0 IS cf_4.c0)
WHERE (cf_4.c2 <= CAST(? AS INTEGER))
ORDER BY cf_4.c2 NULLS LAST, cf_4.c0 NULLS LAST LIMIT 100001;

-- An order by one key alone
WITH cf_2_finest AS (
  SELECT cf_1."state" AS c0, (cf_1."is_urgent" <> FALSE) AS c1, COUNT(*) AS c2
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1, 2
), cf_6_alone AS (
  SELECT cf_5.c0 AS c0, cf_5.c1 AS c1
  FROM (
    SELECT cf_4.c0 AS c0, COALESCE(SUM(cf_4.c2), 0) AS c1
    FROM cf_2_finest cf_4
    GROUP BY 1
  ) cf_5
) SELECT (cf_3.c0 || '') AS k0, (cf_3.c1 || '') AS k1, (cf_3.c2 || '') AS v0
FROM cf_2_finest cf_3
LEFT JOIN cf_6_alone cf_7 ON (cf_7.c0 IS cf_3.c0)
ORDER BY cf_7.c1 DESC NULLS LAST, cf_3.c0 NULLS LAST, cf_3.c0 NULLS LAST, cf_3.c1 NULLS LAST LIMIT
    100001;

-- Subtotals
WITH cf_2_finest AS (
  SELECT cf_1."state" AS c0, (cf_1."is_urgent" <> FALSE) AS c1, COUNT(*) AS c2
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1, 2
) SELECT (cf_6.c2 || '') AS k0, (cf_6.c3 || '') AS k1, (cf_6.c4 || '') AS v0, (NULLIF(cf_6.c0, (-1))
    || '') AS total_level
FROM (
  SELECT (-1) AS c0, 0 AS c1, cf_3.c0 AS c2, cf_3.c1 AS c3, cf_3.c2 AS c4
  FROM cf_2_finest cf_3
  UNION ALL SELECT 0 AS c0, 0 AS c1, cf_4.c0 AS c2, NULL AS c3, COALESCE(SUM(cf_4.c2), 0) AS c4
  FROM cf_2_finest cf_4
  GROUP BY 3
  UNION ALL SELECT 1 AS c0, 0 AS c1, NULL AS c2, NULL AS c3, COALESCE(SUM(cf_5.c2), 0) AS c4
  FROM cf_2_finest cf_5
) cf_6
ORDER BY cf_6.c0 NULLS LAST, cf_6.c2 NULLS LAST, cf_6.c3 NULLS LAST LIMIT 100001;

-- The total of a median
SELECT (cf_7.c2 || '') AS k0, cf_digits(QUOTE(cf_7.c3)) AS v0, (NULLIF(cf_7.c0, (-1)) || '') AS
    total_level
FROM (
  SELECT (-1) AS c0, 0 AS c1, cf_3.c0 AS c2, cf_finite(cf_3.c1 + cf_finite(cf_finite(cf_3.c2 -
      cf_3.c1) * cf_3.c3)) AS c3
  FROM (
    SELECT cf_2.c0 AS c0, MAX(cf_2.c1) FILTER (WHERE (cf_finite(CAST(cf_2.c2 AS REAL) - 1) <=
        cf_finite(cf_number(?, 'float') * cf_finite(CAST(cf_2.c3 AS REAL) - 1)))) AS c1, MIN(cf_2.c1
        ) FILTER (WHERE (cf_finite(CAST(cf_2.c2 AS REAL) - 1) >= cf_finite(cf_number(?, 'float') *
        cf_finite(CAST(cf_2.c3 AS REAL) - 1)))) AS c2, MAX(cf_finite(cf_finite(cf_number(?, 'float')
        * cf_finite(CAST(cf_2.c3 AS REAL) - 1)) - cf_exact('floor', QUOTE(cf_finite(cf_number(?,
        'float') * cf_finite(CAST(cf_2.c3 AS REAL) - 1))), QUOTE(0), 'float'))) AS c3
    FROM (
      SELECT cf_1."state" AS c0, CAST(cf_1."cost" AS REAL) AS c1, ROW_NUMBER() OVER (PARTITION BY
          cf_1."state" ORDER BY CAST(cf_1."cost" AS REAL) NULLS LAST) AS c2, COUNT(CAST(cf_1."cost"
          AS REAL)) OVER (PARTITION BY cf_1."state") AS c3
      FROM "ticket" cf_1
      WHERE (cf_1."deleted_at" IS NULL)
    ) cf_2
    GROUP BY 1
  ) cf_3
  UNION ALL SELECT 0 AS c0, 0 AS c1, NULL AS c2, cf_finite(cf_6.c0 + cf_finite(cf_finite(cf_6.c1 -
      cf_6.c0) * cf_6.c2)) AS c3
  FROM (
    SELECT MAX(cf_5.c0) FILTER (WHERE (cf_finite(CAST(cf_5.c1 AS REAL) - 1) <= cf_finite(cf_number(
        ?, 'float') * cf_finite(CAST(cf_5.c2 AS REAL) - 1)))) AS c0, MIN(cf_5.c0) FILTER (WHERE (
        cf_finite(CAST(cf_5.c1 AS REAL) - 1) >= cf_finite(cf_number(?, 'float') * cf_finite(CAST(
        cf_5.c2 AS REAL) - 1)))) AS c1, MAX(cf_finite(cf_finite(cf_number(?, 'float') * cf_finite(
        CAST(cf_5.c2 AS REAL) - 1)) - cf_exact('floor', QUOTE(cf_finite(cf_number(?, 'float') *
        cf_finite(CAST(cf_5.c2 AS REAL) - 1))), QUOTE(0), 'float'))) AS c2
    FROM (
      SELECT CAST(cf_4."cost" AS REAL) AS c0, ROW_NUMBER() OVER (ORDER BY CAST(cf_4."cost" AS REAL)
          NULLS LAST) AS c1, COUNT(CAST(cf_4."cost" AS REAL)) OVER () AS c2
      FROM "ticket" cf_4
      WHERE (cf_4."deleted_at" IS NULL)
    ) cf_5
  ) cf_6
) cf_7
ORDER BY cf_7.c0 NULLS LAST, cf_7.c2 NULLS LAST LIMIT 100001;

-- A later page of groups
SELECT (cf_4.c0 || '') AS k0, (cf_4.c1 || '') AS v0, (cf_4.c2 || '') AS row_count, (CASE WHEN (
    cf_4.c3 <= CAST(? AS INTEGER)) THEN 1 END || '') AS is_placeholder
FROM (
  SELECT cf_3.c0 AS c0, cf_3.c1 AS c1, cf_3.c2 AS c2, ROW_NUMBER() OVER (ORDER BY cf_3.c0 NULLS LAST
      ) AS c3
  FROM (
    SELECT cf_2.c0 AS c0, cf_2.c1 AS c1, COUNT(1) OVER () AS c2
    FROM (
      SELECT cf_1."created_by_id" AS c0, COUNT(*) AS c1
      FROM "ticket" cf_1
      WHERE (cf_1."deleted_at" IS NULL)
      GROUP BY 1
    ) cf_2
    ORDER BY cf_2.c0 NULLS LAST LIMIT ?
  ) cf_3
) cf_4
WHERE ((cf_4.c3 = 1) OR (cf_4.c3 > CAST(? AS INTEGER)))
ORDER BY cf_4.c3 NULLS LAST LIMIT 100002;

-- A second stage
WITH cf_3_stage AS (
  SELECT cf_2.c0 AS c0, cf_2.c1 AS c1
  FROM (
    SELECT cf_1."created_by_id" AS c0, COUNT(*) AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
  ) cf_2 LIMIT -1 OFFSET 0
) SELECT cf_digits(QUOTE(cf_finite(cf_6.c0 + cf_finite(cf_finite(cf_6.c1 - cf_6.c0) * cf_6.c2)))) AS
    v0
FROM (
  SELECT MAX(cf_5.c0) FILTER (WHERE (cf_finite(CAST(cf_5.c1 AS REAL) - 1) <= cf_finite(cf_number(?,
      'float') * cf_finite(CAST(cf_5.c2 AS REAL) - 1)))) AS c0, MIN(cf_5.c0) FILTER (WHERE (
      cf_finite(CAST(cf_5.c1 AS REAL) - 1) >= cf_finite(cf_number(?, 'float') * cf_finite(CAST(
      cf_5.c2 AS REAL) - 1)))) AS c1, MAX(cf_finite(cf_finite(cf_number(?, 'float') * cf_finite(CAST
      (cf_5.c2 AS REAL) - 1)) - cf_exact('floor', QUOTE(cf_finite(cf_number(?, 'float') * cf_finite(
      CAST(cf_5.c2 AS REAL) - 1))), QUOTE(0), 'float'))) AS c2
  FROM (
    SELECT CAST(cf_4.c1 AS REAL) AS c0, ROW_NUMBER() OVER (ORDER BY CAST(cf_4.c1 AS REAL) NULLS LAST
        ) AS c1, COUNT(CAST(cf_4.c1 AS REAL)) OVER () AS c2
    FROM cf_3_stage cf_4
  ) cf_5
) cf_6;

-- Above an average
SELECT (cf_4.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (CASE WHEN (cf_1."deleted_at" IS NULL) THEN CAST(
      cf_1."cost" AS REAL) END > (
    SELECT cf_exact('divide', QUOTE(cf_3.c0), QUOTE(NULLIF(cf_3.c1, 0)), 'float')
    FROM (
      SELECT CAST(cf_exact('round', QUOTE(SUM(cf_2."cost")), '2', 'decimal') AS NUMERIC) AS c0,
          COUNT(cf_2."cost") AS c1
      FROM "ticket" cf_2
      WHERE (cf_2."deleted_at" IS NULL)
    ) cf_3 LIMIT -1 OFFSET 0
  )))
) cf_4;

-- A child against its parent
SELECT (cf_3.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND EXISTS (
    SELECT 1
    FROM "comment" cf_2
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_2."deleted_at" IS NULL) AND (cf_2."author_id" =
        cf_1."assigned_to_id"))
  ))
) cf_3;

-- Two measures on a timeline
WITH RECURSIVE cf_6_numbers AS (
  SELECT CAST(cf_exact('round', QUOTE(CAST(? AS INTEGER)), QUOTE(0), 'integer') AS NUMERIC) AS c0,
      CAST(? AS INTEGER) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_5
  WHERE (CAST(? AS INTEGER) <= CAST(? AS INTEGER))
  UNION ALL SELECT (cf_7.c0 + 1) AS c0, cf_7.c1 AS c1
  FROM cf_6_numbers cf_7
  WHERE (cf_7.c0 < cf_7.c1)
) SELECT ((MIN(MAX(CAST(cf_utc_seconds(UNIXEPOCH(DATE('0000-01-01', cf_10.c0 || ' months')), ?) AS
    INTEGER), -62135596800), 253402300799) * 1000000) || '') AS k0, (cf_10.c1 || '') AS v0, (
    cf_10.c2 || '') AS v1
FROM (
  SELECT cf_9.c0 AS c0, COALESCE(SUM(cf_9.c1), 0) AS c1, COALESCE(SUM(cf_9.c2), 0) AS c2
  FROM (
    SELECT (CAST(STRFTIME('%Y', cf_2.c0) AS INTEGER) * 12 + STRFTIME('%m', cf_2.c0) - 1) AS c0,
        COALESCE(SUM(cf_2.c1), 0) AS c1, NULL AS c2
    FROM (
      SELECT DATE(MIN(MAX(((CASE WHEN cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN
          UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21)
          AS INTEGER) * 1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END +
          1000000000000000000) / 1000000 - 1000000000000), -62135596800), 253402300799), 'unixepoch'
          ) AS c0, COUNT(*) AS c1
      FROM "ticket" cf_1
      WHERE ((cf_1."deleted_at" IS NULL) AND ((((cf_1."created_at" >= ?)) OR cf_1."created_at" < '')
          AND (CASE WHEN cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR
          (cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) *
          1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END >= CAST(? AS INTEGER)))
          AND ((((cf_1."created_at" < ?)) OR cf_1."created_at" < '') AND (CASE WHEN
          cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(
          cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) *
          1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END < CAST(? AS INTEGER))))
      GROUP BY 1
    ) cf_2
    GROUP BY 1
    UNION ALL SELECT (CAST(STRFTIME('%Y', cf_4.c0) AS INTEGER) * 12 + STRFTIME('%m', cf_4.c0) - 1)
        AS c0, NULL AS c1, COALESCE(SUM(cf_4.c1), 0) AS c2
    FROM (
      SELECT DATE(MIN(MAX(((CASE WHEN cf_3."closed_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN
          UNIXEPOCH(SUBSTR(cf_3."closed_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_3."closed_at", 21)
          AS INTEGER) * 1000 ELSE CAST(cf_instant(cf_3."closed_at", ?) AS INTEGER) END +
          1000000000000000000) / 1000000 - 1000000000000), -62135596800), 253402300799), 'unixepoch'
          ) AS c0, COUNT(*) AS c1
      FROM "ticket" cf_3
      WHERE ((cf_3."deleted_at" IS NULL) AND ((((cf_3."closed_at" >= ?)) OR cf_3."closed_at" < '')
          AND (CASE WHEN cf_3."closed_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(
          cf_3."closed_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_3."closed_at", 21) AS INTEGER) * 1000
          ELSE CAST(cf_instant(cf_3."closed_at", ?) AS INTEGER) END >= CAST(? AS INTEGER))) AND ((((
          cf_3."closed_at" < ?)) OR cf_3."closed_at" < '') AND (CASE WHEN cf_3."closed_at" GLOB
          '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(cf_3."closed_at", 1, 19)) * 1000000 +
          CAST(SUBSTR(cf_3."closed_at", 21) AS INTEGER) * 1000 ELSE CAST(cf_instant(
          cf_3."closed_at", ?) AS INTEGER) END < CAST(? AS INTEGER))))
      GROUP BY 1
    ) cf_4
    GROUP BY 1
    UNION ALL SELECT cf_8.c0 AS c0, NULL AS c1, NULL AS c2
    FROM cf_6_numbers cf_8
  ) cf_9
  GROUP BY 1
) cf_10
ORDER BY cf_10.c0 NULLS LAST LIMIT 100001;

-- A backlog
WITH RECURSIVE cf_7_numbers AS (
  SELECT CAST(cf_exact('round', QUOTE(CAST(? AS INTEGER)), QUOTE(0), 'integer') AS NUMERIC) AS c0,
      CAST(? AS INTEGER) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_6
  WHERE (CAST(? AS INTEGER) <= CAST(? AS INTEGER))
  UNION ALL SELECT (cf_8.c0 + 1) AS c0, cf_8.c1 AS c1
  FROM cf_7_numbers cf_8
  WHERE (cf_8.c0 < cf_8.c1)
), cf_13_numbers AS (
  SELECT CAST(cf_exact('round', QUOTE(CAST(? AS INTEGER)), QUOTE(0), 'integer') AS NUMERIC) AS c0,
      CAST(? AS INTEGER) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_12
  WHERE (CAST(? AS INTEGER) <= CAST(? AS INTEGER))
  UNION ALL SELECT (cf_14.c0 + 1) AS c0, cf_14.c1 AS c1
  FROM cf_13_numbers cf_14
  WHERE (cf_14.c0 < cf_14.c1)
) SELECT ((MIN(MAX(CAST(cf_utc_seconds(UNIXEPOCH(DATE(cf_17.c0 + 2440587.5)), ?) AS INTEGER),
    -62135596800), 253402300799) * 1000000) || '') AS k0, (cf_17.c1 || '') AS v0
FROM (
  SELECT cf_16.c0 AS c0, COALESCE(SUM(cf_16.c1), 0) AS c1
  FROM (
    SELECT cf_11.c0 AS c0, SUM(cf_11.c1) OVER (ORDER BY cf_11.c0 RANGE BETWEEN UNBOUNDED PRECEDING
        AND CURRENT ROW) AS c1
    FROM (
      SELECT cf_10.c0 AS c0, COALESCE(SUM(cf_10.c1), 0) AS c1
      FROM (
        SELECT CASE WHEN (cf_5.c0 = 0) THEN MAX(COALESCE(cf_2.c0, CAST(? AS INTEGER)), COALESCE(CAST
            (? AS INTEGER), cf_2.c0)) ELSE MIN(COALESCE(cf_2.c1, CAST(? AS INTEGER)), COALESCE(CAST(
            ? AS INTEGER), cf_2.c1)) END AS c0, CASE WHEN (cf_5.c0 = 0) THEN cf_2.c2 ELSE CAST(
            cf_exact('subtract', QUOTE(0), QUOTE(cf_2.c2), 'integer') AS NUMERIC) END AS c1
        FROM (
          SELECT CAST(JULIANDAY(DATE(MIN(MAX(((CASE WHEN cf_1."created_at" GLOB
              '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) *
              1000000 + CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) * 1000 ELSE CAST(cf_instant(
              cf_1."created_at", ?) AS INTEGER) END + 1000000000000000000) / 1000000 - 1000000000000
              ), -62135596800), 253402300799), 'unixepoch')) - 2440587.5 AS INTEGER) AS c0, CAST(
              JULIANDAY(DATE(MIN(MAX(((CASE WHEN cf_1."closed_at" GLOB
              '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(cf_1."closed_at", 1, 19)) *
              1000000 + CAST(SUBSTR(cf_1."closed_at", 21) AS INTEGER) * 1000 ELSE CAST(cf_instant(
              cf_1."closed_at", ?) AS INTEGER) END + 1000000000000000000) / 1000000 - 1000000000000)
              , -62135596800), 253402300799), 'unixepoch')) - 2440587.5 AS INTEGER) AS c1, COUNT(*)
              AS c2
          FROM "ticket" cf_1
          WHERE ((cf_1."deleted_at" IS NULL) AND ((((cf_1."created_at" < ?)) OR cf_1."created_at" <
              '') AND (CASE WHEN cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN
              UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at",
              21) AS INTEGER) * 1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END <
              CAST(? AS INTEGER))) AND ((cf_1."closed_at" IS NULL) OR ((((cf_1."closed_at" >= ?)) OR
              cf_1."closed_at" < '') AND (CASE WHEN cf_1."closed_at" GLOB
              '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(cf_1."closed_at", 1, 19)) *
              1000000 + CAST(SUBSTR(cf_1."closed_at", 21) AS INTEGER) * 1000 ELSE CAST(cf_instant(
              cf_1."closed_at", ?) AS INTEGER) END >= CAST(? AS INTEGER)))))
          GROUP BY 1, 2
        ) cf_2
        JOIN (
          SELECT 0 AS c0
          FROM (
            SELECT 1 AS c0
          ) cf_3
          UNION ALL SELECT 1 AS c0
          FROM (
            SELECT 1 AS c0
          ) cf_4
        ) cf_5 ON 1
        WHERE ((MAX(COALESCE(cf_2.c0, CAST(? AS INTEGER)), COALESCE(CAST(? AS INTEGER), cf_2.c0)) <
            MIN(COALESCE(cf_2.c1, CAST(? AS INTEGER)), COALESCE(CAST(? AS INTEGER), cf_2.c1))) AND (
            CASE WHEN (cf_5.c0 = 0) THEN MAX(COALESCE(cf_2.c0, CAST(? AS INTEGER)), COALESCE(CAST(?
            AS INTEGER), cf_2.c0)) ELSE MIN(COALESCE(cf_2.c1, CAST(? AS INTEGER)), COALESCE(CAST(?
            AS INTEGER), cf_2.c1)) END <= CAST(? AS INTEGER)))
        UNION ALL SELECT cf_9.c0 AS c0, NULL AS c1
        FROM cf_7_numbers cf_9
      ) cf_10
      GROUP BY 1
    ) cf_11
    UNION ALL SELECT cf_15.c0 AS c0, NULL AS c1
    FROM cf_13_numbers cf_15
  ) cf_16
  GROUP BY 1
) cf_17
ORDER BY cf_17.c0 NULLS LAST LIMIT 100001;

-- Distinct values over a window
WITH RECURSIVE cf_9_numbers AS (
  SELECT CAST(cf_exact('round', QUOTE(CAST(? AS INTEGER)), QUOTE(0), 'integer') AS NUMERIC) AS c0,
      CAST(? AS INTEGER) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_8
  WHERE (CAST(? AS INTEGER) <= CAST(? AS INTEGER))
  UNION ALL SELECT (cf_10.c0 + 1) AS c0, cf_10.c1 AS c1
  FROM cf_9_numbers cf_10
  WHERE (cf_10.c0 < cf_10.c1)
), cf_15_numbers AS (
  SELECT CAST(cf_exact('round', QUOTE(CAST(? AS INTEGER)), QUOTE(0), 'integer') AS NUMERIC) AS c0,
      CAST(? AS INTEGER) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_14
  WHERE (CAST(? AS INTEGER) <= CAST(? AS INTEGER))
  UNION ALL SELECT (cf_16.c0 + 1) AS c0, cf_16.c1 AS c1
  FROM cf_15_numbers cf_16
  WHERE (cf_16.c0 < cf_16.c1)
) SELECT ((MIN(MAX(CAST(cf_utc_seconds(UNIXEPOCH(DATE(cf_19.c0 + 2440587.5)), ?) AS INTEGER),
    -62135596800), 253402300799) * 1000000) || '') AS k0, (cf_19.c1 || '') AS v0
FROM (
  SELECT cf_18.c0 AS c0, COALESCE(SUM(cf_18.c1), 0) AS c1
  FROM (
    SELECT cf_13.c0 AS c0, SUM(cf_13.c1) OVER (ORDER BY cf_13.c0 RANGE BETWEEN UNBOUNDED PRECEDING
        AND CURRENT ROW) AS c1
    FROM (
      SELECT cf_12.c0 AS c0, COALESCE(SUM(cf_12.c1), 0) AS c1
      FROM (
        SELECT CASE WHEN (cf_7.c0 = 0) THEN cf_4.c0 ELSE cf_4.c1 END AS c0, CASE WHEN (cf_7.c0 = 0)
            THEN cf_4.c2 ELSE CAST(cf_exact('subtract', QUOTE(0), QUOTE(cf_4.c2), 'integer') AS
            NUMERIC) END AS c1
        FROM (
          SELECT MAX(COALESCE(MAX(COALESCE(cf_3.c1, CAST(? AS INTEGER)), COALESCE(CAST(? AS INTEGER)
              , cf_3.c1)), cf_3.c3), COALESCE(cf_3.c3, MAX(COALESCE(cf_3.c1, CAST(? AS INTEGER)),
              COALESCE(CAST(? AS INTEGER), cf_3.c1)))) AS c0, MIN(COALESCE((cf_3.c1 + CAST(? AS
              INTEGER)), CAST(? AS INTEGER)), COALESCE(CAST(? AS INTEGER), (cf_3.c1 + CAST(? AS
              INTEGER)))) AS c1, COUNT(*) AS c2
          FROM (
            SELECT cf_2.c0 AS c0, cf_2.c1 AS c1, cf_2.c2 AS c2, LAG(MIN(COALESCE((cf_2.c1 + CAST(?
                AS INTEGER)), CAST(? AS INTEGER)), COALESCE(CAST(? AS INTEGER), (cf_2.c1 + CAST(? AS
                INTEGER))))) OVER (PARTITION BY cf_2.c0 ORDER BY cf_2.c1 NULLS LAST) AS c3
            FROM (
              SELECT cf_1."created_by_id" AS c0, CAST(JULIANDAY(DATE(MIN(MAX(((CASE WHEN
                  cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(
                  cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21) AS
                  INTEGER) * 1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END +
                  1000000000000000000) / 1000000 - 1000000000000), -62135596800), 253402300799),
                  'unixepoch')) - 2440587.5 AS INTEGER) AS c1, COUNT(cf_1."created_by_id") AS c2
              FROM "ticket" cf_1
              WHERE ((cf_1."deleted_at" IS NULL) AND ((((cf_1."created_at" >= ?)) OR
                  cf_1."created_at" < '') AND (CASE WHEN cf_1."created_at" GLOB
                  '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) *
                  1000000 + CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) * 1000 ELSE CAST(
                  cf_instant(cf_1."created_at", ?) AS INTEGER) END >= CAST(? AS INTEGER))) AND ((((
                  cf_1."created_at" < ?)) OR cf_1."created_at" < '') AND (CASE WHEN
                  cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(
                  cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21) AS
                  INTEGER) * 1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END < CAST(
                  ? AS INTEGER))))
              GROUP BY 1, 2
            ) cf_2
            WHERE (cf_2.c2 > 0)
          ) cf_3
          GROUP BY 1, 2
        ) cf_4
        JOIN (
          SELECT 0 AS c0
          FROM (
            SELECT 1 AS c0
          ) cf_5
          UNION ALL SELECT 1 AS c0
          FROM (
            SELECT 1 AS c0
          ) cf_6
        ) cf_7 ON 1
        WHERE ((cf_4.c0 < cf_4.c1) AND (CASE WHEN (cf_7.c0 = 0) THEN cf_4.c0 ELSE cf_4.c1 END <=
            CAST(? AS INTEGER)))
        UNION ALL SELECT cf_11.c0 AS c0, NULL AS c1
        FROM cf_9_numbers cf_11
      ) cf_12
      GROUP BY 1
    ) cf_13
    UNION ALL SELECT cf_17.c0 AS c0, NULL AS c1
    FROM cf_15_numbers cf_17
  ) cf_18
  GROUP BY 1
) cf_19
ORDER BY cf_19.c0 NULLS LAST LIMIT 100001;

-- A maximum over a window
WITH RECURSIVE cf_4_numbers AS (
  SELECT CAST(cf_exact('round', QUOTE(CAST(? AS INTEGER)), QUOTE(0), 'integer') AS NUMERIC) AS c0,
      CAST(? AS INTEGER) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_3
  WHERE (CAST(? AS INTEGER) <= CAST(? AS INTEGER))
  UNION ALL SELECT (cf_5.c0 + 1) AS c0, cf_5.c1 AS c1
  FROM cf_4_numbers cf_5
  WHERE (cf_5.c0 < cf_5.c1)
), cf_9_numbers AS (
  SELECT CAST(cf_exact('round', QUOTE(CAST(? AS INTEGER)), QUOTE(0), 'integer') AS NUMERIC) AS c0,
      CAST(? AS INTEGER) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_8
  WHERE (CAST(? AS INTEGER) <= CAST(? AS INTEGER))
  UNION ALL SELECT (cf_10.c0 + 1) AS c0, cf_10.c1 AS c1
  FROM cf_9_numbers cf_10
  WHERE (cf_10.c0 < cf_10.c1)
) SELECT ((MIN(MAX(CAST(cf_utc_seconds(UNIXEPOCH(DATE(cf_13.c0 + 2440587.5)), ?) AS INTEGER),
    -62135596800), 253402300799) * 1000000) || '') AS k0, cf_digits(QUOTE(cf_13.c1)) AS v0
FROM (
  SELECT cf_12.c0 AS c0, MAX(cf_12.c1) AS c1
  FROM (
    SELECT (MAX(COALESCE(cf_2.c0, CAST(? AS INTEGER)), COALESCE(CAST(? AS INTEGER), cf_2.c0)) +
        cf_7.c0) AS c0, MAX(cf_2.c1) AS c1
    FROM (
      SELECT CAST(JULIANDAY(DATE(MIN(MAX(((CASE WHEN cf_1."created_at" GLOB
          '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) * 1000000
          + CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) * 1000 ELSE CAST(cf_instant(
          cf_1."created_at", ?) AS INTEGER) END + 1000000000000000000) / 1000000 - 1000000000000),
          -62135596800), 253402300799), 'unixepoch')) - 2440587.5 AS INTEGER) AS c0, MAX(cf_1."cost"
          ) AS c1
      FROM "ticket" cf_1
      WHERE ((cf_1."deleted_at" IS NULL) AND ((((cf_1."created_at" >= ?)) OR cf_1."created_at" < '')
          AND (CASE WHEN cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR
          (cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) *
          1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END >= CAST(? AS INTEGER)))
          AND ((((cf_1."created_at" < ?)) OR cf_1."created_at" < '') AND (CASE WHEN
          cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(
          cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) *
          1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END < CAST(? AS INTEGER))))
      GROUP BY 1
    ) cf_2
    JOIN (
      SELECT cf_6.c0 AS c0
      FROM cf_4_numbers cf_6
    ) cf_7 ON 1
    WHERE ((MAX(COALESCE(cf_2.c0, CAST(? AS INTEGER)), COALESCE(CAST(? AS INTEGER), cf_2.c0)) +
        cf_7.c0) < MIN(COALESCE((cf_2.c0 + CAST(? AS INTEGER)), CAST(? AS INTEGER)), COALESCE(CAST(?
        AS INTEGER), (cf_2.c0 + CAST(? AS INTEGER)))))
    GROUP BY 1
    UNION ALL SELECT cf_11.c0 AS c0, NULL AS c1
    FROM cf_9_numbers cf_11
  ) cf_12
  GROUP BY 1
) cf_13
ORDER BY cf_13.c0 NULLS LAST LIMIT 100001;

-- Rows that share a parent
SELECT (cf_4.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  LEFT JOIN "service" cf_2 ON (cf_2."id" = cf_1."service_id")
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_2."name" = ?) AND EXISTS (
    SELECT 1
    FROM "ticket" cf_3
    WHERE ((cf_3."service_id" = cf_1."service_id") AND (cf_3."deleted_at" IS NULL) AND (cf_3."state"
        = ?))
  ))
) cf_4;

-- A cohort table
WITH cf_3_finest AS (
  SELECT cf_2.c0 AS c0, (CAST(STRFTIME('%Y', cf_2.c1) AS INTEGER) * 12 + STRFTIME('%m', cf_2.c1) - 1
      ) AS c1, MAX(cf_2.c2) AS c2, MIN(cf_2.c3) AS c3
  FROM (
    SELECT cf_1."created_by_id" AS c0, DATE(MIN(MAX(((CASE WHEN cf_1."created_at" GLOB
        '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) * 1000000 +
        CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) * 1000 ELSE CAST(cf_instant(
        cf_1."created_at", ?) AS INTEGER) END + 1000000000000000000) / 1000000 - 1000000000000),
        -62135596800), 253402300799), 'unixepoch') AS c1, MAX(1) FILTER (WHERE (cf_1."created_by_id"
        IS NOT NULL)) AS c2, MIN(CASE WHEN cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]'
        THEN UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at",
        21) AS INTEGER) * 1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END) AS c3
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1, 2
  ) cf_2
  GROUP BY 1, 2
), cf_8_related AS (
  SELECT cf_6.c0 AS c0, CASE WHEN (cf_7."id" IS NOT NULL) THEN cf_6.c1 END AS c1
  FROM (
    SELECT cf_5.c0 AS c0, MIN(cf_5.c3) AS c1
    FROM cf_3_finest cf_5
    GROUP BY 1
  ) cf_6
  LEFT JOIN "user" cf_7 ON (cf_7."id" = cf_6.c0) LIMIT -1 OFFSET 0
) SELECT ((MIN(MAX(CAST(cf_utc_seconds(UNIXEPOCH(DATE('0000-01-01', cf_10.c0 || ' months')), ?) AS
    INTEGER), -62135596800), 253402300799) * 1000000) || '') AS k0, ((MIN(MAX(CAST(cf_utc_seconds(
    UNIXEPOCH(DATE('0000-01-01', cf_10.c1 || ' months')), ?) AS INTEGER), -62135596800),
    253402300799) * 1000000) || '') AS k1, (cf_10.c2 || '') AS v0
FROM (
  SELECT (CAST(STRFTIME('%Y', DATE(MIN(MAX(((cf_9.c1 + 1000000000000000000) / 1000000 -
      1000000000000), -62135596800), 253402300799), 'unixepoch')) AS INTEGER) * 12 + STRFTIME('%m',
      DATE(MIN(MAX(((cf_9.c1 + 1000000000000000000) / 1000000 - 1000000000000), -62135596800),
      253402300799), 'unixepoch')) - 1) AS c0, cf_4.c1 AS c1, COALESCE(SUM(cf_4.c2), 0) AS c2
  FROM cf_3_finest cf_4
  LEFT JOIN cf_8_related cf_9 ON (cf_9.c0 IS cf_4.c0)
  GROUP BY 1, 2
) cf_10
ORDER BY cf_10.c0 NULLS LAST, cf_10.c1 NULLS LAST LIMIT 100001;

-- The cohorts of some rows
WITH cf_2_finest AS (
  SELECT cf_1."created_by_id" AS c0, COUNT(*) AS c1
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."state" = ?))
  GROUP BY 1
), cf_8_related AS (
  SELECT cf_5.c0 AS c0, (
    SELECT CASE WHEN cf_7."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(
        cf_7."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_7."created_at", 21) AS INTEGER) * 1000
        ELSE CAST(cf_instant(cf_7."created_at", ?) AS INTEGER) END
    FROM "ticket" cf_7
    WHERE ((cf_7."created_by_id" = cf_6."id") AND (cf_7."deleted_at" IS NULL))
    ORDER BY CASE WHEN cf_7."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(
        cf_7."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_7."created_at", 21) AS INTEGER) * 1000
        ELSE CAST(cf_instant(cf_7."created_at", ?) AS INTEGER) END NULLS LAST LIMIT 1
  ) AS c1
  FROM (
    SELECT cf_4.c0 AS c0
    FROM cf_2_finest cf_4
  ) cf_5
  LEFT JOIN "user" cf_6 ON (cf_6."id" = cf_5.c0) LIMIT -1 OFFSET 0
) SELECT ((MIN(MAX(CAST(cf_utc_seconds(UNIXEPOCH(DATE('0000-01-01', cf_10.c0 || ' months')), ?) AS
    INTEGER), -62135596800), 253402300799) * 1000000) || '') AS k0, (cf_10.c1 || '') AS v0
FROM (
  SELECT (CAST(STRFTIME('%Y', DATE(MIN(MAX(((cf_9.c1 + 1000000000000000000) / 1000000 -
      1000000000000), -62135596800), 253402300799), 'unixepoch')) AS INTEGER) * 12 + STRFTIME('%m',
      DATE(MIN(MAX(((cf_9.c1 + 1000000000000000000) / 1000000 - 1000000000000), -62135596800),
      253402300799), 'unixepoch')) - 1) AS c0, COALESCE(SUM(cf_3.c1), 0) AS c1
  FROM cf_2_finest cf_3
  LEFT JOIN cf_8_related cf_9 ON (cf_9.c0 IS cf_3.c0)
  GROUP BY 1
) cf_10
ORDER BY cf_10.c0 NULLS LAST LIMIT 100001;

-- Two resources
SELECT (cf_4.c0 || '') AS k0, (cf_4.c1 || '') AS v0, (cf_4.c2 || '') AS v1
FROM (
  SELECT cf_3.c0 AS c0, COALESCE(SUM(cf_3.c1), 0) AS c1, COALESCE(SUM(cf_3.c2), 0) AS c2
  FROM (
    SELECT cf_1."created_by_id" AS c0, COUNT(*) AS c1, NULL AS c2
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
    UNION ALL SELECT cf_2."author_id" AS c0, NULL AS c1, COUNT(*) AS c2
    FROM "comment" cf_2
    WHERE (cf_2."deleted_at" IS NULL)
    GROUP BY 1
  ) cf_3
  GROUP BY 1
) cf_4
ORDER BY cf_4.c0 NULLS LAST LIMIT 100001;

-- A shift
WITH RECURSIVE cf_4_numbers AS (
  SELECT CAST(cf_exact('round', QUOTE(CAST(? AS INTEGER)), QUOTE(0), 'integer') AS NUMERIC) AS c0,
      CAST(? AS INTEGER) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_3
  WHERE (CAST(? AS INTEGER) <= CAST(? AS INTEGER))
  UNION ALL SELECT (cf_5.c0 + 1) AS c0, cf_5.c1 AS c1
  FROM cf_4_numbers cf_5
  WHERE (cf_5.c0 < cf_5.c1)
) SELECT ((MIN(MAX(CAST(cf_utc_seconds(UNIXEPOCH(DATE(cf_8.c0 + 2440587.5)), ?) AS INTEGER),
    -62135596800), 253402300799) * 1000000) || '') AS k0, (cf_8.c1 || '') AS v0
FROM (
  SELECT cf_7.c0 AS c0, COALESCE(SUM(cf_7.c1), 0) AS c1
  FROM (
    SELECT CAST(JULIANDAY(DATE(MIN(DATE(cf_2.c0, 12 || ' months'), DATE(cf_2.c0, 'start of month', (
        12 + 1) || ' months', '-1 day')), 0 || ' days')) - 2440587.5 AS INTEGER) AS c0, COALESCE(SUM
        (cf_2.c1), 0) AS c1
    FROM (
      SELECT DATE(MIN(MAX(((CASE WHEN cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN
          UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21)
          AS INTEGER) * 1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END +
          1000000000000000000) / 1000000 - 1000000000000), -62135596800), 253402300799), 'unixepoch'
          ) AS c0, COUNT(*) AS c1
      FROM "ticket" cf_1
      WHERE ((cf_1."deleted_at" IS NULL) AND ((((cf_1."created_at" >= ?)) OR cf_1."created_at" < '')
          AND (CASE WHEN cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR
          (cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) *
          1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END >= CAST(? AS INTEGER)))
          AND ((((cf_1."created_at" < ?)) OR cf_1."created_at" < '') AND (CASE WHEN
          cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(
          cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) *
          1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END < CAST(? AS INTEGER))))
      GROUP BY 1
    ) cf_2
    GROUP BY 1
    UNION ALL SELECT cf_6.c0 AS c0, NULL AS c1
    FROM cf_4_numbers cf_6
  ) cf_7
  GROUP BY 1
) cf_8
ORDER BY cf_8.c0 NULLS LAST LIMIT 100001;

-- A query for each row, up to a bound
SELECT (cf_3.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."priority" < CASE WHEN (cf_1."deleted_at" IS NULL)
      THEN (
    SELECT cf_2."priority"
    FROM "ticket" cf_2
    WHERE ((cf_2."deleted_at" IS NULL) AND (CASE WHEN cf_2."closed_at" GLOB
        '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(cf_2."closed_at", 1, 19)) * 1000000 +
        CAST(SUBSTR(cf_2."closed_at", 21) AS INTEGER) * 1000 ELSE CAST(cf_instant(cf_2."closed_at",
        ?) AS INTEGER) END <= CASE WHEN cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN
        UNIXEPOCH(SUBSTR(cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21)
        AS INTEGER) * 1000 ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END))
    ORDER BY CASE WHEN cf_2."closed_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(
        cf_2."closed_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_2."closed_at", 21) AS INTEGER) * 1000
        ELSE CAST(cf_instant(cf_2."closed_at", ?) AS INTEGER) END DESC, cf_2."id" DESC LIMIT 1
  ) END))
) cf_3;

-- A query for each row, joined
WITH cf_4_domain AS (
  SELECT cf_3."service_id" AS c0
  FROM "ticket" cf_3
  WHERE (cf_3."deleted_at" IS NULL)
  GROUP BY 1
), cf_10_answers AS (
  SELECT cf_9.c1 AS c0, cf_9.c0 AS c1
  FROM (
    SELECT cf_8.c0 AS c0, CAST(cf_exact('round', QUOTE(SUM(cf_8.c1)), '2', 'decimal') AS NUMERIC) AS
        c1
    FROM (
      SELECT cf_6.c0 AS c0, CAST(cf_exact('round', QUOTE(SUM(cf_2."cost")), '2', 'decimal') AS
          NUMERIC) AS c1
      FROM "ticket" cf_2
      JOIN (
        SELECT cf_5.c0 AS c0
        FROM cf_4_domain cf_5
      ) cf_6 ON 1
      WHERE ((cf_2."deleted_at" IS NULL) AND (cf_2."service_id" = cf_6.c0))
      GROUP BY 1
      UNION ALL SELECT cf_7.c0 AS c0, NULL AS c1
      FROM cf_4_domain cf_7
    ) cf_8
    GROUP BY 1
  ) cf_9 LIMIT -1 OFFSET 0
) SELECT (cf_12.c0 || '') AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  LEFT JOIN cf_10_answers cf_11 ON (cf_11.c1 IS cf_1."service_id")
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."cost" = cf_11.c0))
) cf_12;

-- A page of rows
SELECT (cf_2."c0" || '') AS v0, (cf_2."c1" || '') AS v1, (cf_3."name" || '') AS v2, (CASE WHEN
    cf_2."c3" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(cf_2."c3", 1, 19)) * 1000000
    + CAST(SUBSTR(cf_2."c3", 21) AS INTEGER) * 1000 ELSE CAST(cf_instant(cf_2."c3", ?) AS INTEGER)
    END || '') AS v3
FROM (
  SELECT cf_1."id" AS c0, cf_1."title" AS c1, cf_1."service_id" AS c2, cf_1."created_at" AS c3
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."state" = ?))
  ORDER BY CASE WHEN cf_1."created_at" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(
      cf_1."created_at", 1, 19)) * 1000000 + CAST(SUBSTR(cf_1."created_at", 21) AS INTEGER) * 1000
      ELSE CAST(cf_instant(cf_1."created_at", ?) AS INTEGER) END DESC, cf_1."id" LIMIT 101 OFFSET ?
) cf_2
LEFT JOIN "service" cf_3 ON (cf_3."id" = cf_2.c2)
ORDER BY CASE WHEN cf_2."c3" GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' THEN UNIXEPOCH(SUBSTR(cf_2."c3", 1,
    19)) * 1000000 + CAST(SUBSTR(cf_2."c3", 21) AS INTEGER) * 1000 ELSE CAST(cf_instant(cf_2."c3", ?
    ) AS INTEGER) END DESC NULLS LAST, cf_2."c0" NULLS LAST;

-- A later page with its count
SELECT cf_6.c0 AS part, cf_6.c1 AS place, cf_6.c2 AS v0
FROM (
  SELECT (0 || '') AS c0, (cf_3.c0 || '') AS c1, cf_3.c1 AS c2
  FROM (
    SELECT ROW_NUMBER() OVER (ORDER BY cf_2."c0" NULLS LAST) AS c0, (cf_2."c0" || '') AS c1
    FROM (
      SELECT cf_1."id" AS c0
      FROM "ticket" cf_1
      WHERE (cf_1."deleted_at" IS NULL)
      ORDER BY cf_1."id" LIMIT 6 OFFSET ?
    ) cf_2
  ) cf_3
  UNION ALL SELECT (1 || '') AS c0, (1 || '') AS c1, (cf_5.c0 || '') AS c2
  FROM (
    SELECT COUNT(*) AS c0
    FROM "ticket" cf_4
    WHERE (cf_4."deleted_at" IS NULL)
  ) cf_5
) cf_6;

-- A page in the order of a column that may be null
SELECT (cf_6."c0" || '') AS v0, (cf_6."c1" || '') AS v1
FROM (
  SELECT cf_5.c0 AS c0, cf_5.c1 AS c1
  FROM (
    SELECT cf_2.c0 AS c0, cf_2.c1 AS c1
    FROM (
      SELECT cf_1."id" AS c0, cf_1."service_id" AS c1
      FROM "ticket" cf_1
      WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."service_id" IS NOT NULL))
      ORDER BY cf_1."service_id", cf_1."id" LIMIT 101
    ) cf_2
    UNION ALL SELECT cf_4.c0 AS c0, cf_4.c1 AS c1
    FROM (
      SELECT cf_3."id" AS c0, cf_3."service_id" AS c1
      FROM "ticket" cf_3
      WHERE ((cf_3."deleted_at" IS NULL) AND (cf_3."service_id" IS NULL))
      ORDER BY cf_3."id" LIMIT 101
    ) cf_4
  ) cf_5
  ORDER BY cf_5."c1" NULLS LAST, cf_5."c0" NULLS LAST LIMIT 101
) cf_6
ORDER BY cf_6."c1" NULLS LAST, cf_6."c0" NULLS LAST;

-- Rows with their related rows
WITH cf_2_page AS (
  SELECT cf_1."id" AS c0
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  ORDER BY cf_1."id" LIMIT 101 OFFSET ?
) SELECT cf_10.c0 AS part, cf_10.c1 AS place, cf_10.c2 AS v0, cf_10.c3 AS v1
FROM (
  SELECT (0 || '') AS c0, (cf_4.c0 || '') AS c1, cf_4.c1 AS c2, cf_4.c2 AS c3
  FROM (
    SELECT ROW_NUMBER() OVER (ORDER BY cf_3."c0" NULLS LAST) AS c0, (cf_3."c0" || '') AS c1, (
        cf_3."c0" || '') AS c2
    FROM cf_2_page cf_3
  ) cf_4
  UNION ALL SELECT (1 || '') AS c0, (cf_9.c0 || '') AS c1, cf_9.c1 AS c2, (cf_9."c2" || '') AS c3
  FROM (
    SELECT cf_8.c0 AS c0, cf_8.c1 AS c1, cf_8.c2 AS c2
    FROM (
      SELECT ROW_NUMBER() OVER (PARTITION BY cf_6.c0 ORDER BY cf_7."minutes" DESC NULLS LAST,
          cf_7."id" NULLS LAST) AS c0, (cf_6."c0" || '') AS c1, cf_7."minutes" AS c2
      FROM (
        SELECT cf_5.c0 AS c0
        FROM cf_2_page cf_5
        GROUP BY 1
      ) cf_6
      LEFT JOIN "comment" cf_7 ON ((cf_7."ticket_id" = cf_6.c0) AND (cf_7."deleted_at" IS NULL))
      WHERE (cf_7."ticket_id" IS NOT NULL)
    ) cf_8
    WHERE (cf_8.c0 <= 2) LIMIT 100001
  ) cf_9
) cf_10;

-- Facets
WITH cf_5_facets AS (
  SELECT cf_4."state" AS c0, (cf_4."is_urgent" <> FALSE) AS c1, ((cf_4."state" = ?) IS TRUE) AS c2,
      COUNT(*) AS c3
  FROM "ticket" cf_4
  WHERE (cf_4."deleted_at" IS NULL)
  GROUP BY 1, 2, 3
) SELECT cf_16.c0 AS part, cf_16.c1 AS place, cf_16.c2 AS v0, cf_16.c3 AS v1
FROM (
  SELECT (0 || '') AS c0, (cf_3.c0 || '') AS c1, cf_3.c1 AS c2, NULL AS c3
  FROM (
    SELECT ROW_NUMBER() OVER (ORDER BY cf_2."c0" NULLS LAST) AS c0, (cf_2."c0" || '') AS c1
    FROM (
      SELECT cf_1."id" AS c0
      FROM "ticket" cf_1
      WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."state" = ?))
      ORDER BY cf_1."id" LIMIT 101 OFFSET ?
    ) cf_2
  ) cf_3
  UNION ALL SELECT (1 || '') AS c0, (cf_9.c2 || '') AS c1, (cf_9.c0 || '') AS c2, (cf_9.c1 || '') AS
      c3
  FROM (
    SELECT cf_8.c0 AS c0, cf_8.c1 AS c1, ROW_NUMBER() OVER (ORDER BY cf_8.c1 DESC NULLS LAST,
        cf_8.c0 NULLS LAST) AS c2
    FROM (
      SELECT cf_7.c0 AS c0, cf_7.c1 AS c1
      FROM (
        SELECT cf_6.c0 AS c0, COALESCE(SUM(cf_6.c3), 0) AS c1
        FROM cf_5_facets cf_6
        GROUP BY 1
      ) cf_7
      ORDER BY cf_7.c1 DESC NULLS LAST, cf_7.c0 NULLS LAST LIMIT 100001
    ) cf_8
  ) cf_9
  UNION ALL SELECT (2 || '') AS c0, (cf_13.c2 || '') AS c1, (cf_13.c0 || '') AS c2, (cf_13.c1 || '')
      AS c3
  FROM (
    SELECT cf_12.c0 AS c0, cf_12.c1 AS c1, ROW_NUMBER() OVER (ORDER BY cf_12.c1 DESC NULLS LAST,
        cf_12.c0 NULLS LAST) AS c2
    FROM (
      SELECT cf_11.c0 AS c0, cf_11.c1 AS c1
      FROM (
        SELECT cf_10.c1 AS c0, COALESCE(SUM(cf_10.c3), 0) AS c1
        FROM cf_5_facets cf_10
        WHERE cf_10.c2
        GROUP BY 1
      ) cf_11
      ORDER BY cf_11.c1 DESC NULLS LAST, cf_11.c0 NULLS LAST LIMIT 100001
    ) cf_12
  ) cf_13
  UNION ALL SELECT (3 || '') AS c0, (1 || '') AS c1, (cf_15.c0 || '') AS c2, NULL AS c3
  FROM (
    SELECT COALESCE(SUM(cf_14.c3), 0) AS c0
    FROM cf_5_facets cf_14
    WHERE cf_14.c2
  ) cf_15
) cf_16;

-- A group on shards
SELECT (cf_3.c0 || '') AS k0, (cf_3.c1 || '') AS v0, cf_digits(QUOTE(cf_3.c2)) AS v1
FROM (
  SELECT cf_2.c1 AS c0, COALESCE(SUM(cf_2.c2), 0) AS c1, CAST(cf_exact('round', QUOTE(SUM(cf_2.c3)),
      '2', 'decimal') AS NUMERIC) AS c2
  FROM (
    SELECT cf_1."service_id" AS c0, cf_1."state" AS c1, COUNT(*) AS c2, CAST(cf_exact('round', QUOTE
        (SUM(cf_1."cost")), '2', 'decimal') AS NUMERIC) AS c3
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1, 2
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A sum of money
SELECT (cf_3.c0 || '') AS k0, cf_digits(QUOTE(CASE WHEN (cf_3.c1 IS cf_3.c2) THEN cf_3.c3 END)) AS
    v0
FROM (
  SELECT cf_2.c0 AS c0, MIN(CASE WHEN (cf_2.c2 > 0) THEN COALESCE(cf_upper(TRIM(cf_2.c1)), ?) END)
      AS c1, MAX(CASE WHEN (cf_2.c2 > 0) THEN COALESCE(cf_upper(TRIM(cf_2.c1)), ?) END) AS c2, CAST(
      cf_exact('round', QUOTE(SUM(cf_2.c3)), '2', 'decimal') AS NUMERIC) AS c3
  FROM (
    SELECT cf_1."priority" AS c0, cf_1."state" AS c1, COUNT(cf_1."cost") AS c2, CAST(cf_exact(
        'round', QUOTE(SUM(cf_1."cost")), '2', 'decimal') AS NUMERIC) AS c3
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1, 2
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A list by its own column
SELECT "t"."id" AS "id", "t"."priority" AS cf_order_1
FROM "ticket" "t"
WHERE ( "t"."deleted_at" IS NULL ) AND ( (("t"."state" = ?)) )
ORDER BY cf_order_1 DESC NULLS LAST, "t"."id" ASC;

-- A list through relations
SELECT "t"."id" AS "id", (
  SELECT cf_2."name"
  FROM (
    SELECT 1 AS c0
  ) cf_1
  LEFT JOIN "service" cf_2 ON (cf_2."id" = "t"."service_id")
) AS cf_order_1
FROM "ticket" "t"
WHERE ( "t"."deleted_at" IS NULL ) AND ( ((EXISTS (
  SELECT 1
  FROM "service" cf_1
  WHERE ((cf_1."id" = "t"."service_id") AND (cf_1."name" = ?))
) AND EXISTS (
  SELECT 1
  FROM "ticket_tags" cf_2
  LEFT JOIN "tag" cf_3 ON (cf_3."id" = cf_2."tag_id")
  WHERE ((cf_2."ticket_id" = "t"."id") AND (cf_3."name" = ?))
))) )
ORDER BY cf_order_1 ASC NULLS LAST, "t"."id" ASC;
