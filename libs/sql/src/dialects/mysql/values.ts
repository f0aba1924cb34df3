import {
  ask,
  derive,
  formatWall,
  type Given,
  givenOf,
  itemsOf,
  type Literal,
  reveal,
  type ValueType,
} from '@lib/core';
import type { RenderContext } from '../dialect.js';

export const EPOCH = "CAST('1970-01-01' AS DATETIME(6))";

export const microsOf = (instant: string): string =>
  `TIMESTAMPDIFF(MICROSECOND, ${EPOCH}, ${instant})`;

/**
 * The driver pastes values into the statement, and escapes quotes with a backslash, which
 * NO_BACKSLASH_ESCAPES would undo. Bytes go as hexadecimal, which means the same in every mode and
 * every character set.
 */
export const bytes = (value: Given<string>, context: RenderContext): string =>
  context.bind(derive(value, safeToPaste));

const safeToPaste = (value: string): string | Buffer =>
  /^[ !#-&(-[\]-~]*$/.test(value) ? value : Buffer.from(value);

export const text = (value: Given<string>, context: RenderContext): string =>
  `_utf8mb4 ${bytes(value, context)}`;

export const unicode = (sql: string): string => `CONVERT(${sql} USING utf8mb4)`;

export const collate = (sql: string): string => `(${unicode(sql)} COLLATE utf8mb4_bin)`;

/** The type that holds these digits exactly, if there is one. */
function decimalType(digits: string): string | undefined {
  const [whole, fraction = ''] = digits.replace('-', '').split('.');
  const precision = whole.length + fraction.length;
  const fits = fraction.length <= 30 && precision <= 65;
  return fits ? `DECIMAL(${precision}, ${fraction.length})` : undefined;
}

function decimal(digits: Given<string>, context: RenderContext): string {
  const type = ask(digits, decimalType);
  return type ? `CAST(${context.bind(digits)} AS ${type})` : float(digits, context);
}

const nearestDouble = (digits: string): string => String(Number(digits));
const wallText = (micros: string): string => formatWall(BigInt(micros), ' ');

const float = (digits: Given<string>, context: RenderContext): string =>
  `CAST(${context.bind(derive(digits, nearestDouble))} AS DOUBLE)`;

/**
 * A value of the application's, for its own SQL. The driver would spell an object as a list of
 * assignments.
 */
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

export function literal(of: Literal, context: RenderContext): string {
  return written(of.type, givenOf(of), context);
}

function written(type: ValueType, value: unknown, context: RenderContext): string {
  if (value === null) return 'NULL';
  const spelled = value as Given<string>;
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
      return `CAST(${context.bind(derive(spelled, wallText))} AS DATETIME(6))`;
    case 'array': {
      // A boolean is written into the text, so its value must be known.
      const items =
        type.element?.kind === 'boolean'
          ? (reveal(value) as unknown[])
          : itemsOf(value as Given<unknown[]>);
      return `(${items.map((item) => written(type.element ?? type, item, context)).join(', ')})`;
    }
    case 'opaque':
      return opaque(value, context);
    default:
      return text(spelled, context);
  }
}
