import { type Column, formatWall, type Literal, literal as literalOf } from '@lib/core';
import type { Pen } from '../dialect.js';
import { fromWall, toWall } from './zones.js';

export const EPOCH = "CAST('1970-01-01' AS DATETIME(6))";

/**
 * The driver pastes values into the statement, and escapes quotes with a backslash, which NO_BACKSLASH_ESCAPES would
 * undo. Bytes go as hexadecimal, which means the same in every mode and every character set.
 */
export const bytes = (value: string, pen: Pen): string =>
  pen.bind(/^[ !#-&(-[\]-~]*$/.test(value) ? value : Buffer.from(value));

export const text = (value: string, pen: Pen): string => `_utf8mb4 ${bytes(value, pen)}`;

export const unicode = (sql: string): string => `CONVERT(${sql} USING utf8mb4)`;

export const collate = (sql: string): string => `(${unicode(sql)} COLLATE utf8mb4_bin)`;

/** MySQL answers a bad conversion with a warning and some value. An overflow is an error, so that stands in for it. */
export const checked = (isValid: string, value: string): string =>
  `CASE WHEN ${isValid} THEN ${value} WHEN EXP(1000 + ${isValid}) THEN NULL END`;

function decimal(digits: string, pen: Pen): string {
  const [whole, fraction = ''] = digits.replace('-', '').split('.');
  const fits = fraction.length <= 30 && whole.length + fraction.length <= 65;
  return fits
    ? `CAST(${pen.bind(digits)} AS DECIMAL(${whole.length + fraction.length}, ${fraction.length}))`
    : float(digits, pen);
}

const float = (digits: string, pen: Pen): string => `CAST(${pen.bind(String(Number(digits)))} AS DOUBLE)`;

/** A value of the application's, for its own SQL. The driver would spell an object as a list of assignments. */
function opaque(value: unknown, pen: Pen): string {
  if (Array.isArray(value)) return value.map((item) => opaque(item, pen)).join(', ') || 'NULL';
  if (typeof value === 'string') return text(value, pen);
  const isPlain = typeof value !== 'object' || value === null || value instanceof Date || value instanceof Uint8Array;
  return isPlain ? pen.bind(value) : text(JSON.stringify(value), pen);
}

export function literal({ type, value }: Literal, pen: Pen): string {
  if (value === null) return 'NULL';
  const spelled = value as string;
  switch (type.kind) {
    case 'boolean':
      return value ? 'TRUE' : 'FALSE';
    case 'integer':
    case 'time':
    case 'duration':
      return `CAST(${pen.bind(spelled)} AS SIGNED)`;
    case 'decimal':
      return decimal(spelled, pen);
    case 'float':
      return float(spelled, pen);
    case 'date':
      return `CAST(${pen.bind(spelled)} AS DATE)`;
    case 'instant':
      return `CAST(${pen.bind(formatWall(BigInt(spelled), ' '))} AS DATETIME(6))`;
    case 'array':
      return `(${(value as unknown[]).map((item) => literal(literalOf(type.element ?? type, item), pen)).join(', ')})`;
    case 'opaque':
      return opaque(value, pen);
    default:
      return text(spelled, pen);
  }
}

/** Instants are DATETIMEs in UTC, times and durations are microseconds, and JSON and arrays are JSON text. */
export function read(sql: string, { type, storage }: Column, pen: Pen): string {
  if (storage?.as === 'wall-clock') return fromWall(sql, storage.zone, 'second', pen);
  if (storage?.as === 'number')
    return `CAST(ROUND(CAST(${sql} AS DECIMAL(40, 12)) * ${storage.microsPerUnit}) AS SIGNED)`;
  // Through its digits, or 0.1 would become 0.10000000149.
  if (storage?.as === 'single') return `CAST(CONCAT(${sql}) AS DOUBLE)`;
  switch (type.kind) {
    case 'instant':
      // A TIMESTAMP reads as the session's wall clock. Only this function sees the instant itself.
      return `TIMESTAMPADD(MICROSECOND, UNIX_TIMESTAMP(${sql}) * 1000000, ${EPOCH})`;
    case 'time':
      return `TIMESTAMPDIFF(MICROSECOND, ${EPOCH}, ADDTIME(${EPOCH}, ${sql}))`;
    case 'json':
      return collate(sql);
    case 'array':
      return collate(`IF(${sql} = '', '[]', CONCAT('[', REPLACE(JSON_QUOTE(${unicode(sql)}), ',', '","'), ']'))`);
    default:
      return sql;
  }
}

export function store(sql: string, { type, storage }: Column, pen: Pen): string {
  if (storage?.as === 'wall-clock') return toWall(sql, storage.zone, pen);
  if (storage?.as === 'number') return `(${sql} * 1.000000000000 / ${storage.microsPerUnit})`;
  if (type.kind === 'instant') return `FROM_UNIXTIME(TIMESTAMPDIFF(MICROSECOND, ${EPOCH}, ${sql}) * 0.000001)`;
  return type.kind === 'time' ? `SEC_TO_TIME(${sql} * 0.000001)` : sql;
}
