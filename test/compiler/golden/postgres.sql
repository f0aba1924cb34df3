-- A count
SELECT CAST(cf_2.c0 AS TEXT) AS v0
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
  LEFT JOIN "user" cf_6 ON (cf_6."id" = cf_5.c0) OFFSET 0
) SELECT CAST(cf_10.c0 AS TEXT) AS k0, CAST(cf_10.c1 AS TEXT) AS v0
FROM (
  SELECT CASE WHEN (cf_3.c0 IS NULL) THEN (
    SELECT cf_9.c1
    FROM cf_7_related cf_9
    WHERE (cf_9.c0 IS NULL)
  ) ELSE cf_8.c1 END AS c0, COALESCE(SUM(cf_3.c1), 0) AS c1
  FROM cf_2_finest cf_3
  LEFT JOIN cf_7_related cf_8 ON (cf_8.c0 = cf_3.c0)
  GROUP BY 1
) cf_10
ORDER BY cf_10.c0 NULLS LAST LIMIT 100001;

-- A plain group
SELECT CAST(cf_2.c0 AS TEXT) AS k0, CAST(cf_2.c1 AS TEXT) AS v0, CAST(cf_2.c2 AS TEXT) AS v1
FROM (
  SELECT cf_1."state" AS c0, COUNT(*) AS c1, SUM(cf_1."cost") AS c2
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
) cf_2
ORDER BY cf_2.c0 NULLS LAST LIMIT 100001;

-- An average of durations
SELECT CAST(CAST(ROUND(CAST(CASE WHEN CAST(FLOAT8 '1.0000000000000002' AS TEXT) =
    '1.0000000000000002' THEN CAST(CAST((CAST(cf_2.c0 AS FLOAT8) / CAST(NULLIF(cf_2.c1, 0) AS FLOAT8
    )) AS TEXT) AS NUMERIC) ELSE (
  SELECT CASE WHEN ABS(cf_float) BETWEEN 1.797693134862315e308 AND 1.7976931348623157e308 THEN CAST(
      TO_CHAR(cf_float, '9.9999999999999999EEEE') AS NUMERIC) WHEN CAST(CAST(cf_float AS NUMERIC) * 
      (1 + 1e-30) AS FLOAT8) = cf_float AND CAST(CAST(cf_float AS NUMERIC) * (1 - 1e-30) AS FLOAT8)
      = cf_float THEN CAST(cf_float AS NUMERIC) WHEN CAST(CAST(TO_CHAR(cf_float,
      '9.999999999999999EEEE') AS NUMERIC) * (1 + 1e-30) AS FLOAT8) = cf_float AND CAST(CAST(TO_CHAR
      (cf_float, '9.999999999999999EEEE') AS NUMERIC) * (1 - 1e-30) AS FLOAT8) = cf_float THEN CAST(
      TO_CHAR(cf_float, '9.999999999999999EEEE') AS NUMERIC) ELSE CAST(TO_CHAR(cf_float,
      '9.9999999999999999EEEE') AS NUMERIC) END
  FROM (
    SELECT (CAST(cf_2.c0 AS FLOAT8) / CAST(NULLIF(cf_2.c1, 0) AS FLOAT8)) OFFSET 0
  ) cf_one(cf_float)
) END AS NUMERIC), CAST(0 AS INT4)) AS INT8) AS TEXT) AS v0
FROM (
  SELECT SUM(CAST(DATE_PART('epoch', cf_1."execution_time") * 1000000 AS INT8)) AS c0, COUNT(CAST(
      DATE_PART('epoch', cf_1."execution_time") * 1000000 AS INT8)) AS c1
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
) cf_2;

-- A comparison and a list
SELECT CAST(cf_2.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."priority" >= CAST($1 AS INT8)) AND (cf_1."state" =
      ANY($2)))
) cf_2;

-- A text search
SELECT CAST(cf_2.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (CAST(cf_1."title" AS TEXT) COLLATE "default" ILIKE $1
      ESCAPE '!'))
) cf_2;

-- A JSON key
SELECT CAST(cf_2.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (CASE WHEN JSONB_TYPEOF(NULLIF(((cf_1."meta" -> CAST($1 AS
      TEXT)) -> CAST($2 AS TEXT)), 'null')) = 'string' THEN (NULLIF(((cf_1."meta" -> CAST($1 AS TEXT
      )) -> CAST($2 AS TEXT)), 'null') #>> '{}') END = $3))
) cf_2;

-- A foreign key
SELECT CAST(cf_2.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."service_id" = CAST($1 AS INT8)))
) cf_2;

-- A to-one relation
SELECT CAST(cf_4.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  LEFT JOIN "service" cf_2 ON (cf_2."id" = cf_1."service_id")
  LEFT JOIN "team" cf_3 ON (cf_3."id" = cf_2."team_id")
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_3."name" = $1))
) cf_4;

-- A negation of a column
SELECT CAST(cf_2.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND ((NOT (cf_1."state" = $1)) OR (cf_1."state" IS NULL)))
) cf_2;

-- A negation over a to-one relation
SELECT CAST(cf_3.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (NOT EXISTS (
    SELECT 1
    FROM "service" cf_2
    WHERE ((cf_2."id" = cf_1."service_id") AND (cf_2."name" = $1))
  )))
) cf_3;

-- A negation over a to-many relation
SELECT CAST(cf_4.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (NOT EXISTS (
    SELECT 1
    FROM "ticket_tags" cf_2
    LEFT JOIN "tag" cf_3 ON (cf_3."id" = cf_2."tag_id")
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_3."name" = $1))
  )))
) cf_4;

-- Two conditions on one related row
SELECT CAST(cf_3.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND EXISTS (
    SELECT 1
    FROM "comment" cf_2
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_2."deleted_at" IS NULL) AND (cf_2."minutes" > CAST
        ($1 AS INT8)) AND (cf_2."is_internal" = TRUE))
  ))
) cf_3;

-- A condition that holds without related rows
SELECT CAST(cf_3.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND ((NOT EXISTS (
    SELECT 1
    FROM "comment" cf_2
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_2."deleted_at" IS NULL) AND (cf_2."minutes" IS NOT
        NULL))
  )) OR (cf_1."priority" = CAST($1 AS INT8))))
) cf_3;

-- A tag by its id
SELECT CAST(cf_3.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND EXISTS (
    SELECT 1
    FROM "ticket_tags" cf_2
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_2."tag_id" IS NOT NULL) AND (cf_2."tag_id" = CAST(
        $1 AS INT8)))
  ))
) cf_3;

-- Every related row
SELECT CAST(cf_3.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (NOT EXISTS (
    SELECT 1
    FROM "comment" cf_2
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_2."deleted_at" IS NULL) AND ((NOT (cf_2."minutes"
        < CAST($1 AS INT8))) OR (cf_2."minutes" IS NULL)))
  )))
) cf_3;

-- A year as a range
SELECT CAST(cf_2.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."created_at" >= CAST($1 AS TIMESTAMPTZ)) AND (
      cf_1."created_at" < CAST($2 AS TIMESTAMPTZ)))
) cf_2;

-- A cast on permitted rows
SELECT CAST(cf_2.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (CASE WHEN (cf_1."deleted_at" IS NULL) THEN CAST(ROUND(CAST
      (CAST((NULLIF(((cf_1."meta" -> CAST($1 AS TEXT)) -> CAST($2 AS TEXT)), 'null') #>> '{}') AS
      NUMERIC) AS NUMERIC), CAST(0 AS INT4)) AS INT8) END = CAST($3 AS INT8)))
) cf_2;

-- A key two relations away
SELECT CAST(cf_5.c0 AS TEXT) AS k0, CAST(cf_5.c1 AS TEXT) AS v0, CAST(cf_5.c2 AS TEXT) AS v1
FROM (
  SELECT cf_4."name" AS c0, COALESCE(SUM(cf_2.c1), 0) AS c1, SUM(cf_2.c2) AS c2
  FROM (
    SELECT cf_1."service_id" AS c0, COUNT(*) AS c1, SUM(cf_1."cost") AS c2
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
SELECT CAST(cf_3.c0 AS TEXT) AS k0, CAST(cf_3.c1 AS TEXT) AS v0
FROM (
  SELECT cf_2."name" AS c0, COUNT(*) AS c1
  FROM "ticket" cf_1
  LEFT JOIN "service" cf_2 ON (cf_2."id" = cf_1."service_id")
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_2."tier" = CAST($1 AS INT8)))
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A many-to-many key
SELECT CAST(cf_8.c0 AS TEXT) AS k0, CAST(cf_8.c1 AS TEXT) AS v0, CAST(cf_8.c2 AS TEXT) AS v1
FROM (
  SELECT cf_7."name" AS c0, COALESCE(SUM(cf_6.c1), 0) AS c1, SUM(cf_6.c2) AS c2
  FROM (
    SELECT cf_2."tag_id" AS c0, COUNT(*) AS c1, SUM(cf_1."cost") AS c2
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
SELECT CAST(cf_3.c0 AS TEXT) AS k0, CAST(cf_3.c1 AS TEXT) AS v0, CAST(cf_3.c2 AS TEXT) AS v1
FROM (
  SELECT cf_2."tag_id" AS c0, COUNT(*) AS c1, SUM(cf_1."cost") AS c2
  FROM "ticket" cf_1
  LEFT JOIN "ticket_tags" cf_2 ON (cf_2."ticket_id" = cf_1."id")
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A one-to-many key
SELECT CAST(cf_4.c0 AS TEXT) AS k0, CAST(cf_4.c1 AS TEXT) AS v0, CAST(cf_4.c2 AS TEXT) AS v1
FROM (
  SELECT cf_3.c0 AS c0, COUNT(*) AS c1, SUM(cf_3.c1) AS c2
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
SELECT CAST(cf_5.c0 AS TEXT) AS k0, CAST(cf_5.c1 AS TEXT) AS v0, CAST(cf_5.c2 AS TEXT) AS v1
FROM (
  SELECT cf_4.c0 AS c0, SUM(cf_4.c1) AS c1, SUM(cf_4.c2) AS c2
  FROM (
    SELECT cf_1."state" AS c0, SUM(cf_1."cost") AS c1, CAST(NULL AS INT8) AS c2
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
    UNION ALL SELECT cf_2."state" AS c0, CAST(NULL AS NUMERIC) AS c1, SUM(cf_3."minutes") AS c2
    FROM "ticket" cf_2
    LEFT JOIN "comment" cf_3 ON ((cf_3."ticket_id" = cf_2."id") AND (cf_3."deleted_at" IS NULL))
    WHERE ((cf_2."deleted_at" IS NULL) AND (cf_3."ticket_id" IS NOT NULL))
    GROUP BY 1
  ) cf_4
  GROUP BY 1
) cf_5
ORDER BY cf_5.c0 NULLS LAST LIMIT 100001;

-- A count of related rows as a key
SELECT CAST(cf_3.c0 AS TEXT) AS k0, CAST(cf_3.c1 AS TEXT) AS v0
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
SELECT CAST(cf_3.c0 AS TEXT) AS v0, CAST(cf_3.c1 AS TEXT) AS v1
FROM (
  SELECT SUM(cf_1."cost") AS c0, SUM((cf_1."cost" * CAST($1 AS INT8))) FILTER (WHERE (cf_2."name" =
      $2)) AS c1
  FROM "ticket" cf_1
  LEFT JOIN "service" cf_2 ON (cf_2."id" = cf_1."service_id")
  WHERE (cf_1."deleted_at" IS NULL)
) cf_3;

-- A percent
SELECT CAST(cf_2.c0 AS TEXT) AS k0, CASE WHEN CAST(FLOAT8 '1.0000000000000002' AS TEXT) =
    '1.0000000000000002' OR ABS((CAST(cf_2.c1 AS FLOAT8) / CAST(NULLIF(cf_2.c2, 0) AS FLOAT8))) >=
    FLOAT8 'Infinity' THEN CAST((CAST(cf_2.c1 AS FLOAT8) / CAST(NULLIF(cf_2.c2, 0) AS FLOAT8)) AS
    TEXT) ELSE TO_CHAR((CAST(cf_2.c1 AS FLOAT8) / CAST(NULLIF(cf_2.c2, 0) AS FLOAT8)),
    '9.9999999999999999EEEE') END AS v0, CAST(cf_2.c1 AS TEXT) AS v1, CAST(cf_2.c2 AS TEXT) AS v2
FROM (
  SELECT cf_1."state" AS c0, COUNT(*) FILTER (WHERE (cf_1."is_urgent" = TRUE)) AS c1, COUNT(*) AS c2
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
) cf_2
ORDER BY cf_2.c0 NULLS LAST LIMIT 100001;

-- A distinct count
SELECT CAST(cf_2.c0 AS TEXT) AS k0, CAST(cf_2.c1 AS TEXT) AS v0
FROM (
  SELECT cf_1."state" AS c0, COUNT(DISTINCT cf_1."created_by_id") AS c1
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
) cf_2
ORDER BY cf_2.c0 NULLS LAST LIMIT 100001;

-- A median
SELECT CAST(cf_2.c0 AS TEXT) AS k0, CASE WHEN CAST(FLOAT8 '1.0000000000000002' AS TEXT) =
    '1.0000000000000002' OR ABS(cf_2.c1) >= FLOAT8 'Infinity' THEN CAST(cf_2.c1 AS TEXT) ELSE
    TO_CHAR(cf_2.c1, '9.9999999999999999EEEE') END AS v0
FROM (
  SELECT cf_1."state" AS c0, PERCENTILE_CONT(CAST($1 AS FLOAT8)) WITHIN GROUP (ORDER BY CAST(
      cf_1."cost" AS FLOAT8)) AS c1
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
) cf_2
ORDER BY cf_2.c0 NULLS LAST LIMIT 100001;

-- A standard deviation
SELECT CASE WHEN CAST(FLOAT8 '1.0000000000000002' AS TEXT) = '1.0000000000000002' OR ABS(SQRT((CAST(
    CASE WHEN (cf_2.c0 = cf_2.c1) THEN CAST($1 AS FLOAT8) ELSE cf_2.c2 END AS FLOAT8) / CAST(NULLIF(
    cf_2.c3, 0) AS FLOAT8)))) >= FLOAT8 'Infinity' THEN CAST(SQRT((CAST(CASE WHEN (cf_2.c0 = cf_2.c1
    ) THEN CAST($1 AS FLOAT8) ELSE cf_2.c2 END AS FLOAT8) / CAST(NULLIF(cf_2.c3, 0) AS FLOAT8))) AS
    TEXT) ELSE TO_CHAR(SQRT((CAST(CASE WHEN (cf_2.c0 = cf_2.c1) THEN CAST($1 AS FLOAT8) ELSE cf_2.c2
    END AS FLOAT8) / CAST(NULLIF(cf_2.c3, 0) AS FLOAT8))), '9.9999999999999999EEEE') END AS v0
FROM (
  SELECT MIN(cf_1."score") AS c0, MAX(cf_1."score") AS c1, REGR_SXY(cf_1."score", cf_1."score") AS
      c2, COUNT(cf_1."score") AS c3
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
) cf_2;

-- A list of distinct values
SELECT CAST(cf_5.c0 AS TEXT) AS k0, CASE WHEN (SUM(COALESCE(CHAR_LENGTH(CAST(CASE WHEN (cf_5.c1 IS
    NOT NULL) THEN CONCAT_WS(CAST($1 AS TEXT), CAST($2 AS TEXT), cf_5.c1, CAST($3 AS TEXT)) END AS
    TEXT)), 0)) OVER () <= CAST($4 AS INT8)) THEN CAST(CASE WHEN (cf_5.c1 IS NOT NULL) THEN
    CONCAT_WS(CAST($1 AS TEXT), CAST($2 AS TEXT), cf_5.c1, CAST($3 AS TEXT)) END AS TEXT) END AS v0,
    CAST(SUM(COALESCE(CHAR_LENGTH(CAST(CASE WHEN (cf_5.c1 IS NOT NULL) THEN CONCAT_WS(CAST($1 AS
    TEXT), CAST($2 AS TEXT), cf_5.c1, CAST($3 AS TEXT)) END AS TEXT)), 0)) OVER () AS TEXT) AS
    text_length
FROM (
  SELECT cf_4.c0 AS c0, MAX(cf_4.c1) AS c1
  FROM (
    SELECT cf_1."state" AS c0, CAST(NULL AS TEXT) AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
    UNION ALL SELECT cf_3.c0 AS c0, STRING_AGG(cf_3.c2, CAST($5 AS TEXT) ORDER BY cf_3.c1 NULLS LAST
        ) AS c1
    FROM (
      SELECT cf_2."state" AS c0, cf_2."priority" AS c1, CAST(TO_JSON(ARRAY[CAST(cf_2."priority" AS
          TEXT)]) AS TEXT) AS c2, ROW_NUMBER() OVER (PARTITION BY cf_2."state", cf_2."priority"
          ORDER BY cf_2."priority" NULLS LAST) AS c3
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
SELECT CAST(cf_3.c0 AS TEXT) AS k0, CAST(cf_3.c1 AS TEXT) AS v0
FROM (
  SELECT cf_2.c0 AS c0, MAX(CASE WHEN (cf_2.c4 = 1) THEN cf_2.c3 END) AS c1
  FROM (
    SELECT cf_1."state" AS c0, cf_1."created_at" AS c1, cf_1."id" AS c2, cf_1."title" AS c3,
        ROW_NUMBER() OVER (PARTITION BY cf_1."state" ORDER BY cf_1."created_at", cf_1."id") AS c4
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- Months in a zone
SELECT CAST(TRUNC(EXTRACT(EPOCH FROM CASE cf_3.c0 WHEN 2000000000000000000 THEN 'infinity' WHEN
    -2000000000000000000 THEN '-infinity' ELSE GREATEST(LEAST((CAST(CAST(DATE '0001-01-01' + (
    cf_3.c0 - 12) * INTERVAL '1 month' AS DATE) AS TIMESTAMP) AT TIME ZONE CAST($1 AS TEXT)), ((CAST
    (CAST(DATE '0001-01-01' + (cf_3.c0 - 12) * INTERVAL '1 month' AS DATE) AS TIMESTAMP) - INTERVAL
    '1 second') AT TIME ZONE CAST($2 AS TEXT)) + INTERVAL '1 second'), CASE CAST(DATE '0001-01-01' +
    (cf_3.c0 - 12) * INTERVAL '1 month' AS DATE) WHEN DATE '0001-01-01' THEN TIMESTAMPTZ '0001-01-01
    00:00:00+00' END) END) * 1000000) AS TEXT) AS k0, CAST(cf_3.c1 AS TEXT) AS v0
FROM (
  SELECT COALESCE((((CAST(DATE_TRUNC('month', CAST(NULLIF(NULLIF(cf_2.c0, 'infinity'), '-infinity')
      AS TIMESTAMP)) AS DATE) - DATE '0001-01-01 BC') * INT8 '4800' + 73048) / 146097), CASE cf_2.c0
      WHEN 'infinity' THEN 2000000000000000000 WHEN '-infinity' THEN -2000000000000000000 END) AS
      c0, COALESCE(SUM(cf_2.c1), 0) AS c1
  FROM (
    SELECT CASE WHEN cf_1."created_at" BETWEEN TIMESTAMPTZ '0001-01-01 00:00:00+00' AND TIMESTAMPTZ
        '9999-12-31 23:59:59.999999+00' THEN DATE_SMALLER(DATE_LARGER(CAST((cf_1."created_at" AT
        TIME ZONE CAST($3 AS TEXT)) AS DATE), '0001-01-01'), '9999-12-31') ELSE CAST((
        cf_1."created_at" AT TIME ZONE CAST($3 AS TEXT)) AS DATE) END AS c0, COUNT(*) AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- Filled days
WITH cf_2_groups AS (
  SELECT COALESCE((NULLIF(NULLIF(CAST((cf_1."created_at" AT TIME ZONE INTERVAL '0') AS DATE),
      'infinity'), '-infinity') - DATE '1970-01-01'), CASE cf_1."created_at" WHEN 'infinity' THEN
      2000000000000000000 WHEN '-infinity' THEN -2000000000000000000 END) AS c0, COUNT(*) AS c1
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1
), cf_4_series AS (
  SELECT MIN(cf_3.c0) AS c0, MAX(cf_3.c0) AS c1
  FROM cf_2_groups cf_3
), cf_6_bounds AS (
  SELECT MIN(cf_5.c0) AS c0, MAX(cf_5.c1) AS c1, COUNT(*) AS c2
  FROM cf_4_series cf_5
) SELECT CAST(TRUNC(EXTRACT(EPOCH FROM CASE cf_16.c0 WHEN 2000000000000000000 THEN 'infinity' WHEN
    -2000000000000000000 THEN '-infinity' ELSE (CAST((DATE '1970-01-01' + CAST(cf_16.c0 AS INT4)) AS
    TIMESTAMP) AT TIME ZONE INTERVAL '0') END) * 1000000) AS TEXT) AS k0, CAST(cf_16.c1 AS TEXT) AS
    v0, CAST(CASE WHEN (cf_9.c0 >= 0) THEN 1 END AS TEXT) AS too_many_rows, CAST(CASE WHEN (cf_16.c2
    IS NULL) THEN 1 END AS TEXT) AS is_placeholder
FROM (
  SELECT MAX(cf_8.c0) AS c0
  FROM (
    SELECT 0 AS c0
    FROM cf_6_bounds cf_7
    WHERE ((CAST(((cf_7.c1 - cf_7.c0) + 1) AS FLOAT8) * CAST(cf_7.c2 AS FLOAT8)) > CAST($1 AS FLOAT8
        ))
  ) cf_8
) cf_9
LEFT JOIN (
  SELECT cf_15.c0 AS c0, cf_15.c1 AS c1, 1 AS c2
  FROM (
    SELECT cf_14.c0 AS c0, COALESCE(SUM(cf_14.c1), 0) AS c1
    FROM (
      SELECT cf_10.c0 AS c0, cf_10.c1 AS c1
      FROM cf_2_groups cf_10
      UNION ALL SELECT cf_12.c0 AS c0, NULL AS c1
      FROM (
        SELECT (GENERATE_SERIES(CAST(cf_11.c0 AS INT8), CAST(cf_11.c1 AS INT8))) AS c0
        FROM cf_6_bounds cf_11
        WHERE ((cf_11.c2 > 0) AND ((CAST(((cf_11.c1 - cf_11.c0) + 1) AS FLOAT8) * CAST(cf_11.c2 AS
            FLOAT8)) <= CAST($1 AS FLOAT8)) AND (cf_11.c0 <= cf_11.c1))
      ) cf_12
      JOIN cf_4_series cf_13 ON TRUE
    ) cf_14
    GROUP BY 1
  ) cf_15
) cf_16 ON TRUE
ORDER BY cf_16.c0 NULLS LAST LIMIT 100002;

-- A running total and a change
SELECT CAST(TRUNC(EXTRACT(EPOCH FROM CASE cf_3.c0 WHEN 2000000000000000000 THEN 'infinity' WHEN
    -2000000000000000000 THEN '-infinity' ELSE (CAST(CAST(DATE '0001-01-01' + (cf_3.c0 - 12) *
    INTERVAL '1 month' AS DATE) AS TIMESTAMP) AT TIME ZONE INTERVAL '0') END) * 1000000) AS TEXT) AS
    k0, CAST(cf_3.c1 AS TEXT) AS v0, CAST(CASE WHEN (cf_3.c0 IS NOT NULL) THEN SUM(cf_3.c1) OVER (
    PARTITION BY (cf_3.c0 IS NULL) ORDER BY cf_3.c0 RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT
    ROW) END AS TEXT) AS v1, CASE WHEN CAST(FLOAT8 '1.0000000000000002' AS TEXT) =
    '1.0000000000000002' OR ABS((CAST(((cf_3.c1 + INT8 '0') - CASE WHEN (cf_3.c0 IS NOT NULL) THEN
    FIRST_VALUE(cf_3.c1) OVER (PARTITION BY (cf_3.c0 IS NULL) ORDER BY cf_3.c0 RANGE BETWEEN 1
    PRECEDING AND 1 PRECEDING) END) AS FLOAT8) / CAST(NULLIF(ABS((CASE WHEN (cf_3.c0 IS NOT NULL)
    THEN FIRST_VALUE(cf_3.c1) OVER (PARTITION BY (cf_3.c0 IS NULL) ORDER BY cf_3.c0 RANGE BETWEEN 1
    PRECEDING AND 1 PRECEDING) END + INT8 '0')), 0) AS FLOAT8))) >= FLOAT8 'Infinity' THEN CAST((
    CAST(((cf_3.c1 + INT8 '0') - CASE WHEN (cf_3.c0 IS NOT NULL) THEN FIRST_VALUE(cf_3.c1) OVER (
    PARTITION BY (cf_3.c0 IS NULL) ORDER BY cf_3.c0 RANGE BETWEEN 1 PRECEDING AND 1 PRECEDING) END)
    AS FLOAT8) / CAST(NULLIF(ABS((CASE WHEN (cf_3.c0 IS NOT NULL) THEN FIRST_VALUE(cf_3.c1) OVER (
    PARTITION BY (cf_3.c0 IS NULL) ORDER BY cf_3.c0 RANGE BETWEEN 1 PRECEDING AND 1 PRECEDING) END +
    INT8 '0')), 0) AS FLOAT8)) AS TEXT) ELSE TO_CHAR((CAST(((cf_3.c1 + INT8 '0') - CASE WHEN (
    cf_3.c0 IS NOT NULL) THEN FIRST_VALUE(cf_3.c1) OVER (PARTITION BY (cf_3.c0 IS NULL) ORDER BY
    cf_3.c0 RANGE BETWEEN 1 PRECEDING AND 1 PRECEDING) END) AS FLOAT8) / CAST(NULLIF(ABS((CASE WHEN 
    (cf_3.c0 IS NOT NULL) THEN FIRST_VALUE(cf_3.c1) OVER (PARTITION BY (cf_3.c0 IS NULL) ORDER BY
    cf_3.c0 RANGE BETWEEN 1 PRECEDING AND 1 PRECEDING) END + INT8 '0')), 0) AS FLOAT8)),
    '9.9999999999999999EEEE') END AS v2
FROM (
  SELECT COALESCE((((CAST(DATE_TRUNC('month', CAST(NULLIF(NULLIF(cf_2.c0, 'infinity'), '-infinity')
      AS TIMESTAMP)) AS DATE) - DATE '0001-01-01 BC') * INT8 '4800' + 73048) / 146097), CASE cf_2.c0
      WHEN 'infinity' THEN 2000000000000000000 WHEN '-infinity' THEN -2000000000000000000 END) AS
      c0, COALESCE(SUM(cf_2.c1), 0) AS c1
  FROM (
    SELECT CAST((cf_1."created_at" AT TIME ZONE INTERVAL '0') AS DATE) AS c0, COUNT(*) AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A share with having
SELECT CAST(cf_3.c0 AS TEXT) AS k0, CAST(cf_3.c1 AS TEXT) AS v0, CASE WHEN CAST(FLOAT8
    '1.0000000000000002' AS TEXT) = '1.0000000000000002' OR ABS((CAST(cf_3.c1 AS FLOAT8) / CAST(
    NULLIF(cf_3.c2, 0) AS FLOAT8))) >= FLOAT8 'Infinity' THEN CAST((CAST(cf_3.c1 AS FLOAT8) / CAST(
    NULLIF(cf_3.c2, 0) AS FLOAT8)) AS TEXT) ELSE TO_CHAR((CAST(cf_3.c1 AS FLOAT8) / CAST(NULLIF(
    cf_3.c2, 0) AS FLOAT8)), '9.9999999999999999EEEE') END AS v1
FROM (
  SELECT cf_2.c0 AS c0, cf_2.c1 AS c1, SUM(cf_2.c1) OVER () AS c2
  FROM (
    SELECT cf_1."state" AS c0, COUNT(*) AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
  ) cf_2
) cf_3
WHERE ((CAST(cf_3.c1 AS FLOAT8) / CAST(NULLIF(cf_3.c2, 0) AS FLOAT8)) > CAST($1 AS FLOAT8))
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
  WHERE (cf_7.c2 <= CAST($1 AS INT8))
) SELECT CAST(cf_11.c0 AS TEXT) AS k0, CAST(cf_11.c2 AS TEXT) AS v0, CAST(CASE WHEN (cf_11.c1 IS
    NULL) THEN 1 END AS TEXT) AS is_other
FROM (
  SELECT cf_9.c0 AS c0, CASE WHEN (cf_5.c0 IS NULL) THEN (
    SELECT cf_10.c1
    FROM cf_8_top cf_10
    WHERE (cf_10.c0 IS NULL)
  ) ELSE cf_9.c1 END AS c1, COALESCE(SUM(cf_5.c1), 0) AS c2
  FROM cf_4_finest cf_5
  LEFT JOIN cf_8_top cf_9 ON (cf_9.c0 = cf_5.c0)
  GROUP BY 1, 2
) cf_11
ORDER BY (cf_11.c1 IS NULL) NULLS LAST, cf_11.c1 NULLS LAST, cf_11.c0 NULLS LAST LIMIT 100001;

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
  WHERE (cf_4.c2 <= CAST($1 AS INT8))
) SELECT CAST(cf_8.c0 AS TEXT) AS k0, CAST(cf_8.c2 AS TEXT) AS v0, CASE WHEN CAST(FLOAT8
    '1.0000000000000002' AS TEXT) = '1.0000000000000002' OR ABS(cf_8.c3) >= FLOAT8 'Infinity' THEN
    CAST(cf_8.c3 AS TEXT) ELSE TO_CHAR(cf_8.c3, '9.9999999999999999EEEE') END AS v1, CAST(CASE WHEN 
    (cf_8.c1 IS NULL) THEN 1 END AS TEXT) AS is_other
FROM (
  SELECT cf_6.c0 AS c0, CASE WHEN (cf_1."state" IS NULL) THEN (
    SELECT cf_7.c1
    FROM cf_5_top cf_7
    WHERE (cf_7.c0 IS NULL)
  ) ELSE cf_6.c1 END AS c1, COUNT(*) AS c2, PERCENTILE_CONT(CAST($2 AS FLOAT8)) WITHIN GROUP (ORDER
      BY CAST(cf_1."cost" AS FLOAT8)) AS c3
  FROM "ticket" cf_1
  LEFT JOIN cf_5_top cf_6 ON (cf_6.c0 = cf_1."state")
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1, 2
) cf_8
ORDER BY (cf_8.c1 IS NULL) NULLS LAST, cf_8.c1 NULLS LAST, cf_8.c0 NULLS LAST LIMIT 100001;

-- A top N within each state
SELECT CAST(cf_3.c0 AS TEXT) AS k0, CAST(cf_3.c1 AS TEXT) AS k1, CAST(cf_3.c2 AS TEXT) AS v0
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
WHERE (cf_3.c3 <= CAST($1 AS INT8))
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
) SELECT CAST(cf_4.c0 AS TEXT) AS k0, CAST(cf_4.c1 AS TEXT) AS v0, CAST(CASE WHEN (cf_4.c1 IS NOT
    NULL) THEN CASE WHEN (cf_4.c2 IS NOT NULL) THEN cf_8.c1 END END AS TEXT) AS v1
FROM (
  SELECT cf_3.c0 AS c0, cf_3.c1 AS c1, ROW_NUMBER() OVER (ORDER BY cf_3.c1 DESC NULLS LAST, cf_3.c0
      NULLS LAST) AS c2
  FROM cf_2_finest cf_3
) cf_4
LEFT JOIN (
  SELECT cf_7.c0 AS c0, cf_7.c2 AS c1
  FROM cf_6_all cf_7
  GROUP BY 1, 2
) cf_8 ON (ARRAY[CAST(cf_8.c0 AS NUMERIC)] = ARRAY[CAST(cf_4.c0 AS NUMERIC)] AND (CAST(cf_8.c0 AS
    NUMERIC) IS NULL) = (CAST(cf_4.c0 AS NUMERIC) IS NULL))
WHERE (cf_4.c2 <= CAST($1 AS INT8))
ORDER BY cf_4.c2 NULLS LAST, cf_4.c0 NULLS LAST LIMIT 100001;

-- An order by one key alone
WITH cf_2_finest AS (
  SELECT cf_1."state" AS c0, cf_1."is_urgent" AS c1, COUNT(*) AS c2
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
) SELECT CAST(cf_3.c0 AS TEXT) AS k0, CAST(cf_3.c1 AS TEXT) AS k1, CAST(cf_3.c2 AS TEXT) AS v0
FROM cf_2_finest cf_3
LEFT JOIN cf_6_alone cf_7 ON (cf_7.c0 = cf_3.c0)
ORDER BY CASE WHEN (cf_3.c0 IS NULL) THEN (
  SELECT cf_8.c1
  FROM cf_6_alone cf_8
  WHERE (cf_8.c0 IS NULL)
) ELSE cf_7.c1 END DESC NULLS LAST, cf_3.c0 NULLS LAST, cf_3.c0 NULLS LAST, cf_3.c1 NULLS LAST LIMIT
    100001;

-- Subtotals
WITH cf_2_finest AS (
  SELECT cf_1."state" AS c0, cf_1."is_urgent" AS c1, COUNT(*) AS c2
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1, 2
) SELECT CAST(cf_6.c2 AS TEXT) AS k0, CAST(cf_6.c3 AS TEXT) AS k1, CAST(cf_6.c4 AS TEXT) AS v0, CAST
    (NULLIF(cf_6.c0, (-1)) AS TEXT) AS total_level
FROM (
  SELECT (-1) AS c0, FALSE AS c1, cf_3.c0 AS c2, cf_3.c1 AS c3, cf_3.c2 AS c4
  FROM cf_2_finest cf_3
  UNION ALL SELECT 0 AS c0, FALSE AS c1, cf_4.c0 AS c2, NULL AS c3, COALESCE(SUM(cf_4.c2), 0) AS c4
  FROM cf_2_finest cf_4
  GROUP BY 3
  UNION ALL SELECT 1 AS c0, FALSE AS c1, NULL AS c2, NULL AS c3, COALESCE(SUM(cf_5.c2), 0) AS c4
  FROM cf_2_finest cf_5
) cf_6
ORDER BY cf_6.c0 NULLS LAST, cf_6.c2 NULLS LAST, cf_6.c3 NULLS LAST LIMIT 100001;

-- The total of a median
SELECT CAST(cf_3.c2 AS TEXT) AS k0, CASE WHEN CAST(FLOAT8 '1.0000000000000002' AS TEXT) =
    '1.0000000000000002' OR ABS(cf_3.c3) >= FLOAT8 'Infinity' THEN CAST(cf_3.c3 AS TEXT) ELSE
    TO_CHAR(cf_3.c3, '9.9999999999999999EEEE') END AS v0, CAST(NULLIF(cf_3.c0, (-1)) AS TEXT) AS
    total_level
FROM (
  SELECT (-1) AS c0, FALSE AS c1, cf_1."state" AS c2, PERCENTILE_CONT(CAST($1 AS FLOAT8)) WITHIN
      GROUP (ORDER BY CAST(cf_1."cost" AS FLOAT8)) AS c3
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 3
  UNION ALL SELECT 0 AS c0, FALSE AS c1, NULL AS c2, PERCENTILE_CONT(CAST($1 AS FLOAT8)) WITHIN
      GROUP (ORDER BY CAST(cf_2."cost" AS FLOAT8)) AS c3
  FROM "ticket" cf_2
  WHERE (cf_2."deleted_at" IS NULL)
) cf_3
ORDER BY cf_3.c0 NULLS LAST, cf_3.c2 NULLS LAST LIMIT 100001;

-- A later page of groups
SELECT CAST(cf_4.c0 AS TEXT) AS k0, CAST(cf_4.c1 AS TEXT) AS v0, CAST(cf_4.c2 AS TEXT) AS row_count,
    CAST(CASE WHEN (cf_4.c3 <= CAST($1 AS INT8)) THEN 1 END AS TEXT) AS is_placeholder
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
    ORDER BY cf_2.c0 NULLS LAST LIMIT $2
  ) cf_3
) cf_4
WHERE ((cf_4.c3 = 1) OR (cf_4.c3 > CAST($1 AS INT8)))
ORDER BY cf_4.c3 NULLS LAST LIMIT 100002;

-- A second stage
WITH cf_3_stage AS (
  SELECT cf_2.c0 AS c0, cf_2.c1 AS c1
  FROM (
    SELECT cf_1."created_by_id" AS c0, COUNT(*) AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
  ) cf_2 OFFSET 0
) SELECT CASE WHEN CAST(FLOAT8 '1.0000000000000002' AS TEXT) = '1.0000000000000002' OR ABS(cf_5.c0)
    >= FLOAT8 'Infinity' THEN CAST(cf_5.c0 AS TEXT) ELSE TO_CHAR(cf_5.c0, '9.9999999999999999EEEE')
    END AS v0
FROM (
  SELECT PERCENTILE_CONT(CAST($1 AS FLOAT8)) WITHIN GROUP (ORDER BY CAST(cf_4.c1 AS FLOAT8)) AS c0
  FROM cf_3_stage cf_4
) cf_5;

-- Above an average
SELECT CAST(cf_4.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (CASE WHEN (cf_1."deleted_at" IS NULL) THEN CAST(
      cf_1."cost" AS FLOAT8) END > (
    SELECT CAST(cf_3.c0 * 1.000000000000000000000000000000 / NULLIF(cf_3.c1, 0) AS FLOAT8)
    FROM (
      SELECT SUM(cf_2."cost") AS c0, COUNT(cf_2."cost") AS c1
      FROM "ticket" cf_2
      WHERE (cf_2."deleted_at" IS NULL)
    ) cf_3 OFFSET 0
  )))
) cf_4;

-- A child against its parent
SELECT CAST(cf_3.c0 AS TEXT) AS v0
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
SELECT CAST(TRUNC(EXTRACT(EPOCH FROM CASE cf_8.c0 WHEN 2000000000000000000 THEN 'infinity' WHEN
    -2000000000000000000 THEN '-infinity' ELSE (CAST(CAST(DATE '0001-01-01' + (cf_8.c0 - 12) *
    INTERVAL '1 month' AS DATE) AS TIMESTAMP) AT TIME ZONE INTERVAL '0') END) * 1000000) AS TEXT) AS
    k0, CAST(cf_8.c1 AS TEXT) AS v0, CAST(cf_8.c2 AS TEXT) AS v1
FROM (
  SELECT cf_7.c0 AS c0, COALESCE(SUM(cf_7.c1), 0) AS c1, COALESCE(SUM(cf_7.c2), 0) AS c2
  FROM (
    SELECT COALESCE((((CAST(DATE_TRUNC('month', CAST(NULLIF(NULLIF(cf_2.c0, 'infinity'), '-infinity'
        ) AS TIMESTAMP)) AS DATE) - DATE '0001-01-01 BC') * INT8 '4800' + 73048) / 146097), CASE
        cf_2.c0 WHEN 'infinity' THEN 2000000000000000000 WHEN '-infinity' THEN -2000000000000000000
        END) AS c0, COALESCE(SUM(cf_2.c1), 0) AS c1, CAST(NULL AS INT8) AS c2
    FROM (
      SELECT CAST((cf_1."created_at" AT TIME ZONE INTERVAL '0') AS DATE) AS c0, COUNT(*) AS c1
      FROM "ticket" cf_1
      WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."created_at" >= CAST($1 AS TIMESTAMPTZ)) AND (
          cf_1."created_at" < CAST($2 AS TIMESTAMPTZ)))
      GROUP BY 1
    ) cf_2
    GROUP BY 1
    UNION ALL SELECT COALESCE((((CAST(DATE_TRUNC('month', CAST(NULLIF(NULLIF(cf_4.c0, 'infinity'),
        '-infinity') AS TIMESTAMP)) AS DATE) - DATE '0001-01-01 BC') * INT8 '4800' + 73048) / 146097
        ), CASE cf_4.c0 WHEN 'infinity' THEN 2000000000000000000 WHEN '-infinity' THEN
        -2000000000000000000 END) AS c0, CAST(NULL AS INT8) AS c1, COALESCE(SUM(cf_4.c1), 0) AS c2
    FROM (
      SELECT CAST((cf_3."closed_at" AT TIME ZONE INTERVAL '0') AS DATE) AS c0, COUNT(*) AS c1
      FROM "ticket" cf_3
      WHERE ((cf_3."deleted_at" IS NULL) AND (cf_3."closed_at" >= CAST($3 AS TIMESTAMPTZ)) AND (
          cf_3."closed_at" < CAST($4 AS TIMESTAMPTZ)))
      GROUP BY 1
    ) cf_4
    GROUP BY 1
    UNION ALL SELECT cf_6.c0 AS c0, NULL AS c1, NULL AS c2
    FROM (
      SELECT (GENERATE_SERIES(CAST(CAST($5 AS INT8) AS INT8), CAST(CAST($6 AS INT8) AS INT8))) AS c0
      FROM (
        SELECT 1 AS c0
      ) cf_5
      WHERE (CAST($5 AS INT8) <= CAST($6 AS INT8))
    ) cf_6
  ) cf_7
  GROUP BY 1
) cf_8
ORDER BY cf_8.c0 NULLS LAST LIMIT 100001;

-- A backlog
SELECT CAST(TRUNC(EXTRACT(EPOCH FROM CASE cf_13.c0 WHEN 2000000000000000000 THEN 'infinity' WHEN
    -2000000000000000000 THEN '-infinity' ELSE (CAST((DATE '1970-01-01' + CAST(cf_13.c0 AS INT4)) AS
    TIMESTAMP) AT TIME ZONE INTERVAL '0') END) * 1000000) AS TEXT) AS k0, CAST(cf_13.c1 AS TEXT) AS
    v0
FROM (
  SELECT cf_12.c0 AS c0, COALESCE(SUM(cf_12.c1), 0) AS c1
  FROM (
    SELECT cf_9.c0 AS c0, SUM(cf_9.c1) OVER (ORDER BY cf_9.c0 RANGE BETWEEN UNBOUNDED PRECEDING AND
        CURRENT ROW) AS c1
    FROM (
      SELECT cf_8.c0 AS c0, COALESCE(SUM(cf_8.c1), 0) AS c1
      FROM (
        SELECT CASE WHEN (cf_5.c0 = 0) THEN GREATEST(cf_2.c0, CAST($1 AS INT8)) ELSE LEAST(cf_2.c1,
            CAST($2 AS INT8)) END AS c0, CASE WHEN (cf_5.c0 = 0) THEN cf_2.c2 ELSE ((0 + INT8 '0') -
            cf_2.c2) END AS c1
        FROM (
          SELECT COALESCE((NULLIF(NULLIF(CAST((cf_1."created_at" AT TIME ZONE INTERVAL '0') AS DATE)
              , 'infinity'), '-infinity') - DATE '1970-01-01'), CASE cf_1."created_at" WHEN
              'infinity' THEN 2000000000000000000 WHEN '-infinity' THEN -2000000000000000000 END) AS
              c0, COALESCE((NULLIF(NULLIF(CAST((cf_1."closed_at" AT TIME ZONE INTERVAL '0') AS DATE)
              , 'infinity'), '-infinity') - DATE '1970-01-01'), CASE cf_1."closed_at" WHEN
              'infinity' THEN 2000000000000000000 WHEN '-infinity' THEN -2000000000000000000 END) AS
              c1, COUNT(*) AS c2
          FROM "ticket" cf_1
          WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."created_at" < CAST($3 AS TIMESTAMPTZ)) AND (
              (cf_1."closed_at" IS NULL) OR (cf_1."closed_at" >= CAST($4 AS TIMESTAMPTZ))))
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
        ) cf_5 ON TRUE
        WHERE ((GREATEST(cf_2.c0, CAST($1 AS INT8)) < LEAST(cf_2.c1, CAST($2 AS INT8))) AND (CASE
            WHEN (cf_5.c0 = 0) THEN GREATEST(cf_2.c0, CAST($1 AS INT8)) ELSE LEAST(cf_2.c1, CAST($2
            AS INT8)) END <= CAST($5 AS INT8)))
        UNION ALL SELECT cf_7.c0 AS c0, NULL AS c1
        FROM (
          SELECT (GENERATE_SERIES(CAST(CAST($6 AS INT8) AS INT8), CAST(CAST($7 AS INT8) AS INT8)))
              AS c0
          FROM (
            SELECT 1 AS c0
          ) cf_6
          WHERE (CAST($6 AS INT8) <= CAST($7 AS INT8))
        ) cf_7
      ) cf_8
      GROUP BY 1
    ) cf_9
    UNION ALL SELECT cf_11.c0 AS c0, NULL AS c1
    FROM (
      SELECT (GENERATE_SERIES(CAST(CAST($8 AS INT8) AS INT8), CAST(CAST($9 AS INT8) AS INT8))) AS c0
      FROM (
        SELECT 1 AS c0
      ) cf_10
      WHERE (CAST($8 AS INT8) <= CAST($9 AS INT8))
    ) cf_11
  ) cf_12
  GROUP BY 1
) cf_13
ORDER BY cf_13.c0 NULLS LAST LIMIT 100001;

-- Distinct values over a window
SELECT CAST(TRUNC(EXTRACT(EPOCH FROM CASE cf_15.c0 WHEN 2000000000000000000 THEN 'infinity' WHEN
    -2000000000000000000 THEN '-infinity' ELSE (CAST((DATE '1970-01-01' + CAST(cf_15.c0 AS INT4)) AS
    TIMESTAMP) AT TIME ZONE INTERVAL '0') END) * 1000000) AS TEXT) AS k0, CAST(cf_15.c1 AS TEXT) AS
    v0
FROM (
  SELECT cf_14.c0 AS c0, COALESCE(SUM(cf_14.c1), 0) AS c1
  FROM (
    SELECT cf_11.c0 AS c0, SUM(cf_11.c1) OVER (ORDER BY cf_11.c0 RANGE BETWEEN UNBOUNDED PRECEDING
        AND CURRENT ROW) AS c1
    FROM (
      SELECT cf_10.c0 AS c0, COALESCE(SUM(cf_10.c1), 0) AS c1
      FROM (
        SELECT CASE WHEN (cf_7.c0 = 0) THEN cf_4.c0 ELSE cf_4.c1 END AS c0, CASE WHEN (cf_7.c0 = 0)
            THEN cf_4.c2 ELSE ((0 + INT8 '0') - cf_4.c2) END AS c1
        FROM (
          SELECT GREATEST(GREATEST(cf_3.c1, CAST($1 AS INT8)), cf_3.c3) AS c0, LEAST((cf_3.c1 + CAST
              ($2 AS INT8)), CAST($3 AS INT8)) AS c1, COUNT(*) AS c2
          FROM (
            SELECT cf_2.c0 AS c0, cf_2.c1 AS c1, cf_2.c2 AS c2, LAG(LEAST((cf_2.c1 + CAST($2 AS INT8
                )), CAST($3 AS INT8))) OVER (PARTITION BY cf_2.c0 ORDER BY cf_2.c1 NULLS LAST) AS c3
            FROM (
              SELECT cf_1."created_by_id" AS c0, COALESCE((NULLIF(NULLIF(CAST((cf_1."created_at" AT
                  TIME ZONE INTERVAL '0') AS DATE), 'infinity'), '-infinity') - DATE '1970-01-01'),
                  CASE cf_1."created_at" WHEN 'infinity' THEN 2000000000000000000 WHEN '-infinity'
                  THEN -2000000000000000000 END) AS c1, COUNT(cf_1."created_by_id") AS c2
              FROM "ticket" cf_1
              WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."created_at" >= CAST($4 AS TIMESTAMPTZ))
                  AND (cf_1."created_at" < CAST($5 AS TIMESTAMPTZ)))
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
        ) cf_7 ON TRUE
        WHERE ((cf_4.c0 < cf_4.c1) AND (CASE WHEN (cf_7.c0 = 0) THEN cf_4.c0 ELSE cf_4.c1 END <=
            CAST($6 AS INT8)))
        UNION ALL SELECT cf_9.c0 AS c0, NULL AS c1
        FROM (
          SELECT (GENERATE_SERIES(CAST(CAST($7 AS INT8) AS INT8), CAST(CAST($8 AS INT8) AS INT8)))
              AS c0
          FROM (
            SELECT 1 AS c0
          ) cf_8
          WHERE (CAST($7 AS INT8) <= CAST($8 AS INT8))
        ) cf_9
      ) cf_10
      GROUP BY 1
    ) cf_11
    UNION ALL SELECT cf_13.c0 AS c0, NULL AS c1
    FROM (
      SELECT (GENERATE_SERIES(CAST(CAST($9 AS INT8) AS INT8), CAST(CAST($10 AS INT8) AS INT8))) AS
          c0
      FROM (
        SELECT 1 AS c0
      ) cf_12
      WHERE (CAST($9 AS INT8) <= CAST($10 AS INT8))
    ) cf_13
  ) cf_14
  GROUP BY 1
) cf_15
ORDER BY cf_15.c0 NULLS LAST LIMIT 100001;

-- A maximum over a window
SELECT CAST(TRUNC(EXTRACT(EPOCH FROM CASE cf_9.c0 WHEN 2000000000000000000 THEN 'infinity' WHEN
    -2000000000000000000 THEN '-infinity' ELSE (CAST((DATE '1970-01-01' + CAST(cf_9.c0 AS INT4)) AS
    TIMESTAMP) AT TIME ZONE INTERVAL '0') END) * 1000000) AS TEXT) AS k0, CAST(cf_9.c1 AS TEXT) AS
    v0
FROM (
  SELECT cf_8.c0 AS c0, MAX(cf_8.c1) AS c1
  FROM (
    SELECT (GREATEST(cf_2.c0, CAST($1 AS INT8)) + cf_5.c0) AS c0, MAX(cf_2.c1) AS c1
    FROM (
      SELECT COALESCE((NULLIF(NULLIF(CAST((cf_1."created_at" AT TIME ZONE INTERVAL '0') AS DATE),
          'infinity'), '-infinity') - DATE '1970-01-01'), CASE cf_1."created_at" WHEN 'infinity'
          THEN 2000000000000000000 WHEN '-infinity' THEN -2000000000000000000 END) AS c0, MAX(
          cf_1."cost") AS c1
      FROM "ticket" cf_1
      WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."created_at" >= CAST($2 AS TIMESTAMPTZ)) AND (
          cf_1."created_at" < CAST($3 AS TIMESTAMPTZ)))
      GROUP BY 1
    ) cf_2
    JOIN (
      SELECT cf_4.c0 AS c0
      FROM (
        SELECT (GENERATE_SERIES(CAST(CAST($4 AS INT8) AS INT8), CAST(CAST($5 AS INT8) AS INT8))) AS
            c0
        FROM (
          SELECT 1 AS c0
        ) cf_3
        WHERE (CAST($4 AS INT8) <= CAST($5 AS INT8))
      ) cf_4
    ) cf_5 ON TRUE
    WHERE ((GREATEST(cf_2.c0, CAST($1 AS INT8)) + cf_5.c0) < LEAST((cf_2.c0 + CAST($6 AS INT8)),
        CAST($7 AS INT8)))
    GROUP BY 1
    UNION ALL SELECT cf_7.c0 AS c0, NULL AS c1
    FROM (
      SELECT (GENERATE_SERIES(CAST(CAST($8 AS INT8) AS INT8), CAST(CAST($9 AS INT8) AS INT8))) AS c0
      FROM (
        SELECT 1 AS c0
      ) cf_6
      WHERE (CAST($8 AS INT8) <= CAST($9 AS INT8))
    ) cf_7
  ) cf_8
  GROUP BY 1
) cf_9
ORDER BY cf_9.c0 NULLS LAST LIMIT 100001;

-- Rows that share a parent
SELECT CAST(cf_4.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  LEFT JOIN "service" cf_2 ON (cf_2."id" = cf_1."service_id")
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_2."name" = $1) AND EXISTS (
    SELECT 1
    FROM "ticket" cf_3
    WHERE ((cf_3."service_id" = cf_1."service_id") AND (cf_3."deleted_at" IS NULL) AND (cf_3."state"
        = $2))
  ))
) cf_4;

-- A cohort table
WITH cf_3_finest AS (
  SELECT cf_2.c0 AS c0, COALESCE((((CAST(DATE_TRUNC('month', CAST(NULLIF(NULLIF(cf_2.c1, 'infinity')
      , '-infinity') AS TIMESTAMP)) AS DATE) - DATE '0001-01-01 BC') * INT8 '4800' + 73048) / 146097
      ), CASE cf_2.c1 WHEN 'infinity' THEN 2000000000000000000 WHEN '-infinity' THEN
      -2000000000000000000 END) AS c1, MAX(cf_2.c2) AS c2, MIN(cf_2.c3) AS c3
  FROM (
    SELECT cf_1."created_by_id" AS c0, CAST((cf_1."created_at" AT TIME ZONE INTERVAL '0') AS DATE)
        AS c1, MAX(1) FILTER (WHERE (cf_1."created_by_id" IS NOT NULL)) AS c2, MIN(cf_1."created_at"
        ) AS c3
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
  LEFT JOIN "user" cf_7 ON (cf_7."id" = cf_6.c0) OFFSET 0
) SELECT CAST(TRUNC(EXTRACT(EPOCH FROM CASE cf_11.c0 WHEN 2000000000000000000 THEN 'infinity' WHEN
    -2000000000000000000 THEN '-infinity' ELSE (CAST(CAST(DATE '0001-01-01' + (cf_11.c0 - 12) *
    INTERVAL '1 month' AS DATE) AS TIMESTAMP) AT TIME ZONE INTERVAL '0') END) * 1000000) AS TEXT) AS
    k0, CAST(TRUNC(EXTRACT(EPOCH FROM CASE cf_11.c1 WHEN 2000000000000000000 THEN 'infinity' WHEN
    -2000000000000000000 THEN '-infinity' ELSE (CAST(CAST(DATE '0001-01-01' + (cf_11.c1 - 12) *
    INTERVAL '1 month' AS DATE) AS TIMESTAMP) AT TIME ZONE INTERVAL '0') END) * 1000000) AS TEXT) AS
    k1, CAST(cf_11.c2 AS TEXT) AS v0
FROM (
  SELECT COALESCE((((CAST(DATE_TRUNC('month', CAST(NULLIF(NULLIF(CAST((CASE WHEN (cf_4.c0 IS NULL)
      THEN (
    SELECT cf_10.c1
    FROM cf_8_related cf_10
    WHERE (cf_10.c0 IS NULL)
  ) ELSE cf_9.c1 END AT TIME ZONE INTERVAL '0') AS DATE), 'infinity'), '-infinity') AS TIMESTAMP))
      AS DATE) - DATE '0001-01-01 BC') * INT8 '4800' + 73048) / 146097), CASE CASE WHEN (cf_4.c0 IS
      NULL) THEN (
    SELECT cf_10.c1
    FROM cf_8_related cf_10
    WHERE (cf_10.c0 IS NULL)
  ) ELSE cf_9.c1 END WHEN 'infinity' THEN 2000000000000000000 WHEN '-infinity' THEN
      -2000000000000000000 END) AS c0, cf_4.c1 AS c1, COALESCE(SUM(cf_4.c2), 0) AS c2
  FROM cf_3_finest cf_4
  LEFT JOIN cf_8_related cf_9 ON (cf_9.c0 = cf_4.c0)
  GROUP BY 1, 2
) cf_11
ORDER BY cf_11.c0 NULLS LAST, cf_11.c1 NULLS LAST LIMIT 100001;

-- The cohorts of some rows
WITH cf_2_finest AS (
  SELECT cf_1."created_by_id" AS c0, COUNT(*) AS c1
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."state" = $1))
  GROUP BY 1
), cf_8_related AS (
  SELECT cf_5.c0 AS c0, (
    SELECT cf_7."created_at"
    FROM "ticket" cf_7
    WHERE ((cf_7."created_by_id" = cf_6."id") AND (cf_7."deleted_at" IS NULL))
    ORDER BY cf_7."created_at" NULLS LAST LIMIT 1
  ) AS c1
  FROM (
    SELECT cf_4.c0 AS c0
    FROM cf_2_finest cf_4
  ) cf_5
  LEFT JOIN "user" cf_6 ON (cf_6."id" = cf_5.c0) OFFSET 0
) SELECT CAST(TRUNC(EXTRACT(EPOCH FROM CASE cf_11.c0 WHEN 2000000000000000000 THEN 'infinity' WHEN
    -2000000000000000000 THEN '-infinity' ELSE (CAST(CAST(DATE '0001-01-01' + (cf_11.c0 - 12) *
    INTERVAL '1 month' AS DATE) AS TIMESTAMP) AT TIME ZONE INTERVAL '0') END) * 1000000) AS TEXT) AS
    k0, CAST(cf_11.c1 AS TEXT) AS v0
FROM (
  SELECT COALESCE((((CAST(DATE_TRUNC('month', CAST(NULLIF(NULLIF(CAST((CASE WHEN (cf_3.c0 IS NULL)
      THEN (
    SELECT cf_10.c1
    FROM cf_8_related cf_10
    WHERE (cf_10.c0 IS NULL)
  ) ELSE cf_9.c1 END AT TIME ZONE INTERVAL '0') AS DATE), 'infinity'), '-infinity') AS TIMESTAMP))
      AS DATE) - DATE '0001-01-01 BC') * INT8 '4800' + 73048) / 146097), CASE CASE WHEN (cf_3.c0 IS
      NULL) THEN (
    SELECT cf_10.c1
    FROM cf_8_related cf_10
    WHERE (cf_10.c0 IS NULL)
  ) ELSE cf_9.c1 END WHEN 'infinity' THEN 2000000000000000000 WHEN '-infinity' THEN
      -2000000000000000000 END) AS c0, COALESCE(SUM(cf_3.c1), 0) AS c1
  FROM cf_2_finest cf_3
  LEFT JOIN cf_8_related cf_9 ON (cf_9.c0 = cf_3.c0)
  GROUP BY 1
) cf_11
ORDER BY cf_11.c0 NULLS LAST LIMIT 100001;

-- Two resources
SELECT CAST(cf_4.c0 AS TEXT) AS k0, CAST(cf_4.c1 AS TEXT) AS v0, CAST(cf_4.c2 AS TEXT) AS v1
FROM (
  SELECT cf_3.c0 AS c0, COALESCE(SUM(cf_3.c1), 0) AS c1, COALESCE(SUM(cf_3.c2), 0) AS c2
  FROM (
    SELECT cf_1."created_by_id" AS c0, COUNT(*) AS c1, CAST(NULL AS INT8) AS c2
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1
    UNION ALL SELECT cf_2."author_id" AS c0, CAST(NULL AS INT8) AS c1, COUNT(*) AS c2
    FROM "comment" cf_2
    WHERE (cf_2."deleted_at" IS NULL)
    GROUP BY 1
  ) cf_3
  GROUP BY 1
) cf_4
ORDER BY cf_4.c0 NULLS LAST LIMIT 100001;

-- A shift
SELECT CAST(TRUNC(EXTRACT(EPOCH FROM CASE cf_6.c0 WHEN 2000000000000000000 THEN 'infinity' WHEN
    -2000000000000000000 THEN '-infinity' ELSE (CAST((DATE '1970-01-01' + CAST(cf_6.c0 AS INT4)) AS
    TIMESTAMP) AT TIME ZONE INTERVAL '0') END) * 1000000) AS TEXT) AS k0, CAST(cf_6.c1 AS TEXT) AS
    v0
FROM (
  SELECT cf_5.c0 AS c0, COALESCE(SUM(cf_5.c1), 0) AS c1
  FROM (
    SELECT COALESCE((NULLIF(NULLIF(CAST(cf_2.c0 + INTERVAL '12 months 0 days' AS DATE), 'infinity'),
        '-infinity') - DATE '1970-01-01'), CASE cf_2.c0 WHEN 'infinity' THEN 2000000000000000000
        WHEN '-infinity' THEN -2000000000000000000 END) AS c0, COALESCE(SUM(cf_2.c1), 0) AS c1
    FROM (
      SELECT CAST((cf_1."created_at" AT TIME ZONE INTERVAL '0') AS DATE) AS c0, COUNT(*) AS c1
      FROM "ticket" cf_1
      WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."created_at" >= CAST($1 AS TIMESTAMPTZ)) AND (
          cf_1."created_at" < CAST($2 AS TIMESTAMPTZ)))
      GROUP BY 1
    ) cf_2
    GROUP BY 1
    UNION ALL SELECT cf_4.c0 AS c0, NULL AS c1
    FROM (
      SELECT (GENERATE_SERIES(CAST(CAST($3 AS INT8) AS INT8), CAST(CAST($4 AS INT8) AS INT8))) AS c0
      FROM (
        SELECT 1 AS c0
      ) cf_3
      WHERE (CAST($3 AS INT8) <= CAST($4 AS INT8))
    ) cf_4
  ) cf_5
  GROUP BY 1
) cf_6
ORDER BY cf_6.c0 NULLS LAST LIMIT 100001;

-- A query for each row, up to a bound
SELECT CAST(cf_3.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."priority" < CASE WHEN (cf_1."deleted_at" IS NULL)
      THEN (
    SELECT cf_2."priority"
    FROM "ticket" cf_2
    WHERE ((cf_2."deleted_at" IS NULL) AND (cf_2."closed_at" <= cf_1."created_at"))
    ORDER BY cf_2."closed_at" DESC, cf_2."id" DESC LIMIT 1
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
    SELECT cf_8.c0 AS c0, SUM(cf_8.c1) AS c1
    FROM (
      SELECT cf_6.c0 AS c0, SUM(cf_2."cost") AS c1
      FROM "ticket" cf_2
      JOIN (
        SELECT cf_5.c0 AS c0
        FROM cf_4_domain cf_5
      ) cf_6 ON TRUE
      WHERE ((cf_2."deleted_at" IS NULL) AND (cf_2."service_id" = cf_6.c0))
      GROUP BY 1
      UNION ALL SELECT cf_7.c0 AS c0, NULL AS c1
      FROM cf_4_domain cf_7
    ) cf_8
    GROUP BY 1
  ) cf_9 OFFSET 0
) SELECT CAST(cf_13.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  LEFT JOIN cf_10_answers cf_11 ON (cf_11.c1 = cf_1."service_id")
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."cost" = CASE WHEN (cf_1."service_id" IS NULL) THEN (
    SELECT cf_12.c0
    FROM cf_10_answers cf_12
    WHERE (cf_12.c1 IS NULL)
  ) ELSE cf_11.c0 END))
) cf_13;

-- A page of rows
SELECT CAST(cf_2."c0" AS TEXT) AS v0, CAST(cf_2."c1" AS TEXT) AS v1, CAST(cf_3."name" AS TEXT) AS
    v2, CAST(TRUNC(EXTRACT(EPOCH FROM cf_2."c3") * 1000000) AS TEXT) AS v3
FROM (
  SELECT cf_1."id" AS c0, cf_1."title" AS c1, cf_1."service_id" AS c2, cf_1."created_at" AS c3
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."state" = $1))
  ORDER BY cf_1."created_at" DESC, cf_1."id" LIMIT 101 OFFSET $2
) cf_2
LEFT JOIN "service" cf_3 ON (cf_3."id" = cf_2.c2)
ORDER BY cf_2."c3" DESC NULLS LAST, cf_2."c0" NULLS LAST;

-- A later page with its count
SELECT cf_6.c0 AS part, cf_6.c1 AS place, cf_6.c2 AS v0
FROM (
  SELECT CAST(0 AS TEXT) AS c0, CAST(cf_3.c0 AS TEXT) AS c1, cf_3.c1 AS c2
  FROM (
    SELECT ROW_NUMBER() OVER (ORDER BY cf_2."c0" NULLS LAST) AS c0, CAST(cf_2."c0" AS TEXT) AS c1
    FROM (
      SELECT cf_1."id" AS c0
      FROM "ticket" cf_1
      WHERE (cf_1."deleted_at" IS NULL)
      ORDER BY cf_1."id" LIMIT 6 OFFSET $1
    ) cf_2
  ) cf_3
  UNION ALL SELECT CAST(1 AS TEXT) AS c0, CAST(1 AS TEXT) AS c1, CAST(cf_5.c0 AS TEXT) AS c2
  FROM (
    SELECT COUNT(*) AS c0
    FROM "ticket" cf_4
    WHERE (cf_4."deleted_at" IS NULL)
  ) cf_5
) cf_6;

-- A page in the order of a column that may be null
SELECT CAST(cf_6."c0" AS TEXT) AS v0, CAST(cf_6."c1" AS TEXT) AS v1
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
  ORDER BY cf_1."id" LIMIT 101 OFFSET $1
) SELECT cf_10.c0 AS part, cf_10.c1 AS place, cf_10.c2 AS v0, cf_10.c3 AS v1
FROM (
  SELECT CAST(0 AS TEXT) AS c0, CAST(cf_4.c0 AS TEXT) AS c1, cf_4.c1 AS c2, cf_4.c2 AS c3
  FROM (
    SELECT ROW_NUMBER() OVER (ORDER BY cf_3."c0" NULLS LAST) AS c0, CAST(cf_3."c0" AS TEXT) AS c1,
        CAST(cf_3."c0" AS TEXT) AS c2
    FROM cf_2_page cf_3
  ) cf_4
  UNION ALL SELECT CAST(1 AS TEXT) AS c0, CAST(cf_9.c0 AS TEXT) AS c1, cf_9.c1 AS c2, CAST(cf_9."c2"
      AS TEXT) AS c3
  FROM (
    SELECT cf_8.c0 AS c0, cf_8.c1 AS c1, cf_8.c2 AS c2
    FROM (
      SELECT ROW_NUMBER() OVER (PARTITION BY cf_6.c0 ORDER BY cf_7."minutes" DESC NULLS LAST,
          cf_7."id" NULLS LAST) AS c0, CAST(cf_6."c0" AS TEXT) AS c1, cf_7."minutes" AS c2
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
  SELECT cf_4."state" AS c0, cf_4."is_urgent" AS c1, ((cf_4."state" = $1) IS TRUE) AS c2, COUNT(*)
      AS c3
  FROM "ticket" cf_4
  WHERE (cf_4."deleted_at" IS NULL)
  GROUP BY 1, 2, 3
) SELECT cf_16.c0 AS part, cf_16.c1 AS place, cf_16.c2 AS v0, cf_16.c3 AS v1
FROM (
  SELECT CAST(0 AS TEXT) AS c0, CAST(cf_3.c0 AS TEXT) AS c1, cf_3.c1 AS c2, CAST(NULL AS TEXT) AS c3
  FROM (
    SELECT ROW_NUMBER() OVER (ORDER BY cf_2."c0" NULLS LAST) AS c0, CAST(cf_2."c0" AS TEXT) AS c1
    FROM (
      SELECT cf_1."id" AS c0
      FROM "ticket" cf_1
      WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."state" = $2))
      ORDER BY cf_1."id" LIMIT 101 OFFSET $3
    ) cf_2
  ) cf_3
  UNION ALL SELECT CAST(1 AS TEXT) AS c0, CAST(cf_9.c2 AS TEXT) AS c1, CAST(cf_9.c0 AS TEXT) AS c2,
      CAST(cf_9.c1 AS TEXT) AS c3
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
  UNION ALL SELECT CAST(2 AS TEXT) AS c0, CAST(cf_13.c2 AS TEXT) AS c1, CAST(cf_13.c0 AS TEXT) AS
      c2, CAST(cf_13.c1 AS TEXT) AS c3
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
  UNION ALL SELECT CAST(3 AS TEXT) AS c0, CAST(1 AS TEXT) AS c1, CAST(cf_15.c0 AS TEXT) AS c2, CAST(
      NULL AS TEXT) AS c3
  FROM (
    SELECT COALESCE(SUM(cf_14.c3), 0) AS c0
    FROM cf_5_facets cf_14
    WHERE cf_14.c2
  ) cf_15
) cf_16;

-- A group on shards
SELECT CAST(cf_3.c0 AS TEXT) AS k0, CAST(cf_3.c1 AS TEXT) AS v0, CAST(cf_3.c2 AS TEXT) AS v1
FROM (
  SELECT cf_2.c1 AS c0, COALESCE(SUM(cf_2.c2), 0) AS c1, SUM(cf_2.c3) AS c2
  FROM (
    SELECT cf_1."service_id" AS c0, cf_1."state" AS c1, COUNT(*) AS c2, SUM(cf_1."cost") AS c3
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1, 2
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A sum of money
SELECT CAST(cf_3.c0 AS TEXT) AS k0, CAST(CASE WHEN (cf_3.c1 IS NOT DISTINCT FROM cf_3.c2) THEN
    cf_3.c3 END AS TEXT) AS v0
FROM (
  SELECT cf_2.c0 AS c0, MIN(CASE WHEN (cf_2.c2 > 0) THEN COALESCE(UPPER(TRIM(cf_2.c1)), CAST($1 AS
      TEXT)) END) AS c1, MAX(CASE WHEN (cf_2.c2 > 0) THEN COALESCE(UPPER(TRIM(cf_2.c1)), CAST($2 AS
      TEXT)) END) AS c2, SUM(cf_2.c3) AS c3
  FROM (
    SELECT cf_1."priority" AS c0, cf_1."state" AS c1, COUNT(cf_1."cost") AS c2, SUM(cf_1."cost") AS
        c3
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
WHERE ( "t"."deleted_at" IS NULL ) AND ( (("t"."state" = $1)) )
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
  WHERE ((cf_1."id" = "t"."service_id") AND (cf_1."name" = $1))
) AND EXISTS (
  SELECT 1
  FROM "ticket_tags" cf_2
  LEFT JOIN "tag" cf_3 ON (cf_3."id" = cf_2."tag_id")
  WHERE ((cf_2."ticket_id" = "t"."id") AND (cf_3."name" = $2))
))) )
ORDER BY cf_order_1 ASC NULLS LAST, "t"."id" ASC;
