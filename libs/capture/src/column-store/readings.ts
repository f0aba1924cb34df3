// The one kind of statement by which the copy reads the database. For each table it gives the rows
// that were asked for, together with the proof that they can be used: all in one snapshot.
import { duckdbSql, postgresText } from '@lib/sql';
import { baseOf, inSession, nameOf } from '../capture.js';
import { causeOf, type Send } from '../commands.js';
import { askProblem } from '../health.js';
import { FLEETING, type Problem } from '../problems.js';
import { asLogged, keyName, PROBLEMS } from './capture.js';
import { payloadOf } from './columns.js';
import { askPosition, doubtAbout, isUnseen, MOST_CHANGES, type Sighting } from './position.js';
import type { TableCopy } from './table-copy.js';

const { list, quote, quoteText } = postgresText;

/** The most bytes that are read at once, unless a single page has more. */
export const MOST_BYTES = 16_000_000;

/** Pages of the table, or of its log. `end` is not among them. */
export interface Pages {
  readonly of: 'table' | 'log';
  readonly start: number;
  readonly end: number;
}

export type Wanted = 'nothing' | 'changes' | Pages;

export interface Reading extends Sighting {
  readonly problem: Problem | null;
  /** Changes when the table is another, or when its rows may have changed past the triggers. */
  readonly identity: string;
  /** Tells one server from another. */
  readonly server: string;
  /** The number of pages that the table and the log have, and the log's file. */
  readonly table_pages: number;
  readonly log_pages: number;
  readonly log_file: string;
  /** How many rows of the log the copy has not seen, up to one more than MOST_CHANGES. */
  readonly changes: number;
  /** Payloads: the keys to delete, and the rows to insert. */
  readonly gone: string | null;
  readonly rows: string | null;
  /** Set also where they were too many to be sent. */
  readonly bytes: number;
}

/** A copy cannot be brought up to date now. Unless it `isLost`, it may be later. */
export class Trouble extends duckdbSql.Refusal {
  constructor(
    { location }: Pick<TableCopy, 'location'>,
    readonly problem: string,
    readonly isLost = false,
  ) {
    super(`the copy of ${location.join('.')} is not used: ${problem}`);
  }
}

export const FAR_BEHIND = 'it is far behind, and is catching up';

const DOUBTS = {
  ahead: 'this replica is behind it',
  lost: 'the log no longer has all that it missed, so it is loaded again',
  replaced: 'the table was altered, emptied or replaced, so it is loaded again',
};

/** `progress` is what the copy's was when the reading was asked for. */
export function troubleWith(
  copy: TableCopy,
  reading: Reading,
  progress = copy.progress,
): Trouble | undefined {
  const { problem, identity } = reading;
  if (problem) return new Trouble(copy, PROBLEMS[problem], !FLEETING.includes(problem));
  if (!progress) return undefined;
  const doubt =
    identity === progress.identity ? doubtAbout(progress.position, reading) : 'replaced';
  return doubt && new Trouble(copy, DOUBTS[doubt], doubt !== 'ahead');
}

/** TRUNCATE and `ALTER … USING` give a table a new file. The rest can change without one. */
function identityOf(base: string, state: string, names: readonly string[]): string {
  const labels = `(SELECT string_agg(enumlabel, ' ' ORDER BY e.oid) FROM pg_type t
    JOIN pg_enum e ON enumtypid = COALESCE(NULLIF(typbasetype, 0), t.oid) WHERE t.oid = atttypid)`;
  const column = `attnum, attname, atttypid, atttypmod, attcollation, attnotnull, ${labels}`;
  return `concat_ws(' ', (SELECT oid FROM pg_database WHERE datname = current_database()),
    ${base}::oid, pg_relation_filenode(${base}), ${state}::oid,
    (SELECT hashtextextended(string_agg(concat_ws(' ', ${column}), ' ' ORDER BY attnum), 0)
      FROM pg_attribute
      WHERE attrelid = ${base} AND attname = ANY(ARRAY[${list(names.map(quoteText))}]::name[])))`;
}

function askReading(copy: TableCopy, wanted: Wanted): string {
  const { capture, key, columns, progress } = copy;
  const [base, log, horizon, state] = [
    baseOf(capture),
    ...(['log', 'horizon', 'state'] as const).map((part) => nameOf(capture, part)),
  ].map((name) => inSession(capture, name));
  const oidOf = (name: string): string => `${quoteText(name)}::regclass`;
  const pagesOf = (name: string): string =>
    `(pg_relation_size(${oidOf(name)}) / current_setting('block_size')::int)::float8`;
  const unseen = `${log} WHERE ${isUnseen(progress?.position)}`;
  const counted = wanted === 'changes' ? MOST_CHANGES + 1 : wanted === 'nothing' ? 1 : 0;

  const pages = typeof wanted === 'object' ? wanted : undefined;
  const isOnPages = pages ? `ctid >= '(${pages.start},0)' AND ctid < '(${pages.end},0)'` : 'TRUE';
  const keys = `SELECT DISTINCT ${list(key.map(({ name }, i) => `${keyName(i)} AS ${quote(name)}`))}
    FROM ${unseen} AND ${isOnPages} AND ${keyName(0)} IS NOT NULL`;
  const ownKey = list(
    key.map((column) =>
      column.type.kind === 'enum' ? asLogged(column, 't') : `t.${quote(column.name)}`,
    ),
  );
  const [gone, rows] =
    wanted === 'nothing'
      ? ['NULL::text', 'NULL::text']
      : pages?.of === 'table'
        ? ['NULL::text', payloadOf(columns, `${base} t WHERE ${isOnPages}`)]
        : [
            payloadOf(copy.keyColumns, `(${keys}) t`),
            payloadOf(columns, `${base} t WHERE (${ownKey}) IN (${keys})`),
          ];
  const isDue = pages ? 'TRUE' : `changes BETWEEN 1 AND ${MOST_CHANGES}`;
  const fits =
    pages && pages.end - pages.start === 1 ? 'TRUE' : `octet_length(rows) <= ${MOST_BYTES}`;
  const ifDue = (payload: string): string =>
    `CASE WHEN problem IS NULL AND ${isDue} THEN ${payload} END`;
  return `
    SELECT proof.*, gone, CASE WHEN ${fits} THEN rows END AS rows,
      COALESCE(octet_length(rows), 0) AS bytes
    FROM (
      SELECT (${askProblem(capture)}) AS problem,
        ${identityOf(oidOf(base), oidOf(state), copy.asked)} AS identity,
        extract(epoch FROM pg_postmaster_start_time())::text AS server,
        ${pagesOf(base)} AS table_pages, ${pagesOf(log)} AS log_pages,
        pg_relation_filenode(${oidOf(log)})::text AS log_file,
        ${askPosition(log, horizon, progress?.position)},
        (SELECT count(*)::int FROM (SELECT FROM ${unseen} LIMIT ${counted}) c) AS changes
      OFFSET 0) proof,
    LATERAL (SELECT ${ifDue(gone)} AS gone, ${ifDue(rows)} AS rows OFFSET 0) payloads`;
}

/** The planner knows little about a log, and would scan it. Floats are to be printed in full. */
const SETTINGS =
  'SET LOCAL enable_seqscan = off; SET LOCAL jit = off; SET LOCAL extra_float_digits = 1';

/** In the order of the copies. */
export async function read(
  copies: readonly TableCopy[],
  wanted: Wanted,
  send: Send,
): Promise<Reading[]> {
  const each = copies.map(
    (copy, i) => `SELECT ${i} AS place, * FROM (${askReading(copy, wanted)}) r`,
  );
  const rows = await send(`${SETTINGS}; ${each.join(' UNION ALL ')}`);
  return rows.toSorted((a, b) => Number(a.place) - Number(b.place)) as unknown as Reading[];
}

/** Whether a reading's rows were too large to be sent. */
export const wasWithheld = ({ rows, bytes }: Reading): boolean => !rows && bytes > 0;

/** PostgreSQL fails on a text of more than a gigabyte. */
export const isTooLarge = (error: unknown): boolean => causeOf(error).code === '54000';
