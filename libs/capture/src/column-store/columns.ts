// How a column gets into the copy. PostgreSQL converts each value as it would for a request, and
// sends it as JSON. DuckDB parses that, so no value passes through JavaScript by itself.
//
// A value that DuckDB cannot hold exactly, such as NaN, is odd. The copy holds null in its place,
// and no statement that reads its column is answered there until that row is gone.
import * as core from '@lib/core';
import type { Column, TypeKind } from '@lib/core';
import { type Backend, compileValue, duckdbSql, postgresText, STAND_IN } from '@lib/sql';
import type { Send } from '../commands.js';
import { captured, isKeptAsStored } from '../types.js';
import type { SourceTable } from './reach.js';

const { cast, isOddFloat, TYPES } = duckdbSql;
const { list, quotePath, quoteText, quoteValue } = postgresText;

export interface HeldColumn extends duckdbSql.ColumnFacts {
  readonly name: string;
  readonly kind: TypeKind;
  /** DuckDB's. */
  readonly type: string;
  /** What PostgreSQL sends for the row `t`. */
  readonly sent: string;
  /** A decimal's digits before the point. */
  readonly whole?: number;
}

interface Described {
  readonly name: string;
  readonly type: string;
  /** With its precision and its scale. */
  readonly declared: string;
  readonly collation: string | null;
  readonly is_nullable: boolean;
  readonly is_utf8: boolean;
}

/** A decimal of up to this many digits has 64 bits, which is several times faster than 128. */
const NARROW = 18;
const WIDE = 38;
/** A bare `numeric` has room for at least this many decimals, so that few writes outgrow it. */
const OWN_SCALES = { least: 6, most: 20 };

/** Types that compare in a way of their own, though the entity's type allows them. */
const UNLIKE: Partial<Record<TypeKind, readonly string[]>> = {
  text: ['bpchar'],
  enum: ['bpchar'],
  uuid: ['text', 'varchar', 'bpchar', 'bytea'],
  decimal: ['int2', 'int4', 'int8'],
  float: ['float4'],
};

function valueOf(column: Column, { tables: [table] }: SourceTable, backend: Backend): string {
  const row = { table, qualifier: 't' };
  return compileValue(core.column([], column), row, backend).inlined(quoteValue);
}

export function sentFor(column: Column, source: SourceTable, backend: Backend): string {
  const [value, { kind }] = [valueOf(column, source, backend), column.type];
  if (kind === 'instant') return `(${value} AT TIME ZONE INTERVAL '0')`;
  return ['decimal', 'float', 'json', 'enum'].includes(kind) ? cast(value, 'TEXT') : value;
}

/** Leaves out the columns that no copy can stand for: virtual ones, and those that ignore case. */
const describe = (location: readonly string[]): string => `
  SELECT attname::text AS name,
    CASE t.typtype WHEN 'e' THEN 'enum' ELSE t.typname::text END AS type,
    format_type(t.oid, GREATEST(atttypmod, own.typtypmod)) AS declared,
    CASE WHEN collname <> 'default' THEN format('%s.%I', collnamespace::regnamespace, collname) END
      AS collation,
    NOT attnotnull AS is_nullable, current_setting('server_encoding') = 'UTF8' AS is_utf8
  FROM pg_attribute JOIN pg_type own ON own.oid = atttypid
  JOIN pg_type t ON t.oid = COALESCE(NULLIF(own.typbasetype, 0), own.oid)
  LEFT JOIN pg_collation c ON c.oid = attcollation
  WHERE attrelid = to_regclass(${quoteText(quotePath(location))}) AND attnum > 0
    AND NOT attisdropped AND attgenerated <> 'v' AND collisdeterministic IS NOT FALSE`;

function fits(column: Column, found: Described, source: SourceTable): boolean {
  const { name, type, storage } = column;
  const unlike = storage && storage.as !== 'bytes' ? [] : UNLIKE[type.kind];
  if (!captured(column).types?.includes(found.type) || unlike?.includes(found.type)) return false;
  if (source.keys.has(name) && !isKeptAsStored(column)) return false;
  if (source.tables[0].key.includes(column) && found.is_nullable) return false;
  return found.is_utf8 || !['text', 'enum', 'json'].includes(type.kind);
}

/** Those of the named columns that the copy can hold, each in the narrowest type that will do. */
export async function heldColumns(
  source: SourceTable,
  names: readonly string[],
  backend: Backend,
  send: Send,
): Promise<HeldColumn[]> {
  const { location } = source.tables[0];
  const described = (await send(describe(location))) as unknown as Described[];
  const held: HeldColumn[] = [];
  for (const name of names) {
    const column = source.columns.get(name) as Column;
    const found = described.find((each) => each.name === name);
    if (!found || !fits(column, found, source)) continue;
    const { kind, codec } = column.type;
    const sent = sentFor(column, source, backend);
    const common = { name, kind, sent, collation: found.collation ?? undefined };
    if (kind === 'decimal') {
      const [, precision, scale] =
        /^numeric\((\d+),(\d+)\)$/.exec(column.storage ? '' : found.declared) ?? [];
      // A transformer is given the text, whose zeros at the end the copy would not keep.
      if (codec && !scale) continue;
      const measure = async () =>
        (await send(askDigits(valueOf(column, source, backend), location)))[0];
      const size = await sizeOfDecimal(Number(precision), Number(scale), measure);
      if (size) held.push({ ...common, ...size });
    } else if (TYPES[kind]) {
      const isShort = kind === 'integer' && ['int2', 'int4'].includes(found.type);
      held.push({ ...common, type: isShort ? 'INTEGER' : TYPES[kind] });
    }
  }
  return held;
}

const askDigits = (value: string, location: readonly string[]): string => `
  SELECT length(trunc(max(abs(v)))::text) AS whole,
    max(min_scale(v)) FILTER (WHERE min_scale(v) <= ${OWN_SCALES.most}) AS decimals
  FROM (SELECT ${value} AS v FROM ${quotePath(location)} t) t WHERE abs(v) < 1e${WIDE}`;

/** `precision` and `declared` are NaN for a bare `numeric`. */
async function sizeOfDecimal(
  precision: number,
  declared: number,
  measure: () => Promise<Record<string, unknown>>,
) {
  const hasOwnScales = Number.isNaN(declared);
  const found = precision <= NARROW ? undefined : await measure();
  const scale = hasOwnScales ? Math.max(OWN_SCALES.least, Number(found?.decimals)) : declared;
  const digits = (found ? Number(found.whole) + 1 + scale : scale + 1) <= NARROW ? NARROW : WIDE;
  if (scale >= WIDE) return undefined;
  return { type: `DECIMAL(${digits}, ${scale})`, whole: digits - scale, scale, hasOwnScales };
}

const when = (condition: string, value: string): string =>
  `CASE WHEN ${condition} THEN ${value} END`;
const matches = (text: string, pattern: string): string =>
  `REGEXP_FULL_MATCH(${text}, '${pattern}')`;

/** A year before 1 has its era at the end, and one after 9999 has five digits. */
const isInCalendar = (text: string): string => `${text}[5] = '-' AND NOT ENDS_WITH(${text}, 'C')`;

/** For the kinds that can be odd: the value of a text that was sent, or null. */
const PARSERS: Partial<Record<TypeKind, (text: string, column: HeldColumn) => string>> = {
  decimal: (text, { type, whole, scale }) =>
    when(matches(text, `-?\\d{1,${whole}}(\\.\\d{0,${scale}}0*)?`), cast(text, type)),
  float: (text) => when(`(${isOddFloat(cast(text, 'DOUBLE'))}) IS NOT TRUE`, cast(text, 'DOUBLE')),
  date: (text) => when(isInCalendar(text), cast(text, 'DATE')),
  instant: (text) => when(isInCalendar(text), `EPOCH_US(${cast(text, 'TIMESTAMP')})`),
  // Odd if DuckDB would spell a number otherwise, or if that has zeros at its end: 1.0 equals 1.
  // Odd too with a stand-in for NUL, which only PostgreSQL's dialect puts back.
  json(text) {
    const compact = cast(`JSON_EXTRACT(${text}, '$')`, 'VARCHAR');
    const hasZeros = `REGEXP_MATCHES(${text}, '(^|[[ ])-?\\d+\\.\\d*0($|[],}])')`;
    const isSame = `REPLACE(${compact}, ' ', '') = REPLACE(${text}, ' ', '')`;
    const isWhole = `JSON_VALID(${text}) AND NOT CONTAINS(${text}, '${STAND_IN}')`;
    return when(isWhole, when(`${isSame} AND NOT ${hasZeros}`, compact));
  },
};

/** Gives one text for all rows of `t`: a JSON list of values for each column. Null without rows. */
export function payloadOf(columns: readonly HeldColumn[], t: string): string {
  const lists = columns.map(({ sent }) => `json_agg(${sent})::text`);
  return `(SELECT '[' || array_to_string(ARRAY[${list(lists)}], ',') || ']'
    FROM ${t} HAVING count(*) > 0)`;
}

/**
 * Selects the rows of the payload `$1` in DuckDB, as `v0`, `v1` and so on. `odd` has the positions
 * of a row's odd values.
 */
export function rowsOfPayload(columns: readonly HeldColumn[]): string {
  const texts = columns.map((_, i) => `UNNEST(lists[${i + 1}]) AS t${i}`);
  const values = columns.map(
    (column, i) =>
      `${PARSERS[column.kind]?.(`t${i}`, column) ?? cast(`t${i}`, column.type)} AS v${i}`,
  );
  const odd = columns.flatMap(({ kind }, i) =>
    PARSERS[kind] ? when(`t${i} IS NOT NULL AND v${i} IS NULL`, `'${i}'`) : [],
  );
  return `SELECT ${list(columns.map((_, i) => `v${i}`))},
      NULLIF(CONCAT_WS(',', ${list('NULL', odd)}), '') AS odd
    FROM (SELECT *, ${list(values)} FROM (SELECT ${list(texts)}
      FROM (SELECT FROM_JSON_STRICT($1, '[["VARCHAR"]]') AS lists)))`;
}
