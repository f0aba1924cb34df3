// Finds the captures that a table has, whatever release made them, and removes them.
import { postgresText } from '@lib/sql';
import { AS_OWNER, type Capture, FUNCTIONS, nameOf, TABLES } from './capture.js';
import { LAST_RESORT, LAST_RESORTS } from './health.js';
import { block, takeTurn, withLock } from './locks.js';

const { list, quotePath, quoteText } = postgresText;

/**
 * Selects the prefixes that begin with `stem` and have triggers on the table with this oid. An
 * application's own function could have such a name, but would not write to such a log.
 */
const prefixesOn = (table: string, stem: string): string => `
  SELECT DISTINCT prefix
  FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid,
    substring(proname, '^(${stem}_.+)_record$') prefix
  WHERE tgrelid = ${table} AND strpos(prosrc, prefix || '_log') > 0 AND prosecdef`;

/** A capture as the catalog shows it. */
export interface Installed {
  readonly schema: string;
  readonly table: string;
  readonly prefix: string;
  readonly label: string | null;
  /** The name of its function `fold`, if this role may call it. */
  readonly fold: string | null;
}

/** Selects the captures that are `Installed` on some tables. It fails on nothing. */
export function askInstalled(locations: readonly (readonly string[])[], stem: string): string {
  const tables = locations.map((location) => {
    const [name, schema] = location.toReversed().map(quoteText);
    return schema
      ? `(nspname = ${schema} AND c.relname = ${name})`
      : `c.oid = to_regclass(${quoteText(quotePath(location))})`;
  });
  const names = locations.map((location) => quoteText(location[location.length - 1]));
  return `
    SELECT nspname AS schema, c.relname AS table, prefix,
      (SELECT obj_description(s.oid, 'pg_class') FROM pg_class s
        WHERE s.relnamespace = n.oid AND s.relname = (prefix || '_state')::name) AS label,
      (SELECT format('%I.%I', nspname, proname) FROM pg_proc f
        WHERE pronamespace = n.oid AND proname = (prefix || '_fold')::name
          AND has_schema_privilege(n.oid, 'USAGE') AND has_function_privilege(f.oid, 'EXECUTE')
        LIMIT 1) AS fold
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace,
      LATERAL (${prefixesOn('c.oid', stem)}) r
    WHERE c.relname = ANY(ARRAY[${list(names)}]::name[]) AND (${tables.join(' OR ') || 'FALSE'})`;
}

const isNamed = (column: string, prefix: string, parts: readonly string[]): string =>
  `${column} = ANY(ARRAY(SELECT ${prefix} || '_' || unnest('{${parts.join()}}'::text[]))::name[])`;

const recordOf = (prefix: string): string => `proname = (${prefix} || '_record')::name`;
const inHome = (column: string): string => `${column} = to_regnamespace(home)`;

/**
 * Selects the `kind` and the `name` of a capture's objects in the schema `home`, in the order in
 * which they can be dropped. A table is ours only if its comment or our function says so.
 */
const objectsOf = (prefix: string): string => `
  SELECT 'TRIGGER' AS kind, format('%I ON %s', tgname, tgrelid::regclass) AS name
  FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid
  WHERE ${recordOf(prefix)} AND (${inHome('pronamespace')} OR tgrelid = base)
  UNION ALL
  SELECT 'TABLE', oid::regclass::text FROM pg_class
  WHERE ${inHome('relnamespace')} AND ${isNamed('relname', prefix, TABLES)}
    AND (obj_description(oid, 'pg_class') LIKE '%, format %, definition %'
      OR EXISTS (SELECT FROM pg_proc WHERE ${inHome('pronamespace')} AND ${recordOf(prefix)}))
  UNION ALL
  SELECT 'FUNCTION', oid::regprocedure::text FROM pg_proc
  WHERE ${inHome('pronamespace')} AND ${isNamed('proname', prefix, FUNCTIONS)}
  ORDER BY kind DESC`;

/** Also unlinks the marks of damage whose capture is gone. */
const dropWhatThisRoleMay = (prefix: string): string => `
  FOR item IN
    (SELECT format('DROP %s IF EXISTS %s CASCADE', kind, name) AS statement
    FROM (${objectsOf(prefix)}) r)
    UNION ALL
    SELECT format('SELECT lo_unlink(%s) WHERE pg_relation_filenode(%s) IS NULL', large.oid, state)
    FROM ${LAST_RESORTS}, substring(description, '^${LAST_RESORT}([0-9]+)$') state
    WHERE state IS NOT NULL
  LOOP
    BEGIN
      EXECUTE item.statement;
    EXCEPTION WHEN insufficient_privilege THEN NULL;
    END;
  END LOOP;`;

/**
 * `ALTER TABLE … OWNER TO` leaves the functions with their first owner, and then the new one may
 * not drop them. So `remove` does that as the first owner. Anyone may call it, since it does
 * nothing until the triggers are gone, which only the table's owner can bring about.
 */
export function removeFunction(capture: Capture): string {
  const prefix = `'${capture.prefix}'`;
  return `CREATE FUNCTION ${nameOf(capture, 'remove')}(home text) RETURNS void
    LANGUAGE plpgsql ${AS_OWNER} AS $function$
    DECLARE
      base regclass;
      item record;
    BEGIN
      IF NOT EXISTS (
        SELECT FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid JOIN pg_class c ON c.oid = tgrelid
        WHERE ${recordOf(prefix)} AND ${inHome('pronamespace')}
          AND NOT ${isNamed('relname', prefix, TABLES)})
      THEN ${dropWhatThisRoleMay(prefix)} END IF;
    END $function$`;
}

/** Drops all that can be dropped of the capture with the prefix that this expression gives. */
export const dropCapture = (prefix: string): string => `
  ${dropWhatThisRoleMay(prefix)}
  IF EXISTS (SELECT FROM pg_proc WHERE ${inHome('pronamespace')}
    AND ${isNamed('proname', prefix, ['remove'])}
    AND prosecdef AND has_function_privilege(oid, 'EXECUTE'))
  THEN
    EXECUTE format('SELECT %s.%I($1)', home, ${prefix} || '_remove') USING home;
  END IF;`;

/** Fails if some of a capture's objects of these kinds are still there. */
export const refuseLeftovers = (prefix: string, kinds = 'TRIGGER|TABLE|FUNCTION'): string => `
  FOR item IN SELECT * FROM (${objectsOf(prefix)}) r WHERE kind ~ '${kinds}' LOOP
    RAISE insufficient_privilege USING MESSAGE =
      format('The role %s may not drop the %s %s.', current_user, lower(item.kind), item.name);
  END LOOP;`;

/** Drops these captures of a table. */
export function dropStatement(
  location: readonly string[],
  captures: readonly Pick<Capture, 'prefix'>[],
): string {
  // In one order, so that two such statements cannot each wait for the other's turn.
  const prefixes = [...new Set(captures.map(({ prefix }) => quoteText(prefix)))].sort();
  const drop = `${dropCapture('doomed')} ${refuseLeftovers('doomed', 'TRIGGER')}`;
  return block(
    location,
    'doomed text;',
    `FOREACH doomed IN ARRAY ARRAY[${list(prefixes)}] LOOP
      CONTINUE WHEN NOT EXISTS (${objectsOf('doomed')});
      ${takeTurn('doomed')}
      ${withLock('ACCESS EXCLUSIVE', drop)}
    END LOOP;`,
  );
}

/** Selects the `name` of each table that `dropStatement` had to leave, since it is another's. */
export const askLeftovers = (schema: string, prefix: string): string => `
  SELECT r.name FROM (SELECT quote_ident(${quoteText(schema)}), NULL::oid) here (home, base),
    LATERAL (${objectsOf(quoteText(prefix))}) r`;
