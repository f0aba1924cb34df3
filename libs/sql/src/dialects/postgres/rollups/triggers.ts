// The triggers only ever append to the log, so writers share no row and never wait for each other.
import { type Layout, list, quote } from './layout.js';

/** Runs as the rollup's owner, so writers need no privileges on it. */
export const AS_OWNER = 'SECURITY DEFINER SET search_path = pg_catalog, pg_temp';

/** Logs what the rows in `added` and `removed` change. What is in both makes no difference. */
function logChange(layout: Layout, added?: string, removed?: string): string {
  const { keys, inputs, totals } = layout;
  const insert = `INSERT INTO ${layout.name('log')}`;
  if (!removed) return `${insert} ${layout.groupsOf(layout.rowsOf(`${added} t`))}`;
  const signed = (rows: string, sign: number): string =>
    `SELECT *, ${sign} AS weight FROM (${layout.rowsOf(`${rows} t`)}) r`;
  const alike = list('at', keys, inputs);
  const rows = added
    ? `SELECT ${alike}, sum(weight) AS weight
      FROM (${signed(added, 1)} UNION ALL ${signed(removed, -1)}) r
      GROUP BY ${alike} HAVING sum(weight) <> 0`
    : signed(removed, -1);
  // Additions and removals stay apart, so that a reader knows which extremes may be gone.
  const weighted = totals.map((total) => total.of('weight'));
  return `${insert} SELECT ${list('at', keys, weighted)}
    FROM (${rows}) r GROUP BY ${list('at', keys)}, weight > 0`;
}

/** Whether the columns are still there, with the types that they had. It reads no table. */
function columnsFit(layout: Layout): string {
  const fits = layout.columns.map(({ name, type }, i) => {
    const now = `pg_typeof(COALESCE(NEW.${quote(name)}, NULL))`;
    const then = `pg_typeof((NULL::${layout.name('state')}).type_${i + 1})`;
    return type.kind === 'enum' ? `${now} IS NOT NULL` : `${now} = ${then}`;
  });
  return [`(NULL::${layout.name('log')}).n IS NULL`, ...fits].join(' AND ');
}

/** Columns of the table `state` that are always null, and remember the types for `columnsFit`. */
export const typeColumns = ({ columns }: Layout): string[] =>
  columns.flatMap(({ name, type }, i) =>
    type.kind === 'enum' ? [] : `COALESCE(t.${quote(name)}, NULL) AS type_${i + 1}`,
  );

function recordFunction(layout: Layout): string {
  const [oldRow, newRow] = ['(SELECT OLD.*)', '(SELECT NEW.*)'];
  const state = `%1$I.${layout.prefix}_state`;
  return `CREATE FUNCTION ${layout.name('record')}() RETURNS trigger
    LANGUAGE plpgsql ${AS_OWNER} AS $function$
    #variable_conflict use_column
    DECLARE
      damage text;
    BEGIN
      -- A migration that renames or drops a column must cost the rollup, and not the writes.
      BEGIN
        IF NOT (${columnsFit(layout)}) THEN damage := 'columns'; END IF;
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
          EXECUTE format('INSERT INTO ${state} (damage) SELECT $1
            WHERE NOT EXISTS (SELECT FROM ${state} WHERE damage IS NOT NULL)', TG_TABLE_SCHEMA)
          USING damage;
        EXCEPTION WHEN undefined_table THEN NULL;
        END;
      ELSIF TG_LEVEL = 'ROW' THEN
        CASE TG_OP
          WHEN 'INSERT' THEN ${logChange(layout, newRow)};
          WHEN 'UPDATE' THEN ${logChange(layout, newRow, oldRow)};
          ELSE ${logChange(layout, undefined, oldRow)};
        END CASE;
      ELSE
        CASE TG_OP
          WHEN 'INSERT' THEN ${logChange(layout, 'new_rows')};
          WHEN 'UPDATE' THEN ${logChange(layout, 'new_rows', 'old_rows')};
          WHEN 'DELETE' THEN ${logChange(layout, undefined, 'old_rows')};
          ELSE TRUNCATE ${layout.name('cells')}, ${layout.name('log')};
        END CASE;
      END IF;
      RETURN NULL;
    END $function$`;
}

/**
 * Ordinary sessions fire the statement triggers. Logical replication fires only row triggers, so a
 * session whose `session_replication_role` is `replica` fires one of those instead.
 */
export function triggers(layout: Layout): string[] {
  const { prefix, table } = layout;
  const [oldRows, newRows] = ['OLD TABLE AS old_rows', 'NEW TABLE AS new_rows'];
  const trigger = (name: string, events: string, how: string): string =>
    `CREATE TRIGGER ${prefix}_${name} AFTER ${events} ON ${table}
    ${how} EXECUTE FUNCTION ${layout.name('record')}()`;
  return [
    recordFunction(layout),
    `REVOKE ALL ON FUNCTION ${layout.name('record')} FROM PUBLIC`,
    trigger('insert', 'INSERT', `REFERENCING ${newRows}`),
    trigger('update', 'UPDATE', `REFERENCING ${oldRows} ${newRows}`),
    trigger('delete', 'DELETE', `REFERENCING ${oldRows}`),
    trigger('truncate', 'TRUNCATE', 'FOR EACH STATEMENT'),
    trigger('replica', 'INSERT OR UPDATE OR DELETE', 'FOR EACH ROW'),
    `ALTER TABLE ${table}
    ENABLE ALWAYS TRIGGER ${prefix}_truncate, ENABLE REPLICA TRIGGER ${prefix}_replica`,
  ];
}
