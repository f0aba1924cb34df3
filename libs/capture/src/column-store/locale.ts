// Asks PostgreSQL for its own rules of time zones and of letter case, once a statement needs them.
import type { Connection } from '@lib/run';
import { duckdbSql } from '@lib/sql';
import type { Session } from './engine.js';
import { sorted } from './ranks.js';

const { refuse, ZONED } = duckdbSql;

/** Ends the compiling of a statement, which can begin again once `learn` has been awaited. */
export class MissingFact extends Error {
  constructor(readonly learn: (connection: Connection, session: Session) => Promise<unknown>) {
    super('A fact about the database is missing.');
  }
}

export class Locale {
  private readonly zones = new Map<string, duckdbSql.ZoneFacts>();
  private readonly collations = new Map<string, duckdbSql.CollationFacts>();

  readonly zone = (name: string) => recall(this.zones, name, zoneFacts);
  readonly collation = (name: string) => recall(this.collations, name, collationFacts);
}

function recall<T>(
  known: Map<string, T>,
  name: string,
  learn: (name: string, connection: Connection, session: Session) => Promise<T>,
): T {
  const fact = known.get(name);
  if (fact) return fact;
  throw new MissingFact(async (...means) => known.set(name, await learn(name, ...means)));
}

const offsetAt = (time: string): string =>
  `(date_part('epoch', to_timestamp(${time}) AT TIME ZONE $1::text)::int8 - ${time})`;

/** Finds the days on which the offset changes, and halves each until a second is left. */
const CHANGES = `
  WITH RECURSIVE day AS (
    SELECT low, ${offsetAt('low')} AS before
    FROM generate_series(${ZONED.from}::int8, ${ZONED.to}, 86400) low
  ), change (low, high, before, after) AS (
    SELECT * FROM (
      SELECT low, low + 86400, before, lead(before) OVER (ORDER BY low) AS after FROM day) d
    WHERE before <> after
    UNION ALL
    SELECT CASE WHEN is_past THEN low ELSE middle END, CASE WHEN is_past THEN middle ELSE high END,
      before, after
    FROM change, LATERAL (SELECT low + (high - low) / 2 AS middle) m,
      LATERAL (SELECT ${offsetAt('middle')} <> before AS is_past) p
    WHERE high - low > 1
  )
  SELECT high::text AS at, after::text AS offset, (${offsetAt('high')} = after)::text AS is_single
  FROM (SELECT high, after FROM change WHERE high - low = 1
    UNION ALL SELECT low, before FROM day WHERE low = ${ZONED.from}) c
  ORDER BY high`;

async function zoneFacts(name: string, connection: Connection): Promise<duckdbSql.ZoneFacts> {
  const rows = await connection.query({ text: CHANGES, values: [name] });
  if (rows.some(({ is_single }) => is_single !== 'true')) refuse('this time zone');
  return {
    changes: rows.slice(1).map(({ at }) => Number(at)),
    offsets: rows.map(({ offset }) => Number(offset)),
  };
}

/** No script past this code point has letter case. */
const LAST_CASED = 0x1ffff;

/** In the order of their code points: all of ASCII, the letters with a case, and a few others. */
function letters(): string[] {
  const all: string[] = [];
  for (let code = 1; code <= LAST_CASED; code++) {
    const letter = String.fromCodePoint(code);
    if (code < 0x100 || /[\p{Cased}あ登😀]/u.test(letter)) all.push(letter);
  }
  return all;
}

/** A letter's case can depend on its neighbours, as that of a sigma at the end of a word does. */
const inContext = (letter: string): string => `a${letter} ${letter}\u0301`;

async function collationFacts(
  name: string,
  connection: Connection,
  session: Session,
): Promise<duckdbSql.CollationFacts> {
  const all = letters();
  const values = [JSON.stringify(all.map(inContext))];
  const text = `SELECT lower(value COLLATE ${name}), upper(value COLLATE ${name})
    FROM json_array_elements_text($1) WITH ORDINALITY AS texts (value, place) ORDER BY place`;
  const theirs = await connection.query({ text, values });
  const ours = await session.select(
    `SELECT LOWER(text), UPPER(text) FROM (SELECT UNNEST(FROM_JSON($1, '["VARCHAR"]')) AS text)`,
    values,
  );
  const unlike = (to: string, position: number): string =>
    all.filter((_, i) => theirs[i][to] !== ours[i][position]).join('');
  const order = await sorted(all, name, connection);
  return {
    isBytewise: all.every((letter, i) => order.get(letter) === i + 1),
    unlike: { lower: unlike('lower', 0), upper: unlike('upper', 1) },
  };
}
