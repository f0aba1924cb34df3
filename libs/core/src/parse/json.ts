import { randomUUID } from 'node:crypto';
import { QueryError } from '../errors.js';
import { ExactNumber, plainDigits, survivesDouble } from '../values/numbers.js';

const MAY_LOSE_DIGITS = /[\d.]{16}|\de[+-]?\d{3}/i;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gi;

export const hasLongNumbers = (json: string): boolean => MAY_LOSE_DIGITS.test(json);

/**
 * Parses JSON without rounding its numbers: one that a double would change becomes an
 * `ExactNumber`.
 */
export function parseJson(json: string, at: string): unknown {
  try {
    const parsed: unknown = JSON.parse(json);
    return hasLongNumbers(json) ? parseExactly(json) : parsed;
  } catch {
    throw new QueryError('invalid_json', `The parameter ${at} is not valid JSON.`, at);
  }
}

function parseExactly(json: string): unknown {
  const marker = randomUUID();
  const marked = json.replace(STRING_OR_NUMBER, (token) =>
    keepsItsDigits(token) ? token : `"${marker}${token}"`,
  );
  return JSON.parse(marked, (_, value: unknown) =>
    typeof value === 'string' && value.startsWith(marker)
      ? new ExactNumber(value.slice(marker.length))
      : value,
  );
}

function keepsItsDigits(token: string): boolean {
  if (token.startsWith('"')) return true;
  return (
    plainDigits(token) !== undefined &&
    survivesDouble(token) &&
    Math.abs(Number(token)) <= Number.MAX_SAFE_INTEGER
  );
}
