import { IGNORED_MARKS, TYPED_AS } from './folding-table.js';

export { IGNORED_MARKS, TYPED_AS };

export const isAscii = (text: string): boolean => /^[\0-\x7f]*$/.test(text);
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
  const bare = (keepsForm ? character.normalize('NFD') : compatible).replace(MARK, '');
  // By way of the capitals, this is Unicode's full case folding, and also joins `ı` with `i`.
  const capitals = bare.toLowerCase().toUpperCase();
  return Array.from(capitals, (letter) => TYPED.get(letter) ?? letter.toLowerCase()).join('');
}

/** By code point: what it folds to, or null if it stays. Only the first plane is remembered. */
const known = new Array<string | null | undefined>(0x10000);

function changeOf(code: number): string | null {
  if (known[code] !== undefined) return known[code];
  const character = String.fromCodePoint(code);
  const folded = foldCharacter(character);
  const change = folded.normalize('NFC') === character ? null : folded;
  if (code < known.length) known[code] = change;
  return change;
}

/**
 * Gives one spelling to texts that differ only in letter case, accents, strokes, ligatures, width,
 * the vowel marks of Hebrew and Arabic, the shape of their quotes, or Unicode composition.
 *
 * @example foldText('Großmarkt Łódź') === 'grossmarkt lodz'
 */
export function foldText(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  // SQLite calls this for every row, so what stays is copied in stretches.
  const small = text.toLowerCase();
  let [folded, copied] = ['', 0];
  for (let at = 0, next; at < small.length; at = next) {
    const code = small.codePointAt(at) as number;
    next = at + (code > 0xffff ? 2 : 1);
    const change = code < 0x80 ? null : changeOf(code);
    if (change === null) continue;
    folded += small.slice(copied, at) + change;
    copied = next;
  }
  return (folded + small.slice(copied)).normalize('NFC');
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
