import { IGNORED_MARKS, TYPED_AS } from './folding-table.js';

export { IGNORED_MARKS, TYPED_AS };

const ASCII = /^[\0-\x7f]*$/;
const span = (range: readonly number[]): string =>
  range.map((code) => String.fromCodePoint(code)).join('-');
const MARK = new RegExp(`[${IGNORED_MARKS.map(span).join('')}]`, 'g');
const TYPED = new Map(TYPED_AS.flatMap(([plain, all]) => Array.from(all, (one) => [one, plain])));

/** Unicode still adds to these, so databases disagree about their compatibility forms. */
const UNSETTLED = /(?=\p{Script=Latin})\p{Lm}|[^\0-\uffff]/u;

/** The compatibility form of an accent that stands alone, such as `´`. It would become a blank. */
const LONE_ACCENT = /^ \p{M}/u;

/** Korean letters that stand alone, as in `ㅋㅋㅠㅠ`. Decomposed, they would join into syllables. */
const LONE_JAMO = /[\u3131-\u318e\uffa0-\uffdc]/;
const FULL_WIDTH_JAMO = new Map(
  Array.from({ length: 0x318f - 0x3131 }, (_, i) => String.fromCharCode(0x3131 + i)).map((jamo) => [
    jamo.normalize('NFKD'),
    jamo,
  ]),
);

function foldCharacter(character: string): string {
  const compatible = character.normalize('NFKD');
  if (LONE_JAMO.test(character)) return FULL_WIDTH_JAMO.get(compatible) ?? character;
  const keepsForm = UNSETTLED.test(character) || LONE_ACCENT.test(compatible);
  const parts = keepsForm ? character.normalize('NFD') : compatible;
  // By way of the capitals, this is Unicode's full case folding, and also joins `ı` with `i`.
  const capitals = parts.replace(MARK, '').toLowerCase().toUpperCase();
  return Array.from(capitals, (letter) => TYPED.get(letter) ?? letter.toLowerCase()).join('');
}

/** SQLite folds every row here. Only the first plane is kept, which bounds the memory. */
const known = new Map<string, string>();

function recall(character: string): string {
  let folded = known.get(character);
  if (folded !== undefined) return folded;
  folded = foldCharacter(character);
  if (character.length === 1) known.set(character, folded);
  return folded;
}

/**
 * Gives one spelling to texts that differ only in letter case, accents, strokes, ligatures, width,
 * the vowel marks of Hebrew and Arabic, the shape of their quotes, or Unicode composition.
 *
 * @example foldText('Großmarkt Łódź') === 'grossmarkt lodz'
 */
export function foldText(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase();
  return text
    .replace(/[^\0-\x7f]/gu, recall)
    .toLowerCase()
    .normalize('NFC');
}

/**
 * Folds a search, and splits it at white space and commas, except between double quotes. A quote
 * that is not closed runs to the end, so that a search means the same while it is being typed.
 *
 * @example searchParts('Échec, “log file”') // ['echec', 'log file']
 */
export function searchParts(text: string): string[] {
  const found = foldText(text).matchAll(/"([^"]*)"?|[^\s",،、]+/g);
  const parts = Array.from(found, ([word, phrase]) => phrase ?? word);
  return [...new Set(parts.filter((part) => part.trim()))];
}
