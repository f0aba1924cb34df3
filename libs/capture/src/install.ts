// The statements that make a capture. Each can be run again, also by several applications at once,
// and one that is interrupted leaves the table's answers right.
import { postgresText } from '@lib/sql';
import {
  AS_OWNER,
  asText,
  BASE,
  baseOf,
  type Capture,
  nameOf,
  OWN,
  ownTablesOf,
  SCHEMA,
  SHAPE,
  STATE,
} from './capture.js';
import { ALL_TABLES, hasMoved, healthFunctions, NAME_ERRORS, obstacleOf } from './health.js';
import { block, lockTable, takeTurn, turnOf, waitAtMost, withLock } from './locks.js';
import { dropCapture, refuseLeftovers, removeFunction } from './remove.js';
import { shapeFunctions, STAMP_COLUMNS, STAMPS, stampsNow } from './stamps.js';
import { parkedTriggers, recordFunction, triggers } from './triggers.js';

const { list } = postgresText;

const VARIABLES = `own oid[] := '{0}'; shape text := ''; problem text; statement text;
  propagation text;`;

/** Citus would make the functions on its workers too, which have neither the table nor a use. */
const PROPAGATION = 'citus.enable_ddl_propagation';
const KEEP_LOCAL = `propagation := current_setting('${PROPAGATION}', TRUE);
  PERFORM set_config('${PROPAGATION}', 'off', TRUE);`;

/** What an install fills each blank with. The schema comes last, since its name can be any. */
const BLANKS = [
  [BASE, 'base::oid::text'],
  [OWN, "array_to_string(own, ', ')"],
  [STATE, 'concat(own[cardinality(own)])'],
  [SHAPE, 'shape'],
  [SCHEMA, 'home'],
];

const fill = (text: string): string =>
  BLANKS.reduce((inner, [blank, value]) => `replace(${inner}, '${blank}', ${value})`, text);

const filled = (sql: string): string => fill(`$sql$${sql}$sql$`);

const run = (statements: readonly string[]): string => `
  FOREACH statement IN ARRAY ARRAY[${statements.map((sql) => `$sql$${sql}$sql$`).join(',\n')}] LOOP
    EXECUTE ${fill('statement')};
  END LOOP;`;

const findOwnTables = (capture: Capture): string =>
  `own := ARRAY(SELECT to_regclass(replace(name, '${SCHEMA}', home))
    FROM unnest('{${ownTablesOf(capture).join()}}'::text[]) name);`;

/** Sets `problem` for whatever has the capture's names. The table is locked first. */
const diagnose = (capture: Capture): string => `
  ${waitAtMost('5s')} ${lockTable('ACCESS SHARE')}
  ${findOwnTables(capture)}
  problem := 'outdated';
  IF obj_description(own[cardinality(own)], 'pg_class') = '${capture.label}' THEN
    BEGIN
      EXECUTE ${filled(`SELECT ${nameOf(capture, 'problem')}(${ALL_TABLES})`)} INTO problem;
    EXCEPTION WHEN ${NAME_ERRORS} THEN NULL;
    END;
  END IF;
  IF problem = 'busy' THEN RAISE lock_not_available; END IF;`;

/**
 * A publication of all tables takes in ours. They have no key, so deleting from them needs a full
 * replica identity. And a subscriber that lacks them would stop at their first change, so where a
 * publication is already there they are unlogged, which keeps them out of it.
 */
const suitPublications = (tables: readonly string[]): string => `
  ${run(tables.map((name) => `ALTER TABLE ${name} REPLICA IDENTITY FULL`))}
  IF EXISTS (SELECT FROM pg_publication, pg_get_publication_tables(pubname::text) published
    WHERE published.relid = ANY(own))
  THEN ${run(tables.map((name) => `ALTER TABLE ${name} SET UNLOGGED`))} END IF;`;

/** Those who may read the table may read the capture, unless row security applies to them. */
function grants(capture: Capture): string {
  const tables = ownTablesOf(capture);
  const grantees = (table: string): string => `
    SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS name
    FROM pg_class, aclexplode(COALESCE(relacl, acldefault('r', relowner)))
    WHERE oid = ${table} AND grantee <> (SELECT oid FROM pg_roles WHERE rolname = current_user)`;
  // By name, since a dump copies the policy, and an oid would then mean no table.
  const policies = tables.flatMap((name) => [
    `ALTER TABLE ${name} ENABLE ROW LEVEL SECURITY`,
    `CREATE POLICY unrestricted ON ${name} FOR SELECT
    USING ((SELECT NOT row_security_active(CAST(${asText(baseOf(capture))} AS text))))`,
  ]);
  return `
    FOR item IN ${grantees('own[1]')} LOOP
      EXECUTE ${filled(`REVOKE ALL ON ${list(tables)} FROM `)} || item.name;
    END LOOP;
    FOR item IN ${grantees('base')} AND privilege_type = 'SELECT' LOOP
      EXECUTE ${filled(`GRANT SELECT ON ${list(tables)} TO `)} || item.name;
    END LOOP;
    IF (SELECT relrowsecurity FROM pg_class WHERE oid = base) THEN ${run(policies)} END IF;`;
}

/**
 * Beside the capture's own folding, `fold` renews the stamps, and makes a problem last that could
 * else go unnoticed once its cause is undone. What it cannot do now, it leaves to the next fold.
 */
function foldFunction(capture: Capture): string {
  const [log, state] = [nameOf(capture, 'log'), nameOf(capture, 'state')];
  const turn = turnOf(BASE, `'${capture.prefix}'`);
  const diagnosis = `${nameOf(capture, 'problem')}(${ALL_TABLES})`;
  return `CREATE FUNCTION ${nameOf(capture, 'fold')}(waits boolean) RETURNS int8
    LANGUAGE plpgsql ${AS_OWNER} SET lock_timeout = '5s' SET jit = off AS $function$
    #variable_conflict use_column
    DECLARE
      problem text;
      -- An older snapshot may not know of the last build.
      is_current bool := current_setting('transaction_isolation') = 'read committed';
    BEGIN
      BEGIN
        IF ${hasMoved(capture)} THEN RETURN 0; END IF;
      EXCEPTION WHEN ${NAME_ERRORS} THEN RETURN 0;
      END;
      IF waits THEN
        PERFORM pg_advisory_xact_lock(${turn});
      ELSIF NOT pg_try_advisory_xact_lock(${turn}) THEN
        RETURN 0;
      END IF;

      problem := ${diagnosis};
      IF problem IN ('snapshot', 'busy', 'privilege') THEN RETURN 0; END IF;
      IF problem <> 'odd' THEN
        -- The next build needs no log.
        IF is_current THEN
          DELETE FROM ${log};
          INSERT INTO ${state} (damage)
          SELECT CASE problem WHEN 'row_security' THEN 'security' ELSE problem END
          WHERE problem NOT IN ('unbuilt', 'missed')
            AND NOT EXISTS (SELECT FROM ${state} WHERE damage IS NOT NULL);
        END IF;
        RETURN 0;
      END IF;

      -- One statement, so that the stamps are those of the snapshot that was found sound.
      UPDATE ${state} s SET (${STAMPS}) = ROW(now.*) FROM (${stampsNow(capture)}) now
      WHERE is_current AND (s.objects, s.columns, s.storage)
          IS DISTINCT FROM (now.objects, now.columns, now.storage)
        AND COALESCE(${diagnosis} = 'odd', TRUE);

      IF NOT EXISTS (SELECT FROM ${log}) THEN RETURN 0; END IF;
      ${capture.fold()};
    EXCEPTION WHEN lock_not_available OR insufficient_privilege THEN RETURN 0;
    END $function$`;
}

/** A snapshot from before the triggers would miss the rows that were written in between. */
const preconditions = ({ prefix }: Capture): string => `
  IF current_setting('transaction_isolation') <> 'read committed' THEN
    RAISE '${prefix} can only be installed at the isolation level READ COMMITTED.';
  END IF;
  IF base IS NULL THEN RAISE 'The table of ${prefix} does not exist.'; END IF;
  IF home ~ '[$][^$]*[$]' THEN
    RAISE 'The name of the schema % would end the body of a function.', home;
  END IF;`;

/** Makes the tables and the triggers, unless they are there and sound. It takes no time. */
function create(capture: Capture): string {
  const { label } = capture;
  const prefix = `'${capture.prefix}'`;
  const [state, tables] = [nameOf(capture, 'state'), ownTablesOf(capture)];
  const replace = `
    ${run(parkedTriggers(capture))}
    ${dropCapture(prefix)}
    ${refuseLeftovers(prefix)}
    ${KEEP_LOCAL}
    ${run([
      ...capture.create(),
      `CREATE TABLE ${state} (damage text, is_built bool, is_secured bool, ${STAMP_COLUMNS})`,
      ...tables.map((name) => `COMMENT ON TABLE ${name} IS '${label}'`),
      ...shapeFunctions(capture),
    ])}
    ${findOwnTables(capture)}
    ${suitPublications(tables)}
    ${grants(capture)}
    EXECUTE ${filled(`SELECT ${nameOf(capture, 'shape')}($1)`)} INTO shape USING base;
    ${run([
      recordFunction(capture),
      ...healthFunctions(capture),
      foldFunction(capture),
      removeFunction(capture),
      ...triggers(capture),
      `INSERT INTO ${state} (is_built, is_secured, ${STAMPS})
      SELECT FALSE, relrowsecurity, now.* FROM pg_class, (${stampsNow(capture)}) now
      WHERE oid = ${BASE}`,
    ])}
    PERFORM set_config('${PROPAGATION}', propagation, TRUE);`;
  return `
    ${preconditions(capture)}
    ${takeTurn(prefix)}
    ${diagnose(capture)}
    EXIT work WHEN COALESCE(problem IN ('unbuilt', 'odd'), TRUE);
    ${withLock(
      'SHARE ROW EXCLUSIVE',
      `problem := ${obstacleOf(capture, 'base')};
      IF problem IS NOT NULL THEN
        RAISE 'The table cannot have ${capture.prefix}: %', problem;
      END IF;
      ${replace}`,
    )}`;
}

/** It builds only under its own label, since another release may have had its turn in between. */
function build(capture: Capture): string {
  const state = nameOf(capture, 'state');
  return `
    ${preconditions(capture)}
    ${takeTurn(`'${capture.prefix}'`)}
    ${diagnose(capture)}
    EXIT work WHEN COALESCE(problem = 'odd', TRUE);
    IF problem <> 'unbuilt' THEN RAISE '${capture.prefix} cannot be built: %', problem; END IF;
    ${run([
      ...capture.build(),
      `UPDATE ${state} SET is_built = TRUE`,
      `ANALYZE ${state}`,
      `SELECT ${nameOf(capture, 'fold')}(TRUE)`,
    ])}`;
}

/** Writers wait for the first statement's transaction, and not for the second's. */
export const installStatements = (capture: Capture): string[] =>
  [create, build].map((step) => block(capture.location, VARIABLES, step(capture)));
