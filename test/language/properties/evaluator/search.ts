// How a search reads its text. What counts as the same letter comes from Unicode's collation.
const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
const PLAIN = [...LETTERS, ...LETTERS.flatMap((first) => LETTERS.map((next) => first + next))];
const { compare } = new Intl.Collator('en', { sensitivity: 'base' });

/** Accents, and the vowel marks of Hebrew and Arabic. */
const MARKS = /(?=\p{Mn})[\u0300-\u036f\u0590-\u06ff]/gu;

const plainLetters = new Map<string, string>();

/** A letter with a stroke, or a ligature, as the plain letters that it sorts with. */
function plain(letter: string): string {
  if (!plainLetters.has(letter))
    plainLetters.set(letter, PLAIN.find((each) => compare(each, letter) === 0) ?? letter);
  return plainLetters.get(letter)!;
}

const straight = (text: string) => text.replace(/[‘’]/g, "'").replace(/[“”]/g, '"');

export const folded = (text: string) =>
  [...straight(text).normalize('NFKD').replace(MARKS, '').toLowerCase().toUpperCase()]
    .map((letter) => letter.toLowerCase().replace(/(?![a-z])\p{Script=Latin}/u, plain))
    .join('')
    .normalize('NFC');

/** The words and the quoted phrases. */
export const partsOf = (text: string): string[] =>
  [...straight(text).matchAll(/"([^"]*)"|[^\s,"]+/g)]
    .map(([word, phrase]) => phrase ?? word)
    .filter((part) => part.trim());

export const contains = (text: string, part: string) => folded(text).includes(folded(part));
