// What a search must find on every database, and in the column store.
import { foldText, TYPED_AS } from '@lib/core';

export interface Words {
  /** Replaces the rows. Each has its place in the list as its key. */
  store: (texts: string[]) => Promise<void>;
  /** The keys of the rows that pass, in order. */
  find: (filters: object) => Promise<number[]>;
}

const search = (data: string) => ({ type: 'search', data });

/** A stored text, searches that find it, and searches that do not. */
const CASES: [stored: string, finding: string[], missing?: string[]][] = [
  ['Großmarkt', ['GROSSMARKT', 'GROẞ', 'smarkt', 'gros'], ['grosm', 'grosss']],
  ['Kırmızı Işık', ['KIRMIZI', 'İŞİK']],
  ['ΟΔΟΣΗΜΑ Ошибка', ['οδος', 'ОШИБКА']],
  ['Łódź Đà Bodø Ħamrun', ['lodz da bodo hamrun']],
  ['Bialystok', ['Białystok']],
  ['oﬃce cœur Ǽble Ĳssel', ['office coeur aeble ijssel', 'fice', 'oﬀ'], ['ofice', 'cour']],
  ['ＡＢ１２ ｶﾞｲﾄﾞ m²', ['ab12', 'ガイド', 'm2'], ['カイト', 'イト']],
  ['كِتَاب ﻻزم', ['كتاب', 'كُتّاب', 'لازم']],
  ['שָׁלוֹם', ['שלום']],
  ["baker’s o'clock", ["baker's", 'o’clock'], ['bakers']],
  ['green tea, hot', ['tea,green', 'tea，green', 'tea، green', '“tea, hot”'], ['„tea green“']],
  ['がぱ 한'.normalize('NFD'), ['がぱ', '한'], ['か', 'は', '하']],
  ['किताब กิน', ['किताब กิน'], ['कताब', 'กน']],
  ['ก\u0e49\u0e38ง', ['ก\u0e38\u0e49ง', 'ก\u0e49\u0e38ง']],
  ['ㅋㅋㅠㅠ', ['ㅠㅠ', '\uffd7']],
  // Each pair of these letters could be a ligature.
  [`x${'ßs'.repeat(8)}x`, [`x${'s'.repeat(24)}x`], [`x${'s'.repeat(23)}x`]],
];

export async function expectSpellings({ store, find }: Words): Promise<void> {
  await store(CASES.map(([stored]) => stored));
  for (const [id, [, finding, missing = []]] of CASES.entries()) {
    for (const text of [...finding, ...missing]) {
      const ids = await find(search(text));
      expect([text, ids.includes(id)]).toEqual([text, finding.includes(text)]);
    }
  }
}

/** By Node's own Unicode data: what has a case or a decomposition, and the marks of two scripts. */
const FOLDS = /\p{CWCM}|(?=[\0-\uffff])\p{CWKCF}|[\u{2f800}-\u{2fa1d}]|(?=\p{M})[\0-\u08ff]/u;
const TYPED = TYPED_AS.map(([, characters]) => characters).join('');
/** A double quote would end the phrase, and the others are in no text or stay as they are. */
const LEFT_OUT = /[＂“”„‟⹂\p{Cn}\p{Default_Ignorable_Code_Point}]/u;

function foldingCharacters(): string[] {
  const all = Array.from({ length: 0x30000 }, (_, code) => String.fromCodePoint(code));
  return all.filter((one) => (FOLDS.test(one) || TYPED.includes(one)) && !LEFT_OUT.test(one));
}

/** Each stays within a search's length. */
function phrasesOf(characters: string[]): string[] {
  const phrases = [''];
  for (const character of characters) {
    // Each mark stands on a bar of its own, as it would on a letter.
    const piece = /^\p{M}/u.test(character.normalize('NFKD')) ? `|${character}` : character;
    const longer = phrases[phrases.length - 1] + piece;
    const size = Math.max(longer.length, longer.normalize('NFKD').toUpperCase().length);
    if (size <= 220) phrases[phrases.length - 1] = longer;
    else phrases.push(piece);
  }
  return phrases;
}

/**
 * Node folds the typed phrase, and the database must make the same of the stored one. A phrase is
 * found only if that holds for each of its characters.
 */
async function expectFound(characters: string[], { store, find }: Words): Promise<void> {
  const phrases = phrasesOf(characters).map((phrase, id) => `${id}:${phrase}`);
  await store(phrases);
  for (const [id, phrase] of phrases.entries()) {
    expect([phrase, await find(search(`"${phrase}"`))]).toEqual([phrase, [id]]);
  }
}

/** A search that folds to ASCII has a statement of its own on PostgreSQL. */
const foldsToAscii = (character: string): boolean => /^[\0-\x7f]*$/.test(foldText(character));

export const expectEveryAsciiSpelling = (words: Words): Promise<void> =>
  expectFound(foldingCharacters().filter(foldsToAscii), words);

export async function expectEveryCharacter(words: Words): Promise<void> {
  await expectEveryAsciiSpelling(words);
  await expectFound(
    foldingCharacters().filter((one) => !foldsToAscii(one)),
    words,
  );
}
