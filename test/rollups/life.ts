// What people do to a database. Each leaves the application's table with the shape that it had.
import { INSERT, sales } from './shop.js';

const [CELLS, LOG, STATE] = ['cells', 'log', 'state'].map((part) => `rollup_sale_daily_${part}`);

/** Writes that a damaged rollup misses. */
const WRITES = `${sales(1, 30)}; ${INSERT} VALUES (now(), 1, 'new', 3, 4, 5, NULL);
  UPDATE sale SET amount = 7 WHERE id % 9 = 0; DELETE FROM sale WHERE id % 11 = 0`;
const DELETE = 'DELETE FROM sale WHERE id % 13 = 1';

/** Runs a statement for each table of the current schema, with its name for `%s`. */
export const onEveryTable = (statement: string): string => `DO $$ DECLARE each regclass; BEGIN
  FOR each IN SELECT oid FROM pg_class
    WHERE relnamespace = quote_ident(current_schema)::regnamespace AND relkind = 'r'
  LOOP EXECUTE format('${statement}', each); END LOOP; END $$`;

const inSchema = (statement: string): string =>
  `DO $$ BEGIN EXECUTE format('${statement}', current_schema); END $$`;

/** The application's own trigger on TRUNCATE. Triggers fire in the order of their names. */
const refilling = (when: string, name: string): string => `
  CREATE FUNCTION refill() RETURNS trigger LANGUAGE plpgsql
  AS $$ BEGIN ${sales(1, 12)}; RETURN NULL; END $$;
  CREATE TRIGGER ${name} ${when} TRUNCATE ON sale EXECUTE FUNCTION refill();
  TRUNCATE sale; DROP FUNCTION refill CASCADE`;

/** After these, a rollup is still used. */
export const HARMLESS: Record<string, string> = {
  'a grant on all functions': inSchema('GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA %I TO PUBLIC'),
  'a grant on all tables, and its revoking': `${onEveryTable('GRANT ALL ON %s TO PUBLIC')};
    ${inSchema('REVOKE ALL ON ALL TABLES IN SCHEMA %I FROM PUBLIC')}`,
  'a grant on columns': 'GRANT SELECT (amount, state) ON sale TO PUBLIC',
  'new defaults': `ALTER TABLE sale ALTER state SET DEFAULT 'new', ALTER amount SET DEFAULT 0`,
  'a default that is dropped again':
    'ALTER TABLE sale ALTER items SET DEFAULT 1; ALTER TABLE sale ALTER items DROP DEFAULT',
  'statistics targets':
    'ALTER TABLE sale ALTER at SET STATISTICS 500, ALTER state SET STATISTICS 9',
  'a column that comes and goes': `ALTER TABLE sale ADD extra int DEFAULT 1; ${WRITES};
    ALTER TABLE sale DROP extra`,
  'VACUUM FULL': 'VACUUM FULL sale',
  'a comment, and a new fill factor': `COMMENT ON COLUMN sale.amount IS 'Net';
    ALTER TABLE sale SET (fillfactor = 80)`,
  'a trigger that refills after TRUNCATE, before ours': refilling('AFTER', 'a_refill'),
  'a trigger that refills after TRUNCATE, after ours': refilling('AFTER', 'z_refill'),
  'a trigger that writes before TRUNCATE': `${refilling('BEFORE', 'z_refill')}; ${sales(1, 40)}`,
  'a transaction of many writes': Array(12).fill(WRITES).join(';'),
};

/** These need the rollup's objects to be there, and it is still used after them. */
export const HARMLESS_TO_ITS_TABLES: Record<string, string> = {
  'rows that are inserted into its tables': `${WRITES}; INSERT INTO ${LOG} SELECT * FROM ${LOG};
    INSERT INTO ${CELLS} SELECT * FROM ${CELLS}; INSERT INTO ${STATE} SELECT * FROM ${STATE}`,
  'VACUUM FULL of its cells': `VACUUM FULL ${CELLS}`,
};

type Damage = [reason: RegExp, statements: string];

/** After these a rollup is not used, for this reason, until it is installed again. */
export const DAMAGE: Record<string, Damage> = {
  'lost a trigger': [/trigger/, `DROP TRIGGER rollup_sale_daily_delete ON sale; ${DELETE}`],
  'had its triggers off for a while': [
    /trigger/,
    `ALTER TABLE sale DISABLE TRIGGER rollup_sale_daily_delete; ${DELETE};
     ALTER TABLE sale ENABLE TRIGGER rollup_sale_daily_delete`,
  ],
  'had its function replaced for a while': [
    /function/,
    `DO $$ DECLARE was text := pg_get_functiondef('rollup_sale_daily_record'::regproc); BEGIN
      CREATE OR REPLACE FUNCTION rollup_sale_daily_record() RETURNS trigger LANGUAGE plpgsql
      AS 'BEGIN RETURN NULL; END'; ${DELETE}; EXECUTE was; END $$`,
  ],
  'lost a function': [/logged/, `DROP FUNCTION rollup_sale_daily_shape; ${WRITES}`],
  'had a column rewritten': [/column/, 'ALTER TABLE sale ALTER amount TYPE numeric USING items'],
  'had a column rewritten, and given a default': [
    /column/,
    'ALTER TABLE sale ALTER amount TYPE numeric USING amount + 1, ALTER amount SET DEFAULT 2',
  ],
  'had a column renamed for a while': [
    /column/,
    `ALTER TABLE sale RENAME items TO x; ${DELETE}; ALTER TABLE sale RENAME x TO items`,
  ],
  "had a column's name given to another for a while": [
    /column/,
    `ALTER TABLE sale RENAME items TO x; ALTER TABLE sale ADD items int; UPDATE sale SET items = 9;
     ALTER TABLE sale DROP items; ALTER TABLE sale RENAME x TO items`,
  ],
  'had a column of another type for a while': [
    /column/,
    `ALTER TABLE sale ALTER items TYPE text; ${DELETE};
     ALTER TABLE sale ALTER items TYPE int USING items::int`,
  ],
  'counted the rows of a child table that is gone': [
    /inheritance/,
    `CREATE TABLE child (PRIMARY KEY (id)) INHERITS (sale); INSERT INTO child (id, amount) VALUES (1, 5);
     ${DELETE}; DROP TABLE child`,
  ],
  'was a partition for a while': [
    /column/,
    `CREATE TABLE parent (LIKE sale) PARTITION BY RANGE (id);
     ALTER TABLE parent ATTACH PARTITION sale DEFAULT; DELETE FROM parent WHERE id % 13 = 2;
     ALTER TABLE parent DETACH PARTITION sale; DROP TABLE parent`,
  ],
  'was a child for a while': [
    /column/,
    `CREATE TABLE parent (id int PRIMARY KEY, note text); ALTER TABLE sale INHERIT parent;
     DELETE FROM parent WHERE id % 13 = 3; ALTER TABLE sale NO INHERIT parent; DROP TABLE parent`,
  ],
  'had its table renamed for a while': [
    /logged/,
    `ALTER TABLE sale RENAME TO x; DELETE FROM x WHERE id % 13 = 4; ALTER TABLE x RENAME TO sale`,
  ],
  'lost its log': [/not installed/, `DROP TABLE ${LOG}; ${WRITES}`],
  'lost its cells before a TRUNCATE': [
    /not installed/,
    `DROP TABLE ${CELLS}; TRUNCATE sale; ${WRITES}`,
  ],
  'lost all of its tables': [/not installed/, `DROP TABLE ${CELLS}, ${LOG}, ${STATE}; ${WRITES}`],
  'had its log renamed for a while': [
    /logged/,
    `ALTER TABLE ${LOG} RENAME TO x; ${WRITES}; ALTER TABLE x RENAME TO ${LOG}`,
  ],
  'had a log that refused rows for a while': [
    /logged/,
    `ALTER TABLE ${LOG} ADD CONSTRAINT never CHECK (n = 0) NOT VALID;
     ${Array(12).fill(WRITES).join(';')}; ALTER TABLE ${LOG} DROP CONSTRAINT never`,
  ],
  'lost a column of its log late in a long transaction': [
    /logged/,
    `${Array(12).fill(WRITES).join(';')}; ALTER TABLE ${LOG} DROP sum_1; ${WRITES}`,
  ],
  'had a column added to every table': [
    /logged/,
    `TRUNCATE sale; ALTER TABLE ${LOG} ADD tenant int NOT NULL;
     ALTER TABLE ${STATE} ADD tenant int NOT NULL DEFAULT 1;
     ALTER TABLE ${STATE} ALTER tenant DROP DEFAULT; ${WRITES}`,
  ],
  'had its cells rewritten': [/tables/, `ALTER TABLE ${CELLS} ALTER n TYPE int8 USING n * 2`],
  ...Object.fromEntries(
    [CELLS, LOG, STATE].flatMap((table) =>
      [`TRUNCATE ${table}`, `DELETE FROM ${table}`].map((statement): [string, Damage] => [
        `met ${statement}`,
        [/written to or emptied/, `${WRITES}; ${statement}`],
      ]),
    ),
  ),
  'had its log emptied in the role of a replica': [
    /written to or emptied/,
    `${WRITES}; SET LOCAL session_replication_role = replica; DELETE FROM ${LOG}`,
  ],
  'was emptied with all other tables': [
    /logged|emptied/,
    `TRUNCATE sale, ${CELLS}, ${LOG}, ${STATE}; ${WRITES}`,
  ],
};

/** Selects the names of all that rollups have put into the current schema. */
export const OBJECTS = `WITH here AS (SELECT quote_ident(current_schema)::regnamespace AS id)
  SELECT relname::text AS name FROM pg_class, here WHERE relnamespace = id AND relname ~ '^rollup'
  UNION ALL SELECT p.oid::regprocedure::text FROM pg_proc p, here
    WHERE pronamespace = id AND proname ~ '^rollup'
  UNION ALL SELECT concat(tgname, ' on ', relname) FROM pg_trigger JOIN pg_class c ON c.oid = tgrelid,
    here WHERE relnamespace = id AND tgname ~ '^rollup'
  UNION ALL SELECT 'a large object' FROM pg_largeobject_metadata
  ORDER BY 1`;
