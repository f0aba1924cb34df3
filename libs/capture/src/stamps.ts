// How a capture notices what was done to the catalog.
//
// A trigger that was disabled for a while looks as it did before, and so does a column that
// `ALTER … USING` has rewritten. But its row in the catalog has another `xmin`, which is the
// transaction that wrote it. So the state holds stamps of the rows that matter. A fold renews them
// as long as all changes are harmless.
import { postgresText } from '@lib/sql';
import { asText, BASE, type Capture, nameOf, OWN, OWN_PATH, STATE } from './capture.js';

const { list, quoteText } = postgresText;

/** Statement triggers miss what is written through a parent or straight into a child. */
export const isNotPlain = (table: string): string => `
  (EXISTS (SELECT FROM pg_class WHERE oid = ${table} AND (relkind, relpersistence) <> ('r', 'p'))
    OR EXISTS (SELECT FROM pg_inherits WHERE inhparent = ${table})
    OR EXISTS (SELECT FROM pg_inherits WHERE inhrelid = ${table}))`;

const digest = (text: string): string => `encode(sha256(convert_to(${text}, 'UTF8')), 'hex')`;

const isCaptured = ({ columns }: Capture): string =>
  `attname = ANY(ARRAY[${list(columns.map(({ name }) => quoteText(name)))}]::name[])`;

/**
 * `shape` sums up what the log's rows are made from: which column has which name, and its type.
 *
 * It claims to be immutable, so that the trigger pays nothing for it. Given a constant, the planner
 * calls it once, and again whenever the table's definition has changed. In the same way `zones` is
 * called once for a session, which is as often as a session reads a zone's rules.
 */
export function shapeFunctions(capture: Capture): string[] {
  const { zones, columns } = capture;
  const immutable = `LANGUAGE plpgsql IMMUTABLE SET search_path = ${OWN_PATH}`;
  const labels = `(SELECT string_agg(concat(e.xmin, enumlabel), ' ' ORDER BY e.oid)
    FROM pg_type t JOIN pg_enum e ON enumtypid = COALESCE(NULLIF(typbasetype, 0), t.oid)
    WHERE t.oid = atttypid)`;
  const hasEnums = columns.some(({ types }) => types?.includes('enum'));
  const column = list('attnum, attname, atttypid, attcollation', hasEnums ? labels : []);
  const all = `string_agg(concat_ws(' ', ${column}), ' ' ORDER BY attnum)`;

  const shape = `CREATE FUNCTION ${nameOf(capture, 'shape')}(base regclass) RETURNS text
    ${immutable} SET plan_cache_mode = force_generic_plan AS $function$
    DECLARE
      rules int8 := ${zones.length ? `${nameOf(capture, 'zones')}()` : 0};
    BEGIN
      RETURN (SELECT ${digest(`concat(rules, ${isNotPlain('base')}, ${all})`)}
        FROM pg_attribute WHERE attrelid = base AND ${isCaptured(capture)});
    END $function$`;
  const rules = `CREATE FUNCTION ${nameOf(capture, 'zones')}() RETURNS int8
    ${immutable} AS $function$
    BEGIN
      RETURN (SELECT sum(hashfloat8(date_part('epoch', noon AT TIME ZONE zone)))
        FROM unnest(ARRAY[${list(zones.map(quoteText))}]) zone,
          generate_series(TIMESTAMP '1970-01-01 12:00', '2070-01-01', '1 day') noon);
    END $function$`;
  return zones.length ? [rules, shape] : [shape];
}

/** Whether a role can mark damage without the state. See MARK_DAMAGE in triggers.ts. */
export const hasLastResort = (role: string): string =>
  `has_function_privilege(${role}, 'lo_create(oid)'::regprocedure, 'EXECUTE')`;

/**
 * Selects the rows in which any change is damage. A function counts by its dependencies, which a
 * new body writes anew and a grant does not. Without the last resort, a missed write could go
 * unmarked, so then even a grant on the state counts.
 */
const objectRows = (capture: Capture): string => `
  SELECT oid AS id, 0 AS part, xmin, ctid FROM pg_trigger WHERE tgrelid IN (${OWN})
  UNION ALL SELECT oid, 0, xmin, ctid FROM pg_trigger
    WHERE tgrelid = ${BASE} AND tgfoid = ${functionOf(capture, 'record')}
  UNION ALL SELECT oid, 0, xmin, ctid FROM pg_policy WHERE polrelid IN (${OWN})
  UNION ALL SELECT attrelid, attnum, xmin, ctid FROM pg_attribute
    WHERE attrelid IN (${OWN}) AND attnum > 0
  UNION ALL SELECT oid, 0, xmin, ctid FROM pg_class
    WHERE oid = ${STATE} AND NOT ${hasLastResort('relowner')}
  UNION ALL SELECT objid, 0, xmin, ctid FROM pg_depend
    WHERE classid = 'pg_proc'::regclass AND refclassid = 'pg_language'::regclass
      AND objid IN (${functionOf(capture, 'record')}, ${functionOf(capture, 'fold', 'bool')})`;

export const functionOf = (capture: Capture, part: 'record' | 'fold', types = ''): string =>
  `${asText(`${nameOf(capture, part)}(${types})`)}::regprocedure`;

/** A transaction that changes its own row keeps the `xmin`, so a fresh row's place counts too. */
const versionOf = (isFresh: string): string => `concat(xmin, CASE WHEN ${isFresh} THEN ctid END)`;

const stampOfObjects = (capture: Capture, isFresh: string): string => `(
  SELECT ${digest(`string_agg(concat(id, ':', ${versionOf(isFresh)}), ' ' ORDER BY id, part)`)}
  FROM (${objectRows(capture)}) r)`;

const COLUMNS = `pg_attribute a WHERE attrelid = ${BASE} AND attnum > 0 AND NOT attisdropped`;

/**
 * What tells whether a column is as it was. A statistics target or a grant is often set again to
 * the same, so with one of those it is null, and the column never counts as such.
 */
const SETTINGS = `CASE WHEN attacl IS NULL AND COALESCE(attstattarget, -1) < 0 THEN concat_ws(' ',
  attname, atttypid, atttypmod, attnotnull, attidentity, attstorage, attcompression, attoptions,
  (SELECT oid FROM pg_attrdef WHERE adrelid = ${BASE} AND adnum = a.attnum)) END`;

/** ALTER TABLE's rewrite makes a new TOAST table. VACUUM FULL and TRUNCATE only make new files. */
export const STORAGE = `(SELECT COALESCE(NULLIF(reltoastrelid, 0), relfilenode)
  FROM pg_class WHERE oid = ${BASE})`;

export const STAMPS = 'is_fresh, objects, columns, storage';
export const STAMP_COLUMNS = 'is_fresh bool, objects text, columns jsonb, storage oid';

/** Selects the STAMPS as they are now. */
export const stampsNow = (capture: Capture): string => `
  SELECT is_fresh, ${stampOfObjects(capture, 'is_fresh')} AS objects,
    (SELECT jsonb_object_agg(attnum, ARRAY[${versionOf('is_fresh')}, ${SETTINGS}])
      FROM ${COLUMNS}) AS columns,
    ${STORAGE} AS storage
  FROM (SELECT bool_or(age(xmin) <= 0) AS is_fresh FROM (
    SELECT xmin FROM (${objectRows(capture)}) r UNION ALL SELECT xmin FROM ${COLUMNS}) r) f`;

/** Whether a trigger, a function or one of the capture's tables is not as in the state `s`. */
export const haveObjectsChanged = (capture: Capture): string =>
  `${stampOfObjects(capture, 's.is_fresh')} <> s.objects`;

/**
 * Whether the table's rows may have changed past the triggers, since the state `s`. A new default
 * or statistics target does no harm. Two things do:
 *
 * - One of the capture's columns was altered, and the table was rewritten.
 * - One transaction wrote several columns, which are now as they were. That is what is left when
 *   the table has been a partition or a child for a while.
 */
export const haveColumnsChanged = (capture: Capture): string => `EXISTS (
  SELECT FROM ${COLUMNS} AND ${versionOf('s.is_fresh')} <> s.columns -> attnum::text ->> 0
  GROUP BY xmin
  HAVING bool_or(${isCaptured(capture)}) AND ${STORAGE} <> s.storage
    OR count(*) FILTER (WHERE ${SETTINGS} = s.columns -> attnum::text ->> 1) > 1)`;
