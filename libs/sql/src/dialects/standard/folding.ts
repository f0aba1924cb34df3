import { ACCENTS, spellingsOf } from '@lib/core';
import { pattern } from './search.js';

/** The LIKE pattern of the texts that hold a part. */
export const anywhere = (part: string): string => pattern(part, 'anywhere');

/** How a database's regular expressions write a code point. */
export type Escape = (code: number) => string;

export const accentClass = (escape: Escape): string =>
  `[${escape(ACCENTS.first)}-${escape(ACCENTS.last)}]`;

/**
 * A regular expression that finds a folded text in one that is not folded, for a database that
 * cannot fold. For `ce` it reads `[cCÇç…]A*[eEÈè…]`, where `A` is any accent.
 */
export function unfoldedPattern(folded: string, escape: Escape): string {
  const escaped = (text: string): string =>
    Array.from(text, (character) => escape(character.codePointAt(0) as number)).join('');
  const anySpelling = (character: string): string => {
    const spellings = spellingsOf(character);
    const isSingle = (spelling: string): boolean => [...spelling].length === 1;
    const singles = `[${spellings.filter(isSingle).map(escaped).join('')}]`;
    const sequences = spellings.filter((spelling) => !isSingle(spelling)).map(escaped);
    return sequences.length ? `(?:${[singles, ...sequences].join('|')})` : singles;
  };
  return Array.from(folded, anySpelling).join(`${accentClass(escape)}*`);
}
