import { types } from 'node:util';
import type { Statement } from '@lib/sql';

/**
 * A text that two statements share only if they are the same, with their values and their target's
 * identity. Gives nothing without one, or if a value is an object that only the driver can read.
 */
export function statementKey(
  { text, values }: Statement,
  identity?: unknown[],
): string | undefined {
  const spelled = identity && spell([identity, values]);
  return spelled && spelled + text;
}

function spell(value: unknown): string | undefined {
  if (typeof value === 'string') return `${value.length}"${value}`;
  if (Array.isArray(value)) {
    const items = value.map(spell);
    return items.includes(undefined) ? undefined : `[${items.join()}]`;
  }
  if (types.isDate(value)) return `date ${value.getTime()}`;
  if (types.isUint8Array(value)) return `bytes ${Buffer.from(value).toString('hex')}`;
  if (value === null || value === undefined) return 'null';
  const isPlain =
    typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';
  return isPlain ? `${typeof value} ${value}` : undefined;
}
