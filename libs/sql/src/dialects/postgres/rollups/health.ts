// Whether a rollup can be trusted. The functions here run inside the statement that reads it, so
// they see the catalog of that statement's own database, server and snapshot.
import type { Column, TypeKind } from '@lib/core';
import { type Layout, FUNCTIONS, list, quoteText } from './layout.js';

/** Why a rollup is not used, by the code that the database gives. */
export const PROBLEMS = {
  database: 'only PostgreSQL has rollups',
  missing: 'it is not installed',
  outdated: 'it was installed for another definition, or in another format',
  unbuilt: 'it is only half built',
  triggers: 'one of its triggers or functions has been dropped, disabled or changed',
  columns: 'one of the columns that it reads has been altered',
  security: "the table's row security has been switched since it was built",
  differs: 'it was found to differ from the table',
  kind: 'only an ordinary, logged table can have one, without partitions or inheritance',
  types: "a column's type or collation in the database is not one that it can hold exactly",
  privilege: 'this role may not read all of it and of the table',
  row_security: 'row security applies to this role',
  snapshot: "the table was rewritten or truncated after this transaction's snapshot",
  odd: 'the table holds a NaN or an infinite amount',
} as const;

export type Problem = keyof typeof PROBLEMS;

export const MENDED_BY_INSTALLING: readonly Problem[] = [
  'missing',
  'outdated',
  'unbuilt',
  'triggers',
  'columns',
  'security',
  'differs',
];

/** These pass by themselves, or depend on who reads. The rollup itself is sound. */
export const PASSING: readonly Problem[] = ['privilege', 'row_security', 'snapshot', 'odd'];

/** The SQLSTATE with which `check` refuses. */
const UNUSABLE = 'RU001';

/** With it, those of a missing table, column or function, and of a missing privilege. */
export const REFUSALS = [UNUSABLE, '42P01', '42703', '42883', '42501'];

const INTEGERS = ['int2', 'int4', 'int8'];
const TEXTS = ['text', 'varchar', 'bpchar'];
const FLOATS = ['float4', 'float8'];

/** An entity can say anything about a column, so the database's own types are checked. */
const TYPES: Partial<Record<TypeKind, readonly string[]>> = {
  integer: INTEGERS,
  decimal: ['numeric', ...INTEGERS],
  float: FLOATS,
  text: TEXTS,
  enum: ['enum', ...TEXTS, ...INTEGERS],
  uuid: ['uuid', ...TEXTS],
  boolean: ['bool'],
  date: ['date'],
  instant: ['timestamptz'],
  duration: ['interval'],
};

/** By how a column holds its values, where that is not the usual way. */
const STORED_TYPES: Partial<Record<string, readonly string[]>> = {
  'instant as wall-clock': ['timestamp'],
  'duration as number': ['numeric', ...INTEGERS, ...FLOATS],
  'float as single': FLOATS,
};

const typesOf = ({ type: { kind }, storage }: Column): readonly string[] =>
  (storage ? STORED_TYPES[`${kind} as ${storage.as}`] : TYPES[kind]) ?? [];

/** Statement triggers miss what is written through a parent or straight into a child. */
const isNotPlain = (table: string): string => `
  (EXISTS (SELECT FROM pg_class WHERE oid = ${table} AND (relkind, relpersistence) <> ('r', 'p'))
    OR EXISTS (SELECT FROM pg_inherits WHERE inhparent = ${table})
    OR EXISTS (SELECT FROM pg_inherits WHERE inhrelid = ${table}))`;

/** The problem that keeps a table from having this rollup at all, or null. */
export function obstacleOf({ rollup, columns }: Layout, table: string): string {
  const { time, keys, values } = rollup;
  const typed = columns.filter((column) => [time, ...keys, ...values].includes(column));
  // Under citext or a nondeterministic collation, one cell would stand for several spellings.
  const misfits = typed.map(
    (column) => `NOT EXISTS (
      SELECT FROM pg_attribute a JOIN pg_type own ON own.oid = atttypid
      JOIN pg_type t ON t.oid = COALESCE(NULLIF(own.typbasetype, 0), own.oid)
      LEFT JOIN pg_collation c ON c.oid = attcollation
      WHERE attrelid = ${table} AND attname = ${quoteText(column.name)} AND attgenerated <> 'v'
        AND collisdeterministic IS NOT FALSE
        AND CASE t.typtype WHEN 'e' THEN 'enum' ELSE t.typname END
          = ANY('{${typesOf(column).join()}}'))`,
  );
  return `CASE WHEN ${isNotPlain(table)} THEN 'kind'
    WHEN ${misfits.join(' OR ') || 'FALSE'} THEN 'types'
    WHEN row_security_active(${table}) THEN 'row_security' END`;
}

/** Whether the rows of a few hours can be found without reading the whole table. */
export function hasTimeIndex({ rollup: { time } }: Layout, table: string): string {
  if (!time) return 'FALSE';
  return `EXISTS (
    SELECT FROM pg_index JOIN pg_class i ON i.oid = indexrelid JOIN pg_am ON pg_am.oid = i.relam
    JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[0]
    WHERE indrelid = ${table} AND attname = ${quoteText(time.name)}
      AND amname = 'btree' AND indisvalid AND indpred IS NULL)`;
}

/**
 * The catalog rows that a rollup depends on. A trigger that was disabled for a while, or a column
 * that `ALTER … USING` rewrote, looks as it did before. But its row in the catalog then has another
 * `xmin`, which is the transaction that wrote it.
 */
function catalogRows({ prefix, columns }: Layout, of: 'triggers' | 'columns'): string {
  const row = (id: string, alias: string): string =>
    `SELECT concat(${id}, ':', ${alias}.xmin) AS mark, ${alias}.xmin, ${alias}.ctid`;
  if (of === 'triggers') {
    const functions = list(FUNCTIONS.map((part) => `'${prefix}_${part}'`));
    return `
      ${row('t.oid', 't')} FROM pg_trigger t JOIN pg_proc p ON p.oid = tgfoid
      WHERE tgrelid = base AND proname = '${prefix}_record'
      UNION ALL ${row('p.oid', 'p')} FROM pg_proc p JOIN pg_class c ON relnamespace = pronamespace
      WHERE c.oid = base AND proname IN (${functions})`;
  }
  const names = `ARRAY[${list(columns.map(({ name }) => quoteText(name)))}]::name[]`;
  return `
    ${row('attnum', 'a')} FROM pg_attribute a WHERE attrelid = base AND attname = ANY(${names})
    UNION ALL ${row('e.oid', 'e')} FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
    JOIN pg_enum e ON enumtypid = COALESCE(NULLIF(typbasetype, 0), t.oid)
    WHERE attrelid = base AND attname = ANY(${names})`;
}

/**
 * The marks of those rows as they are now, for the table in the variable `base`. If this very
 * transaction wrote a row, a later change of its own keeps the `xmin`, so the row's place is added.
 */
export const marksOf = (layout: Layout, of: 'triggers' | 'columns'): string => `
  ARRAY(SELECT concat(mark, CASE WHEN age(xmin) <= 0 THEN ctid END)
    FROM (${catalogRows(layout, of)}) r)`;

const stillHold = (layout: Layout, of: 'triggers' | 'columns'): string => `
  (SELECT count(*) = cardinality(s.${of})
    AND bool_and(ARRAY[mark, concat(mark, ctid)] && s.${of}) IS NOT FALSE
  FROM (${catalogRows(layout, of)}) r)`;

/**
 * `problem` gives a code of PROBLEMS, or null. `check` fails where there is one. `base` is the
 * table as the reader's own search path finds it, which need not be the one that was rolled up.
 */
export function healthFunctions(layout: Layout): string[] {
  const [cells, log, state] = [layout.name('cells'), layout.name('log'), layout.name('state')];
  return [
    `CREATE FUNCTION ${layout.name('problem')}(base regclass) RETURNS text
    LANGUAGE plpgsql STABLE SET jit = off AS $function$
    DECLARE
      s record;
      class record;
    BEGIN
      SELECT * INTO s FROM ${state} ORDER BY damage NULLS LAST LIMIT 1;
      IF NOT FOUND THEN RETURN 'unbuilt'; END IF;
      IF s.damage IS NOT NULL THEN RETURN s.damage; END IF;
      IF s.table_id <> base::oid THEN RETURN 'missing'; END IF;
      IF NOT ${stillHold(layout, 'triggers')} THEN RETURN 'triggers'; END IF;
      IF ${isNotPlain('base')} THEN RETURN 'kind'; END IF;
      IF NOT ${stillHold(layout, 'columns')} THEN RETURN 'columns'; END IF;
      IF row_security_active(base) THEN RETURN 'row_security'; END IF;
      SELECT relrowsecurity, relfilenode INTO class FROM pg_class WHERE oid = base;
      IF class.relrowsecurity AND NOT s.is_secured THEN RETURN 'security'; END IF;
      IF NOT s.is_built THEN RETURN 'unbuilt'; END IF;
      IF NOT has_table_privilege(base, 'SELECT') THEN RETURN 'privilege'; END IF;
      -- TRUNCATE and ALTER change what an older snapshot sees. The file is always the newest.
      IF class.relfilenode <> pg_relation_filenode(base) THEN RETURN 'snapshot'; END IF;
      IF (SELECT sum(odd) <> 0 FROM (
        SELECT odd FROM ${cells} WHERE odd <> 0 AND level = 'all'
        UNION ALL SELECT odd FROM ${log} WHERE odd <> 0) r) THEN RETURN 'odd'; END IF;
      RETURN NULL;
    END $function$`,

    `CREATE FUNCTION ${layout.name('check')}(base regclass, label text) RETURNS boolean
    LANGUAGE plpgsql STABLE AS $function$
    DECLARE
      problem text := CASE label WHEN '${layout.label}' THEN ${layout.name('problem')}(base)
        ELSE 'outdated' END;
    BEGIN
      IF problem IS NULL THEN RETURN TRUE; END IF;
      RAISE 'The rollup ${layout.prefix} cannot be used: %', problem USING ERRCODE = '${UNUSABLE}';
    END $function$`,
  ];
}

/**
 * Selects `problem` and `indexed` from the catalog alone, so it fails on nothing. Where it finds no
 * problem, `askProblem` can be run.
 */
export function lookUp(layout: Layout): string {
  const found = (['cells', 'log', 'state'] as const).map(
    (part) => `to_regclass(${quoteText(layout.name(part))})`,
  );
  const problem = `to_regprocedure(${quoteText(`${layout.name('problem')}(regclass)`)})`;
  const readable = found.map((table) => `has_table_privilege(${table}, 'SELECT')`);
  return `
    SELECT ${hasTimeIndex(layout, 'base')} AS indexed, CASE
      WHEN ${isNotPlain('base')} THEN 'kind'
      WHEN num_nulls(${list('base', found, problem)}) > 0 THEN 'missing'
      WHEN obj_description(${found[2]}, 'pg_class') IS DISTINCT FROM '${layout.label}'
        THEN 'outdated'
      WHEN NOT (${readable.join(' AND ')} AND has_function_privilege(${problem}, 'EXECUTE'))
        THEN 'privilege'
      WHEN row_security_active(base) THEN 'row_security' END AS problem
    FROM to_regclass(${quoteText(layout.table)}) base`;
}

/** The table is locked before the rollup, which is the order that TRUNCATE takes them in. */
export const afterLocking = ({ table }: Layout, value: string): string =>
  `SELECT ${value} WHERE NOT EXISTS (SELECT FROM ${table} WHERE FALSE)`;

export const askProblem = (layout: Layout): string =>
  afterLocking(layout, `${layout.name('problem')}(${quoteText(layout.table)}) AS problem`);

export const askObstacle = (layout: Layout): string =>
  `SELECT ${obstacleOf(layout, 'base')} AS problem
  FROM CAST(${quoteText(layout.table)} AS regclass) base`;
