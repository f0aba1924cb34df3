// The blocks in which a capture is made, built and removed, and the locks that they take.
import { postgresText } from '@lib/sql';
import { OWN_PATH } from './capture.js';

const { quotePath, quoteText } = postgresText;

/**
 * The arguments of the advisory lock under which a capture's tables are made, built or folded. It
 * is taken before any lock on a table.
 */
export const turnOf = (base: string, prefix: string): string =>
  `1919904876, hashtext(concat(${base}::oid, ${prefix}))`;

export const waitAtMost = (time: string): string =>
  `PERFORM set_config('lock_timeout', '${time}', TRUE);`;

/** Whoever has the turn is at work, so this may wait for as long as a build takes. */
export const takeTurn = (prefix: string): string => `
  ${waitAtMost('60s')}
  PERFORM pg_advisory_xact_lock(${turnOf('base', prefix)});`;

export const lockTable = (mode: string): string =>
  `EXECUTE format('LOCK TABLE ONLY %s IN ${mode} MODE', base);`;

/**
 * Writers queue up behind a lock that waits for a long transaction. So this waits only briefly, and
 * lets them through between its attempts. The first lock holds up no writer, and makes autovacuum
 * give way.
 */
export const withLock = (mode: string, body: string): string => `
  <<locking>>
  DECLARE
    deadline timestamptz := clock_timestamp() + INTERVAL '5 seconds';
  BEGIN
    LOOP
      BEGIN
        IF base IS NOT NULL THEN
          ${waitAtMost('2s')} ${lockTable('SHARE UPDATE EXCLUSIVE')}
          ${waitAtMost('100ms')} ${lockTable(mode)}
        END IF;
        ${waitAtMost('100ms')}
        ${body}
        EXIT locking;
      EXCEPTION WHEN lock_not_available THEN
        IF clock_timestamp() > deadline THEN RAISE; END IF;
        PERFORM pg_sleep(0.4);
      END;
    END LOOP;
  END;`;

/**
 * A statement in which `base` is the table, or null, and `home` is its schema's quoted name. It may
 * `EXIT work`, and leaves the settings of the caller's transaction as they were.
 */
export function block(location: readonly string[], variables: string, body: string): string {
  const schema = location.at(-2);
  const text = `DO $capture$
    DECLARE
      base regclass := to_regclass(${quoteText(quotePath(location))});
      home text := COALESCE(
        (SELECT relnamespace::regnamespace::text FROM pg_class WHERE oid = base),
        quote_ident(${schema ? quoteText(schema) : 'current_schema'}));
      callers_path text := current_setting('search_path');
      callers_timeout text := current_setting('lock_timeout');
      item record;
      ${variables}
    BEGIN
      PERFORM set_config('search_path', '${OWN_PATH}', TRUE);
      <<work>>
      BEGIN
        ${body}
      END;
      PERFORM set_config('search_path', callers_path, TRUE);
      PERFORM set_config('lock_timeout', callers_timeout, TRUE);
    END $capture$`;
  // The indentation is that of the code that wrote each part, and would only confuse.
  return text.replace(/\s*\n\s*/g, '\n');
}
