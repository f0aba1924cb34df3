import { formatWall, type Literal, literal as literalOf } from '@lib/core';
import type { RenderContext } from '../dialect.js';

export const EPOCH = "CAST('1970-01-01' AS DATETIME(6))";

export const microsOf = (instant: string): string =>
  `TIMESTAMPDIFF(MICROSECOND, ${EPOCH}, ${instant})`;

/**
 * The driver pastes values into the statement, and escapes quotes with a backslash, which NO_BACKSLASH_ESCAPES would
 * undo. Bytes go as hexadecimal, which means the same in every mode and every character set.
 */
export const bytes = (value: string, context: RenderContext): string =>
  context.bind(/^[ !#-&(-[\]-~]*$/.test(value) ? value : Buffer.from(value));

export const text = (value: string, context: RenderContext): string =>
  `_utf8mb4 ${bytes(value, context)}`;

export const unicode = (sql: string): string => `CONVERT(${sql} USING utf8mb4)`;

export const collate = (sql: string): string => `(${unicode(sql)} COLLATE utf8mb4_bin)`;

function decimal(digits: string, context: RenderContext): string {
  const [whole, fraction = ''] = digits.replace('-', '').split('.');
  const fits = fraction.length <= 30 && whole.length + fraction.length <= 65;
  return fits
    ? `CAST(${context.bind(digits)} AS DECIMAL(${whole.length + fraction.length}, ${fraction.length}))`
    : float(digits, context);
}

const float = (digits: string, context: RenderContext): string =>
  `CAST(${context.bind(String(Number(digits)))} AS DOUBLE)`;

/** A value of the application's, for its own SQL. The driver would spell an object as a list of assignments. */
function opaque(value: unknown, context: RenderContext): string {
  if (Array.isArray(value)) return value.map((item) => opaque(item, context)).join(', ') || 'NULL';
  if (typeof value === 'string') return text(value, context);
  const isPlain =
    typeof value !== 'object' ||
    value === null ||
    value instanceof Date ||
    value instanceof Uint8Array;
  return isPlain ? context.bind(value) : text(JSON.stringify(value), context);
}

export function literal({ type, value }: Literal, context: RenderContext): string {
  if (value === null) return 'NULL';
  const spelled = value as string;
  switch (type.kind) {
    case 'boolean':
      return value ? 'TRUE' : 'FALSE';
    case 'integer':
    case 'time':
    case 'duration':
      return `CAST(${context.bind(spelled)} AS SIGNED)`;
    case 'decimal':
      return decimal(spelled, context);
    case 'float':
      return float(spelled, context);
    case 'date':
      return `CAST(${context.bind(spelled)} AS DATE)`;
    case 'instant':
      return `CAST(${context.bind(formatWall(BigInt(spelled), ' '))} AS DATETIME(6))`;
    case 'array':
      return `(${(value as unknown[]).map((item) => literal(literalOf(type.element ?? type, item), context)).join(', ')})`;
    case 'opaque':
      return opaque(value, context);
    default:
      return text(spelled, context);
  }
}
