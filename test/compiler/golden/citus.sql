-- A plain group
SELECT CAST(cf_2.c0 AS TEXT) AS k0, CAST(cf_2.c1 AS TEXT) AS v0, CAST(cf_2.c2 AS TEXT) AS v1
FROM (
  SELECT cf_1."state" AS c0, COUNT(*) AS c1, SUM(cf_1."cost") AS c2
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1 OFFSET 0
) cf_2
ORDER BY cf_2.c0 NULLS LAST LIMIT 100001;

-- A colocated relation
SELECT CAST(cf_3.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND EXISTS (
    SELECT 1
    FROM "comment" cf_2
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_2."deleted_at" IS NULL) AND (cf_2."minutes" > CAST
        ($1 AS INT8)))
  )) OFFSET 0
) cf_3;

-- One shard
SELECT CAST(cf_3.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."id" = CAST($1 AS INT8)) AND EXISTS (
    SELECT 1
    FROM "comment" cf_2
    WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_2."deleted_at" IS NULL) AND (cf_2."minutes" > CAST
        ($2 AS INT8)) AND (cf_2."ticket_id" = CAST($1 AS INT8)))
  ))
) cf_3;

-- A value that the distribution column cannot hold
SELECT CAST(cf_2.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  WHERE ((cf_1."deleted_at" IS NULL) AND ((COALESCE(cf_1."id", cf_1."id")) < CAST($1 AS INT8)))
      OFFSET 0
) cf_2;

-- A condition that holds without related rows
SELECT CAST(cf_5.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  LEFT JOIN (
    SELECT 1 AS c0
  ) cf_9 ON (
    SELECT TRUE
    FROM GENERATE_SERIES(1, 1) cf_a
    LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
  )
  WHERE ((cf_1."deleted_at" IS NULL) AND EXISTS (
    SELECT 1
    FROM (
      SELECT COUNT(*) AS c0
      FROM (
        SELECT 1 AS c0
        FROM "ticket" cf_6
        WHERE (cf_6."id" = cf_1."id") LIMIT 0
      ) cf_7
    ) cf_8
    JOIN (
      SELECT 1 AS c0
    ) cf_2 ON TRUE
    LEFT JOIN "comment" cf_3 ON ((cf_3."ticket_id" = cf_1."id") AND (cf_3."deleted_at" IS NULL))
    LEFT JOIN "user" cf_4 ON (cf_4."id" = cf_3."author_id")
    WHERE (cf_4."age" IS NULL)
  )) OFFSET 0
) cf_5
LEFT JOIN (
  SELECT 1 AS c0
) cf_10 ON (
  SELECT TRUE
  FROM GENERATE_SERIES(1, 1) cf_a
  LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
);

-- Each row once, on its shard
SELECT CAST(cf_6.c0 AS TEXT) AS k0, CAST(cf_6.c1 AS TEXT) AS v0
FROM (
  SELECT cf_5.c0 AS c0, COUNT(*) AS c1
  FROM (
    SELECT cf_4."name" AS c0, cf_1."id" AS c1, cf_1."ticket_id" AS c2
    FROM "comment" cf_1
    LEFT JOIN "ticket" cf_2 ON ((cf_2."id" = cf_1."ticket_id") AND (cf_2."deleted_at" IS NULL))
    LEFT JOIN "ticket_tags" cf_3 ON (cf_3."ticket_id" = cf_2."id")
    LEFT JOIN "tag" cf_4 ON (cf_4."id" = cf_3."tag_id")
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1, 2, 3
  ) cf_5
  LEFT JOIN (
    SELECT 1 AS c0
  ) cf_7 ON (
    SELECT TRUE
    FROM GENERATE_SERIES(1, 1) cf_a
    LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
  )
  GROUP BY 1 OFFSET 0
) cf_6
LEFT JOIN (
  SELECT 1 AS c0
) cf_8 ON (
  SELECT TRUE
  FROM GENERATE_SERIES(1, 1) cf_a
  LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
)
ORDER BY cf_6.c0 NULLS LAST LIMIT 100001;

-- The distribution column behind an outer join
SELECT CAST(cf_3.c0 AS TEXT) AS k0, CASE WHEN CAST(FLOAT8 '1.0000000000000002' AS TEXT) =
    '1.0000000000000002' OR ABS(cf_3.c1) >= FLOAT8 'Infinity' THEN CAST(cf_3.c1 AS TEXT) ELSE
    TO_CHAR(cf_3.c1, '9.9999999999999999EEEE') END AS v0
FROM (
  SELECT (COALESCE(cf_2."id", cf_2."id")) AS c0, PERCENTILE_CONT(CAST($1 AS FLOAT8)) WITHIN GROUP (
      ORDER BY CAST(cf_1."minutes" AS FLOAT8)) AS c1
  FROM "comment" cf_1
  LEFT JOIN "ticket" cf_2 ON ((cf_2."id" = cf_1."ticket_id") AND (cf_2."deleted_at" IS NULL))
  LEFT JOIN (
    SELECT 1 AS c0
  ) cf_4 ON (
    SELECT TRUE
    FROM GENERATE_SERIES(1, 1) cf_a
    LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
  )
  WHERE (cf_1."deleted_at" IS NULL)
  GROUP BY 1 OFFSET 0
) cf_3
LEFT JOIN (
  SELECT 1 AS c0
) cf_5 ON (
  SELECT TRUE
  FROM GENERATE_SERIES(1, 1) cf_a
  LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
)
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A subquery in a measure
SELECT CAST(cf_4.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) FILTER (WHERE cf_5.c0) AS c0
  FROM (
    SELECT EXISTS (
      SELECT 1
      FROM "ticket_tags" cf_2
      JOIN "tag" cf_3 ON (cf_3."id" = cf_2."tag_id")
      WHERE ((cf_2."ticket_id" = cf_1."id") AND (cf_3."name" = $1))
    ) AS c0, cf_1."id" AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
  ) cf_5 OFFSET 0
) cf_4;

-- Rows of the same table, off the distribution column
SELECT CAST(cf_4.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "ticket" cf_1
  LEFT JOIN "user" cf_2 ON (cf_2."id" = cf_1."created_by_id")
  LEFT JOIN (
    SELECT 1 AS c0
  ) cf_6 ON (
    SELECT TRUE
    FROM GENERATE_SERIES(1, 1) cf_a
    LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
  )
  WHERE ((cf_1."deleted_at" IS NULL) AND EXISTS (
    SELECT 1
    FROM (
      SELECT cf_3."assigned_to_id" AS c0
      FROM "ticket" cf_3
      WHERE ((cf_3."deleted_at" IS NULL) AND (cf_3."priority" = CAST($1 AS INT8)))
      GROUP BY 1 OFFSET 0
    ) cf_5
    WHERE (cf_5.c0 = cf_2."id")
  )) OFFSET 0
) cf_4
LEFT JOIN (
  SELECT 1 AS c0
) cf_7 ON (
  SELECT TRUE
  FROM GENERATE_SERIES(1, 1) cf_a
  LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
);

-- A fill
WITH cf_3_groups AS (
  SELECT COALESCE((((CAST(DATE_TRUNC('month', CAST(NULLIF(NULLIF(cf_2.c0, 'infinity'), '-infinity')
      AS TIMESTAMP)) AS DATE) - DATE '0001-01-01 BC') * INT8 '4800' + 73048) / 146097), CASE cf_2.c0
      WHEN 'infinity' THEN 2000000000000000000 WHEN '-infinity' THEN -2000000000000000000 END) AS
      c0, COALESCE(SUM(cf_2.c1), 0) AS c1
  FROM (
    SELECT CAST((cf_1."created_at" AT TIME ZONE INTERVAL '0') AS DATE) AS c0, COUNT(*) AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1 OFFSET 0
  ) cf_2
  GROUP BY 1
), cf_5_series AS (
  SELECT MIN(cf_4.c0) AS c0, MAX(cf_4.c0) AS c1
  FROM cf_3_groups cf_4
), cf_7_bounds AS (
  SELECT MIN(cf_6.c0) AS c0, MAX(cf_6.c1) AS c1, COUNT(*) AS c2
  FROM cf_5_series cf_6
) SELECT CAST(TRUNC(EXTRACT(EPOCH FROM CASE cf_17.c0 WHEN 2000000000000000000 THEN 'infinity' WHEN
    -2000000000000000000 THEN '-infinity' ELSE (CAST(CAST(DATE '0001-01-01' + (cf_17.c0 - 12) *
    INTERVAL '1 month' AS DATE) AS TIMESTAMP) AT TIME ZONE INTERVAL '0') END) * 1000000) AS TEXT) AS
    k0, CAST(cf_17.c1 AS TEXT) AS v0, CAST(CASE WHEN (cf_10.c0 >= 0) THEN 1 END AS TEXT) AS
    too_many_rows, CAST(CASE WHEN (cf_17.c2 IS NULL) THEN 1 END AS TEXT) AS is_placeholder
FROM (
  SELECT MAX(cf_9.c0) AS c0
  FROM (
    SELECT 0 AS c0
    FROM cf_7_bounds cf_8
    JOIN (
      SELECT 1 AS c0
    ) cf_18 ON ((CAST(((cf_8.c1 - cf_8.c0) + 1) AS FLOAT8) * CAST(cf_8.c2 AS FLOAT8)) > CAST($1 AS
        FLOAT8))
  ) cf_9
) cf_10
LEFT JOIN (
  SELECT cf_16.c0 AS c0, cf_16.c1 AS c1, 1 AS c2
  FROM (
    SELECT cf_15.c0 AS c0, COALESCE(SUM(cf_15.c1), 0) AS c1
    FROM (
      SELECT cf_11.c0 AS c0, cf_11.c1 AS c1
      FROM cf_3_groups cf_11
      UNION ALL SELECT cf_13.c0 AS c0, NULL AS c1
      FROM (
        SELECT (GENERATE_SERIES(CAST(cf_12.c0 AS INT8), CAST(cf_12.c1 AS INT8))) AS c0
        FROM cf_7_bounds cf_12
        JOIN (
          SELECT 1 AS c0
        ) cf_19 ON ((cf_12.c2 > 0) AND ((CAST(((cf_12.c1 - cf_12.c0) + 1) AS FLOAT8) * CAST(cf_12.c2
            AS FLOAT8)) <= CAST($1 AS FLOAT8)) AND (cf_12.c0 <= cf_12.c1))
      ) cf_13
      JOIN cf_5_series cf_14 ON TRUE
    ) cf_15
    GROUP BY 1
  ) cf_16
) cf_17 ON TRUE
LEFT JOIN (
  SELECT 1 AS c0
) cf_20 ON (
  SELECT TRUE
  FROM GENERATE_SERIES(1, 1) cf_a
  LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
)
ORDER BY cf_17.c0 NULLS LAST LIMIT 100002;

-- From a reference table, a filter
SELECT CAST(cf_3.c0 AS TEXT) AS v0
FROM (
  SELECT COUNT(*) AS c0
  FROM "service" cf_1
  JOIN (
    SELECT 1 AS c0
  ) cf_5 ON EXISTS (
    SELECT 1
    FROM (
      SELECT cf_2."service_id" AS c0
      FROM "ticket" cf_2
      WHERE ((cf_2."deleted_at" IS NULL) AND (cf_2."priority" > CAST($1 AS INT8)))
      GROUP BY 1 OFFSET 0
    ) cf_4
    WHERE (cf_4.c0 = cf_1."id")
  )
) cf_3;

-- From a reference table, a measure
SELECT CAST(cf_5.c0 AS TEXT) AS k0, CAST(cf_5.c1 AS TEXT) AS v0
FROM (
  SELECT cf_4.c0 AS c0, SUM(cf_4.c1) AS c1
  FROM (
    SELECT cf_1."tier" AS c0, CAST(NULL AS NUMERIC) AS c1
    FROM "service" cf_1
    GROUP BY 1
    UNION ALL SELECT cf_6.c0 AS c0, cf_6.c1 AS c1
    FROM (
      SELECT cf_2."tier" AS c0, SUM(cf_3."cost") AS c1
      FROM "service" cf_2
      JOIN "ticket" cf_3 ON ((cf_3."service_id" = cf_2."id") AND (cf_3."deleted_at" IS NULL))
      WHERE (cf_3."service_id" IS NOT NULL)
      GROUP BY 1 OFFSET 0
    ) cf_6
  ) cf_4
  GROUP BY 1
) cf_5
ORDER BY cf_5.c0 NULLS LAST LIMIT 100001;

-- From a reference table, a key
SELECT CAST(cf_4.c0 AS TEXT) AS k0, CAST(cf_4.c1 AS TEXT) AS v0
FROM (
  SELECT cf_3.c0 AS c0, COUNT(*) AS c1
  FROM (
    SELECT cf_2."state" AS c0, cf_1."id" AS c1
    FROM "service" cf_1
    LEFT JOIN (
      SELECT cf_2."service_id", cf_2."state"
      FROM "ticket" cf_2
      WHERE (cf_2."deleted_at" IS NULL)
      GROUP BY 1, 2 OFFSET 0
    ) cf_2 ON (cf_2."service_id" = cf_1."id")
    GROUP BY 1, 2
  ) cf_3
  GROUP BY 1
) cf_4
LEFT JOIN (
  SELECT 1 AS c0
) cf_5 ON (
  SELECT TRUE
  FROM GENERATE_SERIES(1, 1) cf_a
  LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
)
ORDER BY cf_4.c0 NULLS LAST LIMIT 100001;

-- From a reference table, a related value
SELECT CAST(TRUNC(EXTRACT(EPOCH FROM cf_3.c0) * 1000000) AS TEXT) AS k0, CAST(cf_3.c1 AS TEXT) AS v0
FROM (
  SELECT cf_4.c1 AS c0, COUNT(*) AS c1
  FROM "user" cf_1
  LEFT JOIN (
    SELECT DISTINCT ON (1) cf_2."created_by_id" AS c0, cf_2."created_at" AS c1
    FROM "ticket" cf_2
    WHERE (cf_2."deleted_at" IS NULL)
    ORDER BY cf_2."created_by_id" NULLS LAST, cf_2."created_at" NULLS LAST OFFSET 0
  ) cf_4 ON (cf_4.c0 = cf_1."id")
  GROUP BY 1
) cf_3
LEFT JOIN (
  SELECT 1 AS c0
) cf_5 ON (
  SELECT TRUE
  FROM GENERATE_SERIES(1, 1) cf_a
  LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
)
ORDER BY cf_3.c0 NULLS LAST LIMIT 100001;

-- A page with a related count
WITH cf_5_rows AS (
  SELECT cf_1."id" AS c0
  FROM "ticket" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  ORDER BY cf_1."id" LIMIT 101 OFFSET $1
) SELECT CAST(cf_2."c0" AS TEXT) AS v0, CAST(COALESCE(cf_4.c1, 0) AS TEXT) AS v1
FROM cf_5_rows cf_2
LEFT JOIN (
  SELECT cf_3."ticket_id" AS c0, COUNT(1) AS c1
  FROM "comment" cf_3
  WHERE ((cf_3."deleted_at" IS NULL) AND (cf_3."ticket_id" IN (
    SELECT cf_2.c0
    FROM cf_5_rows cf_2
  )))
  GROUP BY 1 OFFSET 0
) cf_4 ON (cf_4.c0 = cf_2.c0)
LEFT JOIN (
  SELECT 1 AS c0
) cf_6 ON (
  SELECT TRUE
  FROM GENERATE_SERIES(1, 1) cf_a
  LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
)
ORDER BY cf_2."c0" NULLS LAST OFFSET 0;

-- A page with a distributed parent
WITH cf_4_rows AS (
  SELECT cf_1."id" AS c0, cf_1."ticket_id" AS c1
  FROM "comment" cf_1
  WHERE (cf_1."deleted_at" IS NULL)
  ORDER BY cf_1."id" LIMIT 101 OFFSET $1
) SELECT CAST(cf_2."c0" AS TEXT) AS v0, CAST(cf_3."title" AS TEXT) AS v1
FROM cf_4_rows cf_2
LEFT JOIN (
  SELECT cf_3."id", cf_3."title"
  FROM "ticket" cf_3
  WHERE ((cf_3."deleted_at" IS NULL) AND (cf_3."id" IN (
    SELECT cf_2.c1
    FROM cf_4_rows cf_2
  ))) OFFSET 0
) cf_3 ON (cf_3."id" = cf_2.c1)
LEFT JOIN (
  SELECT 1 AS c0
) cf_5 ON (
  SELECT TRUE
  FROM GENERATE_SERIES(1, 1) cf_a
  LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
)
ORDER BY cf_2."c0" NULLS LAST OFFSET 0;

-- A page with an include
WITH cf_2_page AS (
  SELECT cf_1."id" AS c0
  FROM "service" cf_1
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
      SELECT ROW_NUMBER() OVER (PARTITION BY cf_11.c0 ORDER BY cf_11.c1 NULLS LAST) AS c0, cf_11.c2
          AS c1, cf_11.c3 AS c2
      FROM (
        SELECT cf_6.c0 AS c0, cf_7."id" AS c1, CAST(cf_6."c0" AS TEXT) AS c2, cf_7."id" AS c3,
            cf_7."id" AS c4
        FROM (
          SELECT cf_5.c0 AS c0
          FROM cf_2_page cf_5
          GROUP BY 1
        ) cf_6
        JOIN "ticket" cf_7 ON ((cf_7."service_id" = cf_6.c0) AND (cf_7."deleted_at" IS NULL))
        WHERE (cf_7."service_id" IS NOT NULL) OFFSET 0
      ) cf_11
    ) cf_8
    JOIN (
      SELECT 1 AS c0
    ) cf_12 ON (cf_8.c0 <= 3) LIMIT 100001
  ) cf_9
) cf_10;

-- A list route
SELECT "t"."id" AS "id", (
  SELECT COALESCE(cf_2.c1, 0)
  FROM (
    SELECT 1 AS c0
  ) cf_3
  LEFT JOIN (
    SELECT cf_1."service_id" AS c0, COUNT(1) AS c1
    FROM "ticket" cf_1
    WHERE (cf_1."deleted_at" IS NULL)
    GROUP BY 1 OFFSET 0
  ) cf_2 ON (cf_2.c0 = "t"."id")
) AS cf_order_1
FROM "service" "t"
WHERE ((EXISTS (
  SELECT 1
  FROM (
    SELECT cf_1."service_id" AS c0
    FROM "ticket" cf_1
    WHERE ((cf_1."deleted_at" IS NULL) AND (cf_1."priority" = CAST($1 AS INT8)))
    GROUP BY 1 OFFSET 0
  ) cf_2
  WHERE (cf_2.c0 = "t"."id")
) AND (("t"."id" IS NOT NULL) OR (
  SELECT TRUE
  FROM GENERATE_SERIES(1, 1) cf_a
  LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE
))))
ORDER BY cf_order_1 DESC NULLS LAST, "t"."id" ASC;
