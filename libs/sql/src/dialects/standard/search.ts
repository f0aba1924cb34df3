import { isAscii, type SearchPlace } from '@lib/core';

const WILDCARDS: Record<SearchPlace, readonly [before: string, after: string]> = {
  anywhere: ['%', '%'],
  start: ['', '%'],
  end: ['%', ''],
  whole: ['', ''],
};

/** Not a backslash, whose meaning in a literal depends on the server's settings. */
export const ESCAPE = "ESCAPE '!'";

/** The LIKE pattern that finds a text. */
export function pattern(part: string, place: SearchPlace): string {
  const [before, after] = WILDCARDS[place];
  return before + part.replace(/[!%_]/g, '!$&') + after;
}

/** The pieces of the same pattern, for a text that the database computes. */
export function patternPieces(part: string, place: SearchPlace): string[] {
  const [before, after] = WILDCARDS[place];
  return [
    `'${before}'`,
    ['!', '%', '_'].reduce((text, sign) => `REPLACE(${text}, '${sign}', '!${sign}')`, part),
    `'${after}'`,
  ];
}

/**
 * Letter by letter, as the databases do it: `ß` has no capital, and `Σ` is `σ` also at the end of a
 * word.
 */
function mapLetters(text: string, map: (letter: string) => string): string {
  if (isAscii(text)) return map(text);
  return Array.from(text, (letter) =>
    map(letter).length === letter.length ? map(letter) : letter === 'İ' ? 'i' : letter,
  ).join('');
}

export const lower = (text: string): string => mapLetters(text, (letter) => letter.toLowerCase());
export const upper = (text: string): string => mapLetters(text, (letter) => letter.toUpperCase());

/** The same for texts that differ only in case. */
export const fold = (text: string): string => lower(text).replaceAll('ς', 'σ');
