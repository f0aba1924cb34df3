import type { ValueType } from '../model/types.js';

/**
 * PostgreSQL's name for a value that is no number or no time, if `value` spells one that the type
 * can hold. Answers show such keys, so filters must take them.
 */
export function nonFiniteName(value: unknown, type: ValueType): string | undefined {
  if (typeof value !== 'string' || type.codec) return undefined;
  if (type.kind === 'decimal' || type.kind === 'float') {
    // A numeric with a precision cannot be infinite.
    const names = type.scale === undefined ? ['NaN', 'Infinity', '-Infinity'] : ['NaN'];
    return names.find((name) => name === value);
  }
  const isMoment = type.kind === 'date' || type.kind === 'instant';
  return isMoment && /^-?infinity$/i.test(value) ? value.toLowerCase() : undefined;
}
