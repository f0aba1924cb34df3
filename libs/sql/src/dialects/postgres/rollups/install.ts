// The statements that make and remove a rollup. Each can be run again, also by several
// applications at once, and one that is interrupted leaves the table's answers right.
import type { Rollup } from '../../../rollups/rollup.js';
import { coarser, contentOf, foldFunction, insertCells, lockOf } from './fold.js';
import { healthFunctions, marksOf, obstacleOf, PASSING } from './health.js';
import { FUNCTIONS, Layout, list, quoteText, SCHEMA, slotOf, TABLES } from './layout.js';
import { piecesFunction } from './pieces.js';
import { triggers, typeColumns } from './triggers.js';

/** A block in which `base` is the table and `home` is its schema. */
const block = (table: string, body: string): string => `DO $rollup$
  DECLARE
    base regclass := to_regclass(${quoteText(table)});
    home text := (SELECT relnamespace::regnamespace::text FROM pg_class WHERE oid = base);
    timeout text := current_setting('lock_timeout');
    problem text;
    item record;
  BEGIN
    ${body}
  END $rollup$`;

const inHome = (sql: string): string => `replace($sql$${sql}$sql$, '${SCHEMA}', home)`;
const run = (statements: readonly string[]): string =>
  statements.map((sql) => `EXECUTE ${inHome(sql)};`).join('\n');

/**
 * Writers queue up behind a lock that waits for a long transaction. So this waits only briefly,
 * and lets them through between its attempts. The first lock holds up no writer. It waits for other
 * installs, and makes autovacuum give way.
 */
const lock = (mode: string): string => `
  FOR attempt IN 1..200 LOOP
    BEGIN
      EXECUTE format('LOCK TABLE ONLY %s IN SHARE UPDATE EXCLUSIVE MODE', base);
      PERFORM set_config('lock_timeout', '100ms', TRUE);
      EXECUTE format('LOCK TABLE ONLY %s IN %s MODE', base, ${mode});
      PERFORM set_config('lock_timeout', timeout, TRUE);
      EXIT;
    EXCEPTION WHEN lock_not_available THEN
      IF attempt = 200 THEN RAISE; END IF;
      PERFORM pg_sleep(0.4);
    END;
  END LOOP;`;

/** Drops the rollups whose prefixes `prefixes` selects. The triggers go with their function. */
const dropAll = (prefixes: string): string => `
  FOR item IN
    SELECT 'TABLE' AS kind, oid::regclass::text AS name FROM pg_class
    WHERE relnamespace = home::regnamespace AND relname = ANY(${namesOf(prefixes, TABLES)})
      AND obj_description(oid, 'pg_class') LIKE 'rollup, format %'
    UNION ALL
    SELECT 'FUNCTION', oid::regprocedure::text FROM pg_proc
    WHERE pronamespace = home::regnamespace AND proname = ANY(${namesOf(prefixes, FUNCTIONS)})
  LOOP
    EXECUTE format('DROP %s %s CASCADE', item.kind, item.name);
  END LOOP;`;

const namesOf = (prefixes: string, parts: readonly string[]): string =>
  `ARRAY(SELECT prefix || '_' || part ` +
  `FROM (${prefixes}) p (prefix), unnest('{${parts.join()}}'::text[]) part)`;

/** Selects the prefixes of the rollups that have triggers on the table. */
const INSTALLED = `SELECT left(proname, -length('_record')) FROM pg_trigger
  JOIN pg_proc p ON p.oid = tgfoid WHERE tgrelid = base AND proname LIKE 'rollup\\_%\\_record'
  AND to_regproc(format('%s.%I', home, left(proname, -length('_record')) || '_fold')) IS NOT NULL`;

function tables(layout: Layout): string[] {
  const { prefix, table, keys, totals, label } = layout;
  const [cells, log, state] = TABLES.map((part) => layout.name(part));
  // COALESCE keeps a column's type and collation, and drops its length and its domain.
  const columns = [...keys, ...totals.map(({ name }) => name)].map(
    (name) => `COALESCE(${name}, NULL) AS ${name}`,
  );
  const marks = `NULL::text AS damage, NULL::oid AS table_id, NULL::bool AS is_built,
    NULL::bool AS is_secured, NULL::text[] AS triggers, NULL::text[] AS columns`;
  return [
    `CREATE TABLE ${log}
    WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000)
    AS SELECT ${list('at', columns)}
    FROM (${layout.groupsOf(layout.rowsOf(`${table} t`))}) r WITH NO DATA`,
    `CREATE TABLE ${cells} (level text NOT NULL, LIKE ${log}, hash bytea NOT NULL)
    WITH (fillfactor = 90)`,
    `CREATE UNIQUE INDEX ${prefix}_by_keys ON ${cells} (hash, level, (${slotOf('at')}))`,
    `CREATE INDEX ${prefix}_by_time ON ${cells} (level, at)`,
    `CREATE INDEX ${prefix}_odd ON ${cells} (level) WHERE odd <> 0`,
    `CREATE TABLE ${state} AS SELECT ${list(marks, typeColumns(layout))}
    FROM ${table} t WITH NO DATA`,
    ...[cells, log, state].map((name) => `COMMENT ON TABLE ${name} IS '${label}'`),
  ];
}

/** Those who may read the table may read the rollup, unless row security applies to them. */
function grants(layout: Layout): string {
  const names = TABLES.map((part) => layout.name(part));
  const grantees = (table: string): string => `
    SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS name
    FROM pg_class, aclexplode(COALESCE(relacl, acldefault('r', relowner)))
    WHERE oid = ${table} AND grantee <> (SELECT oid FROM pg_roles WHERE rolname = current_user)`;
  const policies = names.flatMap((name) => [
    `ALTER TABLE ${name} ENABLE ROW LEVEL SECURITY`,
    `CREATE POLICY unrestricted ON ${name} FOR SELECT
    USING ((SELECT NOT row_security_active(CAST(${quoteText(layout.table)} AS text))))`,
  ]);
  return `
    FOR item IN ${grantees(`${inHome(names[0])}::regclass`)} LOOP
      EXECUTE ${inHome(`REVOKE ALL ON ${list(names)} FROM `)} || item.name;
    END LOOP;
    FOR item IN ${grantees('base')} AND privilege_type = 'SELECT' LOOP
      EXECUTE ${inHome(`GRANT SELECT ON ${list(names)} TO `)} || item.name;
    END LOOP;
    IF (SELECT relrowsecurity FROM pg_class WHERE oid = base) THEN ${run(policies)} END IF;`;
}

/** A snapshot from before the triggers would miss the rows that were written in between. */
const REFUSE_OLD_SNAPSHOT = `
  IF current_setting('transaction_isolation') <> 'read committed' THEN
    RAISE 'A rollup can only be installed at the isolation level READ COMMITTED.';
  END IF;`;

/** Makes the tables and the triggers, unless they are there and sound. It takes no time. */
function create(layout: Layout): string {
  const { prefix, label } = layout;
  const state = layout.name('state');
  const returnIfSound = `
    BEGIN
      EXECUTE ${inHome(`SELECT ${layout.name('problem')}($1)`)} INTO problem USING base;
      IF COALESCE(problem IN (${list([...PASSING, 'unbuilt'].map(quoteText))}), TRUE)
        AND obj_description(${inHome(state)}::regclass, 'pg_class') = '${label}'
      THEN
        EXECUTE ${inHome(`SELECT FROM ${state}`)};
        GET DIAGNOSTICS problem := ROW_COUNT;
        IF problem <> '0' THEN RETURN; END IF;
      END IF;
    EXCEPTION WHEN undefined_function OR undefined_table OR undefined_column THEN NULL;
    END;`;
  // Only dropping a trigger has to keep readers out as well.
  const mode = `CASE WHEN '${prefix}' IN (${INSTALLED}) THEN 'ACCESS EXCLUSIVE'
    ELSE 'SHARE ROW EXCLUSIVE' END`;
  return `
    ${REFUSE_OLD_SNAPSHOT}
    IF base IS NULL THEN RAISE 'The table of the rollup ${prefix} does not exist.'; END IF;
    problem := ${obstacleOf(layout, 'base')};
    IF problem IS NOT NULL THEN
      RAISE 'The table cannot have the rollup ${prefix}: %', problem;
    END IF;
    ${returnIfSound}
    ${lock(mode)}
    ${returnIfSound}
    ${dropAll(`SELECT '${prefix}'`)}
    ${run([
      ...tables(layout),
      ...healthFunctions(layout),
      piecesFunction(layout),
      foldFunction(layout),
      ...triggers(layout),
    ])}
    ${grants(layout)}
    EXECUTE ${inHome(`INSERT INTO ${state} (table_id, is_built, is_secured, triggers, columns)
      VALUES ($1, FALSE, $2, $3, $4)`)}
    USING base::oid, (SELECT relrowsecurity FROM pg_class WHERE oid = base),
      ${marksOf(layout, 'triggers')}, ${marksOf(layout, 'columns')};`;
}

/**
 * Fills the cells while writers go on. The first statement counts the rows in its snapshot, and
 * deletes the log in that same snapshot. What is left in the log is just what it did not see.
 */
function build(layout: Layout): string {
  const { table, levels, prefix } = layout;
  const [cells, log, state] = TABLES.map((part) => layout.name(part));
  const fill = [
    `WITH counted AS (DELETE FROM ${log})
    ${insertCells(layout)}
    SELECT '${levels[0]}', ${layout.hashOf('g')}, at, ${contentOf(layout)}
    FROM (${layout.groupsOf(layout.rowsOf(`${table} t`))}) g ORDER BY at`,
    ...levels.slice(1).map((level, i) => {
      const finer = `${cells} c WHERE c.level = '${levels[i]}'`;
      return `${insertCells(layout)} ${coarser(layout, level, finer)} ORDER BY 3`;
    }),
  ];
  // The marks are read before they are checked, so that a change in between is not taken over.
  return `
    ${REFUSE_OLD_SNAPSHOT}
    EXECUTE format('LOCK TABLE ONLY %s IN ACCESS SHARE MODE', base);
    ${run([`SELECT pg_advisory_xact_lock(${lockOf(layout)})`])}
    SELECT ${marksOf(layout, 'triggers')} AS triggers, ${marksOf(layout, 'columns')} AS columns
    INTO item;
    EXECUTE ${inHome(`SELECT ${layout.name('problem')}($1)`)} INTO problem USING base;
    IF problem IS NULL OR problem = 'odd' THEN RETURN; END IF;
    IF problem <> 'unbuilt' THEN RAISE 'The rollup ${prefix} cannot be built: %', problem; END IF;
    ${run([...fill, `ANALYZE ${cells}, ${state}`])}
    EXECUTE ${inHome(`UPDATE ${state} SET is_built = TRUE, triggers = $1, columns = $2
      WHERE damage IS NULL`)} USING item.triggers, item.columns;`;
}

/** Writers wait for the first statement's transaction, and not for the second's. */
export function installStatements(rollup: Rollup): string[] {
  const [{ table }, layout] = [new Layout(rollup), new Layout(rollup, SCHEMA)];
  return [create, build].map((step) => tidy(block(table, step(layout))));
}

/** Drops these rollups of a table, and any others that it still has. */
export function dropStatement(table: Rollup['table'], rollups: readonly Rollup[]): string {
  const declared = rollups.map((rollup) => `UNION SELECT '${new Layout(rollup).prefix}'`);
  const { table: name } = new Layout({ table, name: '', keys: [], values: [] });
  const schema = table.location.at(-2);
  return tidy(
    block(
      name,
      `home := COALESCE(home, quote_ident(${schema ? quoteText(schema) : 'current_schema'}));
      IF to_regnamespace(home) IS NULL THEN RETURN; END IF;
      IF EXISTS (${INSTALLED}) THEN ${lock("'ACCESS EXCLUSIVE'")} END IF;
      ${dropAll([INSTALLED, ...declared].join(' '))}`,
    ),
  );
}

/** The indentation is that of the code that wrote each part, and would only confuse. */
const tidy = (sql: string): string => sql.replace(/\s*\n\s*/g, '\n');
