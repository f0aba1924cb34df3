-- A count
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_2.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE (cf_1.`deleted_at` IS NULL)
) cf_2;

-- A related value behind a foreign key
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH cf_2_finest AS (
  SELECT cf_1.`created_by_id` AS c0, COUNT(1) AS c1, COUNT(1) AS c2
  FROM `ticket` cf_1
  WHERE (cf_1.`deleted_at` IS NULL)
  GROUP BY 1
), cf_7_related AS (
  SELECT cf_5.c0 AS c0, CASE WHEN (cf_6.`id` IS NOT NULL) THEN cf_5.c1 ELSE 0 END AS c1
  FROM (
    SELECT cf_4.c0 AS c0, cf_4.c2 AS c1
    FROM cf_2_finest cf_4
  ) cf_5
  LEFT JOIN `user` cf_6 ON (cf_6.`id` = cf_5.c0) LIMIT 9223372036854775807
) SELECT (CONVERT(CONVERT(cf_9.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (CONVERT
    (CONVERT(cf_9.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT cf_8.c1 AS c0, COALESCE(SUM(cf_3.c1), 0) AS c1
  FROM cf_2_finest cf_3
  LEFT JOIN cf_7_related cf_8 ON (cf_8.c0 <=> cf_3.c0)
  GROUP BY 1
) cf_9
ORDER BY (cf_9.c0 <=> NULL), cf_9.c0 LIMIT 100001;

-- A plain group
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT CONVERT(cf_2.c0 USING utf8mb4) AS k0, (CONVERT(CONVERT(cf_2.c1 USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v0, (CONVERT(CONVERT(cf_2.c2 USING utf8mb4) USING utf8mb4)
    COLLATE utf8mb4_bin) AS v1
FROM (
  SELECT cf_1.`state` AS c0, COUNT(1) AS c1, SUM(cf_1.`cost`) AS c2
  FROM `ticket` cf_1
  WHERE (cf_1.`deleted_at` IS NULL)
  GROUP BY 1
) cf_2
ORDER BY (cf_2.c0 <=> NULL), cf_2.c0 LIMIT 100001;

-- An average of durations
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(CASE WHEN (ABS(CAST(ROUND(CASE WHEN (ABS(CAST((CAST(cf_2.c0 AS DOUBLE) /
    CAST(CASE WHEN cf_2.c1 = 0 THEN NULL ELSE cf_2.c1 END AS DOUBLE)) AS DOUBLE)) < 1e35) THEN CAST(
    (CAST(cf_2.c0 AS DOUBLE) / CAST(CASE WHEN cf_2.c1 = 0 THEN NULL ELSE cf_2.c1 END AS DOUBLE)) AS
    DECIMAL(65, 30)) WHEN EXP(1000 + (ABS(CAST((CAST(cf_2.c0 AS DOUBLE) / CAST(CASE WHEN cf_2.c1 = 0
    THEN NULL ELSE cf_2.c1 END AS DOUBLE)) AS DOUBLE)) < 1e35)) THEN NULL END, 0) AS DOUBLE)) < 1e35
    ) THEN (CAST(ROUND(CASE WHEN (ABS(CAST((CAST(cf_2.c0 AS DOUBLE) / CAST(CASE WHEN cf_2.c1 = 0
    THEN NULL ELSE cf_2.c1 END AS DOUBLE)) AS DOUBLE)) < 1e35) THEN CAST((CAST(cf_2.c0 AS DOUBLE) /
    CAST(CASE WHEN cf_2.c1 = 0 THEN NULL ELSE cf_2.c1 END AS DOUBLE)) AS DECIMAL(65, 30)) WHEN EXP(
    1000 + (ABS(CAST((CAST(cf_2.c0 AS DOUBLE) / CAST(CASE WHEN cf_2.c1 = 0 THEN NULL ELSE cf_2.c1
    END AS DOUBLE)) AS DOUBLE)) < 1e35)) THEN NULL END, 0) AS DECIMAL(65)) DIV 1) WHEN EXP(1000 + (
    ABS(CAST(ROUND(CASE WHEN (ABS(CAST((CAST(cf_2.c0 AS DOUBLE) / CAST(CASE WHEN cf_2.c1 = 0 THEN
    NULL ELSE cf_2.c1 END AS DOUBLE)) AS DOUBLE)) < 1e35) THEN CAST((CAST(cf_2.c0 AS DOUBLE) / CAST(
    CASE WHEN cf_2.c1 = 0 THEN NULL ELSE cf_2.c1 END AS DOUBLE)) AS DECIMAL(65, 30)) WHEN EXP(1000 +
    (ABS(CAST((CAST(cf_2.c0 AS DOUBLE) / CAST(CASE WHEN cf_2.c1 = 0 THEN NULL ELSE cf_2.c1 END AS
    DOUBLE)) AS DOUBLE)) < 1e35)) THEN NULL END, 0) AS DOUBLE)) < 1e35)) THEN NULL END USING utf8mb4
    ) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT SUM(CAST(ROUND(CAST(cf_1.`execution_time` AS DECIMAL(40, 12)) * 1000000) AS SIGNED)) AS c0,
      COUNT(CAST(ROUND(CAST(cf_1.`execution_time` AS DECIMAL(40, 12)) * 1000000) AS SIGNED)) AS c1
  FROM `ticket` cf_1
  WHERE (cf_1.`deleted_at` IS NULL)
) cf_2;

-- A comparison and a list
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_2.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND (cf_1.`priority` >= CAST(? AS SIGNED)) AND (cf_1.`state` IN
      (_utf8mb4 ?, _utf8mb4 ?)))
) cf_2;

-- A text search
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_2.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND (REPLACE(LOWER((CONVERT(cf_1.`title` USING utf8mb4) COLLATE
      utf8mb4_bin)), _utf8mb4 ?, _utf8mb4 ?) LIKE CONCAT('%', REPLACE(REPLACE(REPLACE(REPLACE(LOWER(
      (CONVERT(_utf8mb4 ? USING utf8mb4) COLLATE utf8mb4_bin)), _utf8mb4 ?, _utf8mb4 ?), '!', '!!'),
      '%', '!%'), '_', '!_'), '%') ESCAPE '!'))
) cf_2;

-- A JSON key
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_2.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND ((CONVERT(CASE WHEN JSON_TYPE(NULLIF((CONVERT(COALESCE(
      CONVERT(JSON_EXTRACT(cf_1.`meta`, _utf8mb4 ?) USING utf8mb4)) USING utf8mb4) COLLATE
      utf8mb4_bin), 'null')) IN ('STRING') THEN JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(CONVERT(
      JSON_EXTRACT(cf_1.`meta`, _utf8mb4 ?) USING utf8mb4)) USING utf8mb4) COLLATE utf8mb4_bin),
      'null')) END USING utf8mb4) COLLATE utf8mb4_bin) = _utf8mb4 ?))
) cf_2;

-- A foreign key
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_2.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND (cf_1.`service_id` = CAST(? AS SIGNED)))
) cf_2;

-- A to-one relation
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_4.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  LEFT JOIN `service` cf_2 ON (cf_2.`id` = cf_1.`service_id`)
  LEFT JOIN `team` cf_3 ON (cf_3.`id` = cf_2.`team_id`)
  WHERE ((cf_1.`deleted_at` IS NULL) AND (cf_3.`name` = _utf8mb4 ?))
) cf_4;

-- A negation of a column
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_2.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND ((NOT (cf_1.`state` = _utf8mb4 ?)) OR (cf_1.`state` IS NULL
      )))
) cf_2;

-- A negation over a to-one relation
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_3.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND (NOT EXISTS (
    SELECT 1
    FROM `service` cf_2
    WHERE ((cf_2.`id` = cf_1.`service_id`) AND (cf_2.`name` = _utf8mb4 ?))
  )))
) cf_3;

-- A negation over a to-many relation
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_4.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND (NOT EXISTS (
    SELECT 1
    FROM `ticket_tags` cf_2
    LEFT JOIN `tag` cf_3 ON (cf_3.`id` = cf_2.`tag_id`)
    WHERE ((cf_2.`ticket_id` = cf_1.`id`) AND (cf_3.`name` = _utf8mb4 ?))
  )))
) cf_4;

-- Two conditions on one related row
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_3.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND EXISTS (
    SELECT 1
    FROM `comment` cf_2
    WHERE ((cf_2.`ticket_id` = cf_1.`id`) AND (cf_2.`deleted_at` IS NULL) AND (cf_2.`minutes` > CAST
        (? AS SIGNED)) AND (cf_2.`is_internal` <> FALSE))
  ))
) cf_3;

-- A condition that holds without related rows
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_3.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND ((NOT EXISTS (
    SELECT 1
    FROM `comment` cf_2
    WHERE ((cf_2.`ticket_id` = cf_1.`id`) AND (cf_2.`deleted_at` IS NULL) AND (cf_2.`minutes` IS NOT
        NULL))
  )) OR (cf_1.`priority` = CAST(? AS SIGNED))))
) cf_3;

-- A tag by its id
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_3.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND EXISTS (
    SELECT 1
    FROM `ticket_tags` cf_2
    WHERE ((cf_2.`ticket_id` = cf_1.`id`) AND (cf_2.`tag_id` IS NOT NULL) AND (cf_2.`tag_id` = CAST(
        ? AS SIGNED)))
  ))
) cf_3;

-- Every related row
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_3.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND (NOT EXISTS (
    SELECT 1
    FROM `comment` cf_2
    WHERE ((cf_2.`ticket_id` = cf_1.`id`) AND (cf_2.`deleted_at` IS NULL) AND ((NOT (cf_2.`minutes`
        < CAST(? AS SIGNED))) OR (cf_2.`minutes` IS NULL)))
  )))
) cf_3;

-- A year as a range
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_2.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND ((cf_1.`created_at` >= ?) AND (CASE WHEN MONTH(
      cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END >= CAST(? AS
      DATETIME(6)))) AND ((cf_1.`created_at` < ?) AND (CASE WHEN MONTH(cf_1.`created_at`) *
      DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END < CAST(? AS DATETIME(6)))))
) cf_2;

-- A cast on permitted rows
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_2.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND (CASE WHEN (cf_1.`deleted_at` IS NULL) THEN CASE WHEN (ABS(
      CAST(ROUND(CASE WHEN (((CONVERT((CONVERT(JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(CONVERT(
      JSON_EXTRACT(cf_1.`meta`, _utf8mb4 ?) USING utf8mb4)) USING utf8mb4) COLLATE utf8mb4_bin),
      'null')) USING utf8mb4) COLLATE utf8mb4_bin) USING utf8mb4) COLLATE utf8mb4_bin) REGEXP
      _utf8mb4 ?) AND ABS(CAST((CONVERT(JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(CONVERT(JSON_EXTRACT(
      cf_1.`meta`, _utf8mb4 ?) USING utf8mb4)) USING utf8mb4) COLLATE utf8mb4_bin), 'null')) USING
      utf8mb4) COLLATE utf8mb4_bin) AS DOUBLE)) < 1e35) THEN CAST((CONVERT(JSON_UNQUOTE(NULLIF((
      CONVERT(COALESCE(CONVERT(JSON_EXTRACT(cf_1.`meta`, _utf8mb4 ?) USING utf8mb4)) USING utf8mb4)
      COLLATE utf8mb4_bin), 'null')) USING utf8mb4) COLLATE utf8mb4_bin) AS DECIMAL(65, 30)) WHEN
      EXP(1000 + (((CONVERT((CONVERT(JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(CONVERT(JSON_EXTRACT(
      cf_1.`meta`, _utf8mb4 ?) USING utf8mb4)) USING utf8mb4) COLLATE utf8mb4_bin), 'null')) USING
      utf8mb4) COLLATE utf8mb4_bin) USING utf8mb4) COLLATE utf8mb4_bin) REGEXP _utf8mb4 ?) AND ABS(
      CAST((CONVERT(JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(CONVERT(JSON_EXTRACT(cf_1.`meta`, _utf8mb4
      ?) USING utf8mb4)) USING utf8mb4) COLLATE utf8mb4_bin), 'null')) USING utf8mb4) COLLATE
      utf8mb4_bin) AS DOUBLE)) < 1e35)) THEN NULL END, 0) AS DOUBLE)) < 1e35) THEN (CAST(ROUND(CASE
      WHEN (((CONVERT((CONVERT(JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(CONVERT(JSON_EXTRACT(
      cf_1.`meta`, _utf8mb4 ?) USING utf8mb4)) USING utf8mb4) COLLATE utf8mb4_bin), 'null')) USING
      utf8mb4) COLLATE utf8mb4_bin) USING utf8mb4) COLLATE utf8mb4_bin) REGEXP _utf8mb4 ?) AND ABS(
      CAST((CONVERT(JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(CONVERT(JSON_EXTRACT(cf_1.`meta`, _utf8mb4
      ?) USING utf8mb4)) USING utf8mb4) COLLATE utf8mb4_bin), 'null')) USING utf8mb4) COLLATE
      utf8mb4_bin) AS DOUBLE)) < 1e35) THEN CAST((CONVERT(JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(
      CONVERT(JSON_EXTRACT(cf_1.`meta`, _utf8mb4 ?) USING utf8mb4)) USING utf8mb4) COLLATE
      utf8mb4_bin), 'null')) USING utf8mb4) COLLATE utf8mb4_bin) AS DECIMAL(65, 30)) WHEN EXP(1000 +
      (((CONVERT((CONVERT(JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(CONVERT(JSON_EXTRACT(cf_1.`meta`,
      _utf8mb4 ?) USING utf8mb4)) USING utf8mb4) COLLATE utf8mb4_bin), 'null')) USING utf8mb4)
      COLLATE utf8mb4_bin) USING utf8mb4) COLLATE utf8mb4_bin) REGEXP _utf8mb4 ?) AND ABS(CAST((
      CONVERT(JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(CONVERT(JSON_EXTRACT(cf_1.`meta`, _utf8mb4 ?)
      USING utf8mb4)) USING utf8mb4) COLLATE utf8mb4_bin), 'null')) USING utf8mb4) COLLATE
      utf8mb4_bin) AS DOUBLE)) < 1e35)) THEN NULL END, 0) AS DECIMAL(65)) DIV 1) WHEN EXP(1000 + (
      ABS(CAST(ROUND(CASE WHEN (((CONVERT((CONVERT(JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(CONVERT(
      JSON_EXTRACT(cf_1.`meta`, _utf8mb4 ?) USING utf8mb4)) USING utf8mb4) COLLATE utf8mb4_bin),
      'null')) USING utf8mb4) COLLATE utf8mb4_bin) USING utf8mb4) COLLATE utf8mb4_bin) REGEXP
      _utf8mb4 ?) AND ABS(CAST((CONVERT(JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(CONVERT(JSON_EXTRACT(
      cf_1.`meta`, _utf8mb4 ?) USING utf8mb4)) USING utf8mb4) COLLATE utf8mb4_bin), 'null')) USING
      utf8mb4) COLLATE utf8mb4_bin) AS DOUBLE)) < 1e35) THEN CAST((CONVERT(JSON_UNQUOTE(NULLIF((
      CONVERT(COALESCE(CONVERT(JSON_EXTRACT(cf_1.`meta`, _utf8mb4 ?) USING utf8mb4)) USING utf8mb4)
      COLLATE utf8mb4_bin), 'null')) USING utf8mb4) COLLATE utf8mb4_bin) AS DECIMAL(65, 30)) WHEN
      EXP(1000 + (((CONVERT((CONVERT(JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(CONVERT(JSON_EXTRACT(
      cf_1.`meta`, _utf8mb4 ?) USING utf8mb4)) USING utf8mb4) COLLATE utf8mb4_bin), 'null')) USING
      utf8mb4) COLLATE utf8mb4_bin) USING utf8mb4) COLLATE utf8mb4_bin) REGEXP _utf8mb4 ?) AND ABS(
      CAST((CONVERT(JSON_UNQUOTE(NULLIF((CONVERT(COALESCE(CONVERT(JSON_EXTRACT(cf_1.`meta`, _utf8mb4
      ?) USING utf8mb4)) USING utf8mb4) COLLATE utf8mb4_bin), 'null')) USING utf8mb4) COLLATE
      utf8mb4_bin) AS DOUBLE)) < 1e35)) THEN NULL END, 0) AS DOUBLE)) < 1e35)) THEN NULL END END =
      CAST(? AS SIGNED)))
) cf_2;

-- A key two relations away
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR SELECT CONVERT(cf_5.c0 USING utf8mb4
    ) AS k0, (CONVERT(CONVERT(cf_5.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0, (
    CONVERT(CONVERT(cf_5.c2 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v1
FROM (
  SELECT cf_4.`name` AS c0, COALESCE(SUM(cf_2.c1), 0) AS c1, SUM(cf_2.c2) AS c2
  FROM (
    SELECT cf_1.`service_id` AS c0, COUNT(1) AS c1, SUM(cf_1.`cost`) AS c2
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1
  ) cf_2
  LEFT JOIN `service` cf_3 ON (cf_3.`id` = cf_2.c0)
  LEFT JOIN `team` cf_4 ON (cf_4.`id` = cf_3.`team_id`)
  GROUP BY 1
) cf_5
ORDER BY (cf_5.c0 <=> NULL), cf_5.c0 LIMIT 100001;

-- A key that the filter joins anyway
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT CONVERT(cf_3.c0 USING utf8mb4) AS k0, (CONVERT(CONVERT(cf_3.c1 USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT cf_2.`name` AS c0, COUNT(1) AS c1
  FROM `ticket` cf_1
  LEFT JOIN `service` cf_2 ON (cf_2.`id` = cf_1.`service_id`)
  WHERE ((cf_1.`deleted_at` IS NULL) AND (cf_2.`tier` = CAST(? AS SIGNED)))
  GROUP BY 1
) cf_3
ORDER BY (cf_3.c0 <=> NULL), cf_3.c0 LIMIT 100001;

-- A many-to-many key
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR SELECT CONVERT(cf_8.c0 USING utf8mb4
    ) AS k0, (CONVERT(CONVERT(cf_8.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0, (
    CONVERT(CONVERT(cf_8.c2 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v1
FROM (
  SELECT cf_7.`name` AS c0, COALESCE(SUM(cf_6.c1), 0) AS c1, SUM(cf_6.c2) AS c2
  FROM (
    SELECT cf_2.`tag_id` AS c0, COUNT(1) AS c1, SUM(cf_1.`cost`) AS c2
    FROM `ticket` cf_1
    LEFT JOIN `ticket_tags` cf_2 ON ((cf_2.`ticket_id` = cf_1.`id`) AND (NOT EXISTS (
      SELECT 1
      FROM `tag` cf_3
      JOIN `tag` cf_4 ON (cf_4.`name` = cf_3.`name`)
      JOIN `ticket_tags` cf_5 ON (cf_5.`tag_id` = cf_4.`id`)
      WHERE ((cf_3.`id` = cf_2.`tag_id`) AND (CASE WHEN (cf_4.`id` < cf_3.`id`) THEN 1 END = 1) AND 
          (cf_5.`ticket_id` = cf_2.`ticket_id`))
    )))
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1
  ) cf_6
  LEFT JOIN `tag` cf_7 ON (cf_7.`id` = cf_6.c0)
  GROUP BY 1
) cf_8
ORDER BY (cf_8.c0 <=> NULL), cf_8.c0 LIMIT 100001;

-- A many-to-many key that is unique
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_3.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (
    CONVERT(CONVERT(cf_3.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0, (CONVERT(
    CONVERT(cf_3.c2 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v1
FROM (
  SELECT cf_2.`tag_id` AS c0, COUNT(1) AS c1, SUM(cf_1.`cost`) AS c2
  FROM `ticket` cf_1
  LEFT JOIN `ticket_tags` cf_2 ON (cf_2.`ticket_id` = cf_1.`id`)
  WHERE (cf_1.`deleted_at` IS NULL)
  GROUP BY 1
) cf_3
ORDER BY (cf_3.c0 <=> NULL), cf_3.c0 LIMIT 100001;

-- A one-to-many key
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_4.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (
    CONVERT(CONVERT(cf_4.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0, (CONVERT(
    CONVERT(cf_4.c2 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v1
FROM (
  SELECT cf_3.c0 AS c0, COUNT(1) AS c1, SUM(cf_3.c1) AS c2
  FROM (
    SELECT cf_2.`author_id` AS c0, cf_1.`cost` AS c1, cf_1.`id` AS c2
    FROM `ticket` cf_1
    LEFT JOIN `comment` cf_2 ON ((cf_2.`ticket_id` = cf_1.`id`) AND (cf_2.`deleted_at` IS NULL))
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1, 2, 3
  ) cf_3
  GROUP BY 1
) cf_4
ORDER BY (cf_4.c0 <=> NULL), cf_4.c0 LIMIT 100001;

-- Measures of two grains
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT CONVERT(cf_5.c0 USING utf8mb4) AS k0, (CONVERT(CONVERT(cf_5.c1 USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v0, (CONVERT(CONVERT(cf_5.c2 USING utf8mb4) USING utf8mb4)
    COLLATE utf8mb4_bin) AS v1
FROM (
  SELECT cf_4.c0 AS c0, SUM(cf_4.c1) AS c1, SUM(cf_4.c2) AS c2
  FROM (
    SELECT cf_1.`state` AS c0, SUM(cf_1.`cost`) AS c1, NULL AS c2
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1
    UNION ALL SELECT cf_2.`state` AS c0, NULL AS c1, SUM(cf_3.`minutes`) AS c2
    FROM `ticket` cf_2
    LEFT JOIN `comment` cf_3 ON ((cf_3.`ticket_id` = cf_2.`id`) AND (cf_3.`deleted_at` IS NULL))
    WHERE ((cf_2.`deleted_at` IS NULL) AND (cf_3.`ticket_id` IS NOT NULL))
    GROUP BY 1
  ) cf_4
  GROUP BY 1
) cf_5
ORDER BY (cf_5.c0 <=> NULL), cf_5.c0 LIMIT 100001;

-- A count of related rows as a key
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_3.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (
    CONVERT(CONVERT(cf_3.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT (
    SELECT COUNT(1)
    FROM `comment` cf_2
    WHERE ((cf_2.`ticket_id` = cf_1.`id`) AND (cf_2.`deleted_at` IS NULL))
  ) AS c0, COUNT(1) AS c1
  FROM `ticket` cf_1
  WHERE (cf_1.`deleted_at` IS NULL)
  GROUP BY 1
) cf_3
ORDER BY (cf_3.c0 <=> NULL), cf_3.c0 LIMIT 100001;

-- A filtered measure through a to-one relation
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_3.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0, (
    CONVERT(CONVERT(cf_3.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v1
FROM (
  SELECT SUM(cf_1.`cost`) AS c0, SUM(CASE WHEN (cf_2.`name` = _utf8mb4 ?) THEN (cf_1.`cost` * CAST(?
      AS SIGNED)) END) AS c1
  FROM `ticket` cf_1
  LEFT JOIN `service` cf_2 ON (cf_2.`id` = cf_1.`service_id`)
  WHERE (cf_1.`deleted_at` IS NULL)
) cf_3;

-- A percent
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT CONVERT(cf_2.c0 USING utf8mb4) AS k0, (CONVERT(CONVERT(NULLIF(CAST(JSON_EXTRACT(
    JSON_ARRAY((CAST(cf_2.c1 AS DOUBLE) / CAST(CASE WHEN cf_2.c2 = 0 THEN NULL ELSE cf_2.c2 END AS
    DOUBLE)) + 0e0), '$[0]') AS CHAR(40)), 'null') USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin
    ) AS v0, (CONVERT(CONVERT(cf_2.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v1, (
    CONVERT(CONVERT(cf_2.c2 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v2
FROM (
  SELECT cf_1.`state` AS c0, COUNT(CASE WHEN (cf_1.`is_urgent` <> FALSE) THEN 1 END) AS c1, COUNT(1)
      AS c2
  FROM `ticket` cf_1
  WHERE (cf_1.`deleted_at` IS NULL)
  GROUP BY 1
) cf_2
ORDER BY (cf_2.c0 <=> NULL), cf_2.c0 LIMIT 100001;

-- A distinct count
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT CONVERT(cf_2.c0 USING utf8mb4) AS k0, (CONVERT(CONVERT(cf_2.c1 USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT cf_1.`state` AS c0, COUNT(DISTINCT cf_1.`created_by_id`) AS c1
  FROM `ticket` cf_1
  WHERE (cf_1.`deleted_at` IS NULL)
  GROUP BY 1
) cf_2
ORDER BY (cf_2.c0 <=> NULL), cf_2.c0 LIMIT 100001;

-- A median
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT CONVERT(cf_3.c0 USING utf8mb4) AS k0, (CONVERT(CONVERT(NULLIF(CAST(JSON_EXTRACT(
    JSON_ARRAY((cf_3.c1 + ((cf_3.c2 - cf_3.c1) * cf_3.c3)) + 0e0), '$[0]') AS CHAR(40)), 'null')
    USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT cf_2.c0 AS c0, MAX(CASE WHEN ((CAST(cf_2.c2 AS DOUBLE) - 1) <= (CAST(? AS DOUBLE) * (CAST(
      cf_2.c3 AS DOUBLE) - 1))) THEN cf_2.c1 END) AS c1, MIN(CASE WHEN ((CAST(cf_2.c2 AS DOUBLE) - 1
      ) >= (CAST(? AS DOUBLE) * (CAST(cf_2.c3 AS DOUBLE) - 1))) THEN cf_2.c1 END) AS c2, MAX(((CAST(
      ? AS DOUBLE) * (CAST(cf_2.c3 AS DOUBLE) - 1)) - (FLOOR((CAST(? AS DOUBLE) * (CAST(cf_2.c3 AS
      DOUBLE) - 1))) + 0))) AS c3
  FROM (
    SELECT cf_1.`state` AS c0, CAST(cf_1.`cost` AS DOUBLE) AS c1, ROW_NUMBER() OVER (PARTITION BY
        cf_1.`state` ORDER BY (CAST(cf_1.`cost` AS DOUBLE) <=> NULL), CAST(cf_1.`cost` AS DOUBLE))
        AS c2, COUNT(CAST(cf_1.`cost` AS DOUBLE)) OVER (PARTITION BY cf_1.`state`) AS c3
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY (cf_3.c0 <=> NULL), cf_3.c0 LIMIT 100001;

-- A standard deviation
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(NULLIF(CAST(JSON_EXTRACT(JSON_ARRAY(SQRT((CAST(CASE WHEN (cf_3.c0 =
    cf_3.c1) THEN CAST(? AS DOUBLE) ELSE cf_3.c2 END AS DOUBLE) / CAST(CASE WHEN cf_3.c3 = 0 THEN
    NULL ELSE cf_3.c3 END AS DOUBLE))) + 0e0), '$[0]') AS CHAR(40)), 'null') USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT MIN(cf_2.c0) AS c0, MAX(cf_2.c0) AS c1, (SUM(((cf_2.c0 - (CAST(cf_2.c1 AS DOUBLE) / CAST(
      CASE WHEN cf_2.c2 = 0 THEN NULL ELSE cf_2.c2 END AS DOUBLE))) * (cf_2.c0 - (CAST(cf_2.c1 AS
      DOUBLE) / CAST(CASE WHEN cf_2.c2 = 0 THEN NULL ELSE cf_2.c2 END AS DOUBLE))))) + SUM(((cf_2.c0
      - (CAST(cf_2.c1 AS DOUBLE) / CAST(CASE WHEN cf_2.c2 = 0 THEN NULL ELSE cf_2.c2 END AS DOUBLE))
      ) * (cf_2.c0 - (CAST(cf_2.c1 AS DOUBLE) / CAST(CASE WHEN cf_2.c2 = 0 THEN NULL ELSE cf_2.c2
      END AS DOUBLE))))) * 1.0000000000000002e0 * 0) AS c2, COUNT(cf_2.c0) AS c3
  FROM (
    SELECT cf_1.`score` AS c0, (SUM(cf_1.`score`) OVER () + SUM(cf_1.`score`) OVER () *
        1.0000000000000002e0 * 0) AS c1, COUNT(cf_1.`score`) OVER () AS c2
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
  ) cf_2
) cf_3;

-- A list of distinct values
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT CONVERT(cf_5.c0 USING utf8mb4) AS k0, CASE WHEN (SUM(COALESCE(CHAR_LENGTH(CONVERT(CASE
    WHEN (cf_5.c1 IS NOT NULL) THEN CONCAT_WS(_utf8mb4 ?, _utf8mb4 ?, cf_5.c1, _utf8mb4 ?) END USING
    utf8mb4)), 0)) OVER () <= CAST(? AS SIGNED)) THEN CONVERT(CASE WHEN (cf_5.c1 IS NOT NULL) THEN
    CONCAT_WS(_utf8mb4 ?, _utf8mb4 ?, cf_5.c1, _utf8mb4 ?) END USING utf8mb4) END AS v0, (CONVERT(
    CONVERT(SUM(COALESCE(CHAR_LENGTH(CONVERT(CASE WHEN (cf_5.c1 IS NOT NULL) THEN CONCAT_WS(_utf8mb4
    ?, _utf8mb4 ?, cf_5.c1, _utf8mb4 ?) END USING utf8mb4)), 0)) OVER () USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS text_length
FROM (
  SELECT cf_4.c0 AS c0, MAX(cf_4.c1) AS c1
  FROM (
    SELECT cf_1.`state` AS c0, NULL AS c1
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1
    UNION ALL SELECT cf_3.c0 AS c0, CASE WHEN (SUM(LENGTH(cf_3.c2) + LENGTH(_utf8mb4 ?)) + 2 <
        @@max_allowed_packet) THEN GROUP_CONCAT(cf_3.c2 ORDER BY IF(RAND() < 2, cf_3.c1, NULL) IS
        NULL, IF(RAND() < 2, cf_3.c1, NULL) SEPARATOR ?) WHEN EXP(2000 + (SUM(LENGTH(cf_3.c2) +
        LENGTH(_utf8mb4 ?)) + 2 < @@max_allowed_packet)) THEN NULL END AS c1
    FROM (
      SELECT cf_2.`state` AS c0, cf_2.`priority` AS c1, (CONVERT(CONCAT('[', CONCAT_WS(',', COALESCE
          (JSON_QUOTE(CONVERT(CONVERT(cf_2.`priority` USING utf8mb4) USING utf8mb4)), 'null')), ']')
          USING utf8mb4) COLLATE utf8mb4_bin) AS c2, ROW_NUMBER() OVER (PARTITION BY cf_2.`state`,
          cf_2.`priority` ORDER BY (cf_2.`priority` <=> NULL), cf_2.`priority`) AS c3
      FROM `ticket` cf_2
      WHERE (cf_2.`deleted_at` IS NULL)
    ) cf_3
    WHERE (cf_3.c3 = 1)
    GROUP BY 1
  ) cf_4
  GROUP BY 1
) cf_5
ORDER BY (cf_5.c0 <=> NULL), cf_5.c0 LIMIT 100001;

-- The first in an order
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT CONVERT(cf_3.c0 USING utf8mb4) AS k0, CONVERT(cf_3.c1 USING utf8mb4) AS v0
FROM (
  SELECT cf_2.c0 AS c0, MAX(CASE WHEN (cf_2.c4 = 1) THEN cf_2.c3 END) AS c1
  FROM (
    SELECT cf_1.`state` AS c0, CASE WHEN MONTH(cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) >
        0 THEN cf_1.`created_at` END AS c1, cf_1.`id` AS c2, cf_1.`title` AS c3, ROW_NUMBER() OVER (
        PARTITION BY cf_1.`state` ORDER BY (CASE WHEN MONTH(cf_1.`created_at`) * DAYOFMONTH(
        cf_1.`created_at`) > 0 THEN cf_1.`created_at` END <=> NULL), CASE WHEN MONTH(
        cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END, cf_1.`id`
        ) AS c4
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY (cf_3.c0 <=> NULL), cf_3.c0 LIMIT 100001;

-- Months in a zone
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(TIMESTAMPDIFF(MICROSECOND, CAST('1970-01-01' AS DATETIME(6)),
    TIMESTAMPADD(MICROSECOND, LEAST(GREATEST(TIMESTAMPDIFF(MICROSECOND, CAST('1970-01-01' AS
    DATETIME(6)), CAST(DATE(TIMESTAMPADD(MONTH, cf_3.c0 - 12, CAST('0001-01-01' AS DATE))) AS
    DATETIME(6))) + -CAST(ELT(1 + INTERVAL(MOD(GREATEST(TO_SECONDS(CAST(DATE(TIMESTAMPADD(MONTH,
    cf_3.c0 - 12, CAST('0001-01-01' AS DATE))) AS DATETIME(6))) - 66269664000, -8204889600),
    12622780800) + (
  SELECT 0
  FROM (
    SELECT 1
  ) cf_one
), …), …) AS SIGNED) * 1000000, -62135596800000000), 253402300799999999), CAST('1970-01-01' AS
    DATETIME(6)))) USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (CONVERT(CONVERT(
    cf_3.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT (TIMESTAMPDIFF(MONTH, CAST('0001-01-01' AS DATE), cf_2.c0) + 12) AS c0, COALESCE(SUM(
      cf_2.c1), 0) AS c1
  FROM (
    SELECT DATE(TIMESTAMPADD(MICROSECOND, LEAST(GREATEST(TIMESTAMPDIFF(MICROSECOND, CAST(
        '1970-01-01' AS DATETIME(6)), CASE WHEN MONTH(cf_1.`created_at`) * DAYOFMONTH(
        cf_1.`created_at`) > 0 THEN cf_1.`created_at` END) + CAST(ELT(1 + INTERVAL(MOD(GREATEST(
        TO_SECONDS(CASE WHEN MONTH(cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN
        cf_1.`created_at` END) - 66269664000, -8204889600), 12622780800) + (
      SELECT 0
      FROM (
        SELECT 1
      ) cf_one
    ), …), …) AS SIGNED) * 1000000, -62135596800000000), 253402300799999999), CAST('1970-01-01' AS
        DATETIME(6)))) AS c0, COUNT(1) AS c1
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY (cf_3.c0 <=> NULL), cf_3.c0 LIMIT 100001;

-- Filled days
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH RECURSIVE cf_2_groups AS (
  SELECT DATEDIFF(DATE(CASE WHEN MONTH(cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN
      cf_1.`created_at` END), '1970-01-01') AS c0, COUNT(1) AS c1
  FROM `ticket` cf_1
  WHERE (cf_1.`deleted_at` IS NULL)
  GROUP BY 1
), cf_4_series AS (
  SELECT MIN(cf_3.c0) AS c0, MAX(cf_3.c0) AS c1
  FROM cf_2_groups cf_3
), cf_6_bounds AS (
  SELECT MIN(cf_5.c0) AS c0, MAX(cf_5.c1) AS c1, COUNT(1) AS c2
  FROM cf_4_series cf_5
), cf_12_numbers AS (
  SELECT CASE WHEN (ABS(CAST(cf_11.c0 AS DOUBLE)) < 1e35) THEN (CAST(cf_11.c0 AS DECIMAL(65)) DIV 1)
      WHEN EXP(1000 + (ABS(CAST(cf_11.c0 AS DOUBLE)) < 1e35)) THEN NULL END AS c0, cf_11.c1 AS c1
  FROM cf_6_bounds cf_11
  WHERE ((cf_11.c2 > 0) AND ((CAST(((cf_11.c1 - cf_11.c0) + 1) AS DOUBLE) * CAST(cf_11.c2 AS DOUBLE)
      ) <= CAST(? AS DOUBLE)) AND (cf_11.c0 <= cf_11.c1))
  UNION ALL SELECT (cf_13.c0 + 1) AS c0, cf_13.c1 AS c1
  FROM cf_12_numbers cf_13
  WHERE (cf_13.c0 < cf_13.c1)
) SELECT (CONVERT(CONVERT(TIMESTAMPDIFF(MICROSECOND, CAST('1970-01-01' AS DATETIME(6)), CAST(DATE(
    TIMESTAMPADD(DAY, cf_18.c0, CAST('1970-01-01' AS DATETIME(6)))) AS DATETIME(6))) USING utf8mb4)
    USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (CONVERT(CONVERT(cf_18.c1 USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v0, (CONVERT(CONVERT(CASE WHEN (cf_9.c0 >= 0) THEN 1 END USING
    utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS too_many_rows, (CONVERT(CONVERT(CASE WHEN (
    cf_18.c2 IS NULL) THEN 1 END USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS
    is_placeholder
FROM (
  SELECT MAX(cf_8.c0) AS c0
  FROM (
    SELECT 0 AS c0
    FROM cf_6_bounds cf_7
    WHERE ((CAST(((cf_7.c1 - cf_7.c0) + 1) AS DOUBLE) * CAST(cf_7.c2 AS DOUBLE)) > CAST(? AS DOUBLE)
        )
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
      JOIN cf_4_series cf_15 ON TRUE
    ) cf_16
    GROUP BY 1
  ) cf_17
) cf_18 ON TRUE
ORDER BY (cf_18.c0 <=> NULL), cf_18.c0 LIMIT 100002;

-- A running total and a change
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(TIMESTAMPDIFF(MICROSECOND, CAST('1970-01-01' AS DATETIME(6)), CAST(DATE(
    TIMESTAMPADD(MONTH, cf_3.c0 - 12, CAST('0001-01-01' AS DATE))) AS DATETIME(6))) USING utf8mb4)
    USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (CONVERT(CONVERT(cf_3.c1 USING utf8mb4) USING utf8mb4
    ) COLLATE utf8mb4_bin) AS v0, (CONVERT(CONVERT(CASE WHEN (cf_3.c0 IS NOT NULL) THEN SUM(cf_3.c1)
    OVER (PARTITION BY (cf_3.c0 IS NULL) ORDER BY cf_3.c0 RANGE BETWEEN UNBOUNDED PRECEDING AND
    CURRENT ROW) END USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v1, (CONVERT(CONVERT(
    NULLIF(CAST(JSON_EXTRACT(JSON_ARRAY((CAST(((CAST(cf_3.c1 AS DECIMAL(65)) - CASE WHEN (cf_3.c0 IS
    NOT NULL) THEN FIRST_VALUE(cf_3.c1) OVER (PARTITION BY (cf_3.c0 IS NULL) ORDER BY cf_3.c0 RANGE
    BETWEEN 1 PRECEDING AND 1 PRECEDING) END) DIV 1) AS DOUBLE) / CAST(CASE WHEN ABS(CASE WHEN (
    cf_3.c0 IS NOT NULL) THEN FIRST_VALUE(cf_3.c1) OVER (PARTITION BY (cf_3.c0 IS NULL) ORDER BY
    cf_3.c0 RANGE BETWEEN 1 PRECEDING AND 1 PRECEDING) END) = 0 THEN NULL ELSE ABS(CASE WHEN (
    cf_3.c0 IS NOT NULL) THEN FIRST_VALUE(cf_3.c1) OVER (PARTITION BY (cf_3.c0 IS NULL) ORDER BY
    cf_3.c0 RANGE BETWEEN 1 PRECEDING AND 1 PRECEDING) END) END AS DOUBLE)) + 0e0), '$[0]') AS CHAR(
    40)), 'null') USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v2
FROM (
  SELECT (TIMESTAMPDIFF(MONTH, CAST('0001-01-01' AS DATE), cf_2.c0) + 12) AS c0, COALESCE(SUM(
      cf_2.c1), 0) AS c1
  FROM (
    SELECT DATE(CASE WHEN MONTH(cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN
        cf_1.`created_at` END) AS c0, COUNT(1) AS c1
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY (cf_3.c0 <=> NULL), cf_3.c0 LIMIT 100001;

-- A share with having
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR SELECT CONVERT(cf_3.c0 USING utf8mb4
    ) AS k0, (CONVERT(CONVERT(cf_3.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0, (
    CONVERT(CONVERT(NULLIF(CAST(JSON_EXTRACT(JSON_ARRAY((CAST(cf_3.c1 AS DOUBLE) / CAST(CASE WHEN
    cf_3.c2 = 0 THEN NULL ELSE cf_3.c2 END AS DOUBLE)) + 0e0), '$[0]') AS CHAR(40)), 'null') USING
    utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v1
FROM (
  SELECT cf_2.c0 AS c0, cf_2.c1 AS c1, SUM(cf_2.c1) OVER () AS c2
  FROM (
    SELECT cf_1.`state` AS c0, COUNT(1) AS c1
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1
  ) cf_2
) cf_3
WHERE ((CAST(cf_3.c1 AS DOUBLE) / CAST(CASE WHEN cf_3.c2 = 0 THEN NULL ELSE cf_3.c2 END AS DOUBLE))
    > CAST(? AS DOUBLE))
ORDER BY (cf_3.c0 <=> NULL), cf_3.c0 LIMIT 100001;

-- A top N with Other
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH cf_4_finest AS (
  SELECT cf_3.`name` AS c0, COALESCE(SUM(cf_2.c1), 0) AS c1
  FROM (
    SELECT cf_1.`service_id` AS c0, COUNT(1) AS c1
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1
  ) cf_2
  LEFT JOIN `service` cf_3 ON (cf_3.`id` = cf_2.c0)
  GROUP BY 1
), cf_8_top AS (
  SELECT cf_7.c0 AS c0, cf_7.c2 AS c1
  FROM (
    SELECT cf_6.c0 AS c0, cf_6.c1 AS c1, ROW_NUMBER() OVER (ORDER BY cf_6.c1 DESC, (cf_6.c0 <=> NULL
        ), cf_6.c0) AS c2
    FROM cf_4_finest cf_6
  ) cf_7
  WHERE (cf_7.c2 <= CAST(? AS SIGNED))
) SELECT CONVERT(cf_10.c0 USING utf8mb4) AS k0, (CONVERT(CONVERT(cf_10.c2 USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v0, (CONVERT(CONVERT(CASE WHEN (cf_10.c1 IS NULL) THEN 1 END
    USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS is_other
FROM (
  SELECT cf_9.c0 AS c0, cf_9.c1 AS c1, COALESCE(SUM(cf_5.c1), 0) AS c2
  FROM cf_4_finest cf_5
  LEFT JOIN cf_8_top cf_9 ON (cf_9.c0 <=> cf_5.c0)
  GROUP BY 1, 2
) cf_10
ORDER BY ((cf_10.c1 IS NULL) <=> NULL), (cf_10.c1 IS NULL), (cf_10.c1 <=> NULL), cf_10.c1, (cf_10.c0
    <=> NULL), cf_10.c0 LIMIT 100001;

-- A top N with a median
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH cf_5_top AS (
  SELECT cf_4.c0 AS c0, cf_4.c2 AS c1
  FROM (
    SELECT cf_3.c0 AS c0, cf_3.c1 AS c1, ROW_NUMBER() OVER (ORDER BY cf_3.c1 DESC, (cf_3.c0 <=> NULL
        ), cf_3.c0) AS c2
    FROM (
      SELECT cf_2.`state` AS c0, COUNT(1) AS c1
      FROM `ticket` cf_2
      WHERE (cf_2.`deleted_at` IS NULL)
      GROUP BY 1
    ) cf_3
  ) cf_4
  WHERE (cf_4.c2 <= CAST(? AS SIGNED))
) SELECT CONVERT(cf_8.c0 USING utf8mb4) AS k0, (CONVERT(CONVERT(cf_8.c2 USING utf8mb4) USING utf8mb4
    ) COLLATE utf8mb4_bin) AS v0, (CONVERT(CONVERT(NULLIF(CAST(JSON_EXTRACT(JSON_ARRAY((cf_8.c3 + ((
    cf_8.c4 - cf_8.c3) * cf_8.c5)) + 0e0), '$[0]') AS CHAR(40)), 'null') USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v1, (CONVERT(CONVERT(CASE WHEN (cf_8.c1 IS NULL) THEN 1 END
    USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS is_other
FROM (
  SELECT cf_7.c0 AS c0, cf_7.c1 AS c1, COUNT(1) AS c2, MAX(CASE WHEN ((CAST(cf_7.c3 AS DOUBLE) - 1)
      <= (CAST(? AS DOUBLE) * (CAST(cf_7.c4 AS DOUBLE) - 1))) THEN cf_7.c2 END) AS c3, MIN(CASE WHEN
      ((CAST(cf_7.c3 AS DOUBLE) - 1) >= (CAST(? AS DOUBLE) * (CAST(cf_7.c4 AS DOUBLE) - 1))) THEN
      cf_7.c2 END) AS c4, MAX(((CAST(? AS DOUBLE) * (CAST(cf_7.c4 AS DOUBLE) - 1)) - (FLOOR((CAST(?
      AS DOUBLE) * (CAST(cf_7.c4 AS DOUBLE) - 1))) + 0))) AS c5
  FROM (
    SELECT cf_6.c0 AS c0, cf_6.c1 AS c1, CAST(cf_1.`cost` AS DOUBLE) AS c2, ROW_NUMBER() OVER (
        PARTITION BY cf_6.c0, cf_6.c1 ORDER BY (CAST(cf_1.`cost` AS DOUBLE) <=> NULL), CAST(
        cf_1.`cost` AS DOUBLE)) AS c3, COUNT(CAST(cf_1.`cost` AS DOUBLE)) OVER (PARTITION BY
        cf_6.c0, cf_6.c1) AS c4
    FROM `ticket` cf_1
    LEFT JOIN cf_5_top cf_6 ON (cf_6.c0 <=> cf_1.`state`)
    WHERE (cf_1.`deleted_at` IS NULL)
  ) cf_7
  GROUP BY 1, 2
) cf_8
ORDER BY ((cf_8.c1 IS NULL) <=> NULL), (cf_8.c1 IS NULL), (cf_8.c1 <=> NULL), cf_8.c1, (cf_8.c0 <=>
    NULL), cf_8.c0 LIMIT 100001;

-- A top N within each state
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR SELECT CONVERT(cf_3.c0 USING utf8mb4
    ) AS k0, (CONVERT(CONVERT(cf_3.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS k1, (
    CONVERT(CONVERT(cf_3.c2 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT cf_2.c0 AS c0, cf_2.c1 AS c1, cf_2.c2 AS c2, ROW_NUMBER() OVER (PARTITION BY cf_2.c0 ORDER
      BY cf_2.c2 DESC, (cf_2.c1 <=> NULL), cf_2.c1) AS c3
  FROM (
    SELECT cf_1.`state` AS c0, cf_1.`created_by_id` AS c1, COUNT(1) AS c2
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1, 2
  ) cf_2
) cf_3
WHERE (cf_3.c3 <= CAST(? AS SIGNED))
ORDER BY (cf_3.c0 <=> NULL), cf_3.c0, (cf_3.c3 <=> NULL), cf_3.c3, (cf_3.c0 <=> NULL), cf_3.c0, (
    cf_3.c1 <=> NULL), cf_3.c1 LIMIT 100001;

-- A rank over all groups
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH cf_2_finest AS (
  SELECT cf_1.`created_by_id` AS c0, COUNT(1) AS c1
  FROM `ticket` cf_1
  WHERE (cf_1.`deleted_at` IS NULL)
  GROUP BY 1
), cf_6_all AS (
  SELECT cf_5.c0 AS c0, cf_5.c1 AS c1, RANK() OVER (ORDER BY cf_5.c1 DESC) AS c2
  FROM cf_2_finest cf_5
) SELECT (CONVERT(CONVERT(cf_4.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (CONVERT
    (CONVERT(cf_4.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0, (CONVERT(CONVERT(CASE
    WHEN (cf_4.c1 IS NOT NULL) THEN CASE WHEN (cf_4.c2 IS NOT NULL) THEN cf_8.c1 END END USING
    utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v1
FROM (
  SELECT cf_3.c0 AS c0, cf_3.c1 AS c1, ROW_NUMBER() OVER (ORDER BY cf_3.c1 DESC, (cf_3.c0 <=> NULL),
      cf_3.c0) AS c2
  FROM cf_2_finest cf_3
) cf_4
LEFT JOIN (
  SELECT cf_7.c0 AS c0, cf_7.c2 AS c1
  FROM cf_6_all cf_7
  GROUP BY 1, 2
) cf_8 ON (cf_8.c0 <=> cf_4.c0)
WHERE (cf_4.c2 <= CAST(? AS SIGNED))
ORDER BY (cf_4.c2 <=> NULL), cf_4.c2, (cf_4.c0 <=> NULL), cf_4.c0 LIMIT 100001;

-- An order by one key alone
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH cf_2_finest AS (
  SELECT cf_1.`state` AS c0, (cf_1.`is_urgent` <> FALSE) AS c1, COUNT(1) AS c2
  FROM `ticket` cf_1
  WHERE (cf_1.`deleted_at` IS NULL)
  GROUP BY 1, 2
), cf_6_alone AS (
  SELECT cf_5.c0 AS c0, cf_5.c1 AS c1
  FROM (
    SELECT cf_4.c0 AS c0, COALESCE(SUM(cf_4.c2), 0) AS c1
    FROM cf_2_finest cf_4
    GROUP BY 1
  ) cf_5
) SELECT CONVERT(cf_3.c0 USING utf8mb4) AS k0, (CONVERT(CONVERT(cf_3.c1 USING utf8mb4) USING utf8mb4
    ) COLLATE utf8mb4_bin) AS k1, (CONVERT(CONVERT(cf_3.c2 USING utf8mb4) USING utf8mb4) COLLATE
    utf8mb4_bin) AS v0
FROM cf_2_finest cf_3
LEFT JOIN cf_6_alone cf_7 ON (cf_7.c0 <=> cf_3.c0)
ORDER BY cf_7.c1 DESC, (cf_3.c0 <=> NULL), cf_3.c0, (cf_3.c0 <=> NULL), cf_3.c0, (cf_3.c1 <=> NULL),
    cf_3.c1 LIMIT 100001;

-- Subtotals
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    WITH cf_2_finest AS (
  SELECT cf_1.`state` AS c0, (cf_1.`is_urgent` <> FALSE) AS c1, COUNT(1) AS c2
  FROM `ticket` cf_1
  WHERE (cf_1.`deleted_at` IS NULL)
  GROUP BY 1, 2
) SELECT CONVERT(cf_6.c2 USING utf8mb4) AS k0, (CONVERT(CONVERT(cf_6.c3 USING utf8mb4) USING utf8mb4
    ) COLLATE utf8mb4_bin) AS k1, (CONVERT(CONVERT(cf_6.c4 USING utf8mb4) USING utf8mb4) COLLATE
    utf8mb4_bin) AS v0, (CONVERT(CONVERT(CASE WHEN cf_6.c0 = (-1) THEN NULL ELSE cf_6.c0 END USING
    utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS total_level
FROM (
  SELECT (-1) AS c0, FALSE AS c1, cf_3.c0 AS c2, cf_3.c1 AS c3, cf_3.c2 AS c4
  FROM cf_2_finest cf_3
  UNION ALL SELECT 0 AS c0, FALSE AS c1, cf_4.c0 AS c2, NULL AS c3, COALESCE(SUM(cf_4.c2), 0) AS c4
  FROM cf_2_finest cf_4
  GROUP BY 3
  UNION ALL SELECT 1 AS c0, FALSE AS c1, NULL AS c2, NULL AS c3, COALESCE(SUM(cf_5.c2), 0) AS c4
  FROM cf_2_finest cf_5
) cf_6
ORDER BY (cf_6.c0 <=> NULL), cf_6.c0, (cf_6.c2 <=> NULL), cf_6.c2, (cf_6.c3 <=> NULL), cf_6.c3 LIMIT
    100001;

-- The total of a median
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR SELECT CONVERT(cf_7.c2 USING utf8mb4
    ) AS k0, (CONVERT(CONVERT(NULLIF(CAST(JSON_EXTRACT(JSON_ARRAY(cf_7.c3 + 0e0), '$[0]') AS CHAR(40
    )), 'null') USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0, (CONVERT(CONVERT(CASE WHEN
    cf_7.c0 = (-1) THEN NULL ELSE cf_7.c0 END USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS
    total_level
FROM (
  SELECT (-1) AS c0, FALSE AS c1, cf_3.c0 AS c2, (cf_3.c1 + ((cf_3.c2 - cf_3.c1) * cf_3.c3)) AS c3
  FROM (
    SELECT cf_2.c0 AS c0, MAX(CASE WHEN ((CAST(cf_2.c2 AS DOUBLE) - 1) <= (CAST(? AS DOUBLE) * (CAST
        (cf_2.c3 AS DOUBLE) - 1))) THEN cf_2.c1 END) AS c1, MIN(CASE WHEN ((CAST(cf_2.c2 AS DOUBLE)
        - 1) >= (CAST(? AS DOUBLE) * (CAST(cf_2.c3 AS DOUBLE) - 1))) THEN cf_2.c1 END) AS c2, MAX(((
        CAST(? AS DOUBLE) * (CAST(cf_2.c3 AS DOUBLE) - 1)) - (FLOOR((CAST(? AS DOUBLE) * (CAST(
        cf_2.c3 AS DOUBLE) - 1))) + 0))) AS c3
    FROM (
      SELECT cf_1.`state` AS c0, CAST(cf_1.`cost` AS DOUBLE) AS c1, ROW_NUMBER() OVER (PARTITION BY
          cf_1.`state` ORDER BY (CAST(cf_1.`cost` AS DOUBLE) <=> NULL), CAST(cf_1.`cost` AS DOUBLE))
          AS c2, COUNT(CAST(cf_1.`cost` AS DOUBLE)) OVER (PARTITION BY cf_1.`state`) AS c3
      FROM `ticket` cf_1
      WHERE (cf_1.`deleted_at` IS NULL)
    ) cf_2
    GROUP BY 1
  ) cf_3
  UNION ALL SELECT 0 AS c0, FALSE AS c1, NULL AS c2, (cf_6.c0 + ((cf_6.c1 - cf_6.c0) * cf_6.c2)) AS
      c3
  FROM (
    SELECT MAX(CASE WHEN ((CAST(cf_5.c1 AS DOUBLE) - 1) <= (CAST(? AS DOUBLE) * (CAST(cf_5.c2 AS
        DOUBLE) - 1))) THEN cf_5.c0 END) AS c0, MIN(CASE WHEN ((CAST(cf_5.c1 AS DOUBLE) - 1) >= (
        CAST(? AS DOUBLE) * (CAST(cf_5.c2 AS DOUBLE) - 1))) THEN cf_5.c0 END) AS c1, MAX(((CAST(? AS
        DOUBLE) * (CAST(cf_5.c2 AS DOUBLE) - 1)) - (FLOOR((CAST(? AS DOUBLE) * (CAST(cf_5.c2 AS
        DOUBLE) - 1))) + 0))) AS c2
    FROM (
      SELECT CAST(cf_4.`cost` AS DOUBLE) AS c0, ROW_NUMBER() OVER (ORDER BY (CAST(cf_4.`cost` AS
          DOUBLE) <=> NULL), CAST(cf_4.`cost` AS DOUBLE)) AS c1, COUNT(CAST(cf_4.`cost` AS DOUBLE))
          OVER () AS c2
      FROM `ticket` cf_4
      WHERE (cf_4.`deleted_at` IS NULL)
    ) cf_5
  ) cf_6
) cf_7
ORDER BY (cf_7.c0 <=> NULL), cf_7.c0, (cf_7.c2 <=> NULL), cf_7.c2 LIMIT 100001;

-- A later page of groups
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR SELECT (CONVERT(CONVERT(cf_4.c0
    USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (CONVERT(CONVERT(cf_4.c1 USING utf8mb4
    ) USING utf8mb4) COLLATE utf8mb4_bin) AS v0, (CONVERT(CONVERT(cf_4.c2 USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS row_count, (CONVERT(CONVERT(CASE WHEN (cf_4.c3 <= CAST(? AS
    SIGNED)) THEN 1 END USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS is_placeholder
FROM (
  SELECT cf_3.c0 AS c0, cf_3.c1 AS c1, cf_3.c2 AS c2, ROW_NUMBER() OVER (ORDER BY (cf_3.c0 <=> NULL)
      , cf_3.c0) AS c3
  FROM (
    SELECT cf_2.c0 AS c0, cf_2.c1 AS c1, COUNT(1) OVER () AS c2
    FROM (
      SELECT cf_1.`created_by_id` AS c0, COUNT(1) AS c1
      FROM `ticket` cf_1
      WHERE (cf_1.`deleted_at` IS NULL)
      GROUP BY 1
    ) cf_2
    ORDER BY (cf_2.c0 <=> NULL), cf_2.c0 LIMIT ?
  ) cf_3
) cf_4
WHERE ((cf_4.c3 = 1) OR (cf_4.c3 > CAST(? AS SIGNED)))
ORDER BY (cf_4.c3 <=> NULL), cf_4.c3 LIMIT 100002;

-- A second stage
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    WITH cf_3_stage AS (
  SELECT cf_2.c0 AS c0, cf_2.c1 AS c1
  FROM (
    SELECT cf_1.`created_by_id` AS c0, COUNT(1) AS c1
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1
  ) cf_2 LIMIT 9223372036854775807
) SELECT (CONVERT(CONVERT(NULLIF(CAST(JSON_EXTRACT(JSON_ARRAY((cf_6.c0 + ((cf_6.c1 - cf_6.c0) *
    cf_6.c2)) + 0e0), '$[0]') AS CHAR(40)), 'null') USING utf8mb4) USING utf8mb4) COLLATE
    utf8mb4_bin) AS v0
FROM (
  SELECT MAX(CASE WHEN ((CAST(cf_5.c1 AS DOUBLE) - 1) <= (CAST(? AS DOUBLE) * (CAST(cf_5.c2 AS
      DOUBLE) - 1))) THEN cf_5.c0 END) AS c0, MIN(CASE WHEN ((CAST(cf_5.c1 AS DOUBLE) - 1) >= (CAST(
      ? AS DOUBLE) * (CAST(cf_5.c2 AS DOUBLE) - 1))) THEN cf_5.c0 END) AS c1, MAX(((CAST(? AS DOUBLE
      ) * (CAST(cf_5.c2 AS DOUBLE) - 1)) - (FLOOR((CAST(? AS DOUBLE) * (CAST(cf_5.c2 AS DOUBLE) - 1)
      )) + 0))) AS c2
  FROM (
    SELECT CAST(cf_4.c1 AS DOUBLE) AS c0, ROW_NUMBER() OVER (ORDER BY (CAST(cf_4.c1 AS DOUBLE) <=>
        NULL), CAST(cf_4.c1 AS DOUBLE)) AS c1, COUNT(CAST(cf_4.c1 AS DOUBLE)) OVER () AS c2
    FROM cf_3_stage cf_4
  ) cf_5
) cf_6;

-- Above an average
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_4.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND (CASE WHEN (cf_1.`deleted_at` IS NULL) THEN CAST(
      cf_1.`cost` AS DOUBLE) END > (
    SELECT CAST(cf_3.c0 * 1.000000000000000000000000000000 / CASE WHEN cf_3.c1 = 0 THEN NULL ELSE
        cf_3.c1 END AS DOUBLE)
    FROM (
      SELECT SUM(cf_2.`cost`) AS c0, COUNT(cf_2.`cost`) AS c1
      FROM `ticket` cf_2
      WHERE (cf_2.`deleted_at` IS NULL)
    ) cf_3 LIMIT 9223372036854775807
  )))
) cf_4;

-- A child against its parent
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_3.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND EXISTS (
    SELECT 1
    FROM `comment` cf_2
    WHERE ((cf_2.`ticket_id` = cf_1.`id`) AND (cf_2.`deleted_at` IS NULL) AND (cf_2.`author_id` =
        cf_1.`assigned_to_id`))
  ))
) cf_3;

-- Two measures on a timeline
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH RECURSIVE cf_6_numbers AS (
  SELECT CASE WHEN (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35) THEN (CAST(CAST(? AS SIGNED) AS
      DECIMAL(65)) DIV 1) WHEN EXP(1000 + (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35)) THEN NULL
      END AS c0, CAST(? AS SIGNED) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_5
  WHERE (CAST(? AS SIGNED) <= CAST(? AS SIGNED))
  UNION ALL SELECT (cf_7.c0 + 1) AS c0, cf_7.c1 AS c1
  FROM cf_6_numbers cf_7
  WHERE (cf_7.c0 < cf_7.c1)
) SELECT (CONVERT(CONVERT(TIMESTAMPDIFF(MICROSECOND, CAST('1970-01-01' AS DATETIME(6)), CAST(DATE(
    TIMESTAMPADD(MONTH, cf_10.c0 - 12, CAST('0001-01-01' AS DATE))) AS DATETIME(6))) USING utf8mb4)
    USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (CONVERT(CONVERT(cf_10.c1 USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v0, (CONVERT(CONVERT(cf_10.c2 USING utf8mb4) USING utf8mb4)
    COLLATE utf8mb4_bin) AS v1
FROM (
  SELECT cf_9.c0 AS c0, COALESCE(SUM(cf_9.c1), 0) AS c1, COALESCE(SUM(cf_9.c2), 0) AS c2
  FROM (
    SELECT (TIMESTAMPDIFF(MONTH, CAST('0001-01-01' AS DATE), cf_2.c0) + 12) AS c0, COALESCE(SUM(
        cf_2.c1), 0) AS c1, NULL AS c2
    FROM (
      SELECT DATE(CASE WHEN MONTH(cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN
          cf_1.`created_at` END) AS c0, COUNT(1) AS c1
      FROM `ticket` cf_1
      WHERE ((cf_1.`deleted_at` IS NULL) AND ((cf_1.`created_at` >= ?) AND (CASE WHEN MONTH(
          cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END >= CAST(
          ? AS DATETIME(6)))) AND ((cf_1.`created_at` < ?) AND (CASE WHEN MONTH(cf_1.`created_at`) *
          DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END < CAST(? AS DATETIME(6)))))
      GROUP BY 1
    ) cf_2
    GROUP BY 1
    UNION ALL SELECT (TIMESTAMPDIFF(MONTH, CAST('0001-01-01' AS DATE), cf_4.c0) + 12) AS c0, NULL AS
        c1, COALESCE(SUM(cf_4.c1), 0) AS c2
    FROM (
      SELECT DATE(CASE WHEN MONTH(cf_3.`closed_at`) * DAYOFMONTH(cf_3.`closed_at`) > 0 THEN
          cf_3.`closed_at` END) AS c0, COUNT(1) AS c1
      FROM `ticket` cf_3
      WHERE ((cf_3.`deleted_at` IS NULL) AND ((cf_3.`closed_at` >= ?) AND (CASE WHEN MONTH(
          cf_3.`closed_at`) * DAYOFMONTH(cf_3.`closed_at`) > 0 THEN cf_3.`closed_at` END >= CAST(?
          AS DATETIME(6)))) AND ((cf_3.`closed_at` < ?) AND (CASE WHEN MONTH(cf_3.`closed_at`) *
          DAYOFMONTH(cf_3.`closed_at`) > 0 THEN cf_3.`closed_at` END < CAST(? AS DATETIME(6)))))
      GROUP BY 1
    ) cf_4
    GROUP BY 1
    UNION ALL SELECT cf_8.c0 AS c0, NULL AS c1, NULL AS c2
    FROM cf_6_numbers cf_8
  ) cf_9
  GROUP BY 1
) cf_10
ORDER BY (cf_10.c0 <=> NULL), cf_10.c0 LIMIT 100001;

-- A backlog
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH RECURSIVE cf_7_numbers AS (
  SELECT CASE WHEN (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35) THEN (CAST(CAST(? AS SIGNED) AS
      DECIMAL(65)) DIV 1) WHEN EXP(1000 + (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35)) THEN NULL
      END AS c0, CAST(? AS SIGNED) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_6
  WHERE (CAST(? AS SIGNED) <= CAST(? AS SIGNED))
  UNION ALL SELECT (cf_8.c0 + 1) AS c0, cf_8.c1 AS c1
  FROM cf_7_numbers cf_8
  WHERE (cf_8.c0 < cf_8.c1)
), cf_13_numbers AS (
  SELECT CASE WHEN (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35) THEN (CAST(CAST(? AS SIGNED) AS
      DECIMAL(65)) DIV 1) WHEN EXP(1000 + (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35)) THEN NULL
      END AS c0, CAST(? AS SIGNED) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_12
  WHERE (CAST(? AS SIGNED) <= CAST(? AS SIGNED))
  UNION ALL SELECT (cf_14.c0 + 1) AS c0, cf_14.c1 AS c1
  FROM cf_13_numbers cf_14
  WHERE (cf_14.c0 < cf_14.c1)
) SELECT (CONVERT(CONVERT(TIMESTAMPDIFF(MICROSECOND, CAST('1970-01-01' AS DATETIME(6)), CAST(DATE(
    TIMESTAMPADD(DAY, cf_17.c0, CAST('1970-01-01' AS DATETIME(6)))) AS DATETIME(6))) USING utf8mb4)
    USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (CONVERT(CONVERT(cf_17.c1 USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT cf_16.c0 AS c0, COALESCE(SUM(cf_16.c1), 0) AS c1
  FROM (
    SELECT cf_11.c0 AS c0, SUM(cf_11.c1) OVER (ORDER BY cf_11.c0 RANGE BETWEEN UNBOUNDED PRECEDING
        AND CURRENT ROW) AS c1
    FROM (
      SELECT cf_10.c0 AS c0, COALESCE(SUM(cf_10.c1), 0) AS c1
      FROM (
        SELECT CASE WHEN (cf_5.c0 = 0) THEN GREATEST(COALESCE(cf_2.c0, CAST(? AS SIGNED)), COALESCE(
            CAST(? AS SIGNED), cf_2.c0)) ELSE LEAST(COALESCE(cf_2.c1, CAST(? AS SIGNED)), COALESCE(
            CAST(? AS SIGNED), cf_2.c1)) END AS c0, CASE WHEN (cf_5.c0 = 0) THEN cf_2.c2 ELSE ((CAST
            (0 AS DECIMAL(65)) - cf_2.c2) DIV 1) END AS c1
        FROM (
          SELECT DATEDIFF(DATE(CASE WHEN MONTH(cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) >
              0 THEN cf_1.`created_at` END), '1970-01-01') AS c0, DATEDIFF(DATE(CASE WHEN MONTH(
              cf_1.`closed_at`) * DAYOFMONTH(cf_1.`closed_at`) > 0 THEN cf_1.`closed_at` END),
              '1970-01-01') AS c1, COUNT(1) AS c2
          FROM `ticket` cf_1
          WHERE ((cf_1.`deleted_at` IS NULL) AND ((cf_1.`created_at` < ?) AND (CASE WHEN MONTH(
              cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END <
              CAST(? AS DATETIME(6)))) AND ((CASE WHEN MONTH(cf_1.`closed_at`) * DAYOFMONTH(
              cf_1.`closed_at`) > 0 THEN cf_1.`closed_at` END IS NULL) OR ((cf_1.`closed_at` >= ?)
              AND (CASE WHEN MONTH(cf_1.`closed_at`) * DAYOFMONTH(cf_1.`closed_at`) > 0 THEN
              cf_1.`closed_at` END >= CAST(? AS DATETIME(6))))))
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
        WHERE ((GREATEST(COALESCE(cf_2.c0, CAST(? AS SIGNED)), COALESCE(CAST(? AS SIGNED), cf_2.c0))
            < LEAST(COALESCE(cf_2.c1, CAST(? AS SIGNED)), COALESCE(CAST(? AS SIGNED), cf_2.c1))) AND
            (CASE WHEN (cf_5.c0 = 0) THEN GREATEST(COALESCE(cf_2.c0, CAST(? AS SIGNED)), COALESCE(
            CAST(? AS SIGNED), cf_2.c0)) ELSE LEAST(COALESCE(cf_2.c1, CAST(? AS SIGNED)), COALESCE(
            CAST(? AS SIGNED), cf_2.c1)) END <= CAST(? AS SIGNED)))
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
ORDER BY (cf_17.c0 <=> NULL), cf_17.c0 LIMIT 100001;

-- Distinct values over a window
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH RECURSIVE cf_9_numbers AS (
  SELECT CASE WHEN (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35) THEN (CAST(CAST(? AS SIGNED) AS
      DECIMAL(65)) DIV 1) WHEN EXP(1000 + (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35)) THEN NULL
      END AS c0, CAST(? AS SIGNED) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_8
  WHERE (CAST(? AS SIGNED) <= CAST(? AS SIGNED))
  UNION ALL SELECT (cf_10.c0 + 1) AS c0, cf_10.c1 AS c1
  FROM cf_9_numbers cf_10
  WHERE (cf_10.c0 < cf_10.c1)
), cf_15_numbers AS (
  SELECT CASE WHEN (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35) THEN (CAST(CAST(? AS SIGNED) AS
      DECIMAL(65)) DIV 1) WHEN EXP(1000 + (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35)) THEN NULL
      END AS c0, CAST(? AS SIGNED) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_14
  WHERE (CAST(? AS SIGNED) <= CAST(? AS SIGNED))
  UNION ALL SELECT (cf_16.c0 + 1) AS c0, cf_16.c1 AS c1
  FROM cf_15_numbers cf_16
  WHERE (cf_16.c0 < cf_16.c1)
) SELECT (CONVERT(CONVERT(TIMESTAMPDIFF(MICROSECOND, CAST('1970-01-01' AS DATETIME(6)), CAST(DATE(
    TIMESTAMPADD(DAY, cf_19.c0, CAST('1970-01-01' AS DATETIME(6)))) AS DATETIME(6))) USING utf8mb4)
    USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (CONVERT(CONVERT(cf_19.c1 USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT cf_18.c0 AS c0, COALESCE(SUM(cf_18.c1), 0) AS c1
  FROM (
    SELECT cf_13.c0 AS c0, SUM(cf_13.c1) OVER (ORDER BY cf_13.c0 RANGE BETWEEN UNBOUNDED PRECEDING
        AND CURRENT ROW) AS c1
    FROM (
      SELECT cf_12.c0 AS c0, COALESCE(SUM(cf_12.c1), 0) AS c1
      FROM (
        SELECT CASE WHEN (cf_7.c0 = 0) THEN cf_4.c0 ELSE cf_4.c1 END AS c0, CASE WHEN (cf_7.c0 = 0)
            THEN cf_4.c2 ELSE ((CAST(0 AS DECIMAL(65)) - cf_4.c2) DIV 1) END AS c1
        FROM (
          SELECT GREATEST(COALESCE(GREATEST(COALESCE(cf_3.c1, CAST(? AS SIGNED)), COALESCE(CAST(? AS
              SIGNED), cf_3.c1)), cf_3.c3), COALESCE(cf_3.c3, GREATEST(COALESCE(cf_3.c1, CAST(? AS
              SIGNED)), COALESCE(CAST(? AS SIGNED), cf_3.c1)))) AS c0, LEAST(COALESCE((cf_3.c1 +
              CAST(? AS SIGNED)), CAST(? AS SIGNED)), COALESCE(CAST(? AS SIGNED), (cf_3.c1 + CAST(?
              AS SIGNED)))) AS c1, COUNT(1) AS c2
          FROM (
            SELECT cf_2.c0 AS c0, cf_2.c1 AS c1, cf_2.c2 AS c2, LAG(LEAST(COALESCE((cf_2.c1 + CAST(?
                AS SIGNED)), CAST(? AS SIGNED)), COALESCE(CAST(? AS SIGNED), (cf_2.c1 + CAST(? AS
                SIGNED))))) OVER (PARTITION BY cf_2.c0 ORDER BY (cf_2.c1 <=> NULL), cf_2.c1) AS c3
            FROM (
              SELECT cf_1.`created_by_id` AS c0, DATEDIFF(DATE(CASE WHEN MONTH(cf_1.`created_at`) *
                  DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END), '1970-01-01') AS
                  c1, COUNT(cf_1.`created_by_id`) AS c2
              FROM `ticket` cf_1
              WHERE ((cf_1.`deleted_at` IS NULL) AND ((cf_1.`created_at` >= ?) AND (CASE WHEN MONTH(
                  cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END
                  >= CAST(? AS DATETIME(6)))) AND ((cf_1.`created_at` < ?) AND (CASE WHEN MONTH(
                  cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END
                  < CAST(? AS DATETIME(6)))))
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
            CAST(? AS SIGNED)))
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
ORDER BY (cf_19.c0 <=> NULL), cf_19.c0 LIMIT 100001;

-- A maximum over a window
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH RECURSIVE cf_4_numbers AS (
  SELECT CASE WHEN (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35) THEN (CAST(CAST(? AS SIGNED) AS
      DECIMAL(65)) DIV 1) WHEN EXP(1000 + (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35)) THEN NULL
      END AS c0, CAST(? AS SIGNED) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_3
  WHERE (CAST(? AS SIGNED) <= CAST(? AS SIGNED))
  UNION ALL SELECT (cf_5.c0 + 1) AS c0, cf_5.c1 AS c1
  FROM cf_4_numbers cf_5
  WHERE (cf_5.c0 < cf_5.c1)
), cf_9_numbers AS (
  SELECT CASE WHEN (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35) THEN (CAST(CAST(? AS SIGNED) AS
      DECIMAL(65)) DIV 1) WHEN EXP(1000 + (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35)) THEN NULL
      END AS c0, CAST(? AS SIGNED) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_8
  WHERE (CAST(? AS SIGNED) <= CAST(? AS SIGNED))
  UNION ALL SELECT (cf_10.c0 + 1) AS c0, cf_10.c1 AS c1
  FROM cf_9_numbers cf_10
  WHERE (cf_10.c0 < cf_10.c1)
) SELECT (CONVERT(CONVERT(TIMESTAMPDIFF(MICROSECOND, CAST('1970-01-01' AS DATETIME(6)), CAST(DATE(
    TIMESTAMPADD(DAY, cf_13.c0, CAST('1970-01-01' AS DATETIME(6)))) AS DATETIME(6))) USING utf8mb4)
    USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (CONVERT(CONVERT(cf_13.c1 USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT cf_12.c0 AS c0, MAX(cf_12.c1) AS c1
  FROM (
    SELECT (GREATEST(COALESCE(cf_2.c0, CAST(? AS SIGNED)), COALESCE(CAST(? AS SIGNED), cf_2.c0)) +
        cf_7.c0) AS c0, MAX(cf_2.c1) AS c1
    FROM (
      SELECT DATEDIFF(DATE(CASE WHEN MONTH(cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0
          THEN cf_1.`created_at` END), '1970-01-01') AS c0, MAX(cf_1.`cost`) AS c1
      FROM `ticket` cf_1
      WHERE ((cf_1.`deleted_at` IS NULL) AND ((cf_1.`created_at` >= ?) AND (CASE WHEN MONTH(
          cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END >= CAST(
          ? AS DATETIME(6)))) AND ((cf_1.`created_at` < ?) AND (CASE WHEN MONTH(cf_1.`created_at`) *
          DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END < CAST(? AS DATETIME(6)))))
      GROUP BY 1
    ) cf_2
    JOIN (
      SELECT cf_6.c0 AS c0
      FROM cf_4_numbers cf_6
    ) cf_7 ON TRUE
    WHERE ((GREATEST(COALESCE(cf_2.c0, CAST(? AS SIGNED)), COALESCE(CAST(? AS SIGNED), cf_2.c0)) +
        cf_7.c0) < LEAST(COALESCE((cf_2.c0 + CAST(? AS SIGNED)), CAST(? AS SIGNED)), COALESCE(CAST(?
        AS SIGNED), (cf_2.c0 + CAST(? AS SIGNED)))))
    GROUP BY 1
    UNION ALL SELECT cf_11.c0 AS c0, NULL AS c1
    FROM cf_9_numbers cf_11
  ) cf_12
  GROUP BY 1
) cf_13
ORDER BY (cf_13.c0 <=> NULL), cf_13.c0 LIMIT 100001;

-- Rows that share a parent
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_4.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  LEFT JOIN `service` cf_2 ON (cf_2.`id` = cf_1.`service_id`)
  WHERE ((cf_1.`deleted_at` IS NULL) AND (cf_2.`name` = _utf8mb4 ?) AND EXISTS (
    SELECT 1
    FROM `ticket` cf_3
    WHERE ((cf_3.`service_id` = cf_1.`service_id`) AND (cf_3.`deleted_at` IS NULL) AND (cf_3.`state`
        = _utf8mb4 ?))
  ))
) cf_4;

-- A cohort table
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH cf_3_finest AS (
  SELECT cf_2.c0 AS c0, (TIMESTAMPDIFF(MONTH, CAST('0001-01-01' AS DATE), cf_2.c1) + 12) AS c1, MAX(
      cf_2.c2) AS c2, MIN(cf_2.c3) AS c3
  FROM (
    SELECT cf_1.`created_by_id` AS c0, DATE(CASE WHEN MONTH(cf_1.`created_at`) * DAYOFMONTH(
        cf_1.`created_at`) > 0 THEN cf_1.`created_at` END) AS c1, MAX(CASE WHEN (
        cf_1.`created_by_id` IS NOT NULL) THEN 1 END) AS c2, MIN(CASE WHEN MONTH(cf_1.`created_at`)
        * DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END) AS c3
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1, 2
  ) cf_2
  GROUP BY 1, 2
), cf_8_related AS (
  SELECT cf_6.c0 AS c0, CASE WHEN (cf_7.`id` IS NOT NULL) THEN cf_6.c1 END AS c1
  FROM (
    SELECT cf_5.c0 AS c0, MIN(cf_5.c3) AS c1
    FROM cf_3_finest cf_5
    GROUP BY 1
  ) cf_6
  LEFT JOIN `user` cf_7 ON (cf_7.`id` = cf_6.c0) LIMIT 9223372036854775807
) SELECT (CONVERT(CONVERT(TIMESTAMPDIFF(MICROSECOND, CAST('1970-01-01' AS DATETIME(6)), CAST(DATE(
    TIMESTAMPADD(MONTH, cf_10.c0 - 12, CAST('0001-01-01' AS DATE))) AS DATETIME(6))) USING utf8mb4)
    USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (CONVERT(CONVERT(TIMESTAMPDIFF(MICROSECOND, CAST(
    '1970-01-01' AS DATETIME(6)), CAST(DATE(TIMESTAMPADD(MONTH, cf_10.c1 - 12, CAST('0001-01-01' AS
    DATE))) AS DATETIME(6))) USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS k1, (CONVERT(
    CONVERT(cf_10.c2 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT (TIMESTAMPDIFF(MONTH, CAST('0001-01-01' AS DATE), DATE(cf_9.c1)) + 12) AS c0, cf_4.c1 AS
      c1, COALESCE(SUM(cf_4.c2), 0) AS c2
  FROM cf_3_finest cf_4
  LEFT JOIN cf_8_related cf_9 ON (cf_9.c0 <=> cf_4.c0)
  GROUP BY 1, 2
) cf_10
ORDER BY (cf_10.c0 <=> NULL), cf_10.c0, (cf_10.c1 <=> NULL), cf_10.c1 LIMIT 100001;

-- The cohorts of some rows
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH cf_2_finest AS (
  SELECT cf_1.`created_by_id` AS c0, COUNT(1) AS c1
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND (cf_1.`state` = _utf8mb4 ?))
  GROUP BY 1
), cf_8_related AS (
  SELECT cf_5.c0 AS c0, (
    SELECT CASE WHEN MONTH(cf_7.`created_at`) * DAYOFMONTH(cf_7.`created_at`) > 0 THEN
        cf_7.`created_at` END
    FROM `ticket` cf_7
    WHERE ((cf_7.`created_by_id` = cf_6.`id`) AND (cf_7.`deleted_at` IS NULL))
    ORDER BY (CASE WHEN MONTH(cf_7.`created_at`) * DAYOFMONTH(cf_7.`created_at`) > 0 THEN
        cf_7.`created_at` END <=> NULL), CASE WHEN MONTH(cf_7.`created_at`) * DAYOFMONTH(
        cf_7.`created_at`) > 0 THEN cf_7.`created_at` END LIMIT 1
  ) AS c1
  FROM (
    SELECT cf_4.c0 AS c0
    FROM cf_2_finest cf_4
  ) cf_5
  LEFT JOIN `user` cf_6 ON (cf_6.`id` = cf_5.c0) LIMIT 9223372036854775807
) SELECT (CONVERT(CONVERT(TIMESTAMPDIFF(MICROSECOND, CAST('1970-01-01' AS DATETIME(6)), CAST(DATE(
    TIMESTAMPADD(MONTH, cf_10.c0 - 12, CAST('0001-01-01' AS DATE))) AS DATETIME(6))) USING utf8mb4)
    USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (CONVERT(CONVERT(cf_10.c1 USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT (TIMESTAMPDIFF(MONTH, CAST('0001-01-01' AS DATE), DATE(cf_9.c1)) + 12) AS c0, COALESCE(SUM(
      cf_3.c1), 0) AS c1
  FROM cf_2_finest cf_3
  LEFT JOIN cf_8_related cf_9 ON (cf_9.c0 <=> cf_3.c0)
  GROUP BY 1
) cf_10
ORDER BY (cf_10.c0 <=> NULL), cf_10.c0 LIMIT 100001;

-- Two resources
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_4.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (
    CONVERT(CONVERT(cf_4.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0, (CONVERT(
    CONVERT(cf_4.c2 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v1
FROM (
  SELECT cf_3.c0 AS c0, COALESCE(SUM(cf_3.c1), 0) AS c1, COALESCE(SUM(cf_3.c2), 0) AS c2
  FROM (
    SELECT cf_1.`created_by_id` AS c0, COUNT(1) AS c1, NULL AS c2
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1
    UNION ALL SELECT cf_2.`author_id` AS c0, NULL AS c1, COUNT(1) AS c2
    FROM `comment` cf_2
    WHERE (cf_2.`deleted_at` IS NULL)
    GROUP BY 1
  ) cf_3
  GROUP BY 1
) cf_4
ORDER BY (cf_4.c0 <=> NULL), cf_4.c0 LIMIT 100001;

-- A shift
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    WITH RECURSIVE cf_4_numbers AS (
  SELECT CASE WHEN (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35) THEN (CAST(CAST(? AS SIGNED) AS
      DECIMAL(65)) DIV 1) WHEN EXP(1000 + (ABS(CAST(CAST(? AS SIGNED) AS DOUBLE)) < 1e35)) THEN NULL
      END AS c0, CAST(? AS SIGNED) AS c1
  FROM (
    SELECT 1 AS c0
  ) cf_3
  WHERE (CAST(? AS SIGNED) <= CAST(? AS SIGNED))
  UNION ALL SELECT (cf_5.c0 + 1) AS c0, cf_5.c1 AS c1
  FROM cf_4_numbers cf_5
  WHERE (cf_5.c0 < cf_5.c1)
) SELECT (CONVERT(CONVERT(TIMESTAMPDIFF(MICROSECOND, CAST('1970-01-01' AS DATETIME(6)), CAST(DATE(
    TIMESTAMPADD(DAY, cf_8.c0, CAST('1970-01-01' AS DATETIME(6)))) AS DATETIME(6))) USING utf8mb4)
    USING utf8mb4) COLLATE utf8mb4_bin) AS k0, (CONVERT(CONVERT(cf_8.c1 USING utf8mb4) USING utf8mb4
    ) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT cf_7.c0 AS c0, COALESCE(SUM(cf_7.c1), 0) AS c1
  FROM (
    SELECT DATEDIFF(DATE(TIMESTAMPADD(DAY, 0, TIMESTAMPADD(MONTH, 12, cf_2.c0))), '1970-01-01') AS
        c0, COALESCE(SUM(cf_2.c1), 0) AS c1
    FROM (
      SELECT DATE(CASE WHEN MONTH(cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN
          cf_1.`created_at` END) AS c0, COUNT(1) AS c1
      FROM `ticket` cf_1
      WHERE ((cf_1.`deleted_at` IS NULL) AND ((cf_1.`created_at` >= ?) AND (CASE WHEN MONTH(
          cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END >= CAST(
          ? AS DATETIME(6)))) AND ((cf_1.`created_at` < ?) AND (CASE WHEN MONTH(cf_1.`created_at`) *
          DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END < CAST(? AS DATETIME(6)))))
      GROUP BY 1
    ) cf_2
    GROUP BY 1
    UNION ALL SELECT cf_6.c0 AS c0, NULL AS c1
    FROM cf_4_numbers cf_6
  ) cf_7
  GROUP BY 1
) cf_8
ORDER BY (cf_8.c0 <=> NULL), cf_8.c0 LIMIT 100001;

-- A query for each row, up to a bound
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_3.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND (cf_1.`priority` < CASE WHEN (cf_1.`deleted_at` IS NULL)
      THEN (
    SELECT cf_2.`priority`
    FROM `ticket` cf_2
    WHERE ((cf_2.`deleted_at` IS NULL) AND (CASE WHEN MONTH(cf_2.`closed_at`) * DAYOFMONTH(
        cf_2.`closed_at`) > 0 THEN cf_2.`closed_at` END <= CASE WHEN MONTH(cf_1.`created_at`) *
        DAYOFMONTH(cf_1.`created_at`) > 0 THEN cf_1.`created_at` END))
    ORDER BY CASE WHEN MONTH(cf_2.`closed_at`) * DAYOFMONTH(cf_2.`closed_at`) > 0 THEN
        cf_2.`closed_at` END DESC, cf_2.`id` DESC LIMIT 1
  ) END))
) cf_3;

-- A query for each row, joined
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH cf_4_domain AS (
  SELECT cf_3.`service_id` AS c0
  FROM `ticket` cf_3
  WHERE (cf_3.`deleted_at` IS NULL)
  GROUP BY 1
), cf_10_answers AS (
  SELECT cf_9.c1 AS c0, cf_9.c0 AS c1
  FROM (
    SELECT cf_8.c0 AS c0, SUM(cf_8.c1) AS c1
    FROM (
      SELECT cf_6.c0 AS c0, SUM(cf_2.`cost`) AS c1
      FROM `ticket` cf_2
      JOIN (
        SELECT cf_5.c0 AS c0
        FROM cf_4_domain cf_5
      ) cf_6 ON TRUE
      WHERE ((cf_2.`deleted_at` IS NULL) AND (cf_2.`service_id` = cf_6.c0))
      GROUP BY 1
      UNION ALL SELECT cf_7.c0 AS c0, NULL AS c1
      FROM cf_4_domain cf_7
    ) cf_8
    GROUP BY 1
  ) cf_9 LIMIT 9223372036854775807
) SELECT (CONVERT(CONVERT(cf_12.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0
FROM (
  SELECT COUNT(1) AS c0
  FROM `ticket` cf_1
  LEFT JOIN cf_10_answers cf_11 ON (cf_11.c1 <=> cf_1.`service_id`)
  WHERE ((cf_1.`deleted_at` IS NULL) AND (cf_1.`cost` = cf_11.c0))
) cf_12;

-- A page of rows
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_2.`c0` USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0,
    CONVERT(cf_2.`c1` USING utf8mb4) AS v1, CONVERT(cf_3.`name` USING utf8mb4) AS v2, (CONVERT(
    CONVERT(TIMESTAMPDIFF(MICROSECOND, CAST('1970-01-01' AS DATETIME(6)), CASE WHEN MONTH(cf_2.`c3`)
    * DAYOFMONTH(cf_2.`c3`) > 0 THEN cf_2.`c3` END) USING utf8mb4) USING utf8mb4) COLLATE
    utf8mb4_bin) AS v3
FROM (
  SELECT cf_1.`id` AS c0, cf_1.`title` AS c1, cf_1.`service_id` AS c2, cf_1.`created_at` AS c3
  FROM `ticket` cf_1
  WHERE ((cf_1.`deleted_at` IS NULL) AND (cf_1.`state` = _utf8mb4 ?))
  ORDER BY CASE WHEN MONTH(cf_1.`created_at`) * DAYOFMONTH(cf_1.`created_at`) > 0 THEN
      cf_1.`created_at` END DESC, cf_1.`id` LIMIT 101 OFFSET ?
) cf_2
LEFT JOIN `service` cf_3 ON (cf_3.`id` = cf_2.c2)
ORDER BY CASE WHEN MONTH(cf_2.`c3`) * DAYOFMONTH(cf_2.`c3`) > 0 THEN cf_2.`c3` END DESC, (cf_2.`c0`
    <=> NULL), cf_2.`c0`;

-- A later page with its count
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT cf_6.c0 AS part, cf_6.c1 AS place, cf_6.c2 AS v0
FROM (
  SELECT (CONVERT(CONVERT(0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c0, (CONVERT(
      CONVERT(cf_3.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c1, cf_3.c1 AS c2
  FROM (
    SELECT ROW_NUMBER() OVER (ORDER BY (cf_2.`c0` <=> NULL), cf_2.`c0`) AS c0, (CONVERT(CONVERT(
        cf_2.`c0` USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c1
    FROM (
      SELECT cf_1.`id` AS c0
      FROM `ticket` cf_1
      WHERE (cf_1.`deleted_at` IS NULL)
      ORDER BY cf_1.`id` LIMIT 6 OFFSET ?
    ) cf_2
  ) cf_3
  UNION ALL SELECT (CONVERT(CONVERT(1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c0, (
      CONVERT(CONVERT(1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c1, (CONVERT(CONVERT(
      cf_5.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c2
  FROM (
    SELECT COUNT(1) AS c0
    FROM `ticket` cf_4
    WHERE (cf_4.`deleted_at` IS NULL)
  ) cf_5
) cf_6;

-- A page in the order of a column that may be null
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_6.`c0` USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v0, (
    CONVERT(CONVERT(cf_6.`c1` USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS v1
FROM (
  SELECT cf_5.c0 AS c0, cf_5.c1 AS c1
  FROM (
    SELECT cf_2.c0 AS c0, cf_2.c1 AS c1
    FROM (
      SELECT cf_1.`id` AS c0, cf_1.`service_id` AS c1
      FROM `ticket` cf_1
      WHERE ((cf_1.`deleted_at` IS NULL) AND (cf_1.`service_id` IS NOT NULL))
      ORDER BY cf_1.`service_id`, cf_1.`id` LIMIT 101
    ) cf_2
    UNION ALL SELECT cf_4.c0 AS c0, cf_4.c1 AS c1
    FROM (
      SELECT cf_3.`id` AS c0, cf_3.`service_id` AS c1
      FROM `ticket` cf_3
      WHERE ((cf_3.`deleted_at` IS NULL) AND (cf_3.`service_id` IS NULL))
      ORDER BY cf_3.`id` LIMIT 101
    ) cf_4
  ) cf_5
  ORDER BY (cf_5.`c1` <=> NULL), cf_5.`c1`, (cf_5.`c0` <=> NULL), cf_5.`c0` LIMIT 101
) cf_6
ORDER BY (cf_6.`c1` <=> NULL), cf_6.`c1`, (cf_6.`c0` <=> NULL), cf_6.`c0`;

-- Rows with their related rows
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH cf_2_page AS (
  SELECT cf_1.`id` AS c0
  FROM `ticket` cf_1
  WHERE (cf_1.`deleted_at` IS NULL)
  ORDER BY cf_1.`id` LIMIT 101 OFFSET ?
) SELECT cf_10.c0 AS part, cf_10.c1 AS place, cf_10.c2 AS v0, cf_10.c3 AS v1
FROM (
  SELECT (CONVERT(CONVERT(0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c0, (CONVERT(
      CONVERT(cf_4.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c1, cf_4.c1 AS c2,
      cf_4.c2 AS c3
  FROM (
    SELECT ROW_NUMBER() OVER (ORDER BY (cf_3.`c0` <=> NULL), cf_3.`c0`) AS c0, (CONVERT(CONVERT(
        cf_3.`c0` USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c1, (CONVERT(CONVERT(
        cf_3.`c0` USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c2
    FROM cf_2_page cf_3
  ) cf_4
  UNION ALL SELECT (CONVERT(CONVERT(1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c0, (
      CONVERT(CONVERT(cf_9.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c1, cf_9.c1 AS
      c2, (CONVERT(CONVERT(cf_9.`c2` USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c3
  FROM (
    SELECT cf_8.c0 AS c0, cf_8.c1 AS c1, cf_8.c2 AS c2
    FROM (
      SELECT ROW_NUMBER() OVER (PARTITION BY cf_6.c0 ORDER BY cf_7.`minutes` DESC, (cf_7.`id` <=>
          NULL), cf_7.`id`) AS c0, (CONVERT(CONVERT(cf_6.`c0` USING utf8mb4) USING utf8mb4) COLLATE
          utf8mb4_bin) AS c1, cf_7.`minutes` AS c2
      FROM (
        SELECT cf_5.c0 AS c0
        FROM cf_2_page cf_5
        GROUP BY 1
      ) cf_6
      LEFT JOIN `comment` cf_7 ON ((cf_7.`ticket_id` = cf_6.c0) AND (cf_7.`deleted_at` IS NULL))
      WHERE (cf_7.`ticket_id` IS NOT NULL)
    ) cf_8
    WHERE (cf_8.c0 <= 2) LIMIT 100001
  ) cf_9
) cf_10;

-- Facets
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295,
    optimizer_switch = 'condition_pushdown_for_derived=off' FOR WITH cf_5_facets AS (
  SELECT cf_4.`state` AS c0, (cf_4.`is_urgent` <> FALSE) AS c1, ((cf_4.`state` = _utf8mb4 ?) IS TRUE
      ) AS c2, COUNT(1) AS c3
  FROM `ticket` cf_4
  WHERE (cf_4.`deleted_at` IS NULL)
  GROUP BY 1, 2, 3
) SELECT cf_16.c0 AS part, cf_16.c1 AS place, cf_16.c2 AS v0, cf_16.c3 AS v1
FROM (
  SELECT (CONVERT(CONVERT(0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c0, (CONVERT(
      CONVERT(cf_3.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c1, cf_3.c1 AS c2, NULL
      AS c3
  FROM (
    SELECT ROW_NUMBER() OVER (ORDER BY (cf_2.`c0` <=> NULL), cf_2.`c0`) AS c0, (CONVERT(CONVERT(
        cf_2.`c0` USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c1
    FROM (
      SELECT cf_1.`id` AS c0
      FROM `ticket` cf_1
      WHERE ((cf_1.`deleted_at` IS NULL) AND (cf_1.`state` = _utf8mb4 ?))
      ORDER BY cf_1.`id` LIMIT 101 OFFSET ?
    ) cf_2
  ) cf_3
  UNION ALL SELECT (CONVERT(CONVERT(1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c0, (
      CONVERT(CONVERT(cf_9.c2 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c1, CONVERT(
      cf_9.c0 USING utf8mb4) AS c2, (CONVERT(CONVERT(cf_9.c1 USING utf8mb4) USING utf8mb4) COLLATE
      utf8mb4_bin) AS c3
  FROM (
    SELECT cf_8.c0 AS c0, cf_8.c1 AS c1, ROW_NUMBER() OVER (ORDER BY cf_8.c1 DESC, (cf_8.c0 <=> NULL
        ), cf_8.c0) AS c2
    FROM (
      SELECT cf_7.c0 AS c0, cf_7.c1 AS c1
      FROM (
        SELECT cf_6.c0 AS c0, COALESCE(SUM(cf_6.c3), 0) AS c1
        FROM cf_5_facets cf_6
        GROUP BY 1
      ) cf_7
      ORDER BY cf_7.c1 DESC, (cf_7.c0 <=> NULL), cf_7.c0 LIMIT 100001
    ) cf_8
  ) cf_9
  UNION ALL SELECT (CONVERT(CONVERT(2 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c0, (
      CONVERT(CONVERT(cf_13.c2 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c1, (CONVERT(
      CONVERT(cf_13.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c2, (CONVERT(CONVERT(
      cf_13.c1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c3
  FROM (
    SELECT cf_12.c0 AS c0, cf_12.c1 AS c1, ROW_NUMBER() OVER (ORDER BY cf_12.c1 DESC, (cf_12.c0 <=>
        NULL), cf_12.c0) AS c2
    FROM (
      SELECT cf_11.c0 AS c0, cf_11.c1 AS c1
      FROM (
        SELECT cf_10.c1 AS c0, COALESCE(SUM(cf_10.c3), 0) AS c1
        FROM cf_5_facets cf_10
        WHERE cf_10.c2
        GROUP BY 1
      ) cf_11
      ORDER BY cf_11.c1 DESC, (cf_11.c0 <=> NULL), cf_11.c0 LIMIT 100001
    ) cf_12
  ) cf_13
  UNION ALL SELECT (CONVERT(CONVERT(3 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c0, (
      CONVERT(CONVERT(1 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c1, (CONVERT(CONVERT(
      cf_15.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS c2, NULL AS c3
  FROM (
    SELECT COALESCE(SUM(cf_14.c3), 0) AS c0
    FROM cf_5_facets cf_14
    WHERE cf_14.c2
  ) cf_15
) cf_16;

-- A group on shards
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT CONVERT(cf_3.c0 USING utf8mb4) AS k0, (CONVERT(CONVERT(cf_3.c1 USING utf8mb4) USING
    utf8mb4) COLLATE utf8mb4_bin) AS v0, (CONVERT(CONVERT(cf_3.c2 USING utf8mb4) USING utf8mb4)
    COLLATE utf8mb4_bin) AS v1
FROM (
  SELECT cf_2.c1 AS c0, COALESCE(SUM(cf_2.c2), 0) AS c1, SUM(cf_2.c3) AS c2
  FROM (
    SELECT cf_1.`service_id` AS c0, cf_1.`state` AS c1, COUNT(1) AS c2, SUM(cf_1.`cost`) AS c3
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1, 2
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY (cf_3.c0 <=> NULL), cf_3.c0 LIMIT 100001;

-- A sum of money
SET STATEMENT group_concat_max_len = 1073741824, max_sort_length = 65536, sort_buffer_size =
    16777216, sql_select_limit = 18446744073709551615, max_recursive_iterations = 4294967295 FOR
    SELECT (CONVERT(CONVERT(cf_3.c0 USING utf8mb4) USING utf8mb4) COLLATE utf8mb4_bin) AS k0,
    CONVERT(CASE WHEN (cf_3.c1 <=> cf_3.c2) THEN cf_3.c3 END USING utf8mb4) AS v0
FROM (
  SELECT cf_2.c0 AS c0, MIN(CASE WHEN (cf_2.c2 > 0) THEN COALESCE(UPPER(TRIM(cf_2.c1)), _utf8mb4 ?)
      END) AS c1, MAX(CASE WHEN (cf_2.c2 > 0) THEN COALESCE(UPPER(TRIM(cf_2.c1)), _utf8mb4 ?) END)
      AS c2, SUM(cf_2.c3) AS c3
  FROM (
    SELECT cf_1.`priority` AS c0, cf_1.`state` AS c1, COUNT(cf_1.`cost`) AS c2, SUM(cf_1.`cost`) AS
        c3
    FROM `ticket` cf_1
    WHERE (cf_1.`deleted_at` IS NULL)
    GROUP BY 1, 2
  ) cf_2
  GROUP BY 1
) cf_3
ORDER BY (cf_3.c0 <=> NULL), cf_3.c0 LIMIT 100001;

-- A list by its own column
SELECT `t`.`id` AS `id`, `t`.`priority` AS cf_order_1
FROM `ticket` `t`
WHERE ( `t`.`deleted_at` IS NULL ) AND ( ((`t`.`state` = _utf8mb4 ?)) )
ORDER BY cf_order_1 DESC, `t`.`id` ASC;

-- A list through relations
SELECT `t`.`id` AS `id`, ((
  SELECT cf_2.`name`
  FROM (
    SELECT 1 AS c0
  ) cf_1
  LEFT JOIN `service` cf_2 ON (cf_2.`id` = `t`.`service_id`)
) <=> NULL) AS cf_order_1, (
  SELECT cf_2.`name`
  FROM (
    SELECT 1 AS c0
  ) cf_1
  LEFT JOIN `service` cf_2 ON (cf_2.`id` = `t`.`service_id`)
) AS cf_order_2
FROM `ticket` `t`
WHERE ( `t`.`deleted_at` IS NULL ) AND ( ((EXISTS (
  SELECT 1
  FROM `service` cf_1
  WHERE ((cf_1.`id` = `t`.`service_id`) AND (cf_1.`name` = _utf8mb4 ?))
) AND EXISTS (
  SELECT 1
  FROM `ticket_tags` cf_2
  LEFT JOIN `tag` cf_3 ON (cf_3.`id` = cf_2.`tag_id`)
  WHERE ((cf_2.`ticket_id` = `t`.`id`) AND (cf_3.`name` = _utf8mb4 ?))
))) )
ORDER BY cf_order_1 ASC, cf_order_2 ASC, `t`.`id` ASC;
