/**
 * The accents that a search ignores, as a range of code points: Unicode's combining diacritical
 * marks. Marks that make another letter, such as the vowel signs of Devanagari, are not among them.
 */
export const ACCENTS = { first: 0x300, last: 0x36f } as const;

const ACCENT = /[\u0300-\u036f]/g;
const ASCII = /^[\0-\x7f]*$/;
/** No script past this code point has letter case or letters that are made of others. */
const LAST_FOLDED = 0x1ffff;

/**
 * Gives one spelling to texts that differ only in letter case, accents or Unicode composition.
 *
 * @example foldText('ÉCHEC') === 'echec'
 */
export function foldText(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase();
  const bare = text.normalize('NFD').replace(ACCENT, '');
  return bare.toLowerCase().replaceAll('ς', 'σ').normalize('NFC');
}

let variants: Map<string, string[]> | undefined;

/**
 * Every way to write one character of a folded text, for a database that cannot fold.
 *
 * @example spellingsOf('c') // ['c', 'C', 'Ç', 'ç', 'Ć', …]
 */
export function spellingsOf(folded: string): string[] {
  variants ??= listVariants();
  return [...new Set([folded, ...(variants.get(folded) ?? []), folded.normalize('NFD')])];
}

function listVariants(): Map<string, string[]> {
  const byFolded = new Map<string, string[]>();
  for (let code = 0; code <= LAST_FOLDED; code++) {
    const character = String.fromCodePoint(code);
    if (!/\p{Changes_When_NFKC_Casefolded}|\p{Cased}/u.test(character)) continue;
    const folded = foldText(character);
    if (folded !== character) byFolded.set(folded, [...(byFolded.get(folded) ?? []), character]);
  }
  return byFolded;
}

/**
 * Splits a search at white space, except between double quotes, and folds each part. A quote that
 * is not closed runs to the end, so that a search means the same while it is being typed.
 *
 * @example searchParts('Échec "log file"') // ['echec', 'log file']
 */
export function searchParts(text: string): string[] {
  const parts = [...text.matchAll(/"([^"]*)"?|[^\s"]+/g)].map(([word, phrase]) => phrase ?? word);
  return [...new Set(parts.map(foldText).filter((part) => part.trim()))];
}
