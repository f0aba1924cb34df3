// Whether a capture can be trusted. The functions here run inside the statement that reads it, so
// they see the catalog of that statement's own database, server and snapshot.
import { postgresText } from '@lib/sql';
import {
  asText,
  BASE,
  baseOf,
  type Capture,
  inSession,
  nameOf,
  OWN,
  OWN_PATH,
  ownTablesOf,
  SHAPE,
  STATE,
} from './capture.js';
import { UNUSABLE } from './problems.js';
import { functionOf, haveColumnsChanged, haveObjectsChanged, isNotPlain } from './stamps.js';

const { list, quoteText } = postgresText;

/** The application's table and the capture's own, as `problem` and `check` take them. */
export const ALL_TABLES = `'{${BASE}, ${OWN}}'::regclass[]`;

const allTablesOf = (capture: Capture): string[] => [baseOf(capture), ...ownTablesOf(capture)];

/** Whether a name in the functions now means another table. It fails if one means none. */
export function hasMoved(capture: Capture): string {
  const named = allTablesOf(capture).map((name) => `${asText(name)}::regclass`);
  return `ARRAY[${list(named)}] <> ${ALL_TABLES}`;
}

/** What a name that means nothing any more, or that may not be used, fails with. */
export const NAME_ERRORS = 'syntax_error_or_access_rule_violation OR invalid_schema_name';

/** The problem of a table whose `shape` is no longer what it was. */
export const RESHAPED = `CASE WHEN ${isNotPlain(BASE)} THEN 'kind' ELSE 'columns' END`;

/** Begins the comment on a large object that marks damage. The state's oid follows it. */
export const LAST_RESORT = 'A write was not logged for the table ';

export const LAST_RESORTS = `pg_largeobject_metadata large
  JOIN pg_description ON objoid = large.oid AND classoid = 'pg_largeobject'::regclass`;

/** Citus gives each of its tables this trigger. Its own catalog would be missing elsewhere. */
const isDistributed = (table: string): string => `EXISTS (
  SELECT FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid
  WHERE tgrelid = ${table} AND proname = 'citus_truncate_trigger')`;

/** The problem that keeps the table with this oid from having the capture at all, or null. */
export function obstacleOf({ columns }: Capture, table: string): string {
  // An entity can say anything about a column, so the database's own types are checked. Under
  // citext or a nondeterministic collation, one key would stand for several spellings.
  const misfits = columns.flatMap(({ name, types }) =>
    types
      ? `NOT EXISTS (
        SELECT FROM pg_attribute a JOIN pg_type own ON own.oid = atttypid
        JOIN pg_type t ON t.oid = COALESCE(NULLIF(own.typbasetype, 0), own.oid)
        LEFT JOIN pg_collation c ON c.oid = attcollation
        WHERE attrelid = ${table} AND attname = ${quoteText(name)} AND attgenerated <> 'v'
          AND collisdeterministic IS NOT FALSE
          AND CASE t.typtype WHEN 'e' THEN 'enum' ELSE t.typname END = ANY('{${types.join()}}'))`
      : [],
  );
  return `CASE WHEN ${isDistributed(table)} THEN 'distributed'
    WHEN ${isNotPlain(table)} THEN 'kind'
    WHEN ${misfits.join(' OR ') || 'FALSE'} THEN 'types'
    WHEN row_security_active(${table}) THEN 'row_security'
    WHEN NOT pg_has_role((SELECT relowner FROM pg_class WHERE oid = ${table}), 'USAGE')
      THEN 'not_owner' END`;
}

/** Selects what the catalog says about all of the tables. */
function tableFacts(capture: Capture): string {
  const may = (privilege: string): string => `has_table_privilege(proowner, c.oid, '${privilege}')`;
  const mayWrite = ['INSERT', 'UPDATE', 'DELETE'].map(may).join(' AND ');
  return `SELECT
    -- TRUNCATE and ALTER change what an older snapshot sees. The file is always the newest.
    count(*) FILTER (WHERE relfilenode = pg_relation_filenode(c.oid)) = cardinality(tables)
      AS are_current,
    bool_and(${may('SELECT')} AND (c.oid = ${BASE} OR ${mayWrite})) AS can_be_kept,
    bool_and(has_table_privilege(c.oid, 'SELECT')) AS can_be_read,
    bool_or(c.oid = ${BASE} AND relrowsecurity) AS is_secured,
    bool_or(row_security_active(c.oid)) AS are_filtered,
    -- A crash empties the unlogged tables, which shows only if the state is one of them.
    bool_or(c.oid = ${STATE} AND relpersistence = 'u')
      OR bool_and(c.oid = ${BASE} OR relpersistence = 'p') AS survive_alike,
    EXISTS (SELECT FROM ${LAST_RESORTS} WHERE description = '${LAST_RESORT}${STATE}') AS is_marked
  FROM pg_class c, pg_proc p
  WHERE c.oid IN (${BASE}, ${OWN}) AND p.oid = ${functionOf(capture, 'record')}`;
}

/**
 * `problem` gives a `Problem`, or null. `check` fails where there is one. `tables` are the
 * tables as the reader's own search path finds them, which need not be the capture's.
 */
export function healthFunctions(capture: Capture): string[] {
  const problem = nameOf(capture, 'problem');
  return [
    `CREATE FUNCTION ${problem}(tables regclass[]) RETURNS text LANGUAGE plpgsql STABLE
    SET search_path = ${OWN_PATH} SET lock_timeout = '2s'
    SET jit = off SET plan_cache_mode = force_generic_plan AS $function$
    DECLARE
      facts record;
      s record;
    BEGIN
      IF tables <> ${ALL_TABLES} THEN RETURN 'moved'; END IF;
      IF ${hasMoved(capture)} THEN RETURN 'moved'; END IF;
      -- The table is locked before the capture's own, which is the order of TRUNCATE.
      IF has_table_privilege(tables[1], 'SELECT') THEN
        PERFORM FROM ${baseOf(capture)} WHERE FALSE;
      END IF;

      ${tableFacts(capture)} INTO facts;
      IF NOT facts.are_current THEN RETURN 'snapshot'; END IF;
      IF NOT facts.can_be_kept THEN RETURN 'owner'; END IF;
      IF facts.is_marked THEN RETURN 'missed'; END IF;
      IF NOT facts.survive_alike THEN RETURN 'edited'; END IF;
      IF NOT facts.can_be_read THEN RETURN 'privilege'; END IF;
      IF row_security_active(tables[1]) THEN RETURN 'row_security'; END IF;

      SELECT * INTO s FROM ${nameOf(capture, 'state')} ORDER BY damage NULLS LAST LIMIT 1;
      IF facts.are_filtered AND s.is_secured IS NOT TRUE THEN RETURN 'privilege'; END IF;
      IF NOT FOUND THEN RETURN 'edited'; END IF;
      IF s.damage IS NOT NULL THEN RETURN s.damage; END IF;
      IF ${haveObjectsChanged(capture)} THEN RETURN 'triggers'; END IF;
      IF ${nameOf(capture, 'shape')}(tables[1]) <> '${SHAPE}' THEN RETURN ${RESHAPED}; END IF;
      IF ${haveColumnsChanged(capture)} THEN RETURN 'columns'; END IF;
      IF facts.is_secured AND NOT s.is_secured THEN RETURN 'security'; END IF;
      IF NOT s.is_built THEN RETURN 'unbuilt'; END IF;
      IF ${capture.hasOddValues()} THEN RETURN 'odd'; END IF;
      RETURN NULL;
    EXCEPTION
      WHEN lock_not_available THEN RETURN 'busy';
      WHEN insufficient_privilege THEN RETURN 'privilege';
      WHEN undefined_function THEN RETURN 'triggers';
      WHEN ${NAME_ERRORS} THEN RETURN 'moved';
    END $function$`,

    `CREATE FUNCTION ${nameOf(capture, 'check')}(tables regclass[], label text) RETURNS boolean
    LANGUAGE plpgsql STABLE AS $function$
    DECLARE
      problem text := 'outdated';
    BEGIN
      IF label = '${capture.label}' THEN
        problem := 'moved';
        IF tables = ${ALL_TABLES} THEN problem := ${problem}(tables); END IF;
      END IF;
      IF problem IS NULL THEN RETURN TRUE; END IF;
      RAISE '${capture.prefix} cannot be used: %', problem USING ERRCODE = '${UNUSABLE}';
    END $function$`,
  ];
}

const found = (capture: Capture, name: string): string =>
  `to_regclass(${quoteText(inSession(capture, name))})`;

/**
 * Selects `problem` from the catalog alone, so it fails on nothing and waits for no lock. Where it
 * finds none, `askProblem` can be run. It also says where the table is: in which `schema`, and by
 * which `role` that can be reached, if the one that has logged in cannot.
 */
export function lookUp(capture: Capture): string {
  const own = ownTablesOf(capture).map((name) => found(capture, name));
  const state = own[own.length - 1];
  const signature = inSession(capture, `${nameOf(capture, 'problem')}(regclass[])`);
  const problem = `to_regprocedure(${quoteText(signature)})`;
  return `
    SELECT ${capture.isIndexed('base')} AS indexed, nspname AS schema,
      CASE WHEN NOT has_schema_privilege(session_user, n.oid, 'USAGE') THEN current_user END
        AS role,
      CASE
        WHEN ${isDistributed('base')} THEN 'distributed'
        WHEN ${isNotPlain('base')} THEN 'kind'
        WHEN num_nulls(${list('base', own)}) > 0 THEN 'missing'
        WHEN c.relnamespace <> s.relnamespace THEN 'missing'
        WHEN obj_description(${state}, 'pg_class') IS DISTINCT FROM '${capture.label}'
          THEN 'outdated'
        WHEN ${problem} IS NULL THEN 'triggers'
        WHEN NOT has_function_privilege(${problem}, 'EXECUTE') THEN 'privilege'
        WHEN s.relpersistence = 'u' AND pg_is_in_recovery() THEN 'unlogged' END AS problem
    FROM ${found(capture, baseOf(capture))} base
    LEFT JOIN pg_class c ON c.oid = base LEFT JOIN pg_namespace n ON n.oid = c.relnamespace
    LEFT JOIN pg_class s ON s.oid = ${state}`;
}

export function askProblem(capture: Capture): string {
  const tables = allTablesOf(capture).map((name) => found(capture, name));
  const problem = inSession(capture, nameOf(capture, 'problem'));
  return `SELECT ${problem}(ARRAY[${list(tables)}]) AS problem`;
}

export const askObstacle = (capture: Capture): string =>
  `SELECT ${obstacleOf(capture, 'base')} AS problem
  FROM CAST(${quoteText(inSession(capture, baseOf(capture)))} AS regclass) base`;

/** Selects `may`: whether this session can run `markDifferent`. */
export const askMayMark = (capture: Capture): string =>
  `SELECT has_table_privilege(${found(capture, nameOf(capture, 'state'))}, 'UPDATE')
    AND NOT current_setting('transaction_read_only')::bool AS may`;

/** Keeps every reader from the capture until it is installed again. */
export const markDifferent = (capture: Capture): string =>
  `UPDATE ${inSession(capture, nameOf(capture, 'state'))} SET damage = 'differs'`;

/**
 * `fold(waits)` keeps the log short, and gives the number of rows that it took from it. Unless it
 * `waits`, it leaves the work to a fold that is under way.
 */
export const askFold = (name: string, waits: boolean): string =>
  `SELECT ${name}(${waits}) AS folded WHERE NOT current_setting('transaction_read_only')::bool`;
