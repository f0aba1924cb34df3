// The triggers on the application's table only ever append to the log, so writers share no row and
// never wait for each other. Those on the capture's own tables guard them from anyone else.
import { postgresText } from '@lib/sql';
import {
  AS_OWNER,
  BASE,
  baseOf,
  type Capture,
  nameOf,
  OWN,
  OWN_PATH,
  ownTablesOf,
  SHAPE,
  STATE,
} from './capture.js';
import { hasMoved, LAST_RESORT, LAST_RESORTS, RESHAPED } from './health.js';
import { waitAtMost } from './locks.js';
import { hasLastResort, STORAGE } from './stamps.js';

const { list, quote } = postgresText;

/**
 * To outlive an error, a write to the log needs a subtransaction. A transaction with more than 64
 * of those slows down the whole server. So after this many, each write is first rehearsed: it
 * computes all of its rows and inserts none, which meets the same errors and costs no
 * subtransaction id. Then it is done for real.
 */
const PROTECTED_WRITES = 16;
const REHEARSAL = 'OFFSET 9223372036854775807';

/** Up to this many inserted rows are logged one by one. A grouping takes longer to set up. */
const FEW_ROWS = 8;

const hasMoreThan = (count: number, rows: string): string =>
  `EXISTS (SELECT FROM ${rows} OFFSET ${count})`;

/** Logs an insert, an update or a delete. `offset` ends each statement that writes. */
function logChanges(capture: Capture, offset = ''): string {
  const { rowChanges, setChanges } = capture;
  const columnsOf = (row: string): string =>
    list(capture.columns.map(({ name }) => `${row}.${quote(name)}`));
  const log = (rows: string): string => `INSERT INTO ${nameOf(capture, 'log')} ${rows} ${offset};`;
  const oneByOne = (added?: string, removed?: string): string => log(rowChanges(added, removed));
  const asSets = (added?: string, removed?: string): string =>
    log((setChanges ?? rowChanges)(added, removed));
  const [newRow, oldRow] = ['(SELECT NEW.*)', '(SELECT OLD.*)'];
  const fewNewRows = `(SELECT * FROM new_rows WHERE NOT ${hasMoreThan(FEW_ROWS, 'new_rows')})`;
  const onlyRowOf = (rows: string): string => `(SELECT ROW(${columnsOf('t')}) FROM ${rows} t)`;
  const inserted = `
    ${oneByOne(fewNewRows)}
    IF NOT FOUND THEN ${asSets('new_rows')} END IF;`;
  const updated = `
    -- Null for many rows. For one, whether it differs in any byte that matters.
    has_changed := CASE WHEN NOT ${hasMoreThan(1, 'new_rows')}
      THEN (${onlyRowOf('new_rows')} *<> ${onlyRowOf('old_rows')}) IS TRUE END;
    IF has_changed THEN ${oneByOne('new_rows', 'old_rows')}
    ELSIF has_changed IS NULL THEN ${asSets('new_rows', 'old_rows')}
    END IF;`;
  return `
    IF TG_LEVEL = 'ROW' THEN
      CASE TG_OP
        WHEN 'INSERT' THEN ${oneByOne(newRow)}
        WHEN 'UPDATE' THEN ${asSets(newRow, oldRow)}
        ELSE ${oneByOne(undefined, oldRow)}
      END CASE;
    ELSIF TG_OP = 'INSERT' THEN
      ${setChanges ? inserted : oneByOne('new_rows')}
    ELSIF TG_OP = 'UPDATE' THEN
      ${setChanges ? updated : oneByOne('new_rows', 'old_rows')}
    ELSE
      ${asSets(undefined, 'old_rows')}
    END IF;`;
}

/**
 * The application's own trigger may have filled the table again before this one fires. The wait is
 * long enough for autovacuum to give way. The table's new file is no sign of a rewrite.
 */
function startAnew(capture: Capture): string {
  const renew = `
    ${waitAtMost('2s')}
    UPDATE ${nameOf(capture, 'state')} SET storage = ${STORAGE}
    WHERE storage <> ${STORAGE} AND current_setting('transaction_isolation') = 'read committed';`;
  // Whoever follows a log of keys sees the new file, and reads the table again.
  if (!capture.setChanges) return renew;
  return `
    IF row_security_active(TG_RELID) THEN RAISE insufficient_privilege; END IF;
    ${renew}
    TRUNCATE ${list(capture.tables.map((part) => nameOf(capture, part)))};
    INSERT INTO ${nameOf(capture, 'log')} ${capture.setChanges(baseOf(capture))};`;
}

/**
 * Writes `damage` into the state, which is found by its oid. Even that can be denied, as when the
 * tables have a new owner, and may be allowed again before anybody looks. The last resort is a
 * large object, which any role can make without a privilege on any table or schema.
 */
const MARK_DAMAGE = `
  BEGIN
    EXECUTE format('INSERT INTO %s (damage) SELECT $1
      WHERE NOT EXISTS (SELECT FROM %1$s WHERE damage IS NOT NULL)', ${STATE}::regclass)
    USING damage;
  EXCEPTION WHEN OTHERS THEN
    IF pg_relation_filenode(${STATE}) IS NOT NULL AND ${hasLastResort('current_user')}
      AND NOT EXISTS (SELECT FROM ${LAST_RESORTS} WHERE description = '${LAST_RESORT}${STATE}')
    THEN
      EXECUTE format('COMMENT ON LARGE OBJECT %s IS %L', lo_create(0), '${LAST_RESORT}${STATE}');
    END IF;
  END;`;

/**
 * A migration may lock our tables before the application's, while a writer holds that and wants
 * ours. The writer must give up on the log and on the state before a second has passed, or the
 * server would end the migration as a deadlock.
 */
const LOCK_TIMEOUT = '400ms';

/** No block can run safely after a rehearsed write, so the last protected one counts for many. */
const STANDS_FOR = 5_000;

const afterWrite = ({ afterWrite: block }: Capture): string =>
  block
    ? `GET DIAGNOSTICS logged = ROW_COUNT;
      IF length(tally) >= ${PROTECTED_WRITES} THEN logged := logged + ${STANDS_FOR}; END IF;
      ${block}`
    : '';

export function recordFunction(capture: Capture): string {
  const tally = `'complex_filter.${capture.prefix}'`;
  return `CREATE FUNCTION ${nameOf(capture, 'record')}() RETURNS trigger
    LANGUAGE plpgsql ${AS_OWNER} SET lock_timeout = '${LOCK_TIMEOUT}' AS $function$
    #variable_conflict use_column
    DECLARE
      -- One letter for each write that this transaction has logged.
      tally text := current_setting(${tally}, TRUE);
      has_changed bool;
      logged int8;
      damage text;
    BEGIN
      IF TG_RELID = ${BASE} THEN
        BEGIN
          -- The planner settles this, and does so again when one of the tables is altered.
          damage := CASE WHEN ${hasMoved(capture)} THEN 'moved'
            WHEN ${nameOf(capture, 'shape')}('${BASE}') <> '${SHAPE}' THEN 'columns' END;
          IF damage IS NOT NULL THEN
            -- Which part of the shape has changed takes a query, so it is asked only now.
            IF damage = 'columns' THEN damage := ${RESHAPED}; END IF;
          ELSIF TG_OP = 'TRUNCATE' THEN
            ${startAnew(capture)}
            RETURN NULL;
          ELSIF length(tally) >= ${PROTECTED_WRITES} THEN
            ${logChanges(capture, REHEARSAL)}
          ELSE
            ${logChanges(capture)}
            IF FOUND THEN tally := set_config(${tally}, concat(tally, 'x'), TRUE); END IF;
            ${afterWrite(capture)}
            RETURN NULL;
          END IF;
        EXCEPTION
          -- That is a conflict with a serializable reader, who would else have read the table.
          WHEN serialization_failure THEN RAISE;
          WHEN OTHERS THEN damage := 'missed';
        END;
        IF damage IS NULL THEN
          ${logChanges(capture)}
          RETURN NULL;
        END IF;
      ELSIF TG_RELID IN (${OWN}) AND TG_OP <> 'INSERT' THEN
        damage := 'edited';
      ELSE
        RETURN NULL;
      END IF;
      ${MARK_DAMAGE}
      RETURN NULL;
    END $function$`;
}

/** A trigger's name after the prefix, its events, and the sessions that fire it. */
type Trigger = [name: string, events: string, how: string, firing?: 'ALWAYS' | 'REPLICA'];

const [OLD_ROWS, NEW_ROWS] = ['OLD TABLE AS old_rows', 'NEW TABLE AS new_rows'];

/**
 * Ordinary sessions fire the statement triggers. Logical replication fires only row triggers, so a
 * session whose `session_replication_role` is `replica` fires one of those instead.
 */
const LOGGING: readonly Trigger[] = [
  ['insert', 'AFTER INSERT', `REFERENCING ${NEW_ROWS}`],
  ['update', 'AFTER UPDATE', `REFERENCING ${OLD_ROWS} ${NEW_ROWS}`],
  ['delete', 'AFTER DELETE', `REFERENCING ${OLD_ROWS}`],
  ['truncate', 'AFTER TRUNCATE', '', 'ALWAYS'],
  ['replica', 'AFTER INSERT OR UPDATE OR DELETE', 'FOR EACH ROW', 'REPLICA'],
];

const IS_FOREIGN = `WHEN (current_setting('search_path') <> '${OWN_PATH}')`;

/**
 * A foreign insert is skipped. It comes from a dump or a publisher that also brings the table's
 * rows, and those are logged as they come. Any other foreign write is damage.
 */
const GUARDS: readonly Trigger[] = [
  ['skip', 'BEFORE INSERT', `FOR EACH ROW ${IS_FOREIGN}`, 'ALWAYS'],
  ['guard', 'AFTER UPDATE OR DELETE OR TRUNCATE', IS_FOREIGN, 'ALWAYS'],
  ['guard_rows', 'AFTER UPDATE OR DELETE', `FOR EACH ROW ${IS_FOREIGN}`, 'REPLICA'],
];

function attach({ prefix }: Capture, table: string, all: readonly Trigger[], to: string): string[] {
  return all.flatMap(([name, events, how, firing]) => [
    `CREATE OR REPLACE TRIGGER ${prefix}_${name} ${events} ON ${table} ${how}
    EXECUTE FUNCTION ${to}()`,
    ...(firing ? [`ALTER TABLE ${table} ENABLE ${firing} TRIGGER ${prefix}_${name}`] : []),
  ]);
}

export function triggers(capture: Capture): string[] {
  const record = nameOf(capture, 'record');
  return [
    `REVOKE ALL ON FUNCTION ${record} FROM PUBLIC`,
    ...attach(capture, baseOf(capture), LOGGING, record),
    ...ownTablesOf(capture).flatMap((table) => attach(capture, table, GUARDS, record)),
  ];
}

/**
 * Dropping a trigger has to wait for every reader of its table, and replacing one does not. So
 * while their function is made anew, the triggers point at one of PostgreSQL's own.
 */
export const parkedTriggers = (capture: Capture): string[] =>
  attach(capture, baseOf(capture), LOGGING, 'suppress_redundant_updates_trigger');
