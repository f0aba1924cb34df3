DO $rollup$
DECLARE
base regclass := to_regclass('"sale"');
home text := (SELECT relnamespace::regnamespace::text FROM pg_class WHERE oid = base);
timeout text := current_setting('lock_timeout');
problem text;
item record;
BEGIN
IF current_setting('transaction_isolation') <> 'read committed' THEN
RAISE 'A rollup can only be installed at the isolation level READ COMMITTED.';
END IF;
IF base IS NULL THEN RAISE 'The table of the rollup rollup_sale_daily does not exist.'; END IF;
problem := CASE WHEN
(EXISTS (SELECT FROM pg_class WHERE oid = base AND (relkind, relpersistence) <> ('r', 'p'))
OR EXISTS (SELECT FROM pg_inherits WHERE inhparent = base)
OR EXISTS (SELECT FROM pg_inherits WHERE inhrelid = base)) THEN 'kind'
WHEN NOT EXISTS (
SELECT FROM pg_attribute a JOIN pg_type own ON own.oid = atttypid
JOIN pg_type t ON t.oid = COALESCE(NULLIF(own.typbasetype, 0), own.oid)
LEFT JOIN pg_collation c ON c.oid = attcollation
WHERE attrelid = base AND attname = 'at' AND attgenerated <> 'v'
AND collisdeterministic IS NOT FALSE
AND CASE t.typtype WHEN 'e' THEN 'enum' ELSE t.typname END
= ANY('{timestamptz}')) OR NOT EXISTS (
SELECT FROM pg_attribute a JOIN pg_type own ON own.oid = atttypid
JOIN pg_type t ON t.oid = COALESCE(NULLIF(own.typbasetype, 0), own.oid)
LEFT JOIN pg_collation c ON c.oid = attcollation
WHERE attrelid = base AND attname = 'shopId' AND attgenerated <> 'v'
AND collisdeterministic IS NOT FALSE
AND CASE t.typtype WHEN 'e' THEN 'enum' ELSE t.typname END
= ANY('{int2,int4,int8}')) OR NOT EXISTS (
SELECT FROM pg_attribute a JOIN pg_type own ON own.oid = atttypid
JOIN pg_type t ON t.oid = COALESCE(NULLIF(own.typbasetype, 0), own.oid)
LEFT JOIN pg_collation c ON c.oid = attcollation
WHERE attrelid = base AND attname = 'state' AND attgenerated <> 'v'
AND collisdeterministic IS NOT FALSE
AND CASE t.typtype WHEN 'e' THEN 'enum' ELSE t.typname END
= ANY('{text,varchar,bpchar}')) OR NOT EXISTS (
SELECT FROM pg_attribute a JOIN pg_type own ON own.oid = atttypid
JOIN pg_type t ON t.oid = COALESCE(NULLIF(own.typbasetype, 0), own.oid)
LEFT JOIN pg_collation c ON c.oid = attcollation
WHERE attrelid = base AND attname = 'amount' AND attgenerated <> 'v'
AND collisdeterministic IS NOT FALSE
AND CASE t.typtype WHEN 'e' THEN 'enum' ELSE t.typname END
= ANY('{numeric,int2,int4,int8}')) OR NOT EXISTS (
SELECT FROM pg_attribute a JOIN pg_type own ON own.oid = atttypid
JOIN pg_type t ON t.oid = COALESCE(NULLIF(own.typbasetype, 0), own.oid)
LEFT JOIN pg_collation c ON c.oid = attcollation
WHERE attrelid = base AND attname = 'items' AND attgenerated <> 'v'
AND collisdeterministic IS NOT FALSE
AND CASE t.typtype WHEN 'e' THEN 'enum' ELSE t.typname END
= ANY('{int2,int4,int8}')) OR NOT EXISTS (
SELECT FROM pg_attribute a JOIN pg_type own ON own.oid = atttypid
JOIN pg_type t ON t.oid = COALESCE(NULLIF(own.typbasetype, 0), own.oid)
LEFT JOIN pg_collation c ON c.oid = attcollation
WHERE attrelid = base AND attname = 'weight' AND attgenerated <> 'v'
AND collisdeterministic IS NOT FALSE
AND CASE t.typtype WHEN 'e' THEN 'enum' ELSE t.typname END
= ANY('{float4,float8}')) THEN 'types'
WHEN row_security_active(base) THEN 'row_security' END;
IF problem IS NOT NULL THEN
RAISE 'The table cannot have the rollup rollup_sale_daily: %', problem;
END IF;
BEGIN
EXECUTE replace($sql$SELECT @schema@.rollup_sale_daily_problem($1)$sql$, '@schema@', home) INTO problem USING base;
IF COALESCE(problem IN ('privilege', 'row_security', 'snapshot', 'odd', 'unbuilt'), TRUE)
AND obj_description(replace($sql$@schema@.rollup_sale_daily_state$sql$, '@schema@', home)::regclass, 'pg_class') = 'rollup, format 1, definition d1509ad3a628ed04'
THEN
EXECUTE replace($sql$SELECT FROM @schema@.rollup_sale_daily_state$sql$, '@schema@', home);
GET DIAGNOSTICS problem := ROW_COUNT;
IF problem <> '0' THEN RETURN; END IF;
END IF;
EXCEPTION WHEN undefined_function OR undefined_table OR undefined_column THEN NULL;
END;
FOR attempt IN 1..200 LOOP
BEGIN
EXECUTE format('LOCK TABLE ONLY %s IN SHARE UPDATE EXCLUSIVE MODE', base);
PERFORM set_config('lock_timeout', '100ms', TRUE);
EXECUTE format('LOCK TABLE ONLY %s IN %s MODE', base, CASE WHEN 'rollup_sale_daily' IN (SELECT left(proname, -length('_record')) FROM pg_trigger
JOIN pg_proc p ON p.oid = tgfoid WHERE tgrelid = base AND proname LIKE 'rollup\_%\_record'
AND to_regproc(format('%s.%I', home, left(proname, -length('_record')) || '_fold')) IS NOT NULL) THEN 'ACCESS EXCLUSIVE'
ELSE 'SHARE ROW EXCLUSIVE' END);
PERFORM set_config('lock_timeout', timeout, TRUE);
EXIT;
EXCEPTION WHEN lock_not_available THEN
IF attempt = 200 THEN RAISE; END IF;
PERFORM pg_sleep(0.4);
END;
END LOOP;
BEGIN
EXECUTE replace($sql$SELECT @schema@.rollup_sale_daily_problem($1)$sql$, '@schema@', home) INTO problem USING base;
IF COALESCE(problem IN ('privilege', 'row_security', 'snapshot', 'odd', 'unbuilt'), TRUE)
AND obj_description(replace($sql$@schema@.rollup_sale_daily_state$sql$, '@schema@', home)::regclass, 'pg_class') = 'rollup, format 1, definition d1509ad3a628ed04'
THEN
EXECUTE replace($sql$SELECT FROM @schema@.rollup_sale_daily_state$sql$, '@schema@', home);
GET DIAGNOSTICS problem := ROW_COUNT;
IF problem <> '0' THEN RETURN; END IF;
END IF;
EXCEPTION WHEN undefined_function OR undefined_table OR undefined_column THEN NULL;
END;
FOR item IN
SELECT 'TABLE' AS kind, oid::regclass::text AS name FROM pg_class
WHERE relnamespace = home::regnamespace AND relname = ANY(ARRAY(SELECT prefix || '_' || part FROM (SELECT 'rollup_sale_daily') p (prefix), unnest('{cells,log,state}'::text[]) part))
AND obj_description(oid, 'pg_class') LIKE 'rollup, format %'
UNION ALL
SELECT 'FUNCTION', oid::regprocedure::text FROM pg_proc
WHERE pronamespace = home::regnamespace AND proname = ANY(ARRAY(SELECT prefix || '_' || part FROM (SELECT 'rollup_sale_daily') p (prefix), unnest('{record,problem,check,pieces,fold}'::text[]) part))
LOOP
EXECUTE format('DROP %s %s CASCADE', item.kind, item.name);
END LOOP;
EXECUTE replace($sql$CREATE TABLE @schema@.rollup_sale_daily_log
WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000)
AS SELECT at, COALESCE(key_1, NULL) AS key_1, COALESCE(key_2, NULL) AS key_2, COALESCE(deleted, NULL) AS deleted, COALESCE(n, NULL) AS n, COALESCE(odd, NULL) AS odd, COALESCE(count_1, NULL) AS count_1, COALESCE(sum_1, NULL) AS sum_1, COALESCE(min_1, NULL) AS min_1, COALESCE(max_1, NULL) AS max_1, COALESCE(count_2, NULL) AS count_2, COALESCE(sum_2, NULL) AS sum_2, COALESCE(min_2, NULL) AS min_2, COALESCE(max_2, NULL) AS max_2, COALESCE(count_3, NULL) AS count_3, COALESCE(min_3, NULL) AS min_3, COALESCE(max_3, NULL) AS max_3
FROM (SELECT at, key_1, key_2, deleted, count(*) AS n, count(*) FILTER (WHERE is_odd) AS odd, count(*) FILTER (WHERE value_1 IS NOT NULL) AS count_1, CAST(sum(value_1) AS numeric) AS sum_1, min(value_1) AS min_1, max(value_1) AS max_1, count(*) FILTER (WHERE value_2 IS NOT NULL) AS count_2, CAST(sum(value_2) AS numeric) AS sum_2, min(value_2) AS min_2, max(value_2) AS max_2, count(*) FILTER (WHERE value_3 IS NOT NULL) AS count_3, min(value_3) AS min_3, max(value_3) AS max_3 FROM (SELECT ((date_trunc('day', (t."at" AT TIME ZONE INTERVAL '0')) + INTERVAL '12 hours') AT TIME ZONE INTERVAL '0') AS at, t."shopId" AS key_1, t."state" AS key_2, t."deletedAt" IS NOT NULL AS deleted, (abs(CAST(t."amount" AS numeric)) >= 'Infinity') AS is_odd, CASE WHEN NOT (abs(CAST(t."amount" AS numeric)) >= 'Infinity') THEN t."amount" END AS value_1, t."items" AS value_2, t."weight" AS value_3 FROM @schema@."sale" t) r GROUP BY at, key_1, key_2, deleted) r WITH NO DATA$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE TABLE @schema@.rollup_sale_daily_cells (level text NOT NULL, LIKE @schema@.rollup_sale_daily_log, hash bytea NOT NULL)
WITH (fillfactor = 90)$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE UNIQUE INDEX rollup_sale_daily_by_keys ON @schema@.rollup_sale_daily_cells (hash, level, (COALESCE(at, TIMESTAMPTZ 'epoch')))$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE INDEX rollup_sale_daily_by_time ON @schema@.rollup_sale_daily_cells (level, at)$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE INDEX rollup_sale_daily_odd ON @schema@.rollup_sale_daily_cells (level) WHERE odd <> 0$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE TABLE @schema@.rollup_sale_daily_state AS SELECT NULL::text AS damage, NULL::oid AS table_id, NULL::bool AS is_built,
NULL::bool AS is_secured, NULL::text[] AS triggers, NULL::text[] AS columns, COALESCE(t."at", NULL) AS type_1, COALESCE(t."deletedAt", NULL) AS type_2, COALESCE(t."shopId", NULL) AS type_3, COALESCE(t."state", NULL) AS type_4, COALESCE(t."amount", NULL) AS type_5, COALESCE(t."items", NULL) AS type_6, COALESCE(t."weight", NULL) AS type_7
FROM @schema@."sale" t WITH NO DATA$sql$, '@schema@', home);
EXECUTE replace($sql$COMMENT ON TABLE @schema@.rollup_sale_daily_cells IS 'rollup, format 1, definition d1509ad3a628ed04'$sql$, '@schema@', home);
EXECUTE replace($sql$COMMENT ON TABLE @schema@.rollup_sale_daily_log IS 'rollup, format 1, definition d1509ad3a628ed04'$sql$, '@schema@', home);
EXECUTE replace($sql$COMMENT ON TABLE @schema@.rollup_sale_daily_state IS 'rollup, format 1, definition d1509ad3a628ed04'$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE FUNCTION @schema@.rollup_sale_daily_problem(base regclass) RETURNS text
LANGUAGE plpgsql STABLE SET jit = off AS $function$
DECLARE
s record;
class record;
BEGIN
SELECT * INTO s FROM @schema@.rollup_sale_daily_state ORDER BY damage NULLS LAST LIMIT 1;
IF NOT FOUND THEN RETURN 'unbuilt'; END IF;
IF s.damage IS NOT NULL THEN RETURN s.damage; END IF;
IF s.table_id <> base::oid THEN RETURN 'missing'; END IF;
IF NOT
(SELECT count(*) = cardinality(s.triggers)
AND bool_and(ARRAY[mark, concat(mark, ctid)] && s.triggers) IS NOT FALSE
FROM (
SELECT concat(t.oid, ':', t.xmin) AS mark, t.xmin, t.ctid FROM pg_trigger t JOIN pg_proc p ON p.oid = tgfoid
WHERE tgrelid = base AND proname = 'rollup_sale_daily_record'
UNION ALL SELECT concat(p.oid, ':', p.xmin) AS mark, p.xmin, p.ctid FROM pg_proc p JOIN pg_class c ON relnamespace = pronamespace
WHERE c.oid = base AND proname IN ('rollup_sale_daily_record', 'rollup_sale_daily_problem', 'rollup_sale_daily_check', 'rollup_sale_daily_pieces', 'rollup_sale_daily_fold')) r) THEN RETURN 'triggers'; END IF;
IF
(EXISTS (SELECT FROM pg_class WHERE oid = base AND (relkind, relpersistence) <> ('r', 'p'))
OR EXISTS (SELECT FROM pg_inherits WHERE inhparent = base)
OR EXISTS (SELECT FROM pg_inherits WHERE inhrelid = base)) THEN RETURN 'kind'; END IF;
IF NOT
(SELECT count(*) = cardinality(s.columns)
AND bool_and(ARRAY[mark, concat(mark, ctid)] && s.columns) IS NOT FALSE
FROM (
SELECT concat(attnum, ':', a.xmin) AS mark, a.xmin, a.ctid FROM pg_attribute a WHERE attrelid = base AND attname = ANY(ARRAY['at', 'deletedAt', 'shopId', 'state', 'amount', 'items', 'weight']::name[])
UNION ALL SELECT concat(e.oid, ':', e.xmin) AS mark, e.xmin, e.ctid FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
JOIN pg_enum e ON enumtypid = COALESCE(NULLIF(typbasetype, 0), t.oid)
WHERE attrelid = base AND attname = ANY(ARRAY['at', 'deletedAt', 'shopId', 'state', 'amount', 'items', 'weight']::name[])) r) THEN RETURN 'columns'; END IF;
IF row_security_active(base) THEN RETURN 'row_security'; END IF;
SELECT relrowsecurity, relfilenode INTO class FROM pg_class WHERE oid = base;
IF class.relrowsecurity AND NOT s.is_secured THEN RETURN 'security'; END IF;
IF NOT s.is_built THEN RETURN 'unbuilt'; END IF;
IF NOT has_table_privilege(base, 'SELECT') THEN RETURN 'privilege'; END IF;
-- TRUNCATE and ALTER change what an older snapshot sees. The file is always the newest.
IF class.relfilenode <> pg_relation_filenode(base) THEN RETURN 'snapshot'; END IF;
IF (SELECT sum(odd) <> 0 FROM (
SELECT odd FROM @schema@.rollup_sale_daily_cells WHERE odd <> 0 AND level = 'all'
UNION ALL SELECT odd FROM @schema@.rollup_sale_daily_log WHERE odd <> 0) r) THEN RETURN 'odd'; END IF;
RETURN NULL;
END $function$$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE FUNCTION @schema@.rollup_sale_daily_check(base regclass, label text) RETURNS boolean
LANGUAGE plpgsql STABLE AS $function$
DECLARE
problem text := CASE label WHEN 'rollup, format 1, definition d1509ad3a628ed04' THEN @schema@.rollup_sale_daily_problem(base)
ELSE 'outdated' END;
BEGIN
IF problem IS NULL THEN RETURN TRUE; END IF;
RAISE 'The rollup rollup_sale_daily cannot be used: %', problem USING ERRCODE = 'RU001';
END $function$$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE FUNCTION @schema@.rollup_sale_daily_pieces(grain text, zones text[], cuts timestamptz[],
since timestamptz, until timestamptz, replaces boolean)
RETURNS TABLE (source text, starts timestamptz, ends timestamptz, is_mixed boolean)
LANGUAGE plpgsql STABLE ROWS 1
SET TimeZone = 'UTC' SET plan_cache_mode = force_generic_plan
SET jit = off SET enable_hashagg = off AS $function$
BEGIN
RETURN QUERY
WITH RECURSIVE folded (at) AS (
SELECT since - INTERVAL '1 month'
UNION ALL
SELECT (SELECT min(c.at) FROM @schema@.rollup_sale_daily_cells c WHERE c.level = 'month' AND c.at > folded.at)
FROM folded WHERE folded.at <= until),
months AS (
SELECT DISTINCT CAST(date_trunc('month', at) AS timestamp) AS month
FROM (SELECT at FROM folded UNION SELECT at FROM @schema@.rollup_sale_daily_log) r
WHERE isfinite(at) AND cardinality(zones) > 0),
-- Near a clock change a midnight can be skipped or repeated. It is then only known to lie
-- between the instants that the offsets of the day before and the day after give it.
bounds AS (
SELECT LEAST(
(midnight - INTERVAL '1 day') AT TIME ZONE zone + INTERVAL '24 hours',
midnight AT TIME ZONE zone,
(midnight + INTERVAL '1 day') AT TIME ZONE zone - INTERVAL '24 hours') AS early, GREATEST(
(midnight - INTERVAL '1 day') AT TIME ZONE zone + INTERVAL '24 hours',
midnight AT TIME ZONE zone,
(midnight + INTERVAL '1 day') AT TIME ZONE zone - INTERVAL '24 hours') AS late
FROM unnest(zones) zone, (
SELECT DISTINCT generate_series(month, month + INTERVAL '1 month',
CAST('1 ' || grain AS interval)) AS midnight FROM months) m
UNION SELECT cut, cut FROM unnest(cuts) cut WHERE isfinite(cut)),
rounded AS (
SELECT early, late,
CASE WHEN replaces THEN date_trunc('day', early) ELSE date_trunc('day', early - INTERVAL '12 hours' - INTERVAL '1 microsecond') + INTERVAL '1 day' END AS first,
CASE WHEN replaces THEN date_trunc('day', late - INTERVAL '1 microsecond') + INTERVAL '1 day' ELSE date_trunc('day', late - INTERVAL '12 hours' - INTERVAL '1 microsecond') + INTERVAL '1 day' END AS last
FROM bounds WHERE late >= since AND early <= until),
doubted_days AS (
SELECT DISTINCT l.at AS at FROM @schema@.rollup_sale_daily_log l
LEFT JOIN LATERAL (
SELECT * FROM @schema@.rollup_sale_daily_cells c
WHERE c.hash = sha256(convert_to(CAST(jsonb_build_array(l.key_1, l.key_2, l.deleted) AS text), 'UTF8')) AND c.level = 'day' AND COALESCE(c.at, TIMESTAMPTZ 'epoch') = COALESCE(l.at, TIMESTAMPTZ 'epoch') OFFSET 0) c ON TRUE
WHERE replaces AND l.n < 0 AND ((l.min_1 IS NOT NULL AND (l.min_1 > c.min_1) IS NOT TRUE) OR (l.max_1 IS NOT NULL AND (l.max_1 < c.max_1) IS NOT TRUE) OR (l.min_2 IS NOT NULL AND (l.min_2 > c.min_2) IS NOT TRUE) OR (l.max_2 IS NOT NULL AND (l.max_2 < c.max_2) IS NOT TRUE) OR (l.min_3 IS NOT NULL AND (l.min_3 > c.min_3) IS NOT TRUE) OR (l.max_3 IS NOT NULL AND (l.max_3 < c.max_3) IS NOT TRUE))),
doubted_months AS (
SELECT DISTINCT ((date_trunc('month', (l.at AT TIME ZONE INTERVAL '0')) + INTERVAL '372 hours') AT TIME ZONE INTERVAL '0') AS at FROM @schema@.rollup_sale_daily_log l
LEFT JOIN LATERAL (
SELECT * FROM @schema@.rollup_sale_daily_cells c
WHERE c.hash = sha256(convert_to(CAST(jsonb_build_array(l.key_1, l.key_2, l.deleted) AS text), 'UTF8')) AND c.level = 'month' AND COALESCE(c.at, TIMESTAMPTZ 'epoch') = COALESCE(((date_trunc('month', (l.at AT TIME ZONE INTERVAL '0')) + INTERVAL '372 hours') AT TIME ZONE INTERVAL '0'), TIMESTAMPTZ 'epoch') OFFSET 0) c ON TRUE
WHERE replaces AND l.n < 0 AND ((l.min_1 IS NOT NULL AND (l.min_1 > c.min_1) IS NOT TRUE) OR (l.max_1 IS NOT NULL AND (l.max_1 < c.max_1) IS NOT TRUE) OR (l.min_2 IS NOT NULL AND (l.min_2 > c.min_2) IS NOT TRUE) OR (l.max_2 IS NOT NULL AND (l.max_2 < c.max_2) IS NOT TRUE) OR (l.min_3 IS NOT NULL AND (l.min_3 > c.min_3) IS NOT TRUE) OR (l.max_3 IS NOT NULL AND (l.max_3 < c.max_3) IS NOT TRUE)) AND grain = 'month'),
days AS (
SELECT COALESCE(range_agg(span), '{}') AS spans FROM (
SELECT CASE WHEN cut - month < INTERVAL '16 days' THEN tstzrange(month, cut)
ELSE tstzrange(cut, month + INTERVAL '1 month') END
FROM rounded, unnest(ARRAY[first, last]) cut, date_trunc('month', cut) month
WHERE NOT replaces
UNION ALL
SELECT tstzrange(date_trunc('month', first), date_trunc('month', last - INTERVAL '1 microsecond') + INTERVAL '1 month')
FROM rounded WHERE replaces
UNION ALL
SELECT tstzrange(date_trunc('month', at), date_trunc('month', at - INTERVAL '1 microsecond') + INTERVAL '1 month')
FROM doubted_months WHERE isfinite(at)
) r (span) WHERE grain = 'month'),
windows AS (
SELECT LEAST(early, first) AS opens, GREATEST(late, last) AS closes FROM rounded
UNION ALL
SELECT at - INTERVAL '12 hours', at + INTERVAL '12 hours' FROM doubted_days, days
WHERE isfinite(at) AND (grain = 'day' OR at <@ spans)
AND at + INTERVAL '12 hours' >= since AND at - INTERVAL '12 hours' <= until),
points AS (
SELECT point, lead(point) OVER (ORDER BY point) AS next FROM (
SELECT unnest(ARRAY[early, late, first, last]) FROM rounded
UNION SELECT unnest(ARRAY[opens, closes]) FROM windows) r (point))
SELECT 'rows', point, next,
point <@ (SELECT COALESCE(range_agg(tstzrange(early, late)), '{}') FROM rounded)
FROM points WHERE point <@ (SELECT range_agg(tstzrange(opens, closes)) FROM windows)
UNION ALL
SELECT 'days', lower(span), upper(span), FALSE FROM days, unnest(spans) span
UNION ALL
SELECT 'undated', NULL, NULL, FALSE
WHERE EXISTS (SELECT FROM doubted_days WHERE isfinite(at) IS NOT TRUE);
END $function$$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE FUNCTION @schema@.rollup_sale_daily_fold(waits boolean) RETURNS int8
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $function$
#variable_conflict use_column
<<fold>>
DECLARE
problem text;
is_indexed boolean;
hashes bytea[];
days timestamptz[];
folded int8;
BEGIN
LOCK TABLE @schema@."sale" IN ACCESS SHARE MODE;
IF waits THEN
PERFORM pg_advisory_xact_lock(1919904876, CAST('@schema@.rollup_sale_daily_cells' AS regclass)::oid::int4);
ELSIF NOT pg_try_advisory_xact_lock(1919904876, CAST('@schema@.rollup_sale_daily_cells' AS regclass)::oid::int4) THEN
RETURN 0;
END IF;
IF NOT EXISTS (SELECT FROM @schema@.rollup_sale_daily_log) THEN RETURN 0; END IF;
problem := @schema@.rollup_sale_daily_problem('@schema@."sale"');
IF problem = 'snapshot' THEN RETURN 0; END IF;
IF problem NOT IN ('privilege', 'snapshot', 'odd') THEN
-- The next build needs no log. An older snapshot may not know of the last build.
IF current_setting('transaction_isolation') = 'read committed' THEN
DELETE FROM @schema@.rollup_sale_daily_log;
INSERT INTO @schema@.rollup_sale_daily_state (damage)
SELECT CASE problem WHEN 'row_security' THEN 'security' ELSE problem END
WHERE problem <> 'unbuilt' AND NOT EXISTS (SELECT FROM @schema@.rollup_sale_daily_state WHERE damage IS NOT NULL);
END IF;
RETURN 0;
END IF;
is_indexed := EXISTS (
SELECT FROM pg_index JOIN pg_class i ON i.oid = indexrelid JOIN pg_am ON pg_am.oid = i.relam
JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[0]
WHERE indrelid = CAST('@schema@."sale"' AS regclass) AND attname = 'at'
AND amname = 'btree' AND indisvalid AND indpred IS NULL);
WITH moved AS (DELETE FROM @schema@.rollup_sale_daily_log RETURNING *),
changes AS (SELECT at, key_1, key_2, deleted, sum(n) AS n, sum(odd) AS odd, sum(count_1) AS count_1, sum(sum_1) AS sum_1, min(min_1) FILTER (WHERE n > 0) AS min_1, min(min_1) FILTER (WHERE n < 0) AS lost_min_1, max(max_1) FILTER (WHERE n > 0) AS max_1, max(max_1) FILTER (WHERE n < 0) AS lost_max_1, sum(count_2) AS count_2, sum(sum_2) AS sum_2, min(min_2) FILTER (WHERE n > 0) AS min_2, min(min_2) FILTER (WHERE n < 0) AS lost_min_2, max(max_2) FILTER (WHERE n > 0) AS max_2, max(max_2) FILTER (WHERE n < 0) AS lost_max_2, sum(count_3) AS count_3, min(min_3) FILTER (WHERE n > 0) AS min_3, min(min_3) FILTER (WHERE n < 0) AS lost_min_3, max(max_3) FILTER (WHERE n > 0) AS max_3, max(max_3) FILTER (WHERE n < 0) AS lost_max_3 FROM moved GROUP BY at, key_1, key_2, deleted),
merged AS (
SELECT *, lost_min_1 = min_1 OR lost_max_1 = max_1 OR lost_min_2 = min_2 OR lost_max_2 = max_2 OR lost_min_3 = min_3 OR lost_max_3 = max_3 AS is_doubted FROM (
SELECT m.hash, m.at, m.key_1, m.key_2, m.deleted, COALESCE(c.n, 0) + COALESCE(m.n, 0) AS n, COALESCE(c.odd, 0) + COALESCE(m.odd, 0) AS odd, COALESCE(c.count_1, 0) + COALESCE(m.count_1, 0) AS count_1, COALESCE(c.sum_1, 0) + COALESCE(m.sum_1, 0) AS sum_1, LEAST(c.min_1, m.min_1) AS min_1, GREATEST(c.max_1, m.max_1) AS max_1, COALESCE(c.count_2, 0) + COALESCE(m.count_2, 0) AS count_2, COALESCE(c.sum_2, 0) + COALESCE(m.sum_2, 0) AS sum_2, LEAST(c.min_2, m.min_2) AS min_2, GREATEST(c.max_2, m.max_2) AS max_2, COALESCE(c.count_3, 0) + COALESCE(m.count_3, 0) AS count_3, LEAST(c.min_3, m.min_3) AS min_3, GREATEST(c.max_3, m.max_3) AS max_3, lost_min_1, lost_max_1, lost_min_2, lost_max_2, lost_min_3, lost_max_3
FROM (SELECT *, sha256(convert_to(CAST(jsonb_build_array(m.key_1, m.key_2, m.deleted) AS text), 'UTF8')) AS hash FROM changes m) m
LEFT JOIN @schema@.rollup_sale_daily_cells c ON c.hash = m.hash AND c.level = 'day' AND COALESCE(c.at, TIMESTAMPTZ 'epoch') = COALESCE(m.at, TIMESTAMPTZ 'epoch')) m),
doubted AS (SELECT DISTINCT at FROM merged WHERE is_doubted AND n > 0),
recounted AS MATERIALIZED (SELECT *, sha256(convert_to(CAST(jsonb_build_array(t.key_1, t.key_2, t.deleted) AS text), 'UTF8')) AS hash FROM (SELECT at, key_1, key_2, deleted, count(*) AS n, count(*) FILTER (WHERE is_odd) AS odd, count(*) FILTER (WHERE value_1 IS NOT NULL) AS count_1, CAST(sum(value_1) AS numeric) AS sum_1, min(value_1) AS min_1, max(value_1) AS max_1, count(*) FILTER (WHERE value_2 IS NOT NULL) AS count_2, CAST(sum(value_2) AS numeric) AS sum_2, min(value_2) AS min_2, max(value_2) AS max_2, count(*) FILTER (WHERE value_3 IS NOT NULL) AS count_3, min(value_3) AS min_3, max(value_3) AS max_3 FROM (SELECT ((date_trunc('day', (t."at" AT TIME ZONE INTERVAL '0')) + INTERVAL '12 hours') AT TIME ZONE INTERVAL '0') AS at, t."shopId" AS key_1, t."state" AS key_2, t."deletedAt" IS NOT NULL AS deleted, (abs(CAST(t."amount" AS numeric)) >= 'Infinity') AS is_odd, CASE WHEN NOT (abs(CAST(t."amount" AS numeric)) >= 'Infinity') THEN t."amount" END AS value_1, t."items" AS value_2, t."weight" AS value_3 FROM @schema@."sale" t WHERE (t."at" IS NULL OR t."at" IN ('infinity', '-infinity'))
AND EXISTS (SELECT FROM doubted WHERE isfinite(at) IS NOT TRUE) UNION ALL SELECT ((date_trunc('day', (t."at" AT TIME ZONE INTERVAL '0')) + INTERVAL '12 hours') AT TIME ZONE INTERVAL '0') AS at, t."shopId" AS key_1, t."state" AS key_2, t."deletedAt" IS NOT NULL AS deleted, (abs(CAST(t."amount" AS numeric)) >= 'Infinity') AS is_odd, CASE WHEN NOT (abs(CAST(t."amount" AS numeric)) >= 'Infinity') THEN t."amount" END AS value_1, t."items" AS value_2, t."weight" AS value_3 FROM doubted d, LATERAL (
SELECT * FROM @schema@."sale" t WHERE t."at" >= (d.at - INTERVAL '12 hours') AND t."at" < (d.at + INTERVAL '12 hours') OFFSET 0
) t WHERE fold.is_indexed AND isfinite(d.at) UNION ALL SELECT ((date_trunc('day', (t."at" AT TIME ZONE INTERVAL '0')) + INTERVAL '12 hours') AT TIME ZONE INTERVAL '0') AS at, t."shopId" AS key_1, t."state" AS key_2, t."deletedAt" IS NOT NULL AS deleted, (abs(CAST(t."amount" AS numeric)) >= 'Infinity') AS is_odd, CASE WHEN NOT (abs(CAST(t."amount" AS numeric)) >= 'Infinity') THEN t."amount" END AS value_1, t."items" AS value_2, t."weight" AS value_3 FROM @schema@."sale" t
WHERE NOT fold.is_indexed AND EXISTS (SELECT FROM doubted WHERE isfinite(at))
AND t."at" <@
(SELECT range_agg(tstzrange(d.at - INTERVAL '12 hours', d.at + INTERVAL '12 hours')) FROM doubted d WHERE isfinite(d.at))) r GROUP BY at, key_1, key_2, deleted) t),
written AS (
INSERT INTO @schema@.rollup_sale_daily_cells (level, hash, at, key_1, key_2, deleted, n, odd, count_1, sum_1, min_1, max_1, count_2, sum_2, min_2, max_2, count_3, min_3, max_3)
SELECT 'day', m.hash, m.at, m.key_1, m.key_2, m.deleted, m.n, m.odd, m.count_1, m.sum_1, CASE WHEN is_doubted THEN t.min_1 ELSE m.min_1 END, CASE WHEN is_doubted THEN t.max_1 ELSE m.max_1 END, m.count_2, m.sum_2, CASE WHEN is_doubted THEN t.min_2 ELSE m.min_2 END, CASE WHEN is_doubted THEN t.max_2 ELSE m.max_2 END, m.count_3, CASE WHEN is_doubted THEN t.min_3 ELSE m.min_3 END, CASE WHEN is_doubted THEN t.max_3 ELSE m.max_3 END
-- No nested loop can run a full join, whatever the estimates are.
FROM merged m FULL JOIN recounted t
ON (t.hash, COALESCE(t.at, TIMESTAMPTZ 'epoch')) = (m.hash, COALESCE(m.at, TIMESTAMPTZ 'epoch'))
WHERE num_nonnulls(m.hash) = 1
ON CONFLICT (hash, level, (COALESCE(at, TIMESTAMPTZ 'epoch'))) DO UPDATE
SET n = excluded.n, odd = excluded.odd, count_1 = excluded.count_1, sum_1 = excluded.sum_1, min_1 = excluded.min_1, max_1 = excluded.max_1, count_2 = excluded.count_2, sum_2 = excluded.sum_2, min_2 = excluded.min_2, max_2 = excluded.max_2, count_3 = excluded.count_3, min_3 = excluded.min_3, max_3 = excluded.max_3 RETURNING hash, at)
SELECT array_agg(hash), array_agg(at), (SELECT count(*) FROM moved)
INTO hashes, days, folded FROM written;
INSERT INTO @schema@.rollup_sale_daily_cells (level, hash, at, key_1, key_2, deleted, n, odd, count_1, sum_1, min_1, max_1, count_2, sum_2, min_2, max_2, count_3, min_3, max_3) SELECT 'month', c.hash, ((date_trunc('month', (c.at AT TIME ZONE INTERVAL '0')) + INTERVAL '372 hours') AT TIME ZONE INTERVAL '0'), c.key_1, c.key_2, c.deleted, sum(c.n), sum(c.odd), sum(c.count_1), sum(c.sum_1), min(c.min_1), max(c.max_1), sum(c.count_2), sum(c.sum_2), min(c.min_2), max(c.max_2), sum(c.count_3), min(c.min_3), max(c.max_3)
FROM (SELECT DISTINCT hash, ((date_trunc('month', (at AT TIME ZONE INTERVAL '0')) + INTERVAL '372 hours') AT TIME ZONE INTERVAL '0') AS at FROM unnest(hashes, days) u (hash, at)) u, LATERAL (
SELECT * FROM @schema@.rollup_sale_daily_cells c
WHERE c.hash = u.hash AND c.level = 'day' AND ((date_trunc('month', (c.at AT TIME ZONE INTERVAL '0')) + INTERVAL '372 hours') AT TIME ZONE INTERVAL '0') IS NOT DISTINCT FROM u.at
AND COALESCE(c.at, TIMESTAMPTZ 'epoch') BETWEEN (date_trunc('month', (COALESCE(u.at, TIMESTAMPTZ 'epoch') AT TIME ZONE INTERVAL '0')) AT TIME ZONE INTERVAL '0') AND ((date_trunc('month', (COALESCE(u.at, TIMESTAMPTZ 'epoch') AT TIME ZONE INTERVAL '0')) + INTERVAL '1 month') AT TIME ZONE INTERVAL '0') OFFSET 0) c GROUP BY 2, 3, c.key_1, c.key_2, c.deleted ON CONFLICT (hash, level, (COALESCE(at, TIMESTAMPTZ 'epoch'))) DO UPDATE
SET n = excluded.n, odd = excluded.odd, count_1 = excluded.count_1, sum_1 = excluded.sum_1, min_1 = excluded.min_1, max_1 = excluded.max_1, count_2 = excluded.count_2, sum_2 = excluded.sum_2, min_2 = excluded.min_2, max_2 = excluded.max_2, count_3 = excluded.count_3, min_3 = excluded.min_3, max_3 = excluded.max_3;
INSERT INTO @schema@.rollup_sale_daily_cells (level, hash, at, key_1, key_2, deleted, n, odd, count_1, sum_1, min_1, max_1, count_2, sum_2, min_2, max_2, count_3, min_3, max_3) SELECT 'all', c.hash, CAST(NULL AS timestamptz), c.key_1, c.key_2, c.deleted, sum(c.n), sum(c.odd), sum(c.count_1), sum(c.sum_1), min(c.min_1), max(c.max_1), sum(c.count_2), sum(c.sum_2), min(c.min_2), max(c.max_2), sum(c.count_3), min(c.min_3), max(c.max_3)
FROM (SELECT DISTINCT hash, CAST(NULL AS timestamptz) AS at FROM unnest(hashes, days) u (hash, at)) u, LATERAL (
SELECT * FROM @schema@.rollup_sale_daily_cells c
WHERE c.hash = u.hash AND c.level = 'month'  OFFSET 0) c GROUP BY 2, 3, c.key_1, c.key_2, c.deleted ON CONFLICT (hash, level, (COALESCE(at, TIMESTAMPTZ 'epoch'))) DO UPDATE
SET n = excluded.n, odd = excluded.odd, count_1 = excluded.count_1, sum_1 = excluded.sum_1, min_1 = excluded.min_1, max_1 = excluded.max_1, count_2 = excluded.count_2, sum_2 = excluded.sum_2, min_2 = excluded.min_2, max_2 = excluded.max_2, count_3 = excluded.count_3, min_3 = excluded.min_3, max_3 = excluded.max_3;
DELETE FROM @schema@.rollup_sale_daily_cells c USING (SELECT DISTINCT hash, at AS at FROM unnest(hashes, days) u (hash, at)) u
WHERE c.hash = u.hash AND c.level = 'day' AND COALESCE(c.at, TIMESTAMPTZ 'epoch') = COALESCE(u.at, TIMESTAMPTZ 'epoch') AND c.n = 0;
DELETE FROM @schema@.rollup_sale_daily_cells c USING (SELECT DISTINCT hash, ((date_trunc('month', (at AT TIME ZONE INTERVAL '0')) + INTERVAL '372 hours') AT TIME ZONE INTERVAL '0') AS at FROM unnest(hashes, days) u (hash, at)) u
WHERE c.hash = u.hash AND c.level = 'month' AND COALESCE(c.at, TIMESTAMPTZ 'epoch') = COALESCE(u.at, TIMESTAMPTZ 'epoch') AND c.n = 0;
DELETE FROM @schema@.rollup_sale_daily_cells c USING (SELECT DISTINCT hash, CAST(NULL AS timestamptz) AS at FROM unnest(hashes, days) u (hash, at)) u
WHERE c.hash = u.hash AND c.level = 'all' AND COALESCE(c.at, TIMESTAMPTZ 'epoch') = COALESCE(u.at, TIMESTAMPTZ 'epoch') AND c.n = 0;
RETURN folded;
END $function$$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE FUNCTION @schema@.rollup_sale_daily_record() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $function$
#variable_conflict use_column
DECLARE
damage text;
BEGIN
-- A migration that renames or drops a column must cost the rollup, and not the writes.
BEGIN
IF NOT ((NULL::@schema@.rollup_sale_daily_log).n IS NULL AND pg_typeof(COALESCE(NEW."at", NULL)) = pg_typeof((NULL::@schema@.rollup_sale_daily_state).type_1) AND pg_typeof(COALESCE(NEW."deletedAt", NULL)) = pg_typeof((NULL::@schema@.rollup_sale_daily_state).type_2) AND pg_typeof(COALESCE(NEW."shopId", NULL)) = pg_typeof((NULL::@schema@.rollup_sale_daily_state).type_3) AND pg_typeof(COALESCE(NEW."state", NULL)) = pg_typeof((NULL::@schema@.rollup_sale_daily_state).type_4) AND pg_typeof(COALESCE(NEW."amount", NULL)) = pg_typeof((NULL::@schema@.rollup_sale_daily_state).type_5) AND pg_typeof(COALESCE(NEW."items", NULL)) = pg_typeof((NULL::@schema@.rollup_sale_daily_state).type_6) AND pg_typeof(COALESCE(NEW."weight", NULL)) = pg_typeof((NULL::@schema@.rollup_sale_daily_state).type_7)) THEN damage := 'columns'; END IF;
EXCEPTION WHEN syntax_error_or_access_rule_violation OR invalid_schema_name THEN
damage := 'columns';
END;
IF TG_OP IN ('UPDATE', 'DELETE') THEN
IF EXISTS (SELECT FROM pg_inherits WHERE inhparent = TG_RELID) THEN
damage := 'kind';
END IF;
END IF;
IF damage IS NOT NULL THEN
BEGIN
EXECUTE format('INSERT INTO %1$I.rollup_sale_daily_state (damage) SELECT $1
WHERE NOT EXISTS (SELECT FROM %1$I.rollup_sale_daily_state WHERE damage IS NOT NULL)', TG_TABLE_SCHEMA)
USING damage;
EXCEPTION WHEN undefined_table THEN NULL;
END;
ELSIF TG_LEVEL = 'ROW' THEN
CASE TG_OP
WHEN 'INSERT' THEN INSERT INTO @schema@.rollup_sale_daily_log SELECT at, key_1, key_2, deleted, count(*) AS n, count(*) FILTER (WHERE is_odd) AS odd, count(*) FILTER (WHERE value_1 IS NOT NULL) AS count_1, CAST(sum(value_1) AS numeric) AS sum_1, min(value_1) AS min_1, max(value_1) AS max_1, count(*) FILTER (WHERE value_2 IS NOT NULL) AS count_2, CAST(sum(value_2) AS numeric) AS sum_2, min(value_2) AS min_2, max(value_2) AS max_2, count(*) FILTER (WHERE value_3 IS NOT NULL) AS count_3, min(value_3) AS min_3, max(value_3) AS max_3 FROM (SELECT ((date_trunc('day', (t."at" AT TIME ZONE INTERVAL '0')) + INTERVAL '12 hours') AT TIME ZONE INTERVAL '0') AS at, t."shopId" AS key_1, t."state" AS key_2, t."deletedAt" IS NOT NULL AS deleted, (abs(CAST(t."amount" AS numeric)) >= 'Infinity') AS is_odd, CASE WHEN NOT (abs(CAST(t."amount" AS numeric)) >= 'Infinity') THEN t."amount" END AS value_1, t."items" AS value_2, t."weight" AS value_3 FROM (SELECT NEW.*) t) r GROUP BY at, key_1, key_2, deleted;
WHEN 'UPDATE' THEN INSERT INTO @schema@.rollup_sale_daily_log SELECT at, key_1, key_2, deleted, sum(weight), sum(CASE WHEN is_odd THEN weight ELSE 0 END), sum(CASE WHEN value_1 IS NOT NULL THEN weight ELSE 0 END), sum(CAST(value_1 AS numeric) * weight), min(value_1), max(value_1), sum(CASE WHEN value_2 IS NOT NULL THEN weight ELSE 0 END), sum(CAST(value_2 AS numeric) * weight), min(value_2), max(value_2), sum(CASE WHEN value_3 IS NOT NULL THEN weight ELSE 0 END), min(value_3), max(value_3)
FROM (SELECT at, key_1, key_2, deleted, is_odd, value_1, value_2, value_3, sum(weight) AS weight
FROM (SELECT *, 1 AS weight FROM (SELECT ((date_trunc('day', (t."at" AT TIME ZONE INTERVAL '0')) + INTERVAL '12 hours') AT TIME ZONE INTERVAL '0') AS at, t."shopId" AS key_1, t."state" AS key_2, t."deletedAt" IS NOT NULL AS deleted, (abs(CAST(t."amount" AS numeric)) >= 'Infinity') AS is_odd, CASE WHEN NOT (abs(CAST(t."amount" AS numeric)) >= 'Infinity') THEN t."amount" END AS value_1, t."items" AS value_2, t."weight" AS value_3 FROM (SELECT NEW.*) t) r UNION ALL SELECT *, -1 AS weight FROM (SELECT ((date_trunc('day', (t."at" AT TIME ZONE INTERVAL '0')) + INTERVAL '12 hours') AT TIME ZONE INTERVAL '0') AS at, t."shopId" AS key_1, t."state" AS key_2, t."deletedAt" IS NOT NULL AS deleted, (abs(CAST(t."amount" AS numeric)) >= 'Infinity') AS is_odd, CASE WHEN NOT (abs(CAST(t."amount" AS numeric)) >= 'Infinity') THEN t."amount" END AS value_1, t."items" AS value_2, t."weight" AS value_3 FROM (SELECT OLD.*) t) r) r
GROUP BY at, key_1, key_2, deleted, is_odd, value_1, value_2, value_3 HAVING sum(weight) <> 0) r GROUP BY at, key_1, key_2, deleted, weight > 0;
ELSE INSERT INTO @schema@.rollup_sale_daily_log SELECT at, key_1, key_2, deleted, sum(weight), sum(CASE WHEN is_odd THEN weight ELSE 0 END), sum(CASE WHEN value_1 IS NOT NULL THEN weight ELSE 0 END), sum(CAST(value_1 AS numeric) * weight), min(value_1), max(value_1), sum(CASE WHEN value_2 IS NOT NULL THEN weight ELSE 0 END), sum(CAST(value_2 AS numeric) * weight), min(value_2), max(value_2), sum(CASE WHEN value_3 IS NOT NULL THEN weight ELSE 0 END), min(value_3), max(value_3)
FROM (SELECT *, -1 AS weight FROM (SELECT ((date_trunc('day', (t."at" AT TIME ZONE INTERVAL '0')) + INTERVAL '12 hours') AT TIME ZONE INTERVAL '0') AS at, t."shopId" AS key_1, t."state" AS key_2, t."deletedAt" IS NOT NULL AS deleted, (abs(CAST(t."amount" AS numeric)) >= 'Infinity') AS is_odd, CASE WHEN NOT (abs(CAST(t."amount" AS numeric)) >= 'Infinity') THEN t."amount" END AS value_1, t."items" AS value_2, t."weight" AS value_3 FROM (SELECT OLD.*) t) r) r GROUP BY at, key_1, key_2, deleted, weight > 0;
END CASE;
ELSE
CASE TG_OP
WHEN 'INSERT' THEN INSERT INTO @schema@.rollup_sale_daily_log SELECT at, key_1, key_2, deleted, count(*) AS n, count(*) FILTER (WHERE is_odd) AS odd, count(*) FILTER (WHERE value_1 IS NOT NULL) AS count_1, CAST(sum(value_1) AS numeric) AS sum_1, min(value_1) AS min_1, max(value_1) AS max_1, count(*) FILTER (WHERE value_2 IS NOT NULL) AS count_2, CAST(sum(value_2) AS numeric) AS sum_2, min(value_2) AS min_2, max(value_2) AS max_2, count(*) FILTER (WHERE value_3 IS NOT NULL) AS count_3, min(value_3) AS min_3, max(value_3) AS max_3 FROM (SELECT ((date_trunc('day', (t."at" AT TIME ZONE INTERVAL '0')) + INTERVAL '12 hours') AT TIME ZONE INTERVAL '0') AS at, t."shopId" AS key_1, t."state" AS key_2, t."deletedAt" IS NOT NULL AS deleted, (abs(CAST(t."amount" AS numeric)) >= 'Infinity') AS is_odd, CASE WHEN NOT (abs(CAST(t."amount" AS numeric)) >= 'Infinity') THEN t."amount" END AS value_1, t."items" AS value_2, t."weight" AS value_3 FROM new_rows t) r GROUP BY at, key_1, key_2, deleted;
WHEN 'UPDATE' THEN INSERT INTO @schema@.rollup_sale_daily_log SELECT at, key_1, key_2, deleted, sum(weight), sum(CASE WHEN is_odd THEN weight ELSE 0 END), sum(CASE WHEN value_1 IS NOT NULL THEN weight ELSE 0 END), sum(CAST(value_1 AS numeric) * weight), min(value_1), max(value_1), sum(CASE WHEN value_2 IS NOT NULL THEN weight ELSE 0 END), sum(CAST(value_2 AS numeric) * weight), min(value_2), max(value_2), sum(CASE WHEN value_3 IS NOT NULL THEN weight ELSE 0 END), min(value_3), max(value_3)
FROM (SELECT at, key_1, key_2, deleted, is_odd, value_1, value_2, value_3, sum(weight) AS weight
FROM (SELECT *, 1 AS weight FROM (SELECT ((date_trunc('day', (t."at" AT TIME ZONE INTERVAL '0')) + INTERVAL '12 hours') AT TIME ZONE INTERVAL '0') AS at, t."shopId" AS key_1, t."state" AS key_2, t."deletedAt" IS NOT NULL AS deleted, (abs(CAST(t."amount" AS numeric)) >= 'Infinity') AS is_odd, CASE WHEN NOT (abs(CAST(t."amount" AS numeric)) >= 'Infinity') THEN t."amount" END AS value_1, t."items" AS value_2, t."weight" AS value_3 FROM new_rows t) r UNION ALL SELECT *, -1 AS weight FROM (SELECT ((date_trunc('day', (t."at" AT TIME ZONE INTERVAL '0')) + INTERVAL '12 hours') AT TIME ZONE INTERVAL '0') AS at, t."shopId" AS key_1, t."state" AS key_2, t."deletedAt" IS NOT NULL AS deleted, (abs(CAST(t."amount" AS numeric)) >= 'Infinity') AS is_odd, CASE WHEN NOT (abs(CAST(t."amount" AS numeric)) >= 'Infinity') THEN t."amount" END AS value_1, t."items" AS value_2, t."weight" AS value_3 FROM old_rows t) r) r
GROUP BY at, key_1, key_2, deleted, is_odd, value_1, value_2, value_3 HAVING sum(weight) <> 0) r GROUP BY at, key_1, key_2, deleted, weight > 0;
WHEN 'DELETE' THEN INSERT INTO @schema@.rollup_sale_daily_log SELECT at, key_1, key_2, deleted, sum(weight), sum(CASE WHEN is_odd THEN weight ELSE 0 END), sum(CASE WHEN value_1 IS NOT NULL THEN weight ELSE 0 END), sum(CAST(value_1 AS numeric) * weight), min(value_1), max(value_1), sum(CASE WHEN value_2 IS NOT NULL THEN weight ELSE 0 END), sum(CAST(value_2 AS numeric) * weight), min(value_2), max(value_2), sum(CASE WHEN value_3 IS NOT NULL THEN weight ELSE 0 END), min(value_3), max(value_3)
FROM (SELECT *, -1 AS weight FROM (SELECT ((date_trunc('day', (t."at" AT TIME ZONE INTERVAL '0')) + INTERVAL '12 hours') AT TIME ZONE INTERVAL '0') AS at, t."shopId" AS key_1, t."state" AS key_2, t."deletedAt" IS NOT NULL AS deleted, (abs(CAST(t."amount" AS numeric)) >= 'Infinity') AS is_odd, CASE WHEN NOT (abs(CAST(t."amount" AS numeric)) >= 'Infinity') THEN t."amount" END AS value_1, t."items" AS value_2, t."weight" AS value_3 FROM old_rows t) r) r GROUP BY at, key_1, key_2, deleted, weight > 0;
ELSE TRUNCATE @schema@.rollup_sale_daily_cells, @schema@.rollup_sale_daily_log;
END CASE;
END IF;
RETURN NULL;
END $function$$sql$, '@schema@', home);
EXECUTE replace($sql$REVOKE ALL ON FUNCTION @schema@.rollup_sale_daily_record FROM PUBLIC$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE TRIGGER rollup_sale_daily_insert AFTER INSERT ON @schema@."sale"
REFERENCING NEW TABLE AS new_rows EXECUTE FUNCTION @schema@.rollup_sale_daily_record()$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE TRIGGER rollup_sale_daily_update AFTER UPDATE ON @schema@."sale"
REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows EXECUTE FUNCTION @schema@.rollup_sale_daily_record()$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE TRIGGER rollup_sale_daily_delete AFTER DELETE ON @schema@."sale"
REFERENCING OLD TABLE AS old_rows EXECUTE FUNCTION @schema@.rollup_sale_daily_record()$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE TRIGGER rollup_sale_daily_truncate AFTER TRUNCATE ON @schema@."sale"
FOR EACH STATEMENT EXECUTE FUNCTION @schema@.rollup_sale_daily_record()$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE TRIGGER rollup_sale_daily_replica AFTER INSERT OR UPDATE OR DELETE ON @schema@."sale"
FOR EACH ROW EXECUTE FUNCTION @schema@.rollup_sale_daily_record()$sql$, '@schema@', home);
EXECUTE replace($sql$ALTER TABLE @schema@."sale"
ENABLE ALWAYS TRIGGER rollup_sale_daily_truncate, ENABLE REPLICA TRIGGER rollup_sale_daily_replica$sql$, '@schema@', home);
FOR item IN
SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS name
FROM pg_class, aclexplode(COALESCE(relacl, acldefault('r', relowner)))
WHERE oid = replace($sql$@schema@.rollup_sale_daily_cells$sql$, '@schema@', home)::regclass AND grantee <> (SELECT oid FROM pg_roles WHERE rolname = current_user) LOOP
EXECUTE replace($sql$REVOKE ALL ON @schema@.rollup_sale_daily_cells, @schema@.rollup_sale_daily_log, @schema@.rollup_sale_daily_state FROM $sql$, '@schema@', home) || item.name;
END LOOP;
FOR item IN
SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS name
FROM pg_class, aclexplode(COALESCE(relacl, acldefault('r', relowner)))
WHERE oid = base AND grantee <> (SELECT oid FROM pg_roles WHERE rolname = current_user) AND privilege_type = 'SELECT' LOOP
EXECUTE replace($sql$GRANT SELECT ON @schema@.rollup_sale_daily_cells, @schema@.rollup_sale_daily_log, @schema@.rollup_sale_daily_state TO $sql$, '@schema@', home) || item.name;
END LOOP;
IF (SELECT relrowsecurity FROM pg_class WHERE oid = base) THEN EXECUTE replace($sql$ALTER TABLE @schema@.rollup_sale_daily_cells ENABLE ROW LEVEL SECURITY$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE POLICY unrestricted ON @schema@.rollup_sale_daily_cells FOR SELECT
USING ((SELECT NOT row_security_active(CAST('@schema@."sale"' AS text))))$sql$, '@schema@', home);
EXECUTE replace($sql$ALTER TABLE @schema@.rollup_sale_daily_log ENABLE ROW LEVEL SECURITY$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE POLICY unrestricted ON @schema@.rollup_sale_daily_log FOR SELECT
USING ((SELECT NOT row_security_active(CAST('@schema@."sale"' AS text))))$sql$, '@schema@', home);
EXECUTE replace($sql$ALTER TABLE @schema@.rollup_sale_daily_state ENABLE ROW LEVEL SECURITY$sql$, '@schema@', home);
EXECUTE replace($sql$CREATE POLICY unrestricted ON @schema@.rollup_sale_daily_state FOR SELECT
USING ((SELECT NOT row_security_active(CAST('@schema@."sale"' AS text))))$sql$, '@schema@', home); END IF;
EXECUTE replace($sql$INSERT INTO @schema@.rollup_sale_daily_state (table_id, is_built, is_secured, triggers, columns)
VALUES ($1, FALSE, $2, $3, $4)$sql$, '@schema@', home)
USING base::oid, (SELECT relrowsecurity FROM pg_class WHERE oid = base),
ARRAY(SELECT concat(mark, CASE WHEN age(xmin) <= 0 THEN ctid END)
FROM (
SELECT concat(t.oid, ':', t.xmin) AS mark, t.xmin, t.ctid FROM pg_trigger t JOIN pg_proc p ON p.oid = tgfoid
WHERE tgrelid = base AND proname = 'rollup_sale_daily_record'
UNION ALL SELECT concat(p.oid, ':', p.xmin) AS mark, p.xmin, p.ctid FROM pg_proc p JOIN pg_class c ON relnamespace = pronamespace
WHERE c.oid = base AND proname IN ('rollup_sale_daily_record', 'rollup_sale_daily_problem', 'rollup_sale_daily_check', 'rollup_sale_daily_pieces', 'rollup_sale_daily_fold')) r),
ARRAY(SELECT concat(mark, CASE WHEN age(xmin) <= 0 THEN ctid END)
FROM (
SELECT concat(attnum, ':', a.xmin) AS mark, a.xmin, a.ctid FROM pg_attribute a WHERE attrelid = base AND attname = ANY(ARRAY['at', 'deletedAt', 'shopId', 'state', 'amount', 'items', 'weight']::name[])
UNION ALL SELECT concat(e.oid, ':', e.xmin) AS mark, e.xmin, e.ctid FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
JOIN pg_enum e ON enumtypid = COALESCE(NULLIF(typbasetype, 0), t.oid)
WHERE attrelid = base AND attname = ANY(ARRAY['at', 'deletedAt', 'shopId', 'state', 'amount', 'items', 'weight']::name[])) r);
END $rollup$;
DO $rollup$
DECLARE
base regclass := to_regclass('"sale"');
home text := (SELECT relnamespace::regnamespace::text FROM pg_class WHERE oid = base);
timeout text := current_setting('lock_timeout');
problem text;
item record;
BEGIN
IF current_setting('transaction_isolation') <> 'read committed' THEN
RAISE 'A rollup can only be installed at the isolation level READ COMMITTED.';
END IF;
EXECUTE format('LOCK TABLE ONLY %s IN ACCESS SHARE MODE', base);
EXECUTE replace($sql$SELECT pg_advisory_xact_lock(1919904876, CAST('@schema@.rollup_sale_daily_cells' AS regclass)::oid::int4)$sql$, '@schema@', home);
SELECT
ARRAY(SELECT concat(mark, CASE WHEN age(xmin) <= 0 THEN ctid END)
FROM (
SELECT concat(t.oid, ':', t.xmin) AS mark, t.xmin, t.ctid FROM pg_trigger t JOIN pg_proc p ON p.oid = tgfoid
WHERE tgrelid = base AND proname = 'rollup_sale_daily_record'
UNION ALL SELECT concat(p.oid, ':', p.xmin) AS mark, p.xmin, p.ctid FROM pg_proc p JOIN pg_class c ON relnamespace = pronamespace
WHERE c.oid = base AND proname IN ('rollup_sale_daily_record', 'rollup_sale_daily_problem', 'rollup_sale_daily_check', 'rollup_sale_daily_pieces', 'rollup_sale_daily_fold')) r) AS triggers,
ARRAY(SELECT concat(mark, CASE WHEN age(xmin) <= 0 THEN ctid END)
FROM (
SELECT concat(attnum, ':', a.xmin) AS mark, a.xmin, a.ctid FROM pg_attribute a WHERE attrelid = base AND attname = ANY(ARRAY['at', 'deletedAt', 'shopId', 'state', 'amount', 'items', 'weight']::name[])
UNION ALL SELECT concat(e.oid, ':', e.xmin) AS mark, e.xmin, e.ctid FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
JOIN pg_enum e ON enumtypid = COALESCE(NULLIF(typbasetype, 0), t.oid)
WHERE attrelid = base AND attname = ANY(ARRAY['at', 'deletedAt', 'shopId', 'state', 'amount', 'items', 'weight']::name[])) r) AS columns
INTO item;
EXECUTE replace($sql$SELECT @schema@.rollup_sale_daily_problem($1)$sql$, '@schema@', home) INTO problem USING base;
IF problem IS NULL OR problem = 'odd' THEN RETURN; END IF;
IF problem <> 'unbuilt' THEN RAISE 'The rollup rollup_sale_daily cannot be built: %', problem; END IF;
EXECUTE replace($sql$WITH counted AS (DELETE FROM @schema@.rollup_sale_daily_log)
INSERT INTO @schema@.rollup_sale_daily_cells (level, hash, at, key_1, key_2, deleted, n, odd, count_1, sum_1, min_1, max_1, count_2, sum_2, min_2, max_2, count_3, min_3, max_3)
SELECT 'day', sha256(convert_to(CAST(jsonb_build_array(g.key_1, g.key_2, g.deleted) AS text), 'UTF8')), at, key_1, key_2, deleted, n, odd, count_1, sum_1, min_1, max_1, count_2, sum_2, min_2, max_2, count_3, min_3, max_3
FROM (SELECT at, key_1, key_2, deleted, count(*) AS n, count(*) FILTER (WHERE is_odd) AS odd, count(*) FILTER (WHERE value_1 IS NOT NULL) AS count_1, CAST(sum(value_1) AS numeric) AS sum_1, min(value_1) AS min_1, max(value_1) AS max_1, count(*) FILTER (WHERE value_2 IS NOT NULL) AS count_2, CAST(sum(value_2) AS numeric) AS sum_2, min(value_2) AS min_2, max(value_2) AS max_2, count(*) FILTER (WHERE value_3 IS NOT NULL) AS count_3, min(value_3) AS min_3, max(value_3) AS max_3 FROM (SELECT ((date_trunc('day', (t."at" AT TIME ZONE INTERVAL '0')) + INTERVAL '12 hours') AT TIME ZONE INTERVAL '0') AS at, t."shopId" AS key_1, t."state" AS key_2, t."deletedAt" IS NOT NULL AS deleted, (abs(CAST(t."amount" AS numeric)) >= 'Infinity') AS is_odd, CASE WHEN NOT (abs(CAST(t."amount" AS numeric)) >= 'Infinity') THEN t."amount" END AS value_1, t."items" AS value_2, t."weight" AS value_3 FROM @schema@."sale" t) r GROUP BY at, key_1, key_2, deleted) g ORDER BY at$sql$, '@schema@', home);
EXECUTE replace($sql$INSERT INTO @schema@.rollup_sale_daily_cells (level, hash, at, key_1, key_2, deleted, n, odd, count_1, sum_1, min_1, max_1, count_2, sum_2, min_2, max_2, count_3, min_3, max_3) SELECT 'month', c.hash, ((date_trunc('month', (c.at AT TIME ZONE INTERVAL '0')) + INTERVAL '372 hours') AT TIME ZONE INTERVAL '0'), c.key_1, c.key_2, c.deleted, sum(c.n), sum(c.odd), sum(c.count_1), sum(c.sum_1), min(c.min_1), max(c.max_1), sum(c.count_2), sum(c.sum_2), min(c.min_2), max(c.max_2), sum(c.count_3), min(c.min_3), max(c.max_3)
FROM @schema@.rollup_sale_daily_cells c WHERE c.level = 'day' GROUP BY 2, 3, c.key_1, c.key_2, c.deleted ORDER BY 3$sql$, '@schema@', home);
EXECUTE replace($sql$INSERT INTO @schema@.rollup_sale_daily_cells (level, hash, at, key_1, key_2, deleted, n, odd, count_1, sum_1, min_1, max_1, count_2, sum_2, min_2, max_2, count_3, min_3, max_3) SELECT 'all', c.hash, CAST(NULL AS timestamptz), c.key_1, c.key_2, c.deleted, sum(c.n), sum(c.odd), sum(c.count_1), sum(c.sum_1), min(c.min_1), max(c.max_1), sum(c.count_2), sum(c.sum_2), min(c.min_2), max(c.max_2), sum(c.count_3), min(c.min_3), max(c.max_3)
FROM @schema@.rollup_sale_daily_cells c WHERE c.level = 'month' GROUP BY 2, 3, c.key_1, c.key_2, c.deleted ORDER BY 3$sql$, '@schema@', home);
EXECUTE replace($sql$ANALYZE @schema@.rollup_sale_daily_cells, @schema@.rollup_sale_daily_state$sql$, '@schema@', home);
EXECUTE replace($sql$UPDATE @schema@.rollup_sale_daily_state SET is_built = TRUE, triggers = $1, columns = $2
WHERE damage IS NULL$sql$, '@schema@', home) USING item.triggers, item.columns;
END $rollup$;
