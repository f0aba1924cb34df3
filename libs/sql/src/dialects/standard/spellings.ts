// `foldText` in reverse: how a stored text may spell what a folded one says.
import { foldText, TYPED_AS } from '@lib/core';

/** No character past this code point has letter case or is made of others. */
const LAST_FOLDED = 0x2fa1d;

interface Tables {
  /** By folded text: the other characters that fold to it. */
  readonly spellings: Map<string, string[]>;
  /** By character: the folded texts of several characters that hold it, such as `ffi` for `i`. */
  readonly sequences: Map<string, string[]>;
  /** By character: those that make another with it when they follow it. */
  readonly joiners: Map<string, string[]>;
}

let tables: Tables | undefined;

function add(lists: Map<string, string[]>, key: string, item: string): void {
  const list = lists.get(key);
  if (!list) lists.set(key, [item]);
  else if (!list.includes(item)) list.push(item);
}

function readTables(): Tables {
  const all: Tables = { spellings: new Map(), sequences: new Map(), joiners: new Map() };
  const mayFold = new RegExp(`[\\p{Cased}${TYPED_AS.map(([, each]) => each).join('')}]`, 'u');
  for (let code = 0; code <= LAST_FOLDED; code++) {
    const character = String.fromCodePoint(code);
    if (!mayFold.test(character) && character.normalize('NFKD') === character) continue;
    const folded = foldText(character);
    const halves = folded === character && halvesOf(character);
    if (halves) add(all.joiners, ...halves);
    if (folded === character) continue;
    add(all.spellings, folded, character);
    if ([...folded].length > 1) for (const each of folded) add(all.sequences, each, folded);
  }
  return all;
}

const lookUp = (table: keyof Tables, key: string): readonly string[] =>
  (tables ??= readTables())[table].get(key) ?? [];

/**
 * The characters, other than the text itself, that fold to it.
 *
 * @example variantsOf('c') // ['C', 'Ç', 'ç', 'Ć', …]
 * @example variantsOf('ss') // ['ß', 'ẞ']
 */
export const variantsOf = (folded: string): readonly string[] => lookUp('spellings', folded);

/** @example sequencesWith('f') // ['ff', 'fi', 'fl', 'ffi', …] */
export const sequencesWith = (character: string): readonly string[] =>
  lookUp('sequences', character);

/** @example joinersOf('は') // the marks that make ば and ぱ of it */
export const joinersOf = (character: string): readonly string[] => lookUp('joiners', character);

/** The two characters that a composed one is made of, such as `하` and the last letter of `한`. */
export function halvesOf(character: string): [base: string, joiner: string] | undefined {
  const parts = [...character.normalize('NFD')];
  const joiner = parts.pop() as string;
  return parts.length ? [parts.join('').normalize('NFC'), joiner] : undefined;
}
