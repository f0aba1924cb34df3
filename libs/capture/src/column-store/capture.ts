// The column store's log holds the keys of the rows that were written, each with its transaction.
// It does not say what happened to a row. A copy reads that from the table.
import { createHash } from 'node:crypto';
import type { Column } from '@lib/core';
import { postgresText, rollupSql } from '@lib/sql';
import { BASE, baseOf, type Capture, nameOf } from '../capture.js';
import { turnOf } from '../locks.js';
import { problemsIn } from '../problems.js';
import { captured } from '../types.js';

const { list, quote } = postgresText;

/** What the prefixes of its captures begin with. */
export const STEM = 'columnstore';
const FORMAT = 1;

export const PROBLEMS = problemsIn({
  install: 'ColumnStoreService.install() sets it up',
  database: 'only PostgreSQL has a column store',
  types: "its primary key's type or collation in the database is not one that it can hold exactly",
  row_security: 'row security applies to this role, and the copy has no policies',
});

/** A copy that is further behind than these loads the table again, which is then no slower. */
const KEPT = { rows: 100_000, shareOfTable: 0.1, time: '1 day' };
/** A new horizon is announced for this long, so that a copy in use is past it by then. */
const NOTICE = 10;
/** A writer looks at the horizon once for about this many rows. Prime, for coarse clocks. */
const WRITES_PER_LOOK = 251;

export const keyName = (position: number): string => `key_${position + 1}`;

/** The log must not depend on an enum or a domain, or a migration could not drop that. */
export const asLogged = ({ name, type }: Column, row: string): string =>
  type.kind === 'enum'
    ? `${row}.${quote(name)}::text`
    : `CASE WHEN TRUE THEN ${row}.${quote(name)} END`;

type Named = Pick<Capture, 'prefix'>;
const tablesOf = (names: Named): string[] => [nameOf(names, 'log'), nameOf(names, 'horizon')];

/**
 * Moves the horizon if `pause` seconds have passed, and deletes up to `most` rows from behind it.
 * One row of the transaction at the horizon stays: see position.ts.
 */
function trim(names: Named, pause: number, most: string): string {
  const [log, horizon] = tablesOf(names);
  const kept = `(SELECT GREATEST(${KEPT.rows}, reltuples * ${KEPT.shareOfTable})::int8
    FROM pg_class WHERE oid = ${BASE})`;
  const oldestRunning = 'pg_snapshot_xmin(pg_current_snapshot())';
  const newestBelow = (test: string): string =>
    `(SELECT xid FROM ${log} WHERE xid < ${oldestRunning} AND xid ${test}
      ORDER BY xid DESC LIMIT 1)`;
  const surplus = newestBelow(
    `<= (SELECT xid FROM ${log} ORDER BY xid DESC OFFSET ${kept} LIMIT 1)`,
  );
  const expired = newestBelow(`< COALESCE((SELECT xid FROM ${log}
    WHERE at > now() - INTERVAL '${KEPT.time}' ORDER BY xid LIMIT 1), ${oldestRunning})`);
  return `
    SELECT * INTO mark FROM ${horizon};
    IF mark.at < clock_timestamp() - INTERVAL '${pause} seconds' THEN
      due := GREATEST(mark.announced, ${surplus}, ${expired});
      UPDATE ${horizon} SET xid = announced, announced = due, at = clock_timestamp()
      WHERE xid <> due OR at < (SELECT at FROM ${log} ORDER BY xid DESC LIMIT 1)
      RETURNING xid INTO due;
      IF FOUND THEN mark.xid := due; END IF;
    END IF;
    DELETE FROM ${log} WHERE ctid = ANY(ARRAY(
      SELECT ctid FROM ${log} WHERE xid <= mark.xid ORDER BY xid
      LIMIT ${most}) ) AND ctid <> (SELECT ctid FROM ${log} WHERE xid = mark.xid LIMIT 1);`;
}

const TRIM_VARIABLES = 'mark record; due xid8;';

/**
 * While no instance of the application is running, the writers keep the log short themselves, a
 * little at a time. They leave it to an instance by waiting twice as long.
 */
function trimByWriters(names: Named): string {
  const [log, horizon] = tablesOf(names);
  return `
    IF date_part('microseconds', clock_timestamp())::int % ${WRITES_PER_LOOK} < logged THEN
      DECLARE ${TRIM_VARIABLES}
      BEGIN
        IF current_setting('transaction_isolation') <> 'serializable' AND EXISTS (
          SELECT FROM ${horizon} h WHERE at < clock_timestamp() - INTERVAL '${2 * NOTICE} seconds'
            OR (SELECT xid FROM ${log} ORDER BY xid OFFSET 1 LIMIT 1) <= h.xid)
        THEN
          IF pg_try_advisory_xact_lock(${turnOf(BASE, `'${names.prefix}'`)}) THEN
            ${trim(names, 2 * NOTICE, `8 * GREATEST(logged, ${WRITES_PER_LOOK})`)}
          END IF;
        END IF;
      EXCEPTION WHEN OTHERS THEN NULL;
      END;
    END IF;`;
}

/** It depends on the key alone, so that releases which copy other columns share one log. */
export function captureOf(location: readonly string[], key: readonly Column[]): Capture {
  const columns = key.map((column) => captured(column));
  const definition = JSON.stringify(key.map(({ name, type }) => [name, type.kind === 'enum']));
  const hash = createHash('sha256').update(definition).digest('hex').slice(0, 16);
  const keysIn = (rows: string): string =>
    `SELECT ${list(key.map((column, i) => `${asLogged(column, 't')} AS ${keyName(i)}`))}
      FROM ${rows} t`;
  const stamped = (keys: string): string =>
    `SELECT pg_current_xact_id() AS xid, now() AS at, k.* FROM (${keys}) k`;

  const names = {
    prefix: rollupSql.prefixOf(location[location.length - 1], 'keys', STEM),
    location,
  };
  const [log, horizon] = tablesOf(names);
  return {
    ...names,
    label: `column store, format ${FORMAT}, definition ${hash}`,
    columns,
    zones: [],
    tables: ['log', 'horizon'],
    create: () => [
      `CREATE TABLE ${log} AS ${stamped(keysIn(baseOf(names)))} WITH NO DATA`,
      `CREATE INDEX ON ${log} (xid)`,
      `CREATE TABLE ${horizon} (xid xid8, announced xid8, at timestamptz)`,
    ],
    rowChanges: (...sides) =>
      stamped(sides.flatMap((rows) => (rows ? keysIn(rows) : [])).join(' UNION ')),
    afterWrite: trimByWriters(names),
    build: () => [
      `INSERT INTO ${log} (xid, at) VALUES (pg_current_xact_id(), now())`,
      `INSERT INTO ${horizon} VALUES ('0', '0', now())`,
    ],
    fold: () => `
      DECLARE ${TRIM_VARIABLES} trimmed int8;
      BEGIN
        ${trim(names, NOTICE, '1000000')}
        GET DIAGNOSTICS trimmed = ROW_COUNT;
        RETURN trimmed;
      END`,
    hasOddValues: () => 'FALSE',
    isIndexed: () => 'FALSE',
  };
}
